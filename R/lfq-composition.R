#' Measure each species' share of the samples
#'
#' Use this to see how far the strains drift, or to check on mixes of known composition that the
#' signal follows the amount. It gives each species' share of the signal by the six metrics of Shi
#' et al. (2024). Shares of signal follow protein mass; they follow cell numbers only if the cells
#' hold equal amounts of protein.
#'
#' Two shares add up to 1, so their lines are equally straight. To see whether only one species
#' responds in proportion, use the line of each species' own total.
#'
#' A species' protein is its share of `loaded_ug`. If some samples are in `known` but not in
#' `cells`, they are taken as mixes of known protein amounts, as in the paper. Every total is then
#' converted to micrograms by its species' line through those mixes.
#'
#' @param x Data that are not normalised. One of:
#'   * the path of a protein table, from which those of the metrics `psms`, `unique_peptides`,
#'     `intensity`, `ibaq` and `lfq` are read that it has;
#'   * a named list of [quant_table]s, one for each metric;
#'   * one quant table, whose metric is called `signal`.
#'
#'   `nsaf` (spectra per residue) is added where `psms` comes with a `length`.
#' @param known The true amounts, in any unit: a numeric matrix with species as row names and
#'   samples as column names. It may leave samples out. `NULL` if they are not known.
#' @inheritParams assign_species
#' @param min_peptides Whole number: the peptides that a protein needs, if `x` has `n_peptides`.
#' @param loaded_ug The protein that was loaded, in micrograms: one number, or one for each sample
#'   by name. `NULL` if it is not known.
#' @param cells The cells that the loaded protein came from: a matrix laid out as `known`. It needs
#'   `loaded_ug`.
#' @return A data.frame with a row for each `metric`, `species` and `sample`, and its `share` from 0
#'   to 1. With `known` it also has the `known_share` and the `relative_error`,
#'   `(share - known_share) / known_share`, which is `NA` where the known share is 0. `total` is
#'   the species' summed signal. `loaded_ug` adds `protein_ug`, and `cells` adds `ug_per_cell`.
#'
#'   `summary()` has a row for each metric and species with `n_samples` and the range of shares
#'   (`share_low`, `share_high`). With `known` it adds the `intercept`, `slope` and `r_squared` of
#'   the line of measured on known shares, and the `mean_abs_error` (relative). The line of the
#'   species' own total on its known share has `total_intercept`, `total_slope` and
#'   `total_r_squared`. With `cells` it adds the mean `ug_per_cell` and its relative standard
#'   deviation, `percent_rsd`, which is small if cell numbers are a sound divisor.
#' @family co-culture
#' @examples
#' shares <- lfq_composition(
#'   proteoshift_example("lfq_proteinGroups.txt.gz"),
#'   known = read_sheet(proteoshift_example("lfq_cells.tsv")),
#'   pattern = c(alga = "_ALGA$", bacterium = "_BACT$")
#' )
#' summary(shares)
#' plot(shares)
#' plot(shares, type = "total")
#' @export
lfq_composition <- function(x, known = NULL, fasta = NULL, pattern = NULL, otherwise = NULL,
                            min_peptides = 2, loaded_ug = NULL, cells = NULL) {
  check_count(min_peptides, min = 0)
  if (!is.null(cells) && is.null(loaded_ug)) {
    ps_abort("Protein per cell needs {.arg loaded_ug} as well as {.arg cells}.")
  }
  if (!is.null(fasta)) {
    fasta <- read_proteomes(fasta)
  }
  tables <- metric_tables(x)
  result <- once_each(Map(function(metric, table) {
    if (!is.null(c(fasta, pattern, otherwise))) {
      table <- assign_species(table, fasta, pattern, otherwise)
    }
    table <- resolve_species(table)
    check_not_normalised(table)
    few <- which(table[["n_peptides"]] < min_peptides)
    if (length(few) > 0) {
      ps_inform("Shares leave out {length(few)} protein{?s} with under {min_peptides} peptides.")
    }
    totals <- tally_species(table, replace(table$species, few, NA))$totals
    shares <- data.frame(metric = metric, long_by_species(column_shares(totals), "share"))
    if (!is.null(known)) {
      shares <- with_known_shares(shares, known, dimnames(totals))
    }
    shares$total <- c(totals)
    with_protein_amounts(shares, loaded_ug, cells, dimnames(totals))
  }, names(tables), tables))
  new_result(data.table::rbindlist(result), "lfq_composition")
}

