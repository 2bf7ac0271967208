// The sums of path_search.h from sixteen sources at once, one in each vector lane.
//
// A node's neighbours lie one step nearer, as far, or one step further. Values start at zero and
// are stored only when a whole level is done, so a plain sum over all neighbours picks up just
// the level done before: the inner loop has no test and no branch.
#ifndef PROTEOSHIFT_SEC_PATH_LANES_H
#define PROTEOSHIFT_SEC_PATH_LANES_H

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/simd.h"
#include "proteoshift/sec/graph.h"
#include "proteoshift/sec/path_search.h"

namespace proteoshift {

// The graph must be connected.
class LaneSearch {
 public:
  static constexpr std::size_t kLanes = 16;

  // Adds the sources from `first` to before `last`, at most kLanes of them. Where they reach most
  // nodes at different steps, as along a ring, lanes do not pay: it adds nothing and returns false.
  bool add_sources(const Graph& graph, Node first, Node last, bool avx2, const Worker& worker,
                   PathTotals& totals) {
    if (!find_levels(graph, first, last, worker)) return false;
    reset_counts(graph.size(), first, last);
#if PROTEOSHIFT_HAS_AVX2
    if (avx2) {
      sweep_avx2(graph, worker, totals);
      return true;
    }
#endif
    static_cast<void>(avx2);
    sweep<Pair>(graph, worker, totals);
    return true;
  }

 private:
  // One body serves both instruction sets: it is inlined into a caller compiled for each.
  typedef double Pair __attribute__((vector_size(16), may_alias));
  typedef double Quad __attribute__((vector_size(32), may_alias));
  using Mask = std::uint32_t;
  static constexpr std::size_t kMostVisitsPerNode = 6;

  struct alignas(64) Row {
    double lane[kLanes];
  };
  // The sources in `lanes` reach `node` at this level.
  struct Visit {
    Node node;
    Mask lanes;
  };

  std::size_t depth() const { return level_start_.size() - 2; }
  Span<const Visit> level(std::size_t d) const {
    return {visits_.data() + level_start_[d], level_start_[d + 1] - level_start_[d]};
  }

  bool find_levels(const Graph& graph, Node first, Node last, const Worker& worker) {
    const Mask all = (Mask{1} << (last - first)) - 1;
    seen_.assign(graph.size(), 0);
    reached_.assign(graph.size(), 0);
    touched_.resize(graph.size() + 1);
    visits_.clear();
    level_start_.assign(1, 0);
    level_edges_.assign(1, 0);
    std::size_t open_edges = 2 * graph.edge_count();
    const auto visit = [&](Node v, Mask lanes) {
      visits_.push_back({v, lanes});
      level_edges_.back() += graph.degree(v);
      seen_[v] |= lanes;
      if (seen_[v] == all) open_edges -= graph.degree(v);
    };
    for (Node v = first; v < last; ++v) visit(v, Mask{1} << (v - first));
    level_start_.push_back(visits_.size());
    while (open_edges > 0) {
      worker.check_stop();
      const bool few_open = open_edges + graph.size() < 2 * level_edges_.back();
      level_edges_.push_back(0);
      for (const Node v : few_open ? collect(graph, all) : spread(graph, level(depth()))) {
        if (const Mask fresh = reached_[v] & ~seen_[v]) visit(v, fresh);
        reached_[v] = 0;
      }
      require(visits_.size() > level_start_.back(), "the graph is not connected");
      level_start_.push_back(visits_.size());
      if (visits_.size() > kMostVisitsPerNode * graph.size()) return false;
    }
    return true;
  }

  // Each node that some source has yet to reach takes its neighbours' lanes. Lists those nodes.
  Span<const Node> collect(const Graph& graph, Mask all) {
    std::size_t count = 0;
    for (Node v = 0; v < graph.size(); ++v) {
      if (seen_[v] == all) continue;
      Mask lanes = 0;
      for (const Node w : graph.neighbours(v)) lanes |= seen_[w];
      reached_[v] = lanes;
      touched_[count++] = v;
    }
    return {touched_.data(), count};
  }

  // Hands each visit's lanes to its neighbours, and lists those.
  Span<const Node> spread(const Graph& graph, Span<const Visit> frontier) {
    Mask* reached = reached_.data();
    Node* touched = touched_.data();
    std::size_t count = 0;
    for (const Visit visit : frontier) {
      for (const Node w : graph.neighbours(visit.node)) {
        const Mask earlier = reached[w];
        reached[w] = earlier | visit.lanes;
        touched[count] = w;
        count += earlier == 0;
      }
    }
    return {touched, count};
  }

  void reset_counts(std::size_t nodes, Node first, Node last) {
    // A spare lane counts one path everywhere, so that nothing divides by zero.
    Row start{};
    std::fill(start.lane + (last - first), start.lane + kLanes, 1.0);
    paths_.assign(nodes, start);
    for (Node v = first; v < last; ++v) paths_[v].lane[v - first] = 1;
    share_.assign(nodes, Row{});
    tails_.assign(nodes, Row{});
    sums_.resize(nodes);
    tail_sums_.resize(nodes);
  }

