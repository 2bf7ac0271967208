// Tryptic digestion of protein sequences.
#ifndef PROTEOSHIFT_LFQ_DIGEST_H
#define PROTEOSHIFT_LFQ_DIGEST_H

#include <cstddef>
#include <string_view>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

struct DigestRules {
  std::size_t min_length = 8;
  std::size_t max_length = 25;
  std::size_t missed_cleavages = 0;
  bool before_proline = false;
};

// ExPASy's rule: after K or R, but before P only in WKP and MRP.
inline bool trypsin_cuts_after(std::string_view sequence, std::size_t i, bool before_proline) {
  const char residue = sequence[i];
  if (residue != 'K' && residue != 'R') return false;
  if (before_proline || i + 1 == sequence.size() || sequence[i + 1] != 'P') return true;
  return i > 0 && sequence[i - 1] == (residue == 'K' ? 'W' : 'M');
}

inline std::vector<std::string_view> digest_protein(std::string_view sequence,
                                                    const DigestRules& rules) {
  std::vector<std::size_t> cuts{0};
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    if (i + 1 == sequence.size() || trypsin_cuts_after(sequence, i, rules.before_proline)) {
      cuts.push_back(i + 1);
    }
  }
  std::vector<std::string_view> peptides;
  for (std::size_t first = 0; first < cuts.size(); ++first) {
    for (std::size_t missed = 0; missed <= rules.missed_cleavages; ++missed) {
      if (first + missed + 1 >= cuts.size()) break;
      const std::size_t length = cuts[first + missed + 1] - cuts[first];
      if (length > rules.max_length) break;
      if (length >= rules.min_length) peptides.push_back(sequence.substr(cuts[first], length));
    }
  }
  return peptides;
}

// The peptides of each protein, as views into `sequences`.
inline std::vector<std::vector<std::string_view>> digest_proteins(
    const std::vector<std::string_view>& sequences, const DigestRules& rules,
    const Context& context) {
  std::vector<std::vector<std::string_view>> peptides(sequences.size());
  parallel_for(context, sequences.size(), [&](std::size_t i, const Worker&) {
    peptides[i] = digest_protein(sequences[i], rules);
  });
  return peptides;
}

}  // namespace proteoshift

#endif
