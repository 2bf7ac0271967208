test_that("the products are those of whitening by the full matrix", {
  profiles <- with_seed(1, matrix(rnorm(120), 30))
  contrasts <- with_seed(2, matrix(rnorm(180), 30))
  whitened <- function(e) solve(diag(30) + tcrossprod(e) / 6)
  found <- whitened_products(profiles, contrasts)
  expect_equal(found$signal, t(profiles) %*% whitened(contrasts) %*% profiles)
  left_out <- t(profiles) %*% whitened(contrasts[, -2]) %*% contrasts[, 2]
  expect_equal(found$against_noise[, 2], drop(left_out))
})

test_that("damping is a little whitening by the treatments' own covariance", {
  x <- with_seed(1, matrix(rnorm(200), 40) + rnorm(40))
  unit <- x / rep(sqrt(colSums(x^2)), each = 40)
  expected <- cov2cor(t(unit) %*% solve(diag(40) + tcrossprod(unit) / 3, unit))
  found <- damped_correlation(list(signal = crossprod(x), against_noise = diag(5)), diag(5))
  expect_equal(found$correlation, expected)
})

share_with_partner <- function(correlation) {
  kind <- substr(rownames(correlation), 1, 1)
  mean(kind[max.col(correlation - 2 * diag(length(kind)))] == kind)
}

test_that("noisy features rule the distances of neither many treatments nor few", {
  for (n_pairs in c(6, 3)) {
    names <- paste0(rep(LETTERS[seq_len(n_pairs)], each = 2), 1:2)
    design <- data.frame(condition = rep(c("DMSO", names), each = 3))
    kind <- match(sub("[12]", "", design$condition), LETTERS, 7)
    shifts <- with_seed(2, cbind(matrix(rnorm(3000, 0, 0.08), 500), 0))[, kind]
    result <- quick_screen(designed_screen(design, shifts, 500, rep(c(0.1, 1), c(400, 100))))
    expect_equal(result$overview$distance_from, if (n_pairs == 6) "whitened" else "modules")
    expect_equal(share_with_partner(1 - as.matrix(result$distances)), 1)
  }
})

test_that("plates are centred on their own samples, with or without controls", {
  design <- data.frame(condition = rep(c(outer(c("V", LETTERS[1:5]), 1:3, paste0)), each = 3))
  design$batch <- rep(1:3, each = 18)
  kind <- match(substr(design$condition, 1, 1), LETTERS[1:5], 6)
  design$condition[kind == 6] <- "DMSO"
  shifts <- with_seed(2, {
    cbind(matrix(rnorm(2000, 0, 0.12), 400), 0)[, kind] + matrix(rnorm(1200), 400)[, design$batch]
  })
  screen <- designed_screen(design, shifts, 400)
  expect_equal(share_with_partner(whitened_screen(screen)$correlation), 1)
  screen$design <- screen$design[kind < 6, ]
  expect_equal(share_with_partner(whitened_screen(screen, NULL)$correlation), 1)
})

test_that("where most treatments do the same, their median is not taken for no change", {
  groups <- stats::setNames(rep(c(1, NA), c(8, 4)), c(paste0("A", 1:8), LETTERS[2:5]))
  correlation <- whitened_screen(simulate_screen(400, groups))$correlation
  expect_gt(min(correlation[1:8, 1:8]), 0.2)
  expect_lt(max(correlation[9:12, 9:12] - diag(4)), 0.15)
})

test_that("on real plates, drugs find the others of their mechanism", {
  wells <- read_shared("mpc", "lincs_p100_samples.tsv.gz")
  values <- as.matrix(read_shared("mpc", "lincs_p100_values.tsv.gz")[-1])
  rownames(values) <- seq_len(nrow(values))
  known <- read_shared("mpc", "lincs_mechanisms.tsv")
  mechanism <- stats::setNames(known$mechanism, known$drug)
  precision <- do.call(rbind, lapply(split(wells, wells$plate), function(plate) {
    x <- values[rowMeans(is.na(values[, plate$label])) < 0.2, plate$label]
    design <- data.frame(label = plate$label, condition = tolower(plate$drug))
    distance <- 1 - whitened_screen(list(x = x, design = design), "dmso", "log2_ratio")$correlation
    sapply(list(distance, cophenetic(average_linkage(distance))), average_precision, mechanism)
  }))
  expect_gt(mean(precision[, 1]), 0.52)
  expect_gt(mean(precision[, 2]), 0.49)
})

test_that("without replicates, inhibitors of one kinase still find each other", {
  x <- as.matrix(read_shared("mpc", "wilkes_log2fc.tsv.gz")[-1])
  rownames(x) <- seq_len(nrow(x))
  screen <- list(x = x, design = data.frame(label = colnames(x), condition = colnames(x)))
  distance <- 1 - whitened_screen(screen, NULL, "log2_ratio")$correlation
  target <- stats::setNames(sub("[12]$", "", colnames(x)), colnames(x))
  expect_gt(mean(average_precision(distance, target)), 0.68)
})

test_that("drugs on small plates are not alike for sharing the error of their plate's control", {
  for (n_plates in c(3, 6)) {
    plate <- rep(seq_len(n_plates), each = 9)
    kind <- rep(rep(0:2, each = 3), n_plates)
    kind <- ifelse(kind == 0, 7, (plate + kind) %% n_plates + 1)
    design <- data.frame(condition = ifelse(kind == 7, "DMSO", paste0(LETTERS[kind], plate)))
    design$batch <- plate
    shifts <- with_seed(2, {
      cbind(matrix(rnorm(3000, 0, 0.13), 500), 0)[, kind] + matrix(rnorm(3000), 500)[, plate]
    })
    result <- quick_screen(designed_screen(design, shifts, 500))
    expect_equal(share_with_partner(1 - as.matrix(result$distances)), 1)
    sure <- result$neighbours[result$neighbours$supported, ]
    expect_equal(substr(sure$condition, 1, 1), substr(sure$neighbour, 1, 1))
  }
})
