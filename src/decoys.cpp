#include "matrix_adapter.h"
#include "proteoshift/sec/decoy_complexes.h"

namespace ps = proteoshift;

// `complexes` is a list of column numbers. Gives a row for each: r, the decoys' mean r, and the
// number of decoys that are as high.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_compare_complexes(const Rcpp::NumericMatrix& profiles,
                                          const Rcpp::List& complexes, double reach, int decoys,
                                          int seed, const Rcpp::List& context) {
  std::vector<std::vector<std::size_t>> sets;
  for (const Rcpp::IntegerVector columns : complexes) {
    sets.emplace_back();
    for (const int column : columns) sets.back().push_back(static_cast<std::size_t>(column) - 1);
  }
  const std::vector<ps::DecoyComparison> results =
      ps::compare_complexes(ps::view(profiles), sets, reach, decoys, seed, ps::as_context(context));
  Rcpp::NumericMatrix table(static_cast<int>(results.size()), 3);
  for (std::size_t i = 0; i < results.size(); ++i) {
    table(i, 0) = results[i].r;
    table(i, 1) = results[i].decoy_r;
    table(i, 2) = results[i].decoys_as_high;
  }
  return table;
}
