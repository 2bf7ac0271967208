measured <- gappy_values(200, 6, 0)
gone <- with_seed(2, matrix(runif(1200) < 0.06, 200))
expected <- replace(measured, gone, NA)

test_that("a placeholder is not measured, also once normalised and among log2 ratios", {
  normalised <- replace(measured, gone, 1) * rep(c(0.7, 0.9, 1, 1.1, 1.2, 1.3), each = 200)
  expect_warning(found <- without_floor(normalised, "intensity"), "taken as a placeholder")
  expect_equal(is.na(found), gone)
  logs <- log2(expected / rowMeans(measured))
  expect_warning(found <- without_floor(replace(logs, gone, -99), "log2_ratio"), "-99")
  expect_equal(found, logs)
})

test_that("a floor near the values is named and kept, and counts and rounded values are no floor", {
  filled <- replace(measured, gone, min(measured))
  filled <- pmax(filled, quantile(measured, 0.04))
  expect_warning(found <- without_floor(filled, "intensity"), "taken as measured")
  expect_equal(found, filled)
  counts <- with_seed(1, matrix(rgeom(1200, 0.5) + 1, 200))
  expect_equal(expect_silent(without_floor(counts, "intensity")), counts)
  rounded <- round(log2(expected / rowMeans(measured)), 1)
  expect_equal(expect_silent(without_floor(rounded, "log2_ratio")), rounded)
})

test_that("a screen with placeholders is that with gaps", {
  screen <- simulate_screen(300, missing = 0.04)
  filled <- screen
  filled$x[is.na(filled$x)] <- exp(1)
  expect_warning(found <- whitened_screen(filled), "placeholder")
  expect_equal(found$effects, whitened_screen(screen)$effects)
})
