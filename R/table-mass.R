# Whether masses are in Da or in kDa.

# No known polypeptide is heavier (titin has 3,800 kDa), and few are lighter than this many Da.
HEAVIEST_MONOMER_KDA <- 5000

# Few proteins weigh less than 2 kDa and few more than 2,000, so the median tells the unit. A
# `unit` of "kda" is believed up to the heaviest proteins known; NA means that none was stated.
is_in_daltons <- function(mass, unit = NA) {
  heaviest_kda <- c(0, HEAVIEST_MONOMER_KDA, 2000)[match(unit, c("da", "kda", NA))]
  isTRUE(stats::median(mass, na.rm = TRUE) > heaviest_kda)
}

# For masses that the user gave as kDa.
as_kilodaltons <- function(mass, source) {
  if (!is_in_daltons(mass, "kda")) {
    return(mass)
  }
  typical <- stats::median(mass, na.rm = TRUE)
  ps_warn(c(
    "The masses of {source} are in Da (median {big_number(typical)}), and were divided by 1,000.",
    i = "{.field mass_kda} takes kDa."
  ), class = "proteoshift_daltons")
  mass / 1000
}
