#' Predict cell fractions from protein intensities
#'
#' Use this if you counted the cells of some mixes, and want an estimate for samples that you did
#' not count.
#'
#' It is the model of Shi et al. (2024) for two species. Each sample is scaled to sum 1, technical
#' replicates are merged by their median, and the known cell fraction is regressed on the first
#' principal component. It is validated by leaving out one biological replicate at a time.
#'
#' The paper found that a model trained on artificial mixes **transfers badly to real cultures**,
#' whose cells differ in size and protein content. The validation does not measure that.
#'
#' @param x A [quant_table] with `species`, not normalised. Missing values count as 0.
#' @param design A data.frame with `label`, `condition` (the mix) and `replicate` (the biological
#'   one). Samples that share both are technical replicates.
#' @param cells A numeric matrix of cell numbers or fractions, with the two species as row names and
#'   samples as column names.
#' @return A list:
#'   * `species`: the two species; the fractions below are those of the first;
#'   * `coefficients`: the line's `intercept` and `slope`;
#'   * `mixes`: a data.frame of `condition`, `replicate`, the known `cell_fraction`, `pc1`, the
#'     `fitted` fraction, and the one predicted with the replicate `held_out`;
#'   * `proteins`: a data.frame of `protein_id`, `species`, the mean share (`centre`), the `loading`
#'     on the component, and `driver` for the fewest proteins that carry 95% of it;
#'   * `accuracy`, which is also the `summary()`: a data.frame of the component's
#'     `percent_variance`, `n_drivers`, `r_squared`, `rmse` and `rmse_held_out`.
#'
#'   `predict()` gives a data.frame of `species`, `sample` and `cell_fraction`, which is not cut to
#'   the range 0 to 1. `plot()` draws predicted against known fractions.
#' @family co-culture
#' @examples
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' design <- read_design(proteoshift_example("lfq_design.tsv"))
#' model <- lfq_cell_model(x, design, read_sheet(proteoshift_example("lfq_cells.tsv")))
#' model
#' head(predict(model, x))
#' @export
lfq_cell_model <- function(x, design, cells) {
  input <- quant_input(x, design, needs = c("condition", "replicate"))
  table <- resolve_species(input$table)
  table <- table[!is.na(table$species), ]
  species <- species_levels(table$species)
  if (length(species) != 2) {
    ps_abort("One component can model only two species, but {.arg x} has {some_of(species)}.")
  }
  check_not_normalised(table)
  design <- input$design
  fraction <- column_shares(species_by_sample(cells, list(species, design$label), "cells"))[1, ]
  if (anyNA(fraction)) {
    ps_abort("{.arg cells} lacks counts for {some_of(design$label[is.na(fraction)])}.")
  }
  key <- paste(design$condition, design$replicate, sep = "\r")
  runs <- unname(split(seq_along(key), factor(key, unique(key))))
  shares <- signal_shares(as.matrix(table))
  profiles <- vapply(runs, function(j) {
    apply(shares[, j, drop = FALSE], 1, stats::median)
  }, numeric(nrow(shares)))
  mixes <- new_table(design[!duplicated(key), c("condition", "replicate")])
  mixes$cell_fraction <- vapply(runs, function(j) stats::median(fraction[j]), 0)
  line <- fit_pc1_line(profiles, mixes$cell_fraction)
  if (is.null(line)) {
    ps_abort("The model needs three mixes or more, with different cell fractions and intensities.")
  }
  mixes$pc1 <- pc1_scores(line, profiles)
  mixes$fitted <- predict_pc1_line(line, profiles)
  mixes$held_out <- held_out_fractions(profiles, mixes)
  new_cell_model(species, line, mixes, table)
}

signal_shares <- function(values) {
  shares <- column_shares(replace(values, is.na(values), 0))
  empty <- is.na(shares[1, ])
  if (any(empty)) {
    ps_abort("No protein of the model is measured in {some_of(colnames(values)[empty])}.")
  }
  shares
}

# NULL where the mixes define no line. The component is signed to rise with the fraction.
fit_pc1_line <- function(profiles, fraction) {
  if (length(fraction) < 3 || stats::sd(fraction) < 1e-10) {
    return(NULL)
  }
  centre <- rowMeans(profiles)
  pca <- svd(profiles - centre, nu = 1, nv = 1)
  if (pca$d[1] < 1e-12) {
    return(NULL)
  }
  slope <- sum(pca$v * fraction) / pca$d[1]
  list(
    centre = unname(centre), loading = c(pca$u) * if (slope < 0) -1 else 1,
    intercept = mean(fraction), slope = abs(slope),
    percent_variance = 100 * pca$d[1]^2 / sum(pca$d^2)
  )
}

