#include "proteoshift/mpc/ica.h"

#include <vector>

#include "matrix_adapter.h"

namespace ps = proteoshift;

// The starts' unmixing matrices, one below the other.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ica_starts(const Rcpp::NumericMatrix& whitened, const Rcpp::IntegerVector& numbers,
                          double tolerance, int max_passes, int seed, const Rcpp::List& context,
                          bool measure_curvature = false) {
  const std::vector<ps::mpc::IcaStart> starts = ps::mpc::ica_starts(
      ps::view(whitened), ps::view(numbers), {tolerance, max_passes, seed, measure_curvature},
      ps::as_context(context));
  const int k = whitened.ncol(), n = static_cast<int>(starts.size());
  Rcpp::NumericMatrix unmixing(n * k, k);
  Rcpp::IntegerVector passes(n);
  Rcpp::LogicalVector converged(n);
  ps::MatrixMap<double> stacked = ps::output(unmixing);
  for (int i = 0; i < n; ++i) {
    stacked.middleRows(i * k, k) = starts[i].unmixing;
    passes[i] = starts[i].passes;
    converged[i] = starts[i].converged;
  }
  return Rcpp::List::create(Rcpp::Named("unmixing") = unmixing, Rcpp::Named("passes") = passes,
                            Rcpp::Named("converged") = converged);
}
