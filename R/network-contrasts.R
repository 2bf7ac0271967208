# The comparisons of rewiring_test(): which runs make up each unit, and which units may be
# exchanged.

# For each contrast: its `name`; the labels of its `runs`, and each one's `observation`; `model`, as
# unit_values() needs it; and for the units, their `order`, which are `treated`, and their
# `stratum`.
rewiring_contrasts <- function(experiment, pairs, paired) {
  model <- comparison_model(experiment, pairs)
  observations <- experiment$observations
  factors <- block_factors(observations, NULL)
  if (varies_within(observations, "time")) {
    factors$time <- number_by(observations, "time")
  }
  factors <- factors[setdiff(names(factors), names(model$nuisance))]
  lapply(seq_len(nrow(pairs)), function(k) {
    conditions <- experiment$conditions[pairs[k, ]]
    own <- which(observations$condition %in% conditions)
    first <- own[!duplicated(model$unit[own])]
    treated <- observations$condition[first] == conditions[1]
    check_two_units(treated, conditions)
    blocks <- lapply(factors, `[`, first)
    if (paired) {
      blocks$replicate <- replicate_pairs(observations[["replicate"]][first], treated)
    }
    stratum <- exchangeable_units(blocks, treated, rownames(pairs)[k])
    runs <- which(experiment$observation %in% own)
    # Sorted, so that random relabellings do not depend on the order of the design.
    order <- order_text(treated, observations$label[first])
    order <- order[stratum[order] %in% intersect(stratum[treated], stratum[!treated])]
    list(
      name = rownames(pairs)[k], runs = experiment$runs$label[runs],
      after = experiment$runs$condition[runs] == conditions[1],
      observation = match(experiment$observation[runs], own),
      model = list(
        unit = match(model$unit[own], model$unit[first]),
        nuisance = lapply(model$nuisance, `[`, own)
      ),
      order = order, treated = treated[order], stratum = stratum[order]
    )
  })
}

check_two_units <- function(treated, conditions) {
  single <- conditions[c(sum(treated), sum(!treated)) < 2]
  if (length(single) > 0) {
    ps_abort(c(
      "The test needs two or more independent runs of each condition.",
      x = "There is only one run, specimen or subject of {some_of(single)}.",
      i = "Check {.arg design}. Without replicates, {.fn betweenness_change} gives the changes."
    ))
  }
}

replicate_pairs <- function(replicate, treated) {
  pair <- match(replicate, unique(replicate[!treated]), incomparables = NA)
  whole <- function(side) identical(sort(pair[side], na.last = TRUE), seq_len(length(side) / 2))
  if (!whole(treated) || !whole(!treated)) {
    ps_abort(c(
      "With {.code paired = TRUE}, each {.field replicate} needs one run in either condition.",
      i = "Correct {.arg design}, or leave out the runs without a partner."
    ))
  }
  pair
}

# Numbers the groups of units that agree in every block. Subjects and times that the two conditions
# do not share block nothing here.
exchangeable_units <- function(blocks, treated, contrast) {
  links <- vapply(blocks, function(x) any(x[treated] %in% x[!treated]), NA)
  blocks <- blocks[links | !names(blocks) %in% c("subject", "time")]
  stratum <- do.call(number_rows, unname(c(blocks, list(rep(1L, length(treated))))))$id
  mixed <- intersect(stratum[treated], stratum[!treated])
  if (sum(stratum %in% mixed) - length(mixed) < 2) {
    ps_abort(c(
      "Too few runs of {contrast} share their {.field {names(blocks)}} with a run of the other
       condition.",
      i = "The test exchanges only runs that agree there. Add such runs, or drop a column from
           {.arg design} to accept that a difference may be due to it."
    ), class = "proteoshift_confounded")
  }
  if (!all(stratum %in% mixed)) {
    ps_inform(
      "{contrast}: {sum(!stratum %in% mixed)} replicate{?s} ha{?s/ve} no partner of the same
       {.field {names(blocks)}} in the other condition, and {?does/do} not enter the p-values."
    )
  }
  stratum
}

# A column for each unit of a contrast, from one for each of its runs.
contrast_units <- function(values, contrast) {
  unit_values(column_means_by(values, contrast$observation), contrast$model)
}
