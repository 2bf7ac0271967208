// What one fitted curve says about the parameters that all proteins of a condition share.
#ifndef PROTEOSHIFT_TURNOVER_SHARED_KINETICS_H
#define PROTEOSHIFT_TURNOVER_SHARED_KINETICS_H

#include <array>
#include <cstddef>
#include <vector>

#include "proteoshift/turnover/labelling_curve.h"

namespace proteoshift {

// The logarithm of the plateau, the precursor's delay, and its share.
constexpr std::size_t kShared = 3;
using Shared = std::array<double, kShared>;

// For each shared parameter, how it moves each point's fitted value. A chase is fitted as
// 1 - LPF / plateau, so there the plateau scales the old protein in place of the new.
inline std::array<std::vector<double>, kShared> shared_slopes(const LabellingCurve& curve,
                                                              bool chase) {
  const Precursor pool = curve.precursor();
  const double step = 1e-6 * (curve.first_time() + pool.delay);
  std::vector<Unlabelled> now, later, none, all;
  unlabelled_shares(curve.kd(), pool, curve.amounts(), now);
  unlabelled_shares(curve.kd(), {pool.delay + step, pool.share}, curve.amounts(), later);
  unlabelled_shares(curve.kd(), {pool.delay, 0}, curve.amounts(), none);
  unlabelled_shares(curve.kd(), {pool.delay, 1}, curve.amounts(), all);
  std::array<std::vector<double>, kShared> slopes;
  for (auto& column : slopes) column.reserve(curve.points().size());
  for (const CurvePoint& p : curve.points()) {
    slopes[0].push_back(chase ? -p.old : 1 - p.old);
    slopes[1].push_back((now[p.moment].total - later[p.moment].total) / step);
    slopes[2].push_back(none[p.moment].total - all[p.moment].total);
  }
  return slopes;
}

// The terms of a Gauss-Newton step on the shared parameters, with the curve's own rate profiled
// out (Golub and Pereyra 1973). All are in the curve's unit of time.
struct SharedEvidence {
  Shared kd_per{};                                  // how the fitted rate follows each parameter
  std::array<Shared, kShared> information{};        // left once the rate has followed
  std::array<std::vector<double>, kShared> scores;  // each point's term of the gradient
};

inline SharedEvidence shared_evidence(const LabellingCurve& curve, bool chase) {
  const std::vector<CurvePoint>& points = curve.points();
  const auto dot = [](const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
    return sum;
  };
  std::vector<double> by_rate;
  for (const CurvePoint& p : points) by_rate.push_back(p.slope);
  const std::vector<double> weighted_rate = curve.weighted(by_rate);
  const double information = dot(weighted_rate, by_rate);
  auto slopes = shared_slopes(curve, chase);
  SharedEvidence evidence;
  for (std::size_t a = 0; a < kShared; ++a) {
    evidence.kd_per[a] = information > 0 ? -dot(weighted_rate, slopes[a]) / information : 0;
    for (std::size_t i = 0; i < points.size(); ++i) slopes[a][i] += evidence.kd_per[a] * by_rate[i];
  }
  for (std::size_t a = 0; a < kShared; ++a) {
    std::vector<double>& score = evidence.scores[a] = curve.weighted(slopes[a]);
    for (std::size_t b = 0; b < kShared; ++b) evidence.information[a][b] = dot(score, slopes[b]);
    for (std::size_t i = 0; i < points.size(); ++i) score[i] *= points[i].residual;
  }
  return evidence;
}

}  // namespace proteoshift

#endif
