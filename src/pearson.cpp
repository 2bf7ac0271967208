#include "proteoshift/pearson.h"

#include "adapter.h"

namespace ps = proteoshift;

// Gives the rows `a` and `b` of each pair, `r`, `n` and, if asked, `n_window`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pairwise_pearson(const Rcpp::NumericMatrix& values,
                                const Rcpp::IntegerVector& window, double min_r, int min_overlap,
                                bool count_window, double max_pairs, const Rcpp::List& context) {
  const ps::PairSearch search(ps::view(values), {min_r, min_overlap, ps::view(window),
                                                 static_cast<std::size_t>(max_pairs)});
  const ps::PartnerLists lists = search.run(ps::as_context(context));
  R_xlen_t size = 0;
  for (const auto& partners : lists) size += static_cast<R_xlen_t>(partners.size());
  Rcpp::IntegerVector a(Rcpp::no_init(size)), b(Rcpp::no_init(size)), n(Rcpp::no_init(size));
  Rcpp::IntegerVector n_window(Rcpp::no_init(count_window ? size : 0));
  Rcpp::NumericVector r(Rcpp::no_init(size));
  R_xlen_t row = 0;
  for (std::size_t i = 0; i < lists.size(); ++i) {
    if (i % 256 == 0) Rcpp::checkUserInterrupt();
    for (const ps::CorrelatedPartner& pair : lists[i]) {
      a[row] = static_cast<int>(i) + 1;
      b[row] = pair.partner + 1;
      r[row] = pair.r;
      n[row] = pair.n;
      if (count_window) {
        n_window[row] = search.overlap_in_window(i, static_cast<std::size_t>(pair.partner));
      }
      ++row;
    }
  }
  return Rcpp::List::create(Rcpp::Named("a") = a, Rcpp::Named("b") = b, Rcpp::Named("r") = r,
                            Rcpp::Named("n") = n, Rcpp::Named("n_window") = n_window);
}
