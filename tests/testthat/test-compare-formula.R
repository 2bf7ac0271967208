skip_if_not_installed("limma")

factorial <- expand.grid(
  replicate = 1:3, strain = c("wt", "ko"), medium = c("rich", "poor", "salt"),
  stringsAsFactors = FALSE
)
factorial$label <- paste0("run", 1:18)
factorial$age <- withr::with_seed(1, runif(18, 20, 60))
intensities <- study_values(factorial["label"], n = 300)
intensities[cbind(1:18, 1:18)] <- NA

by_hand <- function(formula, coefficients, design = factorial) {
  fit <- limma::eBayes(limma::lmFit(log2(intensities), model.matrix(formula, design)))
  limma::topTable(fit, coefficients, Inf, sort.by = "none", confint = TRUE)
}
ours <- function(formula, ..., design = factorial, method = "published") {
  lfq_test(intensities, design, formula = formula, method = method, ...)
}

test_that("each coefficient of two factors, their interaction and a covariate is limma's", {
  tests <- ours(~ strain * medium + age)
  x <- model.matrix(~ strain * medium + age, factorial)
  expect_equal(unique(tests$contrast), colnames(x)[-1])
  for (name in unique(tests$contrast)) {
    expected <- by_hand(~ strain * medium + age, name)
    expect_equal(as.list(tests[tests$contrast == name, names(expected)]), as.list(expected))
  }
})

test_that("a term of several coefficients gets limma's F-test", {
  expected <- by_hand(~ strain * medium, 5:6)
  tests <- ours(~ strain * medium, "medium:strain")
  expect_equal(tests$P.Value, expected$P.Value)
  expect_equal(abs(tests$logFC), pmax(abs(expected[[1]]), abs(expected[[2]])))
  expect_equal(ours(~ poly(age, 2), "poly(age, 2)")$P.Value, by_hand(~ poly(age, 2), 2:3)$P.Value)
  calibrated <- ours(~ strain * medium, "strain:medium", method = "calibrated")
  expect_gt(cor(calibrated$P.Value, tests$P.Value), 0.98)
  expect_refusal(ours(~ strain + medium, "medium", method = "treat"), "one coefficient")
})

test_that("the reference is the control, else the first level, and never the first row", {
  names <- function(...) unique(ours(~ strain + medium, ...)$contrast)
  expect_equal(names(design = factorial[18:1, ]), c("strainwt", "mediumrich", "mediumsalt"))
  expect_equal(names(control = "wt"), c("strainko", "mediumrich", "mediumsalt"))
  expect_equal(names(control = "wt_salt"), c("strainko", "mediumpoor", "mediumrich"))
  design <- transform(factorial, condition = factor(medium, c("salt", "rich", "poor")))
  withr::local_options(contrasts = c("contr.sum", "contr.poly"))
  tests <- ours(~ condition + strain, design = design)
  expect_equal(unique(tests$contrast)[1:2], c("conditionrich", "conditionpoor"))
})

test_that("two conditions are compared beside a covariate, and a batch is adjusted for", {
  design <- transform(factorial, condition = strain, batch = medium)
  tests <- ours(~ 0 + condition + age, "wt_vs_ko", design = design)
  expect_equal(tests$P.Value, by_hand(~ strain + age + medium, 2)$P.Value)
  expect_equal(tests$n_a[c(1, 4)], c(8, 9))
})

test_that("a trend's calls do not depend on the unit of time, and allow for the drift", {
  mix <- lfq_mixes(c(p = 0.2, q = 0.4, r = 0.8), effects = outer(1:400 <= 5, rep(0:2, each = 3)))
  trend <- function(step) {
    design <- data.frame(label = mix$design$label, Time = step * rep(0:2, each = 3))
    lfq_test(lfq_ratio(mix$x, method = "robust"), design, formula = ~Time)
  }
  days <- trend(1)
  minutes <- trend(1440)
  expect_equal(which(minutes$significant), 1:5)
  expect_equal(minutes$P.Value, days$P.Value, tolerance = 1e-5)
  expect_equal(1440 * minutes$CI.R, days$CI.R, tolerance = 1e-5)
  expect_equal(summary(days)$drift, c(1, -1), tolerance = 0.03)
})

test_that("a protein without the reference's cell gets no coefficient of another meaning", {
  intensities[20, factorial$strain == "ko" & factorial$medium == "poor"] <- NA
  tests <- lfq_test(intensities, factorial, "strainwt", formula = ~ strain * medium)
  expect_equal(which(!tests$valid), 20)
})

test_that("formulas that cannot work are refused", {
  expect_refusal(ours("strain"), "one-sided")
  expect_refusal(ours(y ~ strain), "one-sided")
  expect_refusal(ours(~1), "must name columns")
  expect_refusal(ours(~dose), "lacks the column")
  expect_refusal(ours(~ strain + medium, "age"), "terms are")
  expect_refusal(ours(~ 0 + medium + strain), "intercept")
  expect_refusal(ours(~ strain + medium + log(age - age)), "no finite term")
  expect_refusal(ours(~ strain + medium + nothing(age)), "cannot be applied")
  expect_refusal(ours(~ strain + medium, control = "none"), "one of the conditions")
  batched <- transform(factorial, batch = strain)
  expect_refusal(ours(~ strain + medium, design = batched), "confounded")
  expect_refusal(ours(~ strain + medium, design = factorial[1:6, ]), "never varies")
})
