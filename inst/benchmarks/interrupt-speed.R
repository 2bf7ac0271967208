# How long R takes to come back after Ctrl-C, sent at several moments of a long call.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))

process <- callr::r_session$new()
invisible(process$run(function() {
  folder <- system.file("scripts", package = "proteoshift")
  for (script in list.files(folder, "^simulate", full.names = TRUE)) source(script)
  library(proteoshift)
  options(proteoshift.quiet = TRUE)
  set.seed(1)
  inputs <- globalenv()
  inputs$profiles <- matrix(runif(6e6), 1e5, dimnames = list(1:1e5, NULL))
  inputs$edges <- matrix(sample(3e4, 6e5, TRUE), ncol = 2)
  inputs$sec <- simulate_sec(10000, n_fractions = 80)
  inputs$series <- simulate_turnover(10000)
  inputs$fractions <- labelled_fraction(inputs$series$x, inputs$series$design)
  inputs$screen <- simulate_screen(37484, missing = 0.1)
  inputs$modules <- matrix(rnorm(5000), 50, dimnames = list(NULL, 1:100))
  NULL
}))

# The call is repeated for ever, so that the interrupt always finds it at work.
delay_after <- function(seconds, call) {
  process$call(args = list(call), function(call) {
    tryCatch(repeat eval(call, globalenv()), interrupt = function(condition) Sys.time())
  })
  Sys.sleep(seconds)
  sent <- Sys.time()
  process$interrupt()
  process$poll_process(-1)
  as.double(process$read()$result - sent, units = "secs")
}

calls <- expression(
  pairwise_pearson(profiles), sec_network(sec$x, sec$design, sec$standards),
  betweenness_change(edges, edges), rewiring_control(edges, edges),
  labelled_fraction(series$x, series$design), kd_ks(fractions),
  mpc_ms1(screen$x, screen$design, "DMSO"), mpc_tree(modules, n_boot = 1e6)
)
show_table("Seconds from Ctrl-C until R is back, at worst; must be under 1", data.frame(
  call = vapply(calls, function(call) deparse(call[[1]]), ""),
  seconds = vapply(calls, function(call) max(vapply(c(0.3, 0.8, 1.5, 4), delay_after, 0, call)), 0)
))
invisible(process$close())
