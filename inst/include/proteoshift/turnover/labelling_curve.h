// The degradation rate of one protein in one condition, from its ions' labelled fractions.
//
// Old protein decays as FCP (1 - LPF) = exp(-Kd t), whatever the pool does meanwhile; precursor.h
// adds what a lagging label changes. LPF here counts from 0 to 1 in any experiment. The fit is
// on the scale of LPF, where the noise is even and values at or above 1 are still data. Real ions
// start a little off 0, level out a little off 1 and differ a little in rate. These three are
// random effects, and the fit is by generalised least squares with robust weights.
#ifndef PROTEOSHIFT_TURNOVER_LABELLING_CURVE_H
#define PROTEOSHIFT_TURNOVER_LABELLING_CURVE_H

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "proteoshift/core/median.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/turnover/precursor.h"

namespace proteoshift {

// How far the ions of a protein differ beyond their noise.
struct IonEffects {
  double distortion;  // variance of start and plateau, as a multiple of the ion's noise
  double rate_sd;     // relative
};

struct CurvePoint {
  int ion;
  std::size_t peptide, sample;  // numbered from 0 within the curve
  double time;                  // relative to the last, so that no tolerance has a unit
  double lpf, fcp, prior;       // `prior` is the precision, up to a factor
  double path;                  // log FCP on the curve's course, which a lag integrates over
  std::size_t moment = 0;       // the rank of `time` within the curve
  double label = 1;             // the labelled share of its new protein
  double trust = 1;
  double old = 0, slope = 0, residual = 0;  // 1 - fitted LPF, its derivative by the rate, the rest
  double own_residual = 0;                  // after the ion's effects
  double precision = 0;
  double instrument = 0;  // the rate solves sum(instrument * residual) = 0
};

// An ion's covariance is D + Z Z', where Z holds its three effects. By Woodbury's identity its
// inverse takes only that of the 3 x 3 matrix M = I + Z' D^-1 Z.
class IonCovariance {
 public:
  using Triple = std::array<double, 3>;

