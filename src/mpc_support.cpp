#include <vector>

#include "matrix_adapter.h"
#include "proteoshift/mpc/bootstrap.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_bootstrap_nodes(const Rcpp::List& data, const Rcpp::IntegerVector& batches,
                                        const Rcpp::List& context) {
  const Rcpp::List pools = data["pools"];
  const std::vector<Rcpp::NumericMatrix> matrices(pools.begin(), pools.end());
  const Rcpp::IntegerVector contrasts = data["contrasts"], draws = data["draws"];
  const Rcpp::IntegerMatrix sizes = data["sizes"], nodes = data["nodes"];
  const Rcpp::NumericVector scales = data["scales"];
  ps::mpc::BootstrapPlan plan{{},
                              ps::view(contrasts),
                              ps::view(sizes),
                              ps::view(scales),
                              ps::view(draws),
                              ps::view(nodes),
                              Rcpp::as<int>(data["seed"])};
  for (const Rcpp::NumericMatrix& matrix : matrices) plan.pools.push_back(ps::view(matrix));
  Rcpp::IntegerMatrix counts(nodes.nrow() - 1, static_cast<int>(batches.size()));
  ps::mpc::bootstrap_nodes(plan, ps::view(batches), ps::output(counts), ps::as_context(context));
  return counts;
}
