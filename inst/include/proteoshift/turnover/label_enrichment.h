// The enrichment that fits a set of envelopes best, each with its own scale and labelled fraction.
#ifndef PROTEOSHIFT_TURNOVER_LABEL_ENRICHMENT_H
#define PROTEOSHIFT_TURNOVER_LABEL_ENRICHMENT_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "proteoshift/turnover/labelled_fraction.h"

namespace proteoshift {

struct EnrichmentEstimate {
  double enrichment = NAN;
  double se = NAN;    // of the logarithm of the excess over natural abundance
  double loss = NAN;  // the mean logarithm of an envelope's squared residuals
  double gain = NAN;  // how far that lies below the loss with no label at all
  double lead = NAN;  // and below that with no label but one overlapped channel in each envelope
  std::size_t ions = 0;
};

// The loss as a function of u, the logarithm of the excess enrichment.
class EnrichmentProfile {
 public:
  EnrichmentProfile(const IsotopologueTable& table, Span<const std::uint32_t> rows,
                    ChannelNoise noise, double spread, const Worker& worker)
      : noise_(noise), spread_(spread), worker_(worker), labelled_(table.channels.size()) {
    EnvelopeCalculator calculator(labelled_.size(), table.ions.element);
    natural_ = calculator.natural().enrichment;
    int last = 0;
    for (const std::size_t row : sorted_by(table.ion, rows)) {
      MeasuredEnvelope measured(labelled_.size());
      measured.load(table.channels, row, noise, labelled_.size());
      if (measured.measured() < 3) continue;
      if (table.ion[row] != last) {
        last = table.ion[row];
        table.ions.load(last - 1, calculator);
        calculator.envelope(calculator.natural(), labelled_.data());
        ions_.push_back({calculator, labelled_, {}, 0});
      }
      ions_.back().least_loss +=
          std::log(MeasuredEnvelope::moderated_variance(0, measured.measured() - 2, noise.sd));
      ions_.back().envelopes.push_back(std::move(measured));
      ++envelopes_;
    }
  }

  std::size_t ions() const { return ions_.size(); }
  std::size_t envelopes() const { return envelopes_; }
  double highest() const { return std::log(1 - natural_); }
  double enrichment(double u) const { return std::min(1.0, natural_ + std::exp(u)); }

  // The logarithm lets each envelope have its own noise level, and keeps bad ones from dominating.
  // Fractions are bounded, or a low enrichment could imitate a high one by extrapolating.
  // The ions stop early once the sum is sure to exceed `most`; the last loss is then infinite.
  std::vector<double> ion_losses(double u, double most = HUGE_VAL) {
    constexpr double kMostLabelled = 1.05;
    worker_.check_stop();
    std::vector<double> losses;
    losses.reserve(ions_.size());
    double at_least = 0;
    for (const Ion& ion : ions_) at_least += ion.least_loss;
    for (Ion& ion : ions_) {
      ion.calculator.envelope({enrichment(u), spread_}, labelled_.data());
      double loss = 0;
      for (const MeasuredEnvelope& measured : ion.envelopes) {
        Mixture mix = measured.fit(ion.natural.data(), labelled_.data());
        const bool determined = mix.determined() && measured.shows(labelled_.data());
        const double fraction = determined ? mix.fraction() : 0;
        const double bounded = std::clamp(fraction, 0.0, kMostLabelled);
        if (!determined || bounded != fraction) {
          mix = measured.fit_at(bounded, ion.natural.data(), labelled_.data());
        }
        loss += std::log(
            MeasuredEnvelope::moderated_variance(mix.squares, measured.measured() - 2, noise_.sd));
      }
      at_least += loss - ion.least_loss;
      losses.push_back(at_least > most ? HUGE_VAL : loss);
      if (at_least > most) break;
    }
    return losses;
  }

  double operator()(double u, double most = HUGE_VAL) {
    const std::vector<double> losses = ion_losses(u, most);
    return std::accumulate(losses.begin(), losses.end(), 0.0);
  }

  // Like the label, an overlap takes one parameter from each envelope, so the losses compare.
  double loss_of_overlaps() const {
    double loss = 0;
    for (const Ion& ion : ions_) {
      for (const MeasuredEnvelope& measured : ion.envelopes) {
        loss += std::log(
            MeasuredEnvelope::moderated_variance(measured.squares_without_label(ion.natural.data()),
                                                 measured.measured() - 2, noise_.sd));
      }
    }
    return loss;
  }

