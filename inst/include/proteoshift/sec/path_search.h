// Shortest paths from one source at a time, by Brandes (2001, J. Math. Sociol. 25:163).
//
// A path is the same both ways, so a source takes only the nodes after it as targets: t(v) is 1
// for those, else 0. With paths(v) the number of shortest paths from the source to v, and sums over
// the neighbours of v that lie one step further out,
//   share(v) = t(v) / paths(v) + sum of share,  and v's betweenness gains paths(v) * sum of share;
//   tails(v) = t(v) + sum of tails,             and v's stress gains paths(v) * sum of tails.
#ifndef PROTEOSHIFT_SEC_PATH_SEARCH_H
#define PROTEOSHIFT_SEC_PATH_SEARCH_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/sec/graph.h"

namespace proteoshift {

// Sums over sources. Distances count each pair both ways. Betweenness and stress count it once,
// until path_totals() doubles them.
struct PathTotals {
  struct OfNode {
    double betweenness = 0, stress = 0, distance = 0;
  };
  std::vector<OfNode> nodes;
  std::vector<double> pairs_at_distance;

  void count_pairs(std::size_t distance, double pairs) {
    if (distance >= pairs_at_distance.size()) pairs_at_distance.resize(distance + 1, 0);
    pairs_at_distance[distance] += pairs;
  }
};

// A number that cannot overflow: a chain of 1,100 squares has more paths than a double holds.
class WideCount {
 public:
  explicit WideCount(double value, int exponent = 0) {
    fraction_ = std::frexp(value, &exponent_);
    exponent_ += exponent;
  }
  explicit operator double() const { return std::ldexp(fraction_, exponent_); }

  WideCount operator+(const WideCount& other) const {
    if (fraction_ == 0 || other.fraction_ == 0) return fraction_ == 0 ? other : *this;
    const int top = std::max(exponent_, other.exponent_);
    return WideCount(
        std::ldexp(fraction_, exponent_ - top) + std::ldexp(other.fraction_, other.exponent_ - top),
        top);
  }
  WideCount operator*(const WideCount& other) const {
    return WideCount(fraction_ * other.fraction_, exponent_ + other.exponent_);
  }
  WideCount operator/(const WideCount& other) const {
    return WideCount(fraction_ / other.fraction_, exponent_ - other.exponent_);
  }

 private:
  double fraction_ = 0;
  int exponent_ = 0;
};

// The graph must be connected.
template <typename Count>
class PathSearch {
 public:
  explicit PathSearch(const Graph& graph)
      : graph_(graph),
        distance_(graph.size()),
        order_(graph.size()),
        first_child_(graph.size() + 1),
        children_(graph.edge_count()),
        counts_(graph.size()) {}

  void add_source(Node source, PathTotals& totals) {
    count_paths(source);
    totals.count_pairs(distance_[order_.back()], 0);
    for (std::size_t i = graph_.size() - 1; i > 0; --i) {
      Count share(0), tails(0);
      for (std::size_t k = first_child_[i]; k < first_child_[i + 1]; ++k) {
        share = share + counts_[children_[k]].share;
        tails = tails + counts_[children_[k]].tails;
      }
      const Node v = order_[i];
      Counts& own = counts_[v];
      const Count target(v > source ? 1 : 0);
      own.share = target / own.paths + share;
      own.tails = target + tails;
      totals.nodes[v].betweenness += static_cast<double>(own.paths * share);
      totals.nodes[v].stress += static_cast<double>(own.paths * tails);
      totals.nodes[v].distance += distance_[v];
      totals.pairs_at_distance[distance_[v]] += 1;
    }
  }

 private:
  struct Counts {
    Count paths{0}, share{0}, tails{0};
  };

  void count_paths(Node source) {
    constexpr Node kUnseen = ~Node{0};
    std::fill(distance_.begin(), distance_.end(), kUnseen);
    distance_[source] = 0;
    counts_[source].paths = Count(1);
    order_[0] = source;
    std::size_t found = 1, links = 0;
    for (std::size_t i = 0; i < found; ++i) {
      const Node v = order_[i];
      const Node next = distance_[v] + 1;
      const Count paths = counts_[v].paths;
      for (const Node w : graph_.neighbours(v)) {
        if (distance_[w] < next) continue;
        children_[links++] = w;
        if (distance_[w] == next) {
          counts_[w].paths = counts_[w].paths + paths;
        } else {
          distance_[w] = next;
          counts_[w].paths = paths;
          order_[found++] = w;
        }
      }
      first_child_[i + 1] = links;
    }
  }

  const Graph& graph_;
  std::vector<Node> distance_, order_;
  std::vector<std::size_t> first_child_;
  std::vector<Node> children_;
  std::vector<Counts> counts_;
};

}  // namespace proteoshift

#endif
