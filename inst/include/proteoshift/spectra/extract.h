// Finds each ion's peak in a run and measures the areas of its isotopologues.
#ifndef PROTEOSHIFT_SPECTRA_EXTRACT_H
#define PROTEOSHIFT_SPECTRA_EXTRACT_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "proteoshift/core/median.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/spectra/channels.h"
#include "proteoshift/spectra/elution.h"
#include "proteoshift/spectra/pattern.h"
#include "proteoshift/spectra/run.h"

namespace proteoshift {

struct ExtractionSettings {
  double label_step;  // Da
  double tolerance_ppm;
  double peak_width;  // at half height, in minutes
  double noise;       // as for ShapeFit
  // The labels to expect, as for Pattern. The first is 0.
  std::vector<double> excess;
  // A survey does not know the label yet. It trusts the natural pattern, which the search engine
  // saw, before any other, and it reports each ion's mass error and label.
  bool survey;

  TimeRange range(const Ion& ion) const {
    const double reach = kSearchSds * ion.time_sd + 2 * peak_width;
    return {ion.time - reach, ion.time + reach};
  }

  static constexpr double kSearchSds = 3.5;
};

enum class Outcome { kMeasured, kNotScanned, kNoPeak, kOverlapped };

struct IonAreas {
  Outcome outcome = Outcome::kNotScanned;
  // In intensity times minutes. NaN for a channel that is overlapped or was not scanned.
  std::vector<double> areas;
  std::vector<int> overlapped;
  double apex = NAN, start = NAN, end = NAN, width = NAN, faims = NAN, total = 0;
  // From a survey: the mass error and its scatter between scans, the best labelled pattern, and the
  // noise as for ShapeFit. Its `start` and `end` are the feet of the peak.
  double ppm = NAN, ppm_sd = NAN, excess = NAN, labelled_share = NAN, noise = NAN;
};

// Holds the scratch space of one thread.
class IonExtractor {
 public:
  explicit IonExtractor(const ExtractionSettings& settings)
      : settings_(settings), fit_(settings.noise, settings.label_step > kCarbonStep) {}

  IonAreas extract(const Ion& ion, Span<const Scan> scans) {
    ion_ = &ion;
    traces_.set_ion(ion, settings_.label_step, settings_.tolerance_ppm);
    patterns_.clear();
    for (const double excess : settings_.excess) patterns_.emplace_back(ion, excess);
    IonAreas best;
    for (const double faims : voltages(scans)) {
      traces_.gather(scans, faims);
      if (traces_.size() < 2) continue;
      IonAreas found = find_peak(settings_.survey ? 1 : patterns_.size());
      if (settings_.survey && found.outcome != Outcome::kMeasured) {
        found = find_peak(patterns_.size());
      }
      found.faims = faims;
      if (best.outcome == Outcome::kNotScanned || found.total > best.total) best = std::move(found);
    }
    return best;
  }

 private:
  // Noise does not come back: a peak needs this many centroids in its strong channels, near its
  // apex.
  static constexpr std::size_t kMinCentroids = 3;
  // Shares of the apex: channels are compared above the first, and the area ends at the second.
  static constexpr double kCore = 0.2, kFoot = 0.02;

  struct Candidate {
    int scan;
    const Pattern* pattern;
    double amount, score;
  };

  std::vector<double> voltages(Span<const Scan> scans) const {
    constexpr std::size_t kMaxVoltages = 32;
    std::vector<double> found;
    for (const Scan& scan : scans) {
      if (scan.faims == ion_->faims) return {scan.faims};
      if (found.size() < kMaxVoltages && !std::count(found.begin(), found.end(), scan.faims)) {
        found.push_back(scan.faims);
      }
    }
    return found;
  }

  void smooth_heights(int scan) {
    heights_.assign(ion_->channels, 0);
    smooth_around(traces_, scan, smoothing_, [&](int t, double weight) {
      for (int k = 0; k < ion_->channels; ++k) heights_[k] += weight * traces_.at(t, k);
    });
    for (int k = 0; k < ion_->channels; ++k) {
      if (!traces_.was_scanned(scan, k)) heights_[k] = NAN;
    }
  }