  IonCovariance(const CurvePoint* begin, const CurvePoint* end, double end_sd, double rate_sd)
      : end_sd_(end_sd), rate_sd_(rate_sd) {
    std::array<Triple, 3> m = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (const CurvePoint* p = begin; p != end; ++p) {
      const Triple z = effect(*p);
      for (std::size_t a = 0; a < 3; ++a) add(m[a], *p, z[a]);
    }
    adjugate_ = {cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])};
    determinant_ = dot(m[0], adjugate_[0]);
  }

  double log_determinant() const { return std::log(determinant_); }
  double used_freedom() const {
    return 3 - (adjugate_[0][0] + adjugate_[1][1] + adjugate_[2][2]) / determinant_;
  }

  // Adds one point's term of Z' D^-1 x.
  void add(Triple& sum, const CurvePoint& p, double x) const {
    const Triple z = effect(p);
    for (std::size_t a = 0; a < 3; ++a) sum[a] += p.precision * x * z[a];
  }

  // The sizes of the effects that such a sum gives.
  Triple sizes(const Triple& sum) const {
    return {dot(adjugate_[0], sum) / determinant_, dot(adjugate_[1], sum) / determinant_,
            dot(adjugate_[2], sum) / determinant_};
  }

  double explained(const CurvePoint& p, const Triple& sizes) const { return dot(effect(p), sizes); }

 private:
  Triple effect(const CurvePoint& p) const {
    return {end_sd_ * p.old, end_sd_ * (1 - p.old), rate_sd_ * p.slope};
  }
  static double dot(const Triple& a, const Triple& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
  static Triple cross(const Triple& a, const Triple& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  double end_sd_, rate_sd_, determinant_;
  std::array<Triple, 3> adjugate_;
};

class LabellingCurve {
 public:
  // `points` are sorted by ion.
  LabellingCurve(std::vector<CurvePoint> points, IonEffects effects, Precursor precursor)
      : points_(std::move(points)), effects_(effects), precursor_(precursor) {
    collect_amounts();
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (i == 0 || points_[i].ion != points_[i - 1].ion) ions_.push_back({i, i});
      ions_.back().end = i + 1;
      ions_.back().mean_prior += points_[i].prior;
      first_time_ = std::min(first_time_, points_[i].time);
    }
    for (Ion& ion : ions_) ion.mean_prior /= ion.end - ion.begin;
  }

  void fit(const Worker& worker) {
    constexpr int kRounds = 7;
    start();
    for (int round = 0; round < kRounds; ++round) {
      worker.check_stop();
      trust_points();
      for (Ion& ion : ions_) project(ion);
      update_noise();
      trust_ions();
      solve(round + 1 == kRounds ? 50 : 1);
    }
  }

  const std::vector<CurvePoint>& points() const { return points_; }
  double kd() const { return kd_; }
  double first_time() const { return first_time_; }

  Precursor precursor() const { return precursor_; }
  const std::vector<Amount>& amounts() const { return amounts_; }

  // One value for each point, times the inverse of the points' covariance.
  std::vector<double> weighted(std::vector<double> x) const {
    for (const Ion& ion : ions_) {
      const IonCovariance covariance = covariance_of(ion);
      IonCovariance::Triple sum{};
      for (std::size_t i = ion.begin; i < ion.end; ++i) covariance.add(sum, points_[i], x[i]);
      sum = covariance.sizes(sum);
      for (std::size_t i = ion.begin; i < ion.end; ++i) {
        x[i] = points_[i].precision * (x[i] - covariance.explained(points_[i], sum));
      }
    }
    return x;
  }

  // The parameters that the ions' effects and the rate have taken from the points.
  double used_freedom() const {
    double used = 0;
    for (const Ion& ion : ions_) used += ion.used_freedom;
    return 1 + used * (ions_.size() - 1) / ions_.size();
  }

  // Twice the negative restricted log likelihood, to compare choices of IonEffects.
  double deviance() const {
    double sum = 0, information = 0;
    for (const Ion& ion : ions_) {
      sum += ion.squares + ion.log_determinant + (ion.end - ion.begin) * std::log(ion.noise);
      information += ion.information;
    }
    return sum + std::log(information);
  }

 private:
  struct Ion {
    std::size_t begin, end;
    double mean_prior = 0, noise = 1, trust = 1;
    double information = 0, score = 0, squares = 0, log_determinant = 0, used_freedom = 0;
  };

  static constexpr double kMedianOfChiSquare = 0.455;

  // No fraction is taken as more exact than this, which keeps the algebra well conditioned.
  static double least_noise(const Ion& ion) { return 1e-8 * ion.mean_prior; }

  // Past exp(-25) of old protein at the first time, double precision has nothing left to fit.
  double bounded(double kd) const { return std::clamp(kd, -25.0, 25 / first_time_); }

  // Of an even number of squares the upper counts, so that two points never look less noisy than
  // the worse of them.
  static double median_square(std::vector<double> squares) {
    return median_in_place(squares, EvenMedian::kUpper);
  }

  // The median of the poster's rates. Points that are almost fully labelled tell little.
  double median_rate() const {
    std::vector<std::pair<double, double>> rates;
    double total = 0;
    for (const CurvePoint& p : points_) {
      const double old = std::max(1 - p.lpf, 1e-12);
      rates.emplace_back(-std::log(p.fcp * old) / p.time, std::clamp(old, 1e-3, 0.3));
      total += rates.back().second;
    }
    std::sort(rates.begin(), rates.end());
    std::size_t i = 0;
    for (double below = rates[0].second; below < total / 2;) below += rates[++i].second;
    return bounded(rates[i].first);
  }

  // The curve's distinct times, each with its mean `path`.
  void collect_amounts() {
    std::vector<double> times;
    for (const CurvePoint& p : points_) times.push_back(p.time);
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
    for (const double time : times) amounts_.push_back({time, 0});
    std::vector<double> counts(times.size());
    for (CurvePoint& p : points_) {
      p.moment = std::lower_bound(times.begin(), times.end(), p.time) - times.begin();
      double& mean = amounts_[p.moment].log_fcp;
      mean += (p.path - mean) / ++counts[p.moment];
    }
  }

  void evaluate() {
    unlabelled_shares(kd_, precursor_, amounts_, shares_);
    if (precursor_.delay > 0) return evaluate_lagging();
    for (CurvePoint& p : points_) {
      p.old = shares_[p.moment].surviving / p.fcp;
      p.slope = p.time * p.old;
      p.residual = p.lpf - 1 + p.old;
    }
  }

  // The course of FCP fixes how much label the new protein holds, and a point's own FCP how much of
  // it is new. So noise in FCP acts as it does without a lag, and on its own point alone.
  void evaluate_lagging() {
    const double step = 1e-6 * (1 + std::abs(kd_));
    unlabelled_shares(kd_ + step, precursor_, amounts_, faster_);
    for (CurvePoint& p : points_) {
      const Unlabelled& share = shares_[p.moment];
      const double renewed = 1 - share.surviving / share.fcp;
      p.label = renewed != 0 ? std::clamp((1 - share.total) / renewed, 0.0, 1.0) : 0;
      const double own = p.label * share.surviving * (1 / p.fcp - 1 / share.fcp);
      p.old = share.total + own;
      p.slope = (share.total - faster_[p.moment].total) / step + p.time * own;
      p.residual = p.lpf - 1 + p.old;
    }
  }

  // The loss at `kd` if every ion has its own noise. Ions that follow the curve closely then count
  // for more than those that follow none.
  double loss_at(double kd) {
    constexpr double kFloor = 0.03 * 0.03;
    kd_ = bounded(kd);
    evaluate();
    double loss = 0;
    for (const Ion& ion : ions_) {
      const std::size_t count = ion.end - ion.begin;
      double sum = 0;
      for (std::size_t i = ion.begin; i < ion.end; ++i) sum += std::abs(points_[i].residual);
      loss += count * std::log(std::pow(sum / count, 2) + kFloor);
    }
    return loss;
  }

  // Where ions disagree, the robust fit has a solution near each, so the start decides. Each ion's
  // noise starts as its median square.
  void start() {
    const double median = median_rate();
    double best = median, lowest = loss_at(median);
    for (const double factor : {0.25, 0.5, 0.7, 1.4, 2.0, 3.0, 4.5, 7.0, 12.0, 25.0}) {
      const double loss = loss_at(factor * median);
      if (loss < lowest) {
        lowest = loss;
        best = factor * median;
      }
    }
    kd_ = bounded(best);
    evaluate();
    std::vector<double> squares;
    for (Ion& ion : ions_) {
      squares.clear();
      for (std::size_t i = ion.begin; i < ion.end; ++i) {
        CurvePoint& p = points_[i];
        p.own_residual = p.residual;
        squares.push_back(p.prior * p.residual * p.residual);
      }
      ion.noise = std::max(least_noise(ion), median_square(squares) / kMedianOfChiSquare);
    }
  }

  IonCovariance covariance_of(const Ion& ion) const {
    // Without a limit, a noisy ion would be free to take any curve.
    constexpr double kMostDistortion = 0.1 * 0.1;
    const double distortion =
        std::min(effects_.distortion * ion.noise / ion.mean_prior, kMostDistortion);
    return {points_.data() + ion.begin, points_.data() + ion.end, std::sqrt(distortion),
            effects_.rate_sd * kd_};
  }

  // Applies the inverse of the ion's covariance to the slopes and the residuals.
  void project(Ion& ion) {
    for (std::size_t i = ion.begin; i < ion.end; ++i) {
      points_[i].precision = points_[i].prior * points_[i].trust / ion.noise;
    }
    const IonCovariance covariance = covariance_of(ion);
    IonCovariance::Triple on_slope{}, on_residual{};
    for (std::size_t i = ion.begin; i < ion.end; ++i) {
      covariance.add(on_slope, points_[i], points_[i].slope);
      covariance.add(on_residual, points_[i], points_[i].residual);
    }
    on_slope = covariance.sizes(on_slope);
    on_residual = covariance.sizes(on_residual);
    ion.log_determinant = covariance.log_determinant();
    ion.used_freedom = covariance.used_freedom();
    ion.information = ion.score = ion.squares = 0;
    for (std::size_t i = ion.begin; i < ion.end; ++i) {
      CurvePoint& p = points_[i];
      p.own_residual = p.residual - covariance.explained(p, on_residual);
      p.instrument = p.precision * (p.slope - covariance.explained(p, on_slope));
      ion.information += p.instrument * p.slope;
      ion.score += p.instrument * p.residual;
      ion.squares += p.precision * p.residual * p.own_residual;
    }
  }

  // Each ion's noise, drawn towards the geometric mean of all.
  void update_noise() {
    constexpr double kPriorFreedom = 3;
    const auto squares_of = [](const Ion& ion) { return ion.noise * std::max(0.0, ion.squares); };
    double squares = 0, logs = 0;
    for (const Ion& ion : ions_) squares += squares_of(ion);
    const double mean = squares / std::max<std::size_t>(1, points_.size() - 1);
    for (const Ion& ion : ions_) {
      logs += std::log((squares_of(ion) + mean) / (ion.end - ion.begin + 1) + least_noise(ion));
    }
    const double typical = std::exp(logs / ions_.size());
    for (Ion& ion : ions_) {
      const double freedom = ion.end - ion.begin + kPriorFreedom;
      ion.noise = std::max(least_noise(ion), (squares_of(ion) + kPriorFreedom * typical) / freedom);
    }
  }

  // Trust falls off beyond a few robust standard deviations, and later in a small set, whose
  // scale is itself uncertain. Sets of fewer than `fewest` are left alone.
  static std::vector<double> trust_in(std::vector<double> squares, std::size_t fewest) {
    const double scale = std::max(0.25, median_square(squares) / kMedianOfChiSquare);
    const double cutoff = std::pow(3 + 12.0 / squares.size(), 2) * scale;
    const bool judged = squares.size() >= fewest;
    for (double& x : squares) x = judged && x > cutoff ? (cutoff / x) * (cutoff / x) : 1;
    return squares;
  }

  void trust_points() {
    std::vector<double> squares;
    for (const Ion& ion : ions_) {
      for (std::size_t i = ion.begin; i < ion.end; ++i) {
        const CurvePoint& p = points_[i];
        squares.push_back(p.prior * p.own_residual * p.own_residual / ion.noise);
      }
    }
    const std::vector<double> trust = trust_in(squares, 6);
    for (std::size_t i = 0; i < points_.size(); ++i) points_[i].trust = trust[i];
  }

  void trust_ions() {
    std::vector<double> squares;
    for (const Ion& ion : ions_) {
      squares.push_back(ion.information > 0 ? ion.score * ion.score / ion.information : 0);
    }
    const std::vector<double> trust = trust_in(squares, 3);
    for (std::size_t i = 0; i < ions_.size(); ++i) ions_[i].trust = trust[i];
  }

  // Newton steps on the rate, each at most a doubling or so.
  void solve(int steps) {
    for (Ion& ion : ions_) {
      project(ion);
      for (std::size_t i = ion.begin; i < ion.end; ++i) {
        points_[i].instrument *= ion.trust;
        points_[i].precision *= ion.trust;
      }
    }
    for (int i = 0; i < steps; ++i) {
      double score = 0, information = 0;
      for (const CurvePoint& p : points_) {
        score += p.instrument * p.residual;
        information += p.instrument * p.slope;
      }
      const double reach = 0.5 * std::abs(kd_) + 0.5;
      const double next = bounded(kd_ + std::clamp(score / information, -reach, reach));
      if (!(information > 0) || !(std::abs(next - kd_) > 1e-11 * std::abs(kd_) + 1e-15)) return;
      kd_ = next;
      evaluate();
    }
  }

  std::vector<CurvePoint> points_;
  std::vector<Ion> ions_;
  IonEffects effects_;
  Precursor precursor_;
  std::vector<Amount> amounts_;
  std::vector<Unlabelled> shares_, faster_;
  double kd_ = 0, first_time_ = 1;
};

}  // namespace proteoshift

#endif
