// The sums of path_search.h from sixteen sources at once, one in each vector lane.
//
// A node's neighbours lie one step nearer, as far, or one step further. Values start at zero and
// are stored only when a whole level is done, so a plain sum over all neighbours picks up just
// the level done before: the inner loop needs no test of a neighbour's level.
#ifndef PROTEOSHIFT_SEC_PATH_LANES_H
#define PROTEOSHIFT_SEC_PATH_LANES_H

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/simd.h"
#include "proteoshift/sec/graph.h"
#include "proteoshift/sec/path_levels.h"
#include "proteoshift/sec/path_search.h"

namespace proteoshift {

// A number for each source.
template <typename T>
struct alignas(64) LaneRow {
  T lane[PathLevels::kLanes];
};

// A LaneRow in registers.
template <typename Lanes, typename T>
struct PackedRow {
  using Vector =
      std::conditional_t<std::is_same_v<T, float>, typename Lanes::Floats, typename Lanes::Doubles>;
  static constexpr std::size_t kWidth = sizeof(Vector) / sizeof(T);
  static constexpr std::size_t kPacks = PathLevels::kLanes / kWidth;
  Vector pack[kPacks];

  // One by one: GCC keeps an array that was cleared whole in memory.
  PROTEOSHIFT_LANE_INLINE PackedRow() {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kPacks; ++k) pack[k] = Vector{};
  }

  PROTEOSHIFT_LANE_INLINE void add(const LaneRow<T>& row) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kPacks; ++k) {
      Vector values;
      load_aligned(values, row.lane + k * kWidth);
      pack[k] += values;
    }
  }

  PROTEOSHIFT_LANE_INLINE void store(LaneRow<T>& row) const {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kPacks; ++k) store_lanes(row.lane + k * kWidth, pack[k]);
  }

  PROTEOSHIFT_LANE_INLINE void add_to(LaneRow<T>& row) const {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kPacks; ++k) {
      Vector values;
      load_aligned(values, row.lane + k * kWidth);
      store_lanes(row.lane + k * kWidth, values + pack[k]);
    }
  }

  // 1 in the lanes of `mask`, else 0, for one pack.
  PROTEOSHIFT_LANE_INLINE static void indicate(Vector& ones, LaneMask mask, std::size_t k) {
    load_aligned(ones, kIndicators.of[(mask >> (k * kWidth)) & ((1u << kWidth) - 1)]);
  }

 private:
  struct Indicators {
    alignas(sizeof(Vector)) T of[1u << kWidth][kWidth] = {};
    constexpr Indicators() {
      for (std::size_t bits = 0; bits < 1u << kWidth; ++bits) {
        for (std::size_t i = 0; i < kWidth; ++i) of[bits][i] = (bits >> i) & 1;
      }
    }
  };
  static constexpr Indicators kIndicators{};
};

