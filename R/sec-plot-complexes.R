#' Plot the profiles of complexes
#'
#' Use this to judge a complex by eye. Its members should rise and fall together across the peak,
#' which a dotted line marks. With size standards, a title gives the apparent mass and the members'
#' sum. Each profile is the mean over the condition's runs; [plot_elution()]
#' shows the runs one by one.
#'
#' @param x A result of [sec_complexes()], or some of its rows.
#' @param complex Text: the names of the complexes to show, at most 24. Whole numbers count from the
#'   top of `x`. `NULL` takes the best six that are no variants.
#' @param proteins Text: identifiers or gene names. Shows the best six complexes that hold any of
#'   them, and marks them.
#' @param type `"profiles"`, or `"precision"` for the precision down the list, which needs a result
#'   made with `known`.
#' @param ... Not used.
#' @return A ggplot. A single complex of up to 8 proteins has a colour for each.
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' complexes <- sec_complexes(x, design[design$condition == "control", ])
#' plot(complexes)
#' plot(complexes, proteins = "Sim1")
#' @family SEC-MS
#' @export
plot.sec_complexes <- function(x, complex = NULL, proteins = NULL,
                               type = c("profiles", "precision"), ...) {
  x <- rows_to_plot(x, c("complex", "protein_id", "condition", "variant_of"))
  if (check_choice(type) == "precision") {
    if (!is.null(complex %||% proteins)) {
      ps_abort("The precision is the whole list's; leave out {.arg complex} and {.arg proteins}.")
    }
    return(complex_precision_plot(x))
  }
  x <- check_table(x, c("membership", "peak_fraction", "n_proteins"))
  marked <- if (!is.null(proteins)) chosen_proteins(proteins, x$protein_id, x[["gene"]])
  shown <- chosen_complexes(x, complex, marked)
  titled <- length(unique(x$condition)) > 1
  x <- x[x$complex %in% shown, ]
  x$complex <- factor(x$complex, shown)
  complex_profiles_plot(x, marked, complex_titles(x, titled))
}

chosen_complexes <- function(x, complex, marked, n_default = 6, most = 24) {
  all <- unique(x$complex)
  if (is.null(complex)) {
    x <- x[is.null(marked) | x$protein_id %in% marked, ]
    x <- x[is.na(x$variant_of) | !anyNA(x$variant_of), ]
    # The conditions take turns, so that each shows its best.
    x <- x[!duplicated(x$complex), ]
    return(utils::head(x$complex[order(data.table::rowid(x$condition))], n_default))
  }
  found <- match(complex, if (is.numeric(complex)) seq_along(all) else all)
  if (length(found) == 0 || length(found) > most || anyNA(found)) {
    abort_argument(complex, "complex", paste("1 to", most, "of the complexes", some_of(all, 3)))
  }
  unique(all[found])
}

complex_titles <- function(x, with_condition) {
  x <- x[!duplicated(x$complex), ]
  masses <- if (!is.null(x[["apparent_kda"]]) && !is.null(x[["summed_kda"]])) {
    text <- paste0("\n", big_number(x$apparent_kda), " kDa (sum ", big_number(x$summed_kda), ")")
    replace(text, is.na(x$apparent_kda + x$summed_kda), "")
  }
  name <- as_text(x[["match_name"]])
  stats::setNames(paste0(
    x$complex, if (with_condition) paste0(", ", shorten(x$condition, 12)), ": ", x$n_proteins,
    " proteins", ifelse(is.na(name), "", paste0("\n", shorten(name))), masses
  ), x$complex)
}

complex_profiles_plot <- function(x, marked, titles) {
  columns <- grep("^profile_", names(x), value = TRUE)
  if (length(columns) == 0) {
    ps_abort("{.arg x} lacks the columns {.field profile_*}; keep them, or use {.fn plot_elution}.")
  }
  # read.csv() turns a minus sign in a name into a dot.
  fraction <- as.double(sub("^\\.", "-", sub("^profile_", "", columns)))
  label <- profile_labels(x$protein_id, x[["gene"]])
  x$line <- if (is.null(marked) && nlevels(x$complex) == 1 && nrow(x) <= length(COLOURS)) {
    make.unique(label)
  } else {
    kind <- ifelse(x$membership == "core", "Core", "By one peak")
    ifelse(x$protein_id %in% marked, label, kind)
  }
  x$line <- factor(x$line, unique(c(intersect(c("Core", "By one peak"), x$line), x$line)))
  # The core is drawn first, so that the few other lines lie on top.
  x <- x[order(x$line), ]
  points <- data.frame(
    complex = x$complex, line = x$line, member = seq_len(nrow(x)),
    fraction = rep(fraction, each = nrow(x)), height = as.double(unlist(x[columns]))
  )
  ggplot2::ggplot(points[!is.na(points$height), ], ggplot2::aes(.data$fraction, .data$height)) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$peak_fraction), x[!duplicated(x$complex), ],
      linetype = "dotted", colour = "grey40"
    ) +
    ggplot2::geom_line(
      ggplot2::aes(group = .data$member, colour = .data$line),
      alpha = 0.7, show.legend = nlevels(x$line) > 1
    ) +
    ggplot2::facet_wrap("complex", labeller = ggplot2::as_labeller(titles)) +
    scale_groups(x$line, name = NULL) +
    ggplot2::labs(x = "Fraction", y = "Share of the maximum") +
    theme_proteoshift()
}

complex_precision_plot <- function(x) {
  if (all(is.na(x[["precision"]]))) {
    ps_abort("No complex has a precision; give {.fn sec_complexes} more {.arg known} complexes.")
  }
  x <- rows_to_plot(x[!duplicated(x$complex), ], "rank", "precision")
  ggplot2::ggplot(x, ggplot2::aes(.data$rank, .data$precision, colour = .data$condition)) +
    ggplot2::geom_step(show.legend = length(unique(x$condition)) > 1) +
    ggplot2::scale_y_continuous(limits = c(0, 1)) +
    scale_groups(x$condition, name = "Condition") +
    ggplot2::labs(
      x = "Complexes kept, best first", y = "Share that match a known complex",
      subtitle = "Among those whose members are mostly known"
    ) +
    theme_proteoshift()
}
