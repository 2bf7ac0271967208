# From the name or the mass of a modification to the atoms that it adds.

# The elements of an envelope, and phosphorus, which has one isotope and so adds only mass.
ELEMENTS <- c("C", "H", "N", "O", "S", "Se")
ELEMENT_MASSES <- c(12, 1.00782503, 14.00307401, 15.99491462, 31.97207117, 79.9165218, 30.973762)
UNKNOWN_ATOMS <- rep(NA_real_, length(ELEMENT_MASSES))

# Each formula with its usual sites ("n" and "c" are the peptide's ends), and then its names:
# UniMod's name and number, PSI-MOD's numbers, and short forms.
MODIFICATIONS <- c(
  "C2H3NO" = "CKn carbamidomethyl unimod:4 mod:397 mod:1060 carbamidomethylation cam cmm ca",
  "O" = "MWPHCKYF oxidation unimod:35 mod:425 mod:719 hydroxylation hydroxyproline oxi ox",
  "C2H2O" = "KSTn acetyl unimod:1 mod:394 mod:408 mod:64 mod:1458 acetylation ace ac",
  "H-1N-1O" = "NQR deamidated unimod:7 mod:400 deamidation citrullination deam de",
  "HO3P" = "STYH phospho unimod:21 mod:696 mod:46 mod:47 mod:48 phosphorylation ph",
  "H-3N-1" = "QNC gln->pyro-glu unimod:28 ammonia-loss unimod:385 mod:40 mod:1160",
  "H-2O-1" = "EDST glu->pyro-glu unimod:27 dehydrated unimod:23 mod:420 mod:704",
  "CH2" = "KRHED methyl unimod:34 mod:599 methylation",
  "C2H4" = "KRn dimethyl unimod:36 mod:429 dimethylation",
  "C3H6" = "K trimethyl unimod:37 mod:430 trimethylation",
  "CHNO" = "KRCn carbamyl unimod:5 mod:398 carbamylation",
  "C2H2O2" = "C carboxymethyl unimod:6 mod:399 mod:1061",
  "C3H5NO" = "C propionamide unimod:24 mod:417",
  "CH2S" = "C methylthio unimod:39 mod:110",
  "C6H7NO2" = "C nethylmaleimide unimod:108",
  "C2O" = "C pyro-carbamidomethyl unimod:26",
  "CO" = "KSTn formyl unimod:122 mod:493",
  "O2" = "MWC dioxidation unimod:425 mod:428",
  "O3" = "C trioxidation unimod:345",
  "HNO-1" = "c amidated unimod:2 mod:674",
  "C4H6N2O2" = "K gg unimod:121 glygly mod:492"
)
D2OME_LETTERS <- c(c = "carbamidomethyl", m = "oxidation")

# MaxQuant shortens three modifications to "(gl)", and only the residue tells them apart.
MAXQUANT_GL <- c(Q = "gln->pyro-glu", E = "glu->pyro-glu", K = "glygly")

# In Da. Programs differ by this much in the masses that they give one modification.
MASS_SLACK <- 0.003

# "H-1N-1O" as counts of ELEMENTS and of P; NA for anything else.
parse_formula <- function(formula) {
  formula <- gsub(" ", "", formula, fixed = TRUE)
  terms <- regmatches(formula, gregexpr("(Se|[CHNOSP])(-?[0-9]{1,3})?", formula))[[1]]
  if (length(terms) == 0 || paste(terms, collapse = "") != formula) {
    return(UNKNOWN_ATOMS)
  }
  counts <- as.double(sub("^$", "1", sub("^[A-Za-z]+", "", terms)))
  symbols <- sub("[-0-9]+$", "", terms)
  vapply(c(ELEMENTS, "P"), function(symbol) sum(counts[symbols == symbol]), numeric(1))
}

KNOWN_MODIFICATIONS <- local({
  words <- strsplit(MODIFICATIONS, " ", fixed = TRUE)
  atoms <- vapply(names(MODIFICATIONS), parse_formula, UNKNOWN_ATOMS)
  list(
    formula = names(MODIFICATIONS), mass = colSums(atoms * ELEMENT_MASSES),
    sites = vapply(words, `[`, "", 1), names = lapply(words, `[`, -1)
  )
})

