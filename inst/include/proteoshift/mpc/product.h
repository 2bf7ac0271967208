// The one matrix product under the screen's kernels, in single precision.
#ifndef PROTEOSHIFT_MPC_PRODUCT_H
#define PROTEOSHIFT_MPC_PRODUCT_H

#include <algorithm>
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

// kRowStep rows of a Product's `left`, as they lie in memory.
struct PlainRows {
  const float* first;
  std::size_t next_row, next_depth;

  float operator()(std::size_t row, std::size_t d) const {
    return first[row * next_row + d * next_depth];
  }
};

// The same with each value copied into every lane. SSE2 cannot broadcast as it loads, and would
// have to do so again for each tile.
struct BroadcastRows {
  static constexpr std::size_t kDepth = 128;  // 8 kB, which leaves the first cache to `right`.
  static constexpr std::size_t kFewestColumns = 48;  // Fewer do not repay the copying.
  NarrowLanes::Floats values[kDepth][kRowStep];

  const NarrowLanes::Floats& operator()(std::size_t row, std::size_t d) const {
    return values[d][row];
  }
};

// kRowStep rows of kVectors vectors.
template <typename Lanes, std::size_t kVectors, typename Rows>
PROTEOSHIFT_LANE_INLINE void multiply_tile(const Rows& left, const Product& p, std::size_t column) {
  using Vector = typename Lanes::Floats;
  const std::size_t depth = p.depth, columns = p.columns;
  Vector sums[kRowStep][kVectors] = {};
  const float* right = p.right + column;
  for (std::size_t d = 0; d < depth; ++d, right += columns) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRowStep; ++i) {
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        Vector operand;
        load_lanes(operand, right + v * Lanes::kFloats);
        sums[i][v] += operand * left(i, d);
      }
    }
  }
  float* const corner = p.out + column;
  const bool add = p.add;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRowStep; ++i) {
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      float* const out = corner + i * columns + v * Lanes::kFloats;
      Vector total = {};
      if (add) load_lanes(total, out);
      total += sums[i][v];
      store_lanes(out, total);
    }
  }
}

// The first kRowStep rows of `p`, in tiles of at most kWidest vectors.
template <typename Lanes, std::size_t kWidest, typename Rows>
PROTEOSHIFT_LANE_INLINE void multiply_rows(const Rows& left, const Product& p) {
  std::size_t column = 0;
  for (std::size_t vectors = p.columns / Lanes::kFloats; vectors > 0;) {
    // A tile of one vector has too few sums to hide the latency, so none is left over.
    const bool widest = vectors >= kWidest && vectors != kWidest + 1;
    const std::size_t width = widest ? kWidest : vectors == 1 ? 1 : 2;
    if (width == kWidest) multiply_tile<Lanes, kWidest>(left, p, column);
    if (width == 2 && kWidest > 2) multiply_tile<Lanes, 2>(left, p, column);
    if (width == 1) multiply_tile<Lanes, 1>(left, p, column);
    column += width * Lanes::kFloats;
    vectors -= width;
  }
}

template <typename Lanes>
PROTEOSHIFT_LANE_INLINE void multiply_with(const Product& p) {
  // The sums and operands must fit the registers. Without FMA, each product needs one too.
  constexpr std::size_t kWidest = kIsSse2<Lanes> ? 2 : Lanes::kRegisters == 16 ? 3 : 4;
  const std::size_t next_row = p.transpose ? 1 : p.depth, next_depth = p.transpose ? p.rows : 1;
  for (std::size_t row = 0; row < p.rows; row += kRowStep) {
    const PlainRows plain{p.left + row * next_row, next_row, next_depth};
    Product part = p;
    part.out += row * p.columns;
    if (!kIsSse2<Lanes> || p.columns < BroadcastRows::kFewestColumns) {
      multiply_rows<Lanes, kWidest>(plain, part);
    } else if constexpr (kIsSse2<Lanes>) {
      BroadcastRows left;
      std::size_t done = 0;
      do {
        part.depth = std::min(BroadcastRows::kDepth, p.depth - done);
        for (std::size_t d = 0; d < part.depth; ++d) {
#pragma GCC unroll 4
          for (std::size_t i = 0; i < kRowStep; ++i) {
            left.values[d][i] = plain(i, done + d) - NarrowLanes::Floats{};
          }
        }
        multiply_rows<Lanes, 3>(left, part);
        part.right += part.depth * p.columns;
        part.add = true;
        done += part.depth;
      } while (done < p.depth);
    }
  }
}

inline void multiply(const Product& product, bool avx2) {
  with_lanes(avx2, [&](auto lanes) { multiply_with<decltype(lanes)>(product); });
}

}  // namespace proteoshift::mpc

#endif
