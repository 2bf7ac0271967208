// Results with millions of rows.
#ifndef PROTEOSHIFT_LONG_VECTOR_H
#define PROTEOSHIFT_LONG_VECTOR_H

#include <cstddef>
#include <cstdint>

#include "adapter.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace proteoshift {

// A vector of numbers that is about to be filled. Touching fresh memory page by page can cost more
// than the computation, so Linux is asked for large pages; it is free to refuse.
template <typename Vector>
Vector long_vector(std::size_t size) {
  Vector vector(Rcpp::no_init(size));
#ifdef MADV_HUGEPAGE
  constexpr std::uintptr_t kPage = 1 << 21;
  const auto start = reinterpret_cast<std::uintptr_t>(vector.begin());
  const std::uintptr_t first = (start + kPage - 1) / kPage * kPage;
  const std::uintptr_t last = (start + size * sizeof(*vector.begin())) / kPage * kPage;
  if (first < last) madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
#endif
  return vector;
}

}  // namespace proteoshift

#endif
