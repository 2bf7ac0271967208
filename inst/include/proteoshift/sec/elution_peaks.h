// The separate peaks of elution profiles.
#ifndef PROTEOSHIFT_SEC_ELUTION_PEAKS_H
#define PROTEOSHIFT_SEC_ELUTION_PEAKS_H

#include <algorithm>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

struct PeakRule {
  double min_height;  // of the smoothed profile's maximum
  double min_dip;     // how far the valley between two peaks falls, as a share of the lower one
  int min_width;      // observed fractions
};

struct ElutionPeak {
  int row, first, apex, last;
  double height;  // of the smoothed profile's maximum
  double share;   // of the profile's sum
};

class PeakFinder {
 public:
  PeakFinder(MatrixMap<const double> values, PeakRule rule)
      : values_(values),
        rule_(rule),
        n_(static_cast<int>(column_count(values))),
        filled_(n_),
        smooth_(n_) {}

  void find(int row, std::vector<ElutionPeak>& peaks) {
    if (!load(row)) return;
    const double top = *std::max_element(smooth_.begin(), smooth_.end());
    double total = 0;
    for (const double value : filled_) total += value;
    for (int first = 0; first < n_; ++first) {
      if (filled_[first] == 0) continue;
      const int last = end_of_peak(first);
      ElutionPeak peak{row, first, first, last, 0, 0};
      int width = 0;
      for (int j = first; j <= last; ++j) {
        if (smooth_[j] >= smooth_[peak.apex]) peak.apex = j;
        width += values_(row, j) > 0;
        peak.share += filled_[j] / total;
      }
      peak.height = smooth_[peak.apex] / top;
      if (width >= rule_.min_width && peak.height >= rule_.min_height) peaks.push_back(peak);
      first = last;
    }
  }

 private:
  // Scales the profile, closes holes of one fraction, and smooths it with weights 1, 2, 1.
  bool load(int row) {
    double highest = 0;
    for (int j = 0; j < n_; ++j) highest = std::max(highest, values_(row, j));
    if (highest == 0) return false;
    const auto at = [&](int j) {
      return j >= 0 && j < n_ && values_(row, j) > 0 ? values_(row, j) / highest : 0;
    };
    for (int j = 0; j < n_; ++j) {
      const bool hole = at(j) == 0 && at(j - 1) > 0 && at(j + 1) > 0;
      filled_[j] = hole ? (at(j - 1) + at(j + 1)) / 2 : at(j);
    }
    for (int j = 0; j < n_; ++j) {
      smooth_[j] =
          (filled_[std::max(j - 1, 0)] + 2 * filled_[j] + filled_[std::min(j + 1, n_ - 1)]);
    }
    return true;
  }

  // A peak ends with the signal, or at the bottom of a valley that is deep from both sides.
  int end_of_peak(int first) const {
    int top = first, valley = first, j = first;
    for (; j < n_ && filled_[j] > 0; ++j) {
      if (valley > top &&
          smooth_[valley] < (1 - rule_.min_dip) * std::min(smooth_[top], smooth_[j])) {
        return valley;
      }
      if (smooth_[j] >= smooth_[top]) top = valley = j;
      if (smooth_[j] < smooth_[valley]) valley = j;
    }
    return j - 1;
  }

  MatrixMap<const double> values_;
  PeakRule rule_;
  int n_;
  std::vector<double> filled_, smooth_;
};

// `values` is proteins x evenly spaced fractions. Peaks come by row, then in order of elution.
inline std::vector<ElutionPeak> find_elution_peaks(MatrixMap<const double> values, PeakRule rule,
                                                   const Context& context) {
  constexpr std::size_t kBlock = 256;
  std::vector<std::vector<ElutionPeak>> blocks((row_count(values) + kBlock - 1) / kBlock);
  const auto search = [&](std::size_t begin, std::size_t end, const Worker&) {
    PeakFinder finder(values, rule);
    for (std::size_t i = begin; i < end; ++i) {
      finder.find(static_cast<int>(i), blocks[begin / kBlock]);
    }
  };
  parallel_blocks(context, row_count(values), kBlock, search);
  std::vector<ElutionPeak> peaks;
  for (const auto& block : blocks) peaks.insert(peaks.end(), block.begin(), block.end());
  return peaks;
}

}  // namespace proteoshift

#endif
