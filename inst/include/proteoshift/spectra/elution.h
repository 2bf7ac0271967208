// The elution shape that an ion's channels share, and each channel's multiple of it.
#ifndef PROTEOSHIFT_SPECTRA_ELUTION_H
#define PROTEOSHIFT_SPECTRA_ELUTION_H

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "proteoshift/core/median.h"
#include "proteoshift/spectra/channels.h"
#include "proteoshift/spectra/detector.h"

namespace proteoshift {

// Calls add(t, weight) for the scans of a Gaussian kernel around scan `centre`. Weights sum to 1.
template <typename Add>
void smooth_around(const Chromatograms& traces, int centre, double sd, const Add& add) {
  const auto weight = [&](int t) {
    // A triweight kernel, which is close to the Gaussian, ends at three sd and needs no exp().
    const double u = (traces.time(t) - traces.time(centre)) / (3 * sd), v = 1 - u * u;
    return v > 0 ? v * v * v : 0;
  };
  int first = centre, last = centre;
  double total = 1;
  for (double w; first > 0 && (w = weight(first - 1)) > 0; --first) total += w;
  for (double w; last + 1 < traces.size() && (w = weight(last + 1)) > 0; ++last) total += w;
  for (int t = first; t <= last; ++t) add(t, weight(t) / total);
}

// The scans around `apex` down to `floor` of its height, or to the valley before another peak.
inline ScanRange peak_extent(const std::vector<double>& smooth, int apex, double floor) {
  // A rise of less than this share of the apex is noise.
  constexpr double kRise = 0.15;
  const auto walk = [&](int step) {
    int valley = apex, t = apex;
    for (; t + step >= 0 && t + step < static_cast<int>(smooth.size()); t += step) {
      const double next = smooth[t + step];
      if (next < floor * smooth[apex]) break;
      if (next > smooth[valley] + kRise * smooth[apex]) return valley;
      if (next < smooth[valley]) valley = t + step;
    }
    return t;
  };
  return {walk(-1), walk(1)};
}

struct ChannelFit {
  double height = 0;  // as a multiple of the shape; 0 under the detection limit
  bool overlapped = false;
  double noise = NAN;  // its own, as in Detector, where there are scans enough to tell
};

// The channels that a shape was taken from: their summed height, and their mean number.
struct ShapeSource {
  double height = 0, channel = 0;

  void add(int k, double more) {
    height += more;
    channel += (k - channel) * more / height;
  }
};

// Fits channels to a shape, on the scans near the apex.
class ShapeFit {
 public:
  // `max_shift` is how much earlier each heavy atom may make a molecule elute, in sd of its peak.
  ShapeFit(Detector detector, double max_shift) : detector_(detector), max_shift_(max_shift) {}

  void set_shape(const Chromatograms& traces, const std::vector<double>& shape, ScanRange core,
                 ShapeSource source) {
    source_ = source;
    traces_ = &traces;
    core_.clear();
    for (int t = core.first; t <= core.last; ++t) {
      if (shape[t] > 0) core_.push_back({t, shape[t], traces.detection_limit(t), 0});
    }
    std::stable_sort(core_.begin(), core_.end(),
                     [](const Point& a, const Point& b) { return a.shape > b.shape; });
  }

  std::size_t scans() const { return core_.size(); }

  ChannelFit fit(int k) {
    ChannelFit fit;
    if (core_.empty()) return fit;
    const bool is_seen = learn_components(k);
    fit.overlapped = !drop_hidden(k);
    if (!is_seen || fit.overlapped) return fit;
    for (Point& point : points_) point.y = height_in_scan(point, k);
    fit.height = ratio_without_spikes();
    test_overlap(k, fit);
    return fit;
  }

 private:
  struct Point {
    int t;
    double shape, limit, y;
  };
  static constexpr std::size_t kMaxComponents = 8;

  std::size_t size() const { return points_.size(); }

  // The peaks that the channel shows at the apex, tallest first, as multiples of the shape. The
  // median over the tallest scans leaves out noise, which does not come back.
  bool learn_components(int k) {
    const std::size_t top = std::min(scans(), std::max<std::size_t>(3, scans() / 4 | 1));
    ranked_.assign(top, {});
    for (std::size_t i = 0; i < top; ++i) {
      for (const Peak& peak : traces_->peaks(core_[i].t, k)) {
        double height = peak.intensity / core_[i].shape;
        for (double& held : ranked_[i]) {
          if (height > held) std::swap(height, held);
        }
      }
    }
    components_.clear();
    for (std::size_t c = 0; c < kMaxComponents; ++c) {
      scratch_.clear();
      for (const auto& heights : ranked_) scratch_.push_back(heights[c]);
      const double height = median_in_place(scratch_);
      if (height == 0) break;
      components_.push_back(height);
    }
    return !components_.empty();
  }

  // An ion too close to be resolved drags the common centroid out of the channel, which then looks
  // empty. Such scans are left out. False if too little of the peak remains.
  bool drop_hidden(int k) {
    constexpr double kAboveNoise = 3, kMostHidden = 0.3;
    const double height = std::accumulate(components_.begin(), components_.end(), 0.0);
    double hidden = 0, all = 0;
    points_.clear();
    for (const Point& point : core_) {
      const double least = std::max(kAboveNoise * point.limit, height * point.shape / 2);
      const bool is_hidden = traces_->hidden_by(point.t, k) > least;
      if (!is_hidden) points_.push_back(point);
      hidden += is_hidden ? point.shape : 0;
      all += point.shape;
    }
    return hidden <= kMostHidden * all;
  }

