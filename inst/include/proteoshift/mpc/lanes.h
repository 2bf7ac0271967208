// Single-precision vectors and the one matrix product under the screen's kernels. Each hot loop is
// written once over a vector type: four lanes for any processor, eight for AVX2 with FMA.
#ifndef PROTEOSHIFT_MPC_LANES_H
#define PROTEOSHIFT_MPC_LANES_H

#include <cstddef>
#include <cstring>

#include "proteoshift/core/simd.h"

// Code takes on the AVX2 target only where it is inlined into with_lanes().
#define PROTEOSHIFT_LANES inline __attribute__((always_inline))

namespace proteoshift::mpc {

constexpr std::size_t kRowStep = 4;     // multiply() needs its rows padded to this,
constexpr std::size_t kColumnStep = 8;  // and its columns to this.
constexpr std::size_t kPanel = 96;      // Features handled at once, so that they stay in the cache.

constexpr std::size_t round_up(std::size_t n, std::size_t step) {
  return (n + step - 1) / step * step;
}

struct FourLanes {
  using Vector = float __attribute__((vector_size(16)));
  static constexpr std::size_t kWidth = 4;
};

#if PROTEOSHIFT_HAS_AVX2
struct EightLanes {
  using Vector = float __attribute__((vector_size(32)));
  static constexpr std::size_t kWidth = 8;
};

template <typename Loop>
PROTEOSHIFT_AVX2 __attribute__((flatten)) void with_eight_lanes(const Loop& loop) {
  loop(EightLanes{});
}
#endif

// Calls loop(lanes) with the widest vectors allowed.
template <typename Loop>
void with_lanes([[maybe_unused]] bool avx2, const Loop& loop) {
#if PROTEOSHIFT_HAS_AVX2
  if (avx2) return with_eight_lanes(loop);
#endif
  loop(FourLanes{});
}

// Vectors travel by reference: by value, their calling convention would depend on the target.
template <typename Vector>
PROTEOSHIFT_LANES void load(Vector& to, const float* from) {
  std::memcpy(&to, from, sizeof to);
}

template <typename Vector>
PROTEOSHIFT_LANES void store(float* to, const Vector& from) {
  std::memcpy(to, &from, sizeof from);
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
PROTEOSHIFT_LANES void multiply_strip(const Product& p, std::size_t column) {
  using Vector = typename Lanes::Vector;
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
          load(operand, right + v * Lanes::kWidth);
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
        float* const out = corner + i * columns + v * Lanes::kWidth;
        Vector total = {};
        if (add) load(total, out);
        total += sums[i][v];
        store(out, total);
      }
    }
  }
}

template <typename Lanes>
PROTEOSHIFT_LANES void multiply_with(const Product& p) {
  std::size_t column = 0;
  for (std::size_t vectors = p.columns / Lanes::kWidth; vectors > 0;) {
    // A strip of one vector has too few sums to hide the latency, so four go as two and two.
    const std::size_t strip = vectors == 1 ? 1 : vectors == 2 || vectors == 4 ? 2 : 3;
    if (strip == 3) multiply_strip<Lanes, 3>(p, column);
    if (strip == 2) multiply_strip<Lanes, 2>(p, column);
    if (strip == 1) multiply_strip<Lanes, 1>(p, column);
    column += strip * Lanes::kWidth;
    vectors -= strip;
  }
}

inline void multiply(const Product& product, bool avx2) {
  with_lanes(avx2, [&](auto lanes) { multiply_with<decltype(lanes)>(product); });
}

}  // namespace proteoshift::mpc

#endif
