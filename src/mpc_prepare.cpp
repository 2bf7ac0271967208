#include <utility>
#include <vector>

#include "matrix_adapter.h"
#include "proteoshift/mpc/knn.h"
#include "proteoshift/mpc/medians.h"
#include "proteoshift/mpc/nuisance.h"

namespace ps = proteoshift;

// `rows` and `share` are counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_knn_impute(const Rcpp::NumericMatrix& x, const Rcpp::IntegerVector& rows,
                                   int k, int share, int n_shares, const Rcpp::List& context) {
  std::vector<std::size_t> from_zero(rows.begin(), rows.end());
  for (std::size_t& row : from_zero) --row;
  Rcpp::NumericMatrix result = Rcpp::clone(x);
  ps::mpc::knn_impute(ps::view(x), std::move(from_zero), k, ps::output(result),
                      ps::as_context(context),
                      {static_cast<std::size_t>(share) - 1, static_cast<std::size_t>(n_shares)});
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_feature_medians(const Rcpp::NumericMatrix& x, const Rcpp::List& context) {
  Rcpp::NumericVector result(x.nrow());
  ps::mpc::row_medians(ps::view(x), ps::output(result), ps::as_context(context));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_nuisance(const Rcpp::NumericMatrix& x, const Rcpp::NumericMatrix& covariates,
                            const Rcpp::IntegerVector& group, const Rcpp::IntegerVector& pool,
                            const Rcpp::IntegerVector& against, const Rcpp::List& context) {
  Rcpp::NumericMatrix coefficients(x.nrow(), covariates.ncol());
  Rcpp::NumericMatrix spread(x.nrow(), static_cast<int>(pool.size()));
  Rcpp::IntegerVector rank(x.nrow());
  ps::mpc::fit_nuisance(
      ps::view(x), {ps::view(covariates), ps::view(group), ps::view(pool), ps::view(against)},
      {ps::output(coefficients), ps::output(spread), ps::output(rank)}, ps::as_context(context));
  return Rcpp::List::create(Rcpp::Named("coefficients") = coefficients,
                            Rcpp::Named("spread") = spread, Rcpp::Named("rank") = rank);
}
