# From a peptide's text to its atoms and its labelled sites.

# The label's place in ELEMENTS, and IUPAC's representative abundance of its isotope.
LABELLED_ELEMENT <- c("15N" = 3L, "2H" = 2L, "13C" = 1L)
NATURAL_ABUNDANCE <- c("15N" = 0.00364, "2H" = 0.000115, "13C" = 0.0107)

PROTON_MASS <- 1.00727647
# The mass that one heavy atom adds, in Da.
LABEL_STEP <- c("15N" = 0.997035, "2H" = 1.006277, "13C" = 1.003355)

# The residues and, for each modification, its `change` of atoms and whether it `blocks` the thiol
# of a cysteine. Ammonia loss or acetylation at an N-terminal C leaves the thiol free.
parse_peptides <- function(peptides) {
  parsed <- cpp_parse_peptides(standard_peptides(peptides))
  parsed$change <- modification_changes(parsed)
  position <- parsed$position
  on_cysteine <- substr(parsed$sequence[parsed$modified], position, position) %in% "C"
  is_change <- function(formula) colSums(t(parsed$change) != parse_formula(formula)) %in% 0
  parsed$deaminated <- on_cysteine & is_change("H-3N-1")
  parsed$blocks <- on_cysteine & !parsed$deaminated & !is_change("C2H2O") & !is_change("C0")
  parsed
}

# The number of cysteines in each peptide that carry nothing on their thiol.
bare_cysteines <- function(parsed) {
  blocked <- which(parsed$blocks)
  distinct <- blocked[number_rows(parsed$modified[blocked], parsed$position[blocked])$first]
  total <- count_residues(parsed$sequence, "C")
  total - tabulate(parsed$modified[distinct], length(total))
}

# Most programs leave the search's fixed modification unwritten. A table that has cysteines and
# never shows a reagent on one therefore gets the usual reagent; any other is taken as written.
fixed_cysteine <- function(peptides) {
  parsed <- parse_peptides(unique(grep("[Cc]", peptides, value = TRUE, useBytes = TRUE)))
  # The ring that forms at an N-terminal C is written even where the reagent is not.
  written <- parsed$blocks & parsed$change[, 1] > 0 & parsed$change[, 2] > 0
  if (any(bare_cysteines(parsed) > 0, na.rm = TRUE) && !any(written, na.rm = TRUE)) {
    "Carbamidomethyl"
  }
}

# The atoms that the argument `cysteine` stands for.
cysteine_atoms <- function(cysteine) {
  if (is.null(cysteine) || identical(cysteine, "none")) {
    return(parse_formula("C0"))
  }
  atoms <- if (rlang::is_string(cysteine)) {
    modification_atoms(paste0("[", cysteine, "]"), "C", "")
  }
  if (is.null(atoms) || anyNA(atoms)) {
    abort_argument(cysteine, "cysteine", "\"none\" or a modification such as \"Carbamidomethyl\"")
  }
  atoms
}

# One entry for each peptide. `sites` is NA where `problem` says why there is no envelope.
# What a modification adds came from a reagent and is unlabelled; what it removes was labelled.
# `cysteine` names the modification of each C that carries none.
peptide_formulas <- function(peptides, isotope, sites = NULL, cysteine = NULL) {
  parsed <- parse_peptides(peptides)
  element <- LABELLED_ELEMENT[[isotope]]
  atoms <- cbind(parsed$atoms, numeric(length(peptides)))
  own <- if (isotope == "2H") parsed$water_sites else atoms[, element]
  reagent <- cysteine_atoms(cysteine)
  if (any(reagent != 0)) {
    atoms <- atoms + outer(bare_cysteines(parsed), unname(reagent))
  }
  if (length(parsed$modified) > 0) {
    by_peptide <- function(x) rowsum(x, parsed$modified, reorder = FALSE)
    modified <- unique(parsed$modified)
    atoms[modified, ] <- atoms[modified, ] + by_peptide(parsed$change)
    # The ammonia that an alkylated C loses holds the reagent's nitrogen.
    lost <- pmin(parsed$change[, element], 0) * !parsed$deaminated
    own[modified] <- own[modified] + if (isotope == "2H") 0 else by_peptide(lost)
    own <- if (isotope == "2H") own else pmin(own, atoms[, element])
  }
  if (!is.null(sites)) {
    own[!is.na(sites)] <- sites[!is.na(sites)]
  }
  problem <- rep(NA_character_, length(peptides))
  problem[which(own <= 0 | own > atoms[, element])] <- "impossible number of sites"
  problem[row(atoms)[is.na(atoms) | atoms < 0]] <- "unknown modification"
  problem[is.na(parsed$sequence)] <- "unknown residue"
  own[!is.na(problem)] <- NA_real_
  list(
    atoms = atoms[, seq_along(ELEMENTS), drop = FALSE], sites = own, element = element,
    mass = ifelse(is.na(problem), c(atoms %*% ELEMENT_MASSES), NA_real_),
    sequence = parsed$sequence, problem = problem,
    unknown = unique(parsed$modification[is.na(parsed$change[, 1])])
  )
}
