#include <vector>

#include "matrix_adapter.h"
#include "proteoshift/mpc/medoids.h"
#include "proteoshift/mpc/merge.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_merge_components(const Rcpp::NumericMatrix& unmixing, double max_distance,
                                      int min_members, const Rcpp::List& context) {
  return ps::mpc::merge_components(ps::view(unmixing), max_distance, min_members,
                                   ps::as_context(context));
}

// Labels and medoids are counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_medoid_sweep(const Rcpp::NumericMatrix& unit_rows, const Rcpp::IntegerVector& ks,
                            const Rcpp::IntegerVector& starts, int seed,
                            const Rcpp::List& context) {
  Rcpp::IntegerMatrix labels(unit_rows.nrow(), static_cast<int>(ks.size()));
  const auto partitions = ps::mpc::medoid_sweep(ps::view(unit_rows), ps::view(ks), ps::view(starts),
                                                seed, ps::output(labels), ps::as_context(context));
  for (int& label : labels) ++label;
  Rcpp::List medoids(ks.size()), silhouettes(ks.size());
  for (std::size_t i = 0; i < partitions.size(); ++i) {
    Rcpp::IntegerVector rows(partitions[i].medoids.begin(), partitions[i].medoids.end());
    for (int& row : rows) ++row;
    medoids[i] = rows;
    silhouettes[i] = partitions[i].silhouette;
  }
  return Rcpp::List::create(Rcpp::Named("labels") = labels, Rcpp::Named("medoids") = medoids,
                            Rcpp::Named("silhouettes") = silhouettes);
}