# The metrics share their rows, and would repeat every message.
once_each <- function(code) {
  said <- rlang::env(texts = character())
  drop_repeat <- function(condition) {
    if (conditionMessage(condition) %in% said$texts) rlang::cnd_muffle(condition)
    said$texts <- c(said$texts, conditionMessage(condition))
  }
  withCallingHandlers(code, proteoshift_message = drop_repeat, proteoshift_warning = drop_repeat)
}

METRIC_QUANTITIES <- c(
  psms = "msms_count", unique_peptides = "unique_peptides", intensity = "intensity", ibaq = "ibaq",
  lfq = "lfq"
)

metric_tables <- function(x) {
  if (rlang::is_string(x)) {
    x <- read_metrics(check_file(x))
  } else if (!rlang::is_bare_list(x)) {
    x <- list(signal = x)
  } else if (!rlang::is_named(x) || anyDuplicated(names(x)) > 0) {
    ps_abort("Each table in the list {.arg x} needs the name of its metric.")
  }
  tables <- lapply(x, as_quant_table)
  psms <- tables[["psms"]]
  if (is.null(tables[["nsaf"]]) && any(psms[["length"]] > 0, na.rm = TRUE)) {
    residues <- replace(psms$length, psms$length <= 0, NA)
    if (anyNA(residues)) {
      ps_inform("NSAF leaves out {sum(is.na(residues))} protein{?s} without a length.")
    }
    nsaf <- new_quant_table(quant_annotation(psms), lapply(quant_samples(psms), `/`, residues))
    tables <- append(tables, list(nsaf = nsaf), match("psms", names(tables)))
  }
  tables
}

read_metrics <- function(path) {
  usual <- read_proteins(path)
  # Each further reading would repeat the account of the first.
  tables <- lapply(METRIC_QUANTITIES, function(quantity) {
    tryCatch(
      withCallingHandlers(read_proteins(path, quantity), proteoshift_message = rlang::cnd_muffle),
      proteoshift_no_quantity = function(error) NULL
    )
  })
  tables <- Filter(function(table) any(names(table) %in% sample_names(usual)), tables)
  lacking <- setdiff(names(METRIC_QUANTITIES), names(tables))
  if (length(lacking) > 0) {
    ps_inform("No shares by {some_of(lacking)}: the file lacks those columns for its samples.")
  }
  if (length(tables) > 0) tables else list(signal = usual)
}

# After lfq_ratio(), every sample would look like an even mix.
check_not_normalised <- function(table, species = table$species) {
  totals <- tally_species(table, species)$totals
  typical <- apply(totals, 1, function(x) stats::median(x[x > 0]))
  if (length(typical) > 1 && isTRUE(all(abs(typical - 1) < 0.01))) {
    ps_abort(c(
      "Each species sums to 1, so the values no longer show the composition.",
      i = "Give the intensities from before {.fn lfq_ratio}."
    ))
  }
}

column_shares <- function(x) {
  shares <- sweep(x, 2, colSums(x), "/")
  replace(shares, is.nan(shares), NA)
}

long_by_species <- function(x, name) {
  long <- list(rownames(x)[row(x)], colnames(x)[col(x)], c(x))
  new_table(stats::setNames(long, c("species", "sample", name)))
}

with_known_shares <- function(shares, known, names) {
  shares$known_share <- c(column_shares(for_some_samples(known, names, "known")))
  shares$relative_error <- finite_or_na((shares$share - shares$known_share) / shares$known_share)
  shares
}

