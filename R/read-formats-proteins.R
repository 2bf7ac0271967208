# Tables with a row for each protein group. The words are explained in read-declare.R.

protein_formats <- function() {
  list(
    table_format(
      "Proteome Discoverer", "proteins", "proteins", c("accession", DISCOVERER_SIGN),
      unless = "annotated sequence|master protein accessions", quantities = discoverer_quantities(),
      keys = list(meta_q_value = c("exp q value combined", "exp q value")),
      filters = list(marked("not a master protein", "master", "candidate|none|rejected")),
      tried = "real"
    ),
    table_format(
      "MaxQuant", "proteinGroups.txt, also SILAC and TMT", "proteins",
      c("(majority )?protein ids", MAXQUANT_SIGN),
      unless = "protein group", quantities = maxquant_quantities,
      keys = list(feature_id = c("sequence", "protein ids", "majority protein ids")), tried = "real"
    ),
    # Its protein-level quantity is the razor intensity, which counts each peptide once. After
    # a TMT search that is the sum of all channels.
    table_format(
      "FragPipe", "protein.tsv of one experiment", "proteins",
      c("protein probability|indistinguishable proteins", "razor intensity"),
      quantities = list(
        reporter = fragpipe_channels("indistinguishable proteins"),
        razor_intensity = quantity_column("Razor Intensity"),
        unique_intensity = quantity_column("Unique Intensity", FALSE),
        total_intensity = quantity_column("Total Intensity", FALSE),
        msms_count = quantity_column("Razor Spectral Count", FALSE)
      ),
      keys = list(marked = "protein"), tried = "real"
    ),
    table_format(
      "FragPipe", "combined_protein.tsv", "proteins",
      c("protein|protein id", "indistinguishable proteins|protein probability|.+ maxlfq intensity"),
      unless = "peptide( sequence)?|reference intensity", quantities = fragpipe_quantities(),
      keys = list(marked = "protein"), tried = "real"
    ),
    table_format(
      "FragPipe", "TMT-Integrator's abundances and ratios", c("proteins", "peptides"),
      c("index", "reference intensity", "number psm|max pep prob"),
      quantities = list(abundance = quantity_rest("abundance", after = "reference intensity")),
      keys = list(
        protein_id = "index", feature_id = "index", meta_peptide = "peptide", marked = "protein"
      ),
      logged = is_not_linear_ratio, sequences = FALSE
    ),
    table_format(
      "Spectronaut", "pivot report of proteins", "proteins",
      c("pg protein(groups|accessions)", ".+ pg (ms[12])?(quantity|ibaq)"),
      quantities = spectronaut_quantities(c(
        quantity = "PG.Quantity", ms2 = "PG.MS2Quantity", ms1 = "PG.MS1Quantity", ibaq = "PG.IBAQ"
      )),
      keys = list(
        group = c("pg proteingroups", "pg proteinaccessions"), meta_q_value = "pg qvalue"
      ),
      filters = list(at_most("PG.Qvalue", 0.01)), runs = TRUE, lists = TRUE, tried = "real"
    ),
    # DIA-NN's README, "Matrices": they are filtered at 1% already.
    table_format(
      "DIA-NN", "pg_matrix.tsv and gg_matrix.tsv", "proteins",
      c("protein group|genes", "first protein description|n proteotypic sequences"),
      unless = "precursor id|run",
      quantities = list(maxlfq = quantity_rest("MaxLFQ", DIANN_COLUMNS)),
      keys = c(DIANN_KEYS, list(protein_id = c("protein group", "genes"))), runs = TRUE,
      tried = "real"
    ),
    # MetaMorpheus writes every group, with its q-value; its own counts are those at 1%.
    table_format(
      "MetaMorpheus", "AllQuantifiedProteinGroups.tsv", "proteins",
      c("protein accession", "protein decoy contaminant target"),
      quantities = list(intensity = quantity_named("Intensity")), members = "|",
      keys = list(description = "protein full name", meta_q_value = "protein qvalue"),
      filters = list(
        marked("decoy", "protein decoy contaminant target", "d"),
        marked("contaminant", "protein decoy contaminant target", "c"),
        at_most("Protein QValue", 0.01)
      )
    ),
    # PEAKS gives each member of a group a row, with the group's values.
    table_format(
      "PEAKS", "proteins.csv", "proteins",
      c("protein group", "accession", "10lgp|significance.*", "avg mass|sample profile ratio"),
      unless = "peptide", quantities = peaks_quantities(),
      keys = list(protein_id = "accession", group = "protein group", mass_kda = "avg mass")
    ),
    table_format(
      "Progenesis", "proteins", "proteins", c("accession", "peptide count|confidence score"),
      layout = has_progenesis_bands, quantities = progenesis_quantities()
    ),
    table_format(
      "OpenMS", "ProteinQuantifier's proteins", "proteins",
      c("protein", "n proteins", "protein score", "abundance.*"),
      quantities = list(abundance = quantity_matching("abundance", "^(abundance.*)$")),
      members = "/"
    ),
    table_format(
      "EncyclopeDIA", "proteins.txt", "proteins", c("protein", "num peptides", "peptide sequences"),
      quantities = list(intensity = quantity_rest("intensity", after = "peptide sequences")),
      keys = list(n_peptides = "num peptides"), runs = TRUE
    ),
    table_format(
      "Proline", "protein sets", "proteins",
      c("protein set id", "accession", "(raw )?abundance .+"),
      unless = "sequence", quantities = proline_quantities(),
      filters = list(marked("not validated", "is validated", "^false$")), runs = TRUE,
      tried = "real"
    )
  )
}

