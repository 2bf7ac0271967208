# False and true calls on two public two-species benchmarks. Their species ratio changes and no
# protein is regulated, so every call is false unless a change was planted. Calls have the
# default cut at a 2-fold change; lfq-drift-accuracy.R judges the p-values without it.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))

benchmark <- function(file) {
  x <- read_proteins(data_file("lfq", file))
  x <- assign_species(x, c(ecoli = data_file("lfq", "ecoli.fasta.gz")), otherwise = "human")
  label <- colnames(as.matrix(x))
  list(x = x, design = data.frame(label, condition = substr(label, 1, 1)))
}
sets <- list(Cox = benchmark("cox_lfq.tsv.gz"), IonStar = benchmark("ionstar_perseus_log2.txt.gz"))

# The percentage of the proteins with a p-value that are called, in each species' worst contrast.
percent_called <- function(tests) {
  tests <- tests[!is.na(tests$P.Value), ]
  apply(100 * tapply(tests$significant, tests[c("species", "contrast")], mean), 1, max)
}

false_calls <- function(case, scaling, must = NA, goal = NA, seeds = 1, ...) {
  percent <- unlist(lapply(sets, function(set) {
    x <- if (scaling == "none") set$x else lfq_ratio(set$x, method = scaling)
    each <- lapply(seeds, function(seed) percent_called(lfq_test(x, set$design, seed = seed, ...)))
    do.call(pmax, each)
  }))
  data.frame(case, scaling, t(round(percent, 2)), must, goal)
}
by_both <- function(case, ...) {
  rbind(false_calls(case, "sum", ...), false_calls(case, "robust", ...))
}

show_table(
  "False calls (%), worst contrast; with imputation also the worst of 3 seeds",
  false_calls("published", "none", method = "published"),
  by_both("calibrated", 1.5, 0.1),
  by_both("published", 1.5, 0.1, method = "published"),
  by_both("treat", 1.5, 0.1, method = "treat"),
  false_calls("calibrated, imputed", "sum", 3, 1, 1:3, impute = "perseus"),
  false_calls("published, imputed", "sum", 3, 1, 1:3, impute = "perseus", method = "published"),
  false_calls("pooled, imputed", "sum", seeds = 1:3, impute = "perseus", method = "pooled")
)

cox <- sets$Cox
high <- c("H1", "H2", "H3")
ecoli <- cox$x[cox$x$species %in% "ecoli", ]
complete <- complete.cases(as.matrix(ecoli))

dominant <- function(share) {
  top <- which.max(ecoli$H1)
  x <- ecoli
  x[top, high] <- as.list(colSums(x[-top, high], na.rm = TRUE) * share / (1 - share))
  called <- function(method) {
    ratios <- suppressWarnings(lfq_ratio(x, method = method))
    unname(percent_called(lfq_test(ratios, cox$design, method = "published")[-top, ]))
  }
  warned <- inherits(tryCatch(lfq_ratio(x), warning = identity), "proteoshift_dominant_protein")
  data.frame(share, sum = called("sum"), warned, robust = called("robust"), robust_must = 1)
}
show_table(
  "One protein takes over E. coli in Cox: false calls (%) among the others, published test",
  dominant(0.3), dominant(0.5), dominant(0.6)
)

planted <- function(case, folds, method = "published") {
  each <- vapply(1:20, function(seed) {
    set.seed(seed)
    changed <- seq_len(nrow(ecoli)) %in% sample(nrow(ecoli), nrow(ecoli) / 10)
    x <- ecoli
    x[changed, high] <- x[changed, high] * rep_len(folds, sum(changed))
    tests <- lfq_test(lfq_ratio(x, method = "robust"), cox$design, method = method)
    c(100 * mean(tests$significant[changed & complete]), percent_called(tests[!changed, ]))
  }, numeric(2))
  data.frame(
    case, method, found = mean(each[1, ]), found_worst = min(each[1, ]), at_least = 90,
    false = mean(each[2, ]), false_worst = max(each[2, ]), at_most = 2.5
  )
}
show_table(
  "10% of E. coli changed 4-fold in Cox, robust: % found and false, mean and worst of 20 draws",
  planted("up", 4), planted("down", 1 / 4), planted("both ways", c(4, 1 / 4)),
  planted("both ways", c(4, 1 / 4), "treat"), planted("both ways", c(4, 1 / 4), "calibrated")
)

tests <- lfq_test(lfq_ratio(sets$IonStar$x), sets$IonStar$design, "e_vs_a")
tests <- tests[tests$species %in% "ecoli", ]
show_table(
  "False absences of E. coli proteins from IonStar's lowest level",
  data.frame(missing = sum(tests$n_a > 2 & tests$n_b == 0), called = sum(tests$on_off %in% "on"))
)

theirs <- read_sheet(data_file("lfq", "cox_lfq_analyst_results.csv.gz"))
ours <- as_lfq_analyst(lfq_test(cox$x, cox$design, impute = "perseus"))
ours$`Protein IDs` <- sub(";.*", "", ours$`Protein IDs`)
both <- merge(ours[ours$num_NAs == 0, ], theirs, by = "Protein IDs")
fold <- both[paste0("H_vs_L_log2 fold change", c(".x", ".y"))]
show_table(
  "Fold changes of complete Cox proteins, not normalised, against LFQ-Analyst's 3 digits",
  data.frame(compared = nrow(both), equal = sum(abs(signif(fold[[1]], 3) - fold[[2]]) < 1e-9))
)
