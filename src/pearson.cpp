#include "proteoshift/sec/pearson.h"

#include "long_vector.h"
#include "matrix_adapter.h"

namespace ps = proteoshift;

// Gives each pair's `protein_a`, `protein_b`, `r` and `n`; with `details`, also its rows `a` and
// `b`, and `n_window`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pairwise_pearson(const Rcpp::NumericMatrix& values, const Rcpp::CharacterVector& ids,
                                const Rcpp::IntegerVector& window, double min_r, int min_overlap,
                                bool details, double max_pairs, const Rcpp::List& context) {
  ps::require(ids.size() == values.nrow(), "each profile needs an identifier");
  const ps::PairSearch search(ps::view(values), {min_r, min_overlap, ps::view(window),
                                                 static_cast<std::size_t>(max_pairs)});
  const ps::PartnerLists lists = search.run(ps::as_context(context));
  R_xlen_t size = 0;
  for (const auto& partners : lists.of_protein) size += static_cast<R_xlen_t>(partners.size());
  Rcpp::CharacterVector protein_a(size), protein_b(size);
  auto r = ps::long_vector<Rcpp::NumericVector>(static_cast<std::size_t>(size));
  auto n = ps::long_vector<Rcpp::IntegerVector>(static_cast<std::size_t>(size));
  Rcpp::IntegerVector a(details ? size : 0), b(a.size()), n_window(a.size());
  const SEXP* names = STRING_PTR_RO(ids);
  R_xlen_t row = 0;
  for (std::size_t i = 0; i < lists.of_protein.size(); ++i) {
    if (i % 256 == 0) Rcpp::checkUserInterrupt();
    for (const ps::CorrelatedPartner& pair : lists.of_protein[i]) {
      SET_STRING_ELT(protein_a, row, names[i]);
      SET_STRING_ELT(protein_b, row, names[pair.partner]);
      r[row] = pair.r;
      n[row] = pair.n;
      if (details) {
        a[row] = static_cast<int>(i) + 1;
        b[row] = pair.partner + 1;
        n_window[row] = search.overlap_in_window(i, static_cast<std::size_t>(pair.partner));
      }
      ++row;
    }
  }
  return Rcpp::List::create(Rcpp::Named("protein_a") = protein_a,
                            Rcpp::Named("protein_b") = protein_b, Rcpp::Named("r") = r,
                            Rcpp::Named("n") = n, Rcpp::Named("a") = a, Rcpp::Named("b") = b,
                            Rcpp::Named("n_window") = n_window);
}
