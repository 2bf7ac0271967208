#include "adapter.h"
#include "proteoshift/mpc_bootstrap.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_bootstrap_nodes(const Rcpp::List& profiles,
                                        const Rcpp::IntegerMatrix& sizes,
                                        const Rcpp::IntegerVector& draws,
                                        const Rcpp::IntegerMatrix& nodes,
                                        const Rcpp::IntegerVector& batches, int seed,
                                        const Rcpp::List& context) {
  ps::mpc::BootstrapPlan plan{{}, ps::view(sizes), ps::view(draws), ps::view(nodes), seed};
  for (const SEXP matrix : profiles) {
    // A converted copy would not outlive its view.
    ps::require(TYPEOF(matrix) == REALSXP, "profiles must be double matrices");
    plan.profiles.push_back(ps::view(Rcpp::NumericMatrix(matrix)));
  }
  Rcpp::IntegerMatrix counts(nodes.nrow() - 1, static_cast<int>(batches.size()));
  ps::mpc::bootstrap_nodes(plan, ps::view(batches), ps::output(counts), ps::as_context(context));
  return counts;
}
