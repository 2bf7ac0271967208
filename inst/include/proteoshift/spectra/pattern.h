// Recognises an ion by its isotope pattern, whatever its label and whatever else is in the way.
#ifndef PROTEOSHIFT_SPECTRA_PATTERN_H
#define PROTEOSHIFT_SPECTRA_PATTERN_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/spectra/channels.h"

namespace proteoshift {

// The natural envelope with a binomial label on top. It only finds peaks: no area depends on it.
class Pattern {
 public:
  // `excess` is the share of the sites that the label has made heavy.
  Pattern(const Ion& ion, double excess) : excess(excess), share_(ion.channels), label_(share_) {
    constexpr double kNegligible = 1e-4, kMinor = 0.03;
    const int natural = static_cast<int>(ion.natural.size());
    double log_chance = ion.sites * std::log1p(-excess);
    for (int heavy = 0; heavy <= (excess > 0 ? ion.sites : 0) && heavy < ion.channels; ++heavy) {
      const double chance = std::exp(log_chance);
      for (int j = 0; chance > kNegligible && j < natural && heavy + j < ion.channels; ++j) {
        share_[heavy + j] += chance * ion.natural[j];
        label_[heavy + j] += chance * ion.natural[j] * heavy;
      }
      log_chance += std::log((ion.sites - heavy) / (heavy + 1.0) * excess / (1 - excess));
    }
    tallest = static_cast<int>(std::max_element(share_.begin(), share_.end()) - share_.begin());
    for (first = 0; share_[first] < kMinor * share_[tallest];) ++first;
    for (last = ion.channels - 1; share_[last] < kMinor * share_[tallest];) --last;
    for (int k = first; k <= last; ++k) total_ += share_[k];
  }

  double excess;
  int first, tallest, last;  // the channels that matter

  double operator[](int k) const { return share_[k]; }

  // The mean mass of channel k above the monoisotopic one.
  double mean_shift(int k, double label_step) const {
    return k * kCarbonStep + label_[k] / share_[k] * (label_step - kCarbonStep);
  }

  // The most of this pattern that fits under the heights, with a quarter of it allowed to stick out
  // for noise and the detection limit. Other ions only add signal, so they cannot lower it, and one
  // tall channel cannot raise it. What sticks out is convex in the amount, so Newton's steps fall
  // to the answer from above. A NaN is a height that is not known.
  double amount(const double* heights) const {
    constexpr double kSticksOut = 0.25, kLeastSeen = 0.3;
    if (total_ < kLeastSeen) return 0;
    double amount = INFINITY;
    for (int step = first; step <= last; ++step) {
      double height = 0, share = 0, known = 0;
      for (int k = first; k <= last; ++k) {
        if (std::isnan(heights[k])) continue;
        known += share_[k];
        if (heights[k] > amount * share_[k]) continue;
        height += heights[k];
        share += share_[k];
      }
      if (known < total_ / 2 || height == 0 || share <= kSticksOut * known) return 0;
      const double next = height / (share - kSticksOut * known);
      if (next >= amount) break;
      amount = next;
    }
    return amount * (1 - kSticksOut);
  }

 private:
  std::vector<double> share_, label_;
  double total_ = 0;
};

}  // namespace proteoshift

#endif
