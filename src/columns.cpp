#include "adapter.h"
#include "proteoshift/core/column_scan.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_column_range(const Rcpp::NumericVector& values) {
  const ps::ColumnRange range = ps::column_range(ps::view(values));
  return Rcpp::NumericVector::create(range.low, range.high);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_decode_integer64(const Rcpp::NumericVector& stored) {
  Rcpp::NumericVector result(stored.size());
  const ps::Span<const double> values = ps::view(stored);
  const ps::Span<double> decoded = ps::output(result);
  for (std::size_t i = 0; i < values.size(); ++i) {
    decoded[i] = ps::decode_integer64(values[i], NA_REAL);
  }
  return result;
}
