lagging <- c(0, 0.02, 0.03, 0.045, 0.055, 0.06, 0.06)

test_that("an enrichment for each sample comes from the design or the argument", {
  series <- exact_series(enrichment = lagging)
  given <- rep(lagging, each = 3)
  expect_equal(fractions_of(series, given)$lpf, series$lpf)
  expect_equal(fractions_of(series, rev(setNames(given, series$design$label)))$lpf, series$lpf)
  series$design$enrichment <- replace(given, 1, NA)
  fit <- fractions_of(series, NULL)
  expect_equal(fit$lpf, series$lpf)
  expect_equal(unique(fit$enrichment[fit$time == 0]), 0.06)
  series$design$enrichment[4] <- NA
  expect_refusal(fractions_of(series, NULL), "No enrichment is given for \"all_t1_1\"")
  expect_refusal(fractions_of(series, 6.075), "atom fraction")
  expect_refusal(fractions_of(series, 0.003), "above the natural abundance")
  expect_refusal(fractions_of(series, c(0.1, 0.2)), "one for each row of the design")
  expect_refusal(fractions_of(series, "guess"), "by_time")
})

test_that("the enrichment is estimated, exactly without noise", {
  exact <- exact_series(3)
  expect_equal(fractions_of(exact, NULL)$lpf, exact$lpf, tolerance = 1e-6)
  series <- turnover_series()
  fit <- expect_note(fractions_of(series, NULL), "Estimated enrichment: 6.0")
  expect_lt(abs(fit$enrichment[1] - POSTER_ENRICHMENT), 0.0005)
  by_time <- label_enrichment(series$x, series$design)
  expect_equal(by_time$time, c(1, 2, 4, 6, 8, 11))
  expect_gte(covered(by_time$enrichment_low, by_time$enrichment_high, POSTER_ENRICHMENT), 4 / 6)
  expect_equal(label_enrichment(series$x, series$design, by = "all")$enrichment, fit$enrichment[1])
  high <- turnover_series(4, enrichment = 0.95, n_channels = 36, overlapped = 0)
  expect_equal(fractions_of(high, NULL)$enrichment[1], 0.95, tolerance = 0.005)
})

test_that("a lagging pool is noticed, and followed unless told otherwise", {
  series <- turnover_series(enrichment = lagging)
  expect_warning(fit <- fractions_of(series, NULL), "One enrichment does not describe")
  expect_equal(as.vector(tapply(fit$enrichment, fit$time, mean))[-1], lagging[-1], tolerance = 0.03)
  expect_equal(fractions_of(series, "by_time"), fit)
  expect_warning(pooled <- fractions_of(series, "pooled"), "by_time")
  expect_length(unique(pooled$enrichment), 1)
  expect_warning(fractions_of(series, 0.06), "contradict the given enrichment")
})

test_that("without label there is no estimate", {
  series <- turnover_series(enrichment = 0.00364)
  expect_refusal(fractions_of(series, NULL), "cannot be estimated")
  series$design$time <- 0
  expect_refusal(fractions_of(series, NULL), "cannot be estimated")
  expect_refusal(label_enrichment(series$x, series$design), "No envelope after time 0")
})

test_that("real high enrichment is estimated, with a warning, and agrees with Protover", {
  protover <- read_shared("turnover", "protover_15n.tsv.gz")
  x <- read_isotopologues(shared_data("turnover", "protover_15n.tsv.gz"))
  design <- unique(data.frame(label = protover$Filename, time = protover$TimePoint))
  expect_warning(fit <- labelled_fraction(x, design), "too wide")
  expect_gt(cor(fit$lpf, protover$RIA), 0.9)
  expect_s3_class(plot(fit, type = "envelope"), "ggplot")
})

test_that("conditions that differ a little in enrichment get their own", {
  a <- turnover_series(30, conditions = "a")
  b <- turnover_series(30, conditions = "b", enrichment = 0.059)
  fractions <- expect_note(
    labelled_fraction(rbind(a$x, b$x), rbind(a$design, b$design)), "differs between conditions"
  )
  expect_equal(unique(fractions$enrichment), c(0.06075, 0.059), tolerance = 0.005)
  expect_lte(sum(kd_test(fractions)$significant), 1)
})

test_that("a given enrichment that is off at most times is pointed out", {
  series <- turnover_series(30)
  expect_warning(fractions_of(series, 0.052), "contradict")
  expect_note(fractions_of(series, 0.057), "contradict")
})

test_that("an overlapping ion does not pass for enrichment", {
  for (channel in c("i2", "i4", "i5")) {
    series <- label_series(times = 1, n_channels = 6, share = function(kd, time) 0 * kd)
    hit <- seq_len(nrow(series$x)) %% 2 == 0
    series$x[[channel]] <- series$x[[channel]] + hit * series$x$i0 * seq(0.02, 0.4, length.out = 80)
    expect_refusal(fractions_of(series, NULL), "cannot be estimated")
  }
  real <- read_isotopologues(shared_data("turnover", "ecoli_natural_riana.txt.gz"))
  expect_refusal(
    labelled_fraction(real, data.frame(label = "pct1", time = 1)), "cannot be estimated"
  )
})
