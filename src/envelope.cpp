#include <string>
#include <vector>

#include "long_vector.h"
#include "matrix_adapter.h"
#include "proteoshift/core/peptide.h"
#include "proteoshift/turnover/label_enrichment.h"
#include "proteoshift/turnover/modification_positions.h"

namespace ps = proteoshift;

namespace {

// The views below point into these lists' own vectors, so nothing may be coerced on the way.
template <typename Vector>
Vector field(const Rcpp::List& list, const char* name) {
  const SEXP value = list[name];
  const Vector vector(value);
  ps::require(static_cast<SEXP>(vector) == value, "a field has the wrong type");
  return vector;
}

ps::IonTable as_ions(const Rcpp::List& ions) {
  return {ps::view(field<Rcpp::NumericMatrix>(ions, "atoms")),
          ps::view(field<Rcpp::NumericVector>(ions, "sites")),
          Rcpp::as<std::size_t>(ions["element"]) - 1};
}

ps::IsotopologueTable as_isotopologues(const Rcpp::List& table) {
  std::vector<ps::Span<const double>> channels;
  for (const SEXP channel : field<Rcpp::List>(table, "channels")) {
    ps::require(TYPEOF(channel) == REALSXP, "a channel is not numeric");
    channels.push_back(ps::view(Rcpp::NumericVector(channel)));
  }
  return {channels, ps::view(field<Rcpp::IntegerVector>(table, "ion")),
          ps::view(field<Rcpp::IntegerVector>(table, "sample")),
          as_ions(field<Rcpp::List>(table, "ions"))};
}

ps::ChannelNoise as_noise(const Rcpp::List& noise) { return {noise["proportional"], noise["sd"]}; }

ps::FractionSettings as_settings(const Rcpp::List& settings) {
  const Rcpp::List rule = settings["rule"];
  return {ps::view(field<Rcpp::NumericVector>(settings, "enrichment")),
          ps::view(field<Rcpp::NumericVector>(settings, "offset")),
          settings["spread"],
          as_noise(settings["noise"]),
          {rule["min_r"], rule["min_slope"], rule["max_slope"], rule["max_intercept"]},
          settings["from_i1"],
          settings["non_negative"],
          Rcpp::as<std::size_t>(settings["min_channels"]),
          settings["max_residual"],
          settings["max_se"],
          settings["max_overshoot"]};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_parse_peptides(const Rcpp::CharacterVector& peptides) {
  const R_xlen_t n = peptides.size();
  Rcpp::NumericMatrix atoms(n, ps::kElements);
  Rcpp::NumericVector water_sites(n);
  Rcpp::CharacterVector sequence(n);
  std::vector<int> modified, position;
  std::vector<std::string> modification;
  for (R_xlen_t i = 0; i < n; ++i) {
    const SEXP text = STRING_ELT(peptides, i);
    const ps::ParsedPeptide peptide = ps::parse_peptide(text == NA_STRING ? "" : CHAR(text));
    for (std::size_t e = 0; e < ps::kElements; ++e) atoms(i, e) = peptide.atoms[e];
    water_sites[i] = peptide.water_sites;
    const bool plain = peptide.sequence == CHAR(text);
    SET_STRING_ELT(sequence, i,
                   !peptide.readable ? NA_STRING
                   : plain           ? text
                                     : Rf_mkChar(peptide.sequence.c_str()));
    for (const std::string& name : peptide.modifications) {
      modified.push_back(static_cast<int>(i + 1));
      modification.push_back(name);
    }
    if (!peptide.modifications.empty()) {
      const std::vector<int> places = ps::modification_positions(CHAR(text), peptide);
      position.insert(position.end(), places.begin(), places.end());
    }
  }
  return Rcpp::List::create(Rcpp::_["sequence"] = sequence, Rcpp::_["atoms"] = atoms,
                            Rcpp::_["water_sites"] = water_sites, Rcpp::_["modified"] = modified,
                            Rcpp::_["modification"] = modification, Rcpp::_["position"] = position);
}

// One column for each ion.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_envelopes(const Rcpp::List& ions, const Rcpp::NumericVector& enrichment,
                                  double spread, int channels, const Rcpp::List& context) {
  const ps::IonTable table = as_ions(ions);
  const ps::Span<const double> heavy = ps::view(enrichment);
  ps::require(channels > 0 && heavy.size() == table.size(), "one enrichment for each ion");
  Rcpp::NumericMatrix result(channels, enrichment.size());
  ps::MatrixMap<double> envelopes = ps::output(result);
  ps::parallel_blocks(ps::as_context(context), table.size(), 256, [&](auto begin, auto end, auto&) {
    ps::EnvelopeCalculator calculator(envelopes.rows(), table.element);
    for (std::size_t ion = begin; ion < end; ++ion) {
      if (std::isnan(table.sites[ion])) continue;
      table.load(ion, calculator);
      calculator.envelope({heavy[ion], spread}, envelopes.col(ion).data());
    }
  });
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_ion_heights(const Rcpp::List& table) {
  const ps::IsotopologueTable data = as_isotopologues(table);
  Rcpp::NumericVector heights(data.ions.size());
  ps::ion_heights(data, ps::output(heights));
  return heights;
}

// `detail` adds what the choice of a noise model needs.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_labelled_fractions(const Rcpp::List& table, const Rcpp::List& settings, bool detail,
                                  const Rcpp::List& context) {
  const ps::IsotopologueTable data = as_isotopologues(table);
  Rcpp::List result;
  const auto column = [&](const char* name, auto kind, bool wanted = true) {
    auto values = ps::long_vector<decltype(kind)>(wanted ? data.ion.size() : 0);
    result[name] = values;
    return values.begin();
  };
  const Rcpp::NumericVector number;
  double* lpf = column("lpf", number);
  double* se = column("lpf_se", number);
  double* apparent = column("apparent_enrichment", number);
  double* offset = column("offset", number);
  double* intensity = column("intensity", number);
  double* residual = column("residual", number);
  double* sd = column("sd", number, detail);
  double* deviance = column("deviance", number, detail);
  int* overlapped = column("overlapped", Rcpp::IntegerVector());
  int* verdict = column("verdict", Rcpp::IntegerVector());
  int* valid = column("valid", Rcpp::LogicalVector());
  int* passes = column("passes_published", Rcpp::LogicalVector());
  int* censored = column("censored", Rcpp::LogicalVector());
  const auto or_na = [missing = NA_REAL](double x) { return std::isfinite(x) ? x : missing; };
  const auto store = [&, missing = NA_INTEGER](std::size_t row, const ps::FractionRow& fit) {
    lpf[row] = or_na(fit.lpf);
    se[row] = or_na(fit.se);
    apparent[row] = or_na(fit.apparent);
    valid[row] = fit.verdict == ps::Verdict::kValid;
    offset[row] = or_na(fit.offset);
    intensity[row] = or_na(fit.intensity);
    residual[row] = or_na(fit.residual);
    overlapped[row] = fit.overlapped < 0 ? missing : fit.overlapped;
    verdict[row] = static_cast<int>(fit.verdict);
    passes[row] = fit.passes_rule;
    censored[row] = fit.censored;
    if (detail) {
      sd[row] = or_na(fit.sd);
      deviance[row] = or_na(fit.deviance);
    }
  };
  ps::labelled_fractions(data, as_settings(settings), detail, ps::as_context(context), store);
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_label_enrichment(const Rcpp::List& table, int groups, const Rcpp::List& noise,
                                double spread, const Rcpp::List& context) {
  ps::require(groups >= 0, "a negative number of groups");
  const std::vector<ps::EnrichmentEstimate> estimates = ps::estimate_enrichments(
      as_isotopologues(table), groups, as_noise(noise), spread, ps::as_context(context));
  using Estimate = ps::EnrichmentEstimate;
  const auto column = [&](auto member) {
    Rcpp::NumericVector values(groups);
    for (int i = 0; i < groups; ++i) {
      const double value = estimates[i].*member;
      values[i] = std::isfinite(value) ? value : NA_REAL;
    }
    return values;
  };
  return Rcpp::List::create(
      Rcpp::_["enrichment"] = column(&Estimate::enrichment), Rcpp::_["se"] = column(&Estimate::se),
      Rcpp::_["loss"] = column(&Estimate::loss), Rcpp::_["gain"] = column(&Estimate::gain),
      Rcpp::_["lead"] = column(&Estimate::lead), Rcpp::_["n_ions"] = column(&Estimate::ions));
}
