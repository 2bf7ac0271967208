test_that("fold changes are log2 against the control's median, else the feature's", {
  screen <- simulate_screen(50)
  rownames(screen$x) <- screen$x$feature_id
  values <- as.matrix(screen$x[sort(screen$x$feature_id, method = "radix"), screen$design$label])
  plain <- list(quantile = 0, normalise = FALSE)
  logs <- unname(log2(1 + values))
  expect_equal(
    prepared_screen(screen, method = "published", settings = plain)$fold_changes,
    logs - apply(logs[, 1:3], 1, median)
  )
  scripts <- prepared_screen(screen, method = "published", settings = c(plain, reverse_sign = TRUE))
  expect_equal(scripts$fold_changes, apply(logs[, 1:3], 1, median) - logs)
  screen$design <- screen$design[-1, ]
  logs <- unname(log2(values[, -1]))
  expect_equal(
    prepared_screen(screen, NULL, settings = plain)$fold_changes, logs - apply(logs, 1, median)
  )
  expect_warning(ratios <- prepared_screen(screen, NULL, "ratio", settings = plain), "intensities")
  expect_equal(ratios$fold_changes, logs)
})

test_that("what is left out is counted, and what cannot be used is refused", {
  screen <- simulate_screen(60)
  screen$x[1:2, -(1:4)] <- 1e9
  screen$x[3, -(1:5)] <- NA
  found <- expect_note(prepared_screen(screen, settings = list(quantile = 0)), "2 left out as c")
  expect_equal(with(found$counts, c(n_sparse, n_constant, n_features)), c(1, 2, 57))
  expect_refusal(prepared_screen(screen, scale = "log2_ratio"), "cannot be log2")
  screen$x$B1_2 <- NA
  expect_refusal(prepared_screen(screen), "B1_2")
  small <- simulate_screen(60)
  small$x[-(1:4)] <- small$x[-(1:4)] / 1e8
  expect_warning(prepared_screen(small, method = "published"), "shrinks")
})

test_that("ratios that are taken as intensities are noticed, but intensities in no unit are", {
  x <- gappy_values(300, 8, 0.1)
  check <- function(values, scale = "intensity") warn_if_ratios(values, list(scale = scale))
  ratios <- x / rowMeans(x[, 1:3], na.rm = TRUE)
  expect_warning(check(ratios), "look like ratios")
  expect_no_warning(check(ratios, "ratio"))
  for (unit in c(1, median(x, na.rm = TRUE), mean(x, na.rm = TRUE), sum(x, na.rm = TRUE))) {
    expect_no_warning(check(x / unit))
  }
})
