// Rates of degradation and synthesis from the labelled fractions of one protein in one condition.
//
// Old protein decays as FCP (1 - LPF) = exp(-Kd t), whatever the pool does meanwhile. The fit is
// on the scale of LPF, where the noise is even and values at or above 1 are still data.
#ifndef PROTEOSHIFT_KINETICS_H
#define PROTEOSHIFT_KINETICS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "parallel.h"
#include "row_groups.h"
#include "span.h"

namespace proteoshift {

// One row for each measurement after time 0. `curve` numbers the proteins in each condition from 1.
struct LabellingTable {
  Span<const int> curve, peptide, sample;
  Span<const double> time, lpf, fcp, weight;
};

struct CurveFit {
  double kd = NAN, ks = NAN;
  double ks_per_kd = NAN;  // how far an error in kd moves ks
  double time = NAN;       // the time that carries the information on kd
  double first_time = NAN, last_time = NAN, rmse = NAN;
  // The variance of kd is noise * unit_variance if all points are independent. The next two take
  // the points of a peptide, or of a sample, as one observation.
  double noise = NAN, unit_variance = NAN, by_peptide = NAN, by_sample = NAN, ks_by_sample = NAN;
  double noise_df = NAN, peptide_df = NAN, sample_df = NAN;
};

// What one measurement does to its curve's estimates.
struct Influence {
  double kd = 0;                      // its residual's share of the error
  double kd_per_fcp = 0, ks_per_fcp = 0;  // derivatives by the logarithm of its FCP
};

class CurveFitter {
 public:
  // `peptide_sd` is the relative difference in rate that peptides show beyond their noise.
  CurveFitter(const LabellingTable& table, Span<const std::uint32_t> rows, double peptide_sd)
      : peptide_sd_(peptide_sd) {
    for (const std::size_t row : rows) last_time_ = std::max(last_time_, table.time[row]);
    const std::vector<std::size_t> peptide = renumber(table.peptide, rows);
    const std::vector<std::size_t> sample = renumber(table.sample, rows);
    // Times are taken relative to the last, so that no tolerance depends on their unit.
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::size_t row = rows[i];
      points_.push_back({peptide[i], sample[i], table.time[row] / last_time_, table.lpf[row],
                         table.fcp[row], table.weight[row]});
      first_time_ = std::min(first_time_, points_.back().time);
    }
    peptides_.resize(1 + *std::max_element(peptide.begin(), peptide.end()));
    samples_ = 1 + *std::max_element(sample.begin(), sample.end());
  }

  CurveFit fit(std::vector<Influence>& influence, const Worker& worker) {
    constexpr int kRounds = 6;
    kd_ = median_rate();
    evaluate();
    for (int round = 0; round < kRounds; ++round) {
      worker.check_stop();
      reweigh(round == 0);
      solve(round + 1 == kRounds ? 100 : 2);
    }
    return summarise(influence);
  }

 private:
  struct Point {
    std::size_t peptide, sample;
    double time, lpf, fcp, prior;
    double trust = 1, weight = 0;
    double old = 0, slope = 0, residual = 0;
  };

  struct Peptide {
    double information = 0, score = 0, squares = 0, points = 0;
    double scale = 1;
    double shift() const { return information > 0 ? score / information : 0; }
  };

  // Past exp(-25) of old protein at the first time, double precision has nothing left to fit.
  double bounded(double kd) const { return std::clamp(kd, -25.0, 25 / first_time_); }

  static std::vector<std::size_t> renumber(Span<const int> ids, Span<const std::uint32_t> rows) {
    std::vector<int> distinct;
    for (const std::size_t row : rows) distinct.push_back(ids[row]);
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    std::vector<std::size_t> numbers;
    for (const std::size_t row : rows) {
      numbers.push_back(std::lower_bound(distinct.begin(), distinct.end(), ids[row]) -
                        distinct.begin());
    }
    return numbers;
  }

  static double median(std::vector<double>& values) {
    const auto middle = values.begin() + values.size() / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
  }

  // The start: the median of the poster's rates, weighted by each point's precision.
  double median_rate() const {
    std::vector<std::pair<double, double>> rates;
    double total = 0;
    for (const Point& p : points_) {
      const double old = std::max(1 - p.lpf, 1e-12);
      rates.emplace_back(-std::log(p.fcp * old) / p.time, p.time * std::min(old, 1.0));
      total += rates.back().second;
    }
    std::sort(rates.begin(), rates.end());
    double below = 0;
    for (const auto& [rate, weight] : rates) {
      if ((below += weight) >= total / 2) return bounded(rate);
    }
    return 0;
  }

