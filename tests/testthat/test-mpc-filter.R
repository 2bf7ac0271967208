test_that("the filter counts faint values as missing, in any or each group", {
  values <- rbind(c(9, 9, 1, 1), c(9, 1, 9, NA), c(1, 2, 1, NA), c(9, 8, 7, 9))
  run <- function(...) {
    settings <- mpc_settings(quantile = 0.5, ...)
    filter_features(values, c("a", "a", "b", "b"), settings)
  }
  expect_equal(run(censor = FALSE)$threshold, 7.5)
  expect_equal(run(censor = FALSE)$values, values[-3, ])
  expect_equal(run(censor = FALSE, present_in = "each")$kept, c(FALSE, TRUE, FALSE, TRUE))
  expect_equal(run(censor = TRUE)$values[1, ], c(9, 9, NA, NA))
})

test_that("a donor's own features are kept, and compared within that donor", {
  design <- data.frame(condition = rep(c("DMSO", "A", "B"), each = 3), batch = rep(1:3, each = 9))
  owner <- rep(0:3, each = 100)
  cut <- outer(owner > 0 & seq_len(400) %% 4 == 0, design$condition == "A")
  change <- rep_len(rep(c(2, -2), each = 4), 400)
  donors <- with_seed(2, matrix(rnorm(1200), 400))[, design$batch]
  screen <- designed_screen(design, donors + change * cut, 400)
  screen$x[outer(owner, design$batch, function(own, donor) own > 0 & own != donor)] <- NA
  found <- whitened_screen(screen)
  expect_equal(found$counts$n_features, 400)
  expect_equal(found$effects$significant, c(TRUE, FALSE))
  expect_equal(found$n_changed[1], 75, tolerance = 0.1)
  expect_equal(sum(found$absences), 0)
  changes <- (found$fold_changes / change)[rowSums(cut) > 0, design$condition == "A"]
  expect_equal(mean(changes), 1, tolerance = 0.05)
  expect_equal(prepared_screen(screen, settings = list(quantile = 0))$counts$n_features, 100)
})

test_that("donors or plates with features of their own give no false effects", {
  design <- data.frame(condition = rep(c("DMSO", "A", "B", "C"), 3, each = 3))
  design$batch <- rep(1:3, each = 12)
  plates <- transform(design, condition = sub("DMSO.", "DMSO", paste0(condition, batch)))
  p <- unlist(lapply(1:24, function(seed) {
    donors <- with_seed(100 + seed, matrix(rnorm(900), 300))[, design$batch]
    screen <- designed_screen(if (seed %% 3 == 0) plates else design, donors, 300, seed = seed)
    other <- outer(rep(0:3, c(100, 140, 40, 20)), design$batch, function(a, b) a > 0 & a != b)
    screen$x[other | with_seed(seed, runif(length(other)) < 0.03)] <- NA
    whitened_screen(screen)$effects$p_value
  }))
  expect_lte(mean(p < 0.05), 0.07)
})
