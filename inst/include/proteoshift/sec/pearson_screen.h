// A first look at all pairs in single precision. It may pass a pair that falls short of the
// threshold, but never fails one that reaches it.
#ifndef PROTEOSHIFT_SEC_PEARSON_SCREEN_H
#define PROTEOSHIFT_SEC_PEARSON_SCREEN_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "proteoshift/core/simd.h"
#include "proteoshift/sec/pearson_exact.h"

namespace proteoshift {

// A block of proteins is compared with a panel of partners, whose values lie side by side for each
// fraction. The answer is a word for each partner, with a bit for each protein of the block.
class PearsonScreen {
 public:
  static constexpr std::size_t kBlock = 32, kPanel = 16;

  PearsonScreen(const ExactProfiles& profiles, double min_r, int min_overlap)
      : fractions_(profiles.fractions()),
        complete_(profiles.complete()),
        step_(complete_ ? kPanel : 2 * kPanel),
        min_overlap_(static_cast<float>(min_overlap)) {
    const std::size_t padded = (profiles.size() + kBlock - 1) / kBlock * kBlock;
    panels_.assign(padded / kPanel * fractions_ * step_, 0);
    starts_.assign(padded + 1, 0);
    if (!complete_) entries_.reserve(profiles.size() * fractions_);
    for (std::size_t i = 0; i < padded; ++i) {
      if (i < profiles.size()) {
        complete_ ? add_complete(i, profiles.profile(i)) : add_gapped(i, profiles.profile(i));
      }
      starts_[i + 1] = entries_.size();
    }
    // Rounding moves n * sxx - sx^2 by at most `error` * n * sxx. Where that difference keeps a
    // share sqrt(error) of n * sxx, r is therefore within 2 * sqrt(error); other pairs all pass.
    const double error = (3.0 * static_cast<double>(fractions_) + 16) * 0x1p-24;
    const double lenient_r = min_r - (complete_ ? error : 3 * std::sqrt(error));
    doubtful_share_ = static_cast<float>(std::sqrt(error));
    threshold_ = static_cast<float>(complete_ ? lenient_r : lenient_r * std::abs(lenient_r));
  }

  // `block` and `panel` are the numbers of their first proteins. Fills kPanel words of `passed`.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void compare(std::size_t block, std::size_t panel,
                                       std::uint32_t* passed) const {
    for (std::size_t lane = 0; lane < kPanel; lane += 2 * Lanes::kFloats) {
      typename Lanes::Ints bits[2] = {};
      if (complete_) {
        compare_complete<Lanes>(block, lane_of(panel + lane), bits);
      } else {
        compare_gapped<Lanes>(block, lane_of(panel + lane), bits);
      }
      store_lanes(passed + lane, bits[0]);
      store_lanes(passed + lane + Lanes::kFloats, bits[1]);
    }
  }

 private:
  struct Entry {
    float value, square;
    std::size_t offset;
  };

  std::size_t position(std::size_t i) const { return i / kPanel * fractions_ * step_ + i % kPanel; }
  const float* lane_of(std::size_t i) const { return panels_.data() + position(i); }
  static std::int32_t bit(std::size_t row) { return static_cast<std::int32_t>(1u << row); }

  // Squares of smaller values would be subnormal, which is slow.
  static float flushed(double x) { return std::abs(x) < 1e-18 ? 0 : static_cast<float>(x); }

  // Centred and of unit length, so that r is a dot product.
  void add_complete(std::size_t i, Span<const double> profile) {
    double mean = 0, squares = 0;
    for (const double x : profile) mean += x - profile[0];
    mean /= static_cast<double>(fractions_);
    for (const double x : profile) squares += (x - profile[0] - mean) * (x - profile[0] - mean);
    const double scale = squares > 0 ? 1 / std::sqrt(squares) : 0;
    for (std::size_t j = 0; j < fractions_; ++j) {
      panels_[position(i) + j * step_] = flushed((profile[j] - profile[0] - mean) * scale);
    }
  }

