# Tables of peptides and precursors. The words are explained in read-declare.R.

# These have a row for each measurement, and some also hold their proteins' quantities.
long_formats <- function() {
  list(
    # DIA-NN's README, on filtering the main report. Where it gives a range, this is its lenient
    # end. After matching between runs it asks for the library's q-values, and otherwise for the
    # global ones. The report does not say which was done, so both must hold.
    table_format(
      "DIA-NN", "report.tsv and report.parquet", c("proteins", "peptides"),
      c("run", "protein group"),
      long = long_layout("run", list(
        protein_id = c("PG.MaxLFQ", "PG.Normalised", "PG.Quantity", "PG.TopN"),
        feature_id = c("Precursor.Normalised", "Precursor.Quantity", "Ms1.Area")
      )),
      keys = c(DIANN_KEYS, list(meta_q_value = c("global pg q value", "lib pg q value"))),
      filters = list(
        at_most("Q.Value", 0.05), at_most("Global.Q.Value", 0.01), at_most("Lib.Q.Value", 0.01),
        at_most("Channel.Q.Value", 0.5), at_most("PG.Q.Value", 0.05, "protein_id"),
        at_most("Global.PG.Q.Value", 0.01, "protein_id"),
        at_most("Lib.PG.Q.Value", 0.01, "protein_id")
      ),
      runs = TRUE, rt_unit = "minutes", tried = "real"
    ),
    # The limits are Spectronaut's own default cutoffs.
    table_format(
      "Spectronaut", "long report", c("proteins", "peptides"),
      c("r filename|r label", "(pg|eg|fg|pep) .+"),
      long = long_layout(c("r filename", "r label"), list(
        protein_id = c("PG.Quantity", "PG.MS2Quantity", "PG.MS1Quantity"),
        feature_id = c(
          "FG.Quantity", "EG.TotalQuantity (Settings)", "FG.MS2Quantity", "PEP.Quantity"
        )
      )),
      keys = c(SPECTRONAUT_KEYS, list(meta_q_value = "pg qvalue")),
      filters = list(
        at_most("PG.Qvalue", 0.01, "protein_id"), at_most("EG.Qvalue", 0.01, "feature_id")
      ),
      runs = TRUE, lists = TRUE, rt_unit = "minutes", tried = "real"
    ),
    # An ion that eluted in several peaks has a row for each, and MaxQuant adds them up too.
    table_format(
      "MaxQuant", "evidence.txt", "peptides",
      c("sequence", "raw file", "charge", "leading (razor )?proteins?"),
      long = long_layout("raw file", list(feature_id = "Intensity"), summed = "Intensity"),
      keys = list(meta_peptide = "sequence", entry_names = "none"), rt_unit = "minutes",
      labelled = "reporter intensity.*|intensity [lmh]", tried = "real"
    ),
    # OpenMS numbers the runs, and its design names their files. With TMT, Reference is a spectrum.
    msstats_format(
      "OpenMS", "table for MSstats, also from quantms", "reference", unless = "channel",
      tried = "real"
    ),
    msstats_format("MSstats", "input table, also from FragPipe", "run"),
    # These exports hold every candidate, so the customary 1% is applied.
    table_format(
      "CHIMERYS", "protein groups", "proteins",
      c("protein identifiers", "sample name", "global q value", "quantification"),
      long = long_layout("sample name", list(protein_id = "QUANTIFICATION")),
      keys = list(protein_id = "protein identifiers"),
      filters = list(at_most("GLOBAL_Q_VALUE", 0.01)), runs = TRUE
    ),
    table_format(
      "CHIMERYS", "precursors and peptides", "peptides",
      c("sequence", "sample name", "global q value", "quantification"),
      long = long_layout("sample name", list(feature_id = "QUANTIFICATION")),
      keys = list(
        feature_id = c("modified sequence", "sequence"), meta_peptide = "sequence",
        meta_proteins = "protein identifiers"
      ),
      filters = list(at_most("Q_VALUE", 0.01), at_most("GLOBAL_Q_VALUE", 0.01)), runs = TRUE
    ),
    # "Area" is one transition's, and their sum is the precursor's "Total Area".
    table_format(
      "Skyline", "report with a row for each replicate", c("proteins", "peptides"),
      c(
        "replicate( name)?|file name", "protein( name| accession)?|peptide.*|molecule.*",
        "total area.*|normalized area|protein abundance|fragment ion|product mz"
      ),
      long = long_layout(
        c("replicate name", "file name", "replicate"),
        list(protein_id = "Protein Abundance", feature_id = c(SKYLINE_AREAS, "Area")),
        "Area", "isotope label type"
      ),
      keys = SKYLINE_KEYS, runs = TRUE, rt_unit = "minutes"
    ),
    # PyProphet exports every scored peak group, with its rank and its q-value as m_score.
    table_format(
      "OpenSWATH", "PyProphet's export", "peptides",
      c("filename", "full peptide name", "m score", "intensity"),
      long = long_layout("filename", list(feature_id = "Intensity")),
      keys = list(
        feature_id = "full peptide name", meta_peptide = "sequence", meta_proteins = "protein name",
        description = "none"
      ),
      filters = list(at_most("m_score", 0.01), at_most("peak_group_rank", 1)),
      runs = TRUE, rt_unit = "seconds"
    )
  )
}

