// MCODE (Bader and Hogue 2003, BMC Bioinformatics 4:2). Where the paper leaves a choice, this
// behaves as the Cytoscape app does.
#ifndef PROTEOSHIFT_SEC_MCODE_H
#define PROTEOSHIFT_SEC_MCODE_H

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/sec/graph.h"

namespace proteoshift {

struct McodeSettings {
  std::size_t degree_cutoff, k_core, max_depth;
  double node_score_cutoff, fluff_density;
  bool haircut, fluff;
};

struct McodeCluster {
  Node seed;
  std::vector<Node> members;
};

// The k-cores of the subgraph on some of a graph's nodes.
class CorePeeler {
 public:
  explicit CorePeeler(const Graph& graph) : graph_(graph), degree_(graph.size(), kOutside) {}

  void start(const std::vector<Node>& nodes) {
    for (const Node v : nodes_) degree_[v] = kOutside;
    nodes_ = nodes;
    for (const Node v : nodes_) degree_[v] = 0;
    for (const Node v : nodes_) {
      int degree = 0;
      for (const Node w : graph_.neighbours(v)) degree += degree_[w] != kOutside;
      degree_[v] = degree;
    }
  }

  // Removes nodes until each has k neighbours left. False if none remains.
  bool peel(std::size_t k) {
    const auto drop_if_loose = [&](Node v) {
      if (static_cast<std::size_t>(degree_[v]) >= k) return;
      degree_[v] = kOutside;
      dropped_.push_back(v);
    };
    for (const Node v : nodes_) drop_if_loose(v);
    while (!dropped_.empty()) {
      const Node v = dropped_.back();
      dropped_.pop_back();
      for (const Node w : graph_.neighbours(v)) {
        if (degree_[w] == kOutside) continue;
        --degree_[w];
        drop_if_loose(w);
      }
    }
    const auto gone = [&](Node v) { return degree_[v] == kOutside; };
    nodes_.erase(std::remove_if(nodes_.begin(), nodes_.end(), gone), nodes_.end());
    return !nodes_.empty();
  }

  const std::vector<Node>& nodes() const { return nodes_; }

  double density() const {
    double ends = 0;
    for (const Node v : nodes_) ends += degree_[v];
    const double n = static_cast<double>(nodes_.size());
    return ends / (n * (n - 1));
  }

 private:
  static constexpr int kOutside = -1;
  const Graph& graph_;
  std::vector<int> degree_;
  std::vector<Node> nodes_, dropped_;
};

// Of a node with its neighbours: their density, and k times the density of their highest k-core.
struct McodeWeight {
  double density = 0, score = 0;
};

inline McodeWeight mcode_weight(const Graph& graph, Node v, std::size_t degree_cutoff,
                                CorePeeler& core) {
  if (graph.degree(v) < 2) return {static_cast<double>(graph.degree(v)), 0};
  std::vector<Node> around(graph.neighbours(v).begin(), graph.neighbours(v).end());
  around.push_back(v);
  core.start(around);
  McodeWeight weight{core.density(), 0};
  for (std::size_t k = 1; graph.degree(v) >= degree_cutoff && core.peel(k); ++k) {
    weight.score = core.density() * static_cast<double>(k);
  }
  return weight;
}

inline std::vector<McodeWeight> mcode_weights(const Graph& graph, std::size_t degree_cutoff,
                                              const Context& context) {
  std::vector<McodeWeight> weights(graph.size());
  std::vector<CorePeeler> cores(context.workers_for(graph.size()), CorePeeler(graph));
  parallel_for(context, graph.size(), [&](std::size_t v, const Worker& worker) {
    weights[v] = mcode_weight(graph, static_cast<Node>(v), degree_cutoff, cores[worker.index]);
  });
  return weights;
}

class McodeSearch {
 public:
  McodeSearch(const Graph& graph, const std::vector<McodeWeight>& weights, McodeSettings settings)
      : graph_(graph), weights_(weights), settings_(settings), taken_(graph.size()), core_(graph) {}

  // In the order of their seeds' scores. A node stays taken when its cluster is filtered out, or
  // when the haircut removes it.
  std::vector<McodeCluster> clusters(const Worker& worker) {
    std::vector<Node> seeds(graph_.size());
    std::iota(seeds.begin(), seeds.end(), Node{0});
    std::stable_sort(seeds.begin(), seeds.end(),
                     [&](Node a, Node b) { return weights_[a].score > weights_[b].score; });
    std::vector<McodeCluster> found;
    for (const Node seed : seeds) {
      worker.check_stop();
      if (taken_[seed]) continue;
      std::vector<Node> members = grow(seed);
      core_.start(members);
      if (members.size() < 2 || !core_.peel(settings_.k_core)) continue;
      core_.start(members);
      if (settings_.haircut && core_.peel(2)) members = core_.nodes();
      if (settings_.fluff) add_fluff(members);
      found.push_back({seed, members});
    }
    return found;
  }

 private:
  // Depth first, so the depth is that of the walk and not the distance from the seed. A node with
  // one neighbour leads nowhere.
  std::vector<Node> grow(Node seed) {
    const double least = weights_[seed].score - weights_[seed].score * settings_.node_score_cutoff;
    std::vector<Node> members;
    std::vector<std::pair<Node, std::size_t>> walk;
    const auto take = [&](Node v) {
      taken_[v] = true;
      members.push_back(v);
      if (walk.size() < settings_.max_depth && graph_.degree(v) > 1) walk.push_back({v, 0});
    };
    take(seed);
    while (!walk.empty()) {
      const Span<const Node> around = graph_.neighbours(walk.back().first);
      if (walk.back().second == around.size()) {
        walk.pop_back();
        continue;
      }
      const Node w = around[walk.back().second++];
      if (!taken_[w] && weights_[w].score >= least) take(w);
    }
    return members;
  }

  // Fluff is not taken for good, so it may belong to several clusters.
  void add_fluff(std::vector<Node>& members) {
    const std::size_t size = members.size();
    for (std::size_t i = 0; i < size; ++i) {
      if (graph_.degree(members[i]) < 2) continue;
      for (const Node w : graph_.neighbours(members[i])) {
        if (taken_[w] || weights_[w].density <= settings_.fluff_density) continue;
        taken_[w] = true;
        members.push_back(w);
      }
    }
    for (std::size_t i = size; i < members.size(); ++i) taken_[members[i]] = false;
  }

  const Graph& graph_;
  const std::vector<McodeWeight>& weights_;
  const McodeSettings settings_;
  std::vector<bool> taken_;
  CorePeeler core_;
};

}  // namespace proteoshift

#endif
