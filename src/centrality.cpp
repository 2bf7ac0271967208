#include "proteoshift/sec/centrality.h"

#include <vector>

#include "graph_adapter.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_path_totals(const Rcpp::List& graph, const Rcpp::List& context) {
  const ps::Graph whole = ps::as_graph(graph);
  const std::vector<ps::Component> components = ps::connected_components(whole);
  const ps::PathTotals totals = ps::path_totals(whole.size(), components, ps::as_context(context));
  Rcpp::NumericVector betweenness(whole.size()), stress(whole.size()), distance(whole.size());
  Rcpp::IntegerVector component(whole.size());
  for (std::size_t i = 0; i < components.size(); ++i) {
    for (const ps::Node v : components[i].members) {
      component[v] = static_cast<int>(i) + 1;
      betweenness[v] = totals.nodes[v].betweenness;
      stress[v] = totals.nodes[v].stress;
      distance[v] = totals.nodes[v].distance;
    }
  }
  return Rcpp::List::create(Rcpp::Named("betweenness") = betweenness,
                            Rcpp::Named("stress") = stress, Rcpp::Named("distance") = distance,
                            Rcpp::Named("component") = component,
                            Rcpp::Named("pairs_at_distance") = totals.pairs_at_distance);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_count_triangles(const Rcpp::List& graph, const Rcpp::List& context) {
  return ps::count_triangles(ps::as_graph(graph), ps::as_context(context));
}
