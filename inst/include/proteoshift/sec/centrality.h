// Each node's place in a graph, as raw sums. Scaling them is left to the caller.
#ifndef PROTEOSHIFT_SEC_CENTRALITY_H
#define PROTEOSHIFT_SEC_CENTRALITY_H

#include <algorithm>
#include <cstddef>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/sec/graph.h"
#include "proteoshift/sec/path_lanes.h"
#include "proteoshift/sec/path_search.h"

namespace proteoshift {

namespace centrality_detail {

// A run of sources within one component. The runs do not depend on the number of threads.
struct Sources {
  const Component* component;
  Node first, last;
};

inline std::vector<Sources> split_sources(const std::vector<Component>& components) {
  constexpr std::size_t kMostRuns = 48, kFewestBatches = 4, kLanes = LaneSearch::kLanes;
  std::vector<Sources> runs;
  for (const Component& component : components) {
    const std::size_t n = component.graph.size();
    const std::size_t step = kLanes * std::max(kFewestBatches, n / (kLanes * kMostRuns) + 1);
    for (std::size_t first = 0; n > 1 && first < n; first += step) {
      runs.push_back(
          {&component, static_cast<Node>(first), static_cast<Node>(std::min(n, first + step))});
    }
  }
  return runs;
}

template <typename Count>
void search_singly(const Sources& run, const Worker& worker, PathTotals& totals) {
  PathSearch<Count> search(run.component->graph);
  for (Node source = run.first; source < run.last; ++source) {
    worker.check_stop();
    search.add_source(source, totals);
  }
}

// A count of paths that overflows leaves a stress near the top of the range, or beyond it.
inline bool near_overflow(const PathTotals& totals) {
  return std::any_of(totals.nodes.begin(), totals.nodes.end(),
                     [](const PathTotals::OfNode& node) { return !(node.stress < 1e280); });
}

inline PathTotals search(const Sources& run, bool avx2, LaneSearch& lanes, const Worker& worker) {
  const Graph& graph = run.component->graph;
  PathTotals totals{std::vector<PathTotals::OfNode>(graph.size()), {}};
  Sources rest = run;
  rest.first = lanes.add_sources(graph, run.first, run.last, avx2, worker, totals);
  if (rest.first < rest.last) search_singly<double>(rest, worker, totals);
  if (near_overflow(totals)) {
    totals = {std::vector<PathTotals::OfNode>(graph.size()), {}};
    search_singly<WideCount>(run, worker, totals);
  }
  return totals;
}

}  // namespace centrality_detail

// Over all ordered pairs that a path joins. A stress beyond the range of a double is infinite.
inline PathTotals path_totals(std::size_t nodes, const std::vector<Component>& components,
                              const Context& context) {
  const auto runs = centrality_detail::split_sources(components);
  std::vector<PathTotals> parts(runs.size());
  std::vector<LaneSearch> lanes(context.workers_for(runs.size()));
  parallel_for(context, runs.size(), [&](std::size_t i, const Worker& worker) {
    parts[i] = centrality_detail::search(runs[i], context.avx2, lanes[worker.index], worker);
  });
  PathTotals totals{std::vector<PathTotals::OfNode>(nodes), {0.0}};
  for (std::size_t i = 0; i < runs.size(); ++i) {
    for (std::size_t v = 0; v < parts[i].nodes.size(); ++v) {
      PathTotals::OfNode& node = totals.nodes[runs[i].component->members[v]];
      node.betweenness += 2 * parts[i].nodes[v].betweenness;
      node.stress += 2 * parts[i].nodes[v].stress;
      node.distance += parts[i].nodes[v].distance;
    }
    for (std::size_t d = 1; d < parts[i].pairs_at_distance.size(); ++d) {
      totals.count_pairs(d, parts[i].pairs_at_distance[d]);
    }
  }
  return totals;
}

// The number of edges among each node's neighbours.
inline std::vector<double> count_triangles(const Graph& graph, const Context& context) {
  constexpr std::size_t kBlock = 64;
  std::vector<double> triangles(graph.size());
  std::vector<std::vector<char>> marks(context.workers_for(graph.size() / kBlock + 1),
                                       std::vector<char>(graph.size()));
  parallel_blocks(context, graph.size(), kBlock,
                  [&](std::size_t begin, std::size_t end, const Worker& worker) {
                    std::vector<char>& is_neighbour = marks[worker.index];
                    for (Node v = static_cast<Node>(begin); v < end; ++v) {
                      worker.check_stop();
                      std::size_t count = 0;
                      for (const Node u : graph.neighbours(v)) {
                        for (const Node w : graph.neighbours(u)) {
                          if (w > u) break;
                          count += static_cast<std::size_t>(is_neighbour[w]);
                        }
                        is_neighbour[u] = 1;
                      }
                      for (const Node u : graph.neighbours(v)) is_neighbour[u] = 0;
                      triangles[v] = static_cast<double>(count);
                    }
                  });
  return triangles;
}

}  // namespace proteoshift

#endif
