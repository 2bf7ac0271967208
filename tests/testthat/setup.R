withr::local_options(
  proteoshift.quiet = TRUE,
  batchtools.verbose = FALSE,
  cli.condition_width = Inf,
  .local_envir = teardown_env()
)
