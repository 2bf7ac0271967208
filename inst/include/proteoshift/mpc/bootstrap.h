// How often each node of the treatment tree returns when modules are drawn with replacement and
// each treatment's mean is moved as far as its replicates say it is uncertain.
// Treatments come in the tree's order of leaves, so that a node is a range of them.
#ifndef PROTEOSHIFT_MPC_BOOTSTRAP_H
#define PROTEOSHIFT_MPC_BOOTSTRAP_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <limits>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/random.h"
#include "proteoshift/mpc/panels.h"

namespace proteoshift::mpc {

struct BootstrapPlan {
  // One for each k, with a module in each column: a layer of the treatments' standardised means,
  // then layers of independent contrasts among their replicates, each as large as a mean's error.
  std::vector<MatrixMap<const double>> pools;
  Span<const int> contrasts;   // How many of these layers each treatment has.
  MatrixMap<const int> sizes;  // The modules to draw: a row for each k, a column for each batch.
  Span<const double> scales;   // Each batch's sizes over the data's.
  Span<const int> draws;       // The trees to build in each batch.
  MatrixMap<const int> nodes;  // At (first leaf, last leaf): the node's number from 1, else 0.
  int seed;

  std::size_t layers() const { return row_count(pools[0]) / contrasts.size(); }
};

// The pools in single precision, with each layer padded for multiply().
struct ModulePools {
  explicit ModulePools(const BootstrapPlan& plan)
      : stride(round_up(plan.contrasts.size(), kColumnStep)), layers(plan.layers()) {
    const std::size_t n = plan.contrasts.size();
    for (const auto& pool : plan.pools) {
      Floats& padded = values.emplace_back(column_count(pool) * layers * stride);
      for (std::size_t i = 0; i < row_count(pool) * column_count(pool); ++i) {
        padded[i / n * stride + i % n] = static_cast<float>(pool.data()[i]);
      }
    }
  }

  std::size_t stride, layers;
  std::deque<Floats> values;
};

// The distances between treatments in one resample of each k's modules. Average linkage is blind
// to a common factor and offset, so the sum of -r stands for the mean of 1 - r.
class ResampledDistance {
 public:
  ResampledDistance(const BootstrapPlan& plan, const ModulePools& pools, std::size_t batch,
                    bool avx2)
      : plan_(plan),
        pools_(pools),
        sizes_(column_span(plan.sizes, batch)),
        noise_(1 / std::sqrt(plan.scales[batch])),
        n_(plan.contrasts.size()),
        stride_(pools.stride),
        avx2_(avx2),
        weights_(pools.layers * stride_),
        drawn_(*std::max_element(sizes_.begin(), sizes_.end()) * stride_),
        sums_(stride_),
        products_(stride_ * stride_),
        scale_(n_) {}

  // False when no k's resample had a spread in every treatment.
  bool draw(Random& random, std::vector<float>& distance) {
    distance.assign(n_ * n_, 0);
    draw_errors(random);
    bool any = false;
    for (std::size_t k = 0; k < sizes_.size(); ++k) {
      draw_modules(k, random);
      any |= subtract_correlations(sizes_[k], distance);
    }
    return any;
  }

 private:
  // A random direction among each treatment's contrasts. It holds for all modules, as they were
  // measured in the same samples.
  void draw_errors(Random& random) {
    for (std::size_t t = 0; t < n_; ++t) {
      double squares = std::numeric_limits<float>::min();
      for (int layer = 1; layer <= plan_.contrasts[t]; ++layer) {
        const double weight = weights_[layer * stride_ + t] = static_cast<float>(random.normal());
        squares += weight * weight;
      }
      for (int layer = 1; layer <= plan_.contrasts[t]; ++layer) {
        weights_[layer * stride_ + t] *= static_cast<float>(noise_ / std::sqrt(squares));
      }
    }
  }

  void draw_modules(std::size_t k, Random& random) {
    sums_.clear();
    for (int m = 0; m < sizes_[k]; ++m) {
      const std::size_t chosen = random.below(column_count(plan_.pools[k]));
      const float* module = pools_.values[k].data() + chosen * pools_.layers * stride_;
      for (std::size_t t = 0; t < n_; t += NarrowLanes::kFloats) {
        NarrowLanes::Floats value, contrast, weight, sum;
        load_lanes(value, module + t);
        for (std::size_t layer = 1; layer < pools_.layers; ++layer) {
          load_lanes(contrast, module + layer * stride_ + t);
          load_lanes(weight, &weights_[layer * stride_ + t]);
          value += weight * contrast;
        }
        store_lanes(&drawn_[m * stride_ + t], value);
        load_lanes(sum, &sums_[t]);
        store_lanes(&sums_[t], sum + value);
      }
    }
  }

