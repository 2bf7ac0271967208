// Where in a peptide each of its modifications stands.
#ifndef PROTEOSHIFT_TURNOVER_MODIFICATION_POSITIONS_H
#define PROTEOSHIFT_TURNOVER_MODIFICATION_POSITIONS_H

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "proteoshift/core/peptide.h"

namespace proteoshift {

// For each modification that parse_peptide() found in `text`, its residue, counted from 1, or 0
// before the first. `text` must have no neighbouring residues.
inline std::vector<int> modification_positions(std::string_view text,
                                               const ParsedPeptide& peptide) {
  std::vector<int> positions;
  std::size_t at = 0;
  int residues = 0;
  for (const std::string& name : peptide.modifications) {
    for (; at < text.size() && text.compare(at, name.size(), name) != 0; ++at) {
      residues += text[at] >= 'A' && text[at] <= 'Z';
    }
    // A small letter is both the modification and its residue.
    residues += name.size() == 1;
    positions.push_back(residues);
    at += name.size();
  }
  return positions;
}

}  // namespace proteoshift

#endif
