#' Compare a co-culture before and after normalising
#'
#' Use this to check that normalising helped. It shows what [lfq_ratio()] did to the correlations
#' between samples, to their principal components and to the calls. Correlations and components pool
#' the species, in log2: within one species, a correlation cannot change. For the components, a
#' missing value stands at its protein's mean.
#'
#' @param before,after [quant_table]s: the input and the result of [lfq_ratio()].
#' @inheritParams lfq_test
#' @param ... Further arguments of [lfq_test()], which is run on both tables if the design has two
#'   conditions or more. Not used by the methods.
#' @param tests The result of [lfq_test()] on `after` with those arguments, if you have it already.
#' @return A list of data.frames, each with a `stage` of `"before"` or `"after"`:
#'   * `samples`: `sample`, `condition`, the scores `pc1` and `pc2`, their `percent_pc1` and
#'     `percent_pc2` of the variance, and the sample's `median_r` with the others;
#'   * `correlations`: `sample_a`, `sample_b` and Pearson's `r`, which the paper wants above 0.9;
#'   * `species`: for each `species`, its `n_proteins`, their dynamic range in
#'     `orders_of_magnitude`, and `percent_rsd`, the relative standard deviation of its summed
#'     signal. After `method = "cells"` that is the RSD of protein per cell, by which the paper
#'     judges equation 1. [lfq_composition()] gives it in micrograms;
#'   * `tests`: the rows of [lfq_test()], and `calls`: their summary, which `summary()` gives.
#' @family co-culture
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' design <- read_design(proteoshift_example("lfq_design.tsv"))
#' quality <- lfq_quality(x, lfq_ratio(x), design, contrasts = "day8_vs_day0")
#' quality
#' plot(quality, type = "volcano")
#' @export
lfq_quality <- function(before, after, design = NULL, ..., tests = NULL) {
  if (!is.null(tests) && !inherits(tests, "lfq_test")) {
    abort_argument(tests, "tests", "a result of lfq_test()")
  }
  stages <- once_each({
    input <- quant_input(after, design, required = FALSE, arg = "after")
    after <- with_scaling(resolve_species(input$table), embedded_scaling(after))
    before <- quant_input(before, input$design, arg = "before")$table
    rows <- match(quant_ids(after), quant_ids(before))
    if (anyNA(rows) || !identical(sample_names(before), sample_names(after))) {
      ps_abort("{.arg before} must have all the proteins and samples of {.arg after}.")
    }
    if (nrow(input$design) < 2) {
      ps_abort("Comparing samples needs two or more.")
    }
    before <- set_species(before[rows, ], listed_species(after))
    # That species shift before normalising is no news.
    after <- with_scaling(after, embedded_scaling(after) %||% scaling_between(before, after))
    tested_before <- withCallingHandlers(
      stage_quality(before, input$design, ...),
      proteoshift_shifted_species = rlang::cnd_muffle
    )
    list(before = tested_before, after = stage_quality(after, input$design, ..., tests = tests))
  })
  parts <- lapply(stats::setNames(nm = names(stages$after)), function(part) {
    as.data.frame(data.table::rbindlist(lapply(stages, `[[`, part), idcol = "stage"))
  })
  structure(parts, class = "lfq_quality")
}

# A table that has lost its drift gets it back from `before`, if it was made from that.
scaling_between <- function(before, after) {
  tryCatch(
    resolve_scaling(NULL, after, as.matrix(after), before)[c("divisors", "thin", "relative")],
    proteoshift_error = function(error) NULL
  )
}

stage_quality <- function(table, design, ..., tests = NULL) {
  values <- log2(as.matrix(table))[!is.na(table$species), , drop = FALSE]
  # A sample without spread has no correlation; NA says so.
  r <- suppressWarnings(stats::cor(values, use = "pairwise.complete.obs"))
  pairs <- which(upper.tri(r), arr.ind = TRUE)
  diag(r) <- NA
  testable <- length(unique(design$condition)) > 1 || !is.null(list(...)[["formula"]])
  tests <- tests %||% if (testable) lfq_test(table, design, ...)
  list(
    samples = data.frame(
      sample = design$label, condition = design$condition, leading_components(values),
      median_r = unname(apply(r, 1, stats::median, na.rm = TRUE))
    ),
    correlations = data.frame(
      sample_a = design$label[pairs[, 1]], sample_b = design$label[pairs[, 2]], r = r[pairs]
    ),
    species = species_quality(table), tests = tests, calls = if (!is.null(tests)) summary(tests)
  )
}

