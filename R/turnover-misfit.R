# Does the kinetic model fit? A wrong one misfits every curve of a condition in the same way, which
# no single curve shows, so the evidence of many is pooled.

# A misfit must be this many standard errors, since every fit is tested and a false alarm costs
# trust. It must also matter: move the typical rate by this ratio, or the fraction by this much.
MISFIT <- list(min_z = 4, rate_ratio = 1.03, residual = 0.04, min_curves = 5)

# The error between whole samples rests on few of them, so less is asked of it. One time that is
# off by less than `lone_residual` is what one odd animal gives, and is only mentioned.
SAMPLE_MISFIT <- list(min_z = 3, lone_residual = 0.1)

# What the user writes to have each of SHARED estimated.
FREEING_ARGUMENTS <- c(
  "plateau = \"estimate\"", "precursor = \"lagging\"", "precursor = \"reused\""
)

# Whether most curves move against the direction of the labelling, by more than noise would.
runs_backwards <- function(pilot, chase, min_change = 0.05) {
  known <- which(!is.na(pilot$start))
  time <- c(pilot$points$time, numeric(length(known)))
  lpf <- c(pilot$points$lpf + (pilot$points[["offset"]] %||% 0), pilot$start[known])
  slope <- slope_by(lpf, time, c(pilot$points$curve, known), length(pilot$curves), TRUE)$slope
  change <- slope * diff(range(time)) * if (chase) -1 else 1
  isTRUE(stats::quantile(change, 2 / 3, na.rm = TRUE) < 0) &&
    stats::median(change, na.rm = TRUE) < -min_change
}

warn_backwards <- function(chase, condition) {
  ps_warn(c(
    "The labelled fractions {if (chase) 'rise' else 'fall'} over time{in_condition(condition)}, so
     this is no {if (chase) 'chase' else 'pulse'}.",
    i = "Try {.code labelling = \"{if (chase) 'pulse' else 'chase'}\"}, or check the times."
  ), class = "proteoshift_kinetics")
}

# Time 0 enters no curve, so it is checked here. Stray signal may give a pulse a little label then.
warn_if_start_differs <- function(pilot, plateau, model, condition) {
  start <- pilot$start[!is.na(pilot$start)]
  level <- stats::median(start)
  gap <- abs(level - model$chase * plateau)
  error <- if (length(start) > 2) stats::mad(start) / sqrt(length(start)) else 0.02
  differs <- isTRUE(gap > max(MISFIT$min_z * error, plateau * if (model$chase) 0.05 else 0.2))
  if (differs) {
    ps_warn(c(
      "The labelled fraction at time 0 is {signif(level, 2)}{in_condition(condition)}, where the
       model has {signif(model$chase * plateau, 2)}.",
      i = if (model$chase) {
        "Try {.code plateau = \"estimate\"}."
      } else {
        "Check the times, or try {.code labelling = \"chase\"}."
      }
    ), class = "proteoshift_kinetics")
  }
  differs
}

# The median residual of the proteins at each time, in LPF, and its standard error.
pooled_residuals <- function(pilot, evidence, chase) {
  points <- pilot$points
  cells <- number_rows(points$curve, points$time)
  residual <- sum_by(points$weight * evidence$residual, cells$id, cells$n) /
    sum_by(points$weight, cells$id, cells$n) * exp(evidence$values[[1]])
  times <- number_rows(points$time[cells$first])
  centre <- median_by(residual, times$id, times$n)
  n <- tabulate(times$id, times$n)
  # 1.86 turns a median deviation into the error of a median.
  se <- 1.86 * median_by(abs(residual - centre[times$id]), times$id, times$n) / sqrt(n)
  data.frame(
    time = points$time[cells$first][times$first], residual = if (chase) -centre else centre,
    se = ifelse(n >= MISFIT$min_curves, se, NA_real_)
  )
}

# Frees the parameters `free`. NULL unless one that was fixed then clearly moves, and the rates with
# it. One step decides whether the whole estimate is worth making. A few curves cannot show that in
# one step, since their misfit passes for their noise, and their error rests on few samples.
better_kinetics <- function(pilot, evidence, free, model, threads) {
  prior <- shared_prior(pilot, model)
  rate_ratio <- function(kd) stats::median(finite_or_na(kd / evidence$curves$kd), na.rm = TRUE)
  matters <- function(ratio, least) isTRUE(ratio > least || ratio < 1 / least)
  step <- shared_step(evidence, free, prior)
  moved <- rate_ratio(evidence$curves$kd + abs(evidence$kd_per) %*% abs(step))
  few <- length(pilot$curves) < MISFIT$min_curves
  evident <- few || c(step %*% evidence$hessian %*% step) > MISFIT$min_z^2
  df <- if (few) length(unique(pilot$points$sample)) - sum(free) - 1 else Inf
  if (all(free == model$free) || df < 1 || !evident || !matters(moved, sqrt(MISFIT$rate_ratio))) {
    return(NULL)
  }
  wider <- estimate_shared(
    pilot, evidence$values, free, model, threads, warm = TRUE, max_steps = 20
  )
  change <- wider$values - evidence$values
  effect <- vapply(
    1:3, function(j) rate_ratio(evidence$curves$kd + wider$kd_per[, j] * change[j]), 1
  )
  min_t <- stats::qt(stats::pnorm(SAMPLE_MISFIT$min_z), df)
  clear <- !model$free & abs(change) > min_t * sqrt(diag(wider$covariance)) &
    vapply(effect, matters, NA, MISFIT$rate_ratio)
  ratio <- rate_ratio(wider$curves$kd)
  if (any(clear)) {
    list(
      clear = clear, values = wider$values, ratio = ratio,
      serious = matters(ratio, tolerated(wider))
    )
  }
}

