// The scale of each species in each sample of a co-culture, and the division by it.
#ifndef PROTEOSHIFT_SPECIES_SCALE_H
#define PROTEOSHIFT_SPECIES_SCALE_H

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <vector>

#include "proteoshift/parallel.h"
#include "proteoshift/span.h"

namespace proteoshift {

// Intensities are positive, or 0 or NaN for not measured. Species count from 1; 0 is no species.
struct SpeciesTable {
  std::vector<Span<const double>> samples;
  Span<const int> species;

  // `result` has a row for each species and a column for each sample.
  template <typename T>
  void check(const MatrixView<T>& result) const {
    require(result.cols() == samples.size(), "one column is needed for each sample");
    for (const auto& sample : samples) {
      require(sample.size() == species.size(), "one species is needed for each row");
    }
    for (const int code : species) {
      require(code >= 0 && static_cast<std::size_t>(code) <= result.rows(), "unknown species");
    }
  }
};

// Missing values fall at random, so a branch on them would often be mispredicted.
inline double select_bits(bool first, double a, double b) {
  std::uint64_t bits_a = 0, bits_b = 0;
  std::memcpy(&bits_a, &a, sizeof a);
  std::memcpy(&bits_b, &b, sizeof b);
  bits_b ^= (bits_a ^ bits_b) & (0 - static_cast<std::uint64_t>(first));
  std::memcpy(&b, &bits_b, sizeof b);
  return b;
}

// The summed intensity and the number of measured proteins. False if a value is negative, or a
// value or sum is infinite.
inline bool species_totals(const SpeciesTable& table, MatrixView<double> totals,
                           MatrixView<double> counts, const Context& context) {
  table.check(totals);
  require(counts.rows() == totals.rows() && counts.cols() == totals.cols(), "sizes differ");
  // Neighbouring rows add to different lanes, so that no addition waits for the one before.
  constexpr std::size_t kLanes = 4;
  struct Tally {
    double total = 0;
    std::size_t count = 0;
  };
  std::atomic<bool> possible(true);
  parallel_for(context, table.samples.size(), [&](std::size_t j, const Worker&) {
    std::vector<Tally> tallies((totals.rows() + 1) * kLanes);
    const Span<const double> values = table.samples[j];
    const Span<const int> species = table.species;
    double lowest = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      Tally& tally = tallies[static_cast<std::size_t>(species[i]) * kLanes + i % kLanes];
      const double value = values[i];
      tally.total += select_bits(value > 0, value, 0);
      tally.count += value > 0;
      if (value < 0) lowest = value;
    }
    for (std::size_t code = 0; code <= totals.rows(); ++code) {
      Tally sum;
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        sum.total += tallies[code * kLanes + lane].total;
        sum.count += tallies[code * kLanes + lane].count;
      }
      if (lowest < 0 || std::isinf(sum.total)) possible = false;
      if (code == 0) continue;
      totals(code - 1, j) = sum.total;
      counts(code - 1, j) = static_cast<double>(sum.count);
    }
  });
  return possible;
}

// What is not measured, has no species or has a divisor of NaN becomes `missing`.
inline void divide_by_species(const SpeciesTable& table, MatrixView<const double> divisors,
                              const std::vector<Span<double>>& result, double missing,
                              const Context& context) {
  table.check(divisors);
  require(result.size() == table.samples.size(), "one result is needed for each sample");
  parallel_for(context, result.size(), [&](std::size_t j, const Worker&) {
    require(result[j].size() == table.species.size(), "a result has the wrong length");
    std::vector<double> divisor(divisors.rows() + 1, missing);
    std::copy(divisors.col(j).begin(), divisors.col(j).end(), divisor.begin() + 1);
    const Span<const double> values = table.samples[j];
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double ratio = values[i] / divisor[static_cast<std::size_t>(table.species[i])];
      result[j][i] = select_bits(ratio > 0, ratio, missing);
    }
  });
}

namespace species_scale {

constexpr double kNotMeasured = std::numeric_limits<double>::quiet_NaN();

// One species' measured log2 values, sample after sample.
struct Logs {
  std::vector<double> value;
  std::vector<unsigned> protein;
  std::vector<std::size_t> start{0};
  std::vector<std::size_t> times_seen;

  std::size_t samples() const { return start.size() - 1; }
};

inline Logs gather_logs(const SpeciesTable& table, const std::vector<std::size_t>& rows,
                        std::size_t s, MatrixView<const double> counts, const Worker& worker) {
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

inline double median_in_place(std::vector<double>& values) {
  if (values.empty()) return kNotMeasured;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  if (values.size() % 2 == 1) return *middle;
  return (*middle + *std::max_element(values.begin(), middle)) / 2;
}

}  // namespace species_scale

// The median log2 ratio of a sample's proteins to their reference levels, up to a constant for
// each species. It is NaN where `counts` is 0, or where no protein is seen in another sample too.
inline void species_median_ratios(const SpeciesTable& table, MatrixView<const double> counts,
                                  MatrixView<double> medians, const Context& context) {
  table.check(counts);
  require(medians.rows() == counts.rows() && medians.cols() == counts.cols(), "sizes differ");
  std::vector<std::vector<std::size_t>> rows(counts.rows() + 1);
  for (std::size_t i = 0; i < table.species.size(); ++i) {
    rows[static_cast<std::size_t>(table.species[i])].push_back(i);
  }
  parallel_for(context, counts.rows(), [&](std::size_t s, const Worker& worker) {
    const species_scale::Logs logs =
        species_scale::gather_logs(table, rows[s + 1], s, counts, worker);
    const std::vector<double> level = species_scale::reference_levels(logs, worker);
    std::vector<double> ratios;
    for (std::size_t j = 0; j < logs.samples(); ++j) {
      worker.check_stop();
      ratios.clear();
      for (std::size_t k = logs.start[j]; k < logs.start[j + 1]; ++k) {
        const unsigned i = logs.protein[k];
        if (logs.times_seen[i] > 1) ratios.push_back(logs.value[k] - level[i]);
      }
      medians(s, j) = species_scale::median_in_place(ratios);
    }
  });
}

}  // namespace proteoshift

#endif
