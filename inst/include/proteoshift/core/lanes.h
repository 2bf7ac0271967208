// Vector types for loops that are written once and compiled twice: with 16-byte vectors at the
// baseline (SSE2, NEON), and with 32-byte ones inside a function marked PROTEOSHIFT_AVX2.
#ifndef PROTEOSHIFT_CORE_LANES_H
#define PROTEOSHIFT_CORE_LANES_H

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "proteoshift/core/simd.h"

// A loop body takes the instruction set of the function that it is inlined into.
#define PROTEOSHIFT_LANE_INLINE inline __attribute__((always_inline))

namespace proteoshift {

struct NarrowLanes {
  typedef float Floats __attribute__((vector_size(16)));
  typedef std::int32_t Ints __attribute__((vector_size(16)));
  typedef double Doubles __attribute__((vector_size(16)));
  static constexpr std::size_t kFloats = 4, kDoubles = 2;
};

struct WideLanes {
  typedef float Floats __attribute__((vector_size(32)));
  typedef std::int32_t Ints __attribute__((vector_size(32)));
  typedef double Doubles __attribute__((vector_size(32)));
  static constexpr std::size_t kFloats = 8, kDoubles = 4;
};

// Vectors travel by reference, because passing wide ones by value depends on the instruction set.
template <typename Vector, typename T>
PROTEOSHIFT_LANE_INLINE void load_lanes(Vector& to, const T* from) {
  std::memcpy(&to, from, sizeof to);
}

template <typename Vector, typename T>
PROTEOSHIFT_LANE_INLINE void store_lanes(T* to, const Vector& from) {
  std::memcpy(to, &from, sizeof from);
}

template <typename Doubles>
PROTEOSHIFT_LANE_INLINE double sum_lanes(const Doubles& lanes) {
  if constexpr (sizeof lanes == 4 * sizeof(double)) {
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
  } else {
    return lanes[0] + lanes[1];
  }
}

}  // namespace proteoshift

#endif
