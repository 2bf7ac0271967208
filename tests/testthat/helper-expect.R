expect_refusal <- function(object, regexp) {
  testthat::expect_error({{ object }}, regexp, class = "proteoshift_error")
}

# Messages are off during tests (setup.R); this turns them on for one call.
expect_note <- function(object, regexp) {
  withr::local_options(proteoshift.quiet = FALSE)
  notes <- testthat::capture_messages(value <- object)
  testthat::expect_match(paste(notes, collapse = "\n"), regexp)
  invisible(value)
}

with_portable_kernels <- function(code) {
  withr::with_options(list(proteoshift.portable = TRUE), code)
}

# The same quant table in every form that the package takes.
table_forms <- function(x) {
  for (package in c("tibble", "SummarizedExperiment")) testthat::skip_if_not_installed(package)
  plain <- as.data.frame(x)
  values <- as.matrix(new_result(plain, "quant_table"))
  list(
    data_frame = plain,
    tibble = tibble::as_tibble(plain),
    data_table = data.table::as.data.table(plain),
    experiment = SummarizedExperiment::SummarizedExperiment(
      list(intensity = values),
      rowData = quant_annotation(plain)
    ),
    matrix = values
  )
}

# BiocParallel's back ends, started on this machine. Their workers load the installed package.
cluster_backends <- function() {
  for (package in c("BiocParallel", "batchtools")) testthat::skip_if_not_installed(package)
  testthat::skip_on_cran()
  registry <- BiocParallel::batchtoolsRegistryargs(file.dir = tempfile(), work.dir = tempdir())
  list(
    serial = BiocParallel::SerialParam(),
    snow = BiocParallel::SnowParam(2),
    batchtools = BiocParallel::BatchtoolsParam(2, cluster = "interactive", registryargs = registry)
  )
}
