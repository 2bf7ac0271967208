// Kd and Ks of every protein, with the sums that their standard errors are made of.
#ifndef PROTEOSHIFT_TURNOVER_KINETICS_H
#define PROTEOSHIFT_TURNOVER_KINETICS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/row_groups.h"
#include "proteoshift/core/span.h"
#include "proteoshift/turnover/labelling_curve.h"
#include "proteoshift/turnover/shared_kinetics.h"

namespace proteoshift {

// One row for each measurement after time 0. `curve` numbers the proteins in each condition from 1.
struct LabellingTable {
  Span<const int> curve, ion, peptide, sample;
  Span<const double> time, lpf, fcp, weight, path;

  void check() const {
    const std::size_t n = curve.size();
    for (const auto& ids : {ion, peptide, sample}) require(ids.size() == n, "a short column");
    for (const auto& x : {time, lpf, fcp, weight, path}) require(x.size() == n, "a short column");
    for (const auto& column : {time, fcp, weight}) {
      for (const double x : column) require(x > 0 && x < HUGE_VAL, "a value is not positive");
    }
    for (const double x : lpf) require(std::isfinite(x), "a fraction is not finite");
    for (const double x : path) require(std::isfinite(x), "a course of FCP is not finite");
  }
};

struct CurveModel {
  IonEffects effects;
  Span<const double> delay, share;  // of each curve's precursor
  bool chase;
  bool with_evidence;  // on the shared parameters

  void check(std::size_t curves) const {
    require(delay.size() == curves && share.size() == curves, "one precursor for each curve");
    for (const double x : delay) require(x >= 0 && x < HUGE_VAL, "an impossible delay");
    for (const double x : share) require(x >= 0 && x <= 1, "an impossible share");
  }
};

struct CurveFit {
  double kd = NAN, ks = NAN;
  double ks_per_kd = NAN;  // how far an error in kd moves ks
  double time = NAN;       // the time that carries the information on kd
  double first_time = NAN, last_time = NAN, rmse = NAN, deviance = NAN;
  // The variance of kd is noise * unit_variance if all points are independent. The by_* take the
  // points of a peptide, or of a sample, as one observation.
  double noise = NAN, unit_variance = NAN, by_peptide = NAN, by_sample = NAN, ks_by_sample = NAN;
  double noise_df = NAN, peptide_df = NAN, sample_df = NAN;
  Shared kd_per{};  // as in SharedEvidence, but in the table's unit of time
  std::array<Shared, kShared> information{};
};

// What one measurement does to its curve's estimates.
struct PointInfluence {
  double kd_error;                // its residual's share of the error
  double kd_per_fcp, ks_per_fcp;  // derivatives by the logarithm of its FCP
  double residual;
  Shared scores{};
};

// Clusters of points, each with its share of the information and of the error.
class ErrorClusters {
 public:
  void add(std::size_t cluster, double share, double error) {
    if (cluster >= sums_.size()) sums_.resize(cluster + 1);
    sums_[cluster].first += share;
    sums_[cluster].second += error;
  }

  // A cluster draws the fit towards itself by its share, which hides that much of its error.
  // `power` 1 undoes that, and 2 is the jackknife, which also allows for the robust weights.
  double variance(int power) const {
    double sum = 0;
    for (const auto& [share, error] : sums_) {
      if (share < 1 - 1e-9) sum += error * error / std::pow(1 - share, power);
    }
    return sum;
  }

  double freedom() const {
    double squares = 0;
    for (const auto& sum : sums_) squares += sum.first * sum.first;
    return std::max(0.0, 1 / squares - 1);
  }