// Paths and tails are whole numbers. With Count = float they take half the time, and are exact as
// long as they stay below 2^24.
template <typename Count>
class LaneSweep {
 public:
  // Adds the sources' betweenness and stress. If a count outgrows a float, it adds nothing and
  // returns false.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE bool run(const Graph& graph, const PathLevels& levels,
                                   const Worker& worker, PathTotals& totals) {
    reset(graph, levels);
    typename Lanes::Floats largest = {};
    for (std::size_t d = 1; d <= levels.depth(); ++d) {
      worker.check_stop();
      sum_neighbours<Lanes>(graph, levels, d - 1, d, paths_.data(), count_sums_.data());
      for (const Visit visit : levels.level(d)) store_paths<Lanes>(visit, largest);
      if (!exact(largest)) return false;
    }
    for (std::size_t d = levels.depth(); d > 0; --d) {
      worker.check_stop();
      sum_neighbours<Lanes>(graph, levels, d + 1, d, share_.data(), share_sums_.data());
      sum_neighbours<Lanes>(graph, levels, d + 1, d, tails_.data(), count_sums_.data());
      for (const Visit visit : levels.level(d)) {
        const LaneMask targets = visit.lanes & levels.targeted_by(visit.node);
        store_tails<Lanes>(visit, targets, largest);
        store_share<Lanes>(visit, targets);
      }
      if (!exact(largest)) return false;
    }
    for (std::size_t v = 0; v < graph.size(); ++v) {
      totals.nodes[v].betweenness += gains_[v].betweenness;
      totals.nodes[v].stress += gains_[v].stress;
    }
    return true;
  }

 private:
  struct Gain {
    double betweenness, stress;
  };

  void reset(const Graph& graph, const PathLevels& levels) {
    zero(paths_, graph.size());
    zero(tails_, graph.size());
    zero(share_, graph.size());
    zero(gains_, graph.size());
    count_sums_.resize(graph.size());
    share_sums_.resize(graph.size());
    for (const Visit source : levels.level(0)) {
      paths_[source.node].lane[source.node - levels.first_source()] = 1;
    }
    std::size_t early_edges = 0;
    for (Node v = 0; v < levels.first_source(); ++v) early_edges += graph.degree(v);
    late_share_ =
        1 - static_cast<double>(early_edges) / static_cast<double>(2 * graph.edge_count());
  }

  template <typename T>
  static void zero(std::vector<T>& rows, std::size_t size) {
    rows.resize(size);
    std::memset(rows.data(), 0, size * sizeof(T));
  }

  template <typename Floats>
  PROTEOSHIFT_LANE_INLINE static bool exact(const Floats& largest) {
    return lane_bits(largest >= 0x1p24f) == 0;
  }

  // A node's neighbours from this one on are gathered, and those before it scatter their values,
  // which costs twice as much. After pruning, a level often has few nodes before the sources.
  Node first_gathered(const Graph& graph, const PathLevels& levels, std::size_t from,
                      std::size_t to) const {
    const auto gather = static_cast<double>(levels.edges(to));
    const double scatter = 2 * static_cast<double>(levels.edges(from));
    const double split = late_share_ * gather + 2 * static_cast<double>(levels.early_edges(from));
    if (scatter < std::min(gather, split)) return static_cast<Node>(graph.size());
    return split < gather ? levels.first_source() : 0;
  }

  // For each node of level `to`, the sum of `values` over its neighbours, valid in its lanes.
  template <typename Lanes, typename T>
  PROTEOSHIFT_LANE_INLINE void sum_neighbours(const Graph& graph, const PathLevels& levels,
                                              std::size_t from, std::size_t to,
                                              const LaneRow<T>* values, LaneRow<T>* sums) const {
    const bool beyond = from > levels.depth();
    const Node cut =
        beyond ? static_cast<Node>(graph.size()) : first_gathered(graph, levels, from, to);
    for (const Visit visit : levels.level(to)) {
      PackedRow<Lanes, T> sum;
      const Span<const Node> neighbours = graph.neighbours(visit.node);
      for (const Node* w = neighbours.end(); w != neighbours.begin() && w[-1] >= cut; --w) {
        sum.add(values[w[-1]]);
      }
      sum.store(sums[visit.node]);
    }
    if (beyond || cut == 0) return;
    for (const Visit visit : levels.level(from)) {
      if (visit.node >= cut) continue;
      PackedRow<Lanes, T> own;
      own.add(values[visit.node]);
      for (const Node w : graph.neighbours(visit.node)) own.add_to(sums[w]);
    }
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void store_paths(Visit visit, typename Lanes::Floats& largest) {
    keep_counts<Lanes>(visit, 0, paths_[visit.node], largest);
  }

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void store_tails(Visit visit, LaneMask targets,
                                           typename Lanes::Floats& largest) {
    keep_counts<Lanes>(visit, targets, tails_[visit.node], largest);
  }

  // Adds to `counts` the visit's lanes of its node's sums, and 1 in the lanes of `targets`.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void keep_counts(Visit visit, LaneMask targets, LaneRow<Count>& counts,
                                           [[maybe_unused]] typename Lanes::Floats& largest) {
    using Packed = PackedRow<Lanes, Count>;
    Packed kept;
    kept.add(count_sums_[visit.node]);
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Packed::kPacks; ++k) {
      typename Packed::Vector own, target;
      Packed::indicate(own, visit.lanes, k);
      Packed::indicate(target, targets, k);
      kept.pack[k] = kept.pack[k] * own + target;
      if constexpr (std::is_same_v<Count, float>) keep_higher(largest, kept.pack[k]);
    }
    kept.add_to(counts);
  }

  // Stores a visit's share, and credits its node.
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void store_share(Visit visit, LaneMask targets) {
    using Packed = PackedRow<Lanes, double>;
    const Node v = visit.node;
    const Count *own_paths = paths_[v].lane, *tail_sums = count_sums_[v].lane;
    const double* share_sums = share_sums_[v].lane;
    double* own_share = share_[v].lane;
    typename Lanes::Doubles betweenness = {}, stress = {}, own, target, paths, share, tails, stored;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Packed::kPacks; ++k) {
      const std::size_t lane = k * Lanes::kDoubles;
      Packed::indicate(own, visit.lanes, k);
      Packed::indicate(target, targets, k);
      load_doubles(paths, own_paths + lane);
      load_doubles(tails, tail_sums + lane);
      load_aligned(share, share_sums + lane);
      load_aligned(stored, own_share + lane);
      share *= own;
      // A lane that was pruned has no paths, and must not divide by zero.
      store_lanes(own_share + lane, stored + (target / (paths + (1 - own)) + share));
      betweenness += paths * share;
      stress += paths * (tails * own);
    }
    gains_[v].betweenness += sum_lanes(betweenness);
    gains_[v].stress += sum_lanes(stress);
  }

  template <typename Doubles>
  PROTEOSHIFT_LANE_INLINE static void load_doubles(Doubles& to, const Count* from) {
    if constexpr (sizeof to == 2 * sizeof(double)) {
      to = Doubles{from[0], from[1]};
    } else {
      to = Doubles{from[0], from[1], from[2], from[3]};
    }
  }

  std::vector<LaneRow<Count>> paths_, tails_, count_sums_;
  std::vector<LaneRow<double>> share_, share_sums_;
  std::vector<Gain> gains_;
  double late_share_ = 1;  // The share of the edges' ends that lie at the first source or after.
};

// The graph must be connected.
class LaneSearch {
 public:
  static constexpr std::size_t kLanes = PathLevels::kLanes;

  // Adds the sources from `first` to before `last`, sixteen at a time, for as long as lanes pay.
  // Returns the first source that is left.
  Node add_sources(const Graph& graph, Node first, Node last, bool avx2, const Worker& worker,
                   PathTotals& totals) {
    const auto run = [&](auto& sweep) {
      return with_lanes(avx2, [&](auto lanes) {
        return sweep.template run<decltype(lanes)>(graph, levels_, worker, totals);
      });
    };
    bool fits_float = true;
    while (first < last) {
      const Node end = std::min<Node>(last, first + kLanes);
      if (!levels_.find(graph, first, end, worker)) break;
      levels_.add_distances(totals);
      levels_.prune(graph);
      fits_float = fits_float && run(small_counts_);
      if (!fits_float) run(large_counts_);
      first = end;
    }
    return first;
  }

 private:
  PathLevels levels_;
  LaneSweep<float> small_counts_;
  LaneSweep<double> large_counts_;
};

}  // namespace proteoshift

#endif
