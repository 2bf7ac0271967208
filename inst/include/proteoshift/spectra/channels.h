// Where an ion's isotopologues lie, and their chromatograms.
#ifndef PROTEOSHIFT_SPECTRA_CHANNELS_H
#define PROTEOSHIFT_SPECTRA_CHANNELS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/span.h"
#include "proteoshift/spectra/scan.h"

namespace proteoshift {

// The mass that one 13C or one 15N adds, in Da.
constexpr double kCarbonStep = 1.003355, kNitrogenStep = 0.997035;

struct Ion {
  double mz;  // monoisotopic, as this run's instrument would measure it
  int charge;
  int sites;  // atoms that can take up the label
  int channels;
  Span<const double> natural;  // the envelope without label
  double time, time_sd;        // where it is expected to elute, in minutes
  double faims;                // NaN to take the voltage with the most signal
};

struct MzRange {
  double low, high;
};

// Channel k holds j neutrons of natural isotopes and k - j of the label. A high resolution shows
// each such mix as a peak of its own, so the channel runs from the lightest to the heaviest. Mixes
// that cannot occur are left out, since a wider range only lets in more of other ions.
// Channel -1 is where another ion would show whose isotopologues fall on ours.
inline MzRange channel_range(const Ion& ion, int k, double label_step, double tolerance_ppm) {
  constexpr double kNegligible = 1e-3;
  // Natural neutrons are 13C, but for up to two of 15N, or one 34S, which weighs about the same.
  constexpr int kLightNeutrons = 2;
  int most = static_cast<int>(ion.natural.size()) - 1;
  while (most > 1 && ion.natural[most] < kNegligible) --most;
  const int fewest = std::max(0, k - ion.sites);
  MzRange shift{k * kCarbonStep, k * kCarbonStep};
  if (k > 0) shift = {INFINITY, -INFINITY};
  for (int j = fewest; k > 0 && j <= std::max(fewest, std::min(k, most)); ++j) {
    const double mass = j * kCarbonStep + (k - j) * label_step;
    const double lighter = std::min(j, kLightNeutrons) * (kCarbonStep - kNitrogenStep);
    shift = {std::min(shift.low, mass - lighter), std::max(shift.high, mass)};
  }
  return {(ion.mz + shift.low / ion.charge) * (1 - 1e-6 * tolerance_ppm),
          (ion.mz + shift.high / ion.charge) * (1 + 1e-6 * tolerance_ppm)};
}

struct ScanRange {
  int first, last;
};

// The summed intensity of channels -1 to ion.channels - 1 in each scan of one FAIMS voltage.
class Chromatograms {
 public:
  void set_ion(const Ion& ion, double label_step, double tolerance_ppm) {
    mz_ = ion.mz;
    ranges_.clear();
    for (int k = -1; k < ion.channels; ++k) {
      ranges_.push_back(channel_range(ion, k, label_step, tolerance_ppm));
    }
  }

  void gather(Span<const Scan> scans, double faims) {
    scans_.clear();
    firsts_.clear();
    for (const Scan& scan : scans) {
      // An empty scan is one that failed, and says nothing of the ion.
      if (scan.faims != faims || scan.peaks.empty()) continue;
      if (mz_ >= scan.low_mz && mz_ <= scan.high_mz) scans_.push_back(&scan);
    }
    // Over a hundred a second, which no instrument reaches.
    constexpr std::size_t kMaxScans = 30000;
    if (scans_.size() > kMaxScans)
      throw BadFile("Its retention times are damaged. Convert it again.");
    sums_.assign(scans_.size() * ranges_.size(), 0);
    beside_.assign(sums_.size(), 0);
    for (std::size_t t = 0; t < scans_.size(); ++t) add_scan(t);
  }

  int size() const { return static_cast<int>(scans_.size()); }
  int channels() const { return static_cast<int>(ranges_.size()) - 1; }
  double time(int t) const { return scans_[t]->time; }
  double at(int t, int k) const { return sums_[t * ranges_.size() + (k + 1)]; }
  // Where a channel is empty: the tallest peak so close that it would have swallowed the channel's.
  double hidden_by(int t, int k) const {
    return at(t, k) > 0 ? 0 : beside_[t * ranges_.size() + (k + 1)];
  }

  bool was_scanned(int t, int k) const { return ranges_[k + 1].high <= scans_[t]->high_mz; }

  Span<const Peak> peaks(int t, int k) const {
    if (at(t, k) == 0) return {};
    const std::vector<Peak>& all = scans_[t]->peaks;
    std::size_t first = firsts_[t];
    while (first < all.size() && all[first].mz < ranges_[k + 1].low) ++first;
    std::size_t last = first;
    while (last < all.size() && all[last].mz <= ranges_[k + 1].high) ++last;
    return {all.data() + first, last - first};
  }

  // The faintest peak near the ion. An Orbitrap's limit changes with m/z and from scan to scan.
  double detection_limit(int t) const {
    constexpr std::size_t kNeighbours = 50;
    const std::vector<Peak>& all = scans_[t]->peaks;
    const std::size_t last = std::min(all.size(), firsts_[t] + kNeighbours);
    float faintest = INFINITY;
    for (std::size_t i = firsts_[t] - std::min(firsts_[t], kNeighbours); i < last; ++i) {
      faintest = std::min(faintest, all[i].intensity);
    }
    return faintest;
  }

 private:
  void add_scan(std::size_t t) {
    const std::vector<Peak>& peaks = scans_[t]->peaks;
    const std::size_t n = ranges_.size();
    const double merging = scans_[t]->merging_distance(mz_);
    double *sums = &sums_[t * n], *beside = &beside_[t * n];
    firsts_.push_back(scans_[t]->first_from(ranges_[0].low - merging));
    for (std::size_t i = firsts_[t], c = 0; i < peaks.size(); ++i) {
      const double mz = peaks[i].mz, intensity = peaks[i].intensity;
      while (c < n && mz > ranges_[c].high + merging) ++c;
      if (c == n) break;
      if (mz >= ranges_[c].low && mz <= ranges_[c].high) {
        sums[c] += intensity;
      } else if (mz >= ranges_[c].low - merging) {
        beside[c] = std::max(beside[c], intensity);
      }
    }
  }

  double mz_ = 0;
  std::vector<MzRange> ranges_;
  std::vector<const Scan*> scans_;
  std::vector<std::size_t> firsts_;
  std::vector<double> sums_, beside_;
};

}  // namespace proteoshift

#endif
