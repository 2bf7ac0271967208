test_that("each table of features gives its runs, with times in minutes", {
  formats <- c(feature_formats(), mztab_formats())
  expect_examples(formats)
  for (name in examples_of(formats)) {
    x <- read_example(name)
    expect_equal(x$rt, c(3.1, 4.2), label = name)
    expect_identical(sample_names(x), c("a", "b"), label = name)
  }
  expect_identical(read_example("MZmine: full", "height")$a, c(9, 8))
  expect_identical(read_example("Progenesis: compounds", "raw")$b, c(2100, 4100))
})

test_that("real tables of features agree with base R", {
  agrees <- function(file, columns, ...) {
    raw <- utils::read.delim(shared_data("formats", file), check.names = FALSE, quote = "", ...)
    wanted <- unname(as.matrix(raw[columns]))
    x <- as.matrix(read_features(shared_data("formats", file)))
    expect_equal(unname(x), replace(wanted, wanted == 0, NA))
  }
  agrees("mzmine3_gnps.csv.gz", 14:26, sep = ",")
  agrees("metaboscape.csv.gz", 10:22, sep = ",")
  agrees("msdial_alignment.txt.gz", 33:37, skip = 4)
  agrees("progenesis_compounds.csv.gz", 4:33, sep = ",", skip = 2)
})
