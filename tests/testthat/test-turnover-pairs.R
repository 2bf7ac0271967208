# Each protein has peptides with one K, one K, two K, and none.
diet <- function(plateau = 0.4, kd = 0.05 * 1.3^(0:11), times = c(0, 2, 6, 16)) {
  x <- expand.grid(form = 1:4, protein = seq_along(kd), time = times)
  stem <- paste0(strrep("G", x$protein), "PE")
  new <- -expm1(-kd[x$protein] * x$time)
  n <- c(1, 1, 2, 0)[x$form]
  shares <- sapply(0:2, function(j) 1e6 * (new * dbinom(j, n, plateau) + (1 - new) * (j == 0)))
  list(
    x = data.frame(
      protein_id = paste0("P", x$protein),
      peptide = paste0(stem, c("AK", "SK", "KTK", "AR")[x$form]),
      sample = paste0("t", x$time)
    ),
    design = data.frame(label = paste0("t", times), time = times), shares = shares, n = n,
    lpf = plateau * new, kd = kd
  )
}

test_that("light and heavy give their share, and a peptide without the residue gives none", {
  series <- diet(plateau = 1)
  x <- cbind(series$x, light = series$shares[, 1], heavy = rowSums(series$shares[, -1]))
  fit <- expect_note(labelled_fraction(x, series$design), "taken to be on K\\.")
  expect_equal(fit$lpf[fit$valid], series$lpf[series$n > 0])
  expect_equal(unique(fit$reason[series$n == 0]), "no labelled residue")
  expect_equal(kd_ks(fit)$kd, series$kd)
  expect_true(all(labelled_fraction(x, series$design, residues = "KR")$valid))
  expect_equal(summary(fit)$n_valid, rep(36, 4))
  expect_no_error(ggplot2::ggplot_build(plot(fit)))
  expect_refusal(plot(fit, type = "envelope"), "needs envelopes")
  expect_refusal(label_enrichment(x, series$design), "no envelope")
  expect_refusal(labelled_fraction(x, series$design, "2H"), "cannot be used with")
  expect_refusal(labelled_fraction(x, series$design, residues = 1), "letters of amino acids")
  expect_refusal(labelled_fraction(transform(x, heavy = -1), series$design), "linear scale")
})

test_that("with a diluted label, peptides with two residues need all their forms", {
  series <- diet()
  heavy <- series$shares[cbind(seq_along(series$n), pmax(1, series$n) + 1)]
  pairs <- labelled_fraction(cbind(series$x, light = series$shares[, 1], heavy), series$design)
  fit <- expect_note(kd_ks(pairs, plateau = 0.4), "several\\s+labelled residues")
  expect_equal(c(fit$kd, fit$n_peptides[1]), c(series$kd, 2))

  # With a label of 3 Da, the natural isotopes of each form reach well into the next.
  natural <- isotope_envelope(series$x$peptide)
  spill <- natural$i3 / natural$i0
  forms <- series$shares + spill * cbind(0, series$shares[, 1:2])
  x <- cbind(series$x, i0 = forms[, 1], i3 = forms[, 2], i6 = forms[, 3])
  channels <- expect_note(labelled_fraction(x, series$design), "40% of the\\s+amino")
  expect_equal(channels$lpf[channels$valid], series$lpf[series$n > 0])
  expect_equal(kd_ks(channels, plateau = "estimate")$kd, series$kd, tolerance = 1e-4)
  short <- labelled_fraction(x[names(x) != "i6"], series$design)
  expect_equal(unique(short$reason[series$n == 2]), "a form was not measured")
})

test_that("a heavy form that is lost by chance does not slow its protein", {
  series <- kinetic_series(noise = 0)
  withr::local_seed(1)
  x <- transform(series$x, peptide = random_tryptic_peptides(160)[match(peptide, unique(peptide))])
  noise <- function() 1e6 * exp(rnorm(nrow(x), sd = 0.05))
  x$light <- (1 - x$lpf) * noise()
  x$heavy <- x$lpf * noise() * (runif(nrow(x)) > 0.3)
  design <- unique(data.frame(label = x$sample, time = x$time))
  fit <- expect_note(labelled_fraction(x, design), "on KR")
  expect_equal(fit$censored, x$heavy == 0)
  expect_lt(rate_error(kd_ks(fit), series), 0.02)
})

test_that("whole envelopes of light and heavy are read when the residue is named", {
  series <- diet(plateau = 1)
  once <- series$n == 1
  # Long peptides, whose second peak is the tallest.
  x <- transform(series$x[once, ], peptide = paste0(strrep("LF", 7), peptide))
  natural <- as.matrix(isotope_envelope(x$peptide, n_channels = 12)[-(1:2)])
  heavy <- cbind(0 * natural[, 1:6], natural[, 1:6])
  x <- cbind(x, series$shares[once, 1] * natural + series$shares[once, 2] * heavy)
  expect_equal(labelled_fraction(x, series$design, residues = "K")$lpf, series$lpf[once])
  expect_refusal(labelled_fraction(x[1:6], series$design, residues = "K"), "no heavy form")
})

test_that("channels that count from the heavy form do not pass for unlabelled protein", {
  x <- data.frame(
    protein_id = "P1", peptide = c("AGK", "AGK[6.02]"), sample = "s", i0 = 1:2, i6 = c(2, 0)
  )
  fit <- labelled_fraction(x, data.frame(label = "s", time = 1))
  expect_equal(fit$reason, c(NA, "written with its label"))
})

test_that("gene names reach the rates, their test and their plot", {
  series <- diet(plateau = 1)
  x <- cbind(series$x, light = series$shares[, 1], heavy = rowSums(series$shares[, -1]))
  fractions <- labelled_fraction(transform(x, gene = sub("P", "Gen", protein_id)), series$design)
  rates <- kd_ks(fractions)
  expect_equal(unique(plot(rates, proteins = "gen2", fractions = fractions)$data$protein_id), "P2")
  test <- kd_test(rbind(transform(rates, condition = "a"), transform(rates, condition = "b")))
  expect_equal(test$gene, sub("P", "Gen", test$protein_id))
})
