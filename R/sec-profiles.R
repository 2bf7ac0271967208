# Operations on a run's profiles that several steps share.

zero_filled <- function(values) {
  replace(values, is.na(values), 0)
}

# Each profile as a share of its maximum, with 0 for not observed.
scaled_profiles <- function(values) {
  values <- zero_filled(values)
  top <- values[cbind(seq_len(nrow(values)), max.col(values, "last"))]
  values / replace(top, top == 0, 1)
}

# The profiles at the positions `at`, on straight lines between the measured `fraction`s.
interpolated_profiles <- function(values, fraction, at) {
  left <- pmax(1, findInterval(at, fraction))
  right <- pmin(length(fraction), left + 1)
  weight <- ifelse(right > left, (at - fraction[left]) / (fraction[right] - fraction[left]), 0)
  values <- zero_filled(values)
  weight <- rep(weight, each = nrow(values))
  values <- values[, left, drop = FALSE] * (1 - weight) + values[, right, drop = FALSE] * weight
  colnames(values) <- as_text(at)
  replace(values, values == 0, NA_real_)
}

# A failed or absent fraction would cut every peak across it in two, so it is interpolated. A longer
# gap than `longest` fractions becomes two empty ones, which no peak crosses.
mended_run <- function(run, longest = 3) {
  failed <- fraction_quality(run)$failed
  if (!any(failed) && all(follows_previous(run$fraction)[-1])) {
    return(run)
  }
  sound <- run$fraction[!failed]
  step <- fraction_step(run$fraction)
  missing <- ceiling(diff(sound) / step) - 1
  added <- ifelse(missing > longest, 2, missing)
  at <- rep(sound[-length(sound)], added) + step * sequence(added)
  values <- interpolated_profiles(run$values[, !failed, drop = FALSE], sound, at)
  empty <- rep(missing > longest, added)
  values[, empty] <- NA_real_
  if (!all(empty)) {
    ps_inform(paste(
      "Run {some_of(run$name)}: failed or absent fractions are interpolated:",
      "{toString(at[!empty], width = 60)}."
    ))
  }
  if (any(empty)) {
    ps_inform(
      "Run {some_of(run$name)} has over {longest} fractions missing after
       {toString(sound[-length(sound)][missing > longest])}; nothing is taken to elute there."
    )
  }
  sorted <- order(c(sound, at))
  run$values <- cbind(run$values[, !failed, drop = FALSE], values)[, sorted, drop = FALSE]
  run$fraction <- c(sound, at)[sorted]
  run
}

# A proteins x runs matrix from a vector for each run, with all runs' identifiers as row names.
by_protein <- function(vectors, ids) {
  all_ids <- unique(unlist(ids, use.names = FALSE))
  columns <- Map(function(vector, id) as.double(vector)[match(all_ids, id)], vectors, ids)
  matrix(
    as.double(unlist(columns)), length(all_ids), length(vectors),
    dimnames = list(all_ids, names(vectors))
  )
}

run_proteins <- function(runs) {
  lapply(runs, `[[`, "protein_id")
}

observed_means <- function(values) {
  means <- unname(rowMeans(values, na.rm = TRUE))
  replace(means, is.nan(means), NA_real_)
}

# The two conditions to compare: as named, or else the only two, in their order.
compared_conditions <- function(conditions, before, after) {
  conditions <- unique(conditions)
  if (length(conditions) < 2) {
    ps_abort(c(
      "A change needs two conditions, but there {?is/are} {length(conditions)}.",
      i = "Give the runs a {.field condition} in {.arg design}."
    ))
  }
  if (length(conditions) > 2 && (is.null(before) || is.null(after))) {
    ps_abort("Choose {.arg before} and {.arg after} among {some_of(conditions)}.")
  }
  before <- check_choice(before %||% setdiff(conditions, after)[1], conditions, "before")
  others <- setdiff(conditions, before)
  c(before = before, after = check_choice(after %||% others, others, "after"))
}

presence_status <- function(before, after) {
  c("neither", "before_only", "after_only", "both")[1 + (!is.na(before)) + 2 * (!is.na(after))]
}
