// Results with millions of rows.
#ifndef PROTEOSHIFT_LONG_VECTOR_H
#define PROTEOSHIFT_LONG_VECTOR_H

#include <cstddef>

#include "adapter.h"
#include "proteoshift/core/huge_pages.h"

namespace proteoshift {

// A vector of numbers that is about to be filled.
template <typename Vector>
Vector long_vector(std::size_t size) {
  Vector vector(Rcpp::no_init(size));
  prefer_huge_pages(vector.begin(), vector.end());
  return vector;
}

}  // namespace proteoshift

#endif
