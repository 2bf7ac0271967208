// The package is compiled at the baseline. A hot loop has a second version, inside
// `#if PROTEOSHIFT_HAS_AVX2` and marked PROTEOSHIFT_AVX2, that runs when Context::avx2 is set.
#ifndef PROTEOSHIFT_CORE_SIMD_H
#define PROTEOSHIFT_CORE_SIMD_H

// GCC on Windows does not align the stack for 256-bit registers.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)
#include <immintrin.h>
#define PROTEOSHIFT_HAS_AVX2 1
#define PROTEOSHIFT_AVX2 __attribute__((target("avx2,fma,popcnt")))
#else
#define PROTEOSHIFT_HAS_AVX2 0
#endif

namespace proteoshift {

inline bool cpu_has_avx2() {
#if PROTEOSHIFT_HAS_AVX2
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

}  // namespace proteoshift

#endif
