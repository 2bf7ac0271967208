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
  Detector detector;
  // The labels to expect, as for Pattern. The first is 0.
  std::vector<double> excess;
  // A survey does not know the label yet. It trusts the natural pattern, which the search engine
  // saw, before any other, and it reports each ion's mass error and label.
  bool survey;
  double max_shift = 0;  // as for ShapeFit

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
  // parts of Detector. Its `start` and `end` are the feet of the peak.
  double ppm = NAN, ppm_sd = NAN, excess = NAN, labelled_share = NAN, noise = NAN,
         faint_offset = NAN;
};

// Holds the scratch space of one thread.
class IonExtractor {
 public:
  explicit IonExtractor(const ExtractionSettings& settings)
      : settings_(settings), fit_(settings.detector, settings.max_shift) {}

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
      const bool is_beyond =
          ion.time < traces_.time(0) || ion.time > traces_.time(traces_.size() - 1);
      if (found.outcome == Outcome::kNoPeak && is_beyond) found.outcome = Outcome::kNotScanned;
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
    visible_.assign(ion_->channels, 0);
    smooth_around(traces_, scan, smoothing_, [&](int t, double weight) {
      for (int k = 0; k < ion_->channels; ++k) {
        heights_[k] += weight * traces_.at(t, k);
        visible_[k] += traces_.hidden_by(t, k) > 0 ? 0 : weight;
      }
    });
    for (int k = 0; k < ion_->channels; ++k) {
      const bool is_known = traces_.was_scanned(scan, k) && visible_[k] > 0.5;
      heights_[k] = is_known ? heights_[k] / visible_[k] : NAN;
    }
  }

  // For each of the first `n_patterns`, how much of it is there at close steps of time.
  std::vector<std::vector<Candidate>> pattern_grids(std::size_t n_patterns) {
    // A peak two sd from the expected time must be 14 times as tall as one right at it.
    constexpr double kWeightOfHeight = 0.75;
    const int n = traces_.size();
    const double gap = (traces_.time(n - 1) - traces_.time(0)) / (n - 1);
    smoothing_ = std::max(settings_.peak_width / 6, 0.7 * gap);
    std::vector<std::vector<Candidate>> grids(n_patterns);
    for (int t = 0, last = 0; t < n; ++t) {
      if (t > 0 && traces_.time(t) - traces_.time(last) < smoothing_) continue;
      smooth_heights(last = t);
      const double sds = (traces_.time(t) - ion_->time) / ion_->time_sd;
      for (std::size_t p = 0; p < n_patterns; ++p) {
        const double amount = patterns_[p].amount(heights_.data());
        const double score = amount > 0 ? kWeightOfHeight * std::log(amount) - sds * sds / 2 : 0;
        grids[p].push_back({t, &patterns_[p], amount, score});
      }
    }
    return grids;
  }

  // The top of the peak that point i belongs to. A bump on a tail is no peak of its own.
  static std::size_t climb(const std::vector<Candidate>& grid, std::size_t i) {
    constexpr double kValley = 0.65;
    for (;;) {
      const double own = grid[i].amount;
      const auto is_level = [&](std::size_t j) {
        return grid[j].amount <= own && grid[j].amount >= kValley * own;
      };
      std::size_t left = i, right = i;
      while (left > 0 && is_level(left)) --left;
      while (right + 1 < grid.size() && is_level(right)) ++right;
      const bool to_left = grid[left].amount > own, to_right = grid[right].amount > own;
      if (!to_left && !to_right) return i;
      i = to_left && (!to_right || i - left <= right - i) ? left : right;
    }
  }

  double distance(const Candidate& point, double time) const {
    return std::abs(traces_.time(point.scan) - time);
  }

  // Adds the peaks that reach into the searched time. An identification may lie far out on a tail,
  // so a peak is scored by its best point as well as by its top. One that still rises where the
  // scans end is taken only if the run itself ends there.
  void add_peaks(const std::vector<Candidate>& grid, std::vector<Candidate>& peaks) const {
    const TimeRange range = settings_.range(*ion_);
    const double reach = ExtractionSettings::kSearchSds * ion_->time_sd + smoothing_;
    std::size_t last = grid.size();
    for (std::size_t i = 0; i < grid.size(); ++i) {
      if (grid[i].amount == 0 || distance(grid[i], ion_->time) > reach) continue;
      const std::size_t at = climb(grid, i);
      Candidate top = grid[at];
      if (at == 0 && distance(top, range.from) <= 2 * smoothing_) continue;
      if (at + 1 == grid.size() && distance(top, range.to) <= 3 * smoothing_) continue;
      top.score = (top.score + grid[i].score) / 2;
      if (std::exchange(last, at) != at) peaks.push_back(top);
      peaks.back().score = std::max(peaks.back().score, top.score);
    }
  }

  // Noise that looked like a peak gives way to the next candidate. An overlapped peak does so only
  // to one that is nearer the expected time, since any other would be some other ion.
  IonAreas find_peak(std::size_t n_patterns) {
    constexpr std::size_t kMaxTries = 3;
    std::vector<Candidate> peaks, tried;
    for (const auto& grid : pattern_grids(n_patterns)) add_peaks(grid, peaks);
    std::stable_sort(peaks.begin(), peaks.end(),
                     [](const Candidate& a, const Candidate& b) { return a.score > b.score; });
    IonAreas result;
    result.outcome = Outcome::kNoPeak;
    double within = INFINITY;
    for (const Candidate& peak : peaks) {
      const auto is_same = [&](const Candidate& other) {
        const bool alike = peak.pattern->tallest <= other.pattern->last &&
                           peak.pattern->tallest >= other.pattern->first;
        return alike && distance(peak, traces_.time(other.scan)) <= smoothing_ / 2;
      };
      if (distance(peak, ion_->time) > within || std::any_of(tried.begin(), tried.end(), is_same))
        continue;
      IonAreas found = measure(peak);
      if (found.outcome == Outcome::kOverlapped) within = distance(peak, ion_->time);
      if (found.outcome != Outcome::kNoPeak) result = std::move(found);
      tried.push_back(peak);
      if (result.outcome == Outcome::kMeasured || tried.size() == kMaxTries) break;
    }
    return result;
  }

  double lost_in(int t) const {
    const double offset = settings_.detector.faint_offset;
    return offset > 0 ? offset * traces_.detection_limit(t) : 0;
  }

  // In each scan the weighted median of the strong channels, which one overlap cannot bend.
  ShapeSource set_first_shape(const Candidate& peak) {
    constexpr double kStrong = 0.12;
    const Pattern& pattern = *peak.pattern;
    smooth_heights(peak.scan);
    strong_.clear();
    ShapeSource source;
    std::vector<double> weights;
    for (int k = pattern.first; k <= pattern.last; ++k) {
      if (pattern[k] < kStrong * pattern[pattern.tallest] || !(heights_[k] > 0)) continue;
      strong_.push_back(k);
      source.add(k, heights_[k] += lost_in(peak.scan));
      weights.push_back(std::sqrt(std::min(heights_[k], peak.amount * pattern[k])));
    }

    shape_.assign(traces_.size(), 0);
    std::vector<std::pair<double, double>> votes(strong_.size());
    for (int t = 0; t < traces_.size(); ++t) {
      double half = 0;
      const double lost = lost_in(t);
      for (std::size_t i = 0; i < strong_.size(); ++i) {
        const int k = strong_[i];
        const double y = traces_.at(t, k) > 0 ? traces_.at(t, k) + lost : 0;
        votes[i] = {y / heights_[k], traces_.hidden_by(t, k) > 0 ? 0 : weights[i]};
        half += votes[i].second / 2;
      }
      std::sort(votes.begin(), votes.end());
      double below = 0;
      for (std::size_t i = 0; i < votes.size() && below < half; below += votes[i++].second) {
        shape_[t] = votes[i].first;
      }
    }
    return source;
  }

  // The sum of the strong channels that are free of other ions, which is less noisy than their
  // median. Where one is under the detection limit, the others stand for it.
  void refine_shape(ScanRange foot, ScanRange core) {
    ShapeSource source;
    std::vector<std::pair<int, double>> clean;
    for (const int k : strong_) {
      const ChannelFit fit = fit_.fit(k);
      if (fit.height == 0 || fit.overlapped) continue;
      clean.emplace_back(k, fit.height);
      source.add(k, fit.height);
    }
    if (clean.size() < 2) return;
    for (int t = foot.first; t <= foot.last; ++t) {
      const double lost = lost_in(t);
      double sum = 0, height = 0;
      for (const auto& [k, own] : clean) {
        if (traces_.at(t, k) == 0) continue;
        sum += traces_.at(t, k) + lost;
        height += own;
      }
      shape_[t] = sum > 0 && shape_[t] > 0 ? sum / height : 0;
    }
    fit_.set_shape(traces_, shape_, core, source);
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

  // A heavier ion can fill most of a pattern with little label, but not its first channels.
  bool lacks_light_end(const Candidate& peak) const {
    constexpr double kSurelySeen = 10, kLacking = 0.15, kMatters = 0.12;
    const Pattern& pattern = *peak.pattern;
    const double limit = traces_.detection_limit(peak.scan);
    for (int k = 0; pattern.first == 0 && k <= std::min(1, pattern.last); ++k) {
      const double expected = peak.amount * pattern[k];
      if (pattern[k] < kMatters * pattern[pattern.tallest] || expected < kSurelySeen * limit)
        continue;
      if (heights_[k] < kLacking * expected) return true;
    }
    return false;
  }

  static double usable_share(const Pattern& pattern, const std::vector<double>& areas) {
    double usable = 0, all = 0;
    for (int k = pattern.first; k <= pattern.last; ++k) {
      usable += std::isnan(areas[k]) ? 0 : pattern[k];
      all += pattern[k];
    }
    return usable / all;
  }

  IonAreas measure(const Candidate& peak) {
    constexpr double kLeastUsable = 0.3;
    IonAreas result;
    result.outcome = Outcome::kNoPeak;
    const ShapeSource source = set_first_shape(peak);
    if (lacks_light_end(peak)) return result;
    const int apex = find_apex(peak.scan);
    const ScanRange core = peak_extent(smooth_, apex, kCore);
    const ScanRange foot = peak_extent(smooth_, apex, kFoot);
    fit_.set_shape(traces_, shape_, core, source);
    refine_shape(foot, core);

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
    if (clean + spoilt < 2 || (clean + spoilt) * fit_.scans() < kMinCentroids) return result;
    place_peak(apex, settings_.survey ? foot : core, result);
    // If the two lightest channels have a shape of their own, the one that was found may well be
    // that of a heavier ion.
    const bool is_misled =
        peak.pattern->first == 0 && result.overlapped.size() > 1 && result.overlapped[1] == 1;
    if (clean < 2 || is_misled || usable_share(*peak.pattern, areas) < kLeastUsable ||
        follows_lighter_ion(areas, area)) {
      result.outcome = Outcome::kOverlapped;
      return result;
    }
    result.outcome = Outcome::kMeasured;
    for (const double value : areas) result.total += value > 0 ? value : 0;
    result.areas = std::move(areas);
    if (settings_.survey) {
      measure_mass(*peak.pattern, core, result);
      measure_label(result);
      measure_offset(foot, result);
      result.areas = std::vector<double>();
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

  // The median over the faint channels that follow the tallest.
  void measure_offset(ScanRange foot, IonAreas& result) const {
    constexpr double kFaint = 0.5;
    constexpr int kFollowing = 5;
    const std::vector<double>& y = result.areas;
    int tall = 0;
    for (int k = 0; k < ion_->channels; ++k) tall = y[k] > 0 && !(y[k] <= y[tall]) ? k : tall;
    std::vector<double> offsets;
    for (int k = tall + 1; k < std::min(ion_->channels, tall + 1 + kFollowing); ++k) {
      if (!(y[k] > 0 && y[k] < kFaint * y[tall])) continue;
      const double offset = measure_faint_offset(traces_, foot, tall, k, y[k] / y[tall]);
      if (std::isfinite(offset)) offsets.push_back(offset);
    }
    if (!offsets.empty()) result.faint_offset = median_in_place(offsets);
  }

  // The labelled pattern that fits best beside the natural one, by least squares with the weights
  // of counts. Its share is what it explains in most of its channels, which a stray ion cannot.
  void measure_label(IonAreas& result) const {
    const std::vector<double>& y = result.areas;
    const double floor = result.total / 100;
    const auto dot = [&](const auto& a, const auto& b) {
      double sum = 0;
      for (int k = 0; k < ion_->channels; ++k) sum += y[k] >= 0 ? a[k] * b[k] / (y[k] + floor) : 0;
      return sum;
    };
    const Pattern &natural = patterns_[0], *best = nullptr;
    const double nn = dot(natural, natural), ny = dot(natural, y);
    double most_explained = 0, old = 0;
    for (const Pattern& labelled : patterns_) {
      const double nl = dot(natural, labelled), ll = dot(labelled, labelled), ly = dot(labelled, y);
      const double determinant = nn * ll - nl * nl;
      if (!(determinant > 1e-6 * nn * ll)) continue;
      const double n = std::max(0.0, (ll * ny - nl * ly) / determinant), l = (ly - n * nl) / ll;
      if (l <= 0 || n * ny + l * ly <= most_explained) continue;
      most_explained = n * ny + l * ly;
      old = n;
      best = &labelled;
    }
    std::vector<double> rest = y;
    for (int k = 0; k < ion_->channels; ++k) {
      if (rest[k] > 0) rest[k] = std::max(0.0, rest[k] - old * natural[k]);
    }
    const double amount = best ? best->amount(rest.data()) : 0;
    result.excess = best ? best->excess : 0;
    result.labelled_share = amount > 0 ? amount / (amount + old) : 0;
  }

  const ExtractionSettings& settings_;
  const Ion* ion_ = nullptr;
  Chromatograms traces_;
  ShapeFit fit_;
  std::vector<Pattern> patterns_;
  std::vector<int> strong_;
  std::vector<double> heights_, visible_, shape_, smooth_;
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
