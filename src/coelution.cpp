#include "matrix_adapter.h"
#include "proteoshift/sec/coelution_network.h"

namespace ps = proteoshift;

// Gives the rows `a` and `b` of each edge, its `score`, `coelution` and `n_runs`, in any order.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_coelution_network(const Rcpp::List& windowed, const Rcpp::NumericVector& run_weights,
                                 const Rcpp::NumericMatrix& joined,
                                 const Rcpp::NumericVector& assembly,
                                 const Rcpp::LogicalMatrix& seen, double max_edges,
                                 double min_score, const Rcpp::List& context) {
  const std::vector<Rcpp::NumericMatrix> matrices(windowed.begin(), windowed.end());
  std::vector<ps::MatrixMap<const double>> runs;
  for (const Rcpp::NumericMatrix& matrix : matrices) runs.push_back(ps::view(matrix));
  const std::vector<ps::ScoredEdge> edges = ps::coelution_network(
      ps::Coelution(runs, ps::view(run_weights), ps::view(joined)), ps::view(assembly),
      ps::view(seen), static_cast<std::size_t>(max_edges), min_score, ps::as_context(context));
  const R_xlen_t size = static_cast<R_xlen_t>(edges.size());
  Rcpp::IntegerVector a(size), b(size), n_runs(size);
  Rcpp::NumericVector score(size), coelution(size);
  for (R_xlen_t i = 0; i < size; ++i) {
    const ps::ScoredEdge& edge = edges[static_cast<std::size_t>(i)];
    a[i] = edge.a + 1;
    b[i] = edge.b + 1;
    score[i] = edge.score;
    coelution[i] = edge.coelution;
    n_runs[i] = edge.runs;
  }
  return Rcpp::List::create(Rcpp::Named("a") = a, Rcpp::Named("b") = b,
                            Rcpp::Named("score") = score, Rcpp::Named("coelution") = coelution,
                            Rcpp::Named("n_runs") = n_runs);
}
