#include "proteoshift/lfq/digest.h"

#include "adapter.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_digest(const Rcpp::CharacterVector& sequences, int min_length, int max_length,
                      int missed_cleavages, bool before_proline, const Rcpp::List& context) {
  ps::require(min_length > 0 && max_length > 0 && missed_cleavages >= 0, "negative limits");
  const ps::DigestRules rules{static_cast<std::size_t>(min_length),
                              static_cast<std::size_t>(max_length),
                              static_cast<std::size_t>(missed_cleavages), before_proline};
  std::vector<std::string_view> views;
  for (R_xlen_t i = 0; i < sequences.size(); ++i)
    views.emplace_back(CHAR(STRING_ELT(sequences, i)));
  const auto peptides = ps::digest_proteins(views, rules, ps::as_context(context));

  Rcpp::List result(sequences.size());
  for (R_xlen_t i = 0; i < result.size(); ++i) {
    const auto& found = peptides[static_cast<std::size_t>(i)];
    Rcpp::CharacterVector text(found.size());
    R_xlen_t k = 0;
    for (const std::string_view peptide : found) {
      SET_STRING_ELT(text, k++, Rf_mkCharLen(peptide.data(), static_cast<int>(peptide.size())));
    }
    result[i] = text;
  }
  return result;
}