  // How much of the best of the first `n_patterns` is there, at close steps of time.
  std::vector<Candidate> pattern_grid(std::size_t n_patterns) {
    // A peak two sd from the expected time must be 14 times as tall as one right at it.
    constexpr double kWeightOfHeight = 0.75;
    const int n = traces_.size();
    const double gap = (traces_.time(n - 1) - traces_.time(0)) / (n - 1);
    smoothing_ = std::max(settings_.peak_width / 6, 0.7 * gap);
    std::vector<Candidate> grid;
    for (int t = 0; t < n; ++t) {
      if (!grid.empty() && traces_.time(t) - traces_.time(grid.back().scan) < smoothing_) continue;
      smooth_heights(t);
      Candidate best{t, nullptr, 0, 0};
      for (std::size_t p = 0; p < n_patterns; ++p) {
        const double amount = patterns_[p].amount(heights_.data());
        if (amount > best.amount) best = {t, &patterns_[p], amount, 0};
      }
      const double sds = (traces_.time(t) - ion_->time) / ion_->time_sd;
      best.score = kWeightOfHeight * std::log(best.amount) - sds * sds / 2;
      grid.push_back(best);
    }
    return grid;
  }

  // The top of the peak that point i belongs to. A bump on a tail is no peak of its own.
  static std::size_t climb(const std::vector<Candidate>& grid, std::size_t i) {
    constexpr double kValley = 0.65;
    for (;;) {
      const double floor = kValley * grid[i].amount, own = grid[i].amount;
      std::size_t left = i, right = i;
      while (left > 0 && grid[left].amount <= own && grid[left].amount >= floor) --left;
      while (right + 1 < grid.size() && grid[right].amount <= own && grid[right].amount >= floor)
        ++right;
      const bool to_left = grid[left].amount > own, to_right = grid[right].amount > own;
      if (!to_left && !to_right) return i;
      i = to_left && (!to_right || i - left <= right - i) ? left : right;
    }
  }

  // The peaks that reach into the searched time, the most likely first. One that still rises where
  // the scans end is taken only if the run itself ends there.
  std::vector<Candidate> candidates(std::size_t n_patterns) {
    const std::vector<Candidate> grid = pattern_grid(n_patterns);
    const TimeRange range = settings_.range(*ion_);
    const auto near = [&](const Candidate& point, double time, double within) {
      return std::abs(traces_.time(point.scan) - time) <= within;
    };
    std::vector<Candidate> peaks;
    for (std::size_t i = 0; i < grid.size(); ++i) {
      const double reach = ExtractionSettings::kSearchSds * ion_->time_sd + smoothing_;
      if (grid[i].amount == 0 || !near(grid[i], ion_->time, reach)) continue;
      const std::size_t at = climb(grid, i);
      Candidate top = grid[at];
      if (at == 0 && near(top, range.from, 2 * smoothing_)) continue;
      if (at + 1 == grid.size() && near(top, range.to, 3 * smoothing_)) continue;
      top.score = grid[i].score;
      if (peaks.empty() || peaks.back().scan != top.scan) peaks.push_back(top);
      peaks.back().score = std::max(peaks.back().score, top.score);
    }
    std::stable_sort(peaks.begin(), peaks.end(),
                     [](const Candidate& a, const Candidate& b) { return a.score > b.score; });
    return peaks;
  }

  // Noise that looked like a peak gives way to the next candidate. An overlapped peak does not,
  // since the next would be some other ion.
  IonAreas find_peak(std::size_t n_patterns) {
    constexpr std::size_t kMaxTries = 3;
    const std::vector<Candidate> peaks = candidates(n_patterns);
    IonAreas result;
    result.outcome = Outcome::kNoPeak;
    for (std::size_t i = 0; i < std::min(kMaxTries, peaks.size()); ++i) {
      result = measure(peaks[i]);
      if (result.outcome != Outcome::kNoPeak) break;
    }
    return result;
  }

  // In each scan the weighted median of the strong channels, which one overlap cannot bend.
  void set_first_shape(const Candidate& peak) {
    constexpr double kStrong = 0.12;
    const Pattern& pattern = *peak.pattern;
    smooth_heights(peak.scan);
    strong_.clear();
    std::vector<double> weights;
    for (int k = pattern.first; k <= pattern.last; ++k) {
      if (pattern[k] < kStrong * pattern[pattern.tallest] || !(heights_[k] > 0)) continue;
      strong_.push_back(k);
      weights.push_back(std::sqrt(std::min(heights_[k], peak.amount * pattern[k])));
    }
    const double half = std::accumulate(weights.begin(), weights.end(), 0.0) / 2;
    shape_.assign(traces_.size(), 0);
    std::vector<std::pair<double, double>> votes(strong_.size());
    for (int t = 0; t < traces_.size(); ++t) {
      for (std::size_t i = 0; i < strong_.size(); ++i) {
        votes[i] = {traces_.at(t, strong_[i]) / heights_[strong_[i]], weights[i]};
      }
      std::sort(votes.begin(), votes.end());
      double below = 0;
      for (std::size_t i = 0; i < votes.size() && below < half; below += votes[i++].second) {
        shape_[t] = votes[i].first;
      }
    }
  }

