# From one condition's runs to its ranked complexes. ?sec_complexes describes the steps.

# A candidate's merit is the weighted sum of these measures, each in standard deviations among the
# candidates. The weights are those of a logistic regression for matching a CORUM complex in five
# human data sets, so a unit of merit is about one of log odds. `least_sd` is about half of the
# usual spread there; it keeps a measure that hardly varies from deciding the order.
MERIT_TERMS <- data.frame(
  measure = c("inside", "outside", "mass_gap", "observed", "crowding", "unevenness"),
  weight = c(2.9, -1.9, -0.4, 0.65, -0.45, -0.35),
  least_sd = c(0.1, 0.1, 0.5, 0.2, 0.1, 0.15)
)

# Two complexes of like size make a branch that stands well apart too. It loses one unit of merit
# for each 10% by which its parts are further from each other than they are wide. That parts them in
# simulations, and costs no match in real data.
SPLIT_COST <- 10

# The merit that a candidate loses if better ones have all of its members.
REPEAT_COST <- 1

# From this overlap score on, two sets count as one (Nepusz et al. 2012, Nat Methods 9:471).
SAME_OVERLAP <- 0.8

# A protein joins a complex by one peak if 1 - r across it is at most this many times that of the
# complex's own members, and at most PEAK_MISFIT.
PEAK_TOLERANCE <- 2
PEAK_MISFIT <- 0.05

# For each complex, best first: its `cores` and `joiners` (positions in `ids`), `score`,
# `pair_score`, `variant_of`, and in `apexes` the column of its peak in each run. Also each run's
# `scaled` profiles.
find_complexes <- function(runs, ids, limits, context) {
  check_memory(
    4 * as.double(length(ids))^2, paste("The tree of", big_number(length(ids)), "proteins"),
    "Leave out the proteins that were seen in few fractions, or use sec_network()."
  )
  inputs <- pair_inputs(runs, ids)
  tree <- run_kernel(cpp_complex_tree(
    inputs$windowed, inputs$weights, inputs$joined, inputs$assembly_weight, context
  ))
  sized <- tree$size >= limits$min_size & tree$size <= limits$max_size & tree$inside < 1
  branches <- lapply(tree[c("first", "size", "inside", "outside", "split")], `[`, sized)
  merit <- branch_merit(branch_measures(branches, tree, runs, ids, inputs)) -
    SPLIT_COST * branches$split
  merit[monomer_branches(branches, tree, runs, inputs)] <- -Inf
  chosen <- run_kernel(cpp_choose_clusters(
    branches$first, branches$size, merit, REPEAT_COST, SAME_OVERLAP, min(limits$most, length(merit))
  ))
  note_complexes(length(chosen$cluster), limits$most, runs[[1]]$condition)
  cores <- lapply(chosen$cluster, function(i) {
    sort.int(tree$order[branches$first[i] + seq_len(branches$size[i]) - 1], method = "quick")
  })
  variant_of <- replace(chosen$variant_of, chosen$variant_of == 0, NA)
  apexes <- core_apexes(cores, inputs$faded)
  list(
    cores = cores, joiners = peak_joiners(cores, apexes, is.na(variant_of), inputs, context),
    score = chosen$score, pair_score = 1 - branches$inside[chosen$cluster],
    variant_of = variant_of, apexes = apexes, scaled = inputs$scaled
  )
}

branch_means <- function(x, branches, tree) {
  sums <- c(0, cumsum(x[tree$order]))
  (sums[branches$first + branches$size] - sums[branches$first]) / branches$size
}

# Monomers of like mass elute together too. Only a given line is sure enough to rule them out.
monomer_branches <- function(branches, tree, runs, inputs) {
  sure <- all(vapply(runs, function(run) is_given_line(run$line) && !is.null(run$e_fold), NA))
  monomers <- sure & branch_means(inputs$assembly, branches, tree) < FADE_MIDDLE
  if (any(monomers)) {
    ps_inform("Left out {sum(monomers)} group{?s} of proteins that elute at their own masses.")
  }
  monomers
}

# A list with each of MERIT_TERMS for each branch.
branch_measures <- function(branches, tree, runs, ids, inputs) {
  size <- branches$size
  over_members <- function(x) branch_means(x, branches, tree)
  level <- abundance_levels(runs, ids)
  mass_kda <- protein_masses(runs, ids)
  mass_kda[is.na(mass_kda)] <- stats::median(mass_kda, na.rm = TRUE)
  sized <- any(vapply(runs, function(run) !is.null(run$e_fold), NA)) && !anyNA(mass_kda)
  n_observed <- Reduce(`+`, lapply(inputs$scaled, function(values) rowSums(values > 0)))
  list(
    inside = -log(branches$inside), outside = -log(branches$outside),
    mass_gap = if (sized) {
      abs(log(size * over_members(mass_kda)) - over_members(log(mass_kda) + inputs$assembly))
    },
    observed = over_members(log(n_observed)), crowding = over_members(tree$crowding),
    unevenness = sqrt(pmax(0, over_members(level^2) - over_members(level)^2) * size / (size - 1))
  )
}

branch_merit <- function(measures) {
  terms <- Map(function(values, weight, least_sd) {
    if (is.null(values)) {
      return(0)
    }
    weight * (values - mean(values)) / max(least_sd, stats::sd(values), na.rm = TRUE)
  }, measures[MERIT_TERMS$measure], MERIT_TERMS$weight, MERIT_TERMS$least_sd)
  as.double(Reduce(`+`, terms))
}

# Each protein's ln total signal, in standard deviations, once the runs are brought to one level.
abundance_levels <- function(runs, ids, least_sd = 0.5) {
  totals <- lapply(runs, function(run) {
    rowSums(run$values, na.rm = TRUE)[match(ids, run$protein_id)]
  })
  levels <- finite_or_na(log(unname(do.call(cbind, totals))))
  complete <- levels[stats::complete.cases(levels), , drop = FALSE]
  typical <- if (nrow(complete) > 0) complete - rowMeans(complete) else levels
  level <- observed_means(sweep(levels, 2, apply(typical, 2, stats::median, na.rm = TRUE)))
  (level - mean(level)) / max(least_sd, stats::sd(level), na.rm = TRUE)
}

# Complexes x runs, with 0 where a run saw no member. On square roots with the monomers faded out,
# the peak is where the members are together, and not where one of them is abundant.
core_apexes <- function(cores, faded) {
  core <- rep(seq_along(cores), lengths(cores))
  do.call(cbind, lapply(faded, function(values) {
    sums <- rowsum(values[as.integer(unlist(cores)), , drop = FALSE], core)
    max.col(sums, "first") * (rowSums(sums) > 0)
  }))
}

peak_joiners <- function(cores, apexes, principal, inputs, context) {
  joined <- run_kernel(cpp_peak_members(
    inputs$scaled, inputs$windowed, inputs$weights, cores[principal],
    apexes[principal, , drop = FALSE], PEAK_TOLERANCE, PEAK_MISFIT, context
  ))
  sorted <- order(joined$protein)
  complex <- factor(which(principal)[joined$complex[sorted]], seq_along(cores))
  unname(split(joined$protein[sorted], complex))
}

note_complexes <- function(n, most, condition) {
  if (n == 0) {
    ps_warn(c(
      "Condition {some_of(condition)} has no complexes.",
      i = "{.fn sec_candidates} shows which proteins pass the filter."
    ), class = "proteoshift_no_complexes")
  } else if (n == most) {
    ps_inform("Condition {some_of(condition)}: kept the best {n} ({.arg max_complexes}).")
  }
}
