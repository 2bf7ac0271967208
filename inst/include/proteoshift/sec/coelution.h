// How alike two proteins elute over the runs of one condition, on the scale of Fisher's z.
#ifndef PROTEOSHIFT_SEC_COELUTION_H
#define PROTEOSHIFT_SEC_COELUTION_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/simd.h"
#include "proteoshift/core/span.h"
#include "proteoshift/sec/pearson_exact.h"

namespace proteoshift {

// The mean of two terms. One is each run's correlation inside the pair's window, on the fractions
// where both were seen; it resolves fine shape. The other is the correlation of the joined runs
// with their zeros, which tells where a protein is absent.
class Coelution {
 public:
  // `windowed` has proteins in rows, and NaN outside each one's window. `joined` has a column of
  // unit length for each protein. `run_weights` sum to 1.
  Coelution(const std::vector<MatrixMap<const double>>& windowed, Span<const double> run_weights,
            MatrixMap<const double> joined)
      : run_weights_(run_weights), joined_(joined) {
    require(windowed.size() == run_weights.size(), "each run needs a weight");
    for (const MatrixMap<const double>& run : windowed) {
      require(run.rows() == joined.cols(), "the runs must have the same proteins");
      runs_.emplace_back(run);
    }
  }

  std::size_t size() const { return column_count(joined_); }

  double between(std::size_t a, std::size_t b, bool avx2) const {
    return with_lanes(avx2, [&](auto lanes) { return between_in<decltype(lanes)>(a, b); });
  }

 private:
  static constexpr int kMinOverlap = 3;
  // A correlation on this many fractions counts half.
  static constexpr double kHalfOverlap = 10;
  // Beyond this, a higher r says more about the noise than about the proteins.
  static constexpr double kHighestR = 0.999;

  static double fisher_z(double r) {
    if (!(r > 0)) return 0;
    r = std::min(r, kHighestR);
    return 0.5 * std::log((1 + r) / (1 - r));
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE double between_in(std::size_t a, std::size_t b) const {
    double windowed = 0;
    for (std::size_t k = 0; k < runs_.size(); ++k) {
      const int n = runs_[k].overlap<Lanes>(a, b, runs_[k].fractions());
      if (n < kMinOverlap) continue;
      const double weight = run_weights_[k] * n / (n + kHalfOverlap);
      windowed += weight * fisher_z(runs_[k].correlation<Lanes>(a, b, n));
    }
    return (windowed + fisher_z(joined_r<Lanes>(a, b))) / 2;
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE double joined_r(std::size_t a, std::size_t b) const {
    constexpr std::size_t kChains = 4, kStep = kChains * Lanes::kDoubles;
    const Span<const double> x = column_span(joined_, a), y = column_span(joined_, b);
    typename Lanes::Doubles sums[kChains] = {}, left, right;
    std::size_t j = 0;
    for (; j + kStep <= x.size(); j += kStep) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kChains; ++k) {
        load_lanes(left, &x[j + k * Lanes::kDoubles]);
        load_lanes(right, &y[j + k * Lanes::kDoubles]);
        sums[k] += left * right;
      }
    }
    double r = sum_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; j < x.size(); ++j) r += x[j] * y[j];
    return r;
  }

  std::vector<ExactProfiles> runs_;
  Span<const double> run_weights_;
  MatrixMap<const double> joined_;
};

}  // namespace proteoshift

#endif
