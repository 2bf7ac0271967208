// The scale of each species in each sample of a co-culture, and the division by it.
#ifndef PROTEOSHIFT_LFQ_SPECIES_SCALE_H
#define PROTEOSHIFT_LFQ_SPECIES_SCALE_H

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

// Intensities are positive, or 0 or NaN for not measured. Species count from 1; 0 is no species.
struct SpeciesTable {
  std::vector<Span<const double>> samples;
  Span<const int> species;

  // `result` has a row for each species and a column for each sample.
  template <typename Matrix>
  void check(const Matrix& result) const {
    require(column_count(result) == samples.size(), "one column is needed for each sample");
    for (const auto& sample : samples) {
      require(sample.size() == species.size(), "one species is needed for each row");
    }
    for (const int code : species) {
      require(code >= 0 && static_cast<std::size_t>(code) <= row_count(result), "unknown species");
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
inline bool species_totals(const SpeciesTable& table, MatrixMap<double> totals,
                           MatrixMap<double> counts, const Context& context) {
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
    std::vector<Tally> tallies((row_count(totals) + 1) * kLanes);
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
    for (std::size_t code = 0; code <= row_count(totals); ++code) {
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
inline void divide_by_species(const SpeciesTable& table, MatrixMap<const double> divisors,
                              const std::vector<Span<double>>& result, double missing,
                              const Context& context) {
  table.check(divisors);
  require(result.size() == table.samples.size(), "one result is needed for each sample");
  parallel_for(context, result.size(), [&](std::size_t j, const Worker&) {
    require(result[j].size() == table.species.size(), "a result has the wrong length");
    std::vector<double> divisor(row_count(divisors) + 1, missing);
    std::copy_n(divisors.col(j).data(), row_count(divisors), divisor.begin() + 1);
    const Span<const double> values = table.samples[j];
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double ratio = values[i] / divisor[static_cast<std::size_t>(table.species[i])];
      result[j][i] = select_bits(ratio > 0, ratio, missing);
    }
  });
}

}  // namespace proteoshift

#endif
