// Runs the kernels of the co-culture workflow.
#ifndef PROTEOSHIFT_TOOLS_RUN_LFQ_H
#define PROTEOSHIFT_TOOLS_RUN_LFQ_H

#include "answers.h"
#include "inputs.h"
#include "proteoshift/lfq/digest.h"
#include "proteoshift/lfq/median_ratio.h"
#include "proteoshift/lfq/species_scale.h"

namespace proteoshift::platforms {

inline void run_lfq(Answers& answers, const Context& context) {
  constexpr int kProteins = 301, kSamples = 7, kSpecies = 3;
  Random random(2, 0);
  const auto intensity = [&](int i, int j) { return std::exp(i % 11 + 0.2 * j + random.normal()); };
  const Matrix x = with_gaps(tabulate(kProteins, kSamples, intensity), 0.2, random);
  const std::vector<int> species = cycle(kProteins, kSpecies);
  Matrix totals = Matrix::Zero(kSpecies, kSamples), counts = totals, medians = totals, scaled = x;
  SpeciesTable table{{}, view(species)};
  std::vector<Span<double>> scaled_columns;
  for (int j = 0; j < kSamples; ++j) {
    table.samples.push_back(column_span(view(x), j));
    scaled_columns.push_back(column_span(output(scaled), j));
  }
  species_totals(table, output(totals), output(counts), context);
  species_median_ratios(table, view(counts), output(medians), context);
  divide_by_species(table, view(totals), scaled_columns, NAN, context);
  answers.add_matrix("lfq.totals", kDouble, totals);
  answers.add_matrix("lfq.counts", kExact, counts);
  answers.add_matrix("lfq.medians", kDouble, medians);
  answers.add_matrix("lfq.scaled", kDouble, scaled);

  const std::vector<std::string_view> proteins{"MAGICKPEPTIDERSEQVENCEKRTAILK",
                                               "ANOTHERRPLINEKEND"};
  for (const auto& peptides : digest_proteins(proteins, {3, 30, 1, false}, context)) {
    for (const std::string_view peptide : peptides) answers.add_text("lfq.digest", peptide);
  }
}

}  // namespace proteoshift::platforms

#endif
