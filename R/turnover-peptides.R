# From a peptide's text to its atoms and its labelled sites.

ELEMENTS <- c("C", "H", "N", "O", "S", "Se")
ELEMENT_MASSES <- c(12, 1.00782503, 14.00307401, 15.99491462, 31.97207117, 79.9165218)
LABELLED_ELEMENT <- c("15N" = 3L, "2H" = 2L, "13C" = 1L)
NATURAL_ABUNDANCE <- c("15N" = 0.00364, "2H" = 0.000115, "13C" = 0.0107)

# Each formula with its names: UniMod's name and number, PSI-MOD's numbers, and short forms.
# Phosphorus has one isotope, so it adds mass and leaves the envelope alone.
MODIFICATIONS <- c(
  "C2H3NO" = "carbamidomethyl unimod:4 mod:397 mod:1060 carbamidomethylation cam ca",
  "O" = "oxidation unimod:35 mod:425 mod:719 hydroxylation ox",
  "C2H2O" = "acetyl unimod:1 mod:394 mod:408 mod:64 mod:1458 acetylation ac",
  "H-1N-1O" = "deamidated unimod:7 mod:400 deamidation de",
  "HO3P" = "phospho unimod:21 mod:696 mod:46 mod:47 mod:48 phosphorylation ph",
  "H-3N-1" = "gln->pyro-glu unimod:28 ammonia-loss unimod:385 mod:40 mod:1160",
  "H-2O-1" = "glu->pyro-glu unimod:27 dehydrated unimod:23 mod:420 mod:704",
  "CH2" = "methyl unimod:34 mod:599",
  "C2H4" = "dimethyl unimod:36 mod:429",
  "C3H6" = "trimethyl unimod:37 mod:430",
  "CHNO" = "carbamyl unimod:5 mod:398",
  "C2H2O2" = "carboxymethyl unimod:6 mod:399 mod:1061",
  "C3H5NO" = "propionamide unimod:24 mod:417",
  "CH2S" = "methylthio unimod:39 mod:110",
  "C6H7NO2" = "nethylmaleimide unimod:108",
  "CO" = "formyl unimod:122 mod:493",
  "O2" = "dioxidation unimod:425 mod:428",
  "O3" = "trioxidation unimod:345",
  "HNO-1" = "amidated unimod:2 mod:674",
  "C4H6N2O2" = "gg unimod:121 glygly mod:492"
)
D2OME_LETTERS <- c(c = "carbamidomethyl", m = "oxidation")

# "H-1N-1O" as counts of ELEMENTS and of P; NA for anything else.
parse_formula <- function(formula) {
  formula <- gsub(" ", "", formula, fixed = TRUE)
  terms <- regmatches(formula, gregexpr("(Se|[CHNOSP])(-?[0-9]{1,3})?", formula))[[1]]
  if (length(terms) == 0 || paste(terms, collapse = "") != formula) {
    return(rep(NA_real_, length(ELEMENTS) + 1))
  }
  counts <- as.double(sub("^$", "1", sub("^[A-Za-z]+", "", terms)))
  symbols <- sub("[-0-9]+$", "", terms)
  vapply(c(ELEMENTS, "P"), function(symbol) sum(counts[symbols == symbol]), numeric(1))
}

# A mass shift matches to its last digit, and a whole number to the nearest unit.
modification_by_mass <- function(text) {
  known <- vapply(names(MODIFICATIONS), parse_formula, numeric(length(ELEMENTS) + 1))
  masses <- colSums(known * c(ELEMENT_MASSES, 30.973762))
  digits <- nchar(sub("^[^.]*\\.?", "", text))
  gap <- abs(masses - as.double(text))
  if (min(gap) <= max(0.003, min(0.5, 10^-digits))) names(which.min(gap)) else ""
}

