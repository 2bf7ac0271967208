// Exact nearest-neighbour imputation (Troyanskaya et al. 2001). Most features are ruled out by a
// bound on their whole panel or by a single-precision product; the rest are measured exactly.
#ifndef PROTEOSHIFT_MPC_KNN_H
#define PROTEOSHIFT_MPC_KNN_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/mpc/knn_bounds.h"

namespace proteoshift::mpc {

class NeighbourSearch {
 public:
  // `rows` are the features that give and take values; each has at least one.
  NeighbourSearch(MatrixMap<const double> x, std::vector<std::size_t> rows, const Context& context)
      : samples_(column_count(x)),
        rows_(std::move(rows)),
        values_(rows_.size() * samples_),
        screen_(rows_.size(), samples_),
        ranges_(screen_.panels().count(), MeanRange(samples_)) {
    sort_rows(x);
    parallel_for(context, panels(),
                 [&](std::size_t panel, const Worker&) { fill_panel(x, panel); });
  }

  std::size_t panels() const { return ranges_.size(); }

  // Fills the gaps of one panel's features where a neighbour has a value.
  void impute_panel(std::size_t own, std::size_t k, MatrixMap<double> out, bool avx2,
                    const Worker& worker) const {
    std::vector<Query> queries;
    for (std::size_t i = own * kPanel; i < end_of(own); ++i) {
      Query query{i, MeanRange(samples_), {}, {}, kFar};
      query.range.widen(feature(i));
      screen_.set_query(feature(i), kFar, query.terms);
      if (query.range.missing > 0) queries.push_back(std::move(query));
    }
    if (queries.empty()) return;
    Floats factors(kPanel * screen_.depth(true)), excess(kPanel * kPanel);
    std::vector<Query*> active;
    for (const std::size_t panel : panels_nearest_first(own)) {
      worker.check_stop();
      const std::size_t depth = screen_.depth(ranges_[panel].missing > 0);
      active.clear();
      for (Query& query : queries) {
        if (query.range.distance_at_least(ranges_[panel]) >= query.worst) continue;
        std::copy_n(query.terms.factors.begin(), depth, &factors[active.size() * depth]);
        active.push_back(&query);
      }
      const std::size_t rows = round_up(active.size(), kRowStep);
      multiply({factors.data(), screen_.panels().panel(panel), excess.data(), rows, depth, kPanel},
               avx2);
      for (std::size_t a = 0; a < active.size(); ++a) {
        const bool closer = with_lanes(avx2, [&](auto lanes) {
          return screen_.finish<decltype(lanes)>(panel, active[a]->terms, &excess[a * kPanel]);
        });
        if (closer) consider(*active[a], panel, &excess[a * kPanel], k);
      }
    }
    for (const Query& query : queries) average_neighbours(query, out);
  }

 private:
  struct Query {
    std::size_t index;
    MeanRange range;
    std::vector<std::pair<double, std::size_t>> heap;  // The farthest neighbour on top.
    ExcessScreen::Terms terms;
    double worst;  // The distance that a further neighbour must beat.
  };

  std::size_t end_of(std::size_t panel) const {
    return std::min(rows_.size(), (panel + 1) * kPanel);
  }
  const double* feature(std::size_t i) const { return &values_[i * samples_]; }

  // Features that are alike in gaps and level share a panel, which keeps its range narrow.
  void sort_rows(MatrixMap<const double> x) {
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
      keys.emplace_back(round_up((samples_ - n) * kGapClasses, samples_), sum / n, row);
    }
    std::sort(keys.begin(), keys.end());
    for (std::size_t i = 0; i < keys.size(); ++i) rows_[i] = std::get<2>(keys[i]);
    screen_.set_largest(largest);
  }

  void fill_panel(MatrixMap<const double> x, std::size_t panel) {
    for (std::size_t i = panel * kPanel; i < end_of(panel); ++i) {
      for (std::size_t j = 0; j < samples_; ++j) values_[i * samples_ + j] = x(rows_[i], j);
      screen_.set_feature(i, feature(i));
      ranges_[panel].widen(feature(i));
    }
  }

  std::vector<std::size_t> panels_nearest_first(std::size_t own) const {
    const auto level = [&](std::size_t p) { return ranges_[p].low[0] + ranges_[p].high[0]; };
    std::vector<std::pair<double, std::size_t>> gaps;
    for (std::size_t p = 0; p < panels(); ++p)
      gaps.emplace_back(std::abs(level(p) - level(own)), p);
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
    for (std::size_t other = panel * kPanel; other < end_of(panel); ++other, ++excess) {
      if (*excess >= 0 || other == query.index) continue;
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
    screen_.set_query(feature(query.index), query.worst, query.terms);
  }

  void average_neighbours(const Query& query, MatrixMap<double> out) const {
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
  ExcessScreen screen_;
  std::vector<MeanRange> ranges_;
};

// One of `count` parts of the work, from 0. It takes every count-th panel, since panels with many
// gaps lie together and take longest.
struct Share {
  std::size_t number = 0, count = 1;
};

// `out` starts as a copy of `x`. Gaps that no neighbour can fill, or that belong to another share,
// stay as they are.
inline void knn_impute(MatrixMap<const double> x, std::vector<std::size_t> rows, std::size_t k,
                       MatrixMap<double> out, const Context& context, Share share = {}) {
  require(share.number < share.count, "no such share");
  require(k > 0 && x.cols() > 0, "imputation needs neighbours and samples");
  require(out.rows() == x.rows() && out.cols() == x.cols(), "the result must match the input");
  for (const std::size_t row : rows) require(row < row_count(x), "a row is out of range");
  const NeighbourSearch search(x, std::move(rows), context);
  parallel_for(context, search.panels(), [&](std::size_t panel, const Worker& worker) {
    if (panel % share.count != share.number) return;
    search.impute_panel(panel, k, out, context.avx2, worker);
  });
}

}  // namespace proteoshift::mpc

#endif
