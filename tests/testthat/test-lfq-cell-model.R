series <- lfq_mixes(c(p = 0.1, q = 0.3, r = 0.6, s = 0.9), n_replicates = 6, noise_log2 = 0.1)
series$design$replicate <- rep(1:3, each = 2)

test_that("the model is lm() on prcomp()'s first component of the technical medians", {
  model <- lfq_cell_model(series$x, series$design, series$amounts)
  shares <- prop.table(lfq_values(series$x), 2)
  profiles <- t(shares[, c(TRUE, FALSE)] + shares[, c(FALSE, TRUE)]) / 2
  fraction <- rep(c(0.1, 0.3, 0.6, 0.9), each = 3)
  oracle <- function(train, new) {
    pca <- prcomp(profiles[train, ])
    c(cbind(1, predict(pca, new)[, 1]) %*% coef(lm(fraction[train] ~ pca$x[, 1])))
  }
  expect_equal(model$mixes$fitted, oracle(1:12, profiles))
  out <- c(2, 5, 8, 11)
  expect_equal(model$mixes$held_out[out], oracle(-out, profiles[out, ]))
  predicted <- expect_note(predict(model, series$x[400:1, ]), "transfer badly")
  expect_equal(predicted$cell_fraction[predicted$species == "a"], oracle(1:12, t(shares)))
  expect_lt(summary(model)$rmse_held_out, 0.05)
  expect_equal(summary(model)$n_drivers, which(cumsum(model$proteins$loading^2) >= 0.95)[1])
  expect_warning(predict(model, series$x[series$x$protein_id != model$proteins[1, 1], ]), "drivers")
  expect_refusal(predict(model, lfq_ratio(series$x)), "before")
  expect_refusal(predict(model, data.frame(protein_id = "other", s = 1e6)), "No protein")
  expect_output(print(model), "transfer badly")
  expect_equal(n_drawn(plot(model), 2), 24)
})

test_that("mixes that cannot carry a model are refused", {
  fit <- function(x = series$x, design = series$design, cells = series$amounts) {
    lfq_cell_model(x, design, cells)
  }
  expect_refusal(fit(x = series$x[1:200, ]), "two species")
  expect_refusal(fit(design = series$design[1:6, ]), "different cell fractions")
  expect_refusal(fit(cells = replace(series$amounts, 1, NA)), "lacks counts")
  expect_warning(fit(design = transform(series$design, replicate = 1)), "not validated")
})