  // On the flanks, faint peaks sink under the detection limit one by one. To count them as 0 would
  // lose the faint channels and the fine structure, which carry the label. A peak that is missing
  // although it should stand well above the limit has merged with its neighbour.
  double height_in_scan(const Point& point, int k) const {
    constexpr double kWellAbove = 2, kJustUnder = 0.85;
    const std::size_t seen = traces_->peaks(point.t, k).size();
    double sum = traces_->at(point.t, k);
    const double lost = detector_.faint_offset * point.limit;
    for (std::size_t c = seen; c < components_.size(); ++c) {
      const double expected =
          components_[c] * point.shape - (c == 0 ? lost * (1 - point.shape / core_[0].shape) : 0);
      if (seen == 0 || expected < kWellAbove * point.limit) {
        sum += std::min(expected, kJustUnder * point.limit);
      }
    }
    return sum + lost;
  }

  // The ratio of sums, which is the regression through 0 for counts, and holds for a channel that
  // elutes a little early. Scans that are far above or below the rest are left out.
  double ratio_without_spikes() {
    constexpr double kSpike = 2;
    scratch_.clear();
    for (const Point& point : points_) scratch_.push_back(point.y / point.shape);
    const double typical = median_in_place(scratch_);
    double y = 0, shape = 0;
    for (const Point& point : points_) {
      const double expected = typical * point.shape;
      if (point.y > kSpike * expected + point.limit) continue;
      if (point.y + kSpike * point.limit < expected / (2 * kSpike)) continue;
      y += point.y;
      shape += point.shape;
    }
    return shape > 0 ? y / shape : typical;
  }

  // Another ion shows as a baseline under the channel, or as a tilt: y = a shape + b + c time,
  // with weights 1 / shape. It counts if it is both larger than noise and large enough to matter.
  void test_overlap(int k, ChannelFit& fit) const {
    constexpr double kMinT = 3.5, kMinShare = 0.08;
    // Few scans say little of the noise, so it is drawn towards the run's.
    constexpr double kPriorFreedom = 6;
    if (size() < 4) return;
    const auto dot = [&](const auto& f, const auto& g) {
      double sum = 0;
      for (const Point& p : points_) sum += f(p) * g(p) / p.shape;
      return sum;
    };
    // Gram and Schmidt: each term is what the ones before it leave.
    const auto shape = [](const Point& p) { return p.shape; };
    const auto y = [](const Point& p) { return p.y; };
    const auto time = [&](const Point& p) { return traces_->time(p.t); };
    const auto one = [](const Point&) { return 1.0; };
    const double area = dot(shape, shape), centre = dot(time, shape) / size();
    const auto tilt = [&](const Point& p) { return time(p) - centre; };
    const double tilts = dot(tilt, tilt);
    if (!(tilts > 0)) return;
    const double on_shape = size() / area, on_tilt = dot(one, tilt) / tilts;
    const auto base = [&](const Point& p) { return 1 - on_shape * p.shape - on_tilt * tilt(p); };
    const double bases = dot(base, base), total = dot(y, shape);
    const double a = total / area, c = dot(y, tilt) / tilts;
    const double b = bases > 1e-9 * dot(one, one) ? dot(y, base) / bases : 0;
    double squares = 0, usual = 0, of_run = 0, limit = 0, spread = 0;
    for (const Point& p : points_) {
      const double residual = p.y - a * p.shape - b * base(p) - c * tilt(p);
      squares += residual * residual / p.shape;
      const auto variance = [&](const Detector& detector) {
        const double of_shape = detector.variance(source_.height * p.shape, p.limit);
        return detector.variance(a * p.shape, p.limit) + std::pow(a / source_.height, 2) * of_shape;
      };
      usual += variance(Detector()) / p.shape / size();
      of_run += variance(detector_) / p.shape / size();
      limit += p.limit / size();
      spread += std::abs(tilt(p));
    }
    fit.noise = squares / (size() - 3) / usual;
    const double variance = (squares + kPriorFreedom * of_run) / (size() - 3 + kPriorFreedom);
    // A Gaussian that is shifted by d sd differs from itself by 0.8 d of its area.
    const double allowed = 0.8 * max_shift_ * std::abs(k - source_.channel) * total / spread;
    // Near the detection limit, a baseline also comes of what is missed and of what is added back.
    const double doubt = (0.25 + detector_.faint_offset / 2) * limit;
    const double raised = std::max(0.0, b - doubt);
    const double tilted = std::max(0.0, std::abs(c) - allowed);
    fit.overlapped = raised * raised * bases + tilted * tilted * tilts > kMinT * kMinT * variance &&
                     raised * size() + tilted * spread > kMinShare * total;
  }

  const Chromatograms* traces_ = nullptr;
  Detector detector_;
  double max_shift_;
  ShapeSource source_;
  std::vector<Point> core_, points_;  // all scans near the apex, and those of one channel
  std::vector<std::array<double, kMaxComponents>> ranked_;
  std::vector<double> components_, scratch_;
};

}  // namespace proteoshift

#endif
