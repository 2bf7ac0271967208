# Seeds. Kernels draw from their own generator; R code draws inside with_seed().

check_seed <- function(seed) {
  if (is.null(seed)) sample.int(.Machine$integer.max, 1) else check_count(seed, min = -Inf)
}

# Evaluates `code` under a fixed generator and seed, and restores the caller's state.
with_seed <- function(seed, code) {
  force(seed)
  state <- get0(".Random.seed", globalenv(), inherits = FALSE)
  kind <- RNGkind()
  on.exit(restore_random_state(state, kind))
  set.seed(seed, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")
  code
}

restore_random_state <- function(state, kind) {
  global <- globalenv()
  if (is.null(state)) {
    suppressWarnings(RNGkind(kind[1], kind[2], kind[3]))
    rm(".Random.seed", envir = global)
  } else {
    global[[".Random.seed"]] <- state
  }
}
