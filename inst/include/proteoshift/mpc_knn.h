// Exact nearest-neighbour imputation (Troyanskaya et al. 2001). The distance of two features is
// their mean squared difference over the samples that have both. Two screens that cannot miss a
// neighbour spare most of the work: a bound on a whole panel, then a single-precision product.
#ifndef PROTEOSHIFT_MPC_KNN_H
#define PROTEOSHIFT_MPC_KNN_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

#include "proteoshift/mpc_panels.h"
#include "proteoshift/parallel.h"

namespace proteoshift::mpc {

constexpr double kFar = std::numeric_limits<double>::infinity();

// The range that a feature's mean can take once t of its values are left out, for each t.
// Widened by several features, it holds for them all.
struct MeanRange {
  explicit MeanRange(std::size_t samples) : low(samples, kFar), high(samples, -kFar) {}

  void widen(const double* values) {
    std::vector<double> sorted;
    std::copy_if(values, values + low.size(), std::back_inserter(sorted),
                 [](double value) { return !std::isnan(value); });
    std::sort(sorted.begin(), sorted.end());
    const std::size_t n = sorted.size();
    double lowest = 0, highest = 0;
    for (std::size_t kept = 1; kept <= n; ++kept) {
      lowest += sorted[kept - 1];
      highest += sorted[n - kept];
      for (std::size_t t = n - kept; t < (kept == 1 ? low.size() : n - kept + 1); ++t) {
        low[t] = std::min(low[t], lowest / kept);
        high[t] = std::max(high[t], highest / kept);
      }
    }
    missing = std::max(missing, low.size() - n);
  }

  // A mean squared difference is at least the squared difference of the means.
  double distance_at_least(const MeanRange& other) const {
    const double gap = std::max({0.0, low[other.missing] - other.high[missing],
                                 other.low[missing] - high[other.missing]});
    return gap * gap * (1 - 1e-9);
  }

  std::vector<double> low, high;
  std::size_t missing = 0;
};

class NeighbourSearch {
 public:
  // `rows` are the features that give and take values; each has at least one.
  NeighbourSearch(MatrixView<const double> x, std::vector<std::size_t> rows, const Context& context)
      : samples_(x.cols()),
        rows_(std::move(rows)),
        values_(rows_.size() * samples_),
        panels_(rows_.size(), 3 * samples_),
        ranges_(panels_.count(), MeanRange(samples_)),
        slack_(16 * samples_ * std::numeric_limits<float>::epsilon()) {
    sort_rows(x);
    parallel_for(context, panels_.count(),
                 [&](std::size_t panel, const Worker&) { fill_panel(x, panel); });
  }

  std::size_t panels() const { return panels_.count(); }

  // Fills the gaps of one panel's features where a neighbour has a value.
  void impute_panel(std::size_t own, std::size_t k, MatrixView<double> out, bool avx2,
                    const Worker& worker) const {
    std::vector<Query> queries;
    for (std::size_t i = own * kPanel; i < own * kPanel + panels_.points_in(own); ++i) {
      Query query{i, MeanRange(samples_), {}, std::vector<float>(3 * samples_), kFar};
      query.range.widen(feature(i));
      encode(query);
      if (query.range.missing > 0) queries.push_back(std::move(query));
    }
    if (queries.empty()) return;
    Floats terms(kPanel * 3 * samples_), excess(kPanel * kPanel);
    std::vector<Query*> active;
    for (const std::size_t panel : panels_nearest_first(own)) {
      worker.check_stop();
      active.clear();
      for (Query& query : queries) {
        if (query.range.distance_at_least(ranges_[panel]) >= query.worst) continue;
        std::copy(query.terms.begin(), query.terms.end(), &terms[active.size() * 3 * samples_]);
        active.push_back(&query);
      }
      panels_.project(panel, terms.data(), active.size(), excess.data(), avx2);
      for (std::size_t a = 0; a < active.size(); ++a) {
        consider(*active[a], panel, &excess[a * kPanel], k);
      }
    }
    for (const Query& query : queries) average_neighbours(query, out);
  }

 private:
  struct Query {
    std::size_t index;
    MeanRange range;
    std::vector<std::pair<double, std::size_t>> heap;  // The farthest neighbour on top.
    std::vector<float> terms;
    double worst;  // The distance that a further neighbour must beat.
  };

  // The largest value is scaled to this: sums of squares fit a float, and small ones keep clear of 0.
  static constexpr double kLargest = 1e15;

  const double* feature(std::size_t i) const { return &values_[i * samples_]; }

  // Features that are alike in gaps and level share a panel, which keeps its range narrow.
  void sort_rows(MatrixView<const double> x) {
    constexpr std::size_t kGapClasses = 12;
    std::vector<std::tuple<std::size_t, double, std::size_t>> keys;
    double largest = std::numeric_limits<float>::min();
    for (const std::size_t row : rows_) {
      double sum = 0;
      std::size_t n = 0;
      for (std::size_t j = 0; j < samples_; ++j) {
        if (std::isnan(x(row, j))) continue;
        sum += x(row, j);
        largest = std::max(largest, std::abs(x(row, j)));
        ++n;
      }
      require(n > 0 && std::isfinite(sum), "each feature needs finite values");
      keys.emplace_back((samples_ - n) * kGapClasses / samples_, sum / n, row);
    }
    std::sort(keys.begin(), keys.end());
    for (std::size_t i = 0; i < keys.size(); ++i) rows_[i] = std::get<2>(keys[i]);
    scale_ = kLargest / largest;
  }

