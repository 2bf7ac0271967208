# What the columns of identifier-by-sample tables are called. All names are column_key()s, and of
# several the first that a file has is taken.

PROTEIN_ID_KEYS <- c(
  "protein id", "protein group", "protein ids", "majority protein ids", "pg proteingroups",
  "pg proteinaccessions", "protein groups", "accession", "accessions", "protein accession",
  "accession number", "uniprot id", "uniprot", "uniprot accession", "entry", "protein", "proteins",
  "proteinid", "identifier", "locus", "agi"
)
FEATURE_ID_KEYS <- c(
  "feature id", "precursor id", "eg precursorid", "proforma", "modified sequence", "sequence",
  "peptide sequence", "peptide", "feature", "row id", "alignment id", "identifier"
)

SHARED_ANNOTATION_KEYS <- list(
  gene = c("gene", "gene names", "genes", "gene name", "gene symbol", "pg genes", "symbol",
           "gene names primary"),
  description = c("description", "protein names", "protein name", "first protein description",
                  "pg proteindescriptions", "protein description"),
  species = c("species", "organism", "pg organisms", "taxonomy names", "organisms"),
  headers = c("fasta headers", "fasta header", "pg fastaheaders"),
  entry_names = c("entry name", "pg proteinnames"),
  other_members = "indistinguishable proteins"
)
ANNOTATION_KEYS <- list(
  protein_id = c(SHARED_ANNOTATION_KEYS, list(
    n_peptides = c(
      "n peptides", "razor unique peptides", "peptides", "combined total peptides", "n sequences",
      "number of peptides", "x peptides", "total peptides", "peptide count", "unique peptides",
      "pg nrofstrippedsequencesidentified experiment wide"
    ),
    mass_kda = c(
      "mass kda", "mol weight kda", "mw kda", "mw in kda", "molecular weight kda", "protein mw",
      "pg molecularweight", "mmono", "molecular weight", "mol weight", "mw", "mass", "mass da",
      "mw da", "molecular weight da", "molecular mass", "monomer mass", "protein mass", "kda"
    ),
    length = c("length", "sequence length", "protein length", "length aa",
               "number of aas", "aas", "x aas")
  )),
  feature_id = c(SHARED_ANNOTATION_KEYS, list(
    meta_proteins = c("meta proteins", "proteins", "protein ids", "protein id", "protein",
                      "protein group", "pg proteingroups", "leading razor protein", "accessions"),
    mz = c("mz", "m z", "row m z", "mzmed", "average mz", "precursor mz", "fg precmz"),
    rt = c("rt", "retention time", "row retention time", "rtmed", "rt min", "rt s",
           "average rt min", "retention time min"),
    charge = c("charge", "z", "precursor charge", "fg charge"),
    length = c("length", "peptide length"),
    meta_mass = "mass"
  ))
)

PEPTIDE_LEVEL_KEYS <- c(
  "missed cleavages", "precursor id", "stripped sequence", "modified sequence", "peptide sequence",
  "annotated sequence", "eg precursorid", "pep strippedsequence"
)

NUMERIC_META <- c("meta_mass", "meta_q_value")

FLAG_KEYS <- list(
  decoy = c("reverse", "decoy", "is decoy", "eg isdecoy"),
  contaminant = c("potential contaminant", "contaminant"),
  site_only = "only identified by site"
)

# Spreadsheets translate TRUE, and put an apostrophe before a plus sign.
FLAG_MARKS <- c("+", "'+", "true", "1", "yes", "x", "wahr", "vrai")

# Columns of a plain table that are not samples: by their whole name, or by a word in it. Some words
# also name conditions, and then count only without a replicate's number ("Low MW 2").
NOT_SAMPLE_PATTERN <- paste0(
  "^(id|index|no|nr|row|rank|pi|calc pi|gravy|pep|intensity|ibaq|top3|total|sum|count|mean|median|",
  "average|sd|cv|logfc|aveexpr|start|end|position|chromosome|chr|ppm|quality|width|ccs|tax ?id|ox|",
  "npeaks|(mz|rt)(min|max)|charges|comments?|notes?|remarks?|",
  "sequence|modifications|significant|checked|master|marked as)$|",
  "\\b(peptides?|psms?|sequences|coverage|scores?|prob(ability)?|[pq] ?val(ue)?s?|p ?adj|fdr|",
  "ids?$|fold change|log2? ?fc|entrez|reference intensity|number of|ms ms|spectral counts?|",
  "spectra|empai|nsaf|",
  "peak fraction|missed cleavages|(start|end) position|identification type|t test|anova)\\b|",
  "\\b(kda|mw|mass|weight|lengths?|[mr] ?app)\\b(?!.* [0-9]+$)"
)
# Summaries are no samples either, unless there is nothing else ("F1 mean", "F2 mean", ...).
SUMMARY_PATTERN <- paste0(
  "\\b(mean|median|average|avg|sd|stdev|sem|cv|sum|total)\\b", "(?!.* (b?r|rep|replicate)?[0-9]+$)"
)

