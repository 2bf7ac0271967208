skip_if_not_installed("limma")

test_that("calls are counted and drawn, also after a trip through CSV", {
  mix <- lfq_mixes(effects = outer(c(3, 3, -3, numeric(397)), rep(1:0, each = 3)))
  tests <- lfq_test(lfq_ratio(mix$x, method = "robust"), mix$design)
  expect_equal(summary(tests)[c("species", "n_tested", "n_up", "n_down")], data.frame(
    species = c("a", "b"), n_tested = 200, n_up = c(2, 0), n_down = c(1, 0)
  ))
  path <- withr::local_tempfile()
  write.csv(tests, path)
  expect_equal(summary.lfq_test(read.csv(path)), summary(tests))
  expect_equal(n_drawn(plot(tests), 2), 400)
  expect_equal(n_drawn(plot(tests, n_labels = 2), 3), 2)
  expect_equal(n_drawn(plot(tests[-(1:3), ]), 2), 397)
  expect_output(print(tests), "3 significant")
  expect_output(print(tests[0, 1:2]), "0 rows")
  expect_equal(nrow(summary(tests[0, ])), 0)
  expect_refusal(plot(tests[0, ]), "no p-values")
})

test_that("of many contrasts, the volcanoes show four or those named", {
  skip_if_not_installed("limma")
  mixes <- with_seed(1, simulate_mixes(c(p = 0.2, q = 0.4, r = 0.6, s = 0.8), n_proteins = 30))
  tests <- lfq_test(lfq_ratio(mixes$x), mixes$design)
  expect_match(plot(tests)$labels$subtitle, "4 of 6 contrasts")
  expect_identical(unique(plot(tests, contrasts = "q_vs_s")$data$contrast), "q_vs_s")
  expect_refusal(plot(tests, contrasts = "s_vs_t"), "p_vs_q")
})

test_that("chosen proteins are named, and no two labels are alike", {
  mix <- lfq_mixes(n_proteins = 30)
  tests <- lfq_test(lfq_ratio(cbind(mix$x, gene = paste0("g", 1:60))), mix$design)
  drawn <- ggplot2::ggplot_build(plot(tests, proteins = c("G3", "b_1")))$data
  expect_setequal(unlist(lapply(drawn, `[[`, "label")), c("g3", "g31"))
  expect_refusal(plot(tests, proteins = "nothing"), "no protein or gene")
  expect_warning(plot(tests, genes = "g3"), "takes only")
  ids <- c(paste0(c("Ga0196617_1000", "Gb0196617_1000"), "4971;x"), "sp|P1|A", "P2", "P3", "P3")
  expect_equal(
    distinct_labels(ids, c(NA, NA, "tuf", "tuf", "rpoB;x", "rpoB;x")),
    c("Ga0196617_10004971", "Gb0196617_10004971", "tuf (P1)", "tuf (P2)", "rpoB", "rpoB")
  )
})
