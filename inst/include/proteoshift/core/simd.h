// The one SIMD layer. A hot loop is written once, as a template over a set of lanes, and
// with_lanes() runs it with the widest set that the processor has:
//
//   NarrowLanes  16 bytes, which every processor has: SSE2 on x86-64, NEON with FMA on ARM.
//   WideLanes    32 bytes, where Context::avx2 is set: AVX2 with FMA.
//
// The package itself is compiled at the baseline. Arithmetic and comparisons on lanes are the plain
// operators of GCC and clang; what those cannot say well is below. No other file has an intrinsic.
#ifndef PROTEOSHIFT_CORE_SIMD_H
#define PROTEOSHIFT_CORE_SIMD_H

#include <cstddef>
#include <cstdint>
#include <cstring>

// GCC on Windows spills 32-byte values with aligned moves to a stack that is aligned to 16 (its bug
// 54412). Makevars.win defines PROTEOSHIFT_UNALIGNED_MOVES where the assembler can replace them.
#if defined(__x86_64__) && (!defined(_WIN32) || defined(PROTEOSHIFT_UNALIGNED_MOVES))
#define PROTEOSHIFT_HAS_AVX2 1
#define PROTEOSHIFT_AVX2 __attribute__((target("avx2,fma,popcnt")))
#else
#define PROTEOSHIFT_HAS_AVX2 0
#endif

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

// For each function under with_lanes(): it takes on AVX2 only by being inlined there.
#define PROTEOSHIFT_LANE_INLINE inline __attribute__((always_inline))

