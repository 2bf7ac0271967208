inert <- simulate_screen(1000, inert_groups(3))
of_a <- inert$design$label[inert$design$condition == "A"]

test_that("features that vanish or appear are counted, warned of, and filled on request", {
  top <- order(-inert$x[[of_a[1]]])[1:100]
  inert$x[top[1:60], of_a] <- NA
  inert$x[top[61:100], setdiff(inert$design$label, of_a)] <- NA
  expect_warning(result <- quick_screen(inert), "replicates of A \\(100\\)")
  expect_identical(result$treatments$n_off, c(60L, 0L, 0L))
  expect_identical(result$treatments$n_on, c(40L, 0L, 0L))
  expect_match(summary(result)$finding, "do not show that", all = FALSE)
  filled <- quick_screen(inert, settings = quick_settings(fill_absent = TRUE))
  expect_identical(filled$treatments$significant, c(TRUE, FALSE, FALSE))
})

test_that("gaps at random are no absences", {
  screen <- prepared_screen(simulate_screen(1000, inert_groups(3), missing = 0.3))
  expect_identical(sum(screen$absences), 0L)
})

test_that("less material under a detection limit is no effect", {
  p_values <- vapply(1:50, function(seed) {
    screen <- simulate_screen(1500, inert_groups(3), seed = seed)
    values <- as.matrix(screen$x[screen$design$label])
    values[, of_a] <- values[, of_a] / 2
    screen$x[screen$design$label] <- replace(values, values < quantile(values, 0.35), NA)
    prepared_screen(screen)$effects$p_value[1]
  }, numeric(1))
  expect_lte(mean(p_values < 0.05), 0.08)
})
