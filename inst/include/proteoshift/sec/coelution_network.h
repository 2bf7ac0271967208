// The best-scoring pairs of one condition, found without holding all pairs.
#ifndef PROTEOSHIFT_SEC_COELUTION_NETWORK_H
#define PROTEOSHIFT_SEC_COELUTION_NETWORK_H

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <mutex>
#include <utility>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/sec/coelution.h"
#include "proteoshift/sec/coelution_neighbours.h"

namespace proteoshift {

struct ScoredEdge {
  double score, coelution;
  int a, b, runs;
};

// Keeps the best `most` of the edges that reach `min_score`, whatever order they come in.
class BestEdges {
 public:
  BestEdges(std::size_t most, double min_score) : most_(most), needed_(min_score) {}

  // A lower score can no longer be among the best.
  double needed() const { return needed_.load(std::memory_order_relaxed); }

  void add(const std::vector<ScoredEdge>& edges) {
    const std::lock_guard<std::mutex> lock(mutex_);
    edges_.insert(edges_.end(), edges.begin(), edges.end());
    if (edges_.size() > 2 * most_) trim();
  }

  // In no particular order.
  std::vector<ScoredEdge> take() {
    if (edges_.size() > most_) trim();
    return std::move(edges_);
  }

 private:
  void trim() {
    const auto last = edges_.begin() + static_cast<std::ptrdiff_t>(most_ - 1);
    std::nth_element(edges_.begin(), last, edges_.end(), [](const auto& x, const auto& y) {
      return x.score != y.score ? x.score > y.score : std::pair(x.a, x.b) < std::pair(y.a, y.b);
    });
    needed_.store(last->score, std::memory_order_relaxed);
    edges_.resize(most_);
  }

  std::size_t most_;
  std::atomic<double> needed_;
  std::mutex mutex_;
  std::vector<ScoredEdge> edges_;
};

// `assembly` is the smaller of the two proteins' weights, and `crowding` their mean.
inline double edge_score(double coelution, double shared, double assembly, double crowding) {
  constexpr double kSharedWeight = 0.6;
  const double evidence = (coelution + kSharedWeight * shared) * assembly / (1 + crowding);
  return 1 - 1 / (1 + evidence);
}

// `seen` has a column for each protein, with 1 for each run that has it. Pairs that no run has are
// not scored.
inline std::vector<ScoredEdge> coelution_network(const Coelution& coelution,
                                                 Span<const double> assembly,
                                                 MatrixMap<const int> seen, std::size_t max_edges,
                                                 double min_score, const Context& context) {
  const std::size_t n = coelution.size();
  require(assembly.size() == n && column_count(seen) == n,
          "each protein needs a weight and its runs");
  require(max_edges > 0, "no edges were asked for");
  const CoelutionNeighbours neighbours(coelution, context);
  std::vector<double> crowding(n);
  for (std::size_t a = 0; a < n; ++a) crowding[a] = neighbours.crowding(a);
  BestEdges best(max_edges, min_score);
  parallel_for(context, n, [&](std::size_t a, const Worker& worker) {
    std::vector<double> shared(n, 0), at_most(n, crowding[a]);
    neighbours.add_shared(a, shared);
    for (const auto& neighbour : neighbours.closest(a))
      at_most[neighbour.protein] = neighbour.value;
    const double needed = best.needed();
    std::vector<ScoredEdge> edges;
    for (std::size_t b = a + 1; b < n; ++b) {
      const auto score_at = [&](double value) {
        return edge_score(value, shared[b], std::min(assembly[a], assembly[b]),
                          (crowding[a] + crowding[b]) / 2);
      };
      if (score_at(at_most[b]) < needed) continue;
      worker.check_stop();
      int runs = 0;
      for (std::size_t k = 0; k < row_count(seen); ++k) runs += seen(k, a) && seen(k, b);
      const double value = coelution.between(a, b, context.avx2);
      if (runs == 0 || score_at(value) < needed) continue;
      edges.push_back({score_at(value), value, static_cast<int>(a), static_cast<int>(b), runs});
    }
    best.add(edges);
  });
  return best.take();
}

}  // namespace proteoshift

#endif
