# Usage: Rscript tools/compare-speed.R OLD_LIBRARY NEW_LIBRARY [PATTERN]
# Times the calls of the release's speed benchmarks in two installed builds, on the same inputs and
# two threads, and fails if one has become more than 10% slower. Compile both with the same flags.

arguments <- commandArgs(trailingOnly = TRUE)
MOST_RATIO <- 1.1
# Each call gets turns until both builds together have used this many seconds, and at least two.
SECONDS_A_CALL <- 3

CASES <- list(
  pearson = list(
    make = quote({
      noise <- profiles(5000, 60, 0.5)
      peaked <- profiles(5000, 60, 0.5, peaks = TRUE)
      large <- profiles(20000, 100, 0.5, peaks = TRUE)
    }),
    calls = expression(
      pairwise_pearson(noise), pairwise_pearson(peaked), pairwise_pearson(large, zeros = "zero")
    )
  ),
  network = list(
    make = quote({
      random <- matrix(sample(5000, 2e5, TRUE), ncol = 2)
      ring <- cbind(1:5000, c(2:5000, 1))
    }),
    calls = expression(betweenness_change(random, random), betweenness_change(ring, ring))
  ),
  sec = list(
    make = quote({
      six <- simulate_sec(1000, n_fractions = 80)
      two <- simulate_sec(5000, n_fractions = 60, n_replicates = 1)
      one <- two$x[!startsWith(names(two$x), "treated")]
    }),
    calls = expression(
      sec_network(six$x, six$design, six$standards),
      sec_network(six$x, six$design, six$standards, "published"),
      sec_candidates(one, two$standards), sec_candidates(one),
      sec_peaks(one, calibration = two$standards), elution_change(two$x, two$design)
    )
  ),
  lfq = list(
    make = quote({
      amounts <- matrix(runif(1e4, 0.3, 1), 10, dimnames = list(letters[1:10], paste0("s", 1:1000)))
      x <- simulate_coculture(amounts, 2000, limit_log2 = 23.3)[sample(20000), ]
    }),
    calls = expression(lfq_ratio(x, method = "sum"), lfq_ratio(x, method = "robust"))
  ),
  turnover = list(
    make = quote({
      series <- simulate_turnover(1905)[c("x", "design")]
      fractions <- labelled_fraction(series$x, series$design)
    }),
    calls = expression(
      labelled_fraction(series$x, series$design, enrichment = 0.06075),
      labelled_fraction(series$x, series$design), kd_ks(fractions)
    )
  ),
  mpc = list(
    make = quote({
      a549 <- public_screen("A549")
      modules <- as.matrix(authors_table("ms1", "module_treatment")[-1])
    }),
    calls = expression(mpc_ms1(a549$x, a549$design, scale = "ratio"), mpc_tree(modules))
  ),
  read = list(
    make = quote({
      script <- parse(system.file("benchmarks", "read-speed.R", package = "proteoshift"))
      eval(Find(function(line) identical(line[[2]], quote(write_protein_groups)), script))
      groups <- write_protein_groups(tempfile(), 200)
    }),
    calls = expression(read_proteins(groups))
  )
)

start_session <- function(library) {
  options <- callr::r_session_options(libpath = c(normalizePath(library), .libPaths()))
  session <- callr::r_session$new(options, wait_timeout = 60000)
  session$run(function() {
    source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
    data.table::setDTthreads(2)
  })
  session
}

# The old build makes the inputs, since the new one must accept them.
share_inputs <- function(make, sessions) {
  file <- tempfile()
  on.exit(unlink(file))
  sessions$old$run(args = list(make, file), function(make, file) {
    folders <- system.file(c("scripts", "benchmarks"), package = "proteoshift")
    for (script in list.files(folders, "^simulate|^helpers-", full.names = TRUE)) source(script)
    set.seed(1)
    inputs <- new.env()
    eval(make, inputs)
    saveRDS(as.list(inputs), file, compress = FALSE)
  })
  for (session in sessions) {
    session$run(args = list(file), function(file) is.null(list2env(readRDS(file), globalenv())))
  }
}

seconds_in <- function(session, call) {
  session$run(args = list(call), function(call) {
    measure(function() eval(call, globalenv()), times = 1)$seconds
  })
}

# The builds take turns, and the best turn counts: other work on the machine only ever adds time.
compare_call <- function(call, sessions) {
  turns <- NULL
  while (NROW(turns) < 2 || (NROW(turns) < 7 && sum(turns) < SECONDS_A_CALL)) {
    turns <- rbind(turns, vapply(sessions, seconds_in, numeric(1), call))
  }
  best <- apply(turns, 2, min)
  ratio <- best[["new"]] / best[["old"]]
  cat(sprintf("%8.3f %8.3f %6.2f  %s\n", best[["old"]], best[["new"]], ratio, deparse1(call)))
  ratio
}

compare_case <- function(case) {
  sessions <- lapply(c(old = arguments[1], new = arguments[2]), start_session)
  on.exit(for (session in sessions) session$close())
  share_inputs(case$make, sessions)
  vapply(case$calls, compare_call, numeric(1), sessions)
}

if (length(arguments) < 2) stop("Give the libraries of the old and the new build.", call. = FALSE)
chosen <- grep(c(arguments[-(1:2)], "")[1], names(CASES))
if (length(chosen) == 0) stop("The cases are ", toString(names(CASES)), ".", call. = FALSE)
cat("  old, s   new, s  ratio\n")
ratios <- unlist(lapply(CASES[chosen], compare_case))
if (any(ratios > MOST_RATIO)) stop("Slower than allowed: ", sum(ratios > MOST_RATIO), call. = FALSE)
