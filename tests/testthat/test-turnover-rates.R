test_that("both methods are exact on growing, shrinking and steady pools", {
  for (method in c("joint", "published")) {
    for (rates in list(c(0.1, 0.4), c(0.3, 0.05), c(0.2, 0.2), c(1.5, 4), c(0.01, 0.2))) {
      fit <- kd_ks(exact_pool(rates[1], rates[2]), method = method)
      expect_equal(c(fit$kd, fit$ks, fit$half_life), c(rates, log(2) / rates[1]), tolerance = 1e-7)
      expect_equal(c(fit$kd_low, fit$kd_high), rep(rates[1], 2), tolerance = 1e-4)
      expect_true(fit$valid && fit$kd_low <= rates[1] && rates[1] <= fit$kd_high)
    }
    stable <- kd_ks(exact_pool(0, 0.2), method = method)
    expect_equal(c(stable$kd, stable$ks, stable$half_life), c(0, 0.2, NA))
  }
})

test_that("the whole chain is exact without noise", {
  series <- exact_series(growth = 3)
  fractions <- fractions_of(series)
  for (method in c("joint", "published")) {
    fit <- kd_ks(fractions, "measured", method = method, normalise = FALSE)
    expect_equal(c(fit$kd, fit$ks), c(series$truth$kd, series$truth$ks), tolerance = 1e-7)
  }
})

test_that("the unit of time, the order of rows and the threads do not matter", {
  fractions <- fractions_of(turnover_series(distortion = 0.03, sample_sd = 0.05))
  columns <- c("kd", "kd_low", "kd_high", "ks", "ks_low", "ks_high")
  for (method in c("joint", "published")) {
    fit <- kd_ks(fractions, method = method, threads = 1)
    expect_identical(kd_ks(fractions, method = method, threads = 3), fit)
    for (unit in c(86400, 1 / 365)) {
      scaled <- kd_ks(transform(fractions, time = time * unit), method = method)
      expect_equal(as.matrix(scaled[columns]) * unit, as.matrix(fit[columns]), tolerance = 1e-6)
      expect_equal(scaled$valid, fit$valid)
    }
    reversed <- kd_ks(fractions[rev(seq_len(nrow(fractions))), ], method = method)
    expect_equal(rev(reversed$kd_high), fit$kd_high, tolerance = 1e-6)
  }
})

test_that("each fit that is not valid says why", {
  steady <- function(kd, id, ...) exact_pool(kd, protein_id = id, ...)[1:3]
  x <- rbind(
    steady(30, "fast"), steady(1e-4, "slow"), steady(-0.01, "negative"),
    steady(0.1, "none", time = 0),
    data.frame(protein_id = "falls", time = 1:6, lpf = c(0.9, 0.9, 0.5, 0.1, 0, 0))
  )
  fit <- expect_note(kd_ks(x), "5 of 5 fits are not valid")
  expect_equal(fit$reason, c(
    "too fast for the times sampled", "too slow for the times sampled", "negative rate",
    "no valid fraction after time 0", "poor fit"
  ))
  numbers <- unlist(Filter(is.numeric, fit))
  expect_false(any(is.nan(numbers) | is.infinite(numbers)))
  for (method in c("joint", "published")) {
    single <- kd_ks(steady(0.1, "A", time = 2), method = method)
    expect_equal(single$kd, 0.1)
    expect_equal(single$reason, "too few measurements for an interval")
    full <- kd_ks(data.frame(protein_id = "A", time = 1:3, lpf = c(1.01, 1, 1.02)), method = method)
    expect_equal(full$reason, "too fast for the times sampled")
  }
})

test_that("min_peptides counts peptides, not charge states", {
  x <- merge(exact_pool(0.1), data.frame(peptide = "AK", charge = 2:3))
  for (method in c("joint", "published")) {
    expect_equal(kd_ks(x, method = method)$reason, "too few peptides")
    expect_equal(kd_ks(x, min_peptides = 1, method = method)$kd, 0.1)
    expect_equal(kd_ks(exact_pool(0.1), min_peptides = 5, method = method)$kd, 0.1)
  }
})

test_that("modified forms of a sequence are one peptide", {
  x <- merge(exact_pool(0.1), data.frame(peptide = c("AMK", "AM[Oxidation]K", "AmK", "K.AMK.A")))
  expect_equal(kd_ks(x)$reason, "too few peptides")
})

test_that("the liver series agrees with d2ome", {
  x <- read_isotopologues(shared_data("turnover", "liver_isotopologues.tsv.gz"))
  fit <- kd_ks(labelled_fraction(x, read_shared("turnover", "liver_design.tsv"), "2H"))
  d2ome <- subset(read_shared("turnover", "liver_d2ome_rates.tsv"), n_peptides >= 3)
  both <- na.omit(merge(as.data.frame(fit)[c("protein_id", "kd")], d2ome, by = "protein_id"))
  expect_gte(nrow(both), 1250)
  expect_gte(cor(both$kd.x, both$kd.y, method = "spearman"), 0.9)
})
