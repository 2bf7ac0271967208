# The course of a measured FCP over time, as the plateau and the lag need it.
#
# Noise in FCP would bend the curves and pass for a plateau or a lag, as an error in any regressor
# does. A protein's own slope of log FCP is harmless, since its rate absorbs that. So each protein
# keeps its slope, and takes its bend from the condition's proteins of like speed.

# `log_fcp` smoothed in that way. The `n` curves of `points` are numbered from slow to fast, and
# with `min_curves` of them the bend may follow that order as a parabola.
smooth_fcp <- function(log_fcp, points, n, min_curves = 20) {
  times <- number_rows(points$time)
  centred <- function(x) x - mean_by(x, times$id, times$n)[times$id]
  along <- function(y, x, group, n) {
    x * data.table::fcoalesce(slope_by(y, x, group, n, intercept = FALSE)$slope, 0)[group]
  }
  bend <- log_fcp - along(log_fcp, points$time, points$curve, n)
  own <- centred(bend)
  speed <- centred(points$curve / n) * (n >= min_curves)
  for (x in list(speed, centred(speed^2))) {
    own <- own - along(own, x, times$id, times$n)
  }
  log_fcp - own
}

# The pilot with none, half or all of each protein's own bend, whichever its fractions follow best.
with_best_fcp <- function(pilot, values, model, threads) {
  points <- pilot$points
  if (is.null(points$shared_variance)) {
    return(pilot)
  }
  n <- length(pilot$curves)
  measured <- pilot$log_fcp <- points$log_fcp
  smooth <- smooth_fcp(measured, points, n)
  shares <- c(0, 0.5, 1)
  model$shared <- rbind(values)
  rmse <- vapply(shares, function(share) {
    points$log_fcp <- smooth + share * (measured - smooth)
    stats::median(fit_curves(points, rep(1L, n), model, kernel_context(threads))$curves$rmse)
  }, numeric(1))
  pilot$own_share <- shares[c(which.min(rmse), 1)[1]]
  pilot$points$log_fcp <- smooth + pilot$own_share * (measured - smooth)
  pilot
}

# Copies of the pilot whose common bend is off by as much as its noise allows: a wild bootstrap
# (Wu 1986), with fixed patterns of signs so that no seed is needed.
perturbed_pilots <- function(pilot, n_copies = 6) {
  if (is.null(pilot$own_share) || pilot$own_share == 1) {
    return(list())
  }
  points <- pilot$points
  noise <- pilot$log_fcp - points$log_fcp
  lapply(seq_len(n_copies), function(copy) {
    sign <- ifelse((points$curve^2 * sqrt(copy + 0.5)) %% 1 < 0.5, 1, -1)
    pilot$points$log_fcp <- points$log_fcp + smooth_fcp(sign * noise, points, length(pilot$curves))
    pilot
  })
}

# The course of log FCP that a lag is integrated over, with each condition's `own_share`.
fcp_course <- function(points, group, level, own_share) {
  path <- points$log_fcp
  for (i in which(own_share < 1)) {
    curves <- which(group == i & !is.na(level))
    rows <- cpp_rows_of(points$curve, group == i)
    own <- take_rows(points[c("curve", "time", "log_fcp")], rows)
    own$curve <- match(own$curve, curves[order(level[curves])])
    smooth <- smooth_fcp(own$log_fcp, own, length(curves))
    path[rows] <- smooth + own_share[i] * (own$log_fcp - smooth)
  }
  path
}
