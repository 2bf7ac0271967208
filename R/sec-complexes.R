#' List the complexes in co-fractionation data
#'
#' Use this when you want to know which complexes your sample holds. It groups the proteins that
#' elute together, and ranks the groups so that the likeliest complexes come first. It needs no
#' known complexes and no size standards.
#'
#' Read the list from the top, and look at each complex's profiles with `plot()`. The ranking is
#' relative, so even noise gives a list: a `pair_score` below about 0.5 is weak evidence. With
#' `known` complexes, `precision` says how far down the list to trust. Unrelated complexes of one
#' size can merge, and a large one can come in parts.
#'
#' @section The method:
#' 1. All pairs are scored as in [sec_network()], and the proteins are joined into a tree by average
#'    linkage on 1 minus that score.
#' 2. Each branch of `min_size` to `max_size` proteins is a candidate. Its merit rises with the
#'    scores inside it and with the fractions in which its members were seen. It falls with the
#'    scores to the neighbouring branch, with the crowding of its part of the column, with the
#'    spread of its members' abundance, and with the gap between their summed and apparent mass.
#'    It also falls if the branch consists of two distinct groups.
#' 3. The best candidates are taken in turn. One that repeats members of a better one loses score,
#'    and one that is nearly the same set is dropped. If better ones have half of its members, it
#'    is a *variant*: a part of a complex, or a wider reading of it. With size standards, groups
#'    that elute at under 1.5 times their members' own masses are left out as monomers.
#' 4. A protein with a further peak also joins the complex whose profile it follows across that
#'    peak, if it does so as closely as that complex's own members. So it can be in two. Where
#'    many proteins would fit, none is added. These members are less sure than the core.
#'
#' The weights of step 2 are fixed; `vignette("sec")` says on which data they were chosen. Memory
#' grows with the square of the proteins, and is about 0.6 GB for 10,000.
#'
#' @inheritParams sec_runs
#' @inheritParams sec_candidates
#' @param known `NULL`, or known complexes to compare with: a data.frame, a path or a list; see
#'   [sec_known]. They name and judge the complexes, and never change them.
#' @param min_size,max_size Whole numbers: the fewest and the most proteins in a branch. Two
#'   proteins often elute alike by chance, so dimers are listed only with `min_size = 2`.
#' @param max_complexes Whole number, or `Inf`: the most complexes for each condition.
#' @return A data.frame of class `sec_complexes`, with a row for each member of each complex, by
#'   condition and then by falling score. `summary()` gives a row for each complex, with its members
#'   in `proteins` and `genes`.
#'   * `complex`: a name, which is not used again in another condition.
#'   * `protein_id`: the member.
#'   * `score`, `rank`: the complex's, within its `condition`. A higher score is better.
#'   * `n_proteins`: its members.
#'   * `pair_score`: the mean score of the pairs in its core, as in [sec_network()].
#'   * `peak_fraction`: its highest peak, as the median over the runs that have it there. Runs that
#'     are stretched against each other, or numbered from opposite ends, are put on the fractions of
#'     one; a message says which.
#'   * `apparent_kda`: the mass at that peak; `NA` without size standards or a given line.
#'   * `summed_kda`: the mass of one copy of each member; `NA` if one has no mass. A larger apparent
#'     mass points to further copies, to members that were missed, or to an elongated shape.
#'   * `variant_of`: `NA`, or the better complex of which this is a variant.
#'   * `membership`: `"core"`, or `"peak"` for a protein that belongs by one of its peaks.
#'   * `mass_kda`, and `gene` if `x` has it: the member's.
#'   * `profile_1`, `profile_2`, ...: the member's mean profile over the runs, by fraction, as a
#'     share of its maximum. `plot()` draws these.
#'
#'   With `known`, these come before the profiles:
#'   * `match`, `match_name`: the known complex that is most alike, if its overlap reaches 0.25.
#'   * `match_overlap`: shared members squared, over the product of the two sizes. A known complex
#'     counts with its subunits that pass the filter.
#'   * `precision`: the share of matches from the top down to this complex, among those that can be
#'     judged: they are no variant, and `known` lists at least two and half of their members. It is
#'     `NA` until there are five such. A new complex of known proteins counts as wrong.
#' @seealso [summary.elution_change()] for what happened to each complex, and
#'   [plot.sec_complexes()].
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' standards <- read_sheet(proteoshift_example("sec_standards.tsv"))
#' known <- proteoshift_example("sec_complexes.tsv")
#' complexes <- sec_complexes(sec_align(x, design), calibration = standards, known = known)
#' complexes
#' plot(complexes)
#' @export
sec_complexes <- function(x, design = NULL, calibration = NULL, known = NULL, min_size = 3,
                          max_size = 60, max_complexes = 500, threads = NULL, assay = NULL) {
  limits <- list(min_size = check_count(min_size, min = 2))
  limits$max_size <- check_count(max_size, min = limits$min_size)
  limits$most <- if (identical(max_complexes, Inf)) Inf else check_count(max_complexes)
  context <- kernel_context(threads, "Scoring pairs")
  runs <- sec_runs(with_assay(x, assay), design)
  warn_if_runs_differ(runs)
  gold <- if (!is.null(known)) known_complexes(known, all_proteins(runs))
  runs <- with_monomer_lines(runs, calibration)
  fraction <- all_fractions(runs)
  tables <- lapply(condition_groups(runs), function(group) {
    group <- group[scorable_runs(runs[group])]
    ids <- scorable_proteins(runs[group])
    found <- find_complexes(runs[group], ids, limits, context)
    complex_table(found, runs[group], ids, gold, protein_genes(runs), fraction)
  })
  new_result(named_complexes(tables), "sec_complexes")
}