MAXQUANT_SIGN <- paste(
  "(lfq |reporter )?intensity.*|ibaq.*|ratio [hm] [lm].*|peptide counts all|",
  "(razor )?(unique )?peptides.+|ms ms count.+"
)

# In a SILAC search "Intensity L a" is one channel of sample a; elsewhere a sample may be called L.
# A reporter channel without an experiment's name is the sum over the experiments.
maxquant_quantities <- function(keys) {
  silac <- any(grepl("^ratio [hm] [lm]\\b", keys))
  channel <- if (silac) "^[lmh]( |$)"
  ratios <- list()
  for (pair in c("H/L", "M/L", "H/M")) {
    name <- paste0("ratio_", fold_case(sub("/", "", pair)))
    ratios[[paste0(name, "_normalized")]] <- quantity_named(paste("Ratio", pair, "normalized"))
    ratios[[name]] <- quantity_named(
      paste("Ratio", pair),
      unless = "^(normalized|variability|count|iso count|type|significance|shift)\\b"
    )
  }
  channels <- lapply(paste("Intensity", c("L", "M", "H")), quantity_named, default = FALSE)
  reporter <- function(words, ...) quantity_named(words, sums = "^[0-9]+$", ...)
  c(
    list(
      lfq = quantity_named("LFQ intensity"),
      reporter_corrected = reporter("Reporter intensity corrected"),
      reporter = reporter("Reporter intensity", unless = "^(corrected|not corrected|count)\\b"),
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

fragpipe_quantities <- function() {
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

# Philosopher puts the reporter channels after its `last` column, under the samples' names.
fragpipe_channels <- function(last) {
  several <- function(sheet, at) {
    at <- at[nzchar(sheet$header[at])]
    if (any(has_keys(sheet, last)) && count_numeric_columns(sheet, at) >= 2) at else integer()
  }
  quantity_rest("reporter", after = last, narrow = several)
}

# TMT-Integrator can be told to take no logs. Linear ratios are small too, but never negative.
is_not_linear_ratio <- function(samples) {
  values <- unlist(Filter(is.numeric, samples), use.names = FALSE)
  any(values < 0, na.rm = TRUE) || isTRUE(stats::median(values[values > 0], na.rm = TRUE) > 5)
}

proline_quantities <- function() {
  list(
    abundance = quantity_named("abundance"), raw = quantity_named("raw_abundance"),
    msms_count = quantity_named("psm_count", default = FALSE)
  )
}

DISCOVERER_SIGN <- "(abundances?|area) (normalized |scaled )?f[0-9]+.*|abundances grouped .+"

discoverer_quantities <- function() {
  list(
    normalized = quantity_named("Abundances (Normalized)"),
    abundance = quantity_named("Abundance", unless = "^ratio\\b"),
    area = quantity_named("Area"),
    scaled = quantity_named("Abundances (Scaled)"),
    grouped = quantity_named("Abundances (Grouped)", unless = "^(cv|count|standard error)\\b")
  )
}

spectronaut_quantities <- function(words) {
  lapply(words, quantity_named, after = TRUE)
}

DIANN_KEYS <- list(description = "first protein description", entry_names = "protein names")
DIANN_COLUMNS <- paste(
  "protein (group|ids|names)|genes|first protein description|n (proteotypic )?sequences|",
  "proteotypic|(stripped|modified) sequence|precursor (charge|id)|all mapped (proteins|genes)"
)

# The areas after "Sample Profile (Ratio)" are those of groups of samples.
peaks_quantities <- function() {
  area <- function(words, ...) quantity_named(words, ..., until = "sample profile ratio")
  list(
    normalized = area("Normalized Area", after = TRUE),
    area = area("Area", after = TRUE, unless = "^(avg|group [0-9]+)$|normalized$"),
    sample_area = area("Area"),
    intensity = area("Intensity")
  )
}

# Progenesis lists the runs once for each quantity, and names that over the first run of each band.
PROGENESIS_BANDS <- c(
  normalized = "^normali[sz]ed abundance$", raw = "^raw abundance$", intensity = "^intensity$",
  msms_count = "^spectral counts$"
)

has_progenesis_bands <- function(sheet) {
  any(grepl(paste(PROGENESIS_BANDS[1:2], collapse = "|"), column_key(unlist(sheet$above))))
}

progenesis_quantities <- function() {
  words <- c("Normalised abundance", "Raw abundance", "Intensity", "Spectral counts")
  Map(function(pattern, words) {
    new_quantity(
      words, function(sheet, free) progenesis_band(sheet, pattern), words != "Spectral counts"
    )
  }, PROGENESIS_BANDS, words)
}

progenesis_band <- function(sheet, pattern) {
  row <- Find(function(row) any(grepl(pattern, column_key(row))), sheet$above)
  keys <- column_key(row)
  # R and pandas make up names for the empty cells.
  starts <- which(!grepl("^((x|v|unnamed|na)? ?[0-9]*)$", keys))
  ends <- c(starts[-1] - 1, max(0, which(nzchar(sheet$header))))
  band <- grep(pattern, keys[starts])[1]
  if (is.na(band) || ends[band] < starts[band]) {
    return(integer())
  }
  at <- seq(starts[band], ends[band])
  # Only the last band has no next one to end it. Its runs are those of the first.
  if (band > 1 && band == length(starts) && any(sheet$header[at] %in% sheet$header[-at])) {
    at <- at[sheet$header[at] %in% sheet$header[-at]]
  }
  stats::setNames(at, sheet$header[at])
}
