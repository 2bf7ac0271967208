#include <utility>
#include <vector>

#include "matrix_adapter.h"
#include "proteoshift/mpc/knn.h"
#include "proteoshift/mpc/medians.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_knn_impute(const Rcpp::NumericMatrix& x, const Rcpp::IntegerVector& rows,
                                   int k, const Rcpp::List& context) {
  std::vector<std::size_t> from_zero(rows.begin(), rows.end());
  for (std::size_t& row : from_zero) --row;
  Rcpp::NumericMatrix result = Rcpp::clone(x);
  ps::mpc::knn_impute(ps::view(x), std::move(from_zero), k, ps::output(result),
                      ps::as_context(context));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_feature_medians(const Rcpp::NumericMatrix& x, const Rcpp::List& context) {
  Rcpp::NumericVector result(x.nrow());
  ps::mpc::row_medians(ps::view(x), ps::output(result), ps::as_context(context));
  return result;
}
