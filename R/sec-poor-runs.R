# Runs that would spoil the answer for the others, and are left out.

# Whether next to nothing passes the filter in a run, or its peaks follow those of no other run
# though the others agree. Two runs cannot show which of them is at fault.
unlike_runs <- function(runs, min_r = 0.3, good_r = 0.6) {
  if (length(runs) < 3) {
    return(rep(FALSE, length(runs)))
  }
  r <- abs(apex_orders(run_apexes(runs)))
  diag(r) <- 0
  best <- row_maxima(r)
  best < min_r & stats::median(best) >= good_r
}

# Which runs to compare between conditions. A poor one is left out if its condition has another.
usable_runs <- function(runs, min_agreement) {
  if (min_agreement == 0) {
    return(rep(TRUE, length(runs)))
  }
  poor <- unlike_runs(runs)
  condition <- run_field(runs, "condition")
  poor <- poor & condition %in% condition[!poor]
  if (any(poor)) {
    ps_warn(c(
      "Left out for being empty or unlike every other run: {some_of(names(runs)[poor])}.",
      i = "See {.fn sec_quality}. {.code min_agreement = 0} keeps every run."
    ), class = "proteoshift_poor_run")
  }
  !poor & !short_runs(runs, !poor)
}

# Profiles are compared on the fractions that all runs cover, so a run that ends early would hide
# the rest of the column. It is left out where its condition keeps two runs.
short_runs <- function(runs, used, least_share = 0.8) {
  span <- used * vapply(runs, function(run) diff(range(run$fraction)), numeric(1))
  short <- rep(FALSE, length(runs))
  for (group in condition_groups(runs)) {
    cut <- used[group] & span[group] < least_share * max(span[group])
    if (any(cut) && sum(used[group] & !cut) >= 2) {
      oriented <- suppressMessages(oriented_runs(runs[group], names(which.max(span[group]))))
      short[group] <- cut & !stretched_runs(oriented$runs, oriented$apexes, oriented$reference)
    }
  }
  if (any(short)) {
    ps_warn(c(
      "Left out for covering only a part of the column: {some_of(names(runs)[short])}.",
      i = "{.code min_agreement = 0} keeps every run, and compares the fractions that all cover."
    ), class = "proteoshift_poor_run")
  }
  short
}

# Which of one condition's runs, from with_monomer_lines(), to score pairs on. Another kind of
# separation has unlike peaks too, but keeps partners together.
scorable_runs <- function(runs) {
  poor <- unlike_runs(runs)
  sound <- runs[!poor]
  poor[poor] <- vapply(runs[poor], function(run) {
    !identical(run$line$direction[1], "none") && !keeps_partners(run, sound)
  }, NA)
  if (any(poor)) {
    ps_warn(c(
      "Left out for being empty or unlike every other run: {some_of(names(runs)[poor])}.",
      i = "Check that its rows have the right identifiers, and see {.fn sec_quality}.",
      i = "To keep another kind of separation, give it {.code sec_calibrate(direction = \"none\")}
           in a list as {.arg calibration}."
    ), class = "proteoshift_poor_run")
  }
  !poor
}

# Whether the proteins that elute most alike in the `others` are more alike in `run` than chance has
# it. Under chance, a partner's rank among a protein's correlations is uniform.
keeps_partners <- function(run, others, most = 1500, min_z = 3) {
  passing <- function(run) run$protein_id[run$passes]
  ids <- sort_text(intersect(passing(run), unlist(lapply(others, passing))))
  if (length(ids) < FEWEST_TYPICAL) {
    return(FALSE)
  }
  roots <- function(run) sqrt(scaled_profiles(run$values[match(ids, run$protein_id), ]))
  joined <- do.call(cbind, lapply(others, roots))
  best <- utils::head(order(-rowSums(joined > 0)), most)
  alike <- function(values) {
    r <- suppressWarnings(stats::cor(t(values[best, ])))
    replace(r, is.na(r) | row(r) == col(r), -1)
  }
  partner <- max.col(alike(joined), "first")
  once <- which(partner[partner] != seq_along(partner) | partner > seq_along(partner))
  own <- alike(roots(run))
  below <- (rowSums(own < own[cbind(seq_along(partner), partner)]) - 0.5) / (length(best) - 1)
  (mean(below[once]) - 0.5) * sqrt(12 * length(once)) >= min_z
}
