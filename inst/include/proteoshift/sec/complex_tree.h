// The average-linkage tree of all proteins on their pair scores, and a choice among its clusters.
#ifndef PROTEOSHIFT_SEC_COMPLEX_TREE_H
#define PROTEOSHIFT_SEC_COMPLEX_TREE_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"
#include "proteoshift/sec/coelution_network.h"

namespace proteoshift {

// A value for each pair, in single precision: 10,000 proteins take 400 MB.
class PairTable {
 public:
  explicit PairTable(std::size_t n) : n_(n), cells_(n * n) {}
  std::size_t size() const { return n_; }
  float* row(std::size_t a) { return cells_.data() + a * n_; }

  // Copies the cells above the diagonal below it, in tiles that stay in the cache.
  void mirror(const Context& context) {
    constexpr std::size_t kTile = 32;
    parallel_blocks(context, n_, kTile, [&](std::size_t begin, std::size_t end, const Worker&) {
      for (std::size_t a = 0; a < end; ++a) {
        for (std::size_t b = std::max(begin, a + 1); b < end; ++b) row(b)[a] = row(a)[b];
      }
    });
  }

 private:
  std::size_t n_;
  std::vector<float> cells_;
};

// Notes each co-elution that the search for neighbours asks for, which is each a < b once.
struct RecordedCoelution {
  const Coelution& coelution;
  PairTable& table;
  std::size_t size() const { return coelution.size(); }
  double between(std::size_t a, std::size_t b, bool avx2) const {
    const double value = coelution.between(a, b, avx2);
    table.row(a)[b] = static_cast<float>(value);
    return value;
  }
};

// Cluster i is the size[i] proteins of `order` from first[i] on. `inside` is the mean distance
// between them, and `outside` that to the cluster they join next (1 for the root). If both of its
// parts have three proteins or more, `split` is ln(their distance / the larger of those at which
// they formed); else 0.
struct ComplexTree {
  std::vector<int> order, first, size;
  std::vector<double> inside, outside, split, crowding;
};

// Follows chains of nearest neighbours (Muellner 2011, arXiv:1109.2378). Distances lie in [0, 1].
class AverageLinkage {
 public:
  explicit AverageLinkage(PairTable& distances)
      : distances_(distances),
        active_(distances.size()),
        next_(distances.size(), -1),
        groups_(distances.size()) {
    std::iota(active_.begin(), active_.end(), 0);
    for (const int a : active_) {
      groups_[a].last = a;
      distances_.row(a)[a] = kNever;
    }
  }

  ComplexTree build(const Worker& worker) {
    std::vector<int> chain;
    while (active_.size() > 1) {
      worker.check_stop();
      if (chain.empty()) chain.push_back(active_[0]);
      const int a = chain.back(), previous = chain.size() > 1 ? chain[chain.size() - 2] : -1;
      const int b = nearest(a, previous);
      if (b == previous) {
        chain.resize(chain.size() - 2);
        merge(std::min(a, b), std::max(a, b));
      } else {
        chain.push_back(b);
      }
    }
    std::vector<int> position(next_.size());
    for (int a = active_.empty() ? -1 : active_[0]; a >= 0; a = next_[a]) {
      position[a] = static_cast<int>(tree_.order.size());
      tree_.order.push_back(a);
    }
    for (int& first : tree_.first) first = position[first];
    return std::move(tree_);
  }

 private:
  static constexpr float kNever = std::numeric_limits<float>::infinity();

  // A group lives in the row of its first protein, from which `next_` leads to its `last`.
  struct Group {
    int size = 1, last = 0, cluster = -1;
    double distance_sum = 0, height = 0;
  };

  // A tie goes to `preferred`, or the chain might never end.
  int nearest(int a, int preferred) {
    const float* row = distances_.row(a);
    int best = preferred >= 0 ? preferred : active_[active_[0] == a];
    float least = row[best];
    for (const int b : active_) {
      if (row[b] < least) least = row[best = b];
    }
    return best;
  }

  void merge(int a, int b) {
    Group& kept = groups_[a];
    const Group& gone = groups_[b];
    float* row = distances_.row(a);
    const float* other = distances_.row(b);
    const double height = row[b], size = kept.size + gone.size, share = gone.size / size;
    active_.erase(std::lower_bound(active_.begin(), active_.end(), b));
    for (const int c : active_) {
      if (c == a) continue;
      // In this form a mean never falls below both of its parts, whatever the rounding.
      row[c] = static_cast<float>(row[c] + share * (static_cast<double>(other[c]) - row[c]));
      distances_.row(c)[a] = row[c];
    }
    for (const int child : {kept.cluster, gone.cluster}) {
      if (child >= 0) tree_.outside[child] = height;
    }
    const double formed = std::max(kept.height, gone.height);
    const bool two_groups = std::min(kept.size, gone.size) >= 3 && formed > 0;
    tree_.split.push_back(two_groups ? std::log(height / formed) : 0);
    next_[kept.last] = b;
    kept = {kept.size + gone.size, gone.last, static_cast<int>(tree_.size.size()),
            kept.distance_sum + gone.distance_sum + height * kept.size * gone.size, height};
    tree_.first.push_back(a);
    tree_.size.push_back(kept.size);
    tree_.inside.push_back(kept.distance_sum / (size * (size - 1) / 2));
    tree_.outside.push_back(1);
  }

