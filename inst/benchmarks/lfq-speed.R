# lfq_ratio() beside the same sums and medians in base R, and its growth with the table.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-lfq.R", package = "proteoshift"))

# Ten species in shuffled rows, with about a sixth of the values missing.
make_table <- function(n_proteins, n_samples) {
  set.seed(1)
  names <- list(letters[1:10], paste0("s", seq_len(n_samples)))
  amounts <- matrix(runif(10 * n_samples, 0.3, 1), 10, dimnames = names)
  simulate_coculture(amounts, n_proteins / 10, limit_log2 = 23.3)[sample(n_proteins), ]
}

base_sum <- function(values, species) {
  values / rowsum(values, species, na.rm = TRUE)[species, ]
}

# A single pass, with each protein's mean as its reference.
base_robust <- function(values, species) {
  for (rows in split(seq_along(species), species)) {
    block <- values[rows, ]
    logs <- log2(block)
    factors <- 2^apply(logs - rowMeans(logs, na.rm = TRUE), 2, median, na.rm = TRUE)
    factors <- factors * median(colSums(block, na.rm = TRUE) / factors)
    values[rows, ] <- block / rep(factors, each = length(rows))
  }
  values
}

x <- make_table(20000, 1000)
values <- unname(as.matrix(x[-(1:2)]))
within_log2 <- function(limit) {
  function(ours, peer) max(abs(log2(as.matrix(ours) / peer)), na.rm = TRUE) < limit
}
ours <- function(method) function(threads) lfq_ratio(x, method = method, threads = threads)

show_table(
  "lfq_ratio(): 20,000 proteins x 1,000 samples x 10 species, against base R",
  race("sum", ours("sum"), function() base_sum(values, x$species), within_log2(1e-10), 3, NA, 5, 3),
  race("robust", ours("robust"), function() base_robust(values, x$species), within_log2(0.1), 3)
)
rm(values)

# In a new process, where no memory left over from the simulation hides what the call takes.
cost <- function(x) {
  do.call(rbind, lapply(c("sum", "robust"), function(method) {
    used <- callr::r(args = list(x, method), function(x, method) {
      source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
      measure(function() lfq_ratio(x, method = method), 5)[c("seconds", "added_mb")]
    })
    input_mb <- as.double(object.size(x)) / 1e6
    data.frame(
      method, proteins = nrow(x), samples = ncol(x) - 2, used, input_mb,
      times_input = 1 + used$added_mb / input_mb
    )
  }))
}
show_table(
  "Growth to ten times the size, at which the peak with the input must stay within 3 times it",
  cost(x[1:102]), cost(x)
)