# Numbers the complexes through all conditions, with zeros in front so that names sort by rank.
named_complexes <- function(tables) {
  counts <- vapply(tables, function(table) max(0L, table$rank), integer(1))
  earlier <- rep(cumsum(counts) - counts, vapply(tables, nrow, integer(1)))
  columns <- as.list(data.table::rbindlist(tables))
  labels <- sprintf("C%0*d", max(3L, nchar(sum(counts))), seq_len(sum(counts)))
  columns$variant_of <- labels[columns$variant_of + earlier]
  new_table(c(list(complex = labels[columns$rank + earlier]), columns))
}

# The rows of one condition, from find_complexes(). `variant_of` is still a rank.
complex_table <- function(found, runs, ids, gold, genes, fraction) {
  members <- Map(c, found$cores, found$joiners)
  rank <- rep(seq_along(members), lengths(members))
  protein <- as.integer(unlist(members))
  mass_kda <- protein_masses(runs, ids)[protein]
  places <- common_places(runs)
  profiles <- mean_profiles(found$scaled, places, fraction)[protein, , drop = FALSE]
  whole <- c(
    list(n_proteins = lengths(members), pair_score = found$pair_score),
    complex_peaks(found$apexes, runs, places, rowsum(zero_filled(profiles), rank), fraction),
    list(summed_kda = as.double(rowsum(mass_kda, rank)), variant_of = found$variant_of)
  )
  in_core <- sequence(lengths(members)) <= lengths(found$cores)[rank]
  matches <- if (!is.null(gold)) matched_complexes(members, ids, gold, is.na(found$variant_of))
  new_table(c(
    list(
      protein_id = ids[protein], score = found$score[rank],
      condition = rep(runs[[1]]$condition, length(rank)), rank = rank
    ),
    lapply(whole, `[`, rank),
    list(membership = c("peak", "core")[1 + in_core], mass_kda = mass_kda),
    if (!is.null(genes)) list(gene = unname(genes[ids[protein]])),
    lapply(matches, `[`, rank),
    stats::setNames(lapply(seq_along(fraction), function(j) profiles[, j]), profile_names(fraction))
  ), length(rank))
}

# Where each run's fractions lie on those of one run. Pairs are scored within runs, so only the
# peaks and profiles that are reported need this.
common_places <- function(runs) {
  if (length(runs) == 1) {
    return(list(runs[[1]]$fraction))
  }
  rescaled <- rescaled_runs(runs[order_text(names(runs))])$runs[names(runs)]
  Map(function(run, line) {
    if (is.null(line)) run$fraction else line[["intercept"]] + line[["slope"]] * run$fraction
  }, runs, lapply(rescaled, `[[`, "correction"))
}

