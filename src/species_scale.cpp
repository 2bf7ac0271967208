#include "proteoshift/lfq/species_scale.h"

#include "long_vector.h"
#include "matrix_adapter.h"
#include "proteoshift/core/huge_pages.h"
#include "proteoshift/lfq/median_ratio.h"

namespace ps = proteoshift;

namespace {

// The columns of a matrix or a list, in place.
template <typename T>
std::vector<ps::Span<T>> columns_of(SEXP samples) {
  std::vector<ps::Span<T>> columns;
  if (TYPEOF(samples) == REALSXP && Rf_isMatrix(samples)) {
    const ps::MatrixMap<T> matrix(REAL(samples), Rf_nrows(samples), Rf_ncols(samples));
    for (std::size_t j = 0; j < ps::column_count(matrix); ++j) {
      columns.push_back(ps::column_span(matrix, j));
    }
    return columns;
  }
  ps::require(TYPEOF(samples) == VECSXP, "samples must be a list or a matrix of doubles");
  for (R_xlen_t j = 0; j < Rf_xlength(samples); ++j) {
    SEXP column = VECTOR_ELT(samples, j);
    ps::require(TYPEOF(column) == REALSXP, "samples must be doubles");
    columns.emplace_back(REAL(column), static_cast<std::size_t>(Rf_xlength(column)));
  }
  return columns;
}

ps::SpeciesTable as_species_table(SEXP samples, const Rcpp::IntegerVector& species) {
  return {columns_of<const double>(samples), ps::view(species)};
}

Rcpp::RObject new_columns(int rows, int cols, bool as_matrix) {
  if (as_matrix) {
    auto matrix = ps::long_vector<Rcpp::NumericVector>(static_cast<std::size_t>(rows) *
                                                       static_cast<std::size_t>(cols));
    matrix.attr("dim") = Rcpp::Dimension(rows, cols);
    return Rcpp::RObject(matrix);
  }
  Rcpp::List columns(cols);
  for (int j = 0; j < cols; ++j) columns[j] = Rcpp::NumericVector(Rcpp::no_init(rows));
  return Rcpp::RObject(columns);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_species_totals(SEXP samples, const Rcpp::IntegerVector& species, int n_species,
                              const Rcpp::List& context) {
  const ps::SpeciesTable table = as_species_table(samples, species);
  const int n_samples = static_cast<int>(table.samples.size());
  Rcpp::NumericMatrix totals(n_species, n_samples), counts(n_species, n_samples);
  const bool possible =
      ps::species_totals(table, ps::output(totals), ps::output(counts), ps::as_context(context));
  return Rcpp::List::create(Rcpp::Named("totals") = totals, Rcpp::Named("counts") = counts,
                            Rcpp::Named("possible") = possible);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_species_median_ratios(SEXP samples, const Rcpp::IntegerVector& species,
                                              const Rcpp::NumericMatrix& counts,
                                              const Rcpp::List& context) {
  Rcpp::NumericMatrix medians(counts.nrow(), counts.ncol());
  ps::species_median_ratios(as_species_table(samples, species), ps::view(counts),
                            ps::output(medians), ps::as_context(context));
  return medians;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_divide_by_species(SEXP samples, const Rcpp::IntegerVector& species,
                           const Rcpp::NumericMatrix& divisors, bool as_matrix,
                           const Rcpp::List& context) {
  const Rcpp::RObject result =
      new_columns(static_cast<int>(species.size()), divisors.ncol(), as_matrix);
  const std::vector<ps::Span<double>> columns = columns_of<double>(result);
  const ps::Context run = ps::as_context(context);
  if (!as_matrix) ps::back_with_huge_pages(columns, run);
  ps::divide_by_species(as_species_table(samples, species), ps::view(divisors), columns, NA_REAL,
                        run);
  return result;
}
