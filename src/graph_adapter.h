// R's graph, a list of `ids` and the positions `from` and `to` in them, as a Graph.
#ifndef PROTEOSHIFT_GRAPH_ADAPTER_H
#define PROTEOSHIFT_GRAPH_ADAPTER_H

#include <vector>

#include "adapter.h"
#include "proteoshift/sec/graph.h"

namespace proteoshift {

inline Graph as_graph(const Rcpp::List& graph) {
  const Rcpp::CharacterVector ids = graph["ids"];
  const Rcpp::IntegerVector from_r = graph["from"], to_r = graph["to"];
  const Span<const int> from = view(from_r), to = view(to_r);
  require(from.size() == to.size(), "each edge needs two ends");
  std::vector<Edge> edges(from.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    edges[i] = {static_cast<Node>(from[i]) - 1, static_cast<Node>(to[i]) - 1};
  }
  return Graph(static_cast<std::size_t>(ids.size()), edges);
}

}  // namespace proteoshift

#endif