# `heights` has each complex's summed profile over `fraction`.
complex_peaks <- function(apexes, runs, places, heights, fraction) {
  columns <- lapply(seq_along(runs), function(k) replace(apexes[, k], apexes[, k] == 0, NA))
  peaks <- Map(`[`, places, columns)
  columns <- Map(replace, columns, at_other_peak(peaks, heights, fraction), NA)
  masses <- Map(function(run, column) {
    peak <- run$fraction[column]
    if (is_given_line(run$line)) log(apparent_mass_kda(run$line, peak)) else NA * peak
  }, runs, columns)
  over_runs <- function(values) {
    median_by(as.double(unlist(values)), rep(seq_len(nrow(apexes)), length(runs)), nrow(apexes))
  }
  list(
    peak_fraction = round(over_runs(Map(`[`, places, columns)), 1),
    apparent_kda = exp(over_runs(masses))
  )
}

# A complex with two peaks may be highest at one in some runs and at the other in the rest, and the
# median would lie between them. So the highest peak counts, in the runs that put it within `reach`
# of the column. Gives, for each run, the complexes that peak elsewhere.
at_other_peak <- function(peaks, heights, fraction, reach = 0.1) {
  middles <- (fraction[-1] + fraction[-length(fraction)]) / 2
  rows <- seq_len(nrow(heights))
  height <- lapply(peaks, function(peak) heights[cbind(rows, findInterval(peak, middles) + 1)])
  top <- do.call(pmax, c(unname(height), na.rm = TRUE))
  tops <- Map(function(peak, height) ifelse(height == top, peak, NA), peaks, height)
  highest <- do.call(pmin, c(unname(tops), na.rm = TRUE))
  lapply(peaks, function(peak) which(abs(peak - highest) > reach * diff(range(fraction))))
}

# Proteins x `fraction`: the mean over the runs that have the protein and the fraction.
mean_profiles <- function(scaled, places, fraction) {
  total <- n <- matrix(0, nrow(scaled[[1]]), length(fraction))
  for (k in seq_along(places)) {
    values <- scaled[[k]]
    at <- match(places[[k]], fraction)
    if (anyNA(at)) {
      at <- which(fraction >= min(places[[k]]) & fraction <= max(places[[k]]))
      sorted <- order(places[[k]])
      values <- zero_filled(
        interpolated_profiles(values[, sorted, drop = FALSE], places[[k]][sorted], fraction[at])
      )
    }
    total[, at] <- total[, at] + values
    n[, at] <- n[, at] + (rowSums(scaled[[k]]) > 0)
  }
  replace(round(scaled_profiles(total / n), 4), n == 0, NA_real_)
}

profile_names <- function(fraction) {
  paste0("profile_", as_text(fraction))
}

#' @rdname sec_complexes
#' @param object A result of `sec_complexes()`.
#' @param ... Not used.
#' @export
summary.sec_complexes <- function(object, ...) {
  object <- check_table(object, c("complex", "protein_id"))
  own <- names(object) %in% c("protein_id", "membership", "mass_kda", "gene") |
    startsWith(names(object), "profile_")
  rows <- split_rows(object["complex"])
  joined <- function(x) vapply(rows, function(i) paste(x[i], collapse = " "), character(1))
  new_table(c(
    lapply(object[!own], `[`, !duplicated(object$complex)),
    list(proteins = joined(object$protein_id)),
    if (!is.null(object[["gene"]])) {
      list(genes = joined(first_known(as_text(object$gene), as_text(object$protein_id))))
    }
  ), length(rows), "sec_summary")
}

#' @export
print.sec_summary <- function(x, n = 10, ...) {
  print_table(x, paste("Summary:", big_number(nrow(x)), "rows"), n, columns = 16)
}

#' @export
print.sec_complexes <- function(x, n = 10, ...) {
  check_count(n, min = 0)
  if (!all(c("complex", "protein_id", "variant_of") %in% names(x))) {
    return(print_table(x, paste("SEC complexes:", big_number(nrow(x)), "members"), n))
  }
  complexes <- summary.sec_complexes(x)
  heading <- paste0(
    "SEC complexes: ", big_number(sum(is.na(complexes$variant_of))), ", and ",
    big_number(sum(!is.na(complexes$variant_of))), " variants. summary() has a row for each"
  )
  shown <- c(
    "complex", if (length(unique(x[["condition"]])) > 1) "condition", "score", "n_proteins",
    "peak_fraction", if (any(!is.na(x[["apparent_kda"]]))) c("apparent_kda", "summed_kda"),
    if (any(!is.na(utils::head(complexes$variant_of, n)))) "variant_of", "match_name",
    if (is.null(x[["gene"]])) "proteins" else "genes"
  )
  print_table(complexes[intersect(shown, names(complexes))], heading, n)
  invisible(x)
}
