# Text that is the same in every locale. tolower() and `ignore.case` are not: a Turkish locale
# pairs "I" with a dotless i, and the C locale knows no accents.

# Text in one encoding, so that equal labels group, match and sort as equal. read.csv() leaves text
# unmarked, and the C locale knows no accents, so there it is taken as UTF-8 if it can be.
as_utf8 <- function(x) {
  if (Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")) {
    unmarked <- which(Encoding(x) == "unknown" & validUTF8(x))
    if (length(unmarked) > 0) Encoding(x[unmarked]) <- "UTF-8"
  }
  enc2utf8(x)
}

# The accented Latin, the Greek and the Cyrillic capitals, and their small letters.
CASE_PAIRS <- local({
  far <- c(0xc0:0xd6, 0xd8:0xde, 0x391:0x3a1, 0x3a3:0x3a9, 0x410:0x42f)
  near <- c(seq(0x100, 0x12e, 2), seq(0x139, 0x147, 2), seq(0x14a, 0x176, 2), seq(0x179, 0x17d, 2))
  list(
    capital = c(far, near, 0x400:0x40f, 0x130),
    small = c(far + 32, near + 1, 0x450:0x45f, 0x69)
  )
})

# Each character keeps its position, so a match in the folded text can be cut from the original.
fold_case <- function(x) {
  x <- chartr("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz", as_utf8(as.character(x)))
  # The long table takes time to set up, and few texts need it.
  other <- which(Encoding(x) != "unknown")
  if (length(other) > 0) {
    x[other] <- chartr(intToUtf8(CASE_PAIRS$capital), intToUtf8(CASE_PAIRS$small), x[other])
  }
  x
}

# Capitals for sequences and accessions, which are ASCII.
ascii_capitals <- function(x) {
  chartr("abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", x)
}
