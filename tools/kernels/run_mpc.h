// Runs the kernels of the MS1 screen.
#ifndef PROTEOSHIFT_TOOLS_RUN_MPC_H
#define PROTEOSHIFT_TOOLS_RUN_MPC_H

#include "answers.h"
#include "inputs.h"
#include "proteoshift/mpc/bootstrap.h"
#include "proteoshift/mpc/eigenfeatures.h"
#include "proteoshift/mpc/ica.h"
#include "proteoshift/mpc/knn.h"
#include "proteoshift/mpc/medians.h"
#include "proteoshift/mpc/medoids.h"
#include "proteoshift/mpc/merge.h"
#include "proteoshift/mpc/nuisance.h"
#include "proteoshift/mpc/redraw.h"

namespace proteoshift::platforms {

// Every shape of tile, and a depth that SSE2 takes in two parts.
inline void run_products(Answers& answers, const Context& context) {
  constexpr std::size_t kRows = 8, kDepth = 150;
  Random random(5, 0);
  for (std::size_t columns = 8; columns <= 64; columns += 8) {
    std::vector<float> left(kRows * kDepth), right(kDepth * columns), out(kRows * columns);
    for (float& value : left) value = static_cast<float>(random.uniform());
    for (float& value : right) value = static_cast<float>(random.uniform());
    for (const bool again : {false, true}) {
      mpc::multiply({left.data(), right.data(), out.data(), kRows, kDepth, columns, again, again},
                    context.avx2);
    }
    answers.add_all("product", kSingle, out);
  }
}

// Features in rows, which follow one of five profiles.
inline Matrix module_profiles(int features, int samples, Random& random) {
  const Matrix modules = normal_matrix(5, samples, random);
  return tabulate(features, samples,
                  [&](int i, int j) { return modules(i % 5, j) + 0.4 * random.normal(); });
}

inline void run_preparation(Answers& answers, const Context& context) {
  constexpr int kFeatures = 250, kSamples = 18, kGroups = 3;
  Random random(5, 1);
  const Matrix gapped = with_gaps(module_profiles(kFeatures, kSamples, random), 0.1, random);
  Matrix filled = gapped;
  std::vector<std::size_t> rows(kFeatures);
  std::iota(rows.begin(), rows.end(), 0);
  mpc::knn_impute(view(gapped), rows, 10, output(filled), context);
  answers.add_matrix("knn", kSingle, filled);
  std::vector<double> medians(kFeatures);
  mpc::row_medians(view(filled), output(medians), context);
  answers.add_all("medians", kSingle, medians);

  const Matrix covariates = normal_matrix(kSamples, 2, random);
  const std::vector<int> group = cycle(kSamples, kGroups), pool{1, 0, 0}, against{0, 1, 1};
  Matrix coefficients(kFeatures, 2), spread(kFeatures, kGroups);
  std::vector<int> rank(kFeatures);
  mpc::fit_nuisance(view(gapped), {view(covariates), view(group), view(pool), view(against)},
                    {output(coefficients), output(spread), output(rank)}, context);
  answers.add_matrix("nuisance.coefficients", kDouble, coefficients);
  answers.add_matrix("nuisance.spread", kDouble, spread);
  answers.add_all("nuisance.rank", kExact, rank);
}

inline void run_ica(Answers& answers, const Context& context) {
  constexpr int kFeatures = 1000, kSources = 5;
  Random random(5, 2);
  Matrix sources = unit_columns(
      tabulate(kFeatures, kSources, [&](int, int) { return std::pow(random.normal(), 3); }));
  for (int j = 1; j < kSources; ++j) {
    for (int k = 0; k < j; ++k)
      sources.col(j) -= sources.col(k).dot(sources.col(j)) * sources.col(k);
    sources.col(j).normalize();
  }
  sources *= std::sqrt(kFeatures);
  const std::vector<int> numbers{1, 2, 3};
  Matrix stacked(2 * numbers.size() * kSources, kSources);
  int row = 0;
  for (const bool measured : {false, true}) {
    for (const mpc::IcaStart& start :
         mpc::ica_starts(view(sources), view(numbers), {1e-8, 200, 1, measured}, context)) {
      answers.add("ica.converged", kExact, start.converged);
      stacked.middleRows(kSources * row++, kSources) = start.unmixing;
    }
  }
  answers.add_matrix("ica.unmixing", kIca, stacked);
  answers.add_all("ica.merged", kExact, mpc::merge_components(view(stacked), 0.1, 3, context));
}

inline void run_modules(Answers& answers, const Context& context) {
  constexpr int kFeatures = 250;
  Random random(5, 3);
  const Matrix profiles = unit_columns(module_profiles(kFeatures, 13, random).transpose());
  const Matrix unit_rows = profiles.transpose();
  const std::vector<int> ks{3, 5, 8}, starts{1, 2, 1};
  Integers labels(kFeatures, ks.size());
  for (const auto& partition :
       mpc::medoid_sweep(view(unit_rows), view(ks), view(starts), 1, output(labels), context)) {
    answers.add_all("medoids", kExact, partition.medoids);
    answers.add_all("medoids.silhouettes", kSingle, partition.silhouette);
  }
  answers.add_matrix("medoids.labels", kExact, labels);
  labels.array() += 1;
  for (const Matrix& found : mpc::eigenfeatures(view(profiles), view(labels), context)) {
    answers.add_matrix("eigenfeatures", kSingle, found);
  }
}

// Six treatments in the tree ((0, 1), (2, 3)), (4, 5).
inline void run_support(Answers& answers, const Context& context) {
  constexpr int kLeaves = 6, kModules = 12;
  Random random(5, 4);
  Integers nodes = Integers::Zero(kLeaves, kLeaves);
  nodes(0, 1) = 1, nodes(2, 3) = 2, nodes(4, 5) = 3, nodes(0, 3) = 4, nodes(0, 5) = 5;
  const Matrix pairs = normal_matrix(kLeaves / 2, kModules, random);
  const Matrix pool = tabulate(2 * kLeaves, kModules, [&](int i, int m) {
    return (i < kLeaves ? pairs(i / 2, m) : 0) + 0.6 * random.normal();
  });
  const Integers sizes = Integers::Constant(1, 2, kModules);
  const std::vector<int> contrasts(kLeaves, 1), draws{40, 40}, batches{1, 2};
  const std::vector<double> scales{1, 0.7};
  Integers counts = Integers::Zero(kLeaves - 1, batches.size());
  mpc::bootstrap_nodes(
      {{view(pool)}, view(contrasts), view(sizes), view(scales), view(draws), view(nodes), 1},
      view(batches), output(counts), context);
  answers.add_matrix("support.bootstrap", kExact, counts);

  const Matrix units = unit_columns(pool.topRows(kLeaves).transpose());
  const Matrix correlation =
      tabulate(kLeaves, kLeaves, [&](int a, int b) { return units.col(a).dot(units.col(b)); });
  const Matrix root = 0.3 * correlation, spread = Matrix::Constant(kLeaves, kLeaves, 0.1);
  Integers redrawn = Integers::Zero((kLeaves - 1) * scales.size(), batches.size());
  Integers alike = Integers::Zero(kLeaves * kLeaves, batches.size());
  mpc::redraw_correlations({view(correlation), view(root), view(root), view(spread), view(nodes),
                            view(scales), view(draws), 0, 1},
                           view(batches), output(redrawn), output(alike), context);
  answers.add_matrix("support.redrawn", kExact, redrawn);
  answers.add_matrix("support.alike", kExact, alike);
}

inline void run_mpc(Answers& answers, const Context& context) {
  run_products(answers, context);
  run_preparation(answers, context);
  run_ica(answers, context);
  run_modules(answers, context);
  run_support(answers, context);
}

}  // namespace proteoshift::platforms

#endif