#' @rdname lfq_composition
#' @param object A result of `lfq_composition()`, which is also the `x` of `plot()`.
#' @param ... Not used.
#' @export
summary.lfq_composition <- function(object, ...) {
  object <- check_table(object, c("metric", "species", "share"))
  summarise_groups(object[!is.na(object$share), ], c("metric", "species"), function(one) {
    c(
      list(n_samples = nrow(one), share_low = min(one$share), share_high = max(one$share)),
      if (all(c("known_share", "relative_error") %in% names(one))) line_of_shares(one),
      if ("ug_per_cell" %in% names(one)) per_cell_summary(one$ug_per_cell)
    )
  })
}

line_of_shares <- function(x) {
  x <- x[!is.na(x$known_share), ]
  own <- if (!is.null(x[["total"]])) straight_line(x$known_share, x$total)
  c(
    straight_line(x$known_share, x$share),
    list(mean_abs_error = finite_or_na(mean(abs(x$relative_error), na.rm = TRUE))),
    if (!is.null(own)) stats::setNames(own, paste0("total_", names(own)))
  )
}

#' @rdname lfq_composition
#' @param type `"share"` draws each sample's composition, `"fit"` measured against known shares,
#'   `"error"` the relative errors, `"total"` each species' own total with its line, and
#'   `"per_cell"` the protein per cell.
#' @export
plot.lfq_composition <- function(x, type = c("share", "fit", "error", "total", "per_cell"), ...) {
  type <- check_choice(type)
  needs <- switch(type,
    share = NULL, total = c("known_share", "relative_error", "total"), per_cell = "ug_per_cell",
    c("known_share", "relative_error")
  )
  x <- check_table(x, c("metric", "species", "sample", "share", needs))
  x[c("metric", "sample")] <- lapply(x[c("metric", "sample")], function(x) factor(x, unique(x)))
  plot <- ggplot2::ggplot(x) +
    ggplot2::facet_wrap(
      ~metric,
      ncol = if (type == "share" && nlevels(x$sample) > 15) 2 else 3,
      scales = if (type == "total") "free_y" else "fixed"
    ) +
    scale_groups(x$species, if (type == "share") "fill" else "colour", name = "Species") +
    theme_proteoshift() +
    ggplot2::theme(legend.position = "top")
  if (type == "share") {
    return(plot + upright_x_labels(2 * nlevels(x$sample)) + list(
      ggplot2::aes(.data$sample, 100 * .data$share, fill = .data$species),
      ggplot2::geom_col(na.rm = TRUE), ggplot2::labs(x = NULL, y = "Share of the sample (%)")
    ))
  }
  if (type %in% c("total", "per_cell")) {
    return(plot + amount_layers(x, type))
  }
  fit <- type == "fit"
  y <- if (fit) "share" else "relative_error"
  plot + ggplot2::aes(100 * .data$known_share, 100 * .data[[y]], colour = .data$species) +
    ggplot2::geom_abline(slope = as.double(fit), colour = MUTED) +
    ggplot2::geom_point(na.rm = TRUE) +
    ggplot2::xlab("Known share (%)") +
    ggplot2::ylab(if (fit) "Measured share (%)" else "Relative error (%)")
}

amount_layers <- function(x, type) {
  if (type == "per_cell") {
    return(list(
      ggplot2::aes(.data$sample, .data$ug_per_cell, colour = .data$species),
      ggplot2::geom_point(na.rm = TRUE), ggplot2::expand_limits(y = 0),
      ggplot2::labs(x = NULL, y = "Protein per cell (micrograms)"),
      upright_x_labels(2 * nlevels(x$sample))
    ))
  }
  line <- ggplot2::aes(
    slope = .data$total_slope / 100, intercept = .data$total_intercept, colour = .data$species
  )
  list(
    ggplot2::aes(100 * .data$known_share, .data$total, colour = .data$species),
    ggplot2::geom_abline(line, summary.lfq_composition(x), na.rm = TRUE, show.legend = FALSE),
    ggplot2::geom_point(na.rm = TRUE),
    ggplot2::labs(x = "Known share (%)", y = "Summed signal of the species")
  )
}
