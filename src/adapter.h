// What every adapter needs: R's vectors as views, and kernel_context()'s list as a Context.
// Matrices need matrix_adapter.h.
#ifndef PROTEOSHIFT_ADAPTER_H
#define PROTEOSHIFT_ADAPTER_H

#include <Rcpp/Light>
#include <cstddef>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

Context as_context(const Rcpp::List& context);

template <int Type>
using Element = typename Rcpp::traits::storage_type<Type>::type;

template <int Type>
Span<const Element<Type>> view(const Rcpp::Vector<Type>& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}

// For results that an adapter has just allocated, never for its arguments.
template <int Type>
Span<Element<Type>> output(Rcpp::Vector<Type>& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}

}  // namespace proteoshift

#endif
