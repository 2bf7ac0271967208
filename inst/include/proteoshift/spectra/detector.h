// How a run's intensities scatter, and how they fall short.
#ifndef PROTEOSHIFT_SPECTRA_DETECTOR_H
#define PROTEOSHIFT_SPECTRA_DETECTOR_H

#include <cmath>

#include "proteoshift/spectra/channels.h"

namespace proteoshift {

struct Detector {
  // How much noisier than usual its tall and its faint peaks are, in variance.
  double tall_noise = 1, faint_noise = 1;
  // An Orbitrap reports each peak too low by about the same amount, which flattens the faint end of
  // an envelope. This is that amount, as a multiple of the detection limit.
  double faint_offset = 0;

  // Of a centroid of height y: a relative part, the counting of ions, of which the detection limit
  // is a few, and the electronics.
  double variance(double y, double limit) const {
    return tall_noise * 0.05 * 0.05 * y * y + faint_noise * (0.2 * y + 0.06 * limit) * limit;
  }
};

// As a peak rises, a faint channel keeps a constant ratio r to a tall one only once both have the
// offset added: faint = r tall - (1 - r) offset limit. So the offset follows from a regression that
// needs no theory of the envelope. Noise in `tall`, and other ions, make it too low and not too
// high. NaN where the peak does not span heights enough.
inline double measure_faint_offset(const Chromatograms& traces, ScanRange scans, int tall,
                                   int faint, double ratio) {
  // Scans are chosen by the tall channel, so that the detection limit does not choose by the faint.
  constexpr double kClear = 4, kMaxError = 1.5;
  double xx = 0, xl = 0, ll = 0, xy = 0, ly = 0;
  int n = 0;
  for (int t = scans.first; t <= scans.last; ++t) {
    const double x = traces.at(t, tall), y = traces.at(t, faint);
    if (x == 0 || y == 0) continue;
    const double limit = traces.detection_limit(t);
    if (ratio * x < kClear * limit) continue;
    const double weight = 1 / Detector().variance(ratio * x, limit);
    xx += weight * x * x;
    xl += weight * x * limit;
    ll += weight * limit * limit;
    xy += weight * x * y;
    ly += weight * limit * y;
    ++n;
  }
  const double determinant = xx * ll - xl * xl;
  if (n < 4 || !(xx < std::pow(kMaxError * (1 - ratio), 2) * determinant)) return NAN;
  return -(xx * ly - xl * xy) / determinant / (1 - ratio);
}

}  // namespace proteoshift

#endif
