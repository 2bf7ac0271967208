// An MS1 spectrum as a sorted list of peaks.
#ifndef PROTEOSHIFT_SPECTRA_SCAN_H
#define PROTEOSHIFT_SPECTRA_SCAN_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/spectra/mzml.h"

namespace proteoshift {

// A float holds an m/z to 0.06 ppm.
struct Peak {
  float mz, intensity;
};

struct Scan {
  double time = 0, faims = 0;
  double low_mz = 0, high_mz = INFINITY;
  std::vector<Peak> peaks;
  double closest = 0;  // the smallest gap between two peaks, over m/z^1.5

  // Peaks closer than this would have merged into one. An Orbitrap's widths grow with m/z^1.5. A
  // scan with few peaks says little, so no more is assumed than a resolution of 20,000 gives.
  double merging_distance(double mz) const { return mz * std::min(closest * std::sqrt(mz), 50e-6); }

  std::size_t first_from(double mz) const {
    const auto lighter = [](const Peak& peak, double bound) { return peak.mz < bound; };
    return std::lower_bound(peaks.begin(), peaks.end(), mz, lighter) - peaks.begin();
  }
};

// Where a spectrum does not say, its points do: most of a profile's lie at close and even steps.
inline bool is_profile(const SpectrumHeader& spectrum, const std::vector<double>& mz) {
  if (spectrum.shape != PeakShape::kUnknown) return spectrum.shape == PeakShape::kProfile;
  constexpr double kClose = 50e-6, kEven = 0.1;
  std::size_t even = 0;
  for (std::size_t i = 2; i < mz.size(); ++i) {
    const double step = mz[i] - mz[i - 1], before = mz[i - 1] - mz[i - 2];
    even += step < kClose * mz[i] && std::abs(step - before) < kEven * step;
  }
  return 2 * even > mz.size();
}

// Cuts a profile at its valleys and gaps. A peak's intensity is the sum of its points, which unlike
// its height does not fall when fine structure broadens it.
inline void pick_peaks(const std::vector<Peak>& points, std::vector<Peak>& peaks) {
  // Converters drop runs of zeros, so a step that is much longer than the last one is a gap.
  constexpr double kGap = 2.5, kLongestStep = 200e-6;
  double sum = 0, moment = 0, last_step = INFINITY;
  bool falling = false;
  const auto add = [&](const Peak& point, double share) {
    sum += share * point.intensity;
    moment += share * point.intensity * point.mz;
  };
  const auto close = [&] {
    if (sum > 0) peaks.push_back({static_cast<float>(moment / sum), static_cast<float>(sum)});
    sum = moment = 0;
    falling = false;
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Peak& point = points[i];
    const bool last = i + 1 == points.size();
    const double step = last ? INFINITY : points[i + 1].mz - point.mz;
    if (step > kGap * last_step || step > kLongestStep * point.mz || point.intensity == 0) {
      add(point, 1);
      close();
    } else if (falling && points[i + 1].intensity > point.intensity) {
      add(point, 0.5);
      close();
      add(point, 0.5);
    } else {
      add(point, 1);
      falling |= points[i + 1].intensity < point.intensity;
    }
    last_step = step > 0 ? step : last_step;
  }
}

// Holds the scratch space of one thread.
class ScanDecoder {
 public:
  Scan decode(const EncodedSpectrum& spectrum) {
    decode_spectrum(spectrum, arrays_, mz_, intensity_);
    Scan scan;
    scan.time = spectrum.time;
    scan.faims = spectrum.faims;
    if (spectrum.low_mz < spectrum.high_mz) {
      scan.low_mz = spectrum.low_mz;
      scan.high_mz = spectrum.high_mz;
    }
    const bool profile = is_profile(spectrum, mz_);
    points_.resize(mz_.size());
    std::size_t kept = 0;
    for (std::size_t i = 0; i < mz_.size(); ++i) {
      points_[kept] = {static_cast<float>(mz_[i]),
                       static_cast<float>(std::max(0.0, intensity_[i]))};
      kept += profile || points_[kept].intensity > 0;
    }
    points_.resize(kept);
    if (!std::is_sorted(mz_.begin(), mz_.end())) {
      std::stable_sort(points_.begin(), points_.end(),
                       [](const Peak& a, const Peak& b) { return a.mz < b.mz; });
    }
    if (profile) {
      picked_.clear();
      pick_peaks(points_, picked_);
    }
    scan.peaks = profile ? picked_ : points_;
    float least = INFINITY;
    for (std::size_t i = 1; i < scan.peaks.size(); ++i) {
      const float mz = scan.peaks[i].mz, gap = mz - scan.peaks[i - 1].mz;
      if (gap * gap < least * mz * mz * mz) least = gap * gap / (mz * mz * mz);
    }
    scan.closest = std::sqrt(least);
    return scan;
  }

 private:
  ArrayDecoder arrays_;
  std::vector<double> mz_, intensity_;
  std::vector<Peak> points_, picked_;
};

}  // namespace proteoshift

#endif
