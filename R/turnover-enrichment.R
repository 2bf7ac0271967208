# The label's enrichment in new protein: as given, or estimated from the envelopes.

ENRICHMENT_ESTIMATES <- c("estimate", "pooled", "by_time")

# One value for each sample, as the user or the design gives it; NULL if it is to be estimated.
given_enrichment <- function(enrichment, data) {
  if (is.character(enrichment)) {
    check_choice(enrichment, ENRICHMENT_ESTIMATES)
    return(NULL)
  }
  samples <- data$samples
  if (is.null(enrichment)) {
    values <- samples[["enrichment"]]
    if (all(is.na(values))) {
      return(NULL)
    }
  } else {
    values <- enrichment_of_samples(enrichment, data)
  }
  values[is.na(values) & samples$time %in% 0] <- data$natural
  lacking <- samples$label[is.na(values) & !is.na(samples$time)]
  if (length(lacking) > 0) {
    ps_abort(c(
      "No enrichment is given for {some_of(lacking)}.",
      i = "Give one for every sample after time 0, or set {.code enrichment = \"estimate\"}."
    ))
  }
  check_atom_fraction(values[!is.na(samples$time)])
  against_highest(ifelse(is.na(samples$time), NA_real_, values), data)
}

enrichment_of_samples <- function(enrichment, data) {
  check_atom_fraction(enrichment)
  labels <- names(enrichment)
  if (length(enrichment) == 1) {
    return(rep(as.double(enrichment), nrow(data$samples)))
  }
  if (is.null(labels) && length(enrichment) != nrow(data$design)) {
    abort_argument(enrichment, "enrichment", "one number, or one for each row of the design")
  }
  found <- match_labels(labels %||% data$design$label, data$samples$label)
  as.double(enrichment)[match(seq_len(nrow(data$samples)), found)]
}

# A sample without label is fitted against the highest enrichment of its condition, else of all.
against_highest <- function(values, data) {
  unlabelled <- which(values <= 1.02 * data$natural)
  values[unlabelled] <- NA_real_
  if (all(is.na(values))) {
    ps_abort(c(
      "No enrichment is above the natural abundance of {data$isotope}, {data$natural}.",
      i = "Give the total atom fraction of the label in new protein, and check {.arg isotope}."
    ))
  }
  for (i in unlabelled) {
    series <- values[which(data$samples$condition == data$samples$condition[i])]
    values[i] <- max(if (all(is.na(series))) values else series, na.rm = TRUE)
  }
  values
}

# One row for each group of samples; `group` is NA for samples that take no part.
fit_enrichment <- function(pilot, group, noise, spread, data, threads, pooled = NA) {
  table <- table_rows(pilot$strongest, which(!is.na(group[pilot$strongest$sample])))
  table$sample <- group[table$sample]
  n_groups <- max(0L, group, na.rm = TRUE)
  context <- kernel_context(threads)
  fit <- new_table(run_kernel(cpp_label_enrichment(table, n_groups, noise, spread, context)))
  excess <- fit$enrichment - data$natural
  margin <- exp(stats::qt(0.975, pmax(1, fit$n_ions - 1)) * fit$se)
  # Noise alone gains a little, at the lowest enrichments. A single ion has no interval, but a close
  # fit still fixes the enrichment.
  labelled <- fit$gain > 0.15 & excess > 0.003
  fit$valid <- (labelled & (fit$se < 0.25 | fit$n_ions == 1 & fit$gain > 1)) %in% TRUE
  # An ion that overlaps one channel also gains, so the label must explain more than that would.
  # Once the `pooled` samples have shown the label, a weak time may agree with them without that.
  agrees <- excess < 1.5 * (pooled - data$natural)
  fit$valid <- fit$valid & (fit$lead > 0 | agrees) %in% TRUE
  fit$enrichment_low <- data$natural + excess / margin
  fit$enrichment_high <- pmin(1, data$natural + excess * margin)
  fit$spread <- rep(spread, n_groups)
  fit
}

# One enrichment for all samples after time 0. Where the envelopes are resolved, the width of the
# labelled one shows whether all new molecules have the same enrichment.
pooled_enrichment <- function(pilot, data, threads) {
  group <- ifelse(data$samples$time > 0, 1L, NA_integer_)
  fit <- function(noise, spread) fit_enrichment(pilot, group, noise, spread, data, threads)
  first <- fit(list(proportional = 0, sd = 0.01), 0)
  if (!isTRUE(first$gain > 0)) {
    return(NULL)
  }
  noise <- learn_noise(pilot, rep(first$enrichment, length(group)), 0, threads)
  pooled <- fit(noise, 0)
  if (pooled$enrichment > RESOLVED_ENRICHMENT) {
    # The width shows in the faint channels, so they are given their full weight here.
    spreads <- c(0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)
    relative <- list(proportional = 0.998, sd = 0.001)
    loss <- vapply(spreads, function(spread) fit(relative, spread)$loss, numeric(1))
    if (min(loss) < loss[1] - 0.03) pooled <- fit(noise, spreads[which.min(loss)])
  }
  list(fit = pooled, noise = noise)
}

