# The plateau and the precursor's lag, which all proteins of a condition share: as the user gives
# them, or estimated together with the rates. precursor.h has the model.

# Which of the delay and its share each kind of precursor leaves to be estimated.
PRECURSORS <- list(instant = c(FALSE, FALSE), lagging = c(TRUE, FALSE), reused = c(TRUE, TRUE))

# One number, or one for each condition by name.
by_condition <- function(x, conditions, arg, highest, wanted) {
  if (!is.numeric(x) || length(x) == 0 || anyNA(x) || any(x <= 0 | x > highest)) {
    abort_argument(x, arg, wanted)
  }
  if (length(x) == 1 && is.null(names(x))) {
    return(rep(as.double(x), length(conditions)))
  }
  found <- match(fold_case(conditions), fold_case(trimws(names(x))))
  if (anyNA(found)) {
    ps_abort(c(
      "{.arg {arg}} has no value for {some_of(conditions[is.na(found)])}.",
      i = "Give one number, or name one for each condition."
    ))
  }
  as.double(x)[found]
}

# The model of turnover-curves.R, and which of SHARED are `free`.
kinetic_model <- function(labelling, precursor, plateau, conditions, rate_sd) {
  shared <- matrix(rep(c(0, 0, 1), each = length(conditions)), ncol = 3)
  colnames(shared) <- SHARED
  named <- rlang::is_string(precursor) && precursor %in% names(PRECURSORS)
  free <- c(identical(plateau, "estimate"), PRECURSORS[[if (named) precursor else "instant"]])
  if (!free[1]) {
    wanted <- "\"estimate\" or a share above 0 and up to 1"
    shared[, "log_plateau"] <- log(by_condition(plateau, conditions, "plateau", 1, wanted))
  }
  if (!named) {
    wanted <- "\"instant\", \"lagging\", \"reused\" or a rate above 0"
    shared[, "delay"] <- 1 / by_condition(precursor, conditions, "precursor", Inf, wanted)
  }
  list(
    shared = shared, free = free, estimated = any(free), chase = labelling == "chase",
    fading = FALSE, distortion = 0, rate_sd = rate_sd
  )
}

has_lag <- function(model) {
  model$free[2] || any(model$shared[, "delay"] > 0)
}

# Whether all new protein is fully labelled from the start.
is_ideal_label <- function(model) {
  !model$estimated && all(model$shared[, c("log_plateau", "delay")] == 0)
}

# No model is exact, so a few abundant and precise proteins must not decide what all share. Every
# curve counts alike, except the least precise twentieth, which count less.
curve_weights <- function(rmse, n_points, least_rmse = 1e-4) {
  precision <- n_points / pmax(rmse, least_rmse)^2
  weights <- pmin(1, stats::quantile(precision, 0.05, na.rm = TRUE, names = FALSE) / precision)
  weights[is.na(weights)] <- 0
  weights / stats::weighted.mean(weights, precision, na.rm = TRUE)
}

# What a condition's pilot says of SHARED at `values`: the fit, with its `gradient` and `hessian`.
shared_evidence <- function(pilot, values, model, threads) {
  model$shared <- rbind(values)
  group <- rep(1L, length(pilot$curves))
  fit <- fit_curves(pilot$points, group, model, kernel_context(threads), detail = TRUE)
  weights <- curve_weights(fit$curves$rmse, tabulate(pilot$points$curve, length(group)))
  fit$scores <- fit$scores * weights[pilot$points$curve]
  hessian <- matrix(colSums(fit$information * weights), 3)
  c(fit, list(values = values, gradient = colSums(fit$scores), hessian = hessian))
}

# The range of each parameter, and the `precision` that so wide a range amounts to. That keeps the
# algebra regular, and shows as a wide interval where the data say nothing. In a chase, time 0
# measures the plateau directly, which then has a `centre` too.
shared_prior <- function(pilot, model) {
  times <- range(pilot$points$time)
  prior <- list(
    low = c(log(0.01), 0, 0), high = c(log(2), 3 * times[2], 1), first_time = times[1],
    precision = 1 / c(1, times[2], 1)^2, centre = rep(NA_real_, 3)
  )
  start <- pilot$start[!is.na(pilot$start)]
  level <- mean(start, trim = 0.1)
  if (model$chase && isTRUE(level > 0.01)) {
    # With too few proteins to show their scatter, it is taken as that of a good measurement.
    scatter <- if (length(start) > 2) stats::sd(start) else 0.02
    prior$centre[1] <- log(level)
    prior$precision[1] <- length(start) / max(1e-4, scatter / level)^2
  }
  prior
}

starting_values <- function(pilot, values, free, prior) {
  points <- pilot$points
  cells <- number_rows(points$curve, points$time)
  highest <- stats::quantile(median_by(points$lpf, cells$id, cells$n), 0.98, names = FALSE)
  plateau <- first_known(prior$centre[1], log(min(1, max(0.05, 1.1 * highest))))
  delay <- if (free[3]) max(points$time) / 4 else prior$first_time / 2
  replace(values, free, c(plateau, delay, 0.4)[free])
}

# The inverse of the curvature in the `free` parameters, with zeros for the others.
shared_inverse <- function(evidence, free, prior) {
  curvature <- (evidence$hessian + diag(prior$precision))[free, free, drop = FALSE]
  scale <- tcrossprod(1 / sqrt(diag(curvature)))
  inverse <- matrix(0, 3, 3)
  if (any(free)) inverse[free, free] <- solve(curvature * scale + diag(1e-10, sum(free))) * scale
  inverse
}