msstats_format <- function(name, file, sample, ...) {
  table_format(
    name, file, "peptides",
    c("protein name", "peptide (modified )?sequence", "run", "intensity", sample),
    long = long_layout(
      sample, list(feature_id = "Intensity"), "Intensity", c("channel", "isotope label type")
    ),
    keys = list(
      feature_id = c("peptide modified sequence", "peptide sequence"),
      meta_proteins = "protein name", description = "none", rt = "none"
    ),
    runs = TRUE, ...
  )
}

peptide_formats <- function() {
  list(
    table_format(
      "Proteome Discoverer", "peptide groups", "peptides",
      c("(annotated )?sequence", DISCOVERER_SIGN, "master protein accessions|.*missed cleavages"),
      quantities = discoverer_quantities(), id_parts = "modifications",
      keys = list(
        feature_id = c("sequence", "annotated sequence"), rt = "top apex rt min",
        meta_proteins = c("protein accessions", "master protein accessions"),
        length = "sequence length"
      ),
      tried = "real"
    ),
    # "Intensity a___2" is the part of sample a that carries two modifications.
    table_format(
      "MaxQuant", "tables of modified sites", "peptides",
      c("positions within proteins", "localization prob", MAXQUANT_SIGN),
      quantities = function(keys) lapply(maxquant_quantities(keys), without_multiplicity),
      id_parts = c("amino acid", "position"),
      keys = list(feature_id = c("protein", "proteins"), charge = "none", meta_peptide = "none"),
      sequences = FALSE
    ),
    table_format(
      "MaxQuant", "peptides.txt and modificationSpecificPeptides.txt, also from MetaLab",
      "peptides",
      c("sequence", "missed cleavages|leading razor protein", MAXQUANT_SIGN),
      quantities = maxquant_quantities, id_parts = "modifications",
      keys = list(feature_id = "sequence"), rt_unit = "minutes", tried = "real"
    ),
    table_format(
      "DIA-NN", "pr_matrix.tsv", "peptides",
      c("protein group", "precursor id", "stripped sequence"),
      quantities = list(normalised = quantity_rest("Precursor.Normalised", DIANN_COLUMNS)),
      keys = DIANN_KEYS, runs = TRUE, tried = "real"
    ),
    table_format(
      "Spectronaut", "pivot report of precursors or peptides", "peptides",
      c(
        "eg precursorid|eg modified.*|pep .+", ".+ (eg total|eg target|fg (ms[12])?|pep )quantity.*"
      ),
      quantities = spectronaut_quantities(c(
        total = "EG.TotalQuantity (Settings)", target = "EG.TargetQuantity (Settings)",
        quantity = "FG.Quantity", ms2 = "FG.MS2Quantity", ms1 = "FG.MS1Quantity",
        peptide = "PEP.Quantity"
      )),
      keys = SPECTRONAUT_KEYS, runs = TRUE, rt_unit = "minutes"
    ),
    table_format(
      "DIA-NN", "matrices of modified sites", "peptides",
      c("protein", "protein names", "gene names", "residue", "site", "sequence"),
      quantities = list(intensity = quantity_rest("intensity", "residue|site|sequence")),
      id_parts = c("residue", "site"), sequences = FALSE, runs = TRUE,
      keys = list(feature_id = "protein", entry_names = "protein names", description = "none")
    ),
    table_format(
      "FragPipe", "tables of modified sites", "peptides",
      c("index", "best localization probability", ".+ intensity"),
      quantities = fragpipe_quantities(), sequences = FALSE,
      keys = list(feature_id = "index", meta_proteins = "protein")
    ),
    table_format(
      "FragPipe", "ion.tsv and peptide.tsv of one experiment", "peptides",
      c("peptide( sequence)?", "mapped proteins", "spectral count", "intensity"),
      quantities = list(
        reporter = fragpipe_channels("mapped proteins"), intensity = quantity_column("Intensity"),
        msms_count = quantity_column("Spectral Count", FALSE)
      ),
      id_parts = "compensation voltage",
      keys = list(
        meta_peptide = c("peptide sequence", "peptide"), meta_proteins = "protein",
        more_proteins = "mapped proteins"
      )
    ),
    table_format(
      "FragPipe", "combined_ion.tsv, combined_peptide.tsv and combined_modified_peptide.tsv",
      "peptides", c("peptide sequence|sequence", "mapped proteins", ".+ intensity"),
      quantities = fragpipe_quantities(),
      id_parts = "compensation voltage",
      keys = list(
        meta_peptide = "peptide sequence", meta_proteins = "protein",
        more_proteins = "mapped proteins"
      ),
      tried = "real"
    ),
    # Sage counts its quantified precursors at 5%. A charge of -1 stands for all charges together.
    table_format(
      "Sage", "lfq.tsv", "peptides", c("peptide", "proteins", "q value", "spectral angle"),
      quantities = list(lfq = quantity_rest("lfq", "charge|q value|score|spectral angle")),
      filters = list(at_most("q_value", 0.05)), runs = TRUE, tried = "real"
    ),
    table_format(
      "Skyline", "report pivoted by replicate", "peptides",
      c(
        "peptide.*|molecule.*|modified sequence", "protein.*|precursor.*",
        ".+ (total|normalized) area.*"
      ),
      unless = "10lgp|avg area", id_parts = "isotope label type",
      quantities = stats::setNames(
        lapply(SKYLINE_AREAS, quantity_named, after = TRUE), c("total", "ms2", "ms1", "normalized")
      ),
      keys = SKYLINE_KEYS, rt_unit = "minutes"
    ),
    table_format(
      "PEAKS", "peptides and features", "peptides",
      c("peptide", "10lgp|significance.*", "avg area|ppm|feature|spec|area.+"),
      quantities = c(peaks_quantities(), list(
        by_name = quantity_rest(
          "area", after = "avg area", until = "sample profile ratio", narrow = peaks_runs
        )
      )),
      keys = list(
        feature_id = "peptide", meta_proteins = c("accession", "protein accession"),
        rt = c("rt mean", "rt")
      ),
      members = ":", rt_unit = "minutes"
    ),
    table_format(
      "Progenesis", "peptide ions", "peptides",
      c("sequence", "accession", "m z|retention time min"),
      layout = has_progenesis_bands, quantities = progenesis_quantities(),
      id_parts = "modifications", keys = list(meta_proteins = "accession"), tried = "real"
    ),
    table_format(
      "MetaMorpheus", "AllQuantifiedPeptides.tsv, also from FlashLFQ", "peptides",
      c("base sequence", "protein groups", "detection type .+"),
      quantities = list(intensity = quantity_named("Intensity")), members = "|",
      keys = list(meta_proteins = "protein groups")
    ),
    table_format(
      "EncyclopeDIA", "peptides.txt", "peptides", c("peptide", "protein", "num fragments"),
      quantities = list(intensity = quantity_rest("intensity", after = "num fragments")),
      runs = TRUE
    ),
    table_format(
      "Proline", "quantified peptides and ions", "peptides",
      c("sequence", "master quant peptide.*", "(raw )?abundance .+"),
      quantities = proline_quantities(), id_parts = "modifications", runs = TRUE,
      keys = list(
        meta_proteins = "accession", charge = "master quant peptide ion charge",
        mz = "master quant peptide ion moz", rt = "none"
      )
    )
  )
}

