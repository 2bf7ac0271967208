# Pieces of the sentences that describe a screen.

listed_names <- function(x, most = 12) {
  more <- if (length(x) > most) paste(" and", length(x) - most, "more")
  paste0(toString(utils::head(x, most)), more)
}
