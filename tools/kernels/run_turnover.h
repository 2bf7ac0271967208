// Runs the kernels of the turnover workflow.
#ifndef PROTEOSHIFT_TOOLS_RUN_TURNOVER_H
#define PROTEOSHIFT_TOOLS_RUN_TURNOVER_H

#include "answers.h"
#include "inputs.h"
#include "proteoshift/core/peptide.h"
#include "proteoshift/turnover/kinetics.h"
#include "proteoshift/turnover/label_enrichment.h"
#include "proteoshift/turnover/labelled_fraction.h"
#include "proteoshift/turnover/modification_positions.h"

namespace proteoshift::platforms {

inline void run_peptides(Answers& answers) {
  for (const char* text : {"n[42]PEPM[Oxidation]TIDEK", "_AC(UniMod:4)mUK_", "PEP\xc3\xa9"}) {
    const ParsedPeptide peptide = parse_peptide(text);
    answers.add_text("peptides.sequence", peptide.sequence);
    answers.add_all("peptides.atoms", kExact, peptide.atoms);
    answers.add("peptides.readable", kExact, peptide.readable);
    answers.add_all("peptides.positions", kExact, modification_positions(text, peptide));
  }
}

// Ions at 6% 15N in four samples, with 2% of noise, and some overlapped or missing channels.
inline void run_envelopes(Answers& answers, const Context& context) {
  constexpr int kIons = 60, kSamples = 4, kChannels = 7;
  constexpr double kEnrichment = 0.06;
  Random random(4, 0);
  const Formula residue{4.9, 7.8, 1.4, 1.5, 0.04, 0};
  const Matrix atoms = tabulate(
      kIons, kElements, [&](int i, int e) { return std::round((8 + i % 13) * residue[e]); });
  const IonTable ions{view(atoms), column_span(view(atoms), kNitrogen), kNitrogen};
  Matrix heights(kIons * kSamples, kChannels);
  std::vector<int> ion, sample;
  EnvelopeCalculator calculator(kChannels, kNitrogen);
  for (int row = 0; row < heights.rows(); ++row) {
    ion.push_back(row / kSamples + 1);
    sample.push_back(row % kSamples + 1);
    double old[kChannels], made[kChannels];
    ions.load(row / kSamples, calculator);
    calculator.envelope(calculator.natural(), old);
    calculator.envelope({kEnrichment, 0.01}, made);
    answers.add_all("envelopes", kDouble, made);
    for (int k = 0; k < kChannels; ++k) {
      const double mixed = old[k] + 0.2 * sample.back() * (made[k] - old[k]);
      heights(row, k) = 1e6 * mixed * (1 + 0.02 * random.normal());
    }
    if (row % 17 == 0) heights(row, 3) *= 3;
    if (row % 19 == 0) heights(row, 5) = NAN;
  }
  IsotopologueTable table{{}, view(ion), view(sample), ions};
  for (int k = 0; k < kChannels; ++k) table.channels.push_back(column_span(view(heights), k));
  std::vector<double> summed(kIons);
  ion_heights(table, output(summed));
  answers.add_all("fractions.heights", kDouble, summed);

  const std::vector<double> enrichment(kSamples, kEnrichment), offset(kIons, 0);
  const ChannelNoise noise{0.5, 0.02};
  for (const bool from_i1 : {false, true}) {
    const FractionSettings settings{view(enrichment),
                                    view(offset),
                                    0.01,
                                    noise,
                                    {0.99, 0.9, 1.1, 0.05},
                                    from_i1,
                                    false,
                                    3,
                                    0.1,
                                    0.5,
                                    0.3};
    std::vector<FractionRow> fits(ion.size());
    labelled_fractions(table, settings, true, context,
                       [&](std::size_t row, const FractionRow& fit) { fits[row] = fit; });
    for (const FractionRow& fit : fits) {
      answers.add("fractions.lpf", kDouble, fit.lpf, fit.se, fit.residual);
      answers.add("fractions.verdict", kExact, fit.verdict, fit.overlapped, fit.passes_rule);
    }
  }
  for (const auto& estimate : estimate_enrichments(table, kSamples, noise, 0.01, context)) {
    answers.add("enrichment", kSingle, estimate.enrichment, estimate.se);
  }
}

// Every other curve has a precursor that lags.
inline void run_curves(Answers& answers, const Context& context) {
  constexpr int kCurves = 20, kIons = 4, kTimes = 5;
  Random random(4, 1);
  std::vector<int> curve, ion, sample;
  std::vector<double> time, lpf, fcp, path, delay;
  for (int row = 0; row < kCurves * kIons * kTimes; ++row) {
    ion.push_back(row / kTimes + 1);
    curve.push_back(row / (kIons * kTimes) + 1);
    sample.push_back(row % kTimes + 1);
    time.push_back(sample.back() * sample.back());
    path.push_back(0.01 * time.back());
    fcp.push_back(std::exp(path.back()));
    const double old = std::exp(-0.01 * curve.back() * time.back()) / fcp.back();
    lpf.push_back(1 - old + 0.02 * random.normal() + (row % 37 == 0 ? 0.3 : 0));
  }
  for (int c = 0; c < kCurves; ++c) delay.push_back(c % 2 * 0.5);
  const std::vector<double> weight(lpf.size(), 1), share(kCurves, 0.8);
  const LabellingTable table{view(curve), view(ion), view(ion),    view(sample), view(time),
                             view(lpf),   view(fcp), view(weight), view(path)};
  std::vector<double> errors(lpf.size());
  const auto store = [&](std::size_t row, const PointInfluence& p) { errors[row] = p.kd_error; };
  const CurveModel model{{1, 0.05}, view(delay), view(share), false, true};
  for (const CurveFit& fit : fit_curves(table, kCurves, model, context, store)) {
    answers.add("curves.rates", kSingle, fit.kd, fit.ks);
    answers.add("curves.variances", kSingle, fit.noise * fit.unit_variance, fit.by_peptide);
    answers.add_all("curves.shared", kSingle, fit.kd_per);
    for (const Shared& row : fit.information) answers.add_all("curves.information", kSingle, row);
  }
  answers.add_all("curves.errors", kSingle, errors);

  std::vector<Unlabelled> shares;
  unlabelled_shares(0.1, {2, 0.7}, {{1, 0.02}, {4, 0.1}, {9, 0.15}}, shares);
  for (const Unlabelled& left : shares) answers.add("curves.unlabelled", kDouble, left.total);
}

inline void run_turnover(Answers& answers, const Context& context) {
  run_peptides(answers);
  run_envelopes(answers, context);
  run_curves(answers, context);
}

}  // namespace proteoshift::platforms

#endif
