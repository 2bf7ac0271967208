# Which features a screen uses.

# Fewer features give no correlation between treatments that is worth the name.
MIN_SCREEN_FEATURES <- 10L

# A donor has strains of its own, and a plate features of its own. TRUE where a feature occurs in
# the sample's batch and subject, which takes two values there; NULL without such strata.
occurs_in_strata <- function(values, strata) {
  Reduce(`&`, lapply(strata, function(level) {
    level <- match(level, unique(level))
    seen <- t(rowsum(t(1 - is.na(values)), level))
    unname(seen >= rep(pmin(2, tabulate(level)), each = nrow(values)))[, level, drop = FALSE]
  }))
}

filter_features <- function(values, groups, settings, occurs = NULL) {
  present <- !is.na(values)
  threshold <- 0
  if (settings$quantile > 0 && any(present)) {
    threshold <- stats::quantile(values[present], settings$quantile, names = FALSE)
    present <- present & values >= threshold
  }
  if (settings$censor) {
    values[!present] <- NA_real_
  }
  members <- split(seq_along(groups), groups, drop = TRUE)
  passes <- if (is.null(occurs)) {
    lapply(members, function(j) rowMeans(present[, j, drop = FALSE]) >= settings$min_present)
  } else {
    values[!occurs] <- NA_real_
    present <- present & occurs
    present_within(present, occurs, members, settings)
  }
  kept <- Reduce(if (settings$present_in == "any") `|` else `&`, passes) & rowSums(present) > 0
  list(values = values[kept, , drop = FALSE], kept = kept, threshold = threshold)
}

# For each group, whether a feature is present in enough of the samples where it occurs. One sample
# is enough only for a feature that is common wherever it occurs.
present_within <- function(present, occurs, members, settings) {
  common <- rowSums(present) >= settings$min_present * rowSums(occurs)
  lapply(members, function(j) {
    n <- rowSums(present[, j, drop = FALSE])
    possible <- rowSums(occurs[, j, drop = FALSE])
    enough <- n >= settings$min_present * possible & (n >= min(2, length(j)) | common)
    ifelse(possible == 0, settings$present_in == "each", enough)
  })
}

# One value in every sample is a placeholder, which normalisation would turn into a pattern.
is_varying <- function(values) {
  is.na(rowSums(values)) | rowSums(values != values[, 1]) > 0
}

count_kept <- function(counts) {
  counts$n_input - sum(unlist(counts[names(counts) != "n_input"]))
}

# `counts` has `n_input`, and the features left out so far for each reason.
why_left_out <- function(counts, threshold, settings) {
  level <- if (threshold > 0) sprintf(" at an intensity of %.3g or more", threshold) else ""
  reasons <- c(
    n_sparse = paste0(
      "not present", level, " in ", as_text(100 * settings$min_present), "% of the samples of ",
      settings$present_in, " ", settings$group_by
    ),
    n_constant = "constant",
    n_background = paste("under", as_text(settings$min_blank_ratio), "times the blanks' level"),
    n_imprecise = paste0("varying by over ", as_text(100 * settings$max_qc_cv), "% in the QC runs")
  )
  n <- unlist(counts[intersect(names(reasons), names(counts))])
  why <- sprintf("%s left out as %s.", big_number(n), reasons[names(n)])[n > 0]
  stats::setNames(gsub("([{}])", "\\1\\1", why), rep("i", length(why)))
}

check_enough_features <- function(counts, threshold, settings) {
  kept <- count_kept(counts)
  if (kept < MIN_SCREEN_FEATURES) {
    ps_abort(c(
      "Only {kept} of {counts$n_input} feature{?s} can be used; it takes {MIN_SCREEN_FEATURES}.",
      why_left_out(counts, threshold, settings),
      i = "Give more features, or loosen the filter with {.fn mpc_settings}."
    ))
  }
}

report_left_out <- function(counts, threshold, settings) {
  check_enough_features(counts, threshold, settings)
  kept <- count_kept(counts)
  heading <- c(
    "Kept {big_number(kept)} of {big_number(counts$n_input)} features.",
    why_left_out(counts, threshold, settings)
  )
  if (counts$n_background + counts$n_imprecise > kept) {
    ps_warn(c(
      heading,
      i = "Most fail in the QC or blank runs. Check those runs, or loosen {.code max_qc_cv} and
           {.code min_blank_ratio} in {.fn mpc_settings}."
    ))
  } else if (kept < counts$n_input) {
    ps_inform(heading)
  }
}

check_sample_gaps <- function(share, labels, max_missing) {
  empty <- labels[is.na(share) | share > max_missing | share == 1]
  if (length(empty) > 0) {
    ps_abort(c(
      "Over {100 * max_missing}% of the features are missing in {some_of(empty)}.",
      i = "Remove {cli::qty(length(empty))}{?this sample/these samples} from the design."
    ))
  }
}
