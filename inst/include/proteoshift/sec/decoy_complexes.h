// The co-elution of known complexes, against that of random sets of like proteins.
#ifndef PROTEOSHIFT_SEC_DECOY_COMPLEXES_H
#define PROTEOSHIFT_SEC_DECOY_COMPLEXES_H

#include <algorithm>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/random.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

struct DecoyComparison {
  double r = 0, decoy_r = 0;
  int decoys_as_high = 0;
};

// The mean over all pairs, from the length of the profiles' sum. Each profile is a centred column
// of length 1, or 0 if it is flat.
inline double mean_pair_r(MatrixMap<const double> profiles, const std::vector<std::size_t>& set,
                          const std::vector<double>& squares, std::vector<double>& sum) {
  sum.assign(row_count(profiles), 0);
  double total = 0;
  for (const std::size_t protein : set) {
    const Span<const double> profile = column_span(profiles, protein);
    for (std::size_t j = 0; j < sum.size(); ++j) sum[j] += profile[j];
    total -= squares[protein];
  }
  for (const double value : sum) total += value * value;
  return total / static_cast<double>(set.size() * (set.size() - 1));
}

// A decoy swaps each subunit for another protein from the share `reach` of the columns that lie
// nearest to it. With the columns sorted by mass, it so has as many subunits, of like masses.
inline DecoyComparison compare_with_decoys(MatrixMap<const double> profiles,
                                           const std::vector<double>& squares,
                                           const std::vector<std::size_t>& subunits, double reach,
                                           int decoys, Random random, const Worker& worker) {
  constexpr std::size_t kFewestChoices = 30;
  std::vector<char> taken(column_count(profiles), false);
  for (const std::size_t subunit : subunits) taken[subunit] = true;
  std::vector<std::size_t> others;
  for (std::size_t i = 0; i < taken.size(); ++i) {
    if (!taken[i]) others.push_back(i);
  }
  require(subunits.size() >= 2 && others.size() >= subunits.size(), "no decoy can be drawn");
  const auto reached = static_cast<std::size_t>(reach * static_cast<double>(others.size()));
  const std::size_t choices =
      std::min(others.size(), std::max({reached, kFewestChoices, 2 * subunits.size()}));
  std::vector<std::size_t> first_choice;
  for (const std::size_t subunit : subunits) {
    const auto place = static_cast<std::size_t>(
        std::lower_bound(others.begin(), others.end(), subunit) - others.begin());
    first_choice.push_back(std::min(place - std::min(place, choices / 2), others.size() - choices));
  }

  std::vector<double> sum;
  std::vector<std::size_t> decoy(subunits.size());
  DecoyComparison result;
  result.r = mean_pair_r(profiles, subunits, squares, sum);
  for (int draw = 0; draw < decoys; ++draw) {
    worker.check_stop();
    for (std::size_t k = 0; k < decoy.size(); ++k) {
      do {
        decoy[k] = others[first_choice[k] + random.below(choices)];
      } while (taken[decoy[k]]);
      taken[decoy[k]] = true;
    }
    for (const std::size_t protein : decoy) taken[protein] = false;
    const double r = mean_pair_r(profiles, decoy, squares, sum);
    result.decoy_r += r / decoys;
    result.decoys_as_high += r >= result.r - 1e-12;
  }
  return result;
}

inline std::vector<DecoyComparison> compare_complexes(
    MatrixMap<const double> profiles, const std::vector<std::vector<std::size_t>>& complexes,
    double reach, int decoys, int seed, const Context& context) {
  require(reach >= 0 && reach <= 1, "the reach must be a share");
  for (const auto& subunits : complexes) {
    for (const std::size_t subunit : subunits)
      require(subunit < column_count(profiles), "bad subunit");
  }
  std::vector<double> squares(column_count(profiles), 0);
  for (std::size_t i = 0; i < squares.size(); ++i) {
    for (const double value : column_span(profiles, i)) squares[i] += value * value;
  }
  std::vector<DecoyComparison> results(complexes.size());
  parallel_for(context, complexes.size(), [&](std::size_t i, const Worker& worker) {
    results[i] = compare_with_decoys(profiles, squares, complexes[i], reach, decoys,
                                     Random(seed, i), worker);
  });
  return results;
}

}  // namespace proteoshift

#endif
