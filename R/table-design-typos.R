# Slips of the keyboard in a design, which would change a test without a word.

# Whether two words differ by one letter, or by two neighbouring letters that changed places.
one_slip_apart <- function(word, other) {
  a <- strsplit(word, "")[[1]]
  b <- strsplit(other, "")[[1]]
  if (length(a) != length(b)) {
    return(utils::adist(word, other)[1] == 1)
  }
  at <- which(a != b)
  length(at) == 1 || (length(at) == 2 && diff(at) == 1 && all(a[at] == b[rev(at)]))
}

# Short names such as `time` and `role` are one letter away from too many real words.
warn_misspelt_columns <- function(design, shortest = 5) {
  known <- setdiff(DESIGN_COLUMNS[nchar(DESIGN_COLUMNS) >= shortest], names(design))
  for (name in setdiff(names(design), c(DESIGN_COLUMNS, NA))) {
    word <- fold_case(name)
    like <- startsWith(known, substr(word, 1, 1)) & vapply(known, one_slip_apart, NA, word)
    if (any(like)) {
      ps_warn(c(
        "The design's column {.field {name}} is not used.",
        i = "If you meant {.field {known[like][1]}}, give it that name."
      ), class = "proteoshift_design_typo")
    }
  }
}

# Only a condition of one run is suspect, and only inside a word: names that differ at an end, in a
# digit or in a capital are how people tell conditions apart.
warn_misspelt_conditions <- function(conditions, shortest = 5) {
  repeated <- unique(conditions[duplicated(conditions)])
  frame <- function(x) gsub("(?<=\\p{L})\\p{Ll}+(?=\\p{Ll})", "", x, perl = TRUE)
  for (name in setdiff(conditions[nchar(conditions) >= shortest], repeated)) {
    alike <- repeated[frame(repeated) == frame(name)]
    alike <- alike[vapply(alike, one_slip_apart, NA, name)]
    if (length(alike) > 0) {
      ps_warn(c(
        "The condition {some_of(name)} has one run, and is spelled almost as {some_of(alike)}.",
        i = "They count as different conditions. If that is a typing error, correct the design."
      ), class = "proteoshift_design_typo")
    }
  }
}
