#' Profile the proteomes of a co-culture
#'
#' Use this before an experiment, to see whether the species can be measured on equal terms.
#'
#' It gives each database protein its isoelectric point, mass and hydropathy. Species that differ
#' much in these may not be extracted or ionised alike. With measured proteins, it also shows how
#' much of each proteome was detected, and over what range.
#'
#' @param fasta The databases: named paths, as in `c(ecoli = "a.fasta")`, or a table from
#'   [read_fasta()].
#' @param x A [quant_table] of the measured proteins, best read with `quantity = "ibaq"`, or `NULL`.
#' @return A data.frame with a row for each database protein:
#'   * `protein_id`, `species`, `length`;
#'   * `mass_kda`, from ExPASy's average residue masses;
#'   * `pi`, from the EMBOSS pK values;
#'   * `gravy`, the mean Kyte-Doolittle hydropathy of the standard residues;
#'   * with `x`: `detected`, if it leads a measured group of one species, and that group's mean
#'     `intensity`.
#'
#'   `summary()` has a row for each species: `n_proteins`, `pi_low` and `pi_high` (the range),
#'   `mass_kda_median`, `mass_kda_high`, `percent_mid_gravy` (from -0.5 to 0.5), and with `x`,
#'   `n_detected`, `percent_detected` and the dynamic range `orders_of_magnitude`.
#' @family co-culture
#' @examples
#' fasta <- proteoshift_example(c(alga = "lfq_alga.fasta.gz", bacterium = "lfq_bacterium.fasta.gz"))
#' ibaq <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"), quantity = "ibaq")
#' profile <- proteome_profile(fasta, ibaq)
#' summary(profile)
#' plot(profile)
#' plot(profile, type = "rank")
#' @export
proteome_profile <- function(fasta, x = NULL) {
  entries <- read_proteomes(fasta)
  sequences <- gsub("[^A-Z]", "", ascii_capitals(entries$sequence), perl = TRUE)
  sequences[is.na(sequences)] <- ""
  counts <- t(vapply(sequences, residue_counts, numeric(26), USE.NAMES = FALSE))
  colnames(counts) <- LETTERS
  standard <- counts[, names(HYDROPATHY), drop = FALSE]
  measures <- list(
    mass_kda = chain_mass_da(sequences) / 1000, pi = isoelectric_points(counts),
    gravy = c(standard %*% HYDROPATHY) / rowSums(standard)
  )
  profile <- c(
    entries[c("protein_id", "species")], list(length = nchar(sequences)),
    lapply(measures, replace, rowSums(standard) == 0, NA)
  )
  if (!is.null(x)) {
    intensity <- leading_intensities(as_quant_table(x), entries)
    profile <- c(profile, list(detected = !is.na(intensity), intensity = intensity))
  }
  new_table(profile, class = "proteome_profile")
}

# Kyte and Doolittle (1982).
HYDROPATHY <- c(
  A = 1.8, R = -4.5, N = -3.5, D = -3.5, C = 2.5, Q = -3.5, E = -3.5, G = -0.4, H = -3.2, I = 4.5,
  L = 3.8, K = -3.9, M = 1.9, F = 2.8, P = -1.6, S = -0.8, T = -0.7, W = -0.9, Y = -1.3, V = 4.2
)
PK_BASES <- c(terminus = 8.6, H = 6.5, K = 10.8, R = 12.5)
PK_ACIDS <- c(terminus = 3.6, C = 8.5, D = 3.9, E = 4.1, Y = 10.1)

residue_counts <- function(sequence) {
  tabulate(utf8ToInt(sequence) - utf8ToInt("A") + 1L, 26)
}

# The net charge falls with pH, so bisection finds its zero, here to 1e-7.
isoelectric_points <- function(counts) {
  counts <- cbind(counts, terminus = 1)
  charged <- function(pk, ph, sign) {
    rowSums(counts[, names(pk), drop = FALSE] / (1 + 10^(sign * outer(ph, pk, "-"))))
  }
  ph <- rep(8, nrow(counts))
  for (step in 2^(2:-24)) {
    ph <- ph + step * sign(charged(PK_BASES, ph, 1) - charged(PK_ACIDS, ph, -1))
  }
  ph
}

