// k-medoids and silhouettes of unit vectors at distance 1 - dot product. That distance is linear,
// so a sum over a cluster's members is one dot product with their sum, and no pair is ever stored.
#ifndef PROTEOSHIFT_MPC_MEDOIDS_H
#define PROTEOSHIFT_MPC_MEDOIDS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/random.h"
#include "proteoshift/mpc/panels.h"

namespace proteoshift::mpc {

// One run, on one thread. `labels` receives each point's cluster, counted from 0.
class Medoids {
 public:
  Medoids(const Panels& points, Span<int> labels, bool avx2, const Worker& worker)
      : points_(points), labels_(labels), avx2_(avx2), worker_(worker) {}

  // k-medoids++: of a few candidates drawn by squared distance, the one that lowers it most.
  // Stops short of k when every point coincides with a medoid.
  void seed(std::size_t k, Random& random) {
    const std::size_t n = points_.points;
    const std::size_t trials = 2 + static_cast<std::size_t>(std::log(static_cast<double>(k)));
    std::vector<float> nearest(points_.count() * kPanel, 0), tried(trials * nearest.size());
    std::fill_n(nearest.begin(), n, std::numeric_limits<float>::max());
    std::vector<double> cumulative(n);
    for (std::vector<std::size_t> candidates = {random.below(n)};;) {
      const std::size_t best = try_candidates(candidates, nearest, tried);
      medoids_.push_back(candidates[best]);
      std::copy_n(tried.begin() + best * nearest.size(), n, nearest.begin());
      double total = 0;
      for (std::size_t i = 0; i < n; ++i) {
        cumulative[i] = total += nearest[i] > kSame * kSame ? nearest[i] : 0;
      }
      if (medoids_.size() == k || total == 0) return;
      candidates.resize(trials);
      for (std::size_t& candidate : candidates) {
        const double draw = random.uniform() * total;
        candidate =
            std::upper_bound(cumulative.begin(), cumulative.end() - 1, draw) - cumulative.begin();
      }
    }
  }

  // Alternates between nearest medoids and best medoids until nothing moves.
  void refine() {
    constexpr int kMaxRounds = 300;
    assign();
    for (int round = 0; round < kMaxRounds && move_medoids(); ++round) assign();
  }

  // Each cluster's mean silhouette width; 0 for a point that is alone, as Rousseeuw has it.
  std::vector<double> silhouettes() const {
    const std::size_t k = medoids_.size(), d = points_.dimensions;
    std::vector<double> widths(k, 0);
    if (k < 2) return widths;
    Floats means(round_up(k, kRowStep) * d);
    for (std::size_t i = 0; i < k * d; ++i) means[i] = static_cast<float>(sums_[i] / sizes_[i / d]);
    each_panel(means, k, [&](std::size_t first, std::size_t count, const float* products) {
      for (std::size_t i = 0; i < count; ++i) {
        const std::size_t own = labels_[first + i];
        if (sizes_[own] < 2) continue;
        float closest = -1;
        for (std::size_t c = 0; c < k; ++c) {
          closest = std::max(closest, c == own ? -1 : products[c * kPanel + i]);
        }
        const double mean_distance = std::max(0.0, 1.0 - products[own * kPanel + i]);
        const double within = mean_distance * sizes_[own] / (sizes_[own] - 1);
        const double between = std::max(0.0, 1.0 - closest), scale = std::max(within, between);
        if (scale > 0) widths[own] += (between - within) / scale / sizes_[own];
      }
    });
    return widths;
  }

  const std::vector<std::size_t>& medoids() const { return medoids_; }

 private:
  static constexpr float kSame = 1e-5f;  // A distance that single precision cannot tell from 0.

  // Calls visit(first point, points, products) with the vectors' products with each panel.
  template <typename Visit>
  void each_panel(const Floats& vectors, std::size_t rows, const Visit& visit) const {
    Floats products(round_up(rows, kRowStep) * kPanel);
    for (std::size_t panel = 0; panel < points_.count(); ++panel) {
      worker_.check_stop();
      points_.project(panel, vectors.data(), rows, products.data(), avx2_);
      visit(panel * kPanel, points_.points_in(panel), products.data());
    }
  }

  template <typename Visit>
  void each_panel(const std::vector<std::size_t>& chosen, const Visit& visit) const {
    const std::size_t d = points_.dimensions;
    Floats vectors(round_up(chosen.size(), kRowStep) * d);
    for (std::size_t c = 0; c < chosen.size(); ++c) {
      for (std::size_t j = 0; j < d; ++j) vectors[c * d + j] = points_.at(chosen[c], j);
    }
    each_panel(vectors, chosen.size(), visit);
  }

