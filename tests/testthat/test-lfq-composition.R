test_that("all six metrics come from one MaxQuant table", {
  path <- proteoshift_example("lfq_proteinGroups.txt.gz")
  shares <- lfq_composition(path, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
  raw <- read.delim(path)
  raw <- raw[raw$Razor...unique.peptides >= 2 & grepl("^sp[^;]*$", raw$Protein.IDs), ]
  metrics <- with(raw, cbind(
    psms = MS.MS.count.day4_1, nsaf = MS.MS.count.day4_1 / Sequence.length,
    unique_peptides = Unique.peptides.day4_1, intensity = Intensity.day4_1, ibaq = iBAQ.day4_1,
    lfq = LFQ.intensity.day4_1
  ))
  ours <- shares[shares$sample == "day4_1" & shares$species == "alga", ]
  expected <- colSums(metrics[grepl("ALGA", raw$Protein.IDs), ]) / colSums(metrics)
  expect_equal(setNames(ours$share, ours$metric), expected)
  expect_equal(n_drawn(plot(shares)), 6 * 2 * 9)
})

test_that("metrics that a real file lacks are left out", {
  shares <- lfq_composition(shared_data("lfq", "ramus_proteinGroups.txt.gz"))
  expect_equal(unique(shares$metric), c("ibaq", "lfq"))
})

test_that("a plain table gives the one metric that it has", {
  path <- withr::local_tempfile(lines = c("protein_id,species,s1", "P1,a,3000", "P2,b,1000"))
  expect_equal(lfq_composition(path)$share, c(0.75, 0.25))
})

test_that("known mixes give lm()'s line and the relative error", {
  mix <- lfq_mixes(c(none = 0, low = 0.2, high = 0.7))
  shares <- expect_note(lfq_composition(mix$x, 100 * mix$amounts[2:1, 8:1]), "lacks \"high_3\"")
  a <- shares[shares$species == "a", ]
  expect_equal(a$known_share, c(rep(c(0, 0.2, 0.7), c(3, 3, 2)), NA))
  expect_equal(a$relative_error[c(1, 4)], c(NA, a$share[4] / 0.2 - 1))
  line <- summary(lm(share ~ known_share, a))
  expect_equal(
    unlist(summary(shares)[1, c("intercept", "slope", "r_squared")], use.names = FALSE),
    unname(c(line$coefficients[, 1], line$r.squared))
  )
  expect_equal(n_drawn(plot(shares, type = "fit"), 2), 18)
  expect_refusal(lfq_composition(lfq_ratio(mix$x)), "before")
  expect_refusal(lfq_composition(list(mix$x)), "name of its metric")
})

test_that("each species' own total shows which of the two is linear", {
  share <- c(0.1, 0.25, 0.5, 0.75, 0.9)
  signal <- rbind(a = share, b = c(0.5, 0.9, 0.2, 0.8, 0.4))
  known <- rbind(a = share, b = 1 - share)
  colnames(signal) <- colnames(known) <- paste0("mix", 1:5)
  x <- data.frame(protein_id = c("p", "q"), species = c("a", "b"), 1e9 * signal)
  shares <- lfq_composition(x, known)
  fit <- summary(shares)
  expect_equal(fit$total_r_squared, c(1, cor(signal["b", ], 1 - share)^2))
  expect_equal(fit$total_slope[1], 1e9)
  expect_equal(n_drawn(plot(shares, type = "total"), 1), 2)
})