# `times` has a row for each condition and time after 0, and `group` gives each sample's.
enrichment_by_time <- function(pilot, noise, spread, data, threads, pooled = NA) {
  samples <- data$samples
  labelled <- which(samples$time > 0)
  labelled <- labelled[order(
    match(samples$condition[labelled], data$design$condition), samples$time[labelled]
  )]
  groups <- number_rows(samples$condition[labelled], samples$time[labelled])
  group <- groups$id[match(seq_len(nrow(samples)), labelled)]
  times <- samples[labelled[groups$first], c("condition", "time")]
  estimates <- fit_enrichment(pilot, group, noise, spread, data, threads, pooled)
  list(group = group, times = cbind(times, estimates))
}

# Which estimates differ from `reference`, beyond their error and by more than `tolerance`.
departs_from <- function(times, reference, natural, tolerance) {
  gap <- abs(log((times$enrichment - natural) / (reference - natural)))
  error <- times$se * stats::qt(1 - 0.001 / nrow(times), pmax(1, times$n_ions - 1))
  (times$valid & gap > pmax(error, log1p(tolerance))) %in% TRUE
}

as_percent <- function(x) {
  paste0(signif(100 * x, 4), "%")
}

warn_if_contradicted <- function(given, pilot, noise, data, threads) {
  # A high enrichment that is only claimed must not vouch for estimates that overlaps could give.
  claimed <- max(given, na.rm = TRUE)
  if (claimed > RESOLVED_ENRICHMENT) claimed <- NA
  by_time <- enrichment_by_time(pilot, noise, 0, data, threads, claimed)
  times <- by_time$times
  reference <- as.vector(tapply(given, by_time$group, mean))
  off_by <- function(tolerance) which(departs_from(times, reference, data$natural, tolerance))
  mostly <- function(off) length(off) > nrow(times) / 2
  # Early times run low while the precursors lag, so a few of them must be far off to count.
  serious <- mostly(off_by(0.1)) || length(off_by(0.3)) > nrow(times) / 8
  off <- off_by(if (serious) 0.1 else 0.03)
  if (serious || mostly(off)) {
    signal <- if (serious) ps_warn else ps_inform
    ratio <- (times$enrichment[off] - data$natural) / (reference[off] - data$natural)
    signal(c(
      "The envelopes contradict the given enrichment at {length(off)} of {nrow(times)} time{?s},
       typically by {signif(100 * stats::median(abs(ratio - 1)), 2)}% of its value.",
      x = paste(
        "At time {times$time[off[1]]} they show {as_percent(times$enrichment[off[1]])}",
        "{data$isotope}, not {as_percent(reference[off[1]])}."
      ),
      i = if (!serious) "If the given value is the wrong one, slow rates are off by about as much.",
      i = "See {.fn label_enrichment}; {.code enrichment = \"estimate\"} fits with its values.",
      i = if (data$isotope == "2H") {
        "If the enrichment is right, the labelled sites may not be: try {.code sites = \"learn\"}."
      }
    ), class = "proteoshift_enrichment")
  }
}

# For each sample: enrichment, enrichment_low, enrichment_high and spread.
estimated_enrichment <- function(mode, pilot, data, threads) {
  pooled <- pooled_enrichment(pilot, data, threads)
  if (!isTRUE(pooled$fit$valid)) {
    ps_abort(c(
      "The enrichment cannot be estimated: too few envelopes after time 0 show any label.",
      i = "Give {.arg enrichment}, and check {.arg isotope} and the design's {.field time}."
    ))
  }
  fit <- pooled$fit
  warn_if_spread(fit, data)
  by_time <- enrichment_by_time(pilot, pooled$noise, fit$spread, data, threads, fit$enrichment)
  times <- by_time$times
  varies <- any(departs_from(times, fit$enrichment, data$natural, 0.05))
  if (varies && mode != "by_time") {
    ps_warn(c(
      paste(
        "One enrichment does not describe the data: it runs from",
        "{paste(as_percent(range(times$enrichment[times$valid])), collapse = ' to ')}."
      ),
      i = if (mode == "pooled") "Consider {.code enrichment = \"by_time\"}.",
      i = if (mode != "pooled") "Each condition and time gets its own; see {.fn label_enrichment}.",
      i = if (mode != "pooled") "If it rises with time, {.fn kd_ks} needs {.arg precursor}."
    ), class = "proteoshift_enrichment")
  }
  if (any(times$valid) && (mode == "by_time" || varies && mode == "estimate")) {
    return(times[nearest_estimate(times, data$samples), ])
  }
  by_condition <- if (mode == "estimate") enrichment_by_condition(pilot, pooled, data, threads)
  if (!is.null(by_condition)) {
    return(by_condition)
  }
  ps_inform(paste0(
    "Estimated enrichment: {as_percent(fit$enrichment)} {data$isotope}",
    if (!is.na(fit$se)) {
      " (95% interval {as_percent(fit$enrichment_low)} to {as_percent(fit$enrichment_high)})"
    },
    ", from {fit$n_ions} ion{?s}."
  ))
  fit[rep(1, nrow(data$samples)), ]
}

