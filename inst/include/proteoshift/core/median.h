// The one median.
#ifndef PROTEOSHIFT_CORE_MEDIAN_H
#define PROTEOSHIFT_CORE_MEDIAN_H

#include <algorithm>
#include <cstddef>
#include <vector>

#include "proteoshift/core/span.h"

namespace proteoshift {

// What an even number of values gives: the mean of the middle two, as in R, or the upper of them.
enum class EvenMedian { kMean, kUpper };

// Reorders `values`, which must not hold NaN.
inline double median_in_place(std::vector<double>& values, EvenMedian even = EvenMedian::kMean) {
  require(!values.empty(), "a median needs values");
  const auto upper = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), upper, values.end());
  if (values.size() % 2 == 1 || even == EvenMedian::kUpper) return *upper;
  return (*upper + *std::max_element(values.begin(), upper)) / 2;
}

}  // namespace proteoshift

#endif
