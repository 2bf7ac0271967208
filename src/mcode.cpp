#include "proteoshift/sec/mcode.h"

#include <vector>

#include "graph_adapter.h"

namespace ps = proteoshift;

// One entry for each member of each cluster.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_mcode(const Rcpp::List& graph, const Rcpp::List& settings,
                     const Rcpp::List& context) {
  const auto count = [&](const char* name) { return Rcpp::as<std::size_t>(settings[name]); };
  const ps::McodeSettings chosen{count("degree_cutoff"),
                                 count("k_core"),
                                 count("max_depth"),
                                 Rcpp::as<double>(settings["node_score_cutoff"]),
                                 Rcpp::as<double>(settings["fluff_density"]),
                                 Rcpp::as<bool>(settings["haircut"]),
                                 Rcpp::as<bool>(settings["fluff"])};
  const ps::Graph whole = ps::as_graph(graph);
  const ps::Context how = ps::as_context(context);
  const std::vector<ps::McodeWeight> weights = ps::mcode_weights(whole, chosen.degree_cutoff, how);
  std::vector<ps::McodeCluster> clusters;
  ps::parallel_for(how, 1, [&](std::size_t, const ps::Worker& worker) {
    clusters = ps::McodeSearch(whole, weights, chosen).clusters(worker);
  });
  std::vector<int> module, node;
  std::vector<double> score;
  std::vector<bool> is_seed;
  for (std::size_t i = 0; i < clusters.size(); ++i) {
    for (const ps::Node v : clusters[i].members) {
      module.push_back(static_cast<int>(i) + 1);
      node.push_back(static_cast<int>(v) + 1);
      score.push_back(weights[v].score);
      is_seed.push_back(v == clusters[i].seed);
    }
  }
  return Rcpp::List::create(Rcpp::Named("module") = module, Rcpp::Named("node") = node,
                            Rcpp::Named("node_score") = score, Rcpp::Named("is_seed") = is_seed);
}
