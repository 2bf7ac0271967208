#include "matrix_adapter.h"
#include "proteoshift/sec/coelution_network.h"
#include "proteoshift/sec/complex_peaks.h"
#include "proteoshift/sec/complex_tree.h"

namespace ps = proteoshift;

namespace {

// Holds on to the matrices of a list, which may be converted copies, while they are viewed.
struct RunMatrices {
  explicit RunMatrices(const Rcpp::List& list) : held(list.begin(), list.end()) {
    for (const Rcpp::NumericMatrix& matrix : held) views.push_back(ps::view(matrix));
  }
  std::vector<Rcpp::NumericMatrix> held;
  std::vector<ps::MatrixMap<const double>> views;
};

Rcpp::IntegerVector from_one(const std::vector<int>& positions) {
  Rcpp::IntegerVector result(positions.begin(), positions.end());
  for (int& position : result) ++position;
  return result;
}

}  // namespace

// Gives the rows `a` and `b` of each edge, its `score`, `coelution` and `n_runs`, in any order.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_coelution_network(const Rcpp::List& windowed, const Rcpp::NumericVector& run_weights,
                                 const Rcpp::NumericMatrix& joined,
                                 const Rcpp::NumericVector& assembly,
                                 const Rcpp::LogicalMatrix& seen, double max_edges,
                                 double min_score, const Rcpp::List& context) {
  const RunMatrices runs(windowed);
  const std::vector<ps::ScoredEdge> edges = ps::coelution_network(
      ps::Coelution(runs.views, ps::view(run_weights), ps::view(joined)), ps::view(assembly),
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

// A cluster is the `size` proteins of `order` from position `first` on.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_complex_tree(const Rcpp::List& windowed, const Rcpp::NumericVector& run_weights,
                            const Rcpp::NumericMatrix& joined, const Rcpp::NumericVector& assembly,
                            const Rcpp::List& context) {
  const RunMatrices runs(windowed);
  const ps::ComplexTree tree =
      ps::complex_tree(ps::Coelution(runs.views, ps::view(run_weights), ps::view(joined)),
                       ps::view(assembly), ps::as_context(context));
  return Rcpp::List::create(
      Rcpp::Named("order") = from_one(tree.order), Rcpp::Named("first") = from_one(tree.first),
      Rcpp::Named("size") = tree.size, Rcpp::Named("inside") = tree.inside,
      Rcpp::Named("outside") = tree.outside, Rcpp::Named("split") = tree.split,
      Rcpp::Named("crowding") = tree.crowding);
}

// Gives the chosen `cluster`s, best first, with their `score`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_choose_clusters(const Rcpp::IntegerVector& first, const Rcpp::IntegerVector& size,
                               const Rcpp::NumericVector& merit, double repeat_cost,
                               double max_overlap, int most) {
  const ps::ChosenClusters chosen = ps::choose_clusters(
      ps::view(first), ps::view(size), ps::view(merit), repeat_cost, max_overlap, most);
  return Rcpp::List::create(Rcpp::Named("cluster") = from_one(chosen.cluster),
                            Rcpp::Named("score") = chosen.score,
                            Rcpp::Named("variant_of") = from_one(chosen.variant_of));
}

// `members` has each complex's rows, and `apexes` its column in each run, or 0.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_peak_members(const Rcpp::List& profiles, const Rcpp::List& windowed,
                            const Rcpp::NumericVector& run_weights, const Rcpp::List& members,
                            const Rcpp::IntegerMatrix& apexes, double tolerance, double max_misfit,
                            const Rcpp::List& context) {
  const RunMatrices scaled(profiles), windows(windowed);
  std::vector<ps::ComplexCore> cores(static_cast<std::size_t>(members.size()));
  ps::require(apexes.nrow() == members.size(), "each complex needs its peaks");
  for (int c = 0; c < apexes.nrow(); ++c) {
    for (const int row : Rcpp::IntegerVector(members[c])) cores[c].members.push_back(row - 1);
    for (int k = 0; k < apexes.ncol(); ++k) cores[c].apexes.push_back(apexes(c, k) - 1);
  }
  std::vector<int> complex, protein;
  for (const ps::PeakMember& member :
       ps::peak_members({scaled.views, windows.views, ps::view(run_weights)}, cores,
                        {tolerance, max_misfit}, ps::as_context(context))) {
    complex.push_back(member.complex);
    protein.push_back(member.protein);
  }
  return Rcpp::List::create(Rcpp::Named("complex") = from_one(complex),
                            Rcpp::Named("protein") = from_one(protein));
}
