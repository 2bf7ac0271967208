// The one matrix product under the screen's kernels, in single precision.
#ifndef PROTEOSHIFT_MPC_PRODUCT_H
#define PROTEOSHIFT_MPC_PRODUCT_H

#include <cstddef>

#include "proteoshift/core/simd.h"

namespace proteoshift::mpc {

constexpr std::size_t kRowStep = 4;     // multiply() needs its rows padded to this,
constexpr std::size_t kColumnStep = 8;  // and its columns to this.
constexpr std::size_t kPanel = 96;      // Features handled at once, so that they stay in the cache.

constexpr std::size_t round_up(std::size_t n, std::size_t step) {
  return (n + step - 1) / step * step;
}

// out (rows x columns) = left (rows x depth) * right (depth x columns), all row-major and dense.
struct Product {
  const float* left;
  const float* right;
  float* out;
  std::size_t rows, depth, columns;
  bool add = false;        // Adds to `out` instead of replacing it.
  bool transpose = false;  // `left` is stored as depth x rows.
};

// Twelve sums, three operands and one broadcast fill the sixteen registers.
template <typename Lanes, std::size_t kVectors>
PROTEOSHIFT_LANE_INLINE void multiply_strip(const Product& p, std::size_t column) {
  using Vector = typename Lanes::Floats;
  const std::size_t depth = p.depth, columns = p.columns;
  const std::size_t next_row = p.transpose ? 1 : depth, next_depth = p.transpose ? p.rows : 1;
  for (std::size_t row = 0; row < p.rows; row += kRowStep) {
    Vector sums[kRowStep][kVectors] = {};
    const float* left = p.left + row * next_row;
    const float* right = p.right + column;
    for (std::size_t d = 0; d < depth; ++d, left += next_depth, right += columns) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kRowStep; ++i) {
#pragma GCC unroll 3
        for (std::size_t v = 0; v < kVectors; ++v) {
          Vector operand;
          load_lanes(operand, right + v * Lanes::kFloats);
          sums[i][v] += operand * left[i * next_row];
        }
      }
    }
    float* const corner = p.out + row * columns + column;
    const bool add = p.add;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRowStep; ++i) {
#pragma GCC unroll 3
      for (std::size_t v = 0; v < kVectors; ++v) {
        float* const out = corner + i * columns + v * Lanes::kFloats;
        Vector total = {};
        if (add) load_lanes(total, out);
        total += sums[i][v];
        store_lanes(out, total);
      }
    }
  }
}

template <typename Lanes>
PROTEOSHIFT_LANE_INLINE void multiply_with(const Product& p) {
  std::size_t column = 0;
  for (std::size_t vectors = p.columns / Lanes::kFloats; vectors > 0;) {
    // A strip of one vector has too few sums to hide the latency, so four go as two and two.
    const std::size_t strip = vectors == 1 ? 1 : vectors == 2 || vectors == 4 ? 2 : 3;
    if (strip == 3) multiply_strip<Lanes, 3>(p, column);
    if (strip == 2) multiply_strip<Lanes, 2>(p, column);
    if (strip == 1) multiply_strip<Lanes, 1>(p, column);
    column += strip * Lanes::kFloats;
    vectors -= strip;
  }
}

inline void multiply(const Product& product, bool avx2) {
  with_lanes(avx2, [&](auto lanes) { multiply_with<decltype(lanes)>(product); });
}

}  // namespace proteoshift::mpc

#endif
