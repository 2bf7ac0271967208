#' Rank proteins into abundance categories, and compare conditions
#'
#' Use these to tell a change in a protein's amount from a change in its complexes.
#'
#' `sec_abundance()` sums each protein over a run's fractions, divides by the run's total and by the
#' protein's mass, and ranks the result into categories of equal size. Category 1 holds the most
#' abundant proteins. `abundance_change()` compares the mean category of two conditions, and marks
#' as noise a protein whose replicates differ by over `max_spread` categories.
#'
#' A category is a rank among the proteins that a run detected. It also moves when other proteins
#' change, or when one run detects many more; `log2_change` does not depend on that. SILAC ratios
#' are not amounts, and should not be ranked.
#'
#' @inheritParams sec_runs
#' @inheritParams experiment_arguments
#' @param n_categories Whole number: the categories.
#' @return `sec_abundance()`: a data.frame with a row for each protein of each run.
#'   * `protein_id`, `mass_kda`: as in `x`. A mass that one run lacks is taken from another.
#'   * `share`: its part of the run's total intensity; `NA` if it was never observed.
#'   * `share_per_kda`: that share over its mass.
#'   * `category`: from 1 to `n_categories`; tied proteins share the lower one. `NA` without a mass.
#'   * `run`, `condition`, `replicate`: the run; see [sec_runs].
#'
#'   `abundance_change()`: a data.frame of class `abundance_change`, with a row for each protein.
#'   * `protein_id`.
#'   * `category_before`, `category_after`: the mean over the replicates that have one.
#'   * `change`: the categories climbed, so **positive is more abundant after**.
#'   * `log2_change`: of its share of the run, after over before.
#'   * `spread`: the largest difference between replicates of one condition; `NA` without any.
#'   * `n_before`, `n_after`: the runs in which it has a category.
#'   * `status`: `"both"`, `"noise"` (in both, but its replicates disagree; `change` is `NA`),
#'     `"before_only"`, `"after_only"`, `"neither"` or `"no_mass"` (seen, but it cannot be ranked).
#'   * `contrast`: `"<after>_vs_<before>"`.
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' abundance <- sec_abundance(x, read_design(proteoshift_example("sec_design.tsv")))
#' change <- abundance_change(abundance)
#' subset(change, abs(change) > 30)
#' plot(change)
#' @family SEC-MS
#' @export
sec_abundance <- function(x, design = NULL, n_categories = 100, assay = NULL) {
  n_categories <- check_count(n_categories, min = 2)
  runs <- sec_runs(with_assay(x, assay), design)
  warn_if_runs_differ(runs)
  # A mass that only some tables give must not make a protein absent from the others.
  runs <- lapply(runs, function(run) {
    replace(run, "mass_kda", list(first_known(run$mass_kda, protein_masses(runs, run$protein_id))))
  })
  abundance <- stack_runs(lapply(runs, run_abundance, n_categories), runs, NULL)
  if (nrow(abundance) > 0 && all(is.na(abundance$mass_kda))) {
    ps_abort(c(
      "Abundance is weighted by mass, but {.arg x} has no masses.",
      i = "Add the column {.field mass_kda} with {.fn add_annotation}."
    ))
  }
  unranked <- sum(is.na(abundance$category))
  if (unranked > 0) {
    ps_inform("{big_number(unranked)} profile{cli::qty(unranked)}{?s} without signal or without a
               mass {?has/have} no abundance category.")
  }
  abundance
}

run_abundance <- function(run, n_categories) {
  intensity <- unname(rowSums(run$values, na.rm = TRUE))
  share <- replace(intensity / sum(intensity), intensity == 0, NA_real_)
  share_per_kda <- share / run$mass_kda
  rank <- as.double(rank(-share_per_kda, na.last = "keep", ties.method = "min"))
  new_table(list(
    protein_id = run$protein_id, mass_kda = run$mass_kda, share = share,
    share_per_kda = share_per_kda,
    category = as.integer(ceiling(rank * n_categories / sum(!is.na(rank))))
  ))
}

#' @rdname sec_abundance
#' @param abundance A result of `sec_abundance()`.
#' @param before,after Text: the conditions to compare. `NULL` takes the `control` as `before`,
#'   or else the two conditions in the design's order.
#' @param max_spread Number: the categories by which replicates may differ.
#' @export
abundance_change <- function(abundance, before = NULL, after = NULL, max_spread = 20,
                             control = NULL) {
  abundance <- check_table(abundance, c("protein_id", "share", "category", "run", "condition"))
  max_spread <- check_number(max_spread, min = 0, infinite = TRUE)
  conditions <- unique(as_text(abundance$condition))
  pair <- before_after_pairs(conditions, before, after, control)
  compared <- c(before = conditions[pair[2]], after = conditions[pair[1]])
  runs <- split_by_run(abundance[abundance$condition %in% compared, ], "abundance")
  is_after <- vapply(runs, function(run) run$condition[1] == compared[["after"]], logical(1))
  collect <- function(column) by_protein(lapply(runs, `[[`, column), run_proteins(runs))
  category <- collect("category")
  log2_share <- log2(collect("share"))
  sides <- lapply(list(before = !is_after, after = is_after), function(side) {
    values <- category[, side, drop = FALSE]
    list(
      category = observed_means(values), n = as.integer(rowSums(!is.na(values))),
      log2_share = observed_means(log2_share[, side, drop = FALSE]), spread = row_spread(values)
    )
  })
  spread <- pmax(sides$before$spread, sides$after$spread, na.rm = TRUE)
  status <- presence_status(sides$before$category, sides$after$category)
  status[which(status == "both" & spread > max_spread)] <- "noise"
  if (!is.null(abundance[["mass_kda"]])) {
    status[rowSums(!is.na(log2_share) & is.na(collect("mass_kda"))) > 0 & status == "neither"] <-
      "no_mass"
  }
  new_result(data.frame(
    protein_id = rownames(category),
    category_before = sides$before$category, category_after = sides$after$category,
    change = replace(sides$before$category - sides$after$category, status == "noise", NA),
    log2_change = sides$after$log2_share - sides$before$log2_share, spread,
    n_before = sides$before$n, n_after = sides$after$n, status,
    contrast = paste(rev(compared), collapse = "_vs_")
  ), "abundance_change")
}

row_spread <- function(values) {
  columns <- c(lapply(seq_len(ncol(values)), function(j) unname(values[, j])), na.rm = TRUE)
  replace(do.call(pmax, columns) - do.call(pmin, columns), rowSums(!is.na(values)) < 2, NA_real_)
}

#' @export
print.abundance_change <- function(x, n = 10, ...) {
  heading <- paste("Change in abundance:", big_number(nrow(x)), "proteins")
  print_table(x, with_counts(heading, x[["status"]]), n)
}
