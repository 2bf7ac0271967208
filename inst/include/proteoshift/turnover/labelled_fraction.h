// The labelled fraction of every row of an isotopologue table.
#ifndef PROTEOSHIFT_TURNOVER_LABELLED_FRACTION_H
#define PROTEOSHIFT_TURNOVER_LABELLED_FRACTION_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "proteoshift/core/envelope.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/row_groups.h"
#include "proteoshift/core/span.h"
#include "proteoshift/turnover/envelope_mix.h"

namespace proteoshift {

// `ion` and `sample` count from 1. An ion whose sites are NaN has no known envelope.
struct IsotopologueTable {
  std::vector<Span<const double>> channels;
  Span<const int> ion, sample;
  IonTable ions;

  void check(std::size_t samples) const {
    require(!channels.empty() && sample.size() == ion.size(), "columns differ in length");
    for (const auto& channel : channels) require(channel.size() == ion.size(), "a short channel");
    for (const int s : sample) {
      require(s >= 1 && static_cast<std::size_t>(s) <= samples, "a row has no sample");
    }
  }
};

// Each ion's summed intensity in the first three channels of all samples, to rank ions by.
inline void ion_heights(const IsotopologueTable& table, Span<double> heights) {
  for (std::size_t k = 0; k < std::min<std::size_t>(3, table.channels.size()); ++k) {
    const Span<const double> channel = table.channels[k];
    require(channel.size() == table.ion.size(), "a short channel");
    for (std::size_t row = 0; row < channel.size(); ++row) {
      const auto ion = static_cast<std::size_t>(table.ion[row]) - 1;
      require(ion < heights.size(), "a row has no ion");
      if (channel[row] > 0) heights[ion] += channel[row];
    }
  }
}

// In the order of ENVELOPE_REASONS in R.
enum class Verdict : int {
  kValid = 1,
  kSetAside,
  kFewChannels,
  kUndetermined,
  kPoorFit,
  kOutOfRange,
  kNoI1,
  kFailsRule
};

struct FractionSettings {
  Span<const double> enrichment;  // of each sample; NaN sets the sample aside
  Span<const double> offset;      // of each ion, as atom fraction; NaN sets the ion aside
  double spread;
  ChannelNoise noise;
  PublishedRule rule;
  bool from_i1, non_negative;
  std::size_t min_channels;
  double max_residual, max_se, max_overshoot;
};

struct FractionRow {
  double lpf = NAN, se = NAN, offset = NAN, intensity = NAN, residual = NAN;
  double apparent = NAN, sd = NAN, deviance = NAN;
  int overlapped = -1;
  bool passes_rule = false, censored = false;
  Verdict verdict = Verdict::kSetAside;
};

inline void estimate_from_i1(const MeasuredEnvelope& measured, const double* natural,
                             const double* labelled, const PublishedRule& rule, FractionRow& row) {
  const double lpf = measured.has(1) ? measured.fraction_from_i1(natural, labelled) : NAN;
  if (!std::isfinite(lpf)) {
    row.verdict = measured.has(1) ? Verdict::kUndetermined : Verdict::kNoI1;
    return;
  }
  const double n = (1 - lpf) / measured.measured_sum(natural);
  const double l = lpf / measured.measured_sum(labelled);
  row.lpf = lpf;
  row.passes_rule = measured.passes(rule, n, natural, l, labelled);
  row.verdict = row.passes_rule ? Verdict::kValid : Verdict::kFailsRule;
}

inline Verdict judge_fit(const FractionRow& row, std::size_t channels,
                         const FractionSettings& settings) {
  // Among precise envelopes, one far noisier than the rest is bad well below max_residual.
  constexpr double kTimesTypical = 6, kAlwaysFine = 0.03;
  const bool stands_out = row.sd > kTimesTypical * settings.noise.sd && row.residual > kAlwaysFine;
  if (channels < settings.min_channels) return Verdict::kFewChannels;
  if (row.residual > settings.max_residual || stands_out) return Verdict::kPoorFit;
  if (row.se > settings.max_se) return Verdict::kUndetermined;
  if (std::abs(row.lpf - 0.5) > 0.5 + settings.max_overshoot) return Verdict::kOutOfRange;
  return Verdict::kValid;
}

inline FractionRow fit_fraction(MeasuredEnvelope& measured, const double* natural,
                                const double* labelled, double offset,
                                const FractionSettings& settings, bool with_deviance) {
  FractionRow row;
  const std::size_t channels = measured.measured();
  if (channels > 0) row.intensity = measured.summed();
  row.verdict = channels < 2 ? Verdict::kFewChannels : Verdict::kUndetermined;
  if (channels < 2) return row;
  if (settings.from_i1) measured.forget_empty();
  const bool visible = measured.shows(natural) && measured.shows(labelled);
  if (!visible && !settings.from_i1) return row;
  Mixture mix = measured.fit(natural, labelled);
  if (settings.from_i1) {
    estimate_from_i1(measured, natural, labelled, settings.rule, row);
  } else {
    row.overlapped = measured.drop_overlap(mix, natural, labelled, settings.noise.sd);
  }
  if (!mix.determined()) return row;
  const MeasuredEnvelope::Agreement agreement = measured.agreement(mix, natural, labelled);
  row.intensity = agreement.intensity;
  row.residual = agreement.residual;
  if (settings.from_i1) return row;

  const std::size_t freedom = measured.measured() - 2;
  row.censored = mix.censored;
  row.offset = offset;
  row.lpf = mix.fraction() - offset;
  row.se = std::sqrt(mix.unit_variance() *
                     MeasuredEnvelope::moderated_variance(mix.squares, freedom, settings.noise.sd));
  if (freedom > 0) row.sd = std::sqrt(mix.squares / freedom);
  if (freedom > 0 && with_deviance) row.deviance = measured.deviance(mix);
  row.passes_rule = measured.passes(settings.rule, mix.natural, natural, mix.labelled, labelled);
  row.verdict = judge_fit(row, channels, settings);
  if (settings.non_negative) row.lpf = std::max(0.0, row.lpf);
  return row;
}

// The number of channels up to the end of the labelled envelope. Peaks past it are other ions'.
inline std::size_t channels_in_reach(const double* labelled, std::size_t channels) {
  constexpr double kTail = 1e-5;
  double below = 0;
  std::size_t end = 0;
  while (end < channels && below < 1 - kTail) below += labelled[end++];
  return end;
}

// The two envelopes of each ion of a block, computed when first needed. The labelled one is kept
// until the ion meets another enrichment.
class EnvelopeCache {
 public:
  EnvelopeCache(const IonTable& ions, std::size_t first, std::size_t count, std::size_t channels)
      : ions_(ions),
        calculator_(channels, ions.element),
        first_(first),
        channels_(channels),
        enrichment_(count, -1),
        envelopes_(2 * count * channels) {}

