#include "proteoshift/mpc/eigenfeatures.h"

#include "matrix_adapter.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_eigenfeatures(const Rcpp::NumericMatrix& profiles, const Rcpp::IntegerMatrix& labels,
                             const Rcpp::List& context) {
  const auto found =
      ps::mpc::eigenfeatures(ps::view(profiles), ps::view(labels), ps::as_context(context));
  Rcpp::List result(found.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    result[i] =
        Rcpp::NumericMatrix(profiles.nrow(), static_cast<int>(found[i].cols()), found[i].data());
  }
  return result;
}
