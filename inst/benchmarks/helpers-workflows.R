# Each workflow as a user runs it. `write(size)` leaves simulated files in the working directory, at
# the usual size times `size`; `steps` go from those files to the result; `check` must then hold.

simulator <- function(name) {
  file <- system.file("scripts", paste0("simulate-", name, ".R"), package = "proteoshift")
  functions <- new.env()
  sys.source(file, functions)
  functions
}

write_tsv <- function(x, path) data.table::fwrite(x, path, sep = "\t", quote = FALSE)

write_protein_groups <- function(ids, values, ...) {
  values <- signif(replace(values, is.na(values), 0), 5)
  colnames(values) <- paste("LFQ intensity", colnames(values))
  groups <- data.frame(`Protein IDs` = ids, ..., values, Reverse = NA, check.names = FALSE)
  write_tsv(groups, "proteinGroups.txt")
}

write_coculture <- function(size) {
  set.seed(1)
  mixes <- simulator("lfq")$simulate_mixes(
    c(day0 = 0.5, day2 = 0.4, day4 = 0.3, day8 = 0.2),
    n_replicates = 6, n_proteins = 3000 * size, limit_log2 = 22.5
  )
  ids <- sprintf("P%05d", seq_len(nrow(mixes$x)))
  write_protein_groups(ids, as.matrix(mixes$x[mixes$design$label]))
  write_tsv(mixes$design, "design.tsv")
  residues <- paste(sample(strsplit("ACDEFGHIKLMNPQRSTVWY", "")[[1]], 1e5, TRUE), collapse = "")
  start <- sample(9e4, length(ids), TRUE)
  entries <- paste0(">sp|", ids, "|", ids, "_SIM\n", substring(residues, start, start + 400))
  for (name in c("a", "b")) writeLines(entries[mixes$x$species == name], paste0(name, ".fasta"))
}

write_fractions <- function(size) {
  study <- simulator("sec")$simulate_sec(1000 * size, n_fractions = 60)
  values <- as.matrix(study$x[study$design$label])
  write_protein_groups(study$x$protein_id, values, `Mol. weight [kDa]` = study$x$mass_kda)
  write_tsv(study$design, "design.tsv")
  write_tsv(study$standards, "standards.tsv")
}

write_envelopes <- function(size) {
  series <- simulator("turnover")$simulate_turnover(1000 * size, conditions = c("control", "heat"))
  channels <- grep("^i[0-9]$", names(series$x))
  series$x[channels] <- lapply(series$x[channels], signif, 5)
  write_tsv(series$x, "isotopologues.tsv")
  write_tsv(series$design[c("label", "condition", "replicate", "time")], "design.tsv")
}

# The larger series has copies of the six runs, as further replicates.
write_runs <- function(size) {
  series <- simulator("spectra")$simulate_spectra("simulated", n_proteins = 500, n_others = 2000)
  copies <- lapply(seq_len(size), function(replicate) {
    label <- paste0(series$design$label, "_", replicate)
    file.copy(series$spectra, paste0(label, ".mzML"))
    ids <- series$identifications
    ids$sample <- label[match(ids$sample, series$design$label)]
    list(ids = ids, design = data.frame(label, time = series$design$time, replicate))
  })
  unlink("simulated", recursive = TRUE)
  write_tsv(do.call(rbind, lapply(copies, `[[`, "ids")), "identifications.tsv")
  write_tsv(do.call(rbind, lapply(copies, `[[`, "design")), "design.tsv")
}

write_screen <- function(size) {
  groups <- stats::setNames(rep(1:5, each = 3), paste0(rep(LETTERS[1:5], each = 3), 1:3))
  screen <- simulator("mpc")$simulate_screen(
    37484 * size, groups,
    own_share = 0.02, n_factors = 3, missing = 0.1
  )
  screen$x[screen$design$label] <- lapply(screen$x[screen$design$label], signif, 5)
  write_tsv(screen$x, "features.tsv")
  write_tsv(screen$design, "design.tsv")
}

