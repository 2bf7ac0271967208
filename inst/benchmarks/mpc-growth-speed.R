# The MS1 screen at the paper's size, 37,484 features in 48 samples, and at ten times the features.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-mpc.R", package = "proteoshift"))

groups <- stats::setNames(rep(1:5, each = 3), paste0(rep(LETTERS[1:5], each = 3), 1:3))
make <- function(size) {
  simulate_screen(37484 * size, groups, own_share = 0.02, n_factors = 3, missing = 0.1)
}
run <- function(screen) {
  clusters <- mpc_ms1(screen$x, screen$design, "DMSO", threads = 2)$treatments$cluster
  if (!all(clusters == groups)) stop("The planted groups were not found.", call. = FALSE)
}
show_table(
  "MS1 screen: growth, with 10% of the values missing",
  cbind(growth("mpc_ms1()", make, run), must_peak_mb = c(1000, 4000))
)
