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
  parse_formula(c(formulas[nzchar(formulas)], "")[1])
}

# One entry for each peptide. `sites` is NA where `problem` says why there is no envelope.
# What a modification adds came from a reagent and is unlabelled; what it removes was labelled.
peptide_formulas <- function(peptides, isotope, sites = NULL) {
  peptides[!validUTF8(peptides)] <- NA_character_
  parsed <- cpp_parse_peptides(peptides)
  element <- LABELLED_ELEMENT[[isotope]]
  atoms <- cbind(parsed$atoms, numeric(length(peptides)))
  own <- if (isotope == "2H") parsed$water_sites else atoms[, element]
  names <- unique(parsed$modification)
  changes <- t(vapply(names, modification_atoms, numeric(length(ELEMENTS) + 1), USE.NAMES = FALSE))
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
    atoms = atoms[, seq_along(ELEMENTS), drop = FALSE], sites = own, element = element,
    mass = ifelse(is.na(problem), c(atoms %*% c(ELEMENT_MASSES, 30.973762)), NA_real_),
    sequence = parsed$sequence, problem = problem, unknown = names[is.na(changes[, 1])]
  )
}
