eigenfeatures <- with_seed(1, matrix(rnorm(48), 12))
conditions <- rep(c("b", "a", "c"), 3:5)

associate <- function(x, method, lost_df = 0) {
  r <- indicator_correlations(x, conditions, method)
  list(r = r, p = association_p_values(r, x, conditions, method, lost_df))
}

test_that("correlations and p-values equal base R's tests", {
  is_a <- conditions == "a"
  pearson <- cor.test(eigenfeatures[, 2], as.double(is_a))
  expect_equal(associate(eigenfeatures, "pearson")$r[[2, "a"]], pearson$estimate[[1]])
  expect_equal(associate(eigenfeatures, "pearson")$p[[2, "a"]], pearson$p.value)
  expect_equal(
    associate(eigenfeatures, "spearman")$p[, "a"],
    apply(eigenfeatures, 2, function(x) wilcox.test(x[is_a], x[!is_a])$p.value)
  )
  tied <- cor.test(round(eigenfeatures[, 1]), as.double(is_a), method = "spearman", exact = FALSE)
  expect_equal(associate(round(eigenfeatures), "spearman")$p[[1, "a"]], tied$p.value)
})

test_that("a flat eigenfeature goes with nothing, and no degree of freedom gives no p-value", {
  flat <- associate(cbind(eigenfeatures, 1), "spearman")
  expect_equal(unname(c(flat$r[5, ], flat$p[5, ])), rep(0:1, each = 3))
  expect_true(all(is.na(associate(eigenfeatures, "pearson", lost_df = 10)$p)))
})

test_that("beside plates, an association is lm()'s, and the control's error makes none", {
  design <- data.frame(condition = rep(c(rbind("DMSO", matrix(LETTERS[1:9], 3))), each = 3))
  design$batch <- rep(1:3, each = 12)
  result <- quick_screen(designed_screen(design), settings = quick_settings(n_boot = 0))
  first <- result$eigenfeatures[result$eigenfeatures$module == 1, ]
  plate <- factor(result$design$batch[match(first$sample, result$design$label)])
  by_hand <- coef(summary(lm(eigenfeature ~ I(condition == "E") + plate, first)))[2, 4]
  expect_equal(with(result$associations, p_value[module == 1 & condition == "E"]), by_hand)
  expect_lt(mean(result$associations$p_value < 0.05), 0.12)
})
