// Isotope envelopes at unit mass resolution. Channel k is the share of all molecules that are k
// neutrons above the monoisotopic one, so an envelope cut off after a few channels sums to below 1.
#ifndef PROTEOSHIFT_CORE_ENVELOPE_H
#define PROTEOSHIFT_CORE_ENVELOPE_H

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

enum ChemicalElement : std::size_t { kCarbon, kHydrogen, kNitrogen, kOxygen, kSulphur, kSelenium };
constexpr std::size_t kElements = 6;
using Formula = std::array<double, kElements>;

// IUPAC's representative abundances, by extra neutrons.
constexpr double kAbundance[kSelenium][5] = {{0.9893, 0.0107},
                                             {0.999885, 0.000115},
                                             {0.99636, 0.00364},
                                             {0.99757, 0.00038, 0.00205},
                                             {0.9499, 0.0075, 0.0425, 0, 0.0001}};

// 74Se to 82Se. Search engines take 80Se as monoisotopic, so six channels lie below channel 0.
constexpr double kSeleniumAbundance[9] = {0.0089, 0, 0.0937, 0.0763, 0.2377, 0, 0.4961, 0, 0.0873};
constexpr std::size_t kSeleniumBelow = 6;

// The heavy isotope's atom fraction in new protein. With a spread, it varies between molecules as
// a beta distribution whose variance is spread / (1 + spread) * enrichment * (1 - enrichment).
struct IsotopeLabel {
  double enrichment;
  double spread;
};

// The envelopes of one peptide at a time, at any enrichment of its labelled sites.
class EnvelopeCalculator {
 public:
  EnvelopeCalculator(std::size_t channels, std::size_t element)
      : channels_(channels), element_(element) {
    require(element <= kNitrogen, "only carbon, hydrogen and nitrogen can be labelled");
  }

  IsotopeLabel natural() const { return {kAbundance[element_][1], 0}; }

  // A fractional number of sites stands for a mix of the two whole numbers around it.
  void set_peptide(Formula atoms, double sites) {
    for (const double count : atoms) require(count >= 0 && count < 1e6, "impossible atom count");
    require(sites >= 0 && std::ceil(sites) <= atoms[element_], "more labelled sites than atoms");
    whole_sites_ = static_cast<std::size_t>(sites);
    part_site_ = sites - std::floor(sites);
    atoms[element_] -= std::ceil(sites);
    const auto selenium = static_cast<std::size_t>(atoms[kSelenium]);
    below_ = kSeleniumBelow * selenium;
    set_unlabelled(atoms, channels_ + below_);
    for (std::size_t i = 0; i < selenium; ++i) convolve(unlabelled_, kSeleniumAbundance, 9);
  }

  void envelope(IsotopeLabel label, double* channels) {
    set_heavy_sites(label);
    if (part_site_ > 0) {
      const double heavy = part_site_ * label.enrichment + (1 - part_site_) * natural().enrichment;
      const double site[2] = {1 - heavy, heavy};
      convolve(heavy_, site, 2);
    }
    for (std::size_t k = below_; k < channels_ + below_; ++k) {
      double sum = 0;
      for (std::size_t j = 0; j <= k; ++j) sum += heavy_[j] * unlabelled_[k - j];
      channels[k - below_] = sum;
    }
  }

 private:
  static void convolve(std::vector<double>& series, const double* atom, std::size_t isotopes) {
    for (std::size_t k = series.size(); k-- > 0;) {
      double sum = 0;
      for (std::size_t j = 0; j < isotopes && j <= k; ++j) sum += atom[j] * series[k - j];
      series[k] = sum;
    }
  }

  // The envelope is the power series Q = prod P^n over the elements. Its logarithmic derivative
  // is the sum of n P' / P, which gives every coefficient from those before it.
  void set_unlabelled(const Formula& atoms, std::size_t size) {
    while (log_derivative_.size() < size) extend_log_derivative();
    unlabelled_.resize(size);
    combined_.resize(size);
    for (std::size_t k = 0; k < size; ++k) {
      combined_[k] = 0;
      for (std::size_t e = 0; e < kSelenium; ++e) combined_[k] += atoms[e] * log_derivative_[k][e];
      double sum = 0;
      for (std::size_t j = 1; j <= k; ++j) sum += combined_[j] * unlabelled_[k - j];
      unlabelled_[k] = k == 0 ? std::exp(combined_[0]) : std::max(0.0, sum / k);
    }
  }

  // Term 0 holds log P(0), and term k the coefficient of x^k in x P' / P.
  void extend_log_derivative() {
    const std::size_t k = log_derivative_.size();
    Formula term{};
    for (std::size_t e = 0; e < kSelenium; ++e) {
      const double* p = kAbundance[e];
      double sum = k < 5 ? k * p[k] : 0;
      for (std::size_t j = 1; j < 5 && j < k; ++j) sum -= p[j] * log_derivative_[k - j][e];
      term[e] = k == 0 ? std::log(p[0]) : sum / p[0];
    }
    log_derivative_.push_back(term);
  }

  // The beta-binomial distribution, counted from the commoner isotope so that it cannot underflow.
  void set_heavy_sites(IsotopeLabel label) {
    const std::size_t n = whole_sites_;
    const bool mirrored = label.enrichment > 0.5;
    const double rare = mirrored ? 1 - label.enrichment : label.enrichment;
    double share = 1;
    for (std::size_t j = 0; j < n; ++j) {
      share *= label.spread > 0 ? 1 - rare / (1 + j * label.spread) : 1 - rare;
    }
    heavy_.assign(unlabelled_.size(), 0);
    for (std::size_t k = 0; k <= n && (mirrored || k < heavy_.size()); ++k) {
      const std::size_t channel = mirrored ? n - k : k;
      if (channel < heavy_.size()) heavy_[channel] = share;
      if (k == n) break;
      share *=
          (n - k) * (rare + k * label.spread) / ((k + 1) * (1 - rare + (n - k - 1) * label.spread));
    }
  }

  std::size_t channels_, element_;
  std::size_t whole_sites_ = 0, below_ = 0;
  double part_site_ = 0;
  std::vector<Formula> log_derivative_;
  std::vector<double> combined_, unlabelled_, heavy_;
};

// One row for each ion: its atoms in the order of ChemicalElement, and its labelled sites.
struct IonTable {
  MatrixMap<const double> atoms;
  Span<const double> sites;
  std::size_t element;

  std::size_t size() const { return sites.size(); }

  void load(std::size_t ion, EnvelopeCalculator& calculator) const {
    require(column_count(atoms) == kElements && ion < row_count(atoms) && ion < size(),
            "no such ion");
    Formula formula;
    for (std::size_t e = 0; e < kElements; ++e) formula[e] = atoms(ion, e);
    calculator.set_peptide(formula, sites[ion]);
  }
};

}  // namespace proteoshift

#endif
