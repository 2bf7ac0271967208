#include "proteoshift/row_groups.h"

#include <vector>

#include "adapter.h"

namespace ps = proteoshift;

// R keeps one copy of each string, so equal strings in one encoding have equal addresses.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_number_rows(const Rcpp::List& columns) {
  ps::require(columns.size() > 0, "no column to group by");
  Rcpp::IntegerVector group(Rcpp::no_init(Rf_xlength(columns[0])));
  std::vector<ps::KeyColumn> keys;
  for (const SEXP column : columns) {
    const int type = TYPEOF(column);
    ps::require(type == STRSXP || type == REALSXP || type == INTSXP || type == LGLSXP,
                "a key is neither text nor numbers");
    ps::require(Rf_xlength(column) == group.size(), "keys differ in length");
    keys.push_back({DATAPTR_RO(column), type == REALSXP || (type == STRSXP && sizeof(SEXP) == 8)});
  }
  const std::vector<int> first = ps::number_rows(keys, ps::output(group));
  return Rcpp::List::create(Rcpp::_["id"] = group, Rcpp::_["first"] = first);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_sum_by(const Rcpp::NumericVector& x, const Rcpp::IntegerVector& group,
                               int groups) {
  ps::require(groups >= 0, "a negative number of groups");
  Rcpp::NumericVector sums(groups);
  ps::group_sums(ps::view(x), ps::view(group), ps::output(sums));
  return sums;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_median_by(const Rcpp::NumericVector& x, const Rcpp::IntegerVector& group,
                                  int groups) {
  ps::require(groups >= 0, "a negative number of groups");
  Rcpp::NumericVector medians(groups, NA_REAL);
  ps::group_medians(ps::view(x), ps::view(group), ps::output(medians));
  return medians;
}
