# Features that a treatment makes vanish or appear. Their neighbours would fill them in as if
# nothing had happened, so they are counted, and on request set to the detection limit.

# For each treatment, the rows of `values` that are `off` and `on` against its reference. With
# `strata`, it is judged within each of them, and only for the features that `occurs` there.
screen_absences <- function(values, design, settings, strata = list(), occurs = NULL) {
  control <- settings$control
  judged <- settings$scale == "intensity" && anyNA(values)
  logs <- if (judged) log2(values)
  absent <- function(source, target) {
    if (!judged || sum(target) < 2 || !any(source)) {
      return(integer())
    }
    rows <- seq_len(nrow(values))
    if (!is.null(occurs)) {
      rows <- which(rowSums(!occurs[, source | target, drop = FALSE]) == 0)
    }
    rules <- list(min_margin = 1, alpha = settings$alpha)
    part <- function(samples) logs[rows, samples, drop = FALSE]
    if (length(rows) > 0) rows[judge_absence(part(source), part(target), rules)$absent]
  }
  stratum <- do.call(number_rows, c(list(rep(1L, nrow(design))), unname(strata)))$id
  lapply(stats::setNames(nm = setdiff(design$condition, control)), function(treatment) {
    own <- design$condition == treatment
    reference <- if (is.null(control)) !own else design$condition == control
    sets <- comparable_samples(own, reference, stratum)
    each <- function(source, target) {
      unique(unlist(lapply(sets, function(set) absent(source & set, target & set))))
    }
    list(off = each(reference, own), on = each(own, reference))
  })
}

# The strata that have replicates of both sides, one by one; else all that have the treatment.
comparable_samples <- function(own, reference, stratum) {
  sets <- lapply(unique(stratum[own]), function(level) stratum == level)
  full <- Filter(function(set) min(sum(own & set), sum(reference & set)) >= 2, sets)
  if (length(full) > 0) full else list(Reduce(`|`, sets))
}

# Every condition that lacks such a feature altogether gets each sample's detection limit.
at_detection_limit <- function(values, absences, conditions, limit_quantile = 0.01) {
  rows <- unique(unlist(absences))
  for (samples in split(seq_along(conditions), conditions)) {
    lacking <- rows[rowSums(!is.na(values[rows, samples, drop = FALSE])) == 0]
    for (j in samples) {
      values[lacking, j] <- stats::quantile(values[, j], limit_quantile, na.rm = TRUE)
    }
  }
  values
}

# A table of `n_off` and `n_on`, with the treatments as row names.
count_absences <- function(absences) {
  count <- function(kind) vapply(absences, function(rows) length(rows[[kind]]), integer(1))
  data.frame(n_off = count("off"), n_on = count("on"))
}

# A sentence on the treatments in which many features vanish or appear, or NULL.
absences_finding <- function(treatments, n_features, filled, min_share = 0.02, min_count = 10) {
  n <- treatments$n_off + treatments$n_on
  many <- which(n >= max(min_count, min_share * n_features))
  many <- many[order(-n[many])]
  if (length(many) > 0) {
    paste0(
      "Features vanish or appear in all replicates of ",
      listed_names(paste0(treatments$condition[many], " (", big_number(n[many]), ")")), ". ",
      if (filled) "They were set to the detection limit." else "Effects and tree do not show that."
    )
  }
}

warn_of_absences <- function(treatments, n_features, settings) {
  finding <- absences_finding(treatments, n_features, settings$fill_absent)
  if (!is.null(finding) && !settings$fill_absent) {
    ps_warn(c(
      "{finding}",
      i = "{.code mpc_settings(fill_absent = TRUE)} sets them to the detection limit."
    ), class = "proteoshift_absent_features")
  }
}

# A condition with less material has a higher detection limit once normalised. Of a feature near it
# only the high values are left, which would pass for a rise. TRUE for the features clear of that.
above_uneven_limits <- function(log_values, gaps, design, margin_log2 = 0.5) {
  limits <- vapply(seq_len(ncol(gaps)), function(j) {
    stats::quantile(log_values[!gaps[, j], j], 0.05)
  }, numeric(1))
  limits <- tapply(limits, design$condition, mean)
  even <- !any(gaps) || diff(range(limits)) < margin_log2 / 2
  even | rowMeans(log_values) > max(limits) + margin_log2
}
