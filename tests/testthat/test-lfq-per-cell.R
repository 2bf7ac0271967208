amounts <- rbind(a = c(s1 = 0.4, s2 = 1.6, s3 = 0.5, s4 = 1), b = c(1.6, 0.4, 1.5, 1))
cells <- amounts / c(5e-7, 8e-7)
signal_of <- function(response) {
  data.frame(protein_id = c("p", "q"), species = c("a", "b"), amounts * response)
}

test_that("protein per cell is the share of what was loaded, over the cells", {
  result <- lfq_composition(signal_of(1e9), loaded_ug = 2, cells = cells)
  expect_equal(result$protein_ug, c(amounts))
  expect_equal(summary(result)$ug_per_cell, c(5e-7, 8e-7))
  expect_equal(n_drawn(plot(result, type = "per_cell")), 8)
  loaded <- c(s4 = 4, s1 = 2, s2 = 2, s3 = 2)
  result <- lfq_composition(signal_of(1e9), loaded_ug = loaded, cells = cells)
  expect_equal(summary(result)$percent_rsd, rep(100 * sd(c(1, 1, 1, 2)) / 1.25, 2))
})

test_that("mixes of known protein correct a species that gives more signal", {
  result <- lfq_composition(
    signal_of(c(3e9, 1e9)), amounts[, 1:2], loaded_ug = 2, cells = cells[, 3:4]
  )
  expect_equal(result$ug_per_cell, c(rep(NA, 4), rep(c(5e-7, 8e-7), 2)))
})

test_that("amounts that are missing or impossible are refused", {
  x <- signal_of(1e9)
  expect_refusal(lfq_composition(x, cells = cells), "loaded_ug")
  expect_refusal(lfq_composition(x, loaded_ug = -1), "above 0")
  expect_refusal(lfq_composition(x, loaded_ug = c(s1 = 1)), "no amount for \"s2\"")
  one <- amounts[, 1, drop = FALSE]
  expect_refusal(lfq_composition(x, one, loaded_ug = 2, cells = cells[, 3:4]), "two amounts")
})