SPECTRONAUT_KEYS <- list(
  feature_id = c(
    "eg precursorid", "eg modifiedsequence", "eg modifiedpeptide", "pep groupingkey",
    "pep strippedsequence"
  ),
  meta_proteins = c(
    "pep alloccurringproteinaccessions", "pg proteingroups", "pg proteinaccessions"
  ),
  rt = c("eg apexrt", "eg meanapexrt")
)

SKYLINE_AREAS <- c("Total Area", "Total Area Fragment", "Total Area MS1", "Normalized Area")
SKYLINE_KEYS <- list(
  protein_id = c("protein accession", "protein name", "protein"),
  feature_id = c(
    "peptide modified sequence", "modified sequence", "peptide sequence", "peptide",
    "molecule name",
    "molecule"
  ),
  meta_proteins = c("protein name", "protein", "protein accession"), gene = "protein gene",
  description = "protein description", rt = c("best retention time", "peptide retention time")
)

without_multiplicity <- function(quantity) {
  find <- quantity$find
  quantity$find <- function(sheet, free) {
    at <- find(sheet, free)
    at[!grepl("___[0-9]$", sheet$header[at]) & !grepl("^(localized|nmods|unmod)", names(at))]
  }
  quantity
}

# Some versions name a run's area by the run alone.
peaks_runs <- function(sheet, at) {
  is_bare <- !any(grepl(" area$|^area ", sheet$keys[at])) && any(has_keys(sheet, "avg area"))
  if (is_bare) at else integer()
}
