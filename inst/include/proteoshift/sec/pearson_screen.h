// A first look at all pairs in single precision. It may pass a pair that falls short of the
// threshold, but never fails one that reaches it.
#ifndef PROTEOSHIFT_SEC_PEARSON_SCREEN_H
#define PROTEOSHIFT_SEC_PEARSON_SCREEN_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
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
        step_(complete_ ? 1 : kGappedLines),
        min_overlap_(static_cast<float>(min_overlap)) {
    const std::size_t padded = (profiles.size() + kBlock - 1) / kBlock * kBlock;
    const std::size_t n_lines = padded / kPanel * fractions_ * step_;
    masked_ = complete_ ? 0 : n_lines;
    lines_.resize(n_lines + masked_);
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
        compare_complete<Lanes>(block, panel_of(panel), lane, bits);
      } else {
        compare_gapped<Lanes>(block, panel_of(panel) + (kIsSse2<Lanes> ? masked_ : 0), lane, bits);
      }
      store_lanes(passed + lane, bits[0]);
      store_lanes(passed + lane + Lanes::kFloats, bits[1]);
    }
  }

 private:
  // With gaps, a fraction has two lines: the values, and 1 where they were seen. SSE2 reads a copy
  // that lies `masked_` lines on and has all bits in place of 1; apart, neither fills the cache.
  static constexpr std::size_t kValues = 0, kSeen = 1, kGappedLines = 2;

  // A panel's values in one fraction. A load that straddled two cache lines would cost double.
  struct alignas(64) Line {
    float of[kPanel];
  };
  struct Entry {
    float value, square;
    std::size_t offset;  // Of its fraction in a panel, in bytes.
  };

  const Line* panel_of(std::size_t i) const {
    return lines_.data() + i / kPanel * fractions_ * step_;
  }
  Line* line(std::size_t i, std::size_t j) {
    return &lines_[(i / kPanel * fractions_ + j) * step_];
  }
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
      line(i, j)->of[i % kPanel] = flushed((profile[j] - profile[0] - mean) * scale);
    }
  }

  // Scaled to run from 0 to 1.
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
      Line *plain = line(i, j), *masked = plain + masked_;
      plain[kValues].of[i % kPanel] = masked[kValues].of[i % kPanel] = value;
      plain[kSeen].of[i % kPanel] = 1;
      std::memset(&masked[kSeen].of[i % kPanel], 0xff, sizeof(float));
      entries_.push_back({value, value * value, j * step_ * sizeof(Line)});
    }
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void compare_complete(std::size_t block, const Line* partners,
                                                std::size_t lane,
                                                typename Lanes::Ints* bits) const {
    constexpr std::size_t kRows = 4;
    for (std::size_t row = 0; row < kBlock; row += kRows) {
      const Line* own = panel_of(block + row);
      typename Lanes::Floats r[kRows][2] = {}, left, right;
      for (std::size_t j = 0; j < fractions_; ++j) {
        load_lanes(left, partners[j].of + lane);
        load_lanes(right, partners[j].of + lane + Lanes::kFloats);
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kRows; ++k) {
          r[k][0] += own[j].of[row % kPanel + k] * left;
          r[k][1] += own[j].of[row % kPanel + k] * right;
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
  PROTEOSHIFT_LANE_INLINE void compare_gapped(std::size_t block, const Line* partners,
                                              std::size_t lane, typename Lanes::Ints* bits) const {
    using Floats = typename Lanes::Floats;
    using Ints = typename Lanes::Ints;
    constexpr float kUnderflows = 1e-15f;  // The product of two such spreads is still normal.
    const char* const first = reinterpret_cast<const char*>(partners) + lane * sizeof(float);
    for (std::size_t row = 0; row < kBlock; ++row) {
      Floats n[2] = {}, sx[2] = {}, sy[2] = {}, sxx[2] = {}, syy[2] = {}, sxy[2] = {}, y;
      Ints masks[2] = {};
      const Entry* end = entries_.data() + starts_[block + row + 1];
      for (const Entry* entry = entries_.data() + starts_[block + row]; entry != end; ++entry) {
        const Floats own = entry->value - Floats{};
#pragma GCC unroll 2
        for (std::size_t k = 0; k < 2; ++k) {
          const char* const at = first + entry->offset + k * sizeof y;
          load_lanes(y, at);
          sy[k] += y;
          syy[k] += y * y;
          sxy[k] += own * y;
          if constexpr (kIsSse2<Lanes>) {
            // Without FMA the units for floats are the limit, and masks are work for the others.
            Ints seen;
            load_lanes(seen, at + kSeen * sizeof(Line));
            masks[k] += seen;
            const Floats x = reinterpret_cast<Floats>(reinterpret_cast<Ints>(own) & seen);
            sx[k] += x;
            sxx[k] += x * x;
          } else {
            Floats seen;
            load_lanes(seen, at + kSeen * sizeof(Line));
            n[k] += seen;
            sx[k] += own * seen;
            sxx[k] += entry->square * seen;
          }
        }
      }
#pragma GCC unroll 2
      for (std::size_t k = 0; k < 2; ++k) {
        if constexpr (kIsSse2<Lanes>) n[k] = __builtin_convertvector(-masks[k], Floats);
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
  std::size_t step_, masked_ = 0;
  float min_overlap_, doubtful_share_ = 0, threshold_ = 0;
  std::vector<Line> lines_;
  std::vector<Entry> entries_;
  std::vector<std::size_t> starts_;
};

}  // namespace proteoshift

#endif
