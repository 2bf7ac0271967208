// One pass over a sample's values, for the checks at the door.
#ifndef PROTEOSHIFT_CORE_COLUMN_SCAN_H
#define PROTEOSHIFT_CORE_COLUMN_SCAN_H

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>

#include "proteoshift/core/span.h"

namespace proteoshift {

struct ColumnRange {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();
};

// A comparison with NaN is false, so missing values drop out without a branch.
inline ColumnRange column_range(Span<const double> values) {
  constexpr std::size_t kLanes = 4;
  ColumnRange lanes[kLanes];
  const auto include = [](ColumnRange& range, double low, double high) {
    range.low = low < range.low ? low : range.low;
    range.high = high > range.high ? high : range.high;
  };
  std::size_t i = 0;
  for (; i + kLanes <= values.size(); i += kLanes) {
    for (std::size_t k = 0; k < kLanes; ++k) include(lanes[k], values[i + k], values[i + k]);
  }
  for (; i < values.size(); ++i) include(lanes[0], values[i], values[i]);
  for (std::size_t k = 1; k < kLanes; ++k) include(lanes[0], lanes[k].low, lanes[k].high);
  return lanes[0];
}

// R's integer64 keeps 64-bit integers in the bytes of doubles, with the smallest as its NA.
inline double decode_integer64(const double& stored, double missing) {
  std::int64_t value = 0;
  std::memcpy(&value, &stored, sizeof value);
  return value == std::numeric_limits<std::int64_t>::min() ? missing : static_cast<double>(value);
}

}  // namespace proteoshift

#endif