  // The natural envelope, followed by the labelled one.
  const double* get(std::size_t ion, IsotopeLabel label) {
    double* natural = &envelopes_[2 * (ion - first_) * channels_];
    double& held = enrichment_[ion - first_];
    if (held != label.enrichment) {
      if (ion != loaded_) ions_.load(loaded_ = ion, calculator_);
      if (held < 0) calculator_.envelope(calculator_.natural(), natural);
      calculator_.envelope(label, natural + channels_);
      held = label.enrichment;
    }
    return natural;
  }

 private:
  const IonTable& ions_;
  EnvelopeCalculator calculator_;
  std::size_t first_, channels_, loaded_ = SIZE_MAX;
  std::vector<double> enrichment_, envelopes_;
};

// Calls store(row, FractionRow) once for each row, from the workers. A task takes the rows of a
// block of ions in the table's order, which reads memory in runs however the table is sorted.
template <typename Store>
void labelled_fractions(const IsotopologueTable& table, const FractionSettings& settings,
                        bool with_deviance, const Context& context, const Store& store) {
  constexpr unsigned kBlockShift = 9;
  table.check(settings.enrichment.size());
  require(settings.offset.size() == table.ions.size(), "one offset is needed for each ion");
  const std::size_t channels = table.channels.size();
  const double unlabelled = EnvelopeCalculator(channels, table.ions.element).natural().enrichment;
  const RowGroups rows_of(table.ion, table.ions.size(), kBlockShift);
  const auto fit_block = [&](std::size_t begin, std::size_t end, const Worker& worker) {
    EnvelopeCache cache(table.ions, begin, end - begin, channels);
    MeasuredEnvelope measured(channels);
    for (const std::size_t row : rows_of[begin >> kBlockShift]) {
      worker.check_stop();
      const std::size_t ion = table.ion[row] - 1;
      const double enrichment = settings.enrichment[table.sample[row] - 1];
      FractionRow fit;
      if (table.ions.sites[ion] > 0 && enrichment > unlabelled) {
        const double* natural = cache.get(ion, {enrichment, settings.spread});
        const bool set_aside = std::isnan(settings.offset[ion]);
        const double offset = set_aside ? 0 : settings.offset[ion] / (enrichment - unlabelled);
        measured.load(
            table.channels, row, settings.noise,
            settings.from_i1 ? channels : channels_in_reach(natural + channels, channels));
        fit = fit_fraction(measured, natural, natural + channels, offset, settings, with_deviance);
        fit.apparent = unlabelled + fit.lpf * (enrichment - unlabelled);
        if (set_aside) fit.verdict = Verdict::kSetAside;
      }
      store(row, fit);
    }
  };
  parallel_blocks(context, table.ions.size(), std::size_t{1} << kBlockShift, fit_block);
}

}  // namespace proteoshift

#endif
