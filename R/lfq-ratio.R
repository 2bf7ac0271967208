#' Normalise each species of a co-culture by itself
#'
#' When the strain ratio of a co-culture drifts, every protein of the growing strain looks
#' up-regulated. `lfq_ratio()` removes that drift by dividing each intensity by a measure of its own
#' species in the same sample.
#'
#' * `"sum"` is LFQRatio, equation 2 of Shi et al. (2024): the divisor is the species' summed
#'   intensity, so its proteins add up to 1. If one protein takes over much of that sum, all others
#'   seem to fall. A warning then names it.
#' * `"robust"` takes the median ratio of the species' proteins to their levels across the samples,
#'   scaled so that the proteins add up to 1 in the median sample. Proteins that vary over three
#'   times as much as the typical one stay out of the median. It assumes that most do not change.
#' * `"cells"` is equation 1: the divisor is the species' cell number. The paper found it far less
#'   reliable.
#'
#' No row is dropped. Rows without a species, which include groups that span two, enter no divisor
#' and become `NA`; so does a species in a sample that lacks it. Both are reported.
#'
#' @param x A [quant_table], or anything that stands for one.
#' @param species Character vector or factor: the species of each row, with `NA` for none. `NULL`
#'   takes the `species` column, else what [assign_species()] can tell from the table.
#' @param method `"sum"`, `"robust"` or `"cells"`.
#' @param cells For `method = "cells"`: a numeric matrix of cell numbers, with species as row names
#'   and samples as column names, or such a data.frame with a `species` column. 0 or `NA` means
#'   that the species is absent.
#' @param min_detected Number from 0 to 1. A species counts as absent from a sample that has less
#'   than this share of the proteins of its best sample, and more of another species: they are
#'   taken for stray identifications, as in a monoculture control. 0 keeps them, and so does
#'   `"cells"`.
#' @param min_proteins Whole number: warn if a divisor rests on fewer proteins, or on a small part
#'   of the species' usual proteins or signal. [lfq_test()] makes no call from a divisor with fewer
#'   proteins. 0 skips the check.
#' @param max_disagreement Number: with `"sum"`, warn if `"robust"` would shift a fold change
#'   between two samples by more than this, in log2. `Inf` skips the check.
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A quant table with the rows and annotation of `x`, a `species` column, and the normalised
#'   values on the linear scale. For a `SummarizedExperiment`, the same object with the chosen assay
#'   normalised and put first, and `species` in its `rowData`. Either also carries the divisors,
#'   from which [lfq_test()] learns how far each species drifted.
#' @references Shi M, Evans CA, McQuillan JL, Noirel J, Pandhal J (2024). LFQRatio: a normalization
#'   method to decipher quantitative proteome changes in microbial coculture systems. *Journal of
#'   Proteome Research* 23, 999-1013. \doi{10.1021/acs.jproteome.3c00714}
#' @family co-culture
#' @examples
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' ratios <- lfq_ratio(x)
#' rowsum(as.matrix(ratios), paste(ratios$species), na.rm = TRUE)[, 1:3]
#' @export
lfq_ratio <- function(x, species = NULL, method = c("sum", "robust", "cells"), cells = NULL,
                      min_detected = 0.1, min_proteins = 10, max_disagreement = 0.4,
                      threads = NULL, assay = NULL) {
  method <- check_choice(method)
  check_number(min_detected, 0, 1)
  check_count(min_proteins, min = 0)
  check_number(max_disagreement, min = 0, infinite = TRUE)
  if (is.null(cells) == (method == "cells")) {
    ps_abort("{.code method = \"cells\"} and {.arg cells} go together; give both or neither.")
  }
  whole <- x
  x <- with_assay(x, assay)
  input <- open_in_place(x)
  table <- resolve_species(input$table, species)
  culture <- tally_species(table, table$species, threads, input$samples)
  if (!culture$possible) {
    # The full checks name the cell, if one is at fault.
    as_quant_table(x)
    ps_abort("The values of {.arg x} are too large to add up; divide them by a constant.")
  }
  check_memory(16 * nrow(table) * ncol(culture$totals), "Normalising", "Split `x` by species.")
  if (method == "cells") {
    divisors <- cell_divisors(cells, culture)
  } else {
    culture <- without_strays(culture, min_detected)
    warn_if_few_proteins(culture, min_proteins)
    divisors <- if (method == "sum") culture$totals else robust_divisors(culture, threads)
    warn_if_unlinked(culture$counts > 0 & is.na(divisors))
    if (method == "sum" && is.finite(max_disagreement)) {
      warn_if_sum_misleads(culture, max_disagreement, min_proteins, threads)
    }
  }
  divisors[culture$counts == 0] <- NA_real_
  ratios <- run_kernel(cpp_divide_by_species(
    culture$samples, culture$codes, divisors, is_experiment(x), kernel_context(threads)
  ))
  relative <- method != "cells"
  thin <- relative & is_thin(culture$counts, min_proteins)
  scaling <- scaling_record(divisors, thin, relative, embedded_scaling(x))
  if (is_experiment(x)) {
    dimnames(ratios) <- dimnames(x)
    return(with_scaling(normalised_experiment(whole, assay, ratios, table$species), scaling))
  }
  ratios <- stats::setNames(ratios, colnames(culture$totals))
  with_scaling(keep_design(new_quant_table(quant_annotation(table), ratios), x), scaling)
}

# The normalised assay comes first, since that is the one that the next step takes.
normalised_experiment <- function(x, assay, ratios, species) {
  assays <- SummarizedExperiment::assays(x, withDimnames = FALSE)
  chosen <- chosen_assay(assay %||% 1, names(assays), length(assays), "x")
  if (chosen > 1) {
    order <- union(chosen, seq_along(assays))
    SummarizedExperiment::assays(x, withDimnames = FALSE) <- assays[order]
  }
  SummarizedExperiment::assay(x, 1) <- ratios
  SummarizedExperiment::rowData(x)$species <- species
  x
}

robust_divisors <- function(culture, threads) {
  medians <- median_ratios(culture, threads)
  present <- culture$counts > 0
  offset <- apply(log2(culture$totals) - medians, 1, stats::median, na.rm = TRUE)
  divisors <- 2^(medians + offset)
  # A species in a single sample has nothing to be compared with, and its sum is the scale.
  alone <- present & rowSums(present) == 1
  divisors[alone] <- culture$totals[alone]
  divisors
}

cell_divisors <- function(cells, culture) {
  cells <- species_by_sample(cells, dimnames(culture$counts), "cells")
  lacking <- is.na(cells) | cells == 0
  inform_absent(culture$counts == 0)
  if (any(lacking & culture$counts > 0)) {
    ps_warn(paste(
      "Set to NA, as there are proteins but no cells:",
      "{species_in_samples(lacking & culture$counts > 0)}."
    ))
  }
  replace(cells, lacking, NA_real_)
}