WORKFLOWS <- list(
  lfq = list(
    work = "6,000 proteins in 24 samples; 10x the proteins", write = write_coculture,
    steps = expression(
      x <- read_proteins("proteinGroups.txt"),
      design <- read_design("design.tsv"),
      x <- assign_species(x, c(a = "a.fasta", b = "b.fasta")),
      ratios <- lfq_ratio(x),
      tests <- lfq_test(ratios, design)
    ),
    check = quote(mean(tests$significant, na.rm = TRUE) < 0.01)
  ),
  sec = list(
    work = "1,000 proteins in 6 runs of 60 fractions; 10x the proteins", write = write_fractions,
    steps = expression(
      x <- read_proteins("proteinGroups.txt"),
      design <- read_design("design.tsv"),
      calibration <- do.call(sec_calibrate, read_sheet("standards.tsv")),
      network <- sec_network(x, design, calibration),
      complexes <- sec_complexes(x, design, calibration),
      elution <- elution_change(x, design, calibration),
      change <- do.call(betweenness_change, unname(split(network, network$condition)))
    ),
    check = quote(any(elution$significant) && nrow(complexes) > 0 && nrow(change) > 0)
  ),
  turnover = list(
    work = "210,000 envelopes of 1,000 proteins; 10x the proteins", write = write_envelopes,
    steps = expression(
      x <- read_isotopologues("isotopologues.tsv"),
      design <- read_design("design.tsv"),
      fractions <- labelled_fraction(x, design),
      rates <- kd_ks(fractions),
      test <- kd_test(fractions, "heat_vs_control")
    ),
    check = quote(mean(rates$valid) > 0.9)
  ),
  spectra = list(
    work = "2,000 ions in 6 runs of 1,600 scans; 10x the runs", write = write_runs,
    steps = expression(
      ids <- read_identifications("identifications.tsv"),
      design <- read_design("design.tsv"),
      x <- extract_isotopologues(list.files(pattern = "mzML$"), ids),
      fractions <- labelled_fraction(x, design),
      rates <- kd_ks(fractions)
    ),
    check = quote(mean(rates$valid) > 0.8)
  ),
  mpc = list(
    work = "37,484 features in 48 samples; 10x the features", write = write_screen,
    steps = expression(
      x <- read_features("features.tsv"),
      design <- read_design("design.tsv"),
      screen <- mpc_ms1(x, design, "DMSO")
    ),
    check = quote(length(unique(screen$treatments$cluster)) == 5)
  )
)

# Each sample of R's profiler goes to the innermost function of the package that was running. The
# profiler counts the processor's time, on all threads.
busiest_functions <- function(profile) {
  stacks <- strsplit(gsub('"', "", readLines(profile)[-1]), " ")
  own <- ls(asNamespace("proteoshift"))
  inner <- vapply(stacks, function(stack) c(stack[stack %in% own], "R")[1], "")
  sort(table(inner), decreasing = TRUE) / length(inner)
}

timed_step <- function(step, objects) {
  profile <- tempfile()
  utils::Rprof(profile, interval = 0.005)
  time <- system.time(eval(step, objects), gcFirst = FALSE)
  utils::Rprof(NULL)
  shares <- busiest_functions(profile)
  top <- utils::head(shares, 3)
  data.frame(
    step = intersect(all.names(step), getNamespaceExports("proteoshift"))[1],
    seconds = time[["elapsed"]], cpu_s = time[["user.self"]] + time[["sys.self"]],
    in_kernels = sum(shares[startsWith(as.character(names(shares)), "cpp_")]),
    busiest = toString(sprintf("%s %.0f%%", names(top), 100 * top))
  )
}

# In a new process, so that its memory is the workflow's and it pays for loading what it needs.
run_workflow <- function(name, size) {
  folder <- withr::local_tempdir()
  withr::with_dir(folder, WORKFLOWS[[name]]$write(size))
  megabytes <- sum(file.size(list.files(folder, full.names = TRUE))) / 1e6
  # OpenBLAS's idle threads spin, which would count as the workflow's time on the processor.
  env <- c(callr::rcmd_safe_env(), OPENBLAS_NUM_THREADS = "1")
  steps <- callr::r(wd = folder, env = env, args = list(name), function(name) {
    for (file in c("helpers.R", "helpers-workflows.R")) {
      source(system.file("benchmarks", file, package = "proteoshift"))
    }
    data.table::setDTthreads(2)
    objects <- new.env()
    steps <- do.call(rbind, lapply(WORKFLOWS[[name]]$steps, timed_step, objects))
    if (!isTRUE(eval(WORKFLOWS[[name]]$check, objects))) stop("The result is wrong: ", name)
    cbind(steps, peak_mb = process_memory_mb("VmHWM"))
  })
  cbind(size = paste0(size, "x"), steps, files_mb = megabytes)
}