namespace proteoshift {

// A comparison of Floats gives Ints, with all bits set in the lanes where it holds.
struct NarrowLanes {
  typedef float Floats __attribute__((vector_size(16)));
  typedef std::int32_t Ints __attribute__((vector_size(16)));
  typedef double Doubles __attribute__((vector_size(16)));
  static constexpr std::size_t kFloats = 4, kDoubles = 2;
#if defined(__aarch64__)
  static constexpr std::size_t kRegisters = 32;
#else
  static constexpr std::size_t kRegisters = 16;
#endif
};

struct WideLanes {
  typedef float Floats __attribute__((vector_size(32)));
  typedef std::int32_t Ints __attribute__((vector_size(32)));
  typedef double Doubles __attribute__((vector_size(32)));
  static constexpr std::size_t kFloats = 8, kDoubles = 4, kRegisters = 16;
};

// SSE2 alone has no FMA and cannot broadcast as it loads, so a few loops take another form there.
template <typename Lanes>
constexpr bool kIsSse2 =
#if defined(__x86_64__)
    Lanes::kFloats == NarrowLanes::kFloats;
#else
    false;
#endif

inline bool cpu_has_avx2() {
#if PROTEOSHIFT_HAS_AVX2
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

// Both stay functions of their own, so that tools/platforms finds them in the disassembly.
template <typename Loop>
__attribute__((flatten, noinline)) auto with_narrow_lanes(const Loop& loop) {
  return loop(NarrowLanes{});
}

#if PROTEOSHIFT_HAS_AVX2
template <typename Loop>
PROTEOSHIFT_AVX2 __attribute__((flatten, noinline)) auto with_wide_lanes(const Loop& loop) {
  return loop(WideLanes{});
}
#endif

// Returns loop(lanes): with_lanes(avx2, [&](auto lanes) { return dot<decltype(lanes)>(x, y); }).
template <typename Loop>
auto with_lanes([[maybe_unused]] bool avx2, const Loop& loop) {
#if PROTEOSHIFT_HAS_AVX2
  if (avx2) return with_wide_lanes(loop);
#endif
  return with_narrow_lanes(loop);
}

// Vectors travel by reference, because passing wide ones by value depends on the instruction set.
template <typename Vector, typename T>
PROTEOSHIFT_LANE_INLINE void load_lanes(Vector& to, const T* from) {
  std::memcpy(&to, from, sizeof to);
}

template <typename Vector, typename T>
PROTEOSHIFT_LANE_INLINE void store_lanes(T* to, const Vector& from) {
  std::memcpy(to, &from, sizeof from);
}

// For memory that is aligned to the vector's size. SSE2 can then compute straight from it.
template <typename Vector, typename T>
PROTEOSHIFT_LANE_INLINE void load_aligned(Vector& to, const T* from) {
  std::memcpy(&to, __builtin_assume_aligned(from, sizeof to), sizeof to);
}

template <typename Vector>
PROTEOSHIFT_LANE_INLINE auto sum_lanes(const Vector& x) {
  if constexpr (sizeof x == 8 * sizeof x[0]) {
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
  } else if constexpr (sizeof x == 4 * sizeof x[0]) {
    return (x[0] + x[2]) + (x[1] + x[3]);
  } else {
    return x[0] + x[1];
  }
}

// keep_lower() and keep_higher() put the lower or higher of each lane in `x`. Neither takes NaN.
// lane_bits() has bit i set where a comparison holds in lane i.
#if defined(__x86_64__)
inline void keep_lower(NarrowLanes::Floats& x, const NarrowLanes::Floats& y) {
  x = _mm_min_ps(x, y);
}
inline void keep_higher(NarrowLanes::Floats& x, const NarrowLanes::Floats& y) {
  x = _mm_max_ps(x, y);
}
inline unsigned lane_bits(const NarrowLanes::Ints& holds) {
  return static_cast<unsigned>(_mm_movemask_ps(reinterpret_cast<__m128>(holds)));
}
#elif defined(__aarch64__)
inline void keep_lower(NarrowLanes::Floats& x, const NarrowLanes::Floats& y) {
  x = vminq_f32(x, y);
}
inline void keep_higher(NarrowLanes::Floats& x, const NarrowLanes::Floats& y) {
  x = vmaxq_f32(x, y);
}
inline unsigned lane_bits(const NarrowLanes::Ints& holds) {
  return static_cast<unsigned>(vaddvq_s32(holds & NarrowLanes::Ints{1, 2, 4, 8}));
}
#else
inline void keep_lower(NarrowLanes::Floats& x, const NarrowLanes::Floats& y) { x = x < y ? x : y; }
inline void keep_higher(NarrowLanes::Floats& x, const NarrowLanes::Floats& y) { x = x > y ? x : y; }
inline unsigned lane_bits(const NarrowLanes::Ints& holds) {
  return static_cast<unsigned>(sum_lanes(holds & NarrowLanes::Ints{1, 2, 4, 8}));
}
#endif

#if PROTEOSHIFT_HAS_AVX2
PROTEOSHIFT_AVX2 inline void keep_lower(WideLanes::Floats& x, const WideLanes::Floats& y) {
  x = _mm256_min_ps(x, y);
}
PROTEOSHIFT_AVX2 inline void keep_higher(WideLanes::Floats& x, const WideLanes::Floats& y) {
  x = _mm256_max_ps(x, y);
}
PROTEOSHIFT_AVX2 inline unsigned lane_bits(const WideLanes::Ints& holds) {
  return static_cast<unsigned>(_mm256_movemask_ps(reinterpret_cast<__m256>(holds)));
}
#endif

// The number of set bits. SSE2 has no instruction for it, and the compiler's stand-in is a call, so
// there the bits are added in pairs, fours and bytes (Warren, Hacker's Delight, chapter 5).
template <typename Lanes>
PROTEOSHIFT_LANE_INLINE int count_bits(std::uint64_t bits) {
#if defined(__x86_64__) && !defined(__POPCNT__)
  if constexpr (Lanes::kFloats == NarrowLanes::kFloats) {
    bits -= (bits >> 1) & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f;
    return static_cast<int>((bits * 0x0101010101010101) >> 56);
  }
#endif
  return __builtin_popcountll(bits);
}

}  // namespace proteoshift

#endif