leading_components <- function(values) {
  centred <- values - rowMeans(values, na.rm = TRUE)
  pca <- eigen(crossprod(replace(centred, is.na(centred), 0)), symmetric = TRUE)
  variance <- pmax(pca$values, 0)
  # The sign of a component is arbitrary; fixing it keeps plots comparable.
  score <- function(k) pca$vectors[, k] * sqrt(variance[k]) * if (pca$vectors[1, k] > 0) -1 else 1
  percent <- 100 * variance / max(sum(variance), .Machine$double.xmin)
  list(pc1 = score(1), pc2 = score(2), percent_pc1 = percent[1], percent_pc2 = percent[2])
}

species_quality <- function(table) {
  totals <- tally_species(table)$totals
  level <- data.frame(species = table$species, mean = rowMeans(as.matrix(table), na.rm = TRUE))
  summarise_groups(stats::na.omit(level), "species", function(one) {
    total <- totals[one$species[1], ]
    list(
      n_proteins = nrow(one), orders_of_magnitude = diff(range(log10(one$mean))),
      percent_rsd = round(100 * stats::sd(total[total > 0]) / mean(total[total > 0]), 8)
    )
  })
}

#' @export
summary.lfq_quality <- function(object, ...) {
  object$calls
}

#' @export
print.lfq_quality <- function(x, ...) {
  print_table(x$species, "Species before and after normalising")
  lowest <- summarise_groups(x$correlations, "stage", function(one) list(r = sort(one$r)[1]))
  print_table(lowest, "\nLowest correlation between samples")
  if (nrow(x$calls) > 0) {
    print_table(x$calls, "\nCalls", n = 24)
  }
  invisible(x)
}

#' @rdname lfq_quality
#' @param x A result of `lfq_quality()`.
#' @param type `"pca"`, `"correlation"` or `"volcano"`.
#' @param contrast Text: the contrast of the volcanoes. `NULL` takes the first.
#' @export
plot.lfq_quality <- function(x, type = c("pca", "correlation", "volcano"), contrast = NULL, ...) {
  type <- check_choice(type)
  stages <- c(before = "Before normalising", after = "After normalising")
  x[] <- lapply(x, function(part) {
    part$stage <- factor(part$stage, names(stages), stages)
    part
  })
  if (type == "pca") {
    return(plot_components(x$samples))
  }
  if (type == "correlation") {
    return(plot_sample_correlations(x$correlations, unique(x$samples$sample)))
  }
  if (nrow(x$tests) == 0) {
    ps_abort("There are no tests to plot: the design has one condition.")
  }
  contrast <- check_choice(contrast %||% x$tests$contrast[1], unique(x$tests$contrast), "contrast")
  plot_volcanoes(x$tests[x$tests$contrast == contrast, ], "stage", 0) +
    ggplot2::labs(subtitle = contrast)
}

plot_components <- function(samples) {
  panel <- sprintf(
    "%s (PC1 %.0f%%, PC2 %.0f%%)", samples$stage, samples$percent_pc1, samples$percent_pc2
  )
  samples$panel <- factor(panel, unique(panel))
  samples$condition <- factor(samples$condition, unique(samples$condition))
  ggplot2::ggplot(samples, ggplot2::aes(.data$pc1, .data$pc2, colour = .data$condition)) +
    ggplot2::geom_point(size = 2.2) +
    ggplot2::geom_text(
      ggplot2::aes(label = sample_label(.data$sample, 16)),
      colour = "grey30", size = 2.3, vjust = -1, check_overlap = TRUE
    ) +
    ggplot2::facet_wrap(~panel) +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.12)) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(0.1)) +
    scale_groups(samples$condition, name = "Condition") +
    ggplot2::labs(x = "PC1 (log2 units)", y = "PC2 (log2 units)") +
    theme_proteoshift()
}

plot_sample_correlations <- function(pairs, samples) {
  both <- rbind(pairs, stats::setNames(pairs, c("stage", "sample_b", "sample_a", "r")))
  ggplot2::ggplot(both, ggplot2::aes(.data$sample_a, .data$sample_b, fill = .data$r)) +
    ggplot2::geom_tile() +
    ggplot2::facet_wrap(~stage) +
    ggplot2::scale_x_discrete(limits = samples, labels = sample_label) +
    ggplot2::scale_y_discrete(limits = rev(samples), labels = sample_label) +
    ggplot2::coord_equal() +
    scale_fill_amount(name = "Pearson r\n(log2 values)") +
    ggplot2::labs(x = NULL, y = NULL) +
    theme_proteoshift() +
    upright_x_labels(1.5 * length(samples)) +
    ggplot2::theme(
      axis.text.y = ggplot2::element_text(size = label_size(1.5 * length(samples))),
      panel.grid.major = ggplot2::element_blank()
    )
}