  double evaluate() {
    double squares = 0;
    for (Point& p : points_) {
      p.old = std::exp(-kd_ * p.time) / p.fcp;
      p.slope = p.time * p.old;
      p.residual = p.lpf - 1 + p.old;
      squares += p.weight * p.residual * p.residual;
    }
    return squares;
  }

  // Gauss-Newton, halving any step that does not lower the squares.
  void solve(int steps) {
    double squares = 0;
    for (const Point& p : points_) squares += p.weight * p.residual * p.residual;
    for (int i = 0; i < steps; ++i) {
      double score = 0, information = 0;
      for (const Point& p : points_) {
        score += p.weight * p.slope * p.residual;
        information += p.weight * p.slope * p.slope;
      }
      const double start = kd_, tolerance = 1e-9 * std::abs(kd_) + 1e-14;
      double step = bounded(kd_ + score / information) - start;
      if (!(std::abs(step) > tolerance)) return;
      for (;; step /= 2) {
        kd_ = start + step;
        const double now = evaluate();
        if (now <= squares * (1 + 1e-12) || !(std::abs(step) > tolerance)) {
          squares = now;
          break;
        }
      }
    }
  }

  // Each peptide's own rate, as one linear step from the protein's, and its squares about that.
  void fit_peptides() {
    for (Peptide& peptide : peptides_) peptide = {0, 0, 0, 0, peptide.scale};
    for (const Point& p : points_) {
      Peptide& peptide = peptides_[p.peptide];
      const double weight = p.prior * p.trust;
      peptide.information += weight * p.slope * p.slope;
      peptide.score += weight * p.slope * p.residual;
      peptide.squares += weight * p.residual * p.residual;
      peptide.points += p.trust;
    }
    for (Peptide& peptide : peptides_) {
      peptide.squares = std::max(0.0, peptide.squares - peptide.score * peptide.shift());
    }
  }

  // Weights that fall off beyond a few robust standard deviations, and later in a small set,
  // whose scale is itself uncertain. Sets of fewer than `fewest` are left alone.
  static std::vector<double> trust_in(const std::vector<double>& squares, std::size_t fewest,
                                      double floor) {
    std::vector<double> trust(squares);
    if (squares.size() < fewest) return trust.assign(squares.size(), 1), trust;
    constexpr double kMedianOfChiSquare = 0.455;
    const double cutoff = std::pow(3 + 12.0 / squares.size(), 2) *
                          std::max(floor, median(trust) / kMedianOfChiSquare);
    for (std::size_t i = 0; i < squares.size(); ++i) {
      trust[i] = squares[i] > cutoff ? std::pow(cutoff / squares[i], 2) : 1;
    }
    return trust;
  }

  // A point's weight joins its precision, its peptide's scatter, the limit that peptide_sd sets to
  // any one peptide's say, and the trust in the point and in the peptide.
  void reweigh(bool first) {
    constexpr double kPriorFreedom = 4, kRounding = 1e-20;
    std::vector<double> squares;
    for (const Point& p : points_) {
      const double own = first ? 0 : p.slope * peptides_[p.peptide].shift();
      const double shift = peptides_[p.peptide].points > 3 ? own : 0;
      squares.push_back(p.prior * std::pow(p.residual - shift, 2) / peptides_[p.peptide].scale);
    }
    const std::vector<double> trust = trust_in(squares, 6, kRounding);
    for (std::size_t i = 0; i < points_.size(); ++i) points_[i].trust = trust[i];
    fit_peptides();

    double total = 0, freedom = 0;
    for (const Peptide& peptide : peptides_) {
      total += peptide.squares;
      freedom += std::max(0.0, peptide.points - 1);
    }
    const double noise = std::max(kRounding, freedom >= 1 ? total / freedom : median(squares));
    std::vector<double> say;
    squares.clear();
    for (Peptide& peptide : peptides_) {
      peptide.scale = (peptide.squares / noise + kPriorFreedom) /
                      (std::max(0.0, peptide.points - 1) + kPriorFreedom);
      say.push_back(1 / (noise * peptide.scale +
                         std::pow(peptide_sd_ * kd_, 2) * peptide.information));
      squares.push_back(peptide.score * peptide.shift() * say.back());
    }
    const std::vector<double> peptide_trust = trust_in(squares, 3, 0.25);
    for (Point& p : points_) {
      p.weight = p.prior * p.trust * say[p.peptide] * peptide_trust[p.peptide];
    }
    fit_peptides();
  }

  // Clusters of points, each with its share of the information and of the error.
  struct Clusters {
    std::vector<double> share, error;
    explicit Clusters(std::size_t n) : share(n), error(n) {}

    double variance() const {
      double sum = 0;
      for (std::size_t i = 0; i < share.size(); ++i) {
        if (share[i] < 1 - 1e-9) sum += error[i] * error[i] / (1 - share[i]);
      }
      return sum;
    }