modification_by_name <- function(name) {
  name <- sub("^(mod|unimod):0*", "\\1:", sub(" *\\(.*\\)$", "", sub("^(u|m|obs):", "", name)))
  if (grepl("^[+-]?[0-9]+(\\.[0-9]+)?$", name)) {
    return(modification_by_mass(name))
  }
  known <- vapply(strsplit(MODIFICATIONS, " "), function(names) name %in% names, logical(1))
  c(names(which(known)), "")[1]
}

# The atoms that a modification adds, or NA. ProForma may give several descriptions, split by "|".
modification_atoms <- function(text) {
  inner <- if (nchar(text) == 1) D2OME_LETTERS[text] else substr(text, 2, nchar(text) - 1)
  formulas <- vapply(trimws(unlist(strsplit(inner, "|", fixed = TRUE))), function(name) {
    is_formula <- grepl("^formula:", name, ignore.case = TRUE)
    if (is_formula) substring(name, 9) else modification_by_name(tolower(name))
  }, character(1))
  parse_formula(c(formulas[nzchar(formulas)], "")[1])[seq_along(ELEMENTS)]
}

# One entry for each peptide. `sites` is NA where `problem` says why there is no envelope.
# What a modification adds came from a reagent and is unlabelled; what it removes was labelled.
peptide_formulas <- function(peptides, isotope, sites = NULL) {
  peptides[!validUTF8(peptides)] <- NA_character_
  parsed <- cpp_parse_peptides(peptides)
  element <- LABELLED_ELEMENT[[isotope]]
  atoms <- parsed$atoms
  own <- if (isotope == "2H") parsed$water_sites else atoms[, element]
  names <- unique(parsed$modification)
  changes <- t(vapply(names, modification_atoms, numeric(length(ELEMENTS)), USE.NAMES = FALSE))
  if (length(names) > 0) {
    change <- changes[match(parsed$modification, names), , drop = FALSE]
    modified <- unique(parsed$modified)
    atoms[modified, ] <- atoms[modified, ] + rowsum(change, parsed$modified, reorder = FALSE)
    lost <- rowsum(pmin(change[, element], 0), parsed$modified, reorder = FALSE)
    own[modified] <- own[modified] + if (isotope == "2H") 0 else lost
  }
  if (!is.null(sites)) {
    own[!is.na(sites)] <- sites[!is.na(sites)]
  }
  problem <- rep(NA_character_, length(peptides))
  problem[which(own <= 0 | own > atoms[, element])] <- "impossible number of sites"
  problem[!rowSums(atoms < 0) %in% 0] <- "unknown modification"
  problem[is.na(parsed$sequence)] <- "unknown residue"
  own[!is.na(problem)] <- NA_real_
  list(
    atoms = atoms, sites = own, element = element, sequence = parsed$sequence, problem = problem,
    unknown = names[is.na(changes[, 1])]
  )
}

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
#' Computes the share of a peptide's molecules in each isotopologue, from its sequence and its
#' modifications, at natural abundance or at any enrichment of one isotope.
#'
#' @section Peptides:
#' Modifications stand in the sequence, in any kind of bracket: as a mass shift (`C[+57.02]`), a
#' UniMod name or number (`M[Oxidation]`, `[UNIMOD:1]-`, `C(UniMod:4)`), a PSI-MOD number
#' (`C[MOD:00397]`) or a formula (`K[Formula:C4H4O3]`). As in d2ome, `c` is carbamidomethyl C and
#' `m` is oxidised M. A bare `C` is unmodified.
#'
#' Known by name, number and mass are Carbamidomethyl, Oxidation, Dioxidation, Trioxidation,
#' Acetyl, Deamidated, Amidated, Phospho, Gln->pyro-Glu, Glu->pyro-Glu, Ammonia-loss, Dehydrated,
#' Methyl, Dimethyl, Trimethyl, Formyl, Carbamyl, Carboxymethyl, Propionamide, Methylthio,
#' Nethylmaleimide and GG. Write any other as a formula. Atoms that a modification adds are never
#' labelled.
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
                             n_channels = 7, sites = NULL, threads = NULL) {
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
  ions <- peptide_formulas(peptide, isotope, if (!is.null(sites)) for_each(sites, "sites"))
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