pc1_scores <- function(line, profiles) {
  c(crossprod(profiles - line$centre, line$loading))
}

predict_pc1_line <- function(line, profiles) {
  line$intercept + line$slope * pc1_scores(line, profiles)
}

held_out_fractions <- function(profiles, mixes) {
  predicted <- rep(NA_real_, nrow(mixes))
  for (out in split(seq_len(nrow(mixes)), as_text(mixes$replicate))) {
    line <- fit_pc1_line(profiles[, -out, drop = FALSE], mixes$cell_fraction[-out])
    if (!is.null(line)) {
      predicted[out] <- predict_pc1_line(line, profiles[, out, drop = FALSE])
    }
  }
  if (anyNA(predicted)) {
    ps_warn("The model is not validated: too few mixes remain when a replicate is left out.")
  }
  predicted
}

new_cell_model <- function(species, line, mixes, table, driver_share = 0.95) {
  proteins <- data.frame(
    protein_id = quant_ids(table), species = table$species, line[c("centre", "loading")]
  )
  proteins <- new_table(proteins[order(-abs(proteins$loading)), ])
  proteins$driver <- cumsum(proteins$loading^2) - proteins$loading^2 < driver_share
  rmse <- function(predicted) sqrt(mean((predicted - mixes$cell_fraction)^2))
  accuracy <- data.frame(
    percent_variance = line$percent_variance, n_drivers = sum(proteins$driver),
    r_squared = stats::var(mixes$fitted) / stats::var(mixes$cell_fraction),
    rmse = rmse(mixes$fitted), rmse_held_out = rmse(mixes$held_out)
  )
  structure(class = "lfq_cell_model", list(
    species = species, coefficients = unlist(line[c("intercept", "slope")]), mixes = mixes,
    proteins = proteins, accuracy = accuracy
  ))
}

#' @rdname lfq_cell_model
#' @param object A result of `lfq_cell_model()`, which is also the `x` of `plot()`.
#' @param newdata A quant table of new samples, not normalised.
#' @param ... Not used.
#' @export
predict.lfq_cell_model <- function(object, newdata, ...) {
  table <- as_quant_table(if (!missing(newdata)) newdata, arg = "newdata")
  proteins <- object$proteins
  rows <- find_proteins(proteins$protein_id, quant_ids(table))
  rows[duplicated(rows)] <- NA
  values <- as.matrix(table)[rows, , drop = FALSE]
  shares <- signal_shares(values)
  check_not_normalised(table, proteins$species[match(seq_len(nrow(table)), rows)])
  if (anyNA(rows)) {
    signal <- if (anyNA(rows[proteins$driver])) ps_warn else ps_inform
    signal(paste(
      "{.arg newdata} lacks {sum(is.na(rows))} of the model's proteins,",
      "{sum(is.na(rows[proteins$driver]))} of them drivers. They count as 0."
    ))
  }
  first <- predict_pc1_line(c(proteins, as.list(object$coefficients)), shares)
  ps_inform("A model trained on artificial mixes may transfer badly to real cultures.")
  fractions <- rbind(first, 1 - first)
  dimnames(fractions) <- list(object$species, colnames(values))
  long_by_species(fractions, "cell_fraction")
}

#' @export
summary.lfq_cell_model <- function(object, ...) {
  object$accuracy
}

#' @export
print.lfq_cell_model <- function(x, ...) {
  print_table(x$accuracy, paste("Cell fraction of", x$species[1], "from", nrow(x$mixes), "mixes"))
  cat("Trained on mixes, such a model may transfer badly to real cultures.\n")
  invisible(x)
}

#' @export
plot.lfq_cell_model <- function(x, ...) {
  long <- data.frame(
    known = x$mixes$cell_fraction, predicted = c(x$mixes$fitted, x$mixes$held_out),
    kind = rep(c("Fitted", "Replicate left out"), each = nrow(x$mixes))
  )
  ggplot2::ggplot(long, ggplot2::aes(.data$known, .data$predicted, colour = .data$kind)) +
    ggplot2::geom_abline(colour = MUTED) +
    ggplot2::geom_point(na.rm = TRUE) +
    scale_groups(long$kind, name = NULL) +
    ggplot2::labs(x = paste("Known cell fraction of", x$species[1]), y = "Predicted fraction") +
    theme_proteoshift()
}