  void drop_overlaps(double u) {
    for (Ion& ion : ions_) {
      ion.calculator.envelope({enrichment(u), spread_}, labelled_.data());
      for (MeasuredEnvelope& measured : ion.envelopes) {
        Mixture mix = measured.fit(ion.natural.data(), labelled_.data());
        measured.drop_overlap(mix, ion.natural.data(), labelled_.data(), noise_.sd);
      }
    }
  }

 private:
  struct Ion {
    EnvelopeCalculator calculator;
    std::vector<double> natural;
    std::vector<MeasuredEnvelope> envelopes;
    double least_loss;  // that of a perfect fit
  };

  ChannelNoise noise_;
  double spread_, natural_ = 0;
  const Worker& worker_;
  std::vector<double> labelled_;
  std::vector<Ion> ions_;
  std::size_t envelopes_ = 0;
};

// Golden sections, then one parabola through the last three points.
inline double minimise_profile(EnrichmentProfile& loss, double low, double high, double tolerance) {
  constexpr double kGolden = 0.381966011250105;
  high = std::min(high, loss.highest());
  double left = low + kGolden * (high - low), right = high - kGolden * (high - low);
  double at_left = loss(left), at_right = loss(right);
  while (high - low > tolerance) {
    if (at_left < at_right) {
      high = right;
      right = left;
      at_right = at_left;
      at_left = loss(left = low + kGolden * (high - low));
    } else {
      low = left;
      left = right;
      at_left = at_right;
      at_right = loss(right = high - kGolden * (high - low));
    }
  }
  const double middle = (low + high) / 2, at_low = loss(low), at_high = loss(high);
  const double curvature = at_low - 2 * loss(middle) + at_high;
  if (!(curvature > 0)) return at_low < at_high ? low : high;
  return std::clamp(middle + (high - low) / 4 * (at_low - at_high) / curvature, low, high);
}

// The sandwich estimate, with the envelopes of an ion taken as one observation.
inline double profile_standard_error(EnrichmentProfile& loss, double u) {
  constexpr double kStep = 0.002;
  u = std::min(u, loss.highest() - kStep);
  const std::vector<double> below = loss.ion_losses(u - kStep), above = loss.ion_losses(u + kStep);
  double scores = 0, curvature = -2 * loss(u);
  for (std::size_t i = 0; i < below.size(); ++i) {
    scores += std::pow((above[i] - below[i]) / 2, 2);
    curvature += above[i] + below[i];
  }
  const double n = static_cast<double>(below.size());
  return curvature > 0 && n > 1 ? kStep * std::sqrt(scores * n / (n - 1)) / curvature : NAN;
}

inline EnrichmentEstimate estimate_enrichment(EnrichmentProfile& loss) {
  if (loss.ions() == 0) return {};
  // Steps are even in the logarithm at low enrichment, and shorter where the envelopes separate.
  constexpr double kLowestExcess = 0.002, kLongestStep = 0.35;
  double u = loss.highest(), lowest = loss(u);
  for (double excess = kLowestExcess; std::log(excess) < loss.highest();
       excess += std::min(0.4 * excess, 0.06)) {
    const double value = loss(std::log(excess), lowest);
    if (value < lowest) {
      lowest = value;
      u = std::log(excess);
    }
  }
  const double step = std::min(kLongestStep, 0.08 / std::exp(u));
  u = minimise_profile(loss, u - step, u + step, 0.02);
  loss.drop_overlaps(u);
  u = minimise_profile(loss, u - step, u + step, 1e-4);
  const double n = static_cast<double>(loss.envelopes()), best = loss(u);
  return {loss.enrichment(u),           profile_standard_error(loss, u),      best / n,
          (loss(-HUGE_VAL) - best) / n, (loss.loss_of_overlaps() - best) / n, loss.ions()};
}

// One estimate for each value of table.sample, which here numbers groups of samples.
inline std::vector<EnrichmentEstimate> estimate_enrichments(const IsotopologueTable& table,
                                                            std::size_t groups, ChannelNoise noise,
                                                            double spread, const Context& context) {
  table.check(groups);
  for (const int ion : table.ion) require(ion >= 1, "a row has no ion");
  const RowGroups rows_of(table.sample, groups);
  std::vector<EnrichmentEstimate> estimates(groups);
  parallel_for(context, groups, [&](std::size_t group, const Worker& worker) {
    EnrichmentProfile profile(table, rows_of[group], noise, spread, worker);
    estimates[group] = estimate_enrichment(profile);
  });
  return estimates;
}

}  // namespace proteoshift

#endif