# A Gauss-Newton step. A parameter at its bound that pulls outwards stays there.
shared_step <- function(evidence, free, prior) {
  values <- evidence$values
  pull <- prior$precision * (prior$centre - values)
  gradient <- evidence$gradient + replace(pull, is.na(pull), 0)
  step <- c(shared_inverse(evidence, free, prior) %*% gradient)
  held <- values <= prior$low & step < 0 | values >= prior$high & step > 0
  c(shared_inverse(evidence, free & !held, prior) %*% gradient)
}

# The largest of three covariances: the model's own, and the sandwich estimates that take proteins
# and that take samples as independent. The last allows for animals that are fast as a whole.
shared_covariance <- function(evidence, pilot, free, prior) {
  inverse <- shared_inverse(evidence, free, prior)
  sandwich <- function(cluster, used) {
    sums <- rowsum(evidence$scores, cluster)
    sums <- sums - outer(c(rowsum(rep(1, length(cluster)), cluster)), colMeans(evidence$scores))
    if (nrow(sums) > used) {
      meat <- crossprod(sums) * nrow(sums) / (nrow(sums) - used) + diag(prior$precision)
      inverse %*% meat %*% inverse
    }
  }
  candidates <- Filter(length, list(
    inverse, sandwich(pilot$points$curve, sum(free)), sandwich(pilot$points$sample, sum(free) + 1)
  ))
  # The size of each is the variance that it gives the proteins' rates, relative to those.
  relative <- evidence$kd_per / pmax(abs(evidence$curves$kd), 0.01 / evidence$curves$last_time)
  size <- vapply(candidates, function(x) stats::median(rowSums((relative %*% x) * relative)), 1)
  candidates[[c(which.max(size), 1)[1]]]
}

# The evidence at the estimate, with its `covariance`. Steps are kept short, and are halved when
# they swing, since the robust weights move with the parameters.
estimate_shared <- function(pilot, values, free, model, threads, warm = FALSE, max_steps = 40) {
  prior <- shared_prior(pilot, model)
  if (!warm) values <- starting_values(pilot, values, free, prior)
  damping <- 1
  last <- numeric(3)
  for (i in seq_len(max_steps)) {
    evidence <- shared_evidence(pilot, values, model, threads)
    step <- shared_step(evidence, free, prior)
    reach <- c(0.3, max(values[2], prior$first_time) / 2, 0.2)
    if (sum(step * last / reach^2) < 0) damping <- damping / 2
    last <- step * damping / max(1, abs(step) / reach)
    # A tenth of a standard error is close enough.
    if (c(last %*% evidence$hessian %*% last) < 0.01 || all(abs(last) < 1e-7 * reach)) break
    values[] <- pmin(prior$high, pmax(prior$low, values + last))
  }
  # What the steps have left open is part of the error.
  evidence$covariance <- shared_covariance(evidence, pilot, free, prior) + tcrossprod(step)
  copies <- perturbed_pilots(pilot)
  for (copy in copies) {
    moved <- shared_evidence(copy, evidence$values, model, threads)
    shift <- shared_inverse(moved, free, prior) %*% moved$gradient
    evidence$covariance <- evidence$covariance + tcrossprod(shift) / length(copies)
  }
  evidence
}

# For each condition, the columns of the result that describe its kinetics.
kinetics_table <- function(model, covariances) {
  margin <- stats::qnorm(0.975) * t(vapply(covariances, function(x) sqrt(diag(x)), numeric(3)))
  margin[, !model$free] <- NA
  at <- function(j, side = 0) unname(model$shared[, j] + if (side == 0) 0 else side * margin[, j])
  rate <- function(delay) finite_or_na(1 / pmax(0, delay))
  list(
    labelling = rep(if (model$chase) "chase" else "pulse", nrow(margin)),
    plateau = exp(at(1)), plateau_low = exp(at(1, -1)), plateau_high = exp(at(1, 1)),
    precursor_rate = rate(at(2)), precursor_low = rate(at(2, 1)), precursor_high = rate(at(2, -1)),
    reused_share = if (model$free[3]) at(3) else rep(NA_real_, nrow(margin))
  )
}

in_condition <- function(condition) {
  if (condition == ONE_CONDITION) "" else paste(" in", some_of(condition))
}

# A plateau is determined if its interval spans less than this ratio.
MAX_PLATEAU_SPAN <- 1.5

# Says what was estimated for one condition, a row of kinetics_table(), and what could not be.
report_shared <- function(row, free, condition) {
  where <- in_condition(condition)
  span <- function(x, low, high) sprintf("%.3g (%.3g to %.3g)", x, low, high)
  open <- free[1:2] &
    c(!isTRUE(row$plateau_high < MAX_PLATEAU_SPAN * row$plateau_low), is.na(row$precursor_high))
  found <- c(
    paste("a plateau of", span(row$plateau, row$plateau_low, row$plateau_high)),
    paste0(
      "a precursor rate of ", span(row$precursor_rate, row$precursor_low, row$precursor_high),
      if (free[3]) paste(" for a reused share of", signif(row$reused_share, 2))
    )
  )[free[1:2] & !open]
  if (length(found) > 0) ps_inform("Estimated{where}: {found}.")
  if (open[1]) {
    ps_warn(c(
      "The plateau is not determined{where}: the data allow {signif(row$plateau_low, 2)} to
       {signif(row$plateau_high, 2)}.",
      i = "It shows only where some curves level out. Add later times, or give {.arg plateau}."
    ), class = "proteoshift_kinetics")
  }
  if (open[2]) {
    ps_warn(c(
      "The lag is not determined{where}: the data allow none at all, and any precursor rate above
       {signif(row$precursor_low, 2)}.",
      i = "Add earlier times, or give the rate as {.arg precursor}.",
      i = if (!free[3]) {
        "In an animal, amino acids of old protein may dilute the label, and rates are then too low:
         try {.code precursor = \"reused\"}."
      }
    ), class = "proteoshift_kinetics")
  }
}