  PairTable& distances_;
  std::vector<int> active_, next_;
  std::vector<Group> groups_;
  ComplexTree tree_;
};

// The distance between two proteins is 1 minus their score in coelution_network().
inline ComplexTree complex_tree(const Coelution& coelution, Span<const double> assembly,
                                const Context& context) {
  const std::size_t n = coelution.size();
  require(assembly.size() == n, "each protein needs a weight");
  for (const double weight : assembly) require(weight >= 0 && weight < 1e6, "a weight is invalid");
  PairTable table(n);
  const CoelutionNeighbours neighbours(RecordedCoelution{coelution, table}, context);
  std::vector<double> crowding(n);
  for (std::size_t a = 0; a < n; ++a) crowding[a] = neighbours.crowding(a);
  parallel_for(context, n, [&](std::size_t a, const Worker&) {
    std::vector<double> shared(n, 0);
    neighbours.add_shared(a, shared);
    float* row = table.row(a);
    for (std::size_t b = a + 1; b < n; ++b) {
      const double score = edge_score(row[b], shared[b], std::min(assembly[a], assembly[b]),
                                      (crowding[a] + crowding[b]) / 2);
      row[b] = static_cast<float>(1 - score);
    }
  });
  table.mirror(context);
  ComplexTree tree;
  parallel_for(context, 1, [&](std::size_t, const Worker& worker) {
    tree = AverageLinkage(table).build(worker);
  });
  tree.crowding = std::move(crowding);
  return tree;
}

// A cluster is a variant if earlier choices have at least half of its members. `variant_of` is the
// position of the first that has any, or of the one whose variant that is; else -1.
struct ChosenClusters {
  std::vector<int> cluster, variant_of;
  std::vector<double> score;
};

// Takes the best cluster, again and again. A cluster's score is its merit less `repeat_cost` times
// the share of its members that earlier choices have, so scores never rise. It is dropped
// at an overlap score (Bader and Hogue 2003, BMC Bioinformatics 4:2) of `max_overlap`.
inline ChosenClusters choose_clusters(Span<const int> first, Span<const int> size,
                                      Span<const double> merit, double repeat_cost,
                                      double max_overlap, int most) {
  const std::size_t n = merit.size();
  require(first.size() == n && size.size() == n, "each cluster needs its place and size");
  constexpr double kDropped = -std::numeric_limits<double>::infinity();
  std::vector<double> score(merit.begin(), merit.end());
  int places = 0;
  for (std::size_t i = 0; i < n; ++i) {
    require(first[i] >= 0 && size[i] > 0 && first[i] < (1 << 30) && size[i] < (1 << 30),
            "a cluster lies outside the tree");
    places = std::max(places, first[i] + size[i]);
  }
  std::vector<char> taken(places, 0);
  std::vector<int> relative(n, -1), n_taken(n, 0);
  ChosenClusters chosen;
  for (int rank = 0; rank < most && n > 0; ++rank) {
    const std::size_t best = std::max_element(score.begin(), score.end()) - score.begin();
    if (!(score[best] > kDropped)) break;
    chosen.cluster.push_back(static_cast<int>(best));
    chosen.score.push_back(score[best]);
    const bool variant = 2 * n_taken[best] >= size[best];
    chosen.variant_of.push_back(variant ? relative[best] : -1);
    score[best] = kDropped;
    const int begin = first[best], end = begin + size[best];
    std::fill(taken.begin() + begin, taken.begin() + end, 1);
    for (std::size_t i = 0; i < n; ++i) {
      const double shared = std::min(end, first[i] + size[i]) - std::max(begin, first[i]);
      if (shared <= 0 || score[i] == kDropped) continue;
      const auto members = taken.begin() + first[i];
      n_taken[i] = static_cast<int>(std::count(members, members + size[i], 1));
      const bool alike = shared * shared / size[i] / size[best] >= max_overlap;
      score[i] = alike ? kDropped : merit[i] - repeat_cost * n_taken[i] / size[i];
      if (relative[i] < 0) relative[i] = variant ? relative[best] : rank;
    }
  }
  return chosen;
}

}  // namespace proteoshift

#endif