# A quantity's columns are its words before (or after) a sample's label. Labels that match `unless`
# belong to another quantity. A quantity that is not a `default` is read on request only.
quantity_named <- function(words, after = FALSE, unless = NULL, default = TRUE) {
  list(words = words, after = after, unless = unless, default = default)
}

maxquant_quantities <- function(keys) {
  silac <- any(grepl("^ratio [hm] [lm]\\b", keys))
  channel <- if (silac) "^[lmh]( |$)"
  ratios <- list()
  for (pair in c("H/L", "M/L", "H/M")) {
    name <- paste0("ratio_", tolower(sub("/", "", pair)))
    ratios[[paste0(name, "_normalized")]] <- quantity_named(paste("Ratio", pair, "normalized"))
    ratios[[name]] <- quantity_named(
      paste("Ratio", pair),
      unless = "^(normalized|variability|count|iso count|type|significance|shift)\\b"
    )
  }
  channels <- lapply(paste("Intensity", c("L", "M", "H")), quantity_named, default = FALSE)
  c(
    list(
      lfq = quantity_named("LFQ intensity"),
      reporter_corrected = quantity_named("Reporter intensity corrected"),
      reporter = quantity_named("Reporter intensity", unless = "^(corrected|count)\\b"),
      intensity = quantity_named("Intensity", unless = channel),
      ibaq = quantity_named("iBAQ", unless = paste(c("^peptides$", channel), collapse = "|"))
    ),
    ratios,
    if (silac) stats::setNames(channels, paste0("intensity_", c("l", "m", "h"))),
    list(
      msms_count = quantity_named("MS/MS count", default = FALSE),
      peptides = quantity_named("Peptides", default = FALSE),
      razor_peptides = quantity_named("Razor + unique peptides", default = FALSE),
      unique_peptides = quantity_named("Unique peptides", default = FALSE)
    )
  )
}

fragpipe_quantities <- function(keys) {
  after <- function(words, ...) {
    quantity_named(words, TRUE, "^combined$|\\b(maxlfq|unique|total|razor)$", ...)
  }
  list(
    lfq = after("MaxLFQ Intensity"),
    intensity = after("Intensity"),
    razor_intensity = after("Razor Intensity"),
    unique_intensity = after("Unique Intensity", default = FALSE),
    total_intensity = after("Total Intensity", default = FALSE),
    msms_count = after("Spectral Count", default = FALSE),
    unique_msms_count = after("Unique Spectral Count", default = FALSE),
    total_msms_count = after("Total Spectral Count", default = FALSE)
  )
}

discoverer_quantities <- function(keys) {
  list(
    normalized = quantity_named("Abundances (Normalized)"),
    abundance = quantity_named("Abundance", unless = "^ratio\\b"),
    scaled = quantity_named("Abundances (Scaled)"),
    grouped = quantity_named("Abundances (Grouped)", unless = "^(cv|count|standard error)\\b")
  )
}

spectronaut_quantities <- function(keys) {
  words <- c(quantity = "PG.Quantity", ms2 = "PG.MS2Quantity", ms1 = "PG.MS1Quantity",
             ibaq = "PG.IBAQ")
  lapply(words, quantity_named, after = TRUE)
}

# A format is recognised by a key that matches `sign`. `keys` replaces the usual names of some
# annotation, and with `runs` the labels are paths of raw files.
WIDE_FORMATS <- list(
  list(
    name = "MaxQuant", quantities = maxquant_quantities,
    sign = "^(majority protein ids|protein ids|leading razor protein|missed cleavages)$",
    unless = "^protein group$",
    keys = list(feature_id = c("sequence", "protein ids", "majority protein ids"))
  ),
  list(
    name = "FragPipe", quantities = fragpipe_quantities,
    sign = "^(indistinguishable proteins|protein probability|mapped proteins)$|. maxlfq intensity$",
    keys = list(marked = "protein")
  ),
  list(
    name = "Proteome Discoverer", quantities = discoverer_quantities,
    sign = "^abundances? (normalized |scaled )?f[0-9]+\\b|^abundances grouped ",
    keys = list(master = "master", meta_q_value = c("exp q value combined", "exp q value"))
  ),
  list(
    name = "Spectronaut", quantities = spectronaut_quantities, runs = TRUE,
    sign = "^pg protein(groups|accessions)$"
  ),
  list(
    name = "DIA-NN", quantities = function(keys) list(), runs = TRUE,
    sign = "^first protein description$|^n proteotypic sequences$",
    keys = list(description = "first protein description", entry_names = "protein names")
  )
)
PLAIN_FORMAT <- list(name = "plain", quantities = maxquant_quantities)

wide_format <- function(keys) {
  matches <- function(pattern) !is.null(pattern) && any(grepl(pattern, keys))
  Find(function(format) matches(format$sign) && !matches(format$unless), WIDE_FORMATS) %||%
    PLAIN_FORMAT
}
