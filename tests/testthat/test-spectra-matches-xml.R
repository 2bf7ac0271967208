test_that("real pepXML gives what Comet's own table gives, with the masses that Comet calculated", {
  xml <- read_identifications(shared_data("spectra", "ecoli_13C_natural.pep.xml.gz"))
  path <- shared_data("spectra", "ecoli_13C_natural_comet.txt.gz")
  columns <- c("protein_id", "peptide", "charge", "sample", "scan", "q_value")
  expect_equal(xml[columns], read_identifications(path)[columns])
  comet <- utils::read.delim(path, skip = 2, header = FALSE)
  expect_equal(
    peptide_formulas(xml$peptide, "15N")$mass, comet$V5[match(xml$scan, comet$V1)],
    tolerance = 1e-7
  )
  expect_true(all(xml$rt > 9 & xml$rt < 10.1 & !startsWith(xml$protein_id, "rev_")))
})

test_that("real idXML is cut at the FDR asked for, and takes its file's name", {
  path <- shared_data("spectra", "BSA1_OMSSA.idXML.gz")
  text <- grep("<PeptideHit", readLines(path), value = TRUE)
  all <- read_identifications(path, fdr = 1)
  expect_identical(all$peptide, sub('.* sequence="([^"]*)".*', "\\1", text))
  expect_equal(nrow(read_identifications(path)), sum(grepl('score="0"', text)))
  expect_equal(all$rt[1], 1554.4921875 / 60)
  expect_true(all(all$sample == "BSA1_OMSSA" & all$sample_guessed))
})

test_that("pepXML's runs, ranks, ends, other proteins and probabilities are read", {
  query <- function(scan, peptide, probability, inner = "") {
    sprintf(paste0(
      '<spectrum_query start_scan="%d" assumed_charge="2" retention_time_sec="%d"><search_result>',
      '<search_hit hit_rank="2" peptide="WRANK" protein="P9"/>',
      '<search_hit hit_rank="1" peptide="%s" protein="P1 A kinase">%s',
      '<analysis_result><peptideprophet_result probability="%s"/></analysis_result>',
      "</search_hit></search_result></spectrum_query>"
    ), scan, 60 * scan, peptide, inner, probability)
  }
  x <- read_identifications(text_file(
    '<msms_pipeline_analysis><msms_run_summary base_name="D:\\runs\\a&amp;b">',
    query(1, "AMK", "1", paste0(
      '<alternative_protein protein="rev_P3"/><alternative_protein protein="P2"/>',
      '<modification_info mod_nterm_mass="43.0184">',
      '<mod_aminoacid_mass position="2" mass="147.0354"/></modification_info>'
    )),
    '</msms_run_summary><msms_run_summary base_name="/runs/c">',
    query(2, "LLK", "0.99"), query(3, "GGK", "0.5"), "</msms_run_summary></msms_pipeline_analysis>"
  ))
  expect_equal(x[1:7], data.frame(
    protein_id = c("P1;P2", "P1"), peptide = c("[+42.0106]-AM[+15.9949]K", "LLK"), charge = 2,
    sample = c("a&b", "c"), rt = 1:2, scan = 1:2, q_value = c(0, 0.005)
  ))
})

test_that("mzIdentML as OpenMS writes it gives the identifications of the idXML", {
  need_programs("IDFileConverter")
  skip_if_not_installed("processx")
  idxml <- text_file(readLines(shared_data("spectra", "BSA1_OMSSA.idXML.gz")), name = "a.idXML")
  mzid <- withr::local_tempfile(fileext = ".mzid")
  run_program(Sys.which("IDFileConverter"), c("-in", idxml, "-out", mzid), withr::local_tempfile())
  ours <- read_identifications(mzid, fdr = 1)
  ours <- ours[order(ours$rt), ]
  theirs <- read_identifications(idxml, fdr = 1)
  columns <- c("charge", "rt", "q_value")
  expect_equal(ours[columns], theirs[order(theirs$rt), columns], ignore_attr = TRUE)
  mass <- function(x) peptide_formulas(x$peptide[order(x$rt)], "15N")$mass
  expect_equal(mass(ours), mass(theirs))
})

