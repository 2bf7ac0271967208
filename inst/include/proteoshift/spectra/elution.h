// The elution shape that an ion's channels share, and each channel's multiple of it.
#ifndef PROTEOSHIFT_SPECTRA_ELUTION_H
#define PROTEOSHIFT_SPECTRA_ELUTION_H

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "proteoshift/core/median.h"
#include "proteoshift/spectra/channels.h"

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

struct ScanRange {
  int first, last;
};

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
  double noise = NAN;  // its own, as for ShapeFit, where there are scans enough to tell
};

// Fits channels to a shape, on the scans near the apex.
class ShapeFit {
 public:
  // `noise` is the run's variance, as a multiple of usual_variance(). With `may_shift`, a channel
  // may elute a little apart from the shape, as deuterated ones do.
  ShapeFit(double noise, bool may_shift) : noise_(noise), may_shift_(may_shift) {}

  void set_shape(const Chromatograms& traces, const std::vector<double>& shape, ScanRange core) {
    traces_ = &traces;
    points_.clear();
    for (int t = core.first; t <= core.last; ++t) {
      if (shape[t] > 0) points_.push_back({t, shape[t], traces.detection_limit(t), 0});
    }
    std::stable_sort(points_.begin(), points_.end(),
                     [](const Point& a, const Point& b) { return a.shape > b.shape; });
  }

  std::size_t size() const { return points_.size(); }

  ChannelFit fit(int k) {
    ChannelFit fit;
    if (points_.empty() || !learn_components(k)) return fit;
    for (Point& point : points_) point.y = traces_->at(point.t, k) + unseen(point, k);
    fit.height = ratio_without_spikes();
    test_overlap(fit);
    return fit;
  }

 private:
  struct Point {
    int t;
    double shape, limit, y;
  };
  static constexpr std::size_t kMaxComponents = 8;

  // The peaks that the channel shows at the apex, tallest first, as multiples of the shape. The
  // median over the tallest scans leaves out noise, which does not come back.
  bool learn_components(int k) {
    const std::size_t top = std::min(points_.size(), std::max<std::size_t>(3, size() / 4 | 1));
    ranked_.assign(top, {});
    for (std::size_t i = 0; i < top; ++i) {
      for (const Peak& peak : traces_->peaks(points_[i].t, k)) {
        double height = peak.intensity / points_[i].shape;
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

  // On the flanks, faint peaks sink under the detection limit one by one. To count them as 0 would
  // lose the faint channels and the fine structure, which carry the label. A peak that is missing
  // although it should stand well above the limit has merged with its neighbour.
  double unseen(const Point& point, int k) const {
    constexpr double kWellAbove = 2, kJustUnder = 0.85;
    const std::size_t seen = traces_->peaks(point.t, k).size();
    double sum = 0;
    for (std::size_t c = seen; c < components_.size(); ++c) {
      const double expected = components_[c] * point.shape;
      if (seen == 0 || expected < kWellAbove * point.limit) {
        sum += std::min(expected, kJustUnder * point.limit);
      }
    }
    return sum;
  }

  // Least squares through 0. It leans on the apex, where other ions matter least, and where an
  // Orbitrap understates faint peaks least.
  double ratio_without_spikes() {
    constexpr double kSpike = 2;
    scratch_.clear();
    for (const Point& point : points_) scratch_.push_back(point.y / point.shape);
    const double typical = median_in_place(scratch_);
    double y = 0, shape = 0;
    for (const Point& point : points_) {
      if (point.y > kSpike * typical * point.shape + point.limit) continue;
      y += point.y * point.shape;
      shape += point.shape * point.shape;
    }
    return y / shape;
  }

  // Of a centroid of height y: a relative part, the counting of ions, of which the detection limit
  // is a few, and the electronics. Only the proportions matter, since each run's scale is measured.
  static double usual_variance(double y, double limit) {
    return 0.05 * 0.05 * y * y + 0.2 * y * limit + 0.25 * 0.25 * limit * limit;
  }

  // Another ion shows as a baseline under the channel, or as a tilt: y = a shape + b + c time,
  // with weights 1 / shape. It counts if it is both larger than noise and large enough to matter.
  void test_overlap(ChannelFit& fit) const {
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
    double squares = 0, usual = 0, spread = 0;
    for (const Point& p : points_) {
      const double residual = p.y - a * p.shape - b * base(p) - c * tilt(p);
      squares += residual * residual / p.shape;
      usual += usual_variance(a * p.shape, p.limit) / p.shape / size();
      spread += std::abs(tilt(p));
    }
    fit.noise = squares / (size() - 3) / usual;
    const double variance =
        (squares + kPriorFreedom * noise_ * usual) / (size() - 3 + kPriorFreedom);
    const double raised = std::max(0.0, b), tilted = may_shift_ ? 0 : std::abs(c);
    fit.overlapped = raised * raised * bases + tilted * tilted * tilts > kMinT * kMinT * variance &&
                     raised * size() + tilted * spread > kMinShare * total;
  }

  const Chromatograms* traces_ = nullptr;
  double noise_;
  bool may_shift_;
  std::vector<Point> points_;
  std::vector<std::array<double, kMaxComponents>> ranked_;
  std::vector<double> components_, scratch_;
};

}  // namespace proteoshift

#endif
