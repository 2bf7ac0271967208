# Designs of conditions A and B, one for each way in which runs depend on each other.
study_designs <- function() {
  grid <- function(...) {
    design <- expand.grid(..., condition = c("A", "B"), stringsAsFactors = FALSE)
    cbind(label = paste0("run", seq_len(nrow(design))), design)
  }
  own <- function(design, name) {
    replace(design, name, list(paste0(design$condition, design$replicate)))
  }
  list(
    injections = own(grid(injection = 1:3, replicate = 1:4), "specimen"),
    fractions = own(grid(fraction = 1:3, replicate = 1:4), "specimen"),
    pairs = grid(subject = paste0("patient", 1:5)),
    batches = cbind(grid(replicate = 1:6), batch = c(1, 1, 1, 1, 2, 2, 1, 1, 2, 2, 2, 2)),
    subjects = own(grid(time = c(0, 2, 8), replicate = 1:4), "subject")
  )
}

# Linear intensities in which each specimen, subject, batch, time and fraction has an effect of its
# own on each protein. The first `n_changed` proteins are higher in B.
study_values <- function(design, n_changed = 0, n = 2000, seed = 1) {
  withr::local_seed(seed)
  spread <- sqrt(0.04 * 6 / stats::rchisq(n, 6))
  draws <- function(columns) spread * matrix(stats::rnorm(n * columns), n)
  values <- stats::rnorm(n, 25, 2) + draws(nrow(design))
  for (name in intersect(c("specimen", "subject", "batch", "time", "fraction"), names(design))) {
    level <- match(design[[name]], unique(design[[name]]))
    values <- values + 2 * draws(max(level))[, level]
  }
  values[seq_len(n_changed), design$condition == "B"] <-
    values[seq_len(n_changed), design$condition == "B"] + 1
  structure(2^values, dimnames = list(paste0("P", seq_len(n)), design$label))
}
