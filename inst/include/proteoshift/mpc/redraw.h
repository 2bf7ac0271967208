// How often a tree's nodes and each pair's likeness survive when the noise of the correlations
// between treatments is drawn anew. No feature is touched, so the cost does not grow with them.
// Treatments come in the tree's order of leaves, as in bootstrap.h.
#ifndef PROTEOSHIFT_MPC_REDRAW_H
#define PROTEOSHIFT_MPC_REDRAW_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/random.h"
#include "proteoshift/mpc/bootstrap.h"
#include "proteoshift/mpc/panels.h"

namespace proteoshift::mpc {

// With G standard normal, H = left G right holds the products of each profile with the error of
// each other one, and H + H' is the change of the profiles' products. All matrices are square.
struct RedrawPlan {
  MatrixMap<const double> correlation, left, right;
  MatrixMap<const double> spread;  // The standard deviation of a further error of each pair.
  MatrixMap<const int> nodes;      // As in BootstrapPlan.
  Span<const double> scales;       // A tree is built at each, with the errors' variance over it.
  Span<const int> draws;           // In each batch.
  double background;               // The correlation of treatments that have nothing in common.
  int seed;
};

class CorrelationErrors {
 public:
  CorrelationErrors(const RedrawPlan& plan, bool avx2)
      : plan_(plan),
        n_(row_count(plan.correlation)),
        stride_(round_up(n_, kColumnStep)),
        avx2_(avx2),
        left_(stride_ * stride_),
        right_(stride_ * stride_),
        normal_(stride_ * stride_),
        half_(stride_ * stride_),
        products_(stride_ * stride_) {
    for (std::size_t a = 0; a < n_; ++a) {
      for (std::size_t b = 0; b < n_; ++b) {
        left_[a * stride_ + b] = static_cast<float>(plan.left(a, b));
        right_[a * stride_ + b] = static_cast<float>(plan.right(a, b));
      }
    }
  }

  void draw(Random& random, std::vector<double>& errors) {
    for (std::size_t a = 0; a < n_; ++a) {
      for (std::size_t b = 0; b < n_; ++b) {
        normal_[a * stride_ + b] = static_cast<float>(random.normal());
      }
    }
    multiply({left_.data(), normal_.data(), half_.data(), stride_, stride_, stride_}, avx2_);
    multiply({half_.data(), right_.data(), products_.data(), stride_, stride_, stride_}, avx2_);
    const auto h = [&](std::size_t a, std::size_t b) { return products_[a * stride_ + b]; };
    errors.assign(n_ * n_, 0);
    for (std::size_t a = 0; a < n_; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        // The first-order change of a cosine, whose two lengths change as well.
        errors[a * n_ + b] = errors[b * n_ + a] = h(a, b) + h(b, a) -
                                                  plan_.correlation(a, b) * (h(a, a) + h(b, b)) +
                                                  plan_.spread(a, b) * random.normal();
      }
    }
  }

 private:
  const RedrawPlan& plan_;
  std::size_t n_, stride_;
  bool avx2_;
  Floats left_, right_, normal_, half_, products_;
};

// Adds 1 at (a, b) if their likeness beats the largest error of any pair with a. Taking the largest
// allows for the choice of the nearest among many (Westfall and Young 1993).
inline void count_likeness(const RedrawPlan& plan, const std::vector<double>& errors,
                           Span<int> counts) {
  const std::size_t n = row_count(plan.correlation);
  for (std::size_t a = 0; a < n; ++a) {
    double largest = std::numeric_limits<double>::lowest();
    for (std::size_t b = 0; b < n; ++b) {
      if (b != a) largest = std::max(largest, errors[a * n + b]);
    }
    for (std::size_t b = 0; b < n; ++b) {
      counts[b * n + a] += plan.correlation(a, b) - plan.background > largest;
    }
  }
}

inline void check_plan(const RedrawPlan& plan, Span<const int> batches) {
  const Eigen::Index n = plan.nodes.rows();
  require(n >= 2 && plan.nodes.cols() == n, "a tree needs two treatments");
  require(plan.nodes.maxCoeff() < n, "a node is out of range");
  for (const auto& square : {plan.correlation, plan.left, plan.right, plan.spread}) {
    require(square.rows() == n && square.cols() == n, "each matrix needs all treatments");
    require(square.allFinite(), "correlations and their errors must be finite");
  }
  for (const double scale : plan.scales) require(scale > 0, "a scale must be positive");
  for (const int batch : batches) {
    require(batch >= 1 && static_cast<std::size_t>(batch) <= plan.draws.size(), "no such batch");
  }
}

// Both counts start at 0 and have a column for each of `batches` (from 1). A column of `nodes` has
// every node at the first scale, then at the next; a column of `pairs` is a square matrix.
inline void redraw_correlations(const RedrawPlan& plan, Span<const int> batches,
                                MatrixMap<int> nodes, MatrixMap<int> pairs,
                                const Context& context) {
  constexpr unsigned kStage = 3;
  check_plan(plan, batches);
  const std::size_t n = row_count(plan.nodes);
  require(row_count(nodes) == (n - 1) * plan.scales.size() && row_count(pairs) == n * n &&
              column_count(nodes) == batches.size() && column_count(pairs) == batches.size(),
          "each node, pair and batch needs a count");
  parallel_for(context, batches.size(), [&](std::size_t task, const Worker& worker) {
    const std::size_t batch = batches[task] - 1;
    Random random(plan.seed, batch, kStage);
    CorrelationErrors source(plan, context.avx2);
    std::vector<double> errors;
    std::vector<float> distance(n * n);
    for (int draw = 0; draw < plan.draws[batch]; ++draw) {
      worker.check_stop();
      source.draw(random, errors);
      count_likeness(plan, errors, column_span(pairs, task));
      for (std::size_t s = 0; s < plan.scales.size(); ++s) {
        const double size = 1 / std::sqrt(plan.scales[s]);
        for (std::size_t i = 0; i < n * n; ++i) {
          distance[i] = static_cast<float>(-plan.correlation.data()[i] - size * errors[i]);
        }
        int* const first = column_span(nodes, task).data() + s * (n - 1);
        count_nodes(distance, plan.nodes, Span<int>(first, n - 1));
      }
    }
  });
}

}  // namespace proteoshift::mpc

#endif
