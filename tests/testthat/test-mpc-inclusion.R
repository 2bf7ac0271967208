test_that("an OpenMS table gives an inclusion list of features that were shifted", {
  table <- withr::local_tempfile(fileext = ".tsv.gz")
  path <- withr::local_tempfile(fileext = ".csv")
  write_openms_table(planted_screen$x, planted_screen$design$label, table)
  result <- quick_screen(list(x = read_features(table), design = planted_screen$design))
  strongest <- with(result$associations, module[which.max(abs(score))])
  targets <- write_inclusion_list(result, path, n_features = 3, modules = strongest)
  written <- read.csv(path, check.names = FALSE)
  expect_named(written, c("Mass [m/z]", "CS [z]", "Polarity", "Start [min]", "End [min]"))
  rows <- match(written[[1]], planted_screen$x$mz)
  expect_lt(max(abs(written[[4]] - (planted_screen$x$rt[rows] / 60 - 0.5))), 0.0101)
  expect_lt(max(abs(written[[5]] - (planted_screen$x$rt[rows] / 60 + 0.5))), 0.0101)
  expect_equal(written[[2]], planted_screen$x$charge[rows])
  expect_setequal(targets$rank, 1:3)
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
  expect_warning(wide <- write_inclusion_list(modules, path, 1, NULL, 30, TRUE), "as seconds")
  expect_equal(wide$rt_end - wide$rt, rep(0.25, nrow(wide)))
  expect_refusal(write_inclusion_list(modules[names(modules) != "rt"], path), "mz")
  expect_refusal(write_inclusion_list(modules, path, modules = 99), "modules")
})

test_that("times in seconds and in minutes give one file, in each format", {
  features <- data.frame(
    feature_id = c("a", "b"), module = 1, rank = 1:2, mean_imputed = FALSE,
    mz = c(500.25, 400.5), rt = c(600, 12), charge = c(-2, 0)
  )
  lines <- function(unit, ...) {
    path <- withr::local_tempfile(fileext = ".csv")
    write_inclusion_list(transform(features, rt = rt / unit), path, ...)
    readLines(path)
  }
  withr::local_options(OutDec = ",")
  expect_equal(lines(1)[-1], c("400.5,,Positive,0,0.7", "500.25,2,Negative,9.5,10.5"))
  expect_equal(lines(60), lines(1))
  expect_equal(
    lines(60, format = "tribrid", rt_window = 2),
    c("m/z,z,t start (min),t stop (min)", "400.5,,0,1.2", "500.25,2,9,11")
  )
  expect_equal(lines(1, format = "table")[3], "a,500.25,-2,600,570,630,1,1")
  expect_warning(lines(3), "taken as minutes")
  expect_match(lines(3, rt_unit = "seconds", polarity = "negative")[2], "Negative,0,0.57$")
})
