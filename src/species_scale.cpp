#include "proteoshift/species_scale.h"

#include "adapter.h"

namespace ps = proteoshift;

namespace {

ps::SpeciesTable as_species_table(const Rcpp::List& samples, const Rcpp::IntegerVector& species) {
  ps::SpeciesTable table{{}, ps::view(species)};
  for (SEXP sample : samples) {
    // A converted copy would not outlive its view.
    ps::require(TYPEOF(sample) == REALSXP, "samples must be doubles");
    table.samples.push_back(ps::view(Rcpp::NumericVector(sample)));
  }
  return table;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_species_totals(const Rcpp::List& samples, const Rcpp::IntegerVector& species,
                              int n_species, const Rcpp::List& context) {
  const int n_samples = static_cast<int>(samples.size());
  Rcpp::NumericMatrix totals(n_species, n_samples), counts(n_species, n_samples);
  ps::species_totals(as_species_table(samples, species), ps::output(totals), ps::output(counts),
                     ps::as_context(context));
  return Rcpp::List::create(Rcpp::Named("totals") = totals, Rcpp::Named("counts") = counts);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_species_median_ratios(const Rcpp::List& samples,
                                              const Rcpp::IntegerVector& species,
                                              const Rcpp::NumericMatrix& counts,
                                              const Rcpp::List& context) {
  Rcpp::NumericMatrix medians(counts.nrow(), counts.ncol());
  ps::species_median_ratios(as_species_table(samples, species), ps::view(counts),
                            ps::output(medians), ps::as_context(context));
  return medians;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_divide_by_species(const Rcpp::List& samples, const Rcpp::IntegerVector& species,
                                 const Rcpp::NumericMatrix& divisors, const Rcpp::List& context) {
  Rcpp::List result(samples.size());
  std::vector<ps::Span<double>> columns;
  for (R_xlen_t j = 0; j < samples.size(); ++j) {
    Rcpp::NumericVector column(Rcpp::no_init(species.size()));
    result[j] = column;
    columns.push_back(ps::output(column));
  }
  ps::divide_by_species(as_species_table(samples, species), ps::view(divisors), columns, NA_REAL,
                        ps::as_context(context));
  result.names() = samples.names();
  return result;
}
