// Runs the kernels of the SEC and network workflow.
#ifndef PROTEOSHIFT_TOOLS_RUN_SEC_H
#define PROTEOSHIFT_TOOLS_RUN_SEC_H

#include "answers.h"
#include "inputs.h"
#include "proteoshift/sec/centrality.h"
#include "proteoshift/sec/coelution_network.h"
#include "proteoshift/sec/complex_peaks.h"
#include "proteoshift/sec/complex_tree.h"
#include "proteoshift/sec/decoy_complexes.h"
#include "proteoshift/sec/elution.h"
#include "proteoshift/sec/elution_peaks.h"
#include "proteoshift/sec/mcode.h"
#include "proteoshift/sec/pearson.h"
#include "proteoshift/sec/random_graph.h"

namespace proteoshift::platforms {

// Neither is a multiple of a vector's width, and the fractions need two words of bits.
constexpr int kSecProteins = 150, kSecFractions = 67, kSecComplexes = 15;

inline int complex_apex(int protein) { return 5 + 4 * (protein % kSecComplexes); }

inline Matrix elution_run(Random& random) {
  return tabulate(kSecProteins, kSecFractions, [&](int protein, int fraction) {
    const double peak = std::exp(-std::pow(fraction - complex_apex(protein), 2) / 10);
    return (0.02 + 0.01 * fraction + peak) * (0.8 + 0.4 * random.uniform());
  });
}

inline void run_profiles(Answers& answers, const Context& context) {
  Random random(3, 0);
  const Matrix whole = elution_run(random), gapped = with_gaps(whole, 0.4, random);
  const std::vector<int> window(kSecProteins, 50), follows(kSecFractions, 1);
  for (const Matrix* run : {&whole, &gapped}) {
    const PairSearch search(view(*run), {0.5, 5, view(window), 1000000});
    const PartnerLists lists = search.run(context);
    for (const auto partners : lists.of_protein) {
      for (const CorrelatedPartner& pair : partners) {
        answers.add("pearson.pairs", kExact, pair.partner, pair.n);
        answers.add("pearson.r", kDouble, pair.r);
      }
    }
  }
  for (const ProfileScan& scan : scan_profiles(view(gapped), view(follows), 0.2, context)) {
    answers.add("elution.scans", kExact, scan.peak, scan.n_observed, scan.n_adjacent, scan.n_high);
  }
  for (const ElutionPeak& peak : find_elution_peaks(view(whole), {0.1, 0.3, 2}, context)) {
    answers.add("elution.peaks", kExact, peak.row, peak.first, peak.apex, peak.last);
    answers.add("elution.shares", kDouble, peak.height, peak.share);
  }
  const Matrix units = unit_columns(whole.transpose());
  for (const auto& found :
       compare_complexes(view(units), {{0, 15, 30}, {1, 2, 16, 70}}, 0.3, 200, 1, context)) {
    answers.add("decoys.r", kDouble, found.r, found.decoy_r);
    answers.add("decoys.as_high", kExact, found.decoys_as_high);
  }
}

inline void run_complexes(Answers& answers, const Context& context) {
  Random random(3, 1);
  const Matrix first = elution_run(random), second = elution_run(random);
  const Matrix gapped = with_gaps(second, 0.3, random);
  const Matrix joined = unit_columns((first + second).transpose());
  const std::vector<MatrixMap<const double>> windowed{view(first), view(gapped)};
  const std::vector<double> weights{0.6, 0.4};
  std::vector<double> assembly(kSecProteins);
  for (double& weight : assembly) weight = 0.8 + 0.2 * random.uniform();
  const Coelution coelution(windowed, view(weights), view(joined));

  const Integers seen = Integers::Ones(2, kSecProteins);
  std::map<std::pair<int, int>, ScoredEdge> edges;
  for (const ScoredEdge& edge :
       coelution_network(coelution, view(assembly), view(seen), 900, 0, context)) {
    edges.emplace(std::pair(edge.a, edge.b), edge);
  }
  for (const auto& [ends, edge] : edges) {
    answers.add("network.edges", kExact, ends.first, ends.second, edge.runs);
    answers.add("network.scores", kSingle, edge.score, edge.coelution);
  }

  const ComplexTree tree = complex_tree(coelution, view(assembly), context);
  answers.add_all("complexes.order", kExact, tree.order);
  answers.add_all("complexes.size", kExact, tree.size);
  answers.add_all("complexes.inside", kSingle, tree.inside);
  answers.add_all("complexes.outside", kSingle, tree.outside);
  answers.add_all("complexes.crowding", kSingle, tree.crowding);
  const ChosenClusters chosen =
      choose_clusters(view(tree.first), view(tree.size), view(tree.inside), 0.1, 0.5, 20);
  answers.add_all("complexes.chosen", kExact, chosen.cluster);

  // Each core lacks two of its complex's members.
  std::vector<ComplexCore> cores(kSecComplexes);
  for (int protein = 0; protein < kSecProteins - 2 * kSecComplexes; ++protein) {
    cores[protein % kSecComplexes].members.push_back(protein);
    cores[protein % kSecComplexes].apexes.assign(2, complex_apex(protein));
  }
  const std::vector<MatrixMap<const double>> scaled{view(first), view(second)};
  for (const PeakMember& member :
       peak_members({scaled, windowed, view(weights)}, cores, {3, 0.2}, context)) {
    answers.add("complexes.members", kExact, member.complex, member.protein);
  }
}

// A component for each way to count paths: a random one for lanes of floats, complete layers for
// lanes of doubles, and a ring for single searches.
inline Graph mixed_graph() {
  Random random(3, 2);
  std::vector<Edge> edges;
  const auto any_node = [&] { return static_cast<Node>(random.below(200)); };
  for (int i = 0; i < 900; ++i) edges.push_back({any_node(), any_node()});
  for (Node v = 0; v < 13 * 7; ++v) {
    for (Node k = 0; k < 7; ++k) edges.push_back({200 + v, 200 + (v / 7 + 1) * 7 + k});
  }
  for (Node v = 0; v < 101; ++v) edges.push_back({300 + v, 300 + (v + 1) % 101});
  return Graph(401, edges);
}

inline void run_graphs(Answers& answers, const Context& context) {
  const Graph graph = mixed_graph();
  const PathTotals totals = path_totals(graph.size(), connected_components(graph), context);
  for (const PathTotals::OfNode& node : totals.nodes) {
    answers.add("paths.betweenness", kDouble, node.betweenness);
    answers.add("paths.counts", kExact, node.stress, node.distance);
  }
  answers.add_all("paths.pairs", kExact, totals.pairs_at_distance);
  answers.add_all("graph.triangles", kExact, count_triangles(graph, context));

  const std::vector<McodeWeight> weights = mcode_weights(graph, 2, context);
  for (const McodeWeight& weight : weights) answers.add("mcode.weights", kDouble, weight.score);
  parallel_for(context, 1, [&](std::size_t, const Worker& worker) {
    const McodeSettings settings{2, 2, 100, 0.2, 0.1, true, true};
    for (const McodeCluster& cluster : McodeSearch(graph, weights, settings).clusters(worker)) {
      answers.add_all("mcode.members", kExact, cluster.members);
    }
    Random random(3, 3);
    for (const Edge edge : same_degree_edges(graph, random, worker)) {
      answers.add("graph.same_degree", kExact, edge.a, edge.b);
    }
    for (const Edge edge : same_size_edges(graph, random, worker)) {
      answers.add("graph.same_size", kExact, edge.a, edge.b);
    }
    PathTotals wide{std::vector<PathTotals::OfNode>(200), {}};
    const Graph part = connected_components(graph)[0].graph;
    PathSearch<WideCount>(part).add_source(0, wide);
    for (const auto& node : wide.nodes) answers.add("paths.wide", kDouble, node.betweenness);
  });
}

inline void run_sec(Answers& answers, const Context& context) {
  run_profiles(answers, context);
  run_complexes(answers, context);
  run_graphs(answers, context);
}

}  // namespace proteoshift::platforms

#endif
