// Two quick tests that rule features out as neighbours without ever missing one. The distance of
// two features is their mean squared difference over the samples that have both; NaN is a gap.
#ifndef PROTEOSHIFT_MPC_KNN_BOUNDS_H
#define PROTEOSHIFT_MPC_KNN_BOUNDS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <vector>

#include "proteoshift/mpc/panels.h"

namespace proteoshift::mpc {

constexpr double kFar = std::numeric_limits<double>::infinity();

// The range that a feature's mean can take once t of its values are left out, for each t.
// Widened by several features, it holds for them all.
struct MeanRange {
  explicit MeanRange(std::size_t samples) : low(samples, kFar), high(samples, -kFar) {}

  void widen(const double* values) {
    std::vector<double> sorted;
    std::copy_if(values, values + low.size(), std::back_inserter(sorted),
                 [](double value) { return !std::isnan(value); });
    std::sort(sorted.begin(), sorted.end());
    const std::size_t n = sorted.size();
    double lowest = 0, highest = 0;
    for (std::size_t kept = 1; kept <= n; ++kept) {
      lowest += sorted[kept - 1];
      highest += sorted[n - kept];
      for (std::size_t t = n - kept; t < (kept == 1 ? low.size() : n - kept + 1); ++t) {
        low[t] = std::min(low[t], lowest / kept);
        high[t] = std::max(high[t], highest / kept);
      }
    }
    missing = std::max(missing, low.size() - n);
  }

  // A mean squared difference is at least the squared difference of the means.
  double distance_at_least(const MeanRange& other) const {
    const double gap = std::max(
        {0.0, low[other.missing] - other.high[missing], other.low[missing] - high[other.missing]});
    return gap * gap * (1 - 1e-9);
  }

  std::vector<double> low, high;
  std::size_t missing = 0;
};

// The sum of (x - y)^2 - worst over the shared samples is below 0 just for a y closer than `worst`.
// Expanded, most of it is a matrix product, here in single precision less a slack that outweighs
// any rounding. A feature y is stored as its values, their sum of squares, 1, and its gaps as ones.
class ExcessScreen {
 public:
  // A query x: the factors of y's coordinates, and the samples where y^2 must not count.
  struct Terms {
    std::vector<float> factors;
    std::vector<std::size_t> gaps;
  };

  ExcessScreen(std::size_t features, std::size_t samples)
      : samples_(samples),
        panels_(features, 2 * samples + 2),
        slack_(16 * (samples + 1) * std::numeric_limits<float>::epsilon()) {}

  const Panels& panels() const { return panels_; }

  // A panel without gaps needs only the first half of the product.
  std::size_t depth(bool gaps) const { return gaps ? panels_.dimensions : samples_ + 2; }

  void set_largest(double largest) { scale_ = kLargest / largest; }

  void set_feature(std::size_t i, const double* values) {
    double squares = 0;
    for (std::size_t j = 0; j < samples_; ++j) {
      const double y = std::isnan(values[j]) ? 0 : values[j] * scale_;
      panels_.at(i, j) = static_cast<float>(y);
      panels_.at(i, samples_ + 2 + j) = std::isnan(values[j]);
      squares += y * y;
    }
    panels_.at(i, samples_) = static_cast<float>(squares * (1 - slack_));
    panels_.at(i, samples_ + 1) = 1;
  }

  void set_query(const double* values, double worst, Terms& terms) const {
    worst = std::min(worst * scale_ * scale_, 5 * kLargest * kLargest);
    terms.factors.assign(panels_.dimensions, 0);
    terms.gaps.clear();
    double constant = 0;
    for (std::size_t j = 0; j < samples_; ++j) {
      const double x = values[j] * scale_;
      if (std::isnan(x)) {
        terms.gaps.push_back(j);
        continue;
      }
      terms.factors[j] = static_cast<float>(-2 * x);
      terms.factors[samples_ + 2 + j] = static_cast<float>(worst - x * x);
      constant += x * x * (1 - slack_) - worst * (1 + slack_);
    }
    terms.factors[samples_] = 1;
    terms.factors[samples_ + 1] = static_cast<float>(constant);
  }

  // Completes a query's row of the product, and says whether any of the panel may be closer.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE bool finish(std::size_t panel, const Terms& terms, float* excess) const {
    constexpr std::size_t kVectors = kPanel / Lanes::kFloats;
    typename Lanes::Floats sums[kVectors], y, least = {};
#pragma GCC unroll 24
    for (std::size_t v = 0; v < kVectors; ++v) load_lanes(sums[v], excess + v * Lanes::kFloats);
    for (const std::size_t gap : terms.gaps) {
      const float* values = panels_.panel(panel) + gap * kPanel;
#pragma GCC unroll 24
      for (std::size_t v = 0; v < kVectors; ++v) {
        load_lanes(y, values + v * Lanes::kFloats);
        sums[v] -= y * y;
      }
    }
#pragma GCC unroll 24
    for (std::size_t v = 0; v < kVectors; ++v) {
      store_lanes(excess + v * Lanes::kFloats, sums[v]);
      keep_lower(least, sums[v]);
    }
    return lane_bits(least < 0) != 0;
  }

 private:
  // The largest value is scaled to this: sums of squares fit a float, and small ones stay above 0.
  static constexpr double kLargest = 1e15;

  std::size_t samples_;
  Panels panels_;
  double slack_, scale_ = 1;
};

}  // namespace proteoshift::mpc

#endif