 private:
  std::vector<std::pair<double, double>> sums_;
};

// (1 - exp(-kd t)) / kd, the protein that unit synthesis has added by time t.
inline double synthesised(double kd, double time) {
  return std::abs(kd * time) < 1e-12 ? time : -std::expm1(-kd * time) / kd;
}

// The poster's formula for Ks, with numerator and denominator each summed over the points.
// Returns Ks and that denominator.
inline std::pair<double, double> synthesis_rate(const std::vector<CurvePoint>& points, double kd) {
  double made = 0, exposure = 0;
  for (const CurvePoint& p : points) {
    const double weight = p.precision * p.slope / p.fcp, added = synthesised(kd, p.time);
    made += weight * (p.fcp - 1 + kd * added);
    exposure += weight * added;
  }
  return {made / exposure, exposure};
}

// `store(i, PointInfluence)` is called for each point. `unit` is the time that counts as 1.
template <typename Store>
CurveFit summarise_curve(const LabellingCurve& curve, double unit, const Store& store) {
  const std::vector<CurvePoint>& points = curve.points();
  const double kd = curve.kd(), step = 1e-4 * (1 + std::abs(kd));
  const auto [ks, exposure] = synthesis_rate(points, kd);
  const double ks_per_kd = (synthesis_rate(points, kd + step).first - ks) / step;
  double information = 0, plain_information = 0, precision = 0, priors = 0;
  for (const CurvePoint& p : points) {
    information += p.instrument * p.slope;
    plain_information += p.precision * p.slope * p.slope;
    precision += p.precision;
    priors += p.prior * p.trust;
  }
  // The fit's precisions are rescaled to the priors, so that noise is comparable between proteins.
  const double rescale = priors / precision;
  const bool lags = curve.precursor().delay > 0;
  ErrorClusters peptides, samples, ks_samples;
  double variance = 0, squares = 0, raw_squares = 0, count = 0, time = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const CurvePoint& p = points[i];
    const double pull = p.instrument / information, error = pull * p.residual;
    const double own_error = pull * p.own_residual;
    const double share = p.precision * p.slope * p.slope / plain_information;
    const double ks_pull = p.precision * p.slope / exposure;
    const double surviving = lags ? std::exp(-kd * p.time) / p.fcp : p.old;
    const double pool_residual = 1 - surviving - ks * synthesised(kd, p.time) / p.fcp;
    const double kd_per_fcp = -pull * p.label * surviving;
    peptides.add(p.peptide, pull * p.slope, error);
    samples.add(p.sample, share, own_error);
    ks_samples.add(p.sample, share, ks_per_kd * own_error + ks_pull * pool_residual);
    if (p.precision > 0) variance += pull * pull / p.precision;
    squares += p.precision * p.own_residual * p.own_residual;
    raw_squares += p.precision * p.residual * p.residual;
    count += p.trust;
    time += share * p.time;
    store(i, PointInfluence{error / unit, kd_per_fcp / unit,
                            (ks_pull + ks_per_kd * kd_per_fcp) / unit, p.residual});
  }
  CurveFit fit;
  fit.kd = kd / unit;
  fit.ks = ks / unit;
  fit.ks_per_kd = ks_per_kd;
  fit.time = time * unit;
  fit.first_time = curve.first_time() * unit;
  fit.last_time = unit;
  fit.rmse = std::sqrt(raw_squares / precision);
  fit.deviance = curve.deviance();
  fit.noise_df = std::max(0.0, count - curve.used_freedom());
  fit.noise = fit.noise_df > 0 ? rescale * squares / fit.noise_df : 0;
  fit.unit_variance = variance / (rescale * unit * unit);
  fit.by_peptide = peptides.variance(1) / (unit * unit);
  fit.by_sample = samples.variance(2) / (unit * unit);
  fit.ks_by_sample = ks_samples.variance(2) / (unit * unit);
  fit.peptide_df = peptides.freedom();
  fit.sample_df = samples.freedom();
  return fit;
}

// Each row's rank among the distinct `ids` of `rows`.
inline std::vector<std::size_t> local_ids(Span<const int> ids,
                                          const std::vector<std::uint32_t>& rows) {
  std::vector<int> distinct;
  for (const std::size_t row : rows) distinct.push_back(ids[row]);
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  std::vector<std::size_t> ranks;
  for (const std::size_t row : rows) {
    ranks.push_back(std::lower_bound(distinct.begin(), distinct.end(), ids[row]) -
                    distinct.begin());
  }
  return ranks;
}

// Calls store(row, PointInfluence) once for each row, from the workers.
template <typename Store>
std::vector<CurveFit> fit_curves(const LabellingTable& table, std::size_t curves,
                                 const CurveModel& model, const Context& context,
                                 const Store& store) {
  table.check();
  model.check(curves);
  const RowGroups rows_of(table.curve, curves);
  std::vector<CurveFit> fits(curves);
  parallel_blocks(context, curves, 8, [&](auto begin, auto end, const Worker& worker) {
    for (std::size_t index = begin; index < end; ++index) {
      if (rows_of[index].size() == 0) continue;
      const std::vector<std::uint32_t> rows = sorted_by(table.ion, rows_of[index]);
      const auto peptide = local_ids(table.peptide, rows), sample = local_ids(table.sample, rows);
      double last_time = 0;
      for (const std::size_t row : rows) last_time = std::max(last_time, table.time[row]);
      std::vector<CurvePoint> points;
      points.reserve(rows.size());
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::size_t row = rows[i];
        points.push_back({table.ion[row], peptide[i], sample[i], table.time[row] / last_time,
                          table.lpf[row], table.fcp[row], table.weight[row], table.path[row]});
      }
      LabellingCurve curve(std::move(points), model.effects,
                           {model.delay[index] / last_time, model.share[index]});
      curve.fit(worker);
      SharedEvidence evidence;
      if (model.with_evidence) evidence = shared_evidence(curve, model.chase);
      const Shared per_unit = {1, 1 / last_time, 1};
      CurveFit& fit = fits[index];
      fit = summarise_curve(curve, last_time, [&](std::size_t i, PointInfluence influence) {
        for (std::size_t a = 0; a < kShared && model.with_evidence; ++a) {
          influence.scores[a] = evidence.scores[a][i] * per_unit[a];
        }
        store(rows[i], influence);
      });
      for (std::size_t a = 0; a < kShared; ++a) {
        fit.kd_per[a] = evidence.kd_per[a] * per_unit[a] / last_time;
        for (std::size_t b = 0; b < kShared; ++b) {
          fit.information[a][b] = evidence.information[a][b] * per_unit[a] * per_unit[b];
        }
      }
    }
  });
  return fits;
}

}  // namespace proteoshift

#endif