  // Fills `tried` with the squared distances that each candidate would leave; gives the best one.
  std::size_t try_candidates(const std::vector<std::size_t>& candidates,
                             const std::vector<float>& nearest, std::vector<float>& tried) const {
    std::vector<double> totals(candidates.size(), 0);
    each_panel(candidates, [&](std::size_t first, std::size_t, const float* products) {
      for (std::size_t c = 0; c < candidates.size(); ++c) {
        NarrowLanes::Floats sum = {}, product, known;
        for (std::size_t i = 0; i < kPanel; i += NarrowLanes::kFloats) {
          load_lanes(product, products + c * kPanel + i);
          load_lanes(known, &nearest[first + i]);
          const NarrowLanes::Floats squared = (1.0f - product) * (1.0f - product);
          known = squared < known ? squared : known;
          store_lanes(&tried[c * nearest.size() + first + i], known);
          sum += known;
        }
        totals[c] += sum[0] + sum[1] + sum[2] + sum[3];
      }
    });
    return std::min_element(totals.begin(), totals.end()) - totals.begin();
  }

  void assign() {
    const std::size_t k = medoids_.size(), d = points_.dimensions;
    each_panel(medoids_, [&](std::size_t first, std::size_t count, const float* products) {
      float best[kPanel];
      int label[kPanel] = {};
      std::copy_n(products, kPanel, best);
      for (std::size_t c = 1; c < k; ++c) {
        // Branch-free, so that the compiler turns it into vector code.
        for (std::size_t i = 0; i < kPanel; ++i) {
          const float product = products[c * kPanel + i];
          label[i] = std::max(label[i], -(product > best[i]) & static_cast<int>(c));
          best[i] = product > best[i] ? product : best[i];
        }
      }
      std::copy_n(label, count, &labels_[first]);
    });
    for (std::size_t c = 0; c < k; ++c) labels_[medoids_[c]] = static_cast<int>(c);
    sums_.assign(k * d, 0);
    sizes_.assign(k, 0);
    for (std::size_t i = 0; i < points_.points; ++i) {
      const float* point = points_.point(i);
      double* sum = &sums_[labels_[i] * d];
      for (std::size_t j = 0; j < d; ++j) sum[j] += point[j * kPanel];
      ++sizes_[labels_[i]];
    }
  }

  // A cluster's best medoid is the member nearest to its sum.
  bool move_medoids() {
    const auto closeness = [&](std::size_t i) {
      const float* point = points_.point(i);
      const double* sum = &sums_[labels_[i] * points_.dimensions];
      double product = 0;
      for (std::size_t j = 0; j < points_.dimensions; ++j) product += sum[j] * point[j * kPanel];
      return product;
    };
    std::vector<double> best;
    for (const std::size_t medoid : medoids_) best.push_back(closeness(medoid));
    const std::vector<std::size_t> before = medoids_;
    for (std::size_t i = 0; i < points_.points; ++i) {
      const double product = closeness(i);
      if (product <= best[labels_[i]]) continue;
      best[labels_[i]] = product;
      medoids_[labels_[i]] = i;
    }
    return medoids_ != before;
  }

  const Panels& points_;
  Span<int> labels_;
  bool avx2_;
  const Worker& worker_;
  std::vector<std::size_t> medoids_;
  std::vector<double> sums_, sizes_;
};

struct Partition {
  std::vector<std::size_t> medoids;
  std::vector<double> silhouette;  // The mean width in each cluster.
};

// One run for each of `ks`, into the columns of `labels`. `starts` tells apart runs with one k.
inline std::vector<Partition> medoid_sweep(MatrixMap<const double> unit_rows, Span<const int> ks,
                                           Span<const int> starts, int seed, MatrixMap<int> labels,
                                           const Context& context) {
  constexpr unsigned kFirstStage = 100;
  require(starts.size() == ks.size() && column_count(labels) == ks.size(),
          "one start is needed per k");
  require(labels.rows() == unit_rows.rows(), "one label is needed per point");
  for (const int k : ks) {
    require(k >= 1 && static_cast<std::size_t>(k) <= row_count(unit_rows), "k is out of range");
  }
  const Panels points(unit_rows);
  std::vector<Partition> partitions(ks.size());
  parallel_for(context, ks.size(), [&](std::size_t task, const Worker& worker) {
    const std::size_t run = ks.size() - 1 - task;  // The longest first.
    Random random(seed, ks[run], kFirstStage + starts[run]);
    Medoids medoids(points, column_span(labels, run), context.avx2, worker);
    medoids.seed(ks[run], random);
    medoids.refine();
    partitions[run] = {medoids.medoids(), medoids.silhouettes()};
  });
  return partitions;
}

}  // namespace proteoshift::mpc

#endif