# No real series fits exactly. A shift that a typical rate's interval covers anyway is only
# mentioned, up to the ratio `most`.
tolerated <- function(evidence, most = 1.1) {
  fit <- evidence$curves
  se <- sqrt(pmax(fit$by_peptide, fit$by_sample, fit$noise * fit$unit_variance)) / abs(fit$kd)
  min(most, 1 + stats::qnorm(0.975) * stats::median(se, na.rm = TRUE), na.rm = TRUE)
}

# Reuse bends the curves the other way than a lag does. It is looked for where the label is diluted,
# as in an animal, and no lag shows. Its delay is held at a quarter of the series, which is enough
# to see it.
reuse_in <- function(pilot, values, model, threads) {
  diluted <- model$free[1] || values[["log_plateau"]] < 0
  if (!diluted || model$free[3] || values[["delay"]] > min(pilot$points$time) / 4) {
    return(NULL)
  }
  values[c("delay", "share")] <- c(max(pilot$points$time) / 4, 0)
  model$free <- c(TRUE, FALSE, FALSE)
  evidence <- shared_evidence(pilot, values, model, threads)
  better_kinetics(pilot, evidence, c(TRUE, FALSE, TRUE), model, threads)
}

report_better_kinetics <- function(better, condition) {
  values <- better$values
  shown <- c(
    paste("level out at", signif(exp(values[[1]]), 2)),
    if (values[[2]] > 0) paste("lag by", signif(values[[2]], 2), "units of time") else "do not lag",
    "slow down early, as if amino acids of old protein were reused"
  )[better$clear]
  signal <- if (better$serious) ps_warn else ps_inform
  signal(c(
    "The kinetic model does not fit{if (better$serious) '' else ' exactly'}\\
     {in_condition(condition)}: the curves {shown}.",
    x = "With that in the model, the typical Kd is {signif(better$ratio, 3)} times the one here.",
    i = "Try {.code {FREEING_ARGUMENTS[better$clear]}}."
  ), class = "proteoshift_kinetics")
}

report_pooled_residual <- function(worst, systematic, model, condition) {
  untried <- FREEING_ARGUMENTS[!model$free]
  signal <- if (systematic) ps_warn else ps_inform
  signal(c(
    "{if (systematic) 'The kinetic model does not fit' else 'Some samples stand out'}\\
     {in_condition(condition)}: at time {worst$time} the proteins lie
     {signif(abs(worst$residual), 2)} {if (worst$residual > 0) 'above' else 'below'} their curves.",
    i = "Check the time and the enrichment of those samples, and {.arg growth}.",
    i = if (systematic && length(untried) > 0) "Or try {.or {.code {untried}}}."
  ), class = "proteoshift_kinetics")
}

# Warns of the first fault found in one condition, and gives its largest pooled residual.
check_kinetics <- function(pilot, values, model, condition, threads) {
  told <- warn_if_start_differs(pilot, exp(values[[1]]), model, condition)
  evidence <- shared_evidence(pilot, values, model, threads)
  pooled <- pooled_residuals(pilot, evidence, model$chase)
  pooled <- pooled[!is.na(pooled$se) | all(is.na(pooled$se)), ]
  pooled <- pooled[order(-abs(pooled$residual)), ]
  better <- if (!told) {
    better_kinetics(pilot, evidence, model$free | c(TRUE, TRUE, FALSE), model, threads) %||%
      reuse_in(pilot, values, model, threads)
  }
  least <- pmax(MISFIT$residual * exp(values[[1]]), MISFIT$min_z * pooled$se)
  off <- which(abs(pooled$residual) > least)
  if (!is.null(better)) {
    report_better_kinetics(better, condition)
  } else if (!told && length(off) > 0) {
    systematic <- length(off) > max(1, nrow(pooled) / 3) ||
      abs(pooled$residual[off[1]]) > SAMPLE_MISFIT$lone_residual * exp(values[[1]])
    report_pooled_residual(pooled[off[1], ], systematic, model, condition)
  }
  pooled$residual[1]
}
