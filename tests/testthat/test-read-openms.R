consensus_table <- function() {
  new_quant_table(
    list(
      feature_id = c("400.2500_60.50", "500.7500_90.00"), mz = c(400.25, 500.75),
      rt = c(60.5, 90) / 60, charge = c(2, NA), meta_peptide = c("ACDK", NA),
      meta_proteins = c("P1;P2", NA)
    ),
    list(a = c(100, NA), b = c(200, 300))
  )
}

test_that("TextExporter's samples are named by map id, not by position", {
  expect_identical(read_features(text_file(TEXT_EXPORTER_LINES)), consensus_table())
  commas <- gsub(" \\|( |$)", ",", TEXT_EXPORTER_LINES)
  expect_identical(read_features(text_file(commas)), consensus_table())
  expect_identical(sample_names(read_features(text_file(commas[-(5:6)]))), c("map_0", "map_5"))
  maps <- list(id = 1:2, filename = c("a.mzML", "a.mzML"), label = c("tmt126", "tmt127"))
  expect_identical(map_labels(1:2, maps), c("a tmt126", "a tmt127"))
})

test_that("other TextExporter files are refused with the reason", {
  expect_refusal(
    read_features(text_file("#FEATURE | rt | mz", "FEATURE | 1 | 2")), "not a consensus"
  )
  expect_refusal(read_proteins(text_file(TEXT_EXPORTER_LINES)), "read_features")
  expect_refusal(read_features(text_file(TEXT_EXPORTER_LINES), "lfq"), "no quantity")
  expect_refusal(read_features(text_file(TEXT_EXPORTER_LINES, "CONSEN")), "Line 10")
  expect_refusal(read_features(text_file(TEXT_EXPORTER_LINES, "CONSENSUS | 1 | 2")), "Line 10")
})

test_that("consensusXML gives the same table", {
  skip_if_not_installed("xml2")
  expect_identical(read_features(text_file(CONSENSUS_XML_LINES)), consensus_table())
  wide <- paste(sub("ISO-8859-1", "UTF-16", CONSENSUS_XML_LINES), collapse = "\n")
  expect_identical(
    read_features(text_file(iconv(wide, "UTF-8", "UTF-16", toRaw = TRUE)[[1]])), consensus_table()
  )
  expect_refusal(read_features(text_file(CONSENSUS_XML_LINES[1:9])), "cut short")
  expect_refusal(
    read_features(text_file(sub('map="0"', 'map="7"', CONSENSUS_XML_LINES))), "list of maps"
  )
  expect_refusal(read_features(text_file(CONSENSUS_XML_LINES[1], "<featureMap/>")), "featureMap")
})

test_that("OpenMS's own exports agree with their consensusXML", {
  skip_if_not_installed("xml2")
  read <- function(name) {
    x <- read_features(shared_data("formats", paste0("openms_TextExporter_", name, ".gz")))
    unname(cbind(x$mz, as.matrix(x))[order(round(x$mz, 3), x$rt), ])
  }
  expect_equal(read("2_consensus_tsv.tsv"), read("2_input.consensusXML"), tolerance = 1e-6)
  expect_equal(read("2_consensus_features.wsv"), read("2_input.consensusXML"), tolerance = 1e-6)
  expect_equal(read("7_consensus_tsv.tsv"), read("7_input.consensusXML"), tolerance = 1e-5)
  expect_refusal(read("1_output.txt"), "not a consensus table")
})
