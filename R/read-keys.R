# What columns are usually called, in any format. All names are column_key()s, and of several the
# first that a file has is taken.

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
    mz = c("mz", "m z", "row m z", "mzmed", "average mz", "precursor mz", "fg precmz",
           "medmz", "pepmass", "m z meas", "mass to charge"),
    rt = c("rt", "retention time", "row retention time", "rtmed", "rt min", "rt s",
           "average rt min", "retention time min", "rt sec", "retention time s", "rtime", "medrt",
           "rt minutes", "rt seconds", "retention time sec", "retention time in seconds",
           "ret time"),
    charge = c("charge", "z", "precursor charge", "fg charge"),
    length = c("length", "peptide length"),
    meta_mass = "mass",
    meta_peptide = c("stripped sequence", "pep strippedsequence", "base sequence")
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
FLAG_MARKS <- c("+", "'+", "true", "1", "yes", "x", "wahr", "vrai", "verdadero", "vero",
                "verdadeiro", "waar", "prawda", "sant", "\u0438\u0441\u0442\u0438\u043d\u0430")

# Columns of a plain table that are not samples: by their whole name, or by a word in it. Some words
# also name conditions, and then count only without a replicate's number ("Low MW 2").
NOT_SAMPLE_NAME <- paste0(
  "^(id|index|no|nr|row|rank|pi|calc pi|gravy|pep|intensity|ibaq|top3|total|sum|count|mean|median|",
  "average|sd|cv|logfc|aveexpr|start|end|position|chromosome|chr|ppm|quality|width|ccs|tax ?id|ox|",
  "npeaks|(mz|rt)(min|max)|charges|comments?|notes?|remarks?|reference intensity|max intensity|",
  "sequence|modifications|significant|checked|master|marked as|proteotypic|pepmass|snr?|s n|",
  "ms level|adducts?|formula|cas|kegg|hmdb|smiles|inchi ?key|isotopes|fold|tstat|",
  "compound|group|class|base ?mean|frequency|unused|(ef|lowerci|upperci) [0-9]{3} [0-9]{3})$"
)
NOT_SAMPLE_WORD <- paste0(
  "\\b(peptides?|psms?|sequences|coverage|c?scores?|prob(ability)?|[pq] ?val(ue)?s?|p ?adj|fdr|",
  "ids?$|fold change|log2? ?fc|entrez|number of|ms ms|spectral counts?|spectra|empai|nsaf|",
  "peak fraction|missed cleavages|(start|end) position|identification type|t test|anova|",
  "m z|retention time|ion mobility|dot product|10 ?lg ?p|nr of|ratio count)\\b|",
  "\\b(kda|mw|mass|weight|lengths?|[mr] ?app|similarity|confidence|error|significance)\\b",
  "(?!.* [0-9]+$)"
)
# Summaries are no samples either, unless there is nothing else ("F1 mean", "F2 mean", ...).
SUMMARY_PATTERN <- paste0(
  "\\b(mean|median|average|avg|sd|stdev|sem|cv|sum|total)\\b", "(?!.* (b?r|rep|replicate)?[0-9]+$)"
)

# As a raw file's name ends, in small letters.
RUN_EXTENSION <- paste0(
  "(\\.(raw|d|mzml|mzxml|mzdata|cdf|abf|lcd|wiff2?|dia|htrms|featurexml|mgf|gz))+[/\\\\]?$"
)

is_run_file <- function(names) {
  grepl(RUN_EXTENSION, fold_case(names), perl = TRUE)
}

# The names of raw files without folder and extension, where that keeps them apart. Spectronaut
# numbers its runs, as "[1] a.raw" or, once through R, "X.1..a.raw".
run_labels <- function(paths) {
  stems <- sub("^(\\[[0-9]+\\] *|X\\.[0-9]+\\.\\.)", "", sub(".*[/\\\\](.)", "\\1", paths))
  stems <- substr(stems, 1, nchar(sub(RUN_EXTENSION, "", fold_case(stems), perl = TRUE)))
  if (anyDuplicated(stems) > 0 || !all(nzchar(stems))) paths else stems
}
