// Random graphs that keep something of a real one.
#ifndef PROTEOSHIFT_SEC_RANDOM_GRAPH_H
#define PROTEOSHIFT_SEC_RANDOM_GRAPH_H

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <unordered_set>
#include <utility>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/random.h"
#include "proteoshift/sec/graph.h"

namespace proteoshift {

// One bit for each pair of nodes while that takes at most 64 MB, else a hash set.
class EdgeSet {
 public:
  explicit EdgeSet(std::size_t nodes) : bits_(nodes <= 32768 ? nodes * nodes / 2 : 0) {}

  bool has(Edge edge) const {
    return bits_.empty() ? keys_.count(key(edge)) > 0 : bits_[key(edge)];
  }
  void set(Edge edge, bool present) {
    if (!bits_.empty()) {
      bits_[key(edge)] = present;
    } else if (present) {
      keys_.insert(key(edge));
    } else {
      keys_.erase(key(edge));
    }
  }

 private:
  static std::uint64_t key(Edge edge) {
    const std::uint64_t high = std::max(edge.a, edge.b);
    return high * (high - 1) / 2 + std::min(edge.a, edge.b);
  }

  std::vector<bool> bits_;
  std::unordered_set<std::uint64_t> keys_;
};

// As many edges between the same nodes, every such graph being equally likely.
inline std::vector<Edge> same_size_edges(const Graph& graph, Random& random, const Worker& worker) {
  EdgeSet present(graph.size());
  std::vector<Edge> edges;
  while (edges.size() < graph.edge_count()) {
    worker.check_stop();
    const Edge edge{static_cast<Node>(random.below(graph.size())),
                    static_cast<Node>(random.below(graph.size()))};
    if (edge.a == edge.b || present.has(edge)) continue;
    present.set(edge, true);
    edges.push_back(edge);
  }
  return edges;
}

// Every node keeps its degree: pairs of edges swap ends (Maslov and Sneppen 2002, Science
// 296:910). A refused swap counts as a step, which makes all such graphs equally likely in the end.
inline std::vector<Edge> same_degree_edges(const Graph& graph, Random& random,
                                           const Worker& worker) {
  constexpr std::size_t kStepsPerEdge = 10;
  std::vector<Edge> edges = graph.edges();
  EdgeSet present(graph.size());
  for (const Edge edge : edges) present.set(edge, true);
  for (std::size_t step = 0; step < kStepsPerEdge * edges.size(); ++step) {
    worker.check_stop();
    Edge& first = edges[random.below(edges.size())];
    const std::size_t draw = random.below(2 * edges.size());
    Edge& second = edges[draw / 2];
    const Edge other = draw % 2 == 0 ? second : Edge{second.b, second.a};
    const Edge one{first.a, other.b}, two{other.a, first.b};
    if (one.a == one.b || two.a == two.b || present.has(one) || present.has(two)) continue;
    present.set(first, false);
    present.set(second, false);
    present.set(one, true);
    present.set(two, true);
    first = one;
    second = two;
  }
  return edges;
}

}  // namespace proteoshift

#endif
