# A floor: one lowest value that fills many cells of a sample, and stands for "not measured". Every
# table is checked for a round placeholder such as 1. Programs also write a share of the minimum, or
# normalise after filling, and log2 ratios get -99. A few such cells outweigh any real effect.

# The `runs` (features x runs) with NA for a floor that lies `min_gap` times below nearly all other
# values. A nearer one may be a detection limit that was filled in on purpose, and is only named.
without_floor <- function(runs, scale, min_cells = 10, min_gap = 30) {
  floors <- vapply(seq_len(ncol(runs)), function(j) sample_floor(runs[, j]), numeric(2))
  tied <- floors["tied", ] == 1
  if (sum(tied) < 2) {
    return(runs)
  }
  at_floor <- !is.na(runs) & runs == rep(floors["lowest", ], each = nrow(runs))
  # A feature that lies there in every run is left out as constant.
  at_floor[rowSums(at_floor) == ncol(runs), ] <- FALSE
  if (sum(at_floor[, tied]) < min_cells) {
    return(runs)
  }
  on_log2 <- if (scale == "log2_ratio") identity else log2
  low <- apply(replace(runs, at_floor, NA), 2, stats::quantile, 0.05, na.rm = TRUE)
  far <- (on_log2(low) - on_log2(floors["lowest", ]) >= log2(min_gap)) %in% TRUE
  is_placeholder <- mean(far[tied]) >= 0.5
  ps_warn(c(
    "The lowest value of {sum(tied)} samples, about {signif(floors['lowest', tied][1], 3)}, fills
     many of their cells.",
    i = if (is_placeholder) {
      "It is taken as a placeholder for not measured. Write NA there to confirm that."
    } else {
      "It is taken as measured. If it stands for not measured, it hides effects; write NA there."
    }
  ), class = "proteoshift_placeholder")
  replace(runs, at_floor & rep(is_placeholder & (tied | far), each = nrow(runs)), NA_real_)
}

# Counts and rounded values repeat too, but the lowest not `times` as often as the next one up.
sample_floor <- function(values, times = 5) {
  lowest <- min(values, Inf, na.rm = TRUE)
  n <- sum(values == lowest, na.rm = TRUE)
  above <- if (n >= times) values[which(values > lowest)]
  c(lowest = lowest, tied = length(above) > 0 && n >= times * sum(above == min(above)))
}
