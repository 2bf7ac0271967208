corrupt <- function(bytes) {
  at <- sample(length(bytes), 1)
  lines <- split(bytes, cumsum(c(0, utils::head(bytes, -1) == 10)))
  line <- sample(length(lines), 1)
  switch(sample(8, 1),
    bytes[seq_len(at)],
    bytes[-seq_len(at)],
    unlist(sample(lines), use.names = FALSE),
    unlist(lines[-line], use.names = FALSE),
    unlist(append(lines, lines[line], line), use.names = FALSE),
    replace(bytes, sample(length(bytes), 3), as.raw(sample(0:255, 3))),
    append(bytes, sample(charToRaw("\"\t,;\n\r#{}\\-e.9 "), sample(3, 1)), at),
    bytes[-(at + 0:sample(12, 1))]
  )
}

test_that("corrupted files give a sound result or one of our errors", {
  cases <- list(
    list(read_proteins, cell_lines()), list(read_proteins, cell_lines(sep = ",")),
    list(read_proteins, c("id;MW;A;B", "P1;20,5;1.200,5;7", "\"P2;P3\";30;0;900")),
    list(read_proteins, c("a | b | Protein IDs", "#!{Type}E | E | T", "0.5 | NaN | P1")),
    list(read_proteins, c("Run,Protein.Group,PG.MaxLFQ", "a,P1,100", "b,P1,200", "a,P2,300")),
    list(read_proteins, MZTAB_LINES), list(read_features, TEXT_EXPORTER_LINES),
    list(read_features, CONSENSUS_XML_LINES), list(read_features, c("mz,rt,A", "400,5,100")),
    list(read_isotopologues, D2OME_LINES), list(read_sheet, cell_lines()),
    list(read_isotopologues, c("protein,peptide,sample,iso,area", "P,K,a,0,90", "P,K,a,1,70")),
    list(function(path) read_isotopologues(c(path, proteins)), MASSCHROQ_LINES),
    list(read_design, c("label,condition,time", "a,x,0", "b,x,1.5", "c,y,2")),
    list(read_fasta, c(">sp|P1|A_ECOLI One OS=E. coli GN=a", "ACDK", ">P2", "GG"))
  )
  examples <- Map(function(name, lines) {
    list(example_reader(name), lines, 3)
  }, names(FORMAT_EXAMPLES), FORMAT_EXAMPLES)
  cases <- c(cases, examples, list(
    list(read_design, c("source name,comment[label],comment[data file]", "s,L,a.raw", "s,H,a.raw")),
    list(
      read_design,
      c("Fraction_Group,Spectra_Filepath,Sample", "1,a,1", "", "Sample,Condition", "1,x")
    ),
    list(read_design, c("Run,Condition,BioReplicate", "a,x,1", "b,y,1")),
    list(read_design, FORMAT_EXAMPLES[["MS-DIAL: alignment"]]),
    list(read_design, FORMAT_EXAMPLES[["Progenesis: compounds"]]),
    list(read_design, c("a.raw | x | 1 | DIA", "b.raw | y | 2 | DIA")),
    list(read_complexes, c("P11111 | P22222 | P33333", "Q11111 | Q22222")),
    list(read_complexes, c("ComplexID,subunits(UniProt IDs)", "1,P1;P2", "2,P3;P4"))
  ))
  # More rounds find rarer faults: PROTEOSHIFT_MUTATIONS=20 runs twenty times as many.
  rounds <- as.integer(Sys.getenv("PROTEOSHIFT_MUTATIONS", "1"))
  proteins <- text_file("peptide | protein", "pep1 | P1", "pep2 | P2")
  path <- withr::local_tempfile()
  check <- function(x) {
    if (!is.data.frame(x) || any(unlist(Filter(is.double, x)) %in% c(-Inf, Inf, NaN))) "unsound"
  }
  withr::local_seed(rounds)
  faults <- character()
  for (case in cases) {
    clean <- file_bytes(text_file(case[[2]]))
    for (i in seq_len(rounds * c(case, 8)[[3]])) {
      bytes <- as.raw(corrupt(clean))
      writeBin(if (i %% 3 == 0 && length(bytes) > 3) as.raw(corrupt(bytes)) else bytes, path)
      fault <- tryCatch(
        check(suppressWarnings(case[[1]](path), classes = "proteoshift_warning")),
        proteoshift_error = function(error) NULL,
        error = conditionMessage, warning = conditionMessage
      )
      if (!is.null(fault)) {
        faults <- c(faults, paste(fault, deparse1(readLines(path, warn = FALSE))))
      }
    }
  }
  expect_identical(faults, character())
})

