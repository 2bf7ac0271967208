# The call to the kernel that fits curves, and the points that it takes.
#
# A `model` has the ions' effects (`fading`, `distortion`, `rate_sd`), whether it is a `chase`,
# whether any shared parameter is `estimated`, and `shared`: a matrix with a row for each condition
# and the columns SHARED. `group` gives each curve's row there.

SHARED <- c("log_plateau", "delay", "share")

# A measured FCP that is too low by chance both raises a point's pull and asks for a faster rate.
# To second order, this weight on its departure from the protein's trend cancels that bias.
fcp_weights <- function(points, n) {
  centred <- function(x) x - mean_by(x, points$curve, n)[points$curve]
  slope <- slope_by(points$log_fcp, points$time, points$curve, n, intercept = TRUE)$slope
  slope[distinct_by(points$time, points$curve, n) < 2] <- 0
  departure <- centred(points$log_fcp) - slope[points$curve] * centred(points$time)
  exp(1.5 * pmin(0.5, pmax(-0.5, departure)))
}

# A fraction of 0 or 1 that stands for a form below the detection limit is only a bound, and a lost
# peak looks the same. Such points count only where a curve has nothing better: no time at which
# most of its peptides show both forms.
without_censored <- function(points, n) {
  if (is.null(points$censored)) {
    return(points)
  }
  censored <- points$censored > 0.5
  cells <- number_rows(points$curve, points$time)
  seen <- mean_by(as.double(censored), cells$id, cells$n) <= 0.5
  measured <- tabulate(points$curve[cells$first[seen]], n) > 0 &
    tabulate(points$curve[!censored], n) > 1
  take_rows(points, which(!(censored & measured[points$curve])))
}

# The weighted `points` after time 0 of the curves that have enough peptides, with each curve's
# `n_peptides` and its fraction at the `start`.
curve_points <- function(data, points, min_peptides) {
  n <- nrow(data$curves)
  at_start <- points$time == 0
  start <- which(at_start)
  level <- points$lpf[start] + (points[["offset"]][start] %||% 0)
  start <- median_by(level, points$curve[start], n)
  points <- take_rows(points[setdiff(names(points), c("intensity", "fcp"))], which(!at_start))
  n_peptides <- distinct_by(points$peptide, points$curve, n)
  if (any(n_peptides > 0 & n_peptides < min_peptides)) {
    points <- take_rows(points, cpp_rows_of(points$curve, n_peptides >= min_peptides))
  }
  points <- without_censored(points, n)
  points$weight <- point_weights(points)
  if (!is.null(points$shared_variance)) points$weight <- points$weight * fcp_weights(points, n)
  list(points = points, n_peptides = n_peptides, start = start)
}

# With `fading`, the offset of time 0 belongs to the old protein only, and goes as that is replaced.
# The kernel's fractions run from 0 to 1, so the plateau and a chase are taken out here.
fit_curves <- function(points, group, model, context, detail = FALSE) {
  shared <- model$shared[group, , drop = FALSE]
  lpf <- if (model$fading) points$lpf / (1 - points$offset) else points$lpf
  if (any(shared[, "log_plateau"] != 0)) lpf <- lpf / exp(unname(shared[, 1]))[points$curve]
  model[c("delay", "share")] <- list(shared[, "delay"], shared[, "share"])
  run_kernel(cpp_fit_curves(
    points$curve, points$ion, points$peptide, points$unit, points$time,
    if (model$chase) 1 - lpf else lpf, exp(points$log_fcp), points$weight,
    points[["path"]] %||% points$log_fcp, length(group), model, detail, context
  ))
}

# Some of the `curves`, spread from the slowest to the fastest and numbered anew: at most `most`,
# and fewer if they would have more than about 100 points each. `level` is each one's mean fraction.
pilot_curves <- function(points, curves, level, most) {
  size <- mean(tabulate(points$curve, length(level))[curves])
  ranked <- curves[order(level[curves])]
  chosen <- ranked[evenly_spaced(length(ranked), most * min(1, max(0.25, 100 / size)))]
  pilot <- take_rows(points, cpp_rows_of(points$curve, seq_along(level) %in% chosen))
  pilot$curve <- match(pilot$curve, chosen)
  list(points = pilot, curves = chosen)
}

# How ions stray from their protein's curve depends on the instrument and the label, so it is chosen
# by likelihood, on curves of all speeds. Without clear evidence they do not stray.
learn_ion_effects <- function(points, group, level, model, threads, n_curves = 80) {
  eligible <- which(distinct_by(points$ion, points$curve, length(group)) >= 3)
  # The error of a measured FCP would pass for straying.
  if (length(eligible) < 10 || !is.null(points$shared_variance)) {
    return(model)
  }
  pilot <- pilot_curves(points, eligible, level, n_curves)
  points <- pilot$points
  deviance <- function(model) {
    n <- length(pilot$curves)
    rescaling <- if (model$fading) 2 * sum_by(log1p(-points$offset), points$curve, n) else 0
    fit <- fit_curves(points, group[pilot$curves], model, kernel_context(threads))
    fit$curves$deviance + rescaling
  }
  best <- deviance(model)
  steps <- list(fading = if (any(points[["offset"]] != 0)) TRUE, distortion = c(0.3, 1, 3))
  for (name in names(steps)) {
    for (size in steps[[name]]) {
      tried <- deviance(replace(model, name, size))
      if (!isTRUE(mean(best - tried, trim = 0.1, na.rm = TRUE) > 0.25)) break
      model[[name]] <- size
      best <- tried
    }
  }
  model
}
