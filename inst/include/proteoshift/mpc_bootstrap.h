// How often each node of the treatment tree returns when modules are drawn with replacement.
// Treatments come in the tree's order of leaves, so that a node is a range of them.
#ifndef PROTEOSHIFT_MPC_BOOTSTRAP_H
#define PROTEOSHIFT_MPC_BOOTSTRAP_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "proteoshift/mpc_panels.h"
#include "proteoshift/parallel.h"
#include "proteoshift/random.h"

namespace proteoshift::mpc {

struct BootstrapPlan {
  // Treatments x modules, one for each k, each treatment's values standardised.
  std::vector<MatrixView<const double>> profiles;
  MatrixView<const int> sizes;  // The modules to draw: a row for each k, a column for each batch.
  Span<const int> draws;        // The trees to build in each batch.
  MatrixView<const int> nodes;  // At (first leaf, last leaf): the node's number from 1, else 0.
  int seed;
};

// The mean of 1 - Pearson between treatments, over one resample of each k's modules.
class ResampledDistance {
 public:
  ResampledDistance(std::size_t treatments, std::size_t max_size, bool avx2)
      : n_(treatments),
        stride_(round_up(n_, kColumnStep)),
        avx2_(avx2),
        by_treatment_(stride_ * max_size),
        by_module_(max_size * stride_),
        products_(stride_ * stride_),
        mean_(n_),
        scale_(n_) {}

  // False when no resample had a spread in every treatment.
  bool draw(const BootstrapPlan& plan, std::size_t batch, Random& random,
            std::vector<float>& distance) {
    distance.assign(n_ * n_, 0);
    bool any = false;
    for (std::size_t k = 0; k < plan.profiles.size(); ++k) {
      any |= add(plan.profiles[k], plan.sizes(k, batch), random, distance);
    }
    return any;
  }

 private:
  // Average linkage is blind to a common factor and offset, so sums of -r serve as distances.
  bool add(MatrixView<const double> profiles, std::size_t size, Random& random,
           std::vector<float>& distance) {
    constexpr float kNoSpread = 1e-5f;
    std::fill(mean_.begin(), mean_.end(), 0.0f);
    for (std::size_t m = 0; m < size; ++m) {
      const Span<const double> module = profiles.col(random.below(profiles.cols()));
      for (std::size_t t = 0; t < n_; ++t) {
        const float value = static_cast<float>(module[t]);
        by_treatment_[t * size + m] = by_module_[m * stride_ + t] = value;
        mean_[t] += value;
      }
    }
    multiply({by_treatment_.data(), by_module_.data(), products_.data(), round_up(n_, kRowStep),
              size, stride_},
             avx2_);
    const float count = static_cast<float>(size);
    for (std::size_t t = 0; t < n_; ++t) {
      mean_[t] /= count;
      const float squares = products_[t * stride_ + t];
      const float spread = squares - count * mean_[t] * mean_[t];
      if (!(spread > kNoSpread * squares)) return false;
      scale_[t] = 1 / std::sqrt(spread);
    }
    for (std::size_t a = 0; a < n_; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const float covariance = products_[a * stride_ + b] - count * mean_[a] * mean_[b];
        distance[b * n_ + a] = distance[a * n_ + b] -= covariance * scale_[a] * scale_[b];
      }
    }
    return true;
  }

  std::size_t n_, stride_;
  bool avx2_;
  Floats by_treatment_, by_module_, products_;
  std::vector<float> mean_, scale_;
};

// Average linkage by chains of nearest neighbours, which uses up `distance`. Adds 1 to the count
// of each of `nodes` that the tree has.
inline void count_nodes(std::vector<float>& distance, MatrixView<const int> nodes,
                        Span<int> counts) {
  constexpr float kGone = std::numeric_limits<float>::infinity();
  struct Cluster {
    std::size_t first, last, size;
  };
  const std::size_t n = nodes.rows();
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
  const std::size_t n = plan.nodes.rows();
  require(n >= 2 && plan.nodes.cols() == n, "a tree needs two treatments");
  require(plan.sizes.rows() == plan.profiles.size() && plan.sizes.cols() == plan.draws.size() &&
              !plan.profiles.empty(),
          "each k and batch needs a size");
  for (const auto& profiles : plan.profiles) {
    require(profiles.rows() == n && profiles.cols() > 0, "each k needs modules for all treatments");
  }
  for (std::size_t i = 0; i < n * n; ++i) {
    require(plan.nodes.data()[i] < static_cast<int>(n), "a node is out of range");
  }
  for (const int batch : batches) {
    require(batch >= 1 && static_cast<std::size_t>(batch) <= plan.draws.size(), "no such batch");
    for (const int size : plan.sizes.col(batch - 1)) require(size > 0, "a size must be positive");
  }
}

// `counts` starts at 0, with a row for each node and a column for each of `batches` (from 1).
inline void bootstrap_nodes(const BootstrapPlan& plan, Span<const int> batches,
                            MatrixView<int> counts, const Context& context) {
  constexpr unsigned kStage = 2;
  check_plan(plan, batches);
  require(counts.rows() + 1 == plan.nodes.rows() && counts.cols() == batches.size(),
          "each node and batch needs a count");
  parallel_for(context, batches.size(), [&](std::size_t task, const Worker& worker) {
    const std::size_t batch = batches[task] - 1;
    const Span<const int> sizes = plan.sizes.col(batch);
    Random random(plan.seed, batch, kStage);
    ResampledDistance resample(plan.nodes.rows(), *std::max_element(sizes.begin(), sizes.end()),
                               context.avx2);
    std::vector<float> distance;
    for (int draw = 0; draw < plan.draws[batch]; ++draw) {
      worker.check_stop();
      if (resample.draw(plan, batch, random, distance)) {
        count_nodes(distance, plan.nodes, counts.col(task));
      }
    }
  });
}

}  // namespace proteoshift::mpc

#endif
