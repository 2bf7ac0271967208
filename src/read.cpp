#include "adapter.h"
#include "proteoshift/core/line_scan.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan_lines(const std::string& path, const Rcpp::List& context) {
  const ps::LineScan scan = ps::scan_lines(path, ps::as_context(context));
  return Rcpp::List::create(Rcpp::Named("filled_lines") = static_cast<double>(scan.filled_lines),
                            Rcpp::Named("has_nul") = scan.has_nul);
}
