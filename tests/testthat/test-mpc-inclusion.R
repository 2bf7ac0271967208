test_that("an OpenMS table gives an inclusion list of features that were shifted", {
  table <- withr::local_tempfile(fileext = ".tsv.gz")
  path <- withr::local_tempfile(fileext = ".csv")
  write_openms_table(planted_screen$x, planted_screen$design$label, table)
  result <- quick_screen(list(x = read_features(table), design = planted_screen$design))
  strongest <- with(result$associations, module[which.max(abs(score))])
  write_inclusion_list(result, path, n_features = 3, modules = strongest, rt_window = 10)
  written <- read.csv(path)
  rows <- match(written$mz, planted_screen$x$mz)
  expect_equal(written$rt, planted_screen$x$rt[rows])
  expect_equal(written$charge, planted_screen$x$charge[rows])
  expect_equal(written$rt_end - written$rt_start, rep(10, 3))
  expect_setequal(written$rank, 1:3)
  expect_true(all(rowSums(planted_screen$shifts[rows, ] != 0) > 0))
  expect_refusal(write_inclusion_list(result, path), "already exist")
})

test_that("features that cannot be targeted are passed over or refused", {
  path <- withr::local_tempfile(fileext = ".tsv")
  modules <- planted_result()$modules
  modules$mz[1] <- NA
  modules$mean_imputed[2] <- TRUE
  targets <- expect_note(write_inclusion_list(modules, path, n_features = 1), "1 feature without")
  expect_equal(targets$rank[targets$module == 1], 3)
  modules$rt <- modules$rt / 60
  expect_warning(write_inclusion_list(modules, path, overwrite = TRUE), "minutes")
  expect_refusal(write_inclusion_list(modules[names(modules) != "rt"], path), "mz")
  expect_refusal(write_inclusion_list(modules, path, modules = 99), "modules")
})
