skip_if_not_installed("limma")

test_that("blocks enter the model exactly, with missing values too", {
  mix <- lfq_mixes(c(p = 0.5, q = 0.5, r = 0.5), effects = outer(sin(1:400), rep(1:3, 3)))
  mix$x[cbind(1:9, 3:11)] <- NA
  paired <- lfq_test(mix$x, mix$design, "r_vs_p", block = "replicate", method = "published")
  model <- model.matrix(~ condition + factor(replicate), mix$design)
  fit <- limma::eBayes(limma::lmFit(log2(lfq_values(mix$x))[1:200, ], model))
  expect_equal(paired$P.Value[1:200], unname(fit$p.value[, "conditionr"]))
  batched <- transform(mix$design, batch = replicate)
  told <- expect_note(lfq_test(mix$x, batched, "r_vs_p", method = "published"), "batch")
  expect_equal(told, paired)
  expect_equal(lfq_test(mix$x, batched, block = FALSE), lfq_test(mix$x, mix$design))
})

test_that("a block's effect is never reported as a condition's", {
  mix <- lfq_mixes(n_replicates = 4)
  design <- transform(mix$design, batch = c(1, 1, 1, 2, 1, 2, 2, 2))
  mix$x[1, 6:7] <- NA
  for (method in c("published", "treat")) {
    tests <- lfq_test(mix$x, design, method = method)
    expect_equal(tests$reason[1:2], c("confounded with the block", NA))
  }
  expect_refusal(lfq_test(mix$x, transform(design, batch = condition)), "confounded")
  expect_refusal(lfq_test(mix$x, transform(design, batch = NA)), "no batch in row 1")
  expect_refusal(lfq_test(mix$x, design, block = "day"), "lacks")
  expect_refusal(lfq_test(mix$x, design, block = 1), "names of columns")
})

test_that("treat is limma's", {
  mix <- lfq_mixes()
  fit <- limma::lmFit(log2(lfq_values(mix$x))[1:200, ], cbind(1, rep(1:0, each = 3)))
  expect_equal(
    lfq_test(mix$x, mix$design, lfc = 1.5, method = "treat")$P.Value[1:200],
    unname(limma::treat(fit, lfc = 1.5)$p.value[, 2])
  )
})
