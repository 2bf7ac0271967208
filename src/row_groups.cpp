#include "proteoshift/core/row_groups.h"

#include <vector>

#include "adapter.h"
#include "long_vector.h"

namespace ps = proteoshift;

// R keeps one copy of each string, so equal strings in one encoding have equal addresses.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_number_rows(const Rcpp::List& columns) {
  ps::require(columns.size() > 0, "no column to group by");
  auto group = ps::long_vector<Rcpp::IntegerVector>(Rf_xlength(columns[0]));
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

// x[rows], with NA where there is no such row.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_take_numbers(const Rcpp::NumericVector& x,
                                     const Rcpp::IntegerVector& rows) {
  auto result = ps::long_vector<Rcpp::NumericVector>(rows.size());
  const ps::Span<const double> values = ps::view(x);
  double* next = result.begin();
  for (const int row : ps::view(rows)) {
    *next++ =
        row >= 1 && static_cast<std::size_t>(row) <= values.size() ? values[row - 1] : NA_REAL;
  }
  return result;
}

// The rows whose group is among the `chosen`.
// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_rows_of(const Rcpp::IntegerVector& group, const Rcpp::LogicalVector& chosen) {
  const ps::Span<const int> groups = ps::view(group), wanted = ps::view(chosen);
  std::vector<int> rows;
  for (std::size_t row = 0; row < groups.size(); ++row) {
    const auto g = static_cast<std::size_t>(groups[row]) - 1;
    if (g < wanted.size() && wanted[g] == TRUE) rows.push_back(static_cast<int>(row + 1));
  }
  return rows;
}
