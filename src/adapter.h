// What every adapter needs: R's vectors as views, and kernel_context()'s list as a Context.
#ifndef PROTEOSHIFT_ADAPTER_H
#define PROTEOSHIFT_ADAPTER_H

#include <Rcpp/Light>
#include <cstddef>

#include "proteoshift/parallel.h"
#include "proteoshift/span.h"

namespace proteoshift {

Context as_context(const Rcpp::List& context);

inline Span<const double> view(const Rcpp::NumericVector& x) {
  return {REAL(x), static_cast<std::size_t>(x.size())};
}

inline Span<const int> view(const Rcpp::IntegerVector& x) {
  return {INTEGER(x), static_cast<std::size_t>(x.size())};
}

inline MatrixView<const double> view(const Rcpp::NumericMatrix& x) {
  return {REAL(x), static_cast<std::size_t>(x.nrow()), static_cast<std::size_t>(x.ncol())};
}

// For results that an adapter has just allocated, never for its arguments.
inline Span<double> output(Rcpp::NumericVector& x) {
  return {REAL(x), static_cast<std::size_t>(x.size())};
}

inline Span<int> output(Rcpp::IntegerVector& x) {
  return {INTEGER(x), static_cast<std::size_t>(x.size())};
}

inline MatrixView<double> output(Rcpp::NumericMatrix& x) {
  return {REAL(x), static_cast<std::size_t>(x.nrow()), static_cast<std::size_t>(x.ncol())};
}

}  // namespace proteoshift

#endif