  // The sum of the strong channels that are free of other ions, which is less noisy than their
  // median. Where one is under the detection limit, the others stand for it.
  bool refine_shape(ScanRange foot) {
    std::vector<std::pair<int, double>> clean;
    for (const int k : strong_) {
      const ChannelFit fit = fit_.fit(k);
      if (fit.height > 0 && !fit.overlapped) clean.emplace_back(k, fit.height);
    }
    if (clean.size() < 2) return false;
    for (int t = foot.first; t <= foot.last; ++t) {
      double sum = 0, height = 0;
      for (const auto& [k, own] : clean) {
        sum += traces_.at(t, k);
        height += traces_.at(t, k) > 0 ? own : 0;
      }
      shape_[t] = sum > 0 && shape_[t] > 0 ? sum / height : 0;
    }
    return true;
  }

  // Smooths the shape, and climbs from `scan` to its top.
  int find_apex(int scan) {
    smooth_.assign(shape_.size(), 0);
    for (int t = 0; t < traces_.size(); ++t) {
      smooth_around(traces_, t, smoothing_, [&](int u, double w) { smooth_[t] += w * shape_[u]; });
    }
    while (scan > 0 && smooth_[scan - 1] > smooth_[scan]) --scan;
    while (scan + 1 < traces_.size() && smooth_[scan + 1] > smooth_[scan]) ++scan;
    const ScanRange top = peak_extent(smooth_, scan, 0.5);
    const auto first = smooth_.begin();
    return static_cast<int>(std::max_element(first + top.first, first + top.last + 1) - first);
  }

  // The minutes that scan t stands for.
  double duration(int t) const {
    return (traces_.time(std::min(t + 1, traces_.size() - 1)) - traces_.time(std::max(t - 1, 0))) /
           2;
  }

  IonAreas measure(const Candidate& peak) {
    IonAreas result;
    result.outcome = Outcome::kNoPeak;
    set_first_shape(peak);
    const int apex = find_apex(peak.scan);
    const ScanRange core = peak_extent(smooth_, apex, kCore);
    const ScanRange foot = peak_extent(smooth_, apex, kFoot);
    fit_.set_shape(traces_, shape_, core);
    if (refine_shape(foot)) fit_.set_shape(traces_, shape_, core);

    double area = 0;
    for (int t = foot.first; t <= foot.last; ++t) area += shape_[t] * duration(t);
    std::vector<double> areas(ion_->channels, NAN);
    for (int k = 0; k < ion_->channels && traces_.was_scanned(apex, k); ++k) {
      const ChannelFit fit = fit_.fit(k);
      if (fit.overlapped) result.overlapped.push_back(k);
      if (fit.noise > 0 && k == peak.pattern->tallest + 1) result.noise = fit.noise;
      if (!fit.overlapped) areas[k] = fit.height * area;
    }
    int clean = 0, spoilt = 0;
    for (const int k : strong_) clean += areas[k] > 0, spoilt += std::isnan(areas[k]);
    if (clean + spoilt < 2 || (clean + spoilt) * fit_.size() < kMinCentroids) return result;
    place_peak(apex, settings_.survey ? foot : core, result);
    if (clean < 2 || follows_lighter_ion(areas, area)) {
      result.outcome = Outcome::kOverlapped;
      return result;
    }
    result.outcome = Outcome::kMeasured;
    for (const double value : areas) result.total += value > 0 ? value : 0;
    result.areas = std::move(areas);
    if (settings_.survey) {
      measure_mass(*peak.pattern, core, result);
      measure_label(result);
    }
    return result;
  }