# `site` is the residue, followed by "n" or "c" at an end; "n" alone stands before the first one.
# pepXML adds a modification to the mass of its residue, or of the hydrogen at the N-terminus.
site_mass <- function(site) {
  if (site == "n") {
    return(ELEMENT_MASSES[2])
  }
  water <- c(0, 2, 0, 1, 0, 0)
  sum((cpp_parse_peptides(substr(site, 1, 1))$atoms - water) * ELEMENT_MASSES[seq_along(water)])
}

# A mass matches to its last digit. With fewer than two decimals that leaves several formulas, so
# the modification must then be usual at its site. "" if none fits, or more than one.
formula_by_mass <- function(text, site, known = KNOWN_MODIFICATIONS) {
  digits <- nchar(sub("^[^.]*\\.?", "", text))
  tolerance <- max(MASS_SLACK, min(0.5, 10^-digits))
  usual <- grepl(paste0("[", site, if (site == "n") "QE", "]"), known$sites, perl = TRUE)
  fitting <- function(shift) {
    known$formula[abs(known$mass - shift) <= tolerance & (usual | digits >= 2)]
  }
  found <- fitting(as.double(text))
  if (!grepl("^[+-]", text)) {
    shift <- as.double(text) - site_mass(site)
    whole <- if (abs(shift) <= tolerance) "C0" else fitting(shift)
    # n[43] is pepXML's acetyl: programs that write shifts without a sign give them decimals.
    found <- if (digits == 0 && length(whole) > 0) whole else c(found, whole)
  }
  if (length(found) == 1) found else ""
}

formula_by_name <- function(name, site, known = KNOWN_MODIFICATIONS) {
  # Sites and categories: "Oxidation (M)", "Oxidation@M", "Common Fixed:Carbamidomethyl on C".
  name <- sub(" *\\([a-z -]+\\)$|@[a-z _-]+$| on [a-z]$", "", name, perl = TRUE)
  name <- sub("^(u|m|obs|common [a-z]+):", "", name, perl = TRUE)
  name <- sub("^(mod|unimod): *0*", "\\1:", name, perl = TRUE)
  if (grepl("^[+-]?[0-9]+(\\.[0-9]+)?$", name)) {
    return(formula_by_mass(name, site))
  }
  c(known$formula[vapply(known$names, function(names) name %in% names, NA)], "")[1]
}

# The atoms that a modification adds, or NA. ProForma may give several descriptions, split by "|",
# and "#g1" only links the places where one modification may sit.
modification_atoms <- function(text, site, first_residue) {
  inner <- if (nchar(text) == 1) D2OME_LETTERS[text] else substr(text, 2, nchar(text) - 1)
  if (grepl("^#g[0-9]+(\\([0-9.]+\\))?$|^(?i)info:[^|]*$", inner, perl = TRUE)) {
    return(parse_formula("C0"))
  }
  if (identical(inner, "gl")) {
    inner <- MAXQUANT_GL[if (site == "n") first_residue else substr(site, 1, 1)]
  }
  descriptions <- sub("#g[0-9]+(\\([0-9.]+\\))?$", "", trimws(strsplit(inner, "|", TRUE)[[1]]))
  formulas <- vapply(descriptions, function(name) {
    folded <- fold_case(name)
    is_formula <- grepl("^formula:", folded)
    if (is_formula) substring(name, 9) else formula_by_name(folded, site)
  }, character(1))
  parse_formula(c(formulas[nzchar(formulas)], "")[1])
}

# A row of atoms for each modification of cpp_parse_peptides().
modification_changes <- function(parsed) {
  sequence <- parsed$sequence[parsed$modified]
  position <- parsed$position
  site <- paste0(
    substr(sequence, position, position), ifelse(position <= 1, "n", ""),
    ifelse(position == nchar(sequence), "c", "")
  )
  site[is.na(sequence)] <- "n"
  first_residue <- ifelse(position == 0, substr(sequence, 1, 1), "")
  kinds <- number_rows(parsed$modification, site, as.character(first_residue))
  changes <- vapply(kinds$first, function(i) {
    modification_atoms(parsed$modification[i], site[i], first_residue[i])
  }, UNKNOWN_ATOMS)
  t(unname(changes))[kinds$id, , drop = FALSE]
}
