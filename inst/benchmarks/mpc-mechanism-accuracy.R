# Whether the MS1 screen finds known mechanisms, and how often it calls what is not there.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-mpc.R", package = "proteoshift"))

# The whitened distances and all tests are independent of the modules, so few starts do for them.
few_starts <- function(...) {
  mpc_settings(
    n_starts = 1, n_components = 5, max_iterations = 20, n_modules = 10, n_medoid_starts = 1,
    n_reruns = 1, ...
  )
}
run <- function(screen, method = "whitened", settings = few_starts(n_boot = 0)) {
  suppressWarnings(mpc_ms1(
    screen$x, screen$design, screen$control, method, c(screen$scale, "intensity")[1],
    remove_batch = !is.null(screen$design$batch), settings = settings
  ))
}

precision_rows <- function(case, screens, must = NA, goal = NA) {
  precision <- function(method, ...) {
    colMeans(do.call(rbind, lapply(screens, function(screen) {
      result <- run(screen, method, ...)
      distances <- list(result$distances, stats::cophenetic(result$tree))
      sapply(distances, average_precision, screen$class)
    })))
  }
  consensus <- mpc_settings(n_starts = 10, n_medoid_starts = 3, n_boot = 0, n_reruns = 1)
  data.frame(
    case = case, by = c("distance", "the tree"), whitened = precision("whitened"),
    consensus = precision("consensus", consensus), must = must, goal = goal
  )
}
show_table(
  "Average precision for the mechanism",
  precision_rows("LINCS P100, 29 plates", lincs_plates(), c(0.5, 0.46), c(0.58, 0.54)),
  precision_rows("kinase inhibitors, no replicates", list(kinase_screen())),
  precision_rows("species of 20 hearts, 8 batches", list(heart_screen()))
)

peptides <- utils::read.csv(data_file("mpc", "pepfunk_peptides.csv.gz"), row.names = 1)
gut <- list(
  x = as.matrix(peptides), control = "DMSO",
  design = data.frame(label = names(peptides), condition = sub("_.*", "", names(peptides)))
)
high_dose <- function(method) {
  cbind(method = method, run(gut, method)$treatments[1, c("condition", "fdr", "n_changed")])
}
show_table("The high dose of pepFunk", high_dose("whitened"), high_dose("consensus"))

