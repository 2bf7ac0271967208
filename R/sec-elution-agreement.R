# Whether the replicates of a comparison can carry a test. `whole` is profile_comparison()'s result.

# Replicates that agree less than this must also show that a large move would mostly be found. Gels
# that find a tenth of planted moves or less reach a sensitivity of 0.5 to 0.66, and gels and
# columns that find over a third of them 0.8 or more.
FAIR_AGREEMENT <- 0.85
LEAST_SENSITIVITY <- 0.72

# The centre test needs the profile test only for the trial of replicates that agree less well.
needs_profile_test <- function(agreement, settings) {
  on_trial <- settings$min_agreement > 0 &&
    min(agreement$agreement, agreement$across) < FAIR_AGREEMENT
  isTRUE(agreement$noise >= LEAST_NOISE) && (settings$test == "profile" || isTRUE(on_trial))
}

# Says why not, if not.
carries_a_test <- function(whole, settings) {
  if (is.na(whole$noise)) {
    ps_inform("No protein has replicates to compare with, so the changes have no p-values.")
    return(FALSE)
  }
  if (whole$noise < LEAST_NOISE) {
    ps_warn("The replicates are copies of each other, so the changes have no p-values.")
    return(FALSE)
  }
  problem <- agreement_problem(whole, settings$min_agreement, settings$recentre)
  if (is.null(problem)) {
    warn_if_most_differ(whole$excess, settings$recentre)
    return(TRUE)
  }
  ps_warn(c(
    "The replicates agree too poorly to carry a test, so the changes have no p-values.",
    x = problem,
    i = "Check the runs with {.fn sec_quality}. If they were made in pairs, as SILAC channels are,
         give {.code paired = TRUE}. {.code min_agreement = 0} tests all the same."
  ), class = "proteoshift_poor_replicates")
  FALSE
}

agreement_problem <- function(whole, least, recentre) {
  across <- if (recentre) whole$across else 1
  weak <- least > 0 && min(whole$agreement, across) < FAIR_AGREEMENT &&
    whole$sensitivity < LEAST_SENSITIVITY
  if (isTRUE(whole$agreement < least)) {
    sprintf(
      "In two replicates, the typical protein has only %.0f%% of its signal in the same place.",
      100 * whole$agreement
    )
  } else if (isTRUE(across < least)) {
    sprintf(
      "The typical protein keeps only %.0f%% of its signal in place between the conditions. If that
       is biology and not the column, give {.code recentre = FALSE}.", 100 * across
    )
  } else if (isTRUE(weak)) {
    sprintf(
      "Even a far move of 40%% of the signal would be found in at most %.0f%% of the proteins.",
      100 * whole$sensitivity
    )
  }
}

# Between halves of true replicates the excess is about 1.
warn_if_most_differ <- function(excess, recentre, most = 5) {
  if (recentre && isTRUE(excess > most)) {
    ps_warn(c(
      "Even the typical protein varies {round(excess)} times as much between the conditions as
       between replicates, so read the p-values as a ranking.",
      i = "Replicates that share a gel, a column or a sample agree better than independent ones. Say
           so with {.field specimen} or {.field batch} in the design."
    ), class = "proteoshift_poor_replicates")
  }
}

# The share of proteins in which `test` would find that 40% of the signal went to where a distant
# protein elutes. The cut is that of an FDR of 5% when one protein in twenty changes.
trial_sensitivity <- function(test, roots, moved = 0.4, cut = 0.05 / 20) {
  n <- nrow(roots)
  if (is.null(test) || n < FEWEST_TYPICAL) {
    return(NA_real_)
  }
  shares <- roots^2 / rowSums(roots^2)
  place <- order(shares %*% seq_len(ncol(shares)))
  distant <- place[(order(place) + n %/% 2 - 1) %% n + 1]
  mean(test(sqrt((1 - moved) * shares + moved * shares[distant, ]) - sqrt(shares)) <= cut)
}

typical_of <- function(x, tested) {
  if (length(tested) >= FEWEST_TYPICAL) stats::median(x[tested]) else NA_real_
}

# The typical `noise`, and the share of signal that is in the same place in two replicates
# (`agreement`) and in the two conditions (`across`).
typical_agreement <- function(fit, mean_root, tested) {
  # Half of |a^2 - b^2| is the mean of the roots a and b, times their difference.
  kept_share <- function(difference) 1 - pmin(1, rowSums(mean_root * abs(difference)))
  list(
    noise = stats::median(sqrt(rowSums(fit$scatter))[tested]),
    agreement = typical_of(kept_share(sqrt(2 * fit$scatter)), tested),
    across = typical_of(kept_share(fit$change), tested)
  )
}
