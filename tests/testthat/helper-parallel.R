portable_function <- function(fun) {
  environment(fun) <- baseenv()
  fun
}

# A small call of each function that takes BPPARAM, as a function of that argument.
parallel_calls <- function() {
  source(system.file("scripts", "simulate-sec.R", package = "proteoshift"), local = TRUE)
  sec <- simulate_sec(n_proteins = 120)
  ring <- cbind(LETTERS[1:8], LETTERS[c(2:8, 1)])
  features <- read_features(proteoshift_example("mpc_features.tsv.gz"))[1:400, ]
  design <- read_design(proteoshift_example("mpc_design.tsv"))
  series <- small_series()
  screen <- function(param) mpc_ms1(features, design, "DMSO", BPPARAM = param)
  list(
    sec_network = function(param) sec_network(sec$x, sec$design, sec$standards, BPPARAM = param),
    rewiring_test = function(param) {
      rewiring_test(sec$x, sec$design, sec$standards, BPPARAM = param)
    },
    rewiring_control = function(param) rewiring_control(ring, ring[-1, ], BPPARAM = param),
    extract_isotopologues = function(param) {
      extract_isotopologues(series$spectra[1:3], series$identifications, BPPARAM = param)
    },
    find_features = function(param) {
      need_programs("FeatureFinderCentroided")
      find_features(series$spectra[1:2], tempfile(), BPPARAM = param)
    },
    mpc_ms1 = screen,
    mpc_tree = function(param) mpc_tree(stats::na.omit(as.matrix(features)[, 1:6]), BPPARAM = param)
  )
}