  void place_peak(int apex, ScanRange window, IonAreas& result) const {
    const ScanRange top = peak_extent(smooth_, apex, 0.5);
    double weight = 0, moment = 0, width = 0;
    for (int t = top.first; t <= top.last; ++t) {
      const double above = smooth_[t] - smooth_[apex] * 0.49;
      weight += above;
      moment += above * traces_.time(t);
      width += duration(t);
    }
    // Widths add in squares, and a Gaussian's at half height is 2.355 sd.
    const double added = 2.355 * smoothing_;
    result.width = std::sqrt(std::max(width * width - added * added, width * width / 4));
    result.apex = moment / weight;
    result.start = traces_.time(window.first);
    result.end = traces_.time(window.last);
  }

  // A peak one neutron below channel 0 that elutes with it: then channel 0 is largely the
  // isotopologue of another ion, and so are the next. Selenium has such peaks of its own, which
  // shows in a natural envelope that does not sum to 1.
  bool follows_lighter_ion(const std::vector<double>& areas, double area) {
    constexpr double kLarge = 0.4, kMatters = 0.2, kWhole = 0.9;
    if (std::accumulate(ion_->natural.begin(), ion_->natural.end(), 0.0) < kWhole) return false;
    double tallest = 0;
    for (const double value : areas) tallest = std::fmax(tallest, value);
    const ChannelFit below = fit_.fit(-1);
    return !below.overlapped && areas[0] > kMatters * tallest &&
           below.height * area > kLarge * tallest;
  }

  // From the monoisotopic peak, which has no fine structure, unless the label has emptied it.
  void measure_mass(const Pattern& pattern, ScanRange core, IonAreas& result) const {
    const int k = pattern.first == 0 ? 0 : pattern.tallest;
    const double expected = ion_->mz + pattern.mean_shift(k, settings_.label_step) / ion_->charge;
    std::vector<double> errors;
    for (int t = core.first; t <= core.last; ++t) {
      Peak tallest{0, 0};
      for (const Peak& p : traces_.peaks(t, k))
        tallest = p.intensity > tallest.intensity ? p : tallest;
      if (tallest.intensity > 0) errors.push_back(1e6 * (tallest.mz / expected - 1));
    }
    if (errors.empty()) return;
    result.ppm = median_in_place(errors);
    for (double& error : errors) error = std::abs(error - result.ppm);
    constexpr double kMadToSd = 1.4826;
    result.ppm_sd = kMadToSd * median_in_place(errors);
  }

  // The labelled pattern that explains most of what the natural one leaves.
  void measure_label(IonAreas& result) const {
    std::vector<double> rest = result.areas;
    const double natural = patterns_[0].amount(rest.data());
    for (int k = 0; k < ion_->channels; ++k) {
      if (rest[k] > 0) rest[k] = std::max(0.0, rest[k] - natural * patterns_[0][k]);
    }
    double labelled = 0;
    result.excess = 0;
    for (std::size_t p = 1; p < patterns_.size(); ++p) {
      const double amount = patterns_[p].amount(rest.data());
      if (amount > labelled) labelled = amount, result.excess = patterns_[p].excess;
    }
    result.labelled_share = labelled > 0 ? labelled / (labelled + natural) : 0;
  }

  const ExtractionSettings& settings_;
  const Ion* ion_ = nullptr;
  Chromatograms traces_;
  ShapeFit fit_;
  std::vector<Pattern> patterns_;
  std::vector<int> strong_;
  std::vector<double> heights_, shape_, smooth_;
  double smoothing_ = 0;
};

inline void check_ion(const Ion& ion) {
  require(ion.mz > 0 && ion.charge > 0 && ion.sites >= 0 && ion.channels > 0 && ion.time_sd > 0 &&
              ion.natural.size() > 0,
          "an ion is impossible");
}

inline std::vector<IonAreas> extract_ions(Run& run, const std::vector<Ion>& ions,
                                          const ExtractionSettings& settings,
                                          const Context& context) {
  require(!settings.excess.empty() && settings.peak_width > 0, "the settings are impossible");
  for (const double excess : settings.excess) require(excess >= 0 && excess < 1, "no such label");
  std::vector<TimeRange> ranges;
  for (const Ion& ion : ions) {
    check_ion(ion);
    ranges.push_back(settings.range(ion));
  }
  std::vector<IonAreas> results(ions.size());
  std::vector<IonExtractor> extractors(std::max<std::size_t>(1, context.threads),
                                       IonExtractor(settings));
  const auto job = [&](std::size_t i, Span<const Scan> scans, const Worker& worker) {
    results[i] = extractors[worker.index].extract(ions[i], scans);
  };
  run.visit(ranges, job, context);
  return results;
}

}  // namespace proteoshift

#endif
