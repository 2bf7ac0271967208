# Speed and memory of the turnover workflow.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-turnover.R", package = "proteoshift"))
ENRICHMENT <- 0.06075

# Plain least squares, vectorised over all rows. It sets no channel aside, corrects nothing by
# time 0, and gives no error or verdict.
least_squares_in_r <- function(x) {
  peptides <- unique(x$peptide)
  ion <- match(x$peptide, peptides)
  y <- as.matrix(x[paste0("i", 0:6)])
  measured <- !is.na(y) & y > 0
  y[!measured] <- 0
  envelopes <- nitrogen_envelopes(peptides, 7)
  natural <- envelopes(0.00364)[ion, ] * measured
  labelled <- envelopes(ENRICHMENT)[ion, ] * measured
  nl <- rowSums(natural * labelled)
  ny <- rowSums(natural * y)
  ly <- rowSums(labelled * y)
  old <- rowSums(labelled^2) * ny - nl * ly
  new <- rowSums(natural^2) * ly - nl * ny
  new / (old + new)
}

series <- function(size) simulate_turnover(n_proteins = 1905 * size)[c("x", "design")]
fractions <- function(s, ...) labelled_fraction(s$x, s$design, enrichment = ENRICHMENT, ...)

large <- series(10)
show_table("2 million envelopes", race(
  "labelled_fraction()",
  ours = function(threads) fractions(large, threads = threads)$lpf,
  peer = function() least_squares_in_r(large$x),
  agree = function(ours, peer) median(abs(ours - peer), na.rm = TRUE) < 0.02,
  must = 10, times = 7, peer_times = 3
))

sized <- function(size) if (size == 10) large else series(size)
show_table(
  "Growth from 200,000 envelopes to 2 million",
  growth("labelled_fraction()", sized, fractions),
  growth("the same, enrichment estimated", sized, function(s) labelled_fraction(s$x, s$design)),
  growth("kd_ks()", function(size) fractions(sized(size)), kd_ks),
  growth(
    "kd_ks(), plateau and lag estimated",
    function(size) {
      simulate_kinetics(1905 * size, 5, n_replicates = 3, precursor = 0.5, plateau = 0.7)$x[1:5]
    },
    function(x) kd_ks(x, precursor = "lagging", plateau = "estimate")
  )
)
