small_table <- function() {
  data.frame(protein_id = paste0("P", 1:3), A1 = c(5e6, 0, 1e5), "2 b" = 3e9, check.names = FALSE)
}
small_values <- matrix(
  c(5e6, NA, 1e5, 3e9, 3e9, 3e9), 3,
  dimnames = list(c("P1", "P2", "P3"), c("A1", "2 b"))
)

test_that("every form gives the same table, and stays unchanged", {
  for (form in table_forms(small_table())) {
    before <- serialize(form, NULL)
    expect_identical(as.matrix(as_quant_table(form)), small_values)
    expect_identical(serialize(form, NULL), before)
  }
})

test_that("row names, a first text column, text and 64-bit integers are understood", {
  skip_if_not_installed("bit64")
  x <- small_table()
  expect_identical(as.matrix(as_quant_table(as.data.frame(small_values))), small_values)
  names(x)[1] <- "ID"
  x$A1 <- c("5e6", "Filtered", "100000")
  x[[3]] <- bit64::as.integer64(x[[3]])
  expect_identical(as.matrix(expect_note(as_quant_table(x), "\"ID\" is taken")), small_values)
})

test_that("a table survives a round trip through CSV", {
  x <- as_quant_table(cbind(small_table(), mass_kda = 20, meta_score = 7, empty = NA))
  path <- withr::local_tempfile()
  write.csv(x, path)
  expect_identical(as.matrix(as_quant_table(read.csv(path, check.names = FALSE))), as.matrix(x))
  expect_identical(colnames(as.matrix(x)), c("A1", "2 b", "empty"))
})

test_that("a design's labels alone are the samples, in its order", {
  x <- cbind(small_table(), score = -1)
  input <- quant_input(x, data.frame(label = c("2 b", "a1")))
  expect_identical(as.matrix(input$table), small_values[, 2:1])
  expect_identical(input$design$label, c("2 b", "A1"))
  expect_refusal(quant_input(x, NULL), "`design` is missing")
})

test_that("colData serves as the design", {
  experiment <- table_forms(small_table())$experiment
  experiment$condition <- c("u", "v")
  expect_identical(quant_input(experiment)$design$condition, c("u", "v"))
})

test_that("what cannot be a quant table is refused with the cause", {
  with_a1 <- function(values) as_quant_table(transform(small_table()[1:2], A1 = values))
  expect_refusal(with_a1(c(1, -2, 3)), "value -2 in sample \"A1\", row 2")
  expect_refusal(with_a1(c(1, Inf, 3)), "cannot be infinite")
  expect_refusal(with_a1(c("1", "2", "high")), "Row 3 has \"high\"")
  expect_refusal(with_a1(I(list(1, 2, 3))), "lists or matrices")
  expect_refusal(as_quant_table("file.txt"), "read_proteins")
  expect_refusal(as_quant_table(unname(small_values)), "no identifiers")
  expect_refusal(as_quant_table(as.matrix(small_table())), "no identifiers|numeric matrix")
  expect_refusal(as_quant_table(small_table()[1]), "no sample columns")
  expect_refusal(as_quant_table(small_values[, c(1, 1)]), "same name: \"A1\"")
})

test_that("signed values keep their zeros and their sign", {
  x <- data.frame(feature_id = c("a", "b"), s = c(0, -1.5))
  expect_identical(as_quant_table(x, signed = TRUE)$s, c(0, -1.5))
})

test_that("log2 intensities draw a warning, but ratios and counts do not", {
  as_table <- function(values) as_quant_table(data.frame(protein_id = letters[1:8], s = values))
  expect_warning(as_table(seq(20.5, 28)), "may be in log2")
  expect_silent(as_table(seq(0.5, 8)))
  expect_silent(as_table(11:18))
})
