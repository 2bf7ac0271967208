// What one elution profile says by itself: its maximum, and how well it was observed.
#ifndef PROTEOSHIFT_SEC_ELUTION_H
#define PROTEOSHIFT_SEC_ELUTION_H

#include <algorithm>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

struct ProfileScan {
  int peak = -1;       // column of the last maximum; -1 if nothing was observed
  int n_observed = 0;  // values above 0
  int n_adjacent = 0;  // the longest stretch of observed neighbours
  int n_high = 0;      // values above `min_height` of the maximum
};

// `values` is proteins x fractions, with NaN or 0 for not observed. `follows[j]` is 0 where a gap
// lies before column j. Rows go in blocks, so that the column-major matrix is read in sequence.
inline std::vector<ProfileScan> scan_profiles(MatrixMap<const double> values,
                                              Span<const int> follows, double min_height,
                                              const Context& context) {
  require(follows.size() == column_count(values), "each fraction needs a flag for its neighbour");
  constexpr std::size_t kBlock = 512;
  std::vector<ProfileScan> scans(row_count(values));
  const auto scan_block = [&](std::size_t begin, std::size_t end, const Worker&) {
    double highest[kBlock] = {};
    int stretch[kBlock] = {};
    for (std::size_t j = 0; j < column_count(values); ++j) {
      for (std::size_t i = begin, k = 0; i < end; ++i, ++k) {
        const double value = values(i, j);
        const bool observed = value > 0;
        stretch[k] = observed ? (follows[j] ? stretch[k] : 0) + 1 : 0;
        scans[i].n_observed += observed;
        scans[i].n_adjacent = std::max(scans[i].n_adjacent, stretch[k]);
        if (observed && value >= highest[k]) {
          highest[k] = value;
          scans[i].peak = static_cast<int>(j);
        }
      }
    }
    for (std::size_t j = 0; j < column_count(values); ++j) {
      for (std::size_t i = begin, k = 0; i < end; ++i, ++k) {
        scans[i].n_high += highest[k] > 0 && values(i, j) / highest[k] > min_height;
      }
    }
  };
  parallel_blocks(context, row_count(values), kBlock, scan_block);
  return scans;
}

}  // namespace proteoshift

#endif
