test_that("a dominant protein is named, and does not move the robust result", {
  x <- clean <- lfq_mixes()$x
  expect_no_warning(lfq_ratio(x))
  x[7, 6:8] <- as.list(1.5 * colSums(x[setdiff(1:200, 7), 6:8]))
  expect_warning(lfq_ratio(x), "difference is a_7.*60%", class = "proteoshift_dominant_protein")
  expect_warning(lfq_ratio(lfq_values(x), x$species), "a_7")
  expect_no_warning(lfq_ratio(x, max_disagreement = Inf))
  robust <- function(x) log2(as.matrix(lfq_ratio(x, method = "robust"))[setdiff(1:200, 7), ])
  expect_lt(diff(range(robust(x) - robust(clean))), 0.02)
})

test_that("a table that is thinned for the check still shows a dominant protein", {
  x <- lfq_mixes(n_replicates = 150, n_proteins = 2000)$x
  expect_no_warning(lfq_ratio(x))
  x$high_150[2] <- sum(x$high_150[1:2000])
  expect_warning(lfq_ratio(lfq_values(x), x$species), "a_2.*high_150")
})

test_that("a monoculture control is NA, with or without stray identifications", {
  x <- lfq_mixes(c(alone = 1, mixed = 0.5))$x
  for (method in c("sum", "robust")) {
    ratios <- expect_note(lfq_ratio(x, method = method), "Absent.*b in \"alone_1\"")
    expect_identical(ratios$alone_1[201:400], rep(NA_real_, 200))
    strays <- x
    strays$alone_1[201:204] <- 1e5
    expect_warning(kept_out <- lfq_ratio(strays, method = method), "stray")
    expect_equal(kept_out, ratios)
  }
  expect_warning(kept <- lfq_ratio(strays, min_detected = 0), "Too few")
  expect_equal(kept$alone_1[201:204], rep(0.25, 4))
})

test_that("many faint strays are reported, and a poor run of the only species is kept", {
  x <- lfq_mixes(c(alone = 1 - 1e-4, mixed = 0.5))$x
  expect_warning(lfq_ratio(x), "too little signal.*b in \"alone_1\"")
  x$alone_1[13:200] <- NA
  expect_warning(ratios <- lfq_ratio(x[1:200, ], max_disagreement = Inf), "Too few")
  expect_equal(sum(ratios$alone_1, na.rm = TRUE), 1)
})

test_that("a sum that missing proteins shrink is not blamed on one protein", {
  x <- lfq_mixes(n_proteins = 2000)$x
  x$low_1[1:1200] <- NA
  expect_warning(lfq_ratio(x), "Many changed or missing")
})

test_that("too few proteins, or none in common, are reported", {
  expect_warning(lfq_ratio(lfq_mixes()$x[1:206, ]), "Too few.*b in")
  x <- data.frame(protein_id = c("p", "q"), s1 = c(1e6, NA), s2 = c(2e6, NA), s3 = c(NA, 1e6))
  expect_warning(ratios <- lfq_ratio(x, "a", "robust", min_proteins = 0), "another sample")
  expect_identical(ratios$s3, c(NA_real_, NA_real_))
})

test_that("the clean benchmarks give no warning", {
  expect_no_warning(lfq_ratio(lfq_benchmark("cox_lfq.tsv.gz")$x))
  expect_no_warning(lfq_ratio(lfq_benchmark("ionstar_perseus_log2.txt.gz")$x))
})

test_that("a thin run of one species is called a failed run, and all is not used as a name", {
  x <- with_seed(1, 2^matrix(rnorm(400, 20, 0.1), 100, dimnames = list(1:100, paste0("s", 1:4))))
  thin <- replace(x, cbind(13:100, 2), NA)
  expect_warning(
    lfq_ratio(thin, "all", "robust"), "(?s)run\\s+\"s2\"\\s+seems\\s+to.*12.*100.*design",
    perl = TRUE
  )
  x[1, 3] <- 1e9
  expect_warning(lfq_ratio(x, "all"), "The sum of all proteins disagrees")
  flagged <- matrix(c(TRUE, FALSE), 1, dimnames = list("all", c("s1", "s2")))
  expect_identical(species_in_samples(flagged), "\"s1\"")
})
