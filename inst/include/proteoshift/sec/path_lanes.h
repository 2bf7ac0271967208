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
    with_lanes(avx2, [&](auto lanes) { sweep<decltype(lanes)>(graph, worker, totals); });
    return true;
  }

 private:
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

  // A Row in registers.
  template <typename Lanes>
  struct Packed {
    static constexpr std::size_t kPacks = kLanes / Lanes::kDoubles;
    typename Lanes::Doubles pack[kPacks] = {};

    PROTEOSHIFT_LANE_INLINE void add(const Row& row) {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kPacks; ++k) {
        typename Lanes::Doubles values;
        load_aligned(values, row.lane + k * Lanes::kDoubles);
        pack[k] += values;
      }
    }

    PROTEOSHIFT_LANE_INLINE void add_to(Row& row) const {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kPacks; ++k) add_lanes(row.lane + k * Lanes::kDoubles, pack[k]);
    }

    PROTEOSHIFT_LANE_INLINE void store(Row& row) const {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kPacks; ++k) store_lanes(row.lane + k * Lanes::kDoubles, pack[k]);
    }
  };

  template <typename Doubles>
  PROTEOSHIFT_LANE_INLINE static void add_lanes(double* to, const Doubles& values) {
    Doubles sum;
    load_aligned(sum, to);
    store_lanes(to, sum + values);
  }

  // 1 in the lanes of `lanes`, else 0, for the four lanes from `from` on.
  static const double* indicator(Mask lanes, std::size_t from) {
    alignas(32) static constexpr double kBits[16][4] = {
        {0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 1, 0}, {1, 0, 1, 0},
        {0, 1, 1, 0}, {1, 1, 1, 0}, {0, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}, {1, 1, 0, 1},
        {0, 0, 1, 1}, {1, 0, 1, 1}, {0, 1, 1, 1}, {1, 1, 1, 1}};
    return kBits[(lanes >> from) & 15];
  }

  // For each node of level `to`, the sum of `values` over its neighbours, valid in its lanes.
  // Only level `from` adds to those, so where that level is much the smaller it scatters instead.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void sum_neighbours(const Graph& graph, std::size_t from, std::size_t to,
                                              const Row* values, Row* sums) {
    if (from > depth() || 2 * level_edges_[from] < level_edges_[to]) {
      for (const Visit visit : level(to)) Packed<Lanes>().store(sums[visit.node]);
      if (from > depth()) return;
      for (const Visit visit : level(from)) {
        Packed<Lanes> own;
        own.add(values[visit.node]);
        for (const Node w : graph.neighbours(visit.node)) own.add_to(sums[w]);
      }
      return;
    }
    for (const Visit visit : level(to)) {
      Packed<Lanes> sum;
      for (const Node w : graph.neighbours(visit.node)) sum.add(values[w]);
      sum.store(sums[visit.node]);
    }
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void store_paths(Visit visit) {
    const double* sums = sums_[visit.node].lane;
    double* paths = paths_[visit.node].lane;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kLanes; k += Lanes::kDoubles) {
      typename Lanes::Doubles one, sum;
      load_aligned(one, indicator(visit.lanes, k));
      load_aligned(sum, sums + k);
      add_lanes(paths + k, one * sum);
    }
  }

  // Stores a visit's share and tails, and credits its node.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void settle(Visit visit, PathTotals::OfNode& node) {
    const Node v = visit.node;
    const double *own_paths = paths_[v].lane, *sums = sums_[v].lane,
                 *tail_sums = tail_sums_[v].lane;
    double *own_share = share_[v].lane, *own_tails = tails_[v].lane;
    typename Lanes::Doubles betweenness = {}, stress = {}, one, paths, share, tails;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kLanes; k += Lanes::kDoubles) {
      load_aligned(one, indicator(visit.lanes, k));
      load_aligned(paths, own_paths + k);
      load_aligned(share, sums + k);
      load_aligned(tails, tail_sums + k);
      share *= one;
      tails *= one;
      add_lanes(own_share + k, one / paths + share);
      add_lanes(own_tails + k, one + tails);
      betweenness += paths * share;
      stress += paths * tails;
    }
    node.betweenness += sum_lanes(betweenness);
    node.stress += sum_lanes(stress);
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void sweep(const Graph& graph, const Worker& worker, PathTotals& totals) {
    for (std::size_t d = 1; d <= depth(); ++d) {
      worker.check_stop();
      sum_neighbours<Lanes>(graph, d - 1, d, paths_.data(), sums_.data());
      for (const Visit visit : level(d)) store_paths<Lanes>(visit);
    }
    for (std::size_t d = depth(); d > 0; --d) {
      worker.check_stop();
      sum_neighbours<Lanes>(graph, d + 1, d, share_.data(), sums_.data());
      sum_neighbours<Lanes>(graph, d + 1, d, tails_.data(), tail_sums_.data());
      double pairs = 0;
      for (const Visit visit : level(d)) {
        PathTotals::OfNode& node = totals.nodes[visit.node];
        settle<Lanes>(visit, node);
        const double sources = count_bits<Lanes>(visit.lanes);
        node.distance += sources * static_cast<double>(d);
        pairs += sources;
      }
      totals.count_pairs(d, pairs);
    }
  }

  std::vector<Mask> seen_, reached_;
  std::vector<Node> touched_;
  std::vector<Visit> visits_;
  std::vector<std::size_t> level_start_, level_edges_;
  std::vector<Row> paths_, share_, tails_, sums_, tail_sums_;
};

}  // namespace proteoshift

#endif
