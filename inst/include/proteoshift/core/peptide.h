// Splits a peptide's text into residues and the names of its modifications.
#ifndef PROTEOSHIFT_CORE_PEPTIDE_H
#define PROTEOSHIFT_CORE_PEPTIDE_H

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "proteoshift/core/envelope.h"

namespace proteoshift {

struct Residue {
  Formula atoms;
  // Hydrogens that take up the label of body water, from Commerford, Carsten and Cronkite (1983).
  // U and O, which they did not measure, take the values of C and K.
  double water_sites;
};

// A to Z. B, J, X and Z have no atoms here, except J: leucine and isoleucine share a formula.
constexpr Residue kResidues[26] = {{{3, 5, 1, 1}, 4.00},       {},
                                   {{3, 5, 1, 1, 1}, 1.62},    {{4, 5, 1, 3}, 1.89},
                                   {{5, 7, 1, 3}, 3.95},       {{9, 9, 1, 1}, 0.32},
                                   {{2, 3, 1, 1}, 2.06},       {{6, 7, 3, 1}, 2.88},
                                   {{6, 11, 1, 1}, 1.00},      {{6, 11, 1, 1}, 0.80},
                                   {{6, 12, 2, 1}, 0.54},      {{6, 11, 1, 1}, 0.60},
                                   {{5, 9, 1, 1, 1}, 1.12},    {{4, 6, 2, 2}, 1.89},
                                   {{12, 19, 3, 2}, 0.54},     {{5, 7, 1, 1}, 2.59},
                                   {{5, 8, 2, 2}, 3.95},       {{6, 12, 4, 1}, 3.43},
                                   {{3, 5, 1, 2}, 2.61},       {{4, 7, 1, 2}, 0.20},
                                   {{3, 5, 1, 1, 0, 1}, 1.62}, {{5, 9, 1, 1}, 0.56},
                                   {{11, 10, 2, 1}, 0.08},     {},
                                   {{9, 9, 1, 2}, 0.42},       {}};

struct ParsedPeptide {
  std::string sequence;
  std::vector<std::string> modifications;
  Formula atoms{0, 2, 0, 1, 0, 0};
  double water_sites = 0;
  bool readable = true;
};

// The position of the bracket that closes the one at `open`, or npos.
inline std::size_t closing_bracket(std::string_view text, std::size_t open) {
  const char opening = text[open];
  const char closing = opening == '[' ? ']' : opening == '(' ? ')' : '}';
  std::size_t depth = 0;
  for (std::size_t i = open; i < text.size(); ++i) {
    if (text[i] == opening) ++depth;
    if (text[i] == closing && --depth == 0) return i;
  }
  return std::string_view::npos;
}

// Drops the neighbouring residues of "K.PEPTIDE.R" and the charge of "PEPTIDE/2".
inline std::string_view without_context(std::string_view text) {
  const std::size_t last = text.find_last_not_of("0123456789");
  if (last != std::string_view::npos && text[last] == '/') text = text.substr(0, last);
  if (text.size() > 4 && text[1] == '.' && text[text.size() - 2] == '.') {
    text = text.substr(2, text.size() - 4);
  }
  return text;
}

// A modification is the text in any kind of bracket, or a small letter, which d2ome writes for a
// modified residue. A small n before the first bracket only marks the N-terminus.
inline ParsedPeptide parse_peptide(std::string_view text) {
  text = without_context(text);
  if (text.substr(0, 2) == "n[") text.remove_prefix(1);
  ParsedPeptide peptide;
  for (std::size_t i = 0; i < text.size() && peptide.readable; ++i) {
    char letter = text[i];
    if (letter >= 'a' && letter <= 'z') {
      peptide.modifications.emplace_back(1, letter);
      letter = static_cast<char>(letter - 'a' + 'A');
    }
    if (letter >= 'A' && letter <= 'Z') {
      const Residue& residue = kResidues[letter - 'A'];
      peptide.sequence += letter;
      peptide.readable = residue.atoms[kCarbon] > 0;
      peptide.water_sites += residue.water_sites;
      for (std::size_t e = 0; e < kElements; ++e) peptide.atoms[e] += residue.atoms[e];
    } else if (letter == '[' || letter == '(' || letter == '{') {
      const std::size_t close = closing_bracket(text, i);
      peptide.readable = close != std::string_view::npos;
      if (peptide.readable) {
        peptide.modifications.emplace_back(text.substr(i, close - i + 1));
        i = close;
      }
    } else {
      peptide.readable = std::string_view("-_.? ").find(letter) != std::string_view::npos;
    }
  }
  if (peptide.sequence.empty()) peptide.readable = false;
  return peptide;
}

}  // namespace proteoshift

#endif
