# Writes the simulated MS1 screen in inst/extdata, as OpenMS TextExporter would, with its design.
# Run it from the package's root. Three kinds of drug shift features of their own at a low and a
# high dose, and a fourth does nothing.

source("inst/scripts/simulate-mpc.R")

drugs <- c(antibioticA = 1, antibioticB = 1, nsaid = 2, antacid = 3, inert = NA)
groups <- stats::setNames(rep(drugs, each = 2), paste0(rep(names(drugs), each = 2), c("-L", "-H")))
strength <- rep(c(1, 0.8, 0.9, 0.7, 0), each = 2) * c(0.8, 1.8)
screen <- simulate_screen(
  n_features = 1000, groups = groups, share = 0.12, log2_fc = strength,
  own_share = 0.02, n_factors = 2, missing = 0.04, seed = 7
)
write_openms_table(screen$x, screen$design$label, "inst/extdata/mpc_features.tsv.gz")
utils::write.table(
  screen$design, "inst/extdata/mpc_design.tsv",
  sep = "\t", quote = FALSE, row.names = FALSE
)
