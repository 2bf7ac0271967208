printed <- function(design) {
  gsub("\\s+", " ", paste(utils::capture.output(print(new_design(design))), collapse = " "))
}

test_that("a design prints its units, its pairs and what is averaged", {
  designs <- study_designs()
  expect_match(printed(designs$injections), "A: 4 independent units, in 12 runs.*averaged")
  expect_match(printed(designs$fractions), "B: 4 independent units, in 12 runs.*their sum")
  expect_match(printed(designs$pairs), "5 subjects are paired")
  expect_match(printed(designs$batches), "adjust for 2 batches")
  expect_match(printed(designs$subjects), "4 independent units, in 12 runs at 3 times.*one subject")
  roles <- data.frame(label = 1:3, condition = c("a", "b", NA), role = c("control", NA, "qc"))
  expect_match(printed(roles), "The control is a. 1 qc or blank run enters no test")
})

test_that("a design with a fault prints, and names the fault", {
  twins <- study_designs()$injections[c("label", "condition", "replicate")]
  expect_match(expect_silent(printed(twins)), "share a condition and a replicate")
  expect_match(printed(twins["condition"]), "label")
})