test_that("mzIdentML's references, decoys, units and thresholds are followed", {
  result <- function(id, peptide, passes, q, terms = "") {
    sprintf(paste0(
      '<SpectrumIdentificationResult spectrumID="%s" spectraData_ref="S">',
      '<SpectrumIdentificationItem rank="1" chargeState="3" peptide_ref="%s" passThreshold="%s">',
      '<PeptideEvidenceRef peptideEvidence_ref="E%s"/><cvParam name="MS-GF:QValue" value="%s"/>',
      "</SpectrumIdentificationItem>%s</SpectrumIdentificationResult>"
    ), id, peptide, passes, peptide, q, terms)
  }
  lines <- c(
    '<MzIdentML><DBSequence id="D1" accession="P1"/><DBSequence id="D2" accession="P2"/>',
    '<Peptide id="a"><PeptideSequence>ACK</PeptideSequence>',
    '<Modification location="2"><cvParam accession="UNIMOD:4"/></Modification>',
    '<Modification location="0" monoisotopicMassDelta="42.010565"/></Peptide>',
    '<Peptide id="b"><PeptideSequence>KCA</PeptideSequence></Peptide>',
    '<PeptideEvidence id="Ea" dBSequence_ref="D1" isDecoy="false"/>',
    '<PeptideEvidence id="Eb" dBSequence_ref="D2" isDecoy="true"/>',
    '<SpectraData id="S" location="file:///data/day%201.mgf"/>',
    result("index=4", "a", "true", 0, '<cvParam accession="MS:1000894" value="90"/>'),
    result("scan=8", "a", "false", 0.005),
    result("scan=9", "b", "true", 0), "</MzIdentML>"
  )
  expect_equal(read_identifications(text_file(lines))[1:7], data.frame(
    protein_id = "P1", peptide = "[+42.0106]-AC[UNIMOD:4]K", charge = 3, sample = "day 1",
    rt = c(1.5, NA), scan = c(NA, 8), q_value = c(0, 0.005)
  ))
  unscored <- gsub("MS-GF:QValue", "other", lines)
  expect_identical(read_identifications(text_file(unscored))$rt, 1.5)
})

test_that("a merged idXML names each spectrum's run, and its best hit wins", {
  spectrum <- function(index, hits) {
    paste0(
      '<PeptideIdentification score_type="hyperscore" higher_score_better="true" RT="120">', hits,
      '<UserParam name="id_merge_index" value="', index, '"/></PeptideIdentification>'
    )
  }
  hit <- function(score, sequence, kind = "target") {
    sprintf(paste0(
      '<PeptideHit score="%d" sequence="%s" charge="2" protein_refs="H">',
      '<UserParam name="target_decoy" value="%s"/></PeptideHit>'
    ), score, sequence, kind)
  }
  x <- read_identifications(text_file(
    '<IdXML><IdentificationRun><ProteinIdentification><ProteinHit id="H" accession="P1"/>',
    '<UserParam name="spectra_data" value="[/d/a.mzML, /d/b.mzML]"/></ProteinIdentification>',
    spectrum(1, paste0(hit(20, "AAK"), hit(50, "LLK"))), spectrum(0, hit(40, "GGK")),
    spectrum(0, hit(30, "KGG", "decoy")), spectrum(0, hit(10, "SSK")),
    "</IdentificationRun></IdXML>"
  ))
  expect_identical(paste(x$peptide, x$sample), c("LLK b", "GGK a"))
})

test_that("damaged or foreign XML is refused", {
  expect_refusal(read_identifications(text_file("<IdXML><IdentificationRun>")), "cut short")
  expect_refusal(read_identifications(text_file("<!DOCTYPE a []><IdXML/>")), "DOCTYPE")
  expect_refusal(read_identifications(run_file()), "kind \"mzML\"")
  for (root in c("IdXML", "MzIdentML", "msms_pipeline_analysis")) {
    expect_refusal(read_identifications(text_file(paste0("<", root, "/>"))), "no identifications")
  }
})
