source(system.file("scripts", "simulate-mpc.R", package = "proteoshift"), local = TRUE)

quick_settings <- function(...) {
  quick <- list(n_starts = 10, n_boot = 100, n_medoid_starts = 1, n_reruns = 2)
  do.call(mpc_settings, utils::modifyList(quick, list(...)))
}

quick_screen <- function(screen, ..., control = "DMSO", settings = quick_settings()) {
  mpc_ms1(screen$x, screen$design, control, ..., settings = settings)
}

planted_screen <- simulate_screen(400, missing = 0.03)

planted_result <- local({
  result <- NULL
  function() result <<- result %||% quick_screen(planted_screen)
})

inert_groups <- function(n) {
  stats::setNames(rep(NA, n), LETTERS[seq_len(n)])
}

# The steps before ICA, which are all that the tests of effects and the whitened distances need.
prepared_screen <- function(screen, control = "DMSO", scale = "intensity", remove_batch = NULL,
                            method = "consensus", settings = list()) {
  input <- quant_input(screen$x, screen$design, id = "feature_id", signed = scale == "log2_ratio")
  study <- screen_study(input$design, control, method, remove_batch)
  settings <- c(
    list(control = study$control, scale = scale, method = method, alpha = 0.05),
    resolve_mpc_settings(settings, method, scale, input$table)
  )
  prepared <- prepare_screen(input$table, study, settings, 1)
  statistics <- feature_statistics(prepared, study)
  c(
    prepared, treatment_effects(prepared, statistics, study, settings, 1),
    treatment_likeness(statistics, prepared, study, settings)
  )
}

whitened_screen <- function(screen, ...) {
  prepared_screen(screen, ..., method = "whitened")
}

# An inert screen of independent features whose design is given, plus `shifts` in log2.
designed_screen <- function(design, shifts = 0, n = 300, noise = 0.25, seed = 1) {
  design$label <- paste0("s", seq_len(nrow(design)))
  logs <- with_seed(seed, rnorm(n, 22, 1.5) + matrix(rnorm(n * nrow(design)), n) * noise + shifts)
  dimnames(logs) <- list(sprintf("f%04d", seq_len(n)), design$label)
  list(x = 2^logs, design = design)
}

authors_table <- function(name) {
  read_shared("mpc", paste0("authors_", name, ".tsv.gz"))
}

shared_screen <- function(file, annotation, condition) {
  table <- read_shared("mpc", file, sep = ",")
  x <- as.matrix(table[-annotation])
  dimnames(x) <- list(make.unique(as.character(table[[1]])), sub("isitine", "istine", colnames(x)))
  list(x = x, design = data.frame(label = colnames(x), condition = sub(condition, "", colnames(x))))
}

grouped_profiles <- function(seed = 1, noise = 0.7) {
  x <- with_seed(seed, matrix(rnorm(90), 30)[, c(1, 1, 2, 2, 3, 3, 3)] + rnorm(210, sd = noise))
  colnames(x) <- c("A1", "A2", "B1", "B2", "C1", "C2", "C3")
  x
}

expect_same_groups <- function(a, b) {
  testthat::expect_equal(match(a, unique(a)), match(b, unique(b)))
}

expect_all_finite <- function(result) {
  tables <- Filter(is.data.frame, unclass(result)[names(result) != "settings"])
  numbers <- unlist(lapply(tables, Filter, f = is.numeric))
  testthat::expect_false(any(is.nan(numbers) | is.infinite(numbers)))
}

gappy_values <- function(n, m, missing, seed = 1) {
  with_seed(seed, {
    x <- matrix(2^(rnorm(n, 16, 2) + rnorm(n * m, sd = 0.4)), n)
    replace(x, runif(n * m) < missing, NA)
  })
}