null_row <- function(case, make, settings = few_starts(n_boot = 200), n = 40) {
  results <- lapply(seq_len(n), function(seed) run(make(seed), settings = settings))
  share <- function(fun) mean(unlist(lapply(results, fun)), na.rm = TRUE)
  data.frame(
    case = case, p_below_0.05 = share(function(x) x$treatments$p_value < 0.05),
    associations_below_0.05 = share(function(x) x$associations$p_value < 0.05),
    any_deep_run = share(function(x) any(x$samples$deep_run)),
    au_above_0.9 = share(function(x) utils::head(x$support$au, -1) > 0.9),
    nearest_above_0.9 = share(function(x) with(x$neighbours, support[rank == 1] > 0.9))
  )
}
inert <- function(seed, ...) {
  groups <- stats::setNames(rep(NA, 11), LETTERS[1:11])
  c(simulate_screen(400, groups, ..., seed = seed), control = "DMSO")
}
# Replicates are injected together, with a QC run after every sixth sample.
drifting <- function(seed, with_qc) {
  screen <- inert(seed, noise = 0.15)
  logs <- log2(as.matrix(screen$x[screen$design$label]))
  order <- c(seq_len(36) + (seq_len(36) + 5) %/% 6, seq(1, 43, 7))
  logs <- cbind(logs, rowMeans(logs) + matrix(stats::rnorm(400 * 7, 0, 0.1), 400)) +
    outer(stats::rnorm(400, 0, 0.3), scale(order)[, 1]) +
    outer(stats::rnorm(400, 0, 0.3), exp(-order / 10))
  design <- data.frame(
    label = paste0("run", order), condition = c(screen$design$condition, rep("QC", 7)),
    run_order = order
  )
  dimnames(logs) <- list(screen$x$feature_id, design$label)
  list(x = 2^logs, design = design[with_qc | design$condition != "QC", ], control = "DMSO")
}
on_plates <- function(seed) {
  screen <- inert(seed)
  logs <- log2(as.matrix(screen$x[screen$design$label]))
  logs <- cbind(logs, rowMeans(logs) + matrix(stats::rnorm(400 * 9, 0, 0.3), 400))
  batch <- c(rep(1:4, each = 9), rep(2:4, each = 3))
  design <- data.frame(
    label = paste0("run", 1:45), condition = c(screen$design$condition, rep("DMSO", 9)), batch
  )
  dimnames(logs) <- list(screen$x$feature_id, design$label)
  list(x = 2^(logs + matrix(stats::rnorm(1600), 400)[, batch]), design = design, control = "DMSO")
}
hearts <- heart_screen()
real_qc <- function(seed) {
  set.seed(seed)
  labels <- sample(hearts$design$label[hearts$design$role == "qc"], 36)
  design <- data.frame(label = labels, condition = rep(c("DMSO", LETTERS[1:11]), each = 3))
  list(x = hearts$x[sample(nrow(hearts$x), 400), labels], design = design, control = "DMSO")
}
show_table(
  "No treatment has an effect: 40 screens of 11 treatments",
  null_row("independent features", inert),
  null_row("correlated features, 10% missing", function(i) inert(i, n_factors = 3, missing = 0.1)),
  null_row("four plates, each with its own control", on_plates),
  null_row("real QC runs with random labels", real_qc),
  null_row("drift, with QC runs", function(i) drifting(i, TRUE)),
  null_row("drift, without QC runs", function(i) drifting(i, FALSE)),
  null_row(
    "drift, not corrected", function(i) drifting(i, FALSE),
    few_starts(n_boot = 200, correct_drift = FALSE)
  )
)

power <- function(missing) {
  mean(vapply(1:40, function(seed) {
    groups <- c(A = 1, B = NA, C = NA, D = NA)
    screen <- simulate_screen(600, groups, 3, 0.05, log2_fc = 1, missing = missing, seed = seed)
    run(c(screen, control = "DMSO"))$treatments$significant[1]
  }, NA))
}
show_table(
  "One treatment shifts 5% of 600 features two-fold: 40 screens",
  data.frame(missing = c(0, 0.3), called = c(power(0), power(0.3)))
)

# The same 30 drugs are screened twice. They mix five common responses and one of twelve mechanisms.
repeated_nodes <- function(seed) {
  set.seed(seed)
  normal <- function(rows, columns, sd) matrix(stats::rnorm(rows * columns, 0, sd), rows)
  shifts <- normal(96, 5, 0.12) %*% normal(5, 30, 1) + normal(96, 30, 0.2) +
    normal(96, 12, 0.25)[, sample(12, 30, TRUE)]
  shifts <- cbind(0, shifts * rep(exp(stats::rnorm(30, 0, 0.5)), each = 96))[, rep(1:31, each = 3)]
  design <- data.frame(label = paste0("run", 1:93), condition = rep(c("DMSO", 1:30), each = 3))
  dimnames(shifts) <- list(1:96, design$label)
  nodes <- function(n_boot) {
    screen <- list(x = 2^(20 + shifts + normal(96, 93, 0.5)), design = design, control = "DMSO")
    utils::head(run(screen, settings = few_starts(n_boot = n_boot))$support, -1)
  }
  first <- nodes(300)
  cbind(first, returns = first$members %in% nodes(0)$members)
}
nodes <- do.call(rbind, lapply(101:120, repeated_nodes))
kinds <- list(supported = nodes$supported, au_alone = nodes$au > 0.9 & !nodes$supported)
show_table("Nodes that return when the screen is repeated: 20 screens", data.frame(
  nodes = names(kinds), n = sapply(kinds, sum),
  return = sapply(kinds, function(kind) mean(nodes$returns[kind]))
))
