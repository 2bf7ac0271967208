test_that("the paper's reading differs from the scripts', and a name overrides either", {
  expect_equal(mpc_settings()$present_in, "any")
  paper <- mpc_settings("paper", association = "spearman")
  expect_equal(paper$present_in, "each")
  expect_true(paper$impute_first)
  expect_equal(paper$association, "spearman")
})

test_that("wrong settings are refused by name", {
  expect_refusal(mpc_settings(n_start = 5), "n_start")
  expect_refusal(mpc_settings("paper", 5), "unnamed")
  expect_refusal(mpc_settings(n_starts = 0), "n_starts")
  expect_refusal(mpc_settings(n_boot = NULL), "n_boot")
  expect_refusal(mpc_settings(max_qc_cv = -1), "max_qc_cv")
  expect_refusal(mpc_settings(quantile = 25), "quantile")
  expect_refusal(mpc_settings(n_modules = 2), "n_modules")
  expect_refusal(mpc_settings(present_in = "all"), "present_in")
  expect_refusal(quick_screen(planted_screen, settings = "paper"), "settings")
})

test_that("open settings follow the method, the scale and the kind of table", {
  resolve <- function(ids, method = "published", scale = "intensity", ...) {
    resolve_mpc_settings(list(...), method, scale, data.frame(feature_id = ids, a = 1))
  }
  numbered <- paste0("PEPTIDE_", 1:50)
  expect_equal(
    resolve(numbered)[c("quantile", "censor", "pseudocount", "tolerance", "n_modules")],
    list(quantile = 0.25, censor = FALSE, pseudocount = 1, tolerance = 1e-8, n_modules = 2:49)
  )
  expect_equal(resolve(numbered, "consensus")$n_modules, seq(10, 50, 2))
  expect_equal(resolve(numbered, "consensus")$n_starts, 100)
  expect_equal(resolve(numbered, "whitened")$quantile, 0)
  expect_note(resolve(numbered, max_qc_cv = 0.2), "no\\s+effect: max_qc_cv")
  expect_true(resolve(numbered, quantile = 0.75)$censor)
  expect_equal(resolve(numbered, scale = "ratio", quantile = 0.5)$quantile, 0)
  expect_equal(resolve(c("AAAAKPEDEK", "_LVNEM(ox)TEFAK_"))$quantile, 0)
})
