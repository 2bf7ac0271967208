# Which end of a run holds the small particles.

# Evidence that chance gives about once in a thousand runs.
SURE_DIRECTION <- 3

# Evidence, as a z value, that it is the last end. There the proteins are monomers: their masses
# fall towards the end, and scatter less than those of the subunits at the large end. The trend over
# the whole run misleads, since large complexes are often built of small subunits.
small_end_evidence <- function(run, first_look = 500) {
  rows <- which(!is.na(run$mass_kda))
  if (length(rows) > 2 * first_look) {
    # An even sample of the masses mostly settles it, and beyond doubt.
    sorted <- rows[order(run$mass_kda[rows], run$protein_id[rows], method = "radix")]
    z <- evidence_in_rows(run, sorted[round(seq(1, length(rows), length.out = first_look))])
    if (abs(z) >= 2 * SURE_DIRECTION) {
      return(z)
    }
  }
  evidence_in_rows(run, rows)
}

evidence_in_rows <- function(run, rows, end_share = 0.25, min_observed = 3) {
  used <- rows[rowSums(!is.na(run$values[rows, , drop = FALSE])) >= min_observed]
  if (length(used) * end_share < FEWEST_FOR_LINE / 2) {
    return(0)
  }
  values <- scaled_profiles(run$values[used, , drop = FALSE])
  # The centre breaks the ties between the proteins that peak in one fraction.
  centre <- drop(values %*% seq_len(ncol(values))) / rowSums(values)
  position <- max.col(values, "last") + centre / (ncol(values) + 1)
  place <- rank(position) / (length(used) + 1)
  first <- end_of_run(log(run$mass_kda[used]), -position, place < end_share)
  last <- end_of_run(log(run$mass_kda[used]), position, place > 1 - end_share)
  spread <- (first$spread - last$spread) / sqrt(first$error + last$error)
  # Three terms, each of unit variance where position says nothing of mass.
  sum(finite_or_na(c(last$fall, -first$fall, spread)), na.rm = TRUE) / sqrt(3)
}

# Among the proteins `chosen`: how clearly mass falls `outwards`, and its scatter about that trend.
end_of_run <- function(log_mass, outwards, chosen) {
  y <- log_mass[chosen]
  x <- outwards[chosen]
  if (!isTRUE(stats::sd(x) > 0 && stats::sd(y) > 0)) {
    return(list(fall = 0, spread = NA_real_, error = NA_real_))
  }
  residual <- y - x * stats::cov(x, y) / stats::var(x)
  scatter <- abs(residual - stats::median(residual))
  list(
    fall = -stats::cor(x, y, method = "spearman") * sqrt(length(x)),
    spread = mean(scatter), error = stats::var(scatter) / length(x)
  )
}

# Each run's direction: as `given` (a list with NULL for unknown), or else from the masses. Runs
# decide together, unless one is sure by itself. Without evidence, large comes first, as on a
# column.
run_directions <- function(runs, given) {
  open <- lengths(given) == 0
  z <- vapply(runs[open], small_end_evidence, numeric(1))
  # The runs share their proteins, so their evidence does not add up.
  z[abs(z) < SURE_DIRECTION] <- if (any(z != 0)) mean(z[z != 0]) else 0
  turned <- z < stats::qnorm(0.05)
  if (any(turned)) {
    ps_inform(c(
      "By the masses, the fractions of {some_of(run_field(runs[open][turned], 'name'))} run in the
       reverse direction: the first hold the smallest particles.",
      i = "To overrule that, give {.code calibration = sec_calibrate(direction = \"large_first\")}."
    ), class = "proteoshift_direction")
  }
  given[open] <- ifelse(turned, "small_first", "large_first")
  as.character(given)
}

# Which end of the fractions of `runs`, all numbered alike, holds the large particles: "first",
# "last", or NA if neither their `line` nor the masses say. Chance passes `least` once in a hundred.
large_end <- function(runs, line = NULL, least = stats::qnorm(0.99)) {
  if (!is.null(line)) {
    return(c("first", "last")[match(line$direction[1], DIRECTIONS)])
  }
  z <- vapply(runs, small_end_evidence, numeric(1))
  z <- mean(z[z != 0])
  if (!isTRUE(abs(z) >= least)) NA_character_ else if (z > 0) "first" else "last"
}
