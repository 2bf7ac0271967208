# pairwise_pearson() beside its peers, on simulated profiles.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-sec-pearson.R", package = "proteoshift"))
set.seed(1)

above <- function(r, min_r = 0.7) {
  at <- which(r >= min_r, arr.ind = TRUE)
  at <- at[at[, 1] > at[, 2], , drop = FALSE]
  list(at = at, r = r[at])
}

# The peers know no minimum overlap, so it is applied here, outside their time.
agrees_on <- function(values, tolerance = 1e-8) {
  function(ours, peer) {
    kept <- if (anyNA(values)) tcrossprod(!is.na(values))[peer$at] >= 5 else TRUE
    identical(ours$protein_b, rownames(values)[peer$at[kept, 1]]) &&
      max(abs(ours$r - peer$r[kept])) < tolerance
  }
}

race_missing <- function(case, values, correlate, must = NA, goal = NA) {
  race(
    case, function(threads) pairwise_pearson(values, threads = threads),
    function() above(correlate(t(values), use = "pairwise.complete.obs")),
    agrees_on(values), must, goal,
    times = 7, portable = TRUE
  )
}

# The quickest way in R that we found: with gaps as zeros and a mask of what was seen, each sum over
# the shared fractions is a matrix product. Tiles below the diagonal stay in the cache, and only the
# pairs that pass get a square root.
masked_products <- function(values, min_r = 0.7, width = 250) {
  seen <- 1 * !is.na(unname(values))
  x <- replace(unname(values) - rowMeans(values, na.rm = TRUE), seen == 0, 0)
  withr::local_options(matprod = "blas")
  blocks <- lapply(split(seq_len(nrow(x)), (seq_len(nrow(x)) - 1) %/% width), function(rows) {
    list(rows = rows, seen = seen[rows, ], x = x[rows, ], squares = x[rows, ]^2)
  })
  tile <- function(a, b) {
    n <- tcrossprod(a$seen, b$seen)
    sx <- tcrossprod(a$x, b$seen)
    sy <- tcrossprod(a$seen, b$x)
    joint <- n * tcrossprod(a$x, b$x) - sx * sy
    spreads <- (n * tcrossprod(a$squares, b$seen) - sx^2) *
      (n * tcrossprod(a$seen, b$squares) - sy^2)
    at <- which(joint * abs(joint) >= min_r^2 * spreads)
    at <- at[spreads[at] > 0]
    cell <- arrayInd(at, dim(n))
    cbind(a$rows[cell[, 1]], b$rows[cell[, 2]], joint[at] / sqrt(spreads[at]))
  }
  found <- do.call(rbind, lapply(seq_along(blocks), function(j) {
    do.call(rbind, lapply(blocks[j:length(blocks)], tile, blocks[[j]]))
  }))
  found <- found[found[, 1] > found[, 2], , drop = FALSE]
  found <- found[order(found[, 2]), , drop = FALSE]
  list(at = found[, 1:2], r = found[, 3])
}

race_masked <- function(case, values, goal = NA) {
  race(
    case, function(threads) pairwise_pearson(values, threads = threads),
    function() masked_products(values), agrees_on(values),
    must = NA, goal = goal, times = 7, peer_times = 3, portable = TRUE
  )
}

whole_product <- function(unit) above(tcrossprod(unit))

# The same in strips below the diagonal, which is far quicker as it never holds the whole matrix.
product_in_strips <- function(unit, width = 200) {
  strips <- lapply(seq(0, nrow(unit) - 1, width), function(skipped) {
    rest <- unit[(skipped + 1):nrow(unit), , drop = FALSE]
    found <- above(tcrossprod(rest, utils::head(rest, width)))
    cbind(found$at + skipped, found$r)
  })
  found <- do.call(rbind, strips)
  list(at = found[, 1:2], r = found[, 3])
}

race_zero <- function(case, values, product) {
  filled <- unname(replace(values, is.na(values), 0))
  race(
    case, function(threads) pairwise_pearson(values, zeros = "zero", threads = threads),
    function() {
      centred <- filled - rowMeans(filled)
      product(centred / sqrt(rowSums(centred^2)))
    },
    agrees_on(replace(values, is.na(values), 0)),
    must = 2, goal = 4
  )
}

if (!grepl("openblas", extSoftVersion()[["BLAS"]], ignore.case = TRUE)) {
  message("R does not use OpenBLAS here, so the ratios to matrix products flatter us.")
}
noise <- profiles(5000, 60, 0.5)
peaked <- profiles(5000, 60, 0.5, peaks = TRUE)
large <- profiles(20000, 100, 0.5, peaks = TRUE)
show_table(
  paste("pairwise_pearson() at r >= 0.7; BLAS:", extSoftVersion()[["BLAS"]]),
  race_missing("5,000 x 60, half missing: cor()", noise, stats::cor, c(80, 60), c(200, 100)),
  race_masked("5,000 x 60, half missing: masked products", noise, c(10, NA)),
  race_missing("with peaks: cor()", peaked, stats::cor, c(40, NA), c(80, NA)),
  race_masked("with peaks: masked products", peaked),
  race_zero("20,000 x 100, zeros kept: tcrossprod()", large, whole_product),
  race_zero("the same, tcrossprod() in strips", large, product_in_strips)
)

# Loading WGCNA slows R's garbage collector, so its turn comes last.
if (suppressMessages(requireNamespace("WGCNA", quietly = TRUE))) {
  wgcna_cor <- function(...) suppressWarnings(WGCNA::cor(..., nThreads = 2))
  show_table("Beside WGCNA", race_missing("5,000 x 60, half missing", noise, wgcna_cor))
}