leading_intensities <- function(table, entries) {
  listed <- matched_species(all_member_ids(table), entries, NULL, NULL, stated_species(table))
  intensity <- rowMeans(as.matrix(table), na.rm = TRUE)
  leader <- factor(match_groups(all_member_ids(table), entries$protein_id), seq_len(nrow(entries)))
  used <- !is.na(intensity) & !is.na(leader) & !spans_species(listed)
  ps_inform(paste(
    "Coverage counts {big_number(sum(used))} of {big_number(nrow(table))} rows; any others have",
    "no value, are in no database, or span species."
  ))
  as.double(tapply(intensity[used], leader[used], sum))
}

#' @rdname proteome_profile
#' @param object A result of `proteome_profile()`.
#' @param ... Not used.
#' @export
summary.proteome_profile <- function(object, ...) {
  object <- check_table(object, c("species", "pi", "mass_kda", "gravy"))
  summarise_groups(object, "species", function(one) {
    at <- function(x, share) stats::quantile(x, share, na.rm = TRUE, names = FALSE)
    c(
      list(
        n_proteins = nrow(one), pi_low = at(one$pi, 0), pi_high = at(one$pi, 1),
        mass_kda_median = at(one$mass_kda, 0.5), mass_kda_high = at(one$mass_kda, 1),
        percent_mid_gravy = 100 * sum(abs(one$gravy) <= 0.5, na.rm = TRUE) / nrow(one)
      ),
      if (all(c("detected", "intensity") %in% names(one))) {
        list(
          n_detected = sum(one$detected), percent_detected = 100 * mean(one$detected),
          orders_of_magnitude = diff(at(log10(one$intensity), 0:1))
        )
      }
    )
  })
}

#' @export
print.proteome_profile <- function(x, n = 10, ...) {
  print_table(x, paste("Proteome profile of", big_number(nrow(x)), "proteins"), n)
}

#' @rdname proteome_profile
#' @param type `"properties"` draws the three distributions, and `"rank"` the dynamic range.
#' @export
plot.proteome_profile <- function(x, type = c("properties", "rank"), ...) {
  if (check_choice(type) == "rank") {
    return(plot_dynamic_range(check_table(x, c("species", "intensity"))))
  }
  x <- check_table(x, c("species", "pi", "mass_kda", "gravy"))
  panels <- c("Isoelectric point (pH)", "Mass (log10 kDa)", "Hydropathy (GRAVY)")
  long <- data.frame(
    species = x$species, panel = factor(rep(panels, each = nrow(x)), panels),
    value = c(x$pi, log10(x$mass_kda), x$gravy)
  )
  ggplot2::ggplot(long, ggplot2::aes(.data$value, colour = .data$species)) +
    ggplot2::geom_density(na.rm = TRUE, key_glyph = "path") +
    ggplot2::facet_wrap(~panel, scales = "free", strip.position = "bottom") +
    scale_groups(x$species) +
    ggplot2::labs(x = NULL, y = "Density of database proteins", colour = "Species") +
    theme_proteoshift() +
    ggplot2::theme(legend.position = "top", strip.placement = "outside")
}

plot_dynamic_range <- function(x) {
  x <- x[!is.na(x$intensity), ]
  x$rank <- stats::ave(-x$intensity, x$species, FUN = rank)
  ggplot2::ggplot(x, ggplot2::aes(.data$rank, .data$intensity, colour = .data$species)) +
    ggplot2::geom_point(size = 0.8) +
    ggplot2::scale_y_log10() +
    scale_groups(x$species) +
    ggplot2::labs(x = "Rank within the species", y = "Mean intensity", colour = "Species") +
    theme_proteoshift()
}
