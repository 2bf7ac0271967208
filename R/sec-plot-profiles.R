#' Plot elution profiles
#'
#' Use this to see the data behind a result: a few proteins run by run, or all as a heat map.
#' Each profile is scaled to its maximum, and what was not observed is drawn as 0.
#'
#' @inheritParams sec_runs
#' @inheritParams experiment_arguments
#' @param calibration As in [sec_candidates()]. If given, a dashed line marks where each monomer is
#'   expected; `NULL` draws none.
#' @param proteins Text: the identifiers or gene names to show; a member of a protein group finds
#'   its group. `NULL` takes all.
#' @param type `"profiles"` gives each protein a panel (24 at most) with a line for each run.
#'   `"heatmap"` gives each run a panel with a row for each protein, ordered by peak; beyond 600
#'   proteins, neighbouring rows are averaged. `NULL` takes profiles if they fit.
#' @return A ggplot.
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' standards <- read.delim(proteoshift_example("sec_standards.tsv"))
#' plot_elution(x, design, standards, proteins = c("SIM00001", "SIM00400"))
#' plot_elution(x, design, type = "heatmap")
#' @family SEC-MS
#' @export
plot_elution <- function(x, design = NULL, calibration = NULL, proteins = NULL, type = NULL,
                         assay = NULL) {
  runs <- sec_runs(with_assay(x, assay), design)
  ids <- all_proteins(runs)
  ids <- chosen_proteins(proteins, ids, gene_column(runs, ids)$gene)
  fits <- length(ids) <= 24
  type <- type %||% if (fits) "profiles" else "heatmap"
  if (check_choice(type, c("profiles", "heatmap")) == "heatmap") {
    return(elution_heatmap(runs, ids))
  }
  if (!fits) {
    ps_abort(c(
      "{big_number(length(ids))} profiles do not fit into one plot.",
      i = "Choose at most 24 with {.arg proteins}, or use {.code type = \"heatmap\"}."
    ))
  }
  elution_lines(runs, ids, calibration)
}

chosen_proteins <- function(proteins, ids, genes = NULL) {
  if (length(ids) == 0) {
    ps_abort("{.arg x} has no proteins to plot.")
  }
  if (is.null(proteins)) {
    return(ids)
  }
  if (!is_text(proteins) || length(proteins) == 0) {
    abort_argument(proteins, "proteins", "one or more identifiers or gene names")
  }
  proteins <- as.character(proteins)
  found <- find_proteins(proteins, ids, genes)
  if (all(is.na(found))) {
    ps_abort(c("{.arg x} has none of {some_of(proteins)}.", i = "It has {some_of(ids, 4)}."))
  }
  if (anyNA(found)) {
    ps_warn("Not in {.arg x}, so not shown: {some_of(proteins[is.na(found)])}.")
  }
  unique(ids[found[!is.na(found)]])
}

chosen_profiles <- function(run, ids) {
  scaled_profiles(run$values[match(ids, run$protein_id), , drop = FALSE])
}

# A protein goes by its first gene name where it has one; `both` adds its accession.
profile_labels <- function(ids, genes, both = FALSE) {
  labels <- first_member_label(ids)
  named <- which(!is.na(genes) & nzchar(genes))
  gene <- shorten(sub("[;, ].*", "", genes[named]), 16)
  replace(labels, named, if (both) paste(gene, labels[named]) else gene)
}

in_given_order <- function(x) {
  factor(x, unique(x))
}

elution_lines <- function(runs, ids, calibration) {
  points <- stack_runs(lapply(runs, function(run) {
    data.frame(
      protein_id = factor(ids, ids), fraction = rep(run$fraction, each = length(ids)),
      height = c(chosen_profiles(run, ids))
    )
  }), runs, NULL)
  labels <- stats::setNames(profile_labels(ids, gene_column(runs, ids)$gene, both = TRUE), ids)
  by <- if (length(unique(points$condition)) > 1) "condition" else "run"
  points$colour <- in_given_order(points[[by]])
  ggplot2::ggplot(points, ggplot2::aes(.data$fraction, .data$height)) +
    expected_lines(runs, ids, calibration) +
    ggplot2::geom_line(
      ggplot2::aes(group = .data$run, colour = .data$colour),
      alpha = 0.8, show.legend = length(runs) > 1
    ) +
    ggplot2::facet_wrap("protein_id", labeller = ggplot2::as_labeller(labels)) +
    scale_groups(points$colour, name = NULL) +
    ggplot2::labs(
      x = "Fraction", y = "Share of the maximum", title = "Elution profiles",
      subtitle = if (!is.null(calibration)) "Dashed: where the monomer is expected"
    ) +
    theme_proteoshift()
}

expected_lines <- function(runs, ids, calibration) {
  if (is.null(calibration)) {
    return(NULL)
  }
  expected <- do.call(rbind, Map(function(run, line) {
    mass_kda <- run$mass_kda[match(ids, run$protein_id)]
    fraction <- expected_fraction(line, mass_kda)
    data.frame(protein_id = factor(ids, ids), fraction)
  }, runs, run_lines(runs, calibration)))
  ggplot2::geom_vline(
    ggplot2::aes(xintercept = .data$fraction), unique(expected[!is.na(expected$fraction), ]),
    linetype = "dashed", colour = "grey40"
  )
}

elution_heatmap <- function(runs, ids, max_rows = 600, max_labels = 60) {
  profiles <- lapply(runs, chosen_profiles, ids)
  peaks <- Map(function(values, run) {
    replace(run$fraction[max.col(values, "last")], rowSums(values) == 0, NA)
  }, profiles, runs)
  rank <- rank(apply(do.call(cbind, peaks), 1, stats::median, na.rm = TRUE), ties.method = "first")
  per_row <- ceiling(length(ids) / max_rows)
  row <- ceiling(rank / per_row)
  cells <- stack_runs(Map(function(values, run) {
    means <- rowsum(values, row) / tabulate(row)
    data.frame(
      rank = seq_len(nrow(means)) * per_row, fraction = rep(run$fraction, each = nrow(means)),
      height = c(means)
    )
  }, profiles, runs), runs, NULL)
  cells$run <- in_given_order(cells$run)
  genes <- gene_column(runs, ids)$gene
  named <- length(ids) <= max_labels
  step <- fraction_step(sort(unique(cells$fraction)))
  has_gaps <- any(unlist(lapply(runs, function(run) diff(run$fraction))) != step)
  ggplot2::ggplot(cells, ggplot2::aes(.data$fraction, .data$rank, fill = .data$height)) +
    (if (has_gaps) ggplot2::geom_tile(width = step) else ggplot2::geom_raster()) +
    (if (length(runs) > 1) ggplot2::facet_wrap("run", nrow = if (named) 1)) +
    ggplot2::scale_x_continuous(expand = c(0, 0)) +
    ggplot2::scale_y_reverse(
      expand = c(0, 0), breaks = if (named) rank else ggplot2::waiver(),
      labels = if (named) profile_labels(ids, genes, both = TRUE) else big_number
    ) +
    scale_fill_amount(name = "Share of the\nmaximum", limits = c(0, 1)) +
    ggplot2::labs(
      x = "Fraction", y = "Proteins, by peak fraction", title = "Elution profiles",
      subtitle = if (per_row > 1) paste("Each row is the mean of", per_row, "proteins")
    ) +
    theme_proteoshift() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(named * length(ids))))
}