  template <typename Pack>
  static Pack* packs(Row& row) {
    return reinterpret_cast<Pack*>(row.lane);
  }

  // 1 in the lanes of `lanes`, else 0, for the pack that starts at lane `from`.
  template <typename Pack>
  static const Pack* indicator(Mask lanes, std::size_t from) {
    alignas(32) static constexpr double kBits[16][4] = {
        {0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 1, 0}, {1, 0, 1, 0},
        {0, 1, 1, 0}, {1, 1, 1, 0}, {0, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}, {1, 1, 0, 1},
        {0, 0, 1, 1}, {1, 0, 1, 1}, {0, 1, 1, 1}, {1, 1, 1, 1}};
    return reinterpret_cast<const Pack*>(kBits[(lanes >> from) & 15]);
  }

  template <typename Pack>
  __attribute__((always_inline)) static void add_row(Pack* sum, const Pack* row) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < sizeof(Row) / sizeof(Pack); ++k) sum[k] += row[k];
  }

  // For each node of level `to`, the sum of `values` over its neighbours, valid in its lanes.
  // Only level `from` adds to those, so where that level is much the smaller it scatters instead.
  template <typename Pack>
  __attribute__((always_inline)) void sum_neighbours(const Graph& graph, std::size_t from,
                                                     std::size_t to, Row* values, Row* sums) {
    constexpr std::size_t kPacks = sizeof(Row) / sizeof(Pack);
    if (from > depth() || 2 * level_edges_[from] < level_edges_[to]) {
      for (const Visit visit : level(to)) sums[visit.node] = Row{};
      if (from > depth()) return;
      for (const Visit visit : level(from)) {
        Pack own[kPacks] = {};
        add_row(own, packs<Pack>(values[visit.node]));
        for (const Node w : graph.neighbours(visit.node)) add_row(packs<Pack>(sums[w]), own);
      }
      return;
    }
    for (const Visit visit : level(to)) {
      Pack sum[kPacks] = {};
      for (const Node w : graph.neighbours(visit.node)) add_row(sum, packs<Pack>(values[w]));
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kPacks; ++k) packs<Pack>(sums[visit.node])[k] = sum[k];
    }
  }

  template <typename Pack>
  __attribute__((always_inline)) void store_paths(Visit visit) {
    constexpr std::size_t kWidth = sizeof(Pack) / sizeof(double);
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kLanes / kWidth; ++k) {
      packs<Pack>(paths_[visit.node])[k] +=
          packs<Pack>(sums_[visit.node])[k] * *indicator<Pack>(visit.lanes, k * kWidth);
    }
  }

  // Stores a visit's share and tails, and credits its node.
  template <typename Pack>
  __attribute__((always_inline)) void settle(Visit visit, PathTotals::OfNode& node) {
    constexpr std::size_t kWidth = sizeof(Pack) / sizeof(double);
    Pack betweenness = {}, stress = {};
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kLanes / kWidth; ++k) {
      const Pack one = *indicator<Pack>(visit.lanes, k * kWidth);
      const Pack paths = packs<Pack>(paths_[visit.node])[k];
      const Pack share = one * packs<Pack>(sums_[visit.node])[k];
      const Pack tails = one * packs<Pack>(tail_sums_[visit.node])[k];
      packs<Pack>(share_[visit.node])[k] += one / paths + share;
      packs<Pack>(tails_[visit.node])[k] += one + tails;
      betweenness += paths * share;
      stress += paths * tails;
    }
    for (std::size_t k = 0; k < kWidth; ++k) {
      node.betweenness += betweenness[k];
      node.stress += stress[k];
    }
  }

  template <typename Pack>
  __attribute__((always_inline)) void sweep(const Graph& graph, const Worker& worker,
                                            PathTotals& totals) {
    for (std::size_t d = 1; d <= depth(); ++d) {
      worker.check_stop();
      sum_neighbours<Pack>(graph, d - 1, d, paths_.data(), sums_.data());
      for (const Visit visit : level(d)) store_paths<Pack>(visit);
    }
    for (std::size_t d = depth(); d > 0; --d) {
      worker.check_stop();
      sum_neighbours<Pack>(graph, d + 1, d, share_.data(), sums_.data());
      sum_neighbours<Pack>(graph, d + 1, d, tails_.data(), tail_sums_.data());
      double pairs = 0;
      for (const Visit visit : level(d)) {
        PathTotals::OfNode& node = totals.nodes[visit.node];
        settle<Pack>(visit, node);
        const double sources = __builtin_popcount(visit.lanes);
        node.distance += sources * static_cast<double>(d);
        pairs += sources;
      }
      totals.count_pairs(d, pairs);
    }
  }

#if PROTEOSHIFT_HAS_AVX2
  PROTEOSHIFT_AVX2 void sweep_avx2(const Graph& graph, const Worker& worker, PathTotals& totals) {
    sweep<Quad>(graph, worker, totals);
  }
#endif

  std::vector<Mask> seen_, reached_;
  std::vector<Node> touched_;
  std::vector<Visit> visits_;
  std::vector<std::size_t> level_start_, level_edges_;
  std::vector<Row> paths_, share_, tails_, sums_, tail_sums_;
};

}  // namespace proteoshift

#endif
