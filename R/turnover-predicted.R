# What the fits predict, rebuilt from the columns of a result, for plots and reports.

# `n_steps` rows for each row of `rates`, from time 0 to the last of `points`, with the `lpf` that
# its kinetics give. FCP is the points' own, or else that of a constant Ks.
model_curves <- function(rates, points, n_steps = 101) {
  rates <- rates[!is.na(rates$kd + rates$ks), , drop = FALSE]
  times <- seq(0, max(points$time), length.out = n_steps)
  curves <- new_table(take_rows(rates, rep(seq_len(nrow(rates)), each = n_steps)))
  curves$time <- rep_len(times, nrow(curves))
  old <- exp(-curves$kd * curves$time)
  new <- curves$ks * ifelse(old == 1, curves$time, (1 - old) / curves$kd)
  fcp <- first_known(interpolated_fcp(rates, points, times), old + new)
  # Results from before these columns existed are of an instant pulse.
  setting <- function(name, usual) {
    data.table::fcoalesce(as.double(rates[[name]] %||% rep(NA, nrow(rates))), usual)
  }
  unlabelled <- run_kernel(cpp_unlabelled_shares(
    rates$kd, 1 / setting("precursor_rate", Inf), setting("reused_share", 1), times,
    log(replace(fcp, fcp <= 0, NA))
  ))
  chase <- rep_len(curves[["labelling"]] %||% "pulse", nrow(curves)) == "chase"
  plateau <- rep(setting("plateau", 1), each = n_steps)
  curves$lpf <- plateau * ifelse(chase, unlabelled, 1 - unlabelled)
  curves
}

interpolated_fcp <- function(rates, points, times) {
  fcp <- matrix(NA_real_, length(times), nrow(rates))
  points <- points[which(points[["fcp"]] > 0 & points$time > 0), ]
  points$condition <- condition_column(points)
  curve <- match_rows(points[c("protein_id", "condition")], rates[c("protein_id", "condition")])
  for (rows in split(seq_along(curve), curve)) {
    line <- stats::approx(c(0, points$time[rows]), c(0, log(points$fcp[rows])), times, ties = mean)
    fcp[, curve[rows[1]]] <- exp(line$y)
  }
  c(fcp)
}

# For rows of labelled_fraction(), matrices with a column for each channel: what was `measured`
# (NA without a peak), and the `old` and `new` parts of the fit, all as shares of the whole
# envelope.
envelope_parts <- function(x) {
  measured <- unname(do.call(cbind, channel_columns(x)))
  isotope <- x$isotope[1]
  ions <- peptide_formulas(as.character(x$peptide), isotope, x[["sites"]], x[["cysteine"]][1])
  variance <- (x[["enrichment_sd"]] %||% 0)[1]^2 / (x$enrichment[1] * (1 - x$enrichment[1]))
  spread <- if (isTRUE(variance > 0)) variance / (1 - variance) else 0
  lpf <- x$lpf + data.table::fcoalesce(as.double(x$offset), 0)
  natural <- envelopes_of(ions, rep(NATURAL_ABUNDANCE[[isotope]], nrow(x)), 0, ncol(measured))
  list(
    measured = ifelse(measured > 0, measured, NA) / x$intensity, old = (1 - lpf) * natural,
    new = lpf * envelopes_of(ions, x$enrichment, spread, ncol(measured))
  )
}

# The poster's Ri for I1 to I5: each channel's share of those that were measured. One that was
# `overlapped` took no part in the verdict, and so takes none in the sums.
channel_shares <- function(x) {
  parts <- envelope_parts(x)
  predicted <- (parts$old + parts$new) * (parts$measured > 0)
  overlapped <- (col(predicted) - 1 == x$overlapped) %in% TRUE
  share <- function(heights) c(heights / rowSums(heights * !overlapped, na.rm = TRUE))
  shares <- data.frame(
    channel = c(col(predicted)) - 1, passes = x$passes_published, overlapped = overlapped,
    measured = share(parts$measured), predicted = share(predicted)
  )
  shares[shares$channel %in% 1:5 & !is.na(shares$measured + shares$predicted), ]
}

# For each condition and time, the quantiles of `values` in percent, and the mean enrichment.
labelling_quantiles <- function(x, values) {
  groups <- number_rows(x$condition, x$time)
  times <- x[groups$first, ]
  times$enrichment <- 100 * mean_by(as.double(x$enrichment), groups$id, groups$n)
  times[c("lowest", "low", "middle", "high", "highest")] <- 100 * do.call(rbind, lapply(
    split(values, groups$id), stats::quantile, c(0.05, 0.25, 0.5, 0.75, 0.95)
  ))
  times
}

# A fit with a lag refers all fractions to the highest enrichment; see on_one_enrichment().
lpf_as_fitted <- function(fractions, rates) {
  lagging <- !all(is.na(c(rates[["precursor_rate"]], rates[["precursor_low"]])))
  fractions$lpf * ((if (lagging) label_shares(fractions, condition_column(fractions))) %||% 1)
}
