// Proteins that belong to a complex by one of their peaks. A tree puts each protein in one place,
// by its whole profile, so a subunit of two complexes fits neither.
#ifndef PROTEOSHIFT_SEC_COMPLEX_PEAKS_H
#define PROTEOSHIFT_SEC_COMPLEX_PEAKS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

// For each run, proteins x fractions: `scaled` to a maximum of 1 with 0 for not seen, and
// `windowed`, which is NaN where a protein was not seen or may be a monomer.
struct ScaledRuns {
  const std::vector<MatrixMap<const double>>& scaled;
  const std::vector<MatrixMap<const double>>& windowed;
  Span<const double> weights;
};

// `apexes` has the column of the complex's peak in each run, or -1 where it was not seen.
struct ComplexCore {
  std::vector<int> members, apexes;
};

// A misfit is 1 minus the correlation with the core's profile across its peak. A newcomer's may be
// `tolerance` times that of the core's members, and at most `max_misfit`.
struct PeakMemberRule {
  double tolerance, max_misfit;
};

struct PeakMember {
  double misfit;
  int complex, protein;
};

// A core's summed profile in one run, and the fractions from `first` to `last` that its peak spans.
class CorePeak {
 public:
  CorePeak(MatrixMap<const double> scaled, const std::vector<int>& members, int apex)
      : apex(apex), first(apex), last(apex), sum_(column_count(scaled), 0) {
    const int n = static_cast<int>(sum_.size());
    if (apex < 0) return;
    for (int j = 0; j < n; ++j) {
      for (const int member : members) sum_[j] += scaled(member, j);
    }
    const auto goes_on = [&](int from, int to) {
      if (to < 0 || to >= n) return false;
      return std::abs(to - apex) <= kLeastReach ||
             (sum_[from] > kFoot * sum_[apex] && sum_[to] < sum_[from]);
    };
    while (goes_on(first, first - 1)) --first;
    while (goes_on(last, last + 1)) ++last;
  }

  // A member of the core is compared with the others.
  double misfit(MatrixMap<const double> scaled, int protein, bool is_member) const {
    double x = 0, y = 0, xx = 0, yy = 0, xy = 0;
    for (int j = first; j <= last; ++j) {
      const double own = scaled(protein, j), core = sum_[j] - (is_member ? own : 0);
      x += own, y += core, xx += own * own, yy += core * core, xy += own * core;
    }
    const double n = last - first + 1, spread = (n * xx - x * x) * (n * yy - y * y);
    return spread > kFlat ? 1 - (n * xy - x * y) / std::sqrt(spread) : 1;
  }

  double sum_at(int column) const { return apex < 0 ? 0 : sum_[column]; }
  bool spans(int column) const { return apex >= 0 && column >= first && column <= last; }

  int apex, first, last;

 private:
  // Five points are the fewest that give a peak a shape; it ends at a tenth of its height.
  static constexpr int kLeastReach = 2;
  static constexpr double kFoot = 0.1, kFlat = 1e-12;
  std::vector<double> sum_;
};

class PeakMatcher {
 public:
  PeakMatcher(const ScaledRuns& runs, const std::vector<ComplexCore>& cores)
      : runs_(runs), cores_(cores), peaks_(cores.size()) {
    const std::size_t n_runs = runs.scaled.size();
    require(n_runs > 0 && runs.windowed.size() == n_runs && runs.weights.size() == n_runs,
            "each run needs its profiles and a weight");
    n_ = static_cast<int>(runs.scaled[0].rows());
    for (std::size_t k = 0; k < n_runs; ++k) {
      const MatrixMap<const double> scaled = runs.scaled[k];
      require(scaled.rows() == n_ && runs.windowed[k].rows() == n_ &&
                  runs.windowed[k].cols() == scaled.cols(),
              "the runs must have the same proteins");
      totals_.emplace_back(n_, 0);
      assembled_.emplace_back(n_, 0);
      for (int j = 0; j < scaled.cols(); ++j) {
        for (int p = 0; p < n_; ++p) {
          totals_[k][p] += scaled(p, j);
          assembled_[k][p] += assembled(k, p, j);
        }
      }
      for (std::size_t c = 0; c < cores.size(); ++c) {
        require(cores[c].apexes.size() == n_runs && cores[c].apexes[k] < scaled.cols(),
                "a peak lies outside its run");
        for (const int member : cores[c].members) {
          require(member >= 0 && member < n_, "a member is no protein");
        }
        peaks_[c].emplace_back(scaled, cores[c].members, cores[c].apexes[k]);
      }
    }
  }

  int size() const { return n_; }

  std::vector<PeakMember> candidates(int c, PeakMemberRule rule) const {
    const std::vector<int>& members = cores_[c].members;
    const double allowed = std::min(rule.max_misfit, rule.tolerance * own_misfit(c) + kRounding);
    std::vector<PeakMember> found;
    for (int p = 0; p < n_; ++p) {
      if (!has_further_peak(c, p)) continue;
      const double value = misfit(c, p, false);
      if (value <= allowed && std::find(members.begin(), members.end(), p) == members.end()) {
        found.push_back({value, c, p});
      }
    }
    return found;
  }

  // Whether, in most runs, one of two complexes peaks within the other's peak.
  bool overlap(int a, int b) const {
    const auto within = [&](const CorePeak& peak, std::size_t k) {
      return peak.spans(peaks_[b][k].apex) || peaks_[b][k].spans(peak.apex);
    };
    return mean_over_runs(a, -1, within) >= 0.5;
  }

