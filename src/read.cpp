#include "adapter.h"
#include "proteoshift/core/gap_values.h"
#include "proteoshift/core/line_scan.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan_lines(const std::string& path, double longest, const Rcpp::List& context) {
  const ps::LineScan scan = ps::scan_lines(path, ps::as_context(context), longest);
  return Rcpp::List::create(Rcpp::Named("filled_lines") = static_cast<double>(scan.filled_lines),
                            Rcpp::Named("has_nul") = scan.has_nul,
                            Rcpp::Named("has_long_line") = scan.has_long_line);
}

// Works in place, since a copy of every column would cost a third of the parser's time. It is only
// for columns that a reader has just made, and that nothing else refers to.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_blank_gaps(Rcpp::NumericVector column, bool zeros) {
  ps::blank_gaps(ps::output(column), zeros, NA_REAL);
  return column;
}
