// Pearson's r of one pair of profiles, in double precision, on the fractions where both were seen.
#ifndef PROTEOSHIFT_SEC_PEARSON_EXACT_H
#define PROTEOSHIFT_SEC_PEARSON_EXACT_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/simd.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

// Profiles stored one after another, with NaN where a protein was not seen.
class ExactProfiles {
 public:
  // `values` has a row for each protein and a column for each fraction.
  explicit ExactProfiles(MatrixMap<const double> values)
      : size_(row_count(values)),
        fractions_(column_count(values)),
        stride_((fractions_ + 3) / 4 * 4),
        words_((fractions_ + 63) / 64),
        values_(size_ * stride_, kMissing),
        seen_(size_ * words_, 0) {
    for (std::size_t i = 0; i < size_; ++i) add_profile(values, i);
  }

  std::size_t size() const { return size_; }
  std::size_t fractions() const { return fractions_; }
  bool complete() const { return complete_; }
  Span<const double> profile(std::size_t i) const { return {row(i), fractions_}; }

  // How many of the first `limit` fractions both proteins were seen in.
  template <typename Lanes = NarrowLanes>
  PROTEOSHIFT_LANE_INLINE int overlap(std::size_t a, std::size_t b, std::size_t limit) const {
    int count = 0;
    for (std::size_t word = 0; 64 * word < limit; ++word) {
      const std::size_t left = limit - 64 * word;
      const std::uint64_t inside = left < 64 ? (std::uint64_t{1} << left) - 1 : ~std::uint64_t{0};
      count += count_bits<Lanes>(shared(a, b, word) & inside);
    }
    return count;
  }

  // `n` is the pair's overlap, at least 1. NaN if either profile is constant there.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE double correlation(std::size_t a, std::size_t b, int n) const {
    // Measuring from one of the shared values removes any offset, and makes a constant exactly 0.
    const std::size_t first = first_shared(a, b), last = last_shared(a, b);
    double origin_x = row(a)[first], origin_y = row(b)[first];
    Sums s = sums<Lanes>(a, b, n, first, last, origin_x, origin_y);
    // If that value is a lone peak, the sums cancel; measuring from the means mends that.
    constexpr double kCancels = 0.99;
    if (s.x * s.x > kCancels * n * s.xx || s.y * s.y > kCancels * n * s.yy) {
      s = sums<Lanes>(a, b, n, first, last, origin_x + s.x / n, origin_y + s.y / n);
    }
    const double spread_x = n * s.xx - s.x * s.x, spread_y = n * s.yy - s.y * s.y;
    if (!(spread_x > 0 && spread_y > 0)) return kMissing;
    const double r = (n * s.xy - s.x * s.y) / (std::sqrt(spread_x) * std::sqrt(spread_y));
    // Proportional profiles must pass a threshold of 1 whichever way the rounding went.
    return std::abs(r) > 1 - 1e-14 ? std::copysign(1.0, r) : r;
  }

 private:
  static constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

  struct Sums {
    double x, y, xx, yy, xy;
  };

  const double* row(std::size_t i) const { return values_.data() + i * stride_; }

  std::uint64_t shared(std::size_t a, std::size_t b, std::size_t word) const {
    return seen_[a * words_ + word] & seen_[b * words_ + word];
  }

  std::size_t first_shared(std::size_t a, std::size_t b) const {
    std::size_t word = 0;
    while (shared(a, b, word) == 0) ++word;
    return 64 * word + static_cast<std::size_t>(__builtin_ctzll(shared(a, b, word)));
  }

  std::size_t last_shared(std::size_t a, std::size_t b) const {
    std::size_t word = words_ - 1;
    while (shared(a, b, word) == 0) --word;
    return 64 * word + 63 - static_cast<std::size_t>(__builtin_clzll(shared(a, b, word)));
  }

  // Scaling by a power of two is exact. With the maximum near 2^400 no square overflows, and values
  // 1e250 times smaller still have one.
  void add_profile(MatrixMap<const double> values, std::size_t i) {
    double* profile = values_.data() + i * stride_;
    double largest = 0;
    for (std::size_t j = 0; j < fractions_; ++j) {
      profile[j] = values(i, j);
      const bool seen = !std::isnan(profile[j]);
      seen_[i * words_ + j / 64] |= std::uint64_t{seen} << (j % 64);
      complete_ &= seen;
      largest = std::max(largest, std::abs(profile[j]));
    }
    require(std::isfinite(largest), "a profile has an infinite value");
    if (largest == 0) return;
    const double half_scale = std::ldexp(1.0, (400 - std::ilogb(largest)) / 2);
    for (std::size_t j = 0; j < fractions_; ++j) profile[j] = profile[j] * half_scale * half_scale;
  }

  // Of the `n` shared fractions, which lie from `first` to `last`. One of them alone costs about
  // as much as a narrow vector of two neighbours.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE Sums sums(std::size_t a, std::size_t b, int n, std::size_t first,
                                    std::size_t last, double origin_x, double origin_y) const {
    if (Lanes::kDoubles == 2 && 2 * static_cast<std::size_t>(n) < last - first) {
      return sums_one_by_one(a, b, origin_x, origin_y);
    }
    return sums_in_lanes<Lanes>(row(a), row(b), first, last, origin_x, origin_y);
  }

  PROTEOSHIFT_LANE_INLINE Sums sums_one_by_one(std::size_t a, std::size_t b, double origin_x,
                                               double origin_y) const {
    using Pair = NarrowLanes::Doubles;
    Pair sum{}, squares{};
    double products = 0;
    for (std::size_t word = 0; word < words_; ++word) {
      const double *x = row(a) + 64 * word, *y = row(b) + 64 * word;
      for (std::uint64_t bits = shared(a, b, word); bits != 0; bits &= bits - 1) {
        const auto j = static_cast<unsigned>(__builtin_ctzll(bits));
        const Pair values = Pair{x[j], y[j]} - Pair{origin_x, origin_y};
        sum += values;
        squares += values * values;
        products += values[0] * values[1];
      }
    }
    return {sum[0], sum[1], squares[0], squares[1], products};
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE Sums sums_in_lanes(const double* a, const double* b, std::size_t first,
                                             std::size_t last, double origin_x,
                                             double origin_y) const {
    using Doubles = typename Lanes::Doubles;
    const Doubles zero{};
    Doubles sx{}, sy{}, sxx{}, syy{}, sxy{}, x, y;
    for (std::size_t j = first - first % Lanes::kDoubles; j <= last; j += Lanes::kDoubles) {
      load_lanes(x, a + j);
      load_lanes(y, b + j);
      const Doubles sum = x + y;
      const auto both_seen = sum == sum;
      x = both_seen ? x - origin_x : zero;
      y = both_seen ? y - origin_y : zero;
      sx += x;
      sy += y;
      sxx += x * x;
      syy += y * y;
      sxy += x * y;
    }
    return {sum_lanes(sx), sum_lanes(sy), sum_lanes(sxx), sum_lanes(syy), sum_lanes(sxy)};
  }

  std::size_t size_, fractions_, stride_, words_;
  std::vector<double> values_;
  std::vector<std::uint64_t> seen_;
  bool complete_ = true;
};

}  // namespace proteoshift

#endif