# Even a small difference in enrichment would make every protein differ between conditions. Gives a
# row for each sample, or NULL if the conditions agree within their error.
enrichment_by_condition <- function(pilot, pooled, data, threads) {
  samples <- data$samples
  conditions <- unique(samples$condition[which(samples$time > 0)])
  if (length(conditions) < 2) {
    return(NULL)
  }
  group <- match(samples$condition, conditions)
  labelled <- ifelse(samples$time > 0, group, NA_integer_)
  fits <- fit_enrichment(pilot, labelled, pooled$noise, pooled$fit$spread, data, threads)
  if (!all(fits$valid) || !any(departs_from(fits, pooled$fit$enrichment, data$natural, 0))) {
    return(NULL)
  }
  ps_inform(paste(
    "Estimated enrichment, which differs between conditions:",
    "{paste(as_percent(fits$enrichment), 'in', conditions)}."
  ))
  fits[first_known(group, rep(which.max(fits$enrichment), length(group))), ]
}

warn_if_spread <- function(fit, data) {
  if (fit$spread > 0) {
    ps_warn(c(
      "One enrichment does not describe the data: the labelled envelopes are too wide.",
      i = paste(
        "New protein is fitted as a range of enrichments, with mean {as_percent(fit$enrichment)}",
        "and standard deviation {as_percent(enrichment_sd(fit))}."
      )
    ), class = "proteoshift_enrichment")
  }
}

enrichment_sd <- function(fit) {
  sqrt(fit$spread / (1 + fit$spread) * fit$enrichment * (1 - fit$enrichment))
}

# For each sample the valid estimate nearest in time, of its own condition if that has one.
# Time 0 takes the highest.
nearest_estimate <- function(times, samples) {
  vapply(seq_len(nrow(samples)), function(i) {
    own <- which(times$valid & times$condition == samples$condition[i])
    if (length(own) == 0) own <- which(times$valid)
    later <- isTRUE(samples$time[i] > 0)
    own[which.min(if (later) abs(times$time[own] - samples$time[i]) else -times$enrichment[own])]
  }, integer(1))
}

#' Estimate the label's enrichment
#'
#' Use this to check the enrichment that you meant to give, or to see whether it was reached at
#' once. It finds the enrichment of new protein that fits the envelopes of the most intense ions
#' best, at each time. Each envelope has its own labelled fraction, so the estimate rests on the
#' shape of the envelopes alone. It rises over time when the precursor pool lags behind the label.
#'
#' An envelope needs three channels to take part. The interval covers the scatter between ions; it
#' cannot cover a distortion that all ions share. The estimate is weak where little protein is new.
#' It is not valid unless the label explains the envelopes better than one overlapping ion in each
#' would, and at least a tenth of the labelled envelope lies in the channels that were looked for.
#'
#' @inheritParams labelled_fraction
#' @param by Text: `"time"` gives one estimate for each condition and time after 0, and `"all"`
#'   one for all of them together.
#' @return A data.frame of class `label_enrichment`, with a [plot()][turnover_plots] method:
#' * `condition`, `time`: `NA` with `by = "all"`.
#' * `enrichment`, `enrichment_low`, `enrichment_high`: the total atom fraction, with its 95%
#'   interval.
#' * `enrichment_sd`: its standard deviation between new molecules. It is fitted only above 20%
#'   enrichment, and is 0 where one enrichment describes them all.
#' * `n_ions`: the ions used.
#' * `valid`, `reason`: whether the envelopes fix the enrichment, and if not, why.
#' @family turnover
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' design <- read_design(proteoshift_example("turnover_design.tsv"))
#' label_enrichment(x, design, by = "all")
#' plot(label_enrichment(x, design))
#' @export
label_enrichment <- function(x, design, isotope = c("15N", "2H", "13C"), by = c("time", "all"),
                             threads = NULL, cysteine = NULL) {
  if (missing(design)) abort_no_design("time")
  isotope <- table_isotope(x, isotope)
  by <- check_choice(by)
  data <- index_isotopologues(x, design, isotope, cysteine)
  pilot <- pilot_tables(data)
  pooled <- pooled_enrichment(pilot, data, threads)
  if (is.null(pooled)) {
    ps_abort(c(
      "No envelope after time 0 has three channels and shows any label.",
      i = "Check {.arg isotope} and the design's {.field time}."
    ))
  }
  fit <- if (by == "all") {
    cbind(condition = NA_character_, time = NA_real_, pooled$fit)
  } else {
    shown <- if (pooled$fit$valid) pooled$fit$enrichment else NA
    enrichment_by_time(pilot, pooled$noise, pooled$fit$spread, data, threads, shown)$times
  }
  fit$enrichment_sd <- enrichment_sd(fit)
  fit$n_ions <- as.integer(fit$n_ions)
  fit$reason <- ifelse(fit$valid, NA_character_, "too little label")
  estimates <- paste0("enrichment", c("", "_low", "_high", "_sd"))
  fit[!fit$valid, estimates] <- NA_real_
  columns <- c("condition", "time", estimates, "n_ions", "valid", "reason")
  new_result(fit[columns], "label_enrichment")
}
