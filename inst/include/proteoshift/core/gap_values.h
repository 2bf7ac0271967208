// One mark for "not measured" in a column that a reader has just parsed.
#ifndef PROTEOSHIFT_CORE_GAP_VALUES_H
#define PROTEOSHIFT_CORE_GAP_VALUES_H

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "proteoshift/core/span.h"

namespace proteoshift {

// Replaces every NaN, and with `zeros` every zero, by `missing`. Gaps fall at random, so a branch
// would be mispredicted; the choice is made on the bits, which also keeps the payload of R's NA.
inline void blank_gaps(Span<double> values, bool zeros, double missing) {
  constexpr std::uint64_t kInfinity = 0x7ffULL << 53;  // with the sign shifted out
  std::uint64_t gap = 0;
  std::memcpy(&gap, &missing, sizeof gap);
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &values[i], sizeof bits);
    const std::uint64_t size = bits << 1;
    const std::uint64_t mask = 0 - static_cast<std::uint64_t>((size > kInfinity) | (zeros & !size));
    bits = (bits & ~mask) | (gap & mask);
    std::memcpy(&values[i], &bits, sizeof bits);
  }
}

}  // namespace proteoshift

#endif
