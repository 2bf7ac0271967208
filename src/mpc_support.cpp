#include <vector>

#include "matrix_adapter.h"
#include "proteoshift/mpc/bootstrap.h"
#include "proteoshift/mpc/redraw.h"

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

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_redraw_correlations(const Rcpp::List& data, const Rcpp::IntegerVector& batches,
                                   const Rcpp::List& context) {
  const Rcpp::NumericMatrix correlation = data["correlation"], spread = data["spread"];
  const Rcpp::NumericMatrix left = data["left"], right = data["right"];
  const Rcpp::IntegerMatrix ranges = data["nodes"];
  const Rcpp::NumericVector scales = data["scales"];
  const Rcpp::IntegerVector draws = data["draws"];
  const ps::mpc::RedrawPlan plan{ps::view(correlation),
                                 ps::view(left),
                                 ps::view(right),
                                 ps::view(spread),
                                 ps::view(ranges),
                                 ps::view(scales),
                                 ps::view(draws),
                                 Rcpp::as<double>(data["background"]),
                                 Rcpp::as<int>(data["seed"])};
  const int n = ranges.nrow(), columns = static_cast<int>(batches.size());
  Rcpp::IntegerMatrix nodes((n - 1) * static_cast<int>(scales.size()), columns);
  Rcpp::IntegerMatrix pairs(n * n, columns);
  ps::mpc::redraw_correlations(plan, ps::view(batches), ps::output(nodes), ps::output(pairs),
                               ps::as_context(context));
  return Rcpp::List::create(Rcpp::Named("nodes") = nodes, Rcpp::Named("pairs") = pairs);
}
