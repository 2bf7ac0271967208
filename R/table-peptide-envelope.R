# The isotope envelopes of peptides, at unit mass resolution.

# Enough for a peptide of 100 residues that is fully labelled with 13C.
MAX_CHANNELS <- 512

check_atom_fraction <- function(x, arg = "enrichment") {
  if (!is.numeric(x) || length(x) == 0) {
    abort_argument(x, arg, "an atom fraction from 0 to 1")
  }
  wrong <- which(is.na(x) | x < 0 | x > 1)
  if (length(wrong) > 0) {
    ps_abort(c(
      "{.arg {arg}} must be an atom fraction from 0 to 1, not {x[wrong[1]]}.",
      i = "Give 6.075% as 0.06075."
    ))
  }
  as.double(x)
}

#' Isotope envelopes of peptides
#'
#' Use this to see what a label will do to a peptide before you plan an experiment, or to check a
#' measured envelope. It computes the share of a peptide's molecules in each isotopologue, from its
#' sequence and its modifications, at natural abundance or at any enrichment of one isotope.
#'
#' @section Peptides:
#' Write a peptide as your search engine does. A modification can be any of these:
#' * a mass shift: `C[+57.02]`, `M[15.9949]` or `M+15.995`;
#' * the mass of the modified residue or end, as in pepXML: `M[147]` or `n[43]`;
#' * a name or number from UniMod or PSI-MOD: `M[Oxidation]`, `M(ox)`, `C(UniMod:4)`, `Ac-` or
#'   `C[MOD:00397]`;
#' * a formula: `K[Formula:C4H4O3]`;
#' * a small letter, as in d2ome: `c` is carbamidomethyl C and `m` is oxidised M.
#'
#' The neighbouring residues in `K.PEPTIDE.R`, `[K].PEPTIDE.[R]` and `K-PEPTIDE-R` are left out.
#' A spelling that could mean two formulas is not guessed at. `K[+42]`, for example, may be acetyl
#' or trimethyl, so it counts as an unknown modification.
#'
#' Known by name, number and mass are Carbamidomethyl, Pyro-carbamidomethyl, Oxidation,
#' Dioxidation, Trioxidation, Acetyl, Deamidated, Amidated, Phospho, Gln->pyro-Glu, Glu->pyro-Glu,
#' Ammonia-loss, Dehydrated, Methyl, Dimethyl, Trimethyl, Formyl, Carbamyl, Carboxymethyl,
#' Propionamide, Methylthio, Nethylmaleimide and GG. Write any other as a formula. Atoms that a
#' modification adds are never labelled.
#'
#' U, O and J are computed; X, B and Z are not. With U, `i0` is the peak of 80Se, which search
#' engines take as monoisotopic.
#'
#' @param peptide Text: sequences with their modifications.
#' @param isotope Text: the label, `"15N"`, `"2H"` (heavy water) or `"13C"`.
#' @param enrichment Numbers, one or one for each peptide: the isotope's total atom fraction at the
#'   labelled sites. `NULL` is natural abundance.
#' @param n_channels Whole number: the isotopologues to give.
#' @param sites Numbers, one or one for each peptide: the atoms that take up the label. `NULL` or
#'   `NA` means every N or C of the residues, and for 2H the sum of the values for each residue
#'   that Commerford, Carsten and Cronkite (1983) measured in mice.
#' @param cysteine Text: the modification of each C that is written without one, such as
#'   `"Carbamidomethyl"`. With `"none"`, a bare C is unmodified.
#' @inheritParams parallel_arguments
#' @return A data.frame with one row for each peptide: `peptide`, `sites`, and `i0`, `i1`, ...,
#'   the shares of all molecules. They sum to less than 1 by what lies past the last channel, and
#'   are `NA`, with a warning, for a peptide that cannot be computed.
#' @family turnover
#' @examples
#' isotope_envelope(c("AGVKEYKLYTPEYETK", "LC[+57.02]DEFK"))
#' isotope_envelope("AGVKEYKLYTPEYETK", "15N", enrichment = 0.06075)
#' @export
isotope_envelope <- function(peptide, isotope = c("15N", "2H", "13C"), enrichment = NULL,
                             n_channels = 7, sites = NULL, threads = NULL, cysteine = "none") {
  isotope <- check_choice(isotope)
  n_channels <- check_count(n_channels, max = MAX_CHANNELS)
  if (!is_text(peptide)) {
    abort_argument(peptide, "peptide", "text")
  }
  peptide <- as.character(peptide)
  for_each <- function(x, arg) {
    if (!is.numeric(x) || !length(x) %in% c(1, length(peptide))) {
      abort_argument(x, arg, "one number, or one for each peptide")
    }
    rep_len(as.double(x), length(peptide))
  }
  enrichment <- check_atom_fraction(enrichment %||% NATURAL_ABUNDANCE[[isotope]])
  check_memory(
    16 * n_channels * length(peptide), "These envelopes", "Ask for fewer peptides or channels."
  )
  sites <- if (!is.null(sites)) for_each(sites, "sites")
  ions <- peptide_formulas(peptide, isotope, sites, cysteine)
  shares <- envelopes_of(ions, for_each(enrichment, "enrichment"), 0, n_channels, threads)
  failed <- which(!is.na(ions$problem))
  if (length(failed) > 0) {
    ps_warn(paste(
      "{length(failed)} peptide{?s} cannot be computed ({unique(ions$problem[failed])}):",
      "{some_of(peptide[failed], 4)}."
    ))
  }
  cbind(data.frame(peptide = peptide, sites = ions$sites), shares)
}

# One row for each ion, one column for each channel.
envelopes_of <- function(ions, enrichment, spread, n_channels, threads = NULL) {
  context <- kernel_context(threads)
  shares <- t(run_kernel(cpp_envelopes(ions, enrichment, spread, n_channels, context)))
  shares[is.na(ions$sites), ] <- NA_real_
  colnames(shares) <- paste0("i", seq_len(n_channels) - 1)
  shares
}
