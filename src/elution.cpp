#include "proteoshift/elution.h"

#include "adapter.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan_profiles(const Rcpp::NumericMatrix& values, const Rcpp::IntegerVector& follows,
                             double min_height, const Rcpp::List& context) {
  const std::vector<ps::ProfileScan> scans =
      ps::scan_profiles(ps::view(values), ps::view(follows), min_height, ps::as_context(context));
  const int n = values.nrow();
  Rcpp::IntegerVector peak(n), n_observed(n), n_adjacent(n), n_high(n);
  for (int i = 0; i < n; ++i) {
    peak[i] = scans[i].peak < 0 ? NA_INTEGER : scans[i].peak + 1;
    n_observed[i] = scans[i].n_observed;
    n_adjacent[i] = scans[i].n_adjacent;
    n_high[i] = scans[i].n_high;
  }
  return Rcpp::List::create(Rcpp::Named("peak") = peak, Rcpp::Named("n_observed") = n_observed,
                            Rcpp::Named("n_adjacent") = n_adjacent, Rcpp::Named("n_high") = n_high);
}
