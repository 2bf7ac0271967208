// Breadth-first search from up to sixteen sources at once, with a bit for each source (Then and
// others 2014, Proc. VLDB 8:449).
#ifndef PROTEOSHIFT_SEC_PATH_LEVELS_H
#define PROTEOSHIFT_SEC_PATH_LEVELS_H

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/simd.h"
#include "proteoshift/sec/graph.h"
#include "proteoshift/sec/path_search.h"

namespace proteoshift {

using LaneMask = std::uint32_t;

// The sources in `lanes` reach `node` at one level.
struct Visit {
  Node node;
  LaneMask lanes;
};

// The graph must be connected.
class PathLevels {
 public:
  static constexpr std::size_t kLanes = 16;

  // Searches from the sources `first` to before `last`. Where they reach most nodes at different
  // steps, as along a ring, lanes do not pay, and it returns false.
  bool find(const Graph& graph, Node first, Node last, const Worker& worker) {
    first_ = first;
    last_ = last;
    const LaneMask all = (LaneMask{1} << (last - first)) - 1;
    seen_.assign(graph.size(), 0);
    reached_.assign(graph.size(), 0);
    touched_.resize(graph.size() + 1);
    visits_.clear();
    levels_.assign(1, {});
    std::size_t open_edges = 2 * graph.edge_count();
    const auto visit = [&](Node v, LaneMask lanes) {
      visits_.push_back({v, lanes});
      ++levels_.back().size;
      levels_.back().edges += graph.degree(v);
      seen_[v] |= lanes;
      if (seen_[v] == all) open_edges -= graph.degree(v);
    };
    for (Node v = first; v < last; ++v) visit(v, LaneMask{1} << (v - first));
    while (open_edges > 0) {
      worker.check_stop();
      const bool few_open = open_edges + graph.size() < 2 * levels_.back().edges;
      const Span<const Node> found = few_open ? collect(graph, all) : spread(graph, level(depth()));
      levels_.push_back({visits_.size()});
      for (const Node v : found) {
        if (const LaneMask fresh = reached_[v] & ~seen_[v]) visit(v, fresh);
        reached_[v] = 0;
      }
      require(levels_.back().size > 0, "the graph is not connected");
      if (visits_.size() > kMostVisitsPerNode * graph.size()) return false;
    }
    return true;
  }

  // Before prune(), which forgets the nodes that are no targets.
  void add_distances(PathTotals& totals) const {
    for (std::size_t d = 1; d <= depth(); ++d) {
      std::size_t pairs = 0;
      for (const Visit visit : level(d)) {
        const auto sources = static_cast<std::size_t>(count_bits<NarrowLanes>(visit.lanes));
        totals.nodes[visit.node].distance += static_cast<double>(sources * d);
        pairs += sources;
      }
      totals.count_pairs(d, static_cast<double>(pairs));
    }
  }

  // Keeps only what lies on a shortest path to a target.
  void prune(const Graph& graph) {
    std::vector<LaneMask>& leads_on = seen_;  // The lanes that were kept at the level beyond.
    std::fill(leads_on.begin(), leads_on.end(), 0);
    for (std::size_t d = depth(); d > 0; --d) {
      const bool few_beyond = d == depth() || 4 * levels_[d + 1].edges < levels_[d].edges;
      const Span<const Visit> beyond = d == depth() ? Span<const Visit>() : level(d + 1);
      if (few_beyond) {
        const Span<const Node> parents = spread(graph, beyond);
        keep_lanes(graph, d, [&](Node v, LaneMask) { return reached_[v]; });
        for (const Node v : parents) reached_[v] = 0;
      } else {
        for (const Visit visit : beyond) leads_on[visit.node] = visit.lanes;
        keep_lanes(graph, d, [&](Node v, LaneMask wanted) {
          return among_neighbours(graph.neighbours(v), leads_on.data(), wanted);
        });
        for (const Visit visit : beyond) leads_on[visit.node] = 0;
      }
    }
  }

  Node first_source() const { return first_; }
  std::size_t depth() const { return levels_.size() - 1; }
  Span<const Visit> level(std::size_t d) const {
    return {visits_.data() + levels_[d].start, levels_[d].size};
  }
  // The degrees of a level's nodes, summed: of all, and after prune() of those before the sources.
  std::size_t edges(std::size_t d) const { return levels_[d].edges; }
  std::size_t early_edges(std::size_t d) const { return levels_[d].early_edges; }

  // The lanes of the sources that come before `v`, and so have it as a target.
  LaneMask targeted_by(Node v) const {
    return (LaneMask{1} << (std::clamp(v, first_, last_) - first_)) - 1;
  }

 private:
  // Each visit costs all sixteen lanes, so beyond this single searches are the quicker.
  static constexpr std::size_t kMostVisitsPerNode = 6;

  struct Level {
    std::size_t start = 0, size = 0, edges = 0, early_edges = 0;
  };

  // The union of the neighbours' masks, or as much of it as covers `wanted`.
  static LaneMask among_neighbours(Span<const Node> neighbours, const LaneMask* masks,
                                   LaneMask wanted) {
    constexpr std::ptrdiff_t kStep = 8;  // Looking after each neighbour costs more than it saves.
    LaneMask lanes = 0;
    const Node* w = neighbours.end();
    for (; w - neighbours.begin() >= kStep; w -= kStep) {
#pragma GCC unroll 8
      for (std::ptrdiff_t i = 1; i <= kStep; ++i) lanes |= masks[w[-i]];
      if ((wanted & ~lanes) == 0) return lanes;
    }
    while (w != neighbours.begin()) lanes |= masks[*--w];
    return lanes;
  }

  // Each node that some source has yet to reach takes its neighbours' lanes. Lists those nodes.
  Span<const Node> collect(const Graph& graph, LaneMask all) {
    std::size_t count = 0;
    for (Node v = 0; v < graph.size(); ++v) {
      if (seen_[v] == all) continue;
      reached_[v] = among_neighbours(graph.neighbours(v), seen_.data(), all & ~seen_[v]);
      touched_[count++] = v;
    }
    return {touched_.data(), count};
  }

  // Hands each visit's lanes to its neighbours, and lists those.
  Span<const Node> spread(const Graph& graph, Span<const Visit> frontier) {
    LaneMask* reached = reached_.data();
    Node* touched = touched_.data();
    std::size_t count = 0;
    for (const Visit visit : frontier) {
      for (const Node w : graph.neighbours(visit.node)) {
        const LaneMask earlier = reached[w];
        reached[w] = earlier | visit.lanes;
        touched[count] = w;
        count += earlier == 0;
      }
    }
    return {touched, count};
  }

  // Of level `d`, keeps the targets and the lanes for which leads_on(node, lanes in doubt) holds.
  template <typename LeadsOn>
  void keep_lanes(const Graph& graph, std::size_t d, const LeadsOn& leads_on) {
    Level kept{levels_[d].start};
    for (Visit visit : level(d)) {
      const LaneMask in_doubt = visit.lanes & ~targeted_by(visit.node);
      if (in_doubt != 0) visit.lanes &= ~in_doubt | leads_on(visit.node, in_doubt);
      if (visit.lanes == 0) continue;
      visits_[kept.start + kept.size++] = visit;
      kept.edges += graph.degree(visit.node);
      if (visit.node < first_) kept.early_edges += graph.degree(visit.node);
    }
    levels_[d] = kept;
  }

  Node first_ = 0, last_ = 0;
  std::vector<LaneMask> seen_, reached_;
  std::vector<Node> touched_;
  std::vector<Visit> visits_;
  std::vector<Level> levels_;
};

}  // namespace proteoshift

#endif
