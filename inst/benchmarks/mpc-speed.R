# The whole MS1 screen against fastICA's starts alone, and the bootstrap against pvclust.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-mpc.R", package = "proteoshift"))

a549 <- public_screen("A549")
screen <- function(threads) mpc_ms1(a549$x, a549$design, scale = "ratio", threads = threads)
first <- screen(2)
fold_changes <- as.matrix(first$fold_changes[-1])
k <- first$overview$n_components

# The starts are independent and take minutes in all, so a quarter of them is timed.
fastica_starts <- function() {
  set.seed(1)
  for (start in 1:25) {
    fit <- fastICA::fastICA(fold_changes, k, method = "C", tol = 1e-6, maxit = 1000)
  }
  fit$S
}

# One start need not find every robust component, but it must find most.
same_components <- function(ours, theirs) {
  settings <- c(as.list(ours$settings[names(ours$settings) != "n_components"]), n_components = k)
  sources <- asNamespace("proteoshift")$robust_sources(fold_changes, settings, 2, NULL)$sources
  stats::median(apply(abs(stats::cor(sources, theirs)), 1, max)) > 0.99
}

support_race <- function(name) {
  x <- as.matrix(authors_table(name, "module_treatment")[-1])
  race(
    paste("bootstrap support,", name), function(threads) mpc_tree(x, threads = threads),
    function() pvclust::pvclust(x, nboot = 1000, iseed = 1, quiet = TRUE),
    function(ours, theirs) max(abs(ours$support$bp - theirs$edges$bp)) < 0.03,
    must = 30, goal = 100, times = 5
  )
}

whole <- race(
  "A549; fastICA's 25 starts x 4", screen, fastica_starts, same_components,
  must = c(50, 40), goal = c(120, 70), times = 5, portable = TRUE
)
scaled <- c("peer_s", "ratio", "ratio_one_thread")
whole[scaled] <- 4 * whole[scaled]
show_table("MS1 screen: speed", whole, support_race("ms1"), support_race("msms"))