  void fill_panel(MatrixView<const double> x, std::size_t panel) {
    for (std::size_t i = panel * kPanel; i < panel * kPanel + panels_.points_in(panel); ++i) {
      for (std::size_t j = 0; j < samples_; ++j) {
        const double y = (values_[i * samples_ + j] = x(rows_[i], j)) * scale_;
        if (std::isnan(y)) continue;
        panels_.at(i, 3 * j) = 1;
        panels_.at(i, 3 * j + 1) = static_cast<float>(y);
        panels_.at(i, 3 * j + 2) = static_cast<float>(y * y * (1 - slack_));
      }
      ranges_[panel].widen(feature(i));
    }
  }

  // Times a panel's (1, y, y^2), these terms give the sum of (x - y)^2 - worst over the shared
  // samples, less a slack that outweighs rounding. So it is below 0 for every closer feature.
  void encode(Query& query) const {
    const double worst = std::min(query.worst * scale_ * scale_, 5 * kLargest * kLargest);
    for (std::size_t j = 0; j < samples_; ++j) {
      const double x = feature(query.index)[j] * scale_;
      if (std::isnan(x)) continue;
      query.terms[3 * j] = static_cast<float>(x * x * (1 - slack_) - worst * (1 + slack_));
      query.terms[3 * j + 1] = static_cast<float>(-2 * x);
      query.terms[3 * j + 2] = 1;
    }
  }

  std::vector<std::size_t> panels_nearest_first(std::size_t own) const {
    const auto level = [&](std::size_t p) { return ranges_[p].low[0] + ranges_[p].high[0]; };
    std::vector<std::pair<double, std::size_t>> gaps;
    for (std::size_t p = 0; p < panels(); ++p) gaps.emplace_back(std::abs(level(p) - level(own)), p);
    std::sort(gaps.begin(), gaps.end());
    std::vector<std::size_t> order;
    for (const auto& gap : gaps) order.push_back(gap.second);
    return order;
  }

  double distance(std::size_t a, std::size_t b) const {
    const double *x = feature(a), *y = feature(b);
    double sum = 0;
    int shared = 0;
    for (std::size_t j = 0; j < samples_; ++j) {
      const double squared = (x[j] - y[j]) * (x[j] - y[j]);
      shared += !std::isnan(squared);
      sum += squared > 0 ? squared : 0;
    }
    return shared > 0 ? sum / shared : kFar;
  }

  void consider(Query& query, std::size_t panel, const float* excess, std::size_t k) const {
    int closer = 0;
    for (std::size_t i = 0; i < kPanel; ++i) closer += excess[i] < 0;
    if (closer == 0) return;
    for (std::size_t i = 0; i < panels_.points_in(panel); ++i) {
      const std::size_t other = panel * kPanel + i;
      if (excess[i] >= 0 || other == query.index) continue;
      const double found = distance(query.index, other);
      if (found >= query.worst) continue;
      query.heap.emplace_back(found, other);
      std::push_heap(query.heap.begin(), query.heap.end());
      if (query.heap.size() > k) {
        std::pop_heap(query.heap.begin(), query.heap.end());
        query.heap.pop_back();
      }
      if (query.heap.size() == k) query.worst = query.heap.front().first;
    }
    encode(query);
  }

  void average_neighbours(const Query& query, MatrixView<double> out) const {
    for (std::size_t j = 0; j < samples_; ++j) {
      if (!std::isnan(feature(query.index)[j])) continue;
      double sum = 0, n = 0;
      for (const auto& neighbour : query.heap) {
        const double value = feature(neighbour.second)[j];
        if (std::isnan(value)) continue;
        sum += value;
        ++n;
      }
      if (n > 0) out(rows_[query.index], j) = sum / n;
    }
  }

  std::size_t samples_;
  std::vector<std::size_t> rows_;
  std::vector<double> values_;  // Feature after feature, in the order of `rows_`.
  Panels panels_;
  std::vector<MeanRange> ranges_;
  double slack_, scale_ = 1;
};

// `out` starts as a copy of `x`. Gaps that no neighbour can fill stay as they are.
inline void knn_impute(MatrixView<const double> x, std::vector<std::size_t> rows, std::size_t k,
                       MatrixView<double> out, const Context& context) {
  require(k > 0 && x.cols() > 0, "imputation needs neighbours and samples");
  require(out.rows() == x.rows() && out.cols() == x.cols(), "the result must match the input");
  for (const std::size_t row : rows) require(row < x.rows(), "a row is out of range");
  const NeighbourSearch search(x, std::move(rows), context);
  parallel_for(context, search.panels(), [&](std::size_t panel, const Worker& worker) {
    search.impute_panel(panel, k, out, context.avx2, worker);
  });
}

}  // namespace proteoshift::mpc

#endif