expect_values <- function(x, raw, id, columns, transform = identity) {
  rows <- match(without_duplicate_tag(quant_ids(x)), raw[[id]])
  wanted <- transform(unname(as.matrix(raw[rows, grep(columns, names(raw))])))
  first <- !duplicated(rows)
  expect_equal(unname(as.matrix(x))[first, ], replace(wanted, wanted %in% c(0, NaN), NA)[first, ])
}

test_that("real wide tables agree with base R", {
  cases <- list(
    c("lfq/lfq_analyst_proteinGroups.txt.gz", "Protein IDs", "^LFQ"),
    c("lfq/ramus_proteinGroups.txt.gz", "Protein IDs", "^LFQ"),
    c("lfq/cox_lfq.tsv.gz", "Protein", "^[HL]"),
    c("lfq/staes_diann_pg_matrix.tsv.gz", "Protein.Group", "raw$"),
    c("sec/aryal2017.tsv.gz", "Accession", "F[0-9]+$"),
    c("sec/gilbert2019_rep1.tsv.gz", "id", "^LFQ"),
    c("sec/heusel2019_hek293.tsv.gz", "id", "^[0-9]"),
    c("sec/heusel2020_hela_mitosis.tsv.gz", "Uniprot ID", "^F"),
    c("sec/mcbride2017_superdex_proteinGroups.txt.gz", "Protein IDs", "^Intensity "),
    c("sec/scott2017_SEC1_heavy.tsv.gz", "id", "^Ratio"),
    c("mpc/protargetminer_A549.csv.gz", "Majority protein IDs", "_[123]$"),
    c("formats/fragpipe_combined_protein.tsv.gz", "Protein ID", "Intensity$"),
    c("formats/proteome_discoverer_proteins.txt.gz", "Accession", "^Abundances Norm")
  )
  for (case in cases) {
    x <- read_proteins(shared_data(case[1]))
    raw <- read_shared(case[1], sep = if (grepl("csv", case[1])) "," else "\t")
    marks <- raw[grep("^Reverse$|[Cc]ontaminant$|by site$", names(raw))]
    marked <- rowSums(marks == "+" | marks == "True", na.rm = TRUE) > 0 |
      grepl("^(contam|cRAP)_", raw[[1]])
    expect_identical(without_duplicate_tag(x$protein_id), raw[[case[2]]][!marked])
    expect_values(x, raw, case[2], case[3])
  }
  raw <- utils::read.delim(shared_data("lfq/ionstar_perseus_log2.txt.gz"), header = FALSE, skip = 3)
  x <- read_proteins(shared_data("lfq/ionstar_perseus_log2.txt.gz"))
  expect_values(x, raw, "V32", "^V(1?[0-9]|20)$", function(x) 2^x)
})

test_that("real feature tables agree with base R", {
  x <- read_features(shared_data("formats/maxquant_peptides.txt.gz"))
  expect_values(x, read_shared("formats/maxquant_peptides.txt.gz"), "Sequence", "^LFQ")
  x <- read_features(shared_data("mpc/yeast_ms1_features.csv.gz"))
  expect_values(x, read_shared("mpc/yeast_ms1_features.csv.gz", sep = ","), "ID", "^R")
  x <- read_features(shared_data("mpc/pepfunk_peptides.csv.gz"))
  expect_values(x, read_shared("mpc/pepfunk_peptides.csv.gz", sep = ","), 1, "_")
})

test_that("real long reports agree with base R", {
  agree <- function(name, raw, id, run, value) {
    values <- as.matrix(read_proteins(shared_data("formats", name), filter = FALSE))
    wanted <- tapply(raw[[value]], list(raw[[id]], raw[[run]]), max)
    wanted <- replace(wanted, wanted == 0, NA)[rownames(values), colnames(values), drop = FALSE]
    expect_equal(values, wanted, ignore_attr = TRUE)
    expect_setequal(rownames(values), setdiff(raw[[id]], ""))
  }
  raw <- read_shared("formats/diann_report.tsv.gz")
  agree("diann_report.tsv.gz", raw, "Protein.Group", "Run", "PG.MaxLFQ")
  raw <- read_shared("formats/spectronaut_report.csv.gz", sep = ",")
  agree("spectronaut_report.csv.gz", raw, "PG.ProteinGroups", "R.FileName", "PG.Quantity")
  skip_if_not_installed("nanoparquet")
  raw <- as.data.frame(nanoparquet::read_parquet(shared_data("formats/diann_report.parquet")))
  agree("diann_report.parquet", raw, "Protein.Group", "Run", "PG.MaxLFQ")
})
