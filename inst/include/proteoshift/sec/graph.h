// An undirected, unweighted graph without repeated or self edges.
#ifndef PROTEOSHIFT_SEC_GRAPH_H
#define PROTEOSHIFT_SEC_GRAPH_H

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "proteoshift/core/span.h"

namespace proteoshift {

using Node = std::uint32_t;

struct Edge {
  Node a, b;
};

class Graph {
 public:
  // Neighbours are sorted, so nothing computed from a graph depends on the order of its edges.
  Graph(std::size_t nodes, const std::vector<Edge>& edges) : start_(nodes + 1, 0) {
    for (const Edge& edge : edges) {
      require(edge.a < nodes && edge.b < nodes, "an edge names a node that the graph lacks");
      ++start_[edge.a + 1];
      ++start_[edge.b + 1];
    }
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    std::vector<std::size_t> end(start_);
    std::vector<Node> unsorted(start_.back());
    for (const Edge& edge : edges) {
      unsorted[end[edge.a]++] = edge.b;
      unsorted[end[edge.b]++] = edge.a;
    }
    // Transposing a symmetric list sorts it in linear time, and puts repeats side by side.
    end = start_;
    neighbours_.resize(unsorted.size());
    for (Node v = 0; v < nodes; ++v) {
      for (std::size_t i = start_[v]; i < start_[v + 1]; ++i) {
        const Node w = unsorted[i];
        const bool repeated = end[w] > start_[w] && neighbours_[end[w] - 1] == v;
        if (w != v && !repeated) neighbours_[end[w]++] = v;
      }
    }
    close_gaps(end);
  }

  std::size_t size() const { return start_.size() - 1; }
  std::size_t edge_count() const { return neighbours_.size() / 2; }
  std::size_t degree(Node v) const { return start_[v + 1] - start_[v]; }
  Span<const Node> neighbours(Node v) const { return {neighbours_.data() + start_[v], degree(v)}; }

  // Each edge once, with a < b, in order.
  std::vector<Edge> edges() const {
    std::vector<Edge> result;
    result.reserve(edge_count());
    for (Node v = 0; v < size(); ++v) {
      for (const Node w : neighbours(v)) {
        if (v < w) result.push_back({v, w});
      }
    }
    return result;
  }

 private:
  void close_gaps(const std::vector<std::size_t>& end) {
    std::size_t kept = 0;
    for (std::size_t v = 0; v < size(); ++v) {
      const std::size_t begin = start_[v];
      start_[v] = kept;
      for (std::size_t i = begin; i < end[v]; ++i) neighbours_[kept++] = neighbours_[i];
    }
    start_.back() = kept;
    neighbours_.resize(kept);
  }

  std::vector<std::size_t> start_;
  std::vector<Node> neighbours_;
};

// Node i of `graph` is node `members[i]` of the graph that it was cut from.
struct Component {
  std::vector<Node> members;
  Graph graph;
};

// Members are in breadth-first order, so nodes with close numbers lie close in the graph.
inline std::vector<Component> connected_components(const Graph& graph) {
  constexpr Node kUnseen = ~Node{0};
  std::vector<Component> components;
  std::vector<Node> position(graph.size(), kUnseen);
  for (Node root = 0; root < graph.size(); ++root) {
    if (position[root] != kUnseen) continue;
    std::vector<Node> members{root};
    std::vector<Edge> edges;
    position[root] = 0;
    for (Node i = 0; i < members.size(); ++i) {
      for (const Node w : graph.neighbours(members[i])) {
        if (position[w] == kUnseen) {
          position[w] = static_cast<Node>(members.size());
          members.push_back(w);
        }
        if (i < position[w]) edges.push_back({i, position[w]});
      }
    }
    components.push_back({members, Graph(members.size(), edges)});
  }
  return components;
}

}  // namespace proteoshift

#endif
