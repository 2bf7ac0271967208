test_that("examples are listed, found under the caller's names, and refused if unknown", {
  expect_true(all(file.exists(proteoshift_example(proteoshift_example()))))
  expect_named(proteoshift_example(c(alga = "lfq_alga.fasta.gz")), "alga")
  expect_refusal(proteoshift_example("other.tsv"), "lfq_design.tsv")
})