    double freedom() const {
      double sum = 0;
      for (const double s : share) sum += s * s;
      return std::max(0.0, 1 / sum - 1);
    }
  };

  // (1 - exp(-kd t)) / kd, the protein that unit synthesis has added by time t.
  static double added(double kd, double time) {
    return std::abs(kd * time) < 1e-12 ? time : -std::expm1(-kd * time) / kd;
  }

  // The poster's formula for Ks, with numerator and denominator summed over the points.
  std::pair<double, double> synthesis(double kd) const {
    double made = 0, exposure = 0;
    for (const Point& p : points_) {
      const double weight = p.weight * p.slope / p.fcp;
      made += weight * (p.fcp - 1 - std::expm1(-kd * p.time));
      exposure += weight * added(kd, p.time);
    }
    return {made / exposure, exposure};
  }

  CurveFit summarise(std::vector<Influence>& influence) const {
    const auto [ks, exposure] = synthesis(kd_);
    const double step = 1e-4 * (1 + std::abs(kd_));
    const double ks_per_kd = (synthesis(kd_ + step).first - ks) / step;
    double information = 0;
    for (const Point& p : points_) information += p.weight * p.slope * p.slope;

    Clusters peptides(peptides_.size()), samples(samples_), ks_samples(samples_);
    double unit = 0, squares = 0, count = 0, time = 0, plain_squares = 0, weights = 0;
    influence.clear();
    for (const Point& p : points_) {
      const double pull = p.weight * p.slope / information, error = pull * p.residual;
      const double ks_pull = p.weight * p.slope / exposure;
      const double pool_residual = 1 - p.old - ks * added(kd_, p.time) / p.fcp;
      const double precision = p.prior * p.trust / peptides_[p.peptide].scale;
      peptides.share[p.peptide] += pull * p.slope;
      peptides.error[p.peptide] += error;
      samples.share[p.sample] += pull * p.slope;
      samples.error[p.sample] += error;
      ks_samples.error[p.sample] += ks_per_kd * error + ks_pull * pool_residual;
      if (precision > 0) unit += pull * pull * p.trust / precision;
      squares += precision * p.residual * p.residual;
      count += p.trust;
      time += pull * p.slope * p.time;
      plain_squares += p.weight * p.residual * p.residual;
      weights += p.weight;
      influence.push_back({error / last_time_, -pull * p.old / last_time_,
                           (ks_pull - ks_per_kd * pull * p.old) / last_time_});
    }
    ks_samples.share = samples.share;
    const double per_time2 = 1 / (last_time_ * last_time_), freedom = std::max(0.0, count - 1);
    return {kd_ / last_time_,
            ks / last_time_,
            ks_per_kd,
            time * last_time_,
            first_time_ * last_time_,
            last_time_,
            std::sqrt(plain_squares / weights),
            freedom > 0 ? squares / freedom : 0,
            unit * per_time2,
            peptides.variance() * per_time2,
            samples.variance() * per_time2,
            ks_samples.variance() * per_time2,
            freedom,
            peptides.freedom(),
            samples.freedom()};
  }

  double peptide_sd_, kd_ = 0, first_time_ = 1, last_time_ = 0;
  std::size_t samples_ = 0;
  std::vector<Point> points_;
  std::vector<Peptide> peptides_;
};

// Calls store(row, Influence) once for each row, from the workers.
template <typename Store>
std::vector<CurveFit> fit_curves(const LabellingTable& table, std::size_t curves, double peptide_sd,
                                 const Context& context, const Store& store) {
  const std::size_t n = table.curve.size();
  for (const auto& ids : {table.peptide, table.sample}) require(ids.size() == n, "a short column");
  for (const auto& column : {table.time, table.fcp, table.weight}) {
    require(column.size() == n, "a short column");
    for (const double x : column) require(x > 0 && x < HUGE_VAL, "a value is not positive");
  }
  require(table.lpf.size() == n, "a short column");
  for (const double lpf : table.lpf) require(std::isfinite(lpf), "a fraction is not finite");
  const RowGroups rows_of(table.curve, curves);
  std::vector<CurveFit> fits(curves);
  parallel_blocks(context, curves, 16, [&](auto begin, auto end, const Worker& worker) {
    std::vector<Influence> influence;
    for (std::size_t curve = begin; curve < end; ++curve) {
      const Span<const std::uint32_t> rows = rows_of[curve];
      if (rows.size() == 0) continue;
      fits[curve] = CurveFitter(table, rows, peptide_sd).fit(influence, worker);
      for (std::size_t i = 0; i < rows.size(); ++i) store(rows[i], influence[i]);
    }
  });
  return fits;
}

}  // namespace proteoshift

#endif