  bool subtract_correlations(std::size_t size, std::vector<float>& distance) {
    constexpr float kNoSpread = 1e-5f;
    multiply({drawn_.data(), drawn_.data(), products_.data(), stride_, size, stride_, false, true},
             avx2_);
    const float share = 1.0f / static_cast<float>(size);
    const auto covariance = [&](std::size_t a, std::size_t b) {
      return products_[a * stride_ + b] - share * sums_[a] * sums_[b];
    };
    for (std::size_t t = 0; t < n_; ++t) {
      if (!(covariance(t, t) > kNoSpread * products_[t * stride_ + t])) return false;
      scale_[t] = 1 / std::sqrt(covariance(t, t));
    }
    for (std::size_t a = 0; a < n_; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        distance[b * n_ + a] = distance[a * n_ + b] -= covariance(a, b) * scale_[a] * scale_[b];
      }
    }
    return true;
  }

  const BootstrapPlan& plan_;
  const ModulePools& pools_;
  Span<const int> sizes_;
  double noise_;
  std::size_t n_, stride_;
  bool avx2_;
  Floats weights_, drawn_, sums_, products_;
  std::vector<float> scale_;
};

// Average linkage by chains of nearest neighbours, which uses up `distance`. Adds 1 to the count
// of each of `nodes` that the tree has.
inline void count_nodes(std::vector<float>& distance, MatrixMap<const int> nodes,
                        Span<int> counts) {
  constexpr float kGone = std::numeric_limits<float>::infinity();
  struct Cluster {
    std::size_t first, last, size;
  };
  const std::size_t n = row_count(nodes);
  std::vector<Cluster> clusters(n);
  for (std::size_t i = 0; i < n; ++i) {
    clusters[i] = {i, i, 1};
    distance[i * n + i] = kGone;
  }
  std::vector<std::size_t> chain;
  chain.reserve(n);
  for (std::size_t merges = 1; merges < n;) {
    if (chain.empty()) chain.push_back(0);  // A merge keeps the lower index, so 0 always lives.
    const float* row = &distance[chain.back() * n];
    const std::size_t nearest = std::min_element(row, row + n) - row;
    if (chain.size() < 2 || row[nearest] < row[chain[chain.size() - 2]]) {
      chain.push_back(nearest);
      continue;
    }
    const std::size_t a = std::min(chain.back(), chain[chain.size() - 2]);
    const std::size_t b = std::max(chain.back(), chain[chain.size() - 2]);
    chain.resize(chain.size() - 2);
    Cluster& joined = clusters[a];
    const float share = static_cast<float>(joined.size) / (joined.size + clusters[b].size);
    for (std::size_t i = 0; i < n; ++i) {
      const float to_a = distance[a * n + i], to_b = distance[b * n + i];
      // Rounding must not bring the mean below both, or a chain could close on itself.
      const float mean = std::max(share * to_a + (1 - share) * to_b, std::min(to_a, to_b));
      distance[a * n + i] = distance[i * n + a] = mean;
      distance[i * n + b] = kGone;
    }
    joined = {std::min(joined.first, clusters[b].first), std::max(joined.last, clusters[b].last),
              joined.size + clusters[b].size};
    const int node = nodes(joined.first, joined.last);
    if (node > 0 && joined.last - joined.first + 1 == joined.size) ++counts[node - 1];
    ++merges;
  }
}

inline void check_plan(const BootstrapPlan& plan, Span<const int> batches) {
  const std::size_t n = row_count(plan.nodes);
  require(n >= 2 && column_count(plan.nodes) == n && plan.contrasts.size() == n,
          "a tree needs two treatments");
  require(!plan.pools.empty() && row_count(plan.sizes) == plan.pools.size() &&
              column_count(plan.sizes) == plan.draws.size() &&
              plan.scales.size() == plan.draws.size(),
          "each k and batch needs a size");
  for (const auto& pool : plan.pools) {
    require(row_count(pool) == n * plan.layers() && pool.cols() > 0, "each k needs all treatments");
  }
  for (const int contrasts : plan.contrasts) {
    require(static_cast<std::size_t>(contrasts) < plan.layers(), "a contrast has no layer");
  }
  for (std::size_t i = 0; i < n * n; ++i) {
    require(plan.nodes.data()[i] < static_cast<int>(n), "a node is out of range");
  }
  for (const int batch : batches) {
    require(batch >= 1 && static_cast<std::size_t>(batch) <= plan.draws.size(), "no such batch");
    for (const int size : column_span(plan.sizes, batch - 1))
      require(size > 0, "a size must be positive");
  }
}

// `counts` starts at 0, with a row for each node and a column for each of `batches` (from 1).
inline void bootstrap_nodes(const BootstrapPlan& plan, Span<const int> batches,
                            MatrixMap<int> counts, const Context& context) {
  constexpr unsigned kStage = 2;
  check_plan(plan, batches);
  require(row_count(counts) + 1 == row_count(plan.nodes) && column_count(counts) == batches.size(),
          "each node and batch needs a count");
  const ModulePools pools(plan);
  parallel_for(context, batches.size(), [&](std::size_t task, const Worker& worker) {
    const std::size_t batch = batches[task] - 1;
    Random random(plan.seed, batch, kStage);
    ResampledDistance resample(plan, pools, batch, context.avx2);
    std::vector<float> distance;
    for (int draw = 0; draw < plan.draws[batch]; ++draw) {
      worker.check_stop();
      if (resample.draw(random, distance)) {
        count_nodes(distance, plan.nodes, column_span(counts, task));
      }
    }
  });
}

}  // namespace proteoshift::mpc

#endif
