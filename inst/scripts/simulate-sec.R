# A simulated SEC-MS experiment with a known truth, for the example, the tests and the benchmarks.
#
# Two conditions, "control" and "treated". A complex elutes as a main and a minor assembly, whose
# positions and balance vary a little from run to run. A subunit adds a monomer peak. Under
# treatment, `n_rewired` proteins each become a "bridge" (a subunit joins a second complex),
# "joins" (a monomer enters a complex) or "leaves" (a subunit is released).
#
# Gives a list of `x` (a table with `protein_id`, `gene`, `mass_kda` and a column for each sample),
# `design`, `standards`, `complexes` (as in the control), `annotation` and `truth`.
# `offsets` delays each run by so many fractions; `noise` is the standard deviation of ln intensity.
simulate_sec <- function(n_proteins = 400, n_complexes = n_proteins %/% 16, n_fractions = 48,
                         n_replicates = 3, n_rewired = 4, noise = 0.15, offsets = 0, seed = 1) {
  withr::local_seed(seed)
  # The fractions span 5 MDa to 5 kDa.
  column <- list(
    fractions = seq_len(n_fractions),
    position = function(mass_kda) 1 + (n_fractions - 1) * log(5000 / mass_kda) / log(1000),
    width = n_fractions / 32
  )
  proteins <- simulate_subunits(n_proteins, n_complexes, n_rewired)
  assemblies <- simulate_assemblies(n_complexes, column)
  runs <- expand.grid(
    replicate = seq_len(n_replicates), condition = c("control", "treated"),
    stringsAsFactors = FALSE
  )
  values <- do.call(cbind, Map(function(condition, offset) {
    simulate_run(proteins, assemblies, column, condition == "treated", offset, noise)
  }, runs$condition, rep_len(offsets, nrow(runs))))
  design <- data.frame(
    runs[rep(seq_len(nrow(runs)), each = n_fractions), 2:1],
    fraction = column$fractions, row.names = NULL
  )
  colnames(values) <- sprintf("%s_%d_F%02d", design$condition, design$replicate, design$fraction)
  standards_kda <- c(2000, 669, 440, 158, 44, 17)
  subunits <- proteins[!is.na(proteins$complex), ]
  list(
    x = data.frame(proteins[c("protein_id", "gene", "mass_kda")], values),
    design = data.frame(label = colnames(values), design),
    standards = data.frame(
      fraction = round(column$position(standards_kda) + stats::rnorm(6, 0, 0.2), 1),
      mass_kda = standards_kda
    ),
    complexes = data.frame(
      complex = sprintf("Complex %02d", subunits$complex), protein_id = subunits$protein_id
    ),
    annotation = simulate_terms(proteins),
    truth = proteins[c("protein_id", "complex", "change", "new_complex", "assembled", "log2_fold")]
  )
}

simulate_subunits <- function(n, n_complexes, n_rewired) {
  complex <- rep(seq_len(n_complexes), sample(4:12, n_complexes, replace = TRUE))[seq_len(n)]
  bound <- !is.na(complex)
  pick <- function(rows, size) rows[sample.int(length(rows), size)]
  subunits <- pick(which(bound), 2 * n_rewired)
  change <- rep("none", n)
  change[subunits] <- rep(c("bridge", "leaves"), each = n_rewired)
  change[pick(which(!bound), n_rewired)] <- "joins"
  new_complex <- rep(NA_integer_, n)
  for (i in which(change %in% c("bridge", "joins"))) {
    new_complex[i] <- pick(setdiff(seq_len(n_complexes), complex[i]), 1)
  }
  data.frame(
    protein_id = sprintf("SIM%05d", seq_len(n)), gene = sprintf("Sim%d", seq_len(n)),
    mass_kda = round(pmin(140, pmax(9, stats::rlnorm(n, log(38), 0.55))), 2),
    complex, change, new_complex,
    assembled = ifelse(bound, round(stats::runif(n, 0.65, 1), 2), 0),
    amount = stats::rlnorm(n, log(1e8), 1.5) + 5e7 * (change != "none"),
    log2_fold = sample(c(-3, 0, 3), n, replace = TRUE, prob = c(0.03, 0.94, 0.03)) *
      (change == "none")
  )
}

simulate_assemblies <- function(n, column) {
  span <- column$position(c(3500, 220))
  data.frame(
    main = sample(seq(span[1], span[2], length.out = n)),
    minor = stats::runif(n, span[1], span[2]),
    minor_share = stats::runif(n, 0.1, 0.35), width = column$width * stats::runif(n, 0.8, 1.2)
  )
}

simulate_run <- function(proteins, assemblies, column, treated, offset, noise, floor = 2e5) {
  peaks <- function(position, width) {
    position <- position + offset + stats::rnorm(length(position), 0, 0.15 * column$width)
    stats::dnorm(outer(position, column$fractions, "-") / width) / width
  }
  n <- nrow(proteins)
  minor <- assemblies$minor_share * stats::rlnorm(nrow(assemblies), 0, 0.15)
  shapes <- (1 - minor) * peaks(assemblies$main, assemblies$width) +
    minor * peaks(assemblies$minor, assemblies$width)
  # Proteins that are in no complex point to a last row of zeros.
  shape_of <- function(complex) {
    rbind(shapes, 0)[replace(complex, is.na(complex), nrow(shapes) + 1), , drop = FALSE]
  }
  change <- if (treated) proteins$change else rep("none", n)
  old <- proteins$assembled * c(none = 1, bridge = 0.5, leaves = 0.1, joins = 0)[change]
  new <- ifelse(change == "bridge", old, 0.85 * (change == "joins"))
  profiles <- old * shape_of(proteins$complex) + new * shape_of(proteins$new_complex) +
    (1 - old - new) * peaks(column$position(proteins$mass_kda), column$width)
  amount <- proteins$amount * 2^(treated * proteins$log2_fold) * stats::rlnorm(n, 0, noise)
  values <- amount * profiles * stats::rlnorm(length(profiles), 0, noise)
  values[values < floor * stats::rlnorm(length(values), 0, 0.4)] <- NA
  unname(signif(values, 3))
}

# Subunits mostly share their complex's term, and what rises under treatment is a stress protein.
simulate_terms <- function(proteins) {
  terms <- c(
    "translation", "proteolysis", "transport", "signalling", "respiration", "RNA processing",
    "cytoskeleton", "lipid metabolism", "stress response"
  )
  term <- sample(terms, nrow(proteins), replace = TRUE)
  shared <- !is.na(proteins$complex) & stats::runif(nrow(proteins)) < 0.85
  term[shared] <- terms[1 + proteins$complex[shared] %% 8]
  term[proteins$log2_fold > 0] <- "stress response"
  term[proteins$change == "bridge"] <- "signalling"
  data.frame(protein_id = proteins$protein_id, term)
}
