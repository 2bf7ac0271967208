# Growth and memory of pairwise_pearson(), in a process that has done nothing else.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-sec-pearson.R", package = "proteoshift"))
set.seed(1)

show_table(
  "Growth: ten times the profiles are a hundred times the pairs",
  growth(
    "pairwise_pearson(), 5,000 x 60", function(size) profiles(5000 * size, 60, 0.5),
    pairwise_pearson
  )
)

many <- profiles(50000, 60, 0.5)
show_table("50,000 profiles: memory follows the result", do.call(rbind, lapply(
  c(0.9, 0.7, -1),
  function(min_r) {
    attempt <- function() {
      tryCatch(nrow(pairwise_pearson(many, min_r = min_r)), proteoshift_too_large = function(e) NA)
    }
    result <- measure(attempt, times = 1)
    data.frame(
      min_r,
      pairs = if (is.na(result$value)) "refused" else format(result$value, big.mark = ","),
      seconds = result$seconds, peak_mb = result$peak_mb
    )
  }
)))