  // Scaled to run from 0 to 1, and followed by 1 where it was seen.
  void add_gapped(std::size_t i, Span<const double> profile) {
    double low = std::numeric_limits<double>::infinity(), high = -low;
    for (const double x : profile) {
      low = std::min(low, x);
      high = std::max(high, x);
    }
    if (!(high > low)) return;
    for (std::size_t j = 0; j < fractions_; ++j) {
      if (std::isnan(profile[j])) continue;
      const float value = flushed((profile[j] - low) / (high - low));
      panels_[position(i) + j * step_] = value;
      panels_[position(i) + j * step_ + kPanel] = 1;
      entries_.push_back({value, value * value, j * step_});
    }
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void compare_complete(std::size_t block, const float* partners,
                                                typename Lanes::Ints* bits) const {
    constexpr std::size_t kRows = 4;
    for (std::size_t row = 0; row < kBlock; row += kRows) {
      const float* own = lane_of(block + row);
      typename Lanes::Floats r[kRows][2] = {}, left, right;
      for (std::size_t offset = 0; offset < fractions_ * kPanel; offset += kPanel) {
        load_lanes(left, partners + offset);
        load_lanes(right, partners + offset + Lanes::kFloats);
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kRows; ++k) {
          r[k][0] += own[offset + k] * left;
          r[k][1] += own[offset + k] * right;
        }
      }
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kRows; ++k) {
        bits[0] |= (r[k][0] >= threshold_) & bit(row + k);
        bits[1] |= (r[k][1] >= threshold_) & bit(row + k);
      }
    }
  }

  // Only the fractions in which the block's protein was seen are visited.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void compare_gapped(std::size_t block, const float* partners,
                                              typename Lanes::Ints* bits) const {
    using Floats = typename Lanes::Floats;
    constexpr float kUnderflows = 1e-15f;
    for (std::size_t row = 0; row < kBlock; ++row) {
      Floats n[2] = {}, sx[2] = {}, sy[2] = {}, sxx[2] = {}, syy[2] = {}, sxy[2] = {}, y, seen;
      const Entry* end = entries_.data() + starts_[block + row + 1];
      for (const Entry* x = entries_.data() + starts_[block + row]; x != end; ++x) {
#pragma GCC unroll 2
        for (std::size_t k = 0; k < 2; ++k) {
          load_lanes(y, partners + x->offset + k * Lanes::kFloats);
          sy[k] += y;
          syy[k] += y * y;
          sxy[k] += x->value * y;
          load_lanes(seen, partners + x->offset + k * Lanes::kFloats + kPanel);
          n[k] += seen;
          sx[k] += x->value * seen;
          sxx[k] += x->square * seen;
        }
      }
#pragma GCC unroll 2
      for (std::size_t k = 0; k < 2; ++k) {
        const Floats size_x = n[k] * sxx[k], size_y = n[k] * syy[k];
        const Floats spread_x = size_x - sx[k] * sx[k], spread_y = size_y - sy[k] * sy[k];
        const Floats joint = n[k] * sxy[k] - sx[k] * sy[k];
        const auto doubtful = (spread_x <= doubtful_share_ * size_x + kUnderflows) |
                              (spread_y <= doubtful_share_ * size_y + kUnderflows);
        // r |r| rises with r, so no root is needed.
        const auto high = joint * (joint < 0 ? -joint : joint) >= threshold_ * spread_x * spread_y;
        bits[k] |= (doubtful | high) & (n[k] >= min_overlap_) & bit(row);
      }
    }
  }

  std::size_t fractions_;
  bool complete_;
  std::size_t step_;
  float min_overlap_, doubtful_share_ = 0, threshold_ = 0;
  std::vector<float> panels_;
  std::vector<Entry> entries_;
  std::vector<std::size_t> starts_;
};

}  // namespace proteoshift

#endif
