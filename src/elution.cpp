#include "proteoshift/sec/elution.h"

#include "matrix_adapter.h"
#include "proteoshift/sec/elution_peaks.h"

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

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_elution_peaks(const Rcpp::NumericMatrix& values, double min_height, double min_dip,
                             int min_width, const Rcpp::List& context) {
  const std::vector<ps::ElutionPeak> peaks = ps::find_elution_peaks(
      ps::view(values), {min_height, min_dip, min_width}, ps::as_context(context));
  const R_xlen_t n = static_cast<R_xlen_t>(peaks.size());
  Rcpp::IntegerVector row(n), first(n), apex(n), last(n);
  Rcpp::NumericVector height(n), share(n);
  for (R_xlen_t i = 0; i < n; ++i) {
    row[i] = peaks[i].row + 1;
    first[i] = peaks[i].first + 1;
    apex[i] = peaks[i].apex + 1;
    last[i] = peaks[i].last + 1;
    height[i] = peaks[i].height;
    share[i] = peaks[i].share;
  }
  return Rcpp::List::create(Rcpp::Named("row") = row, Rcpp::Named("first") = first,
                            Rcpp::Named("apex") = apex, Rcpp::Named("last") = last,
                            Rcpp::Named("height") = height, Rcpp::Named("share") = share);
}
