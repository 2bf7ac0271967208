#include <vector>

#include "graph_adapter.h"
#include "proteoshift/sec/random_graph.h"

namespace ps = proteoshift;

static Rcpp::List with_edges(const Rcpp::List& graph, const std::vector<ps::Edge>& edges) {
  Rcpp::IntegerVector from_r(edges.size()), to_r(edges.size());
  const ps::Span<int> from = ps::output(from_r), to = ps::output(to_r);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    from[i] = static_cast<int>(edges[i].a) + 1;
    to[i] = static_cast<int>(edges[i].b) + 1;
  }
  const Rcpp::CharacterVector ids = graph["ids"];
  return Rcpp::List::create(Rcpp::Named("ids") = ids, Rcpp::Named("from") = from_r,
                            Rcpp::Named("to") = to_r);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_simple_graph(const Rcpp::List& graph) {
  return with_edges(graph, ps::as_graph(graph).edges());
}

// One random graph for each of `graphs`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_random_graphs(const Rcpp::List& graphs, bool keep_degrees, int seed, int task,
                             const Rcpp::List& context) {
  std::vector<ps::Graph> real;
  for (R_xlen_t i = 0; i < graphs.size(); ++i) real.push_back(ps::as_graph(graphs[i]));
  std::vector<std::vector<ps::Edge>> edges(real.size());
  ps::parallel_for(ps::as_context(context), real.size(), [&](std::size_t i, const ps::Worker& w) {
    ps::Random random(seed, static_cast<std::size_t>(task), static_cast<std::uint32_t>(i));
    edges[i] = keep_degrees ? ps::same_degree_edges(real[i], random, w)
                            : ps::same_size_edges(real[i], random, w);
  });
  Rcpp::List result(graphs.size());
  for (R_xlen_t i = 0; i < graphs.size(); ++i) {
    result[i] = with_edges(graphs[i], edges[static_cast<std::size_t>(i)]);
  }
  return result;
}
