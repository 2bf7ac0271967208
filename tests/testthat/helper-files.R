# A temporary file of lines, or of raw bytes. In lines, " | " stands for a tab.
text_file <- function(..., name = "table.txt", dir = withr::local_tempdir(.local_envir = envir),
                      envir = parent.frame()) {
  content <- c(...)
  if (!is.raw(content)) {
    content <- charToRaw(enc2utf8(paste0(gsub(" \\|( |$)", "\t", content), "\n", collapse = "")))
  }
  path <- file.path(dir, name)
  writeBin(content, path)
  path
}

file_bytes <- function(path) {
  readBin(path, "raw", file.size(path))
}

# One small table, as cells and as the quant table that it must give.
CLEAN_CELLS <- rbind(
  c("Protein IDs", "Protein names", "LFQ intensity A1", "LFQ intensity A10", "Reverse"),
  c("P1;P9", "Prot\u00e9ine 5'-end #1", "1234.5", "5000000000", ""),
  c("P2", "Kinase", "0", "250.25", ""),
  c("REV__P3", "Decoy", "7000", "8000", "+"),
  c("P4", "Lyase", "98765432100", "41", "")
)

clean_table <- function() {
  new_quant_table(
    list(protein_id = c("P1;P9", "P2", "P4"), description = CLEAN_CELLS[c(2, 3, 5), 2]),
    list(A1 = c(1234.5, NA, 98765432100), A10 = c(5e9, 250.25, 41))
  )
}

cell_lines <- function(cells = CLEAN_CELLS, sep = "\t") {
  apply(cells, 1, paste, collapse = sep)
}

expect_clean <- function(path, ...) {
  testthat::expect_identical(read_proteins(path, ...), clean_table())
}

D2OME_LINES <- c(
  "ONE_MOUSE", "First protein, long form OS=Mus musculus",
  ", , , ,day0, , ,day7, , , ",
  "Peptide, UniqueToProtein, Exchangeable Hydrogens, Charge, Scan, I0, I1,Scan, I0, I1, ",
  "AcDK,Yes, 14, 2, 11,1.0e+03,5.0e+02, 12,7.0e+02,0.000000e+00,",
  "mLLK,No, 9, 3, 13,300,200, , , ,"
)

MZTAB_LINES <- c(
  "COM | Two runs", "MTD | mzTab-version | 1.0.0",
  "MTD | ms_run[1]-location | file:///data/late.mzML",
  "MTD | ms_run[2]-location | file:///data/early.mzML",
  "MTD | assay[1]-ms_run_ref | ms_run[2]", "MTD | assay[2]-ms_run_ref | ms_run[1]",
  "MTD | study_variable[1]-description | all runs", "",
  paste(
    "PRH | accession | description | species | ambiguity_members | protein_abundance_assay[1] |",
    "protein_abundance_assay[2] | protein_abundance_study_variable[1] |",
    "protein_abundance_stdev_study_variable[1] | opt_global_cv_PRIDE:0000303_decoy_hit"
  ),
  "PRT | P1 | Kinase | Mus musculus | Q1,Q2 | 100 | 200 | 150 | 70 | 0",
  "PRT | P2 | null | null | null | null | 400 | 400 | null | 0",
  "PRT | P3 | null | null | null | 900 | 900 | 900 | 0 | 1", "",
  "PEH | sequence | accession | charge | mass_to_charge | peptide_abundance_assay[1]",
  "PEP | ACDK | P1 | 2 | 218.6 | 5000"
)

TEXT_EXPORTER_LINES <- c(
  "#Consensus features", "#MAP | id | filename | label | size",
  "#CONSENSUS | rt_cf | mz_cf | intensity_cf | charge_cf | intensity_0 | intensity_5",
  "#PEPTIDE | rt | sequence | accessions",
  "MAP | 5 | C:\\runs\\b.featureXML |  | 2", "MAP | 0 | /runs/a.featureXML |  | 2",
  "CONSENSUS | 60.5 | 400.25 | 150 | 2 | 100 | 200", "PEPTIDE | 60 | ACDK | P1;P2",
  "CONSENSUS | 90 | 500.75 | 300 | 0 | nan | 300"
)

CONSENSUS_XML_LINES <- c(
  '<?xml version="1.0" encoding="ISO-8859-1"?>', "<consensusXML><IdentificationRun>",
  '<ProteinIdentification><ProteinHit id="PH_0" accession="P1"/>',
  '<ProteinHit id="PH_1" accession="P2"/></ProteinIdentification></IdentificationRun>',
  '<mapList><map id="0" name="/runs/a.featureXML"/><map id="5" name="b.featureXML"/></mapList>',
  '<consensusElementList><consensusElement charge="2"><centroid rt="60.5" mz="400.25"/>',
  '<groupedElementList><element map="5" it="200"/><element map="0" it="100"/>',
  "</groupedElementList><PeptideIdentification>",
  '<PeptideHit sequence="ACDK" protein_refs="PH_0 PH_1"/></PeptideIdentification>',
  '</consensusElement><consensusElement><centroid rt="90" mz="500.75"/>',
  '<groupedElementList><element map="5" it="300"/></groupedElementList></consensusElement>',
  "</consensusElementList></consensusXML>"
)

MASSCHROQ_LINES <- c(
  "msrun | msrunfile | rt | area | peptide | isotope | sequence | z | mods | ninumber | nirank",
  "samp1 | /d/day0.mzXML | 9 | 900 | pep1 |  | ACDMK | 2 | 2C:57.02|4M:15.99 | 0 | 1",
  "samp1 | /d/day0.mzXML | 4 | 380 | pep1 |  | ACDMK | 2 | 2C:57.02|4M:15.99 | 1 | 2",
  "samp1 | /d/day0.mzXML | 4 | 400 | pep1 |  | ACDMK | 2 | 2C:57.02|4M:15.99 | 1 | 1",
  "samp2 | /d/day4.mzXML | 7 | 700 | pep2 |  | LLK | 1 |  | 0 | 1",
  "samp2 | /d/day4.mzXML | 2 | 200 | pep2 |  | LLK | 1 |  | 3 | 1"
)
