// The robust scale of each species in each sample: a median of ratios.
#ifndef PROTEOSHIFT_LFQ_MEDIAN_RATIO_H
#define PROTEOSHIFT_LFQ_MEDIAN_RATIO_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/median.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"
#include "proteoshift/lfq/species_scale.h"

namespace proteoshift {

namespace median_ratio {

// One species' measured log2 values, sample after sample.
struct Logs {
  std::vector<double> value;
  std::vector<unsigned> protein;
  std::vector<std::size_t> start{0};
  std::vector<std::size_t> times_seen;

  std::size_t samples() const { return start.size() - 1; }
};

inline Logs gather_logs(const SpeciesTable& table, const std::vector<std::size_t>& rows,
                        std::size_t s, MatrixMap<const double> counts, const Worker& worker) {
  Logs logs;
  logs.times_seen.resize(rows.size());
  logs.value.reserve(rows.size() * table.samples.size());
  logs.protein.reserve(rows.size() * table.samples.size());
  std::vector<double> values(rows.size());
  for (std::size_t j = 0; j < table.samples.size(); ++j) {
    worker.check_stop();
    if (counts(s, j) > 0) {
      // A loop of loads alone lets the scattered reads overlap.
      for (std::size_t i = 0; i < rows.size(); ++i) values[i] = table.samples[j][rows[i]];
      for (std::size_t i = 0; i < rows.size(); ++i) {
        if (!(values[i] > 0)) continue;
        logs.value.push_back(std::log2(values[i]));
        logs.protein.push_back(static_cast<unsigned>(i));
        ++logs.times_seen[i];
      }
    }
    logs.start.push_back(logs.value.size());
  }
  return logs;
}

// Each protein's level in the least-squares fit of log value = protein + sample. A plain mean
// would be too high for a protein that is seen only where its species is abundant.
inline std::vector<double> reference_levels(const Logs& logs, const Worker& worker) {
  constexpr int kMaxSweeps = 200;
  constexpr double kToleranceLog2 = 1e-4;
  std::vector<double> level(logs.times_seen.size()), sum(level.size());
  for (int sweep = 0; sweep < kMaxSweeps; ++sweep) {
    std::fill(sum.begin(), sum.end(), 0.0);
    for (std::size_t j = 0; j < logs.samples(); ++j) {
      worker.check_stop();
      const std::size_t begin = logs.start[j], end = logs.start[j + 1];
      double offset = 0;
      for (std::size_t k = begin; k < end; ++k) offset += logs.value[k] - level[logs.protein[k]];
      offset /= static_cast<double>(std::max<std::size_t>(1, end - begin));
      for (std::size_t k = begin; k < end; ++k) sum[logs.protein[k]] += logs.value[k] - offset;
    }
    double change = 0;
    for (std::size_t i = 0; i < level.size(); ++i) {
      const double next =
          sum[i] / static_cast<double>(std::max<std::size_t>(1, logs.times_seen[i]));
      change = std::max(change, std::abs(next - level[i]));
      level[i] = next;
    }
    if (change < kToleranceLog2) break;
  }
  return level;
}

// Sets each sample's median ratio over the `used` proteins, where it has any.
inline void update_medians(const Logs& logs, const std::vector<double>& level,
                           const std::vector<char>& used, std::vector<double>& medians,
                           const Worker& worker) {
  std::vector<double> ratios;
  for (std::size_t j = 0; j < logs.samples(); ++j) {
    worker.check_stop();
    ratios.clear();
    for (std::size_t k = logs.start[j]; k < logs.start[j + 1]; ++k) {
      if (used[logs.protein[k]]) ratios.push_back(logs.value[k] - level[logs.protein[k]]);
    }
    if (!ratios.empty()) medians[j] = median_in_place(ratios);
  }
}

// Proteins that all change one way drag even a median along. This takes those out of `used` whose
// standard deviation is over three times the typical one, and says whether there were any.
inline bool drop_changed(const Logs& logs, const std::vector<double>& level,
                         const std::vector<double>& medians, std::vector<char>& used) {
  constexpr double kMaxVarianceRatio = 9;
  std::vector<double> variance(level.size()), of_used;
  for (std::size_t j = 0; j < logs.samples(); ++j) {
    for (std::size_t k = logs.start[j]; k < logs.start[j + 1]; ++k) {
      const double residual = logs.value[k] - level[logs.protein[k]] - medians[j];
      variance[logs.protein[k]] += residual * residual;
    }
  }
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (!used[i]) continue;
    variance[i] /= static_cast<double>(logs.times_seen[i] - 1);
    of_used.push_back(variance[i]);
  }
  if (of_used.empty()) return false;
  const double limit = kMaxVarianceRatio * median_in_place(of_used);
  bool dropped = false;
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (used[i] && variance[i] > limit) {
      used[i] = false;
      dropped = true;
    }
  }
  return dropped;
}

inline std::vector<double> sample_medians(const Logs& logs, const Worker& worker) {
  const std::vector<double> level = reference_levels(logs, worker);
  std::vector<char> used(level.size());
  for (std::size_t i = 0; i < used.size(); ++i) used[i] = logs.times_seen[i] > 1;
  std::vector<double> medians(logs.samples(), std::numeric_limits<double>::quiet_NaN());
  update_medians(logs, level, used, medians, worker);
  if (drop_changed(logs, level, medians, used)) update_medians(logs, level, used, medians, worker);
  return medians;
}

}  // namespace median_ratio

// The median log2 ratio of a sample's proteins to their reference levels, up to a constant for
// each species. It is NaN where `counts` is 0, or where no protein is seen in another sample too.
inline void species_median_ratios(const SpeciesTable& table, MatrixMap<const double> counts,
                                  MatrixMap<double> medians, const Context& context) {
  table.check(counts);
  require(medians.rows() == counts.rows() && medians.cols() == counts.cols(), "sizes differ");
  std::vector<std::vector<std::size_t>> rows(row_count(counts) + 1);
  for (std::size_t i = 0; i < table.species.size(); ++i) {
    rows[static_cast<std::size_t>(table.species[i])].push_back(i);
  }
  parallel_for(context, row_count(counts), [&](std::size_t s, const Worker& worker) {
    const std::vector<double> found = median_ratio::sample_medians(
        median_ratio::gather_logs(table, rows[s + 1], s, counts, worker), worker);
    for (std::size_t j = 0; j < found.size(); ++j) medians(s, j) = found[j];
  });
}

}  // namespace proteoshift

#endif