  // Whether the peak of protein `p` at complex `c` is that of the core `home`, which holds `p`: the
  // others there have at least half of it too, and `home` is the better complex or a tight one.
  bool explains(int home, int c, int p, double max_misfit) const {
    const double others = static_cast<double>(cores_[home].members.size()) - 1;
    const auto excess = [&](const CorePeak& peak, std::size_t k) {
      const double own = runs_.scaled[k](p, peak.apex);
      return own / 2 - (peaks_[home][k].sum_at(peak.apex) - own) / others;
    };
    return mean_over_runs(c, p, excess) <= 0 && (home < c || own_misfit(home) <= max_misfit);
  }

 private:
  // The peak reaches a fifth of the protein's maximum, and a quarter of its assembled signal lies
  // elsewhere.
  static constexpr double kLeastHeight = 0.2, kMostShare = 0.75, kRounding = 1e-6;

  // Over the runs that saw complex `c` and, unless it is -1, `protein`; NaN if there are none.
  template <typename Value>
  double mean_over_runs(int c, int protein, Value value) const {
    double sum = 0, weight = 0;
    for (std::size_t k = 0; k < totals_.size(); ++k) {
      if (peaks_[c][k].apex < 0 || (protein >= 0 && totals_[k][protein] == 0)) continue;
      sum += runs_.weights[k] * value(peaks_[c][k], k);
      weight += runs_.weights[k];
    }
    return weight > 0 ? sum / weight : std::nan("");
  }

  double misfit(int c, int protein, bool is_member) const {
    return mean_over_runs(c, protein, [&](const CorePeak& peak, std::size_t k) {
      return peak.misfit(runs_.scaled[k], protein, is_member);
    });
  }

  double own_misfit(int c) const {
    double sum = 0;
    for (const int member : cores_[c].members) sum += misfit(c, member, true);
    return sum / static_cast<double>(cores_[c].members.size());
  }

  double assembled(std::size_t k, int p, int j) const {
    return std::isnan(runs_.windowed[k](p, j)) ? 0 : runs_.scaled[k](p, j);
  }

  bool has_further_peak(int c, int p) const {
    const auto height = [&](const CorePeak& peak, std::size_t k) {
      return assembled(k, p, peak.apex);
    };
    const auto share = [&](const CorePeak& peak, std::size_t k) {
      double sum = 0;
      for (int j = peak.first; j <= peak.last; ++j) sum += assembled(k, p, j);
      return sum > 0 ? sum / assembled_[k][p] : 0;
    };
    // A protein that most runs missed has too few points to be placed by a part of them.
    const auto seen = [&](const CorePeak&, std::size_t k) { return totals_[k][p] > 0; };
    return mean_over_runs(c, p, height) >= kLeastHeight && mean_over_runs(c, -1, seen) > 0.5 &&
           mean_over_runs(c, p, share) <= kMostShare;
  }

  const ScaledRuns& runs_;
  const std::vector<ComplexCore>& cores_;
  std::vector<std::vector<CorePeak>> peaks_;
  std::vector<std::vector<double>> totals_, assembled_;
  int n_ = 0;
};

// `cores` come best first. Each peak of a protein goes to the complex that it fits best, unless a
// core that holds the protein explains it. Where more proteins fit than half of a core has, or than
// two, that part of the column is too crowded for a fit to mean anything, and none joins.
inline std::vector<PeakMember> peak_members(const ScaledRuns& runs,
                                            const std::vector<ComplexCore>& cores,
                                            PeakMemberRule rule, const Context& context) {
  const PeakMatcher matcher(runs, cores);
  std::vector<std::vector<int>> homes(matcher.size()), joined(matcher.size());
  for (std::size_t c = 0; c < cores.size(); ++c) {
    for (const int member : cores[c].members) homes[member].push_back(static_cast<int>(c));
  }
  std::vector<std::vector<PeakMember>> found(cores.size());
  parallel_for(context, cores.size(), [&](std::size_t c, const Worker&) {
    for (const PeakMember& member : matcher.candidates(static_cast<int>(c), rule)) {
      const auto explains = [&](int home) {
        return matcher.explains(home, member.complex, member.protein, rule.max_misfit);
      };
      const std::vector<int>& own = homes[member.protein];
      if (std::none_of(own.begin(), own.end(), explains)) found[c].push_back(member);
    }
  });
  std::vector<PeakMember> candidates, accepted;
  for (const auto& members : found)
    candidates.insert(candidates.end(), members.begin(), members.end());
  std::sort(candidates.begin(), candidates.end(), [](const PeakMember& x, const PeakMember& y) {
    return std::tie(x.misfit, x.complex, x.protein) < std::tie(y.misfit, y.complex, y.protein);
  });
  for (const PeakMember& candidate : candidates) {
    const int c = candidate.complex;
    std::vector<int>& others = joined[candidate.protein];
    const auto overlaps = [&](int other) { return matcher.overlap(c, other); };
    if (std::any_of(others.begin(), others.end(), overlaps)) continue;
    others.push_back(c);
    const bool crowded = found[c].size() > std::max<std::size_t>(2, cores[c].members.size() / 2);
    if (!crowded) accepted.push_back(candidate);
  }
  return accepted;
}

}  // namespace proteoshift

#endif
