test_that("each declared table has an example, and is known by several columns", {
  tables <- Filter(function(format) is.null(format[["detect"]]), quant_formats())
  has_example <- vapply(tables, function(format) length(examples_of(list(format))) == 1, NA)
  # This one has a single sample, and a test of its own.
  expect_identical(vapply(tables[!has_example], `[[`, "", "file"), "protein.tsv of one experiment")
  expect_true(all(lengths(lapply(tables, `[[`, "sign")) >= 2))
})

test_that("the list of formats says what the declarations say", {
  listed <- input_formats()
  report <- listed[listed$format == "DIA-NN" & grepl("report", listed$file), ]
  expect_match(report$quantities, "^PG.MaxLFQ, ")
  expect_match(report$filters, "Channel.Q.Value above 0.5", fixed = TRUE)
  expect_true(all(c("SDRF", "CORUM", "mzTab") %in% listed$format))
})

test_that("a format can be insisted on, or recognition switched off", {
  expect_identical(read_example("Sage: lfq", format = "Sage"), read_example("Sage: lfq"))
  expect_refusal(read_example("Sage: lfq", format = "MZmine"), "lacks the columns")
  expect_refusal(read_example("Sage: lfq", format = "Excel"), "format")
  expect_false(how_read(read_example("MaxQuant: peptides", format = "plain"))$recognised)
})
