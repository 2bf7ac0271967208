# What each release saved, by tools/save-release.R, from the simulated examples.
releases <- lapply(Sys.glob(test_path("fixtures", "release-*.rds")), readRDS)

test_that("saved results still print, summarise and plot", {
  expect_gt(length(releases), 0)
  for (result in unlist(lapply(releases, `[[`, "results"), recursive = FALSE)) {
    has <- function(verb) !is.null(utils::getS3method(verb, class(result)[1], optional = TRUE))
    expect_output(print(result))
    if (has("summary")) expect_gt(length(summary(result)), 0)
    drawable <- has("plot") && class(result)[1] != "data.frame"
    if (drawable && rlang::is_installed("igraph")) expect_gt(length(drawn_layers(plot(result))), 0)
  }
})

test_that("the same calls, on saved objects, give every column that they gave", {
  skip_if_not_installed("limma")
  # The published methods never change, and neither does what is exact.
  exact <- c(
    "species", "ratios", "changes", "calibration", "candidates", "pairs", "network", "modules",
    "degrees", "rewired", "edges", "moved"
  )
  for (release in releases) {
    for (name in names(release$calls)) {
      saved <- release$results[[name]]
      today <- eval(release$calls[[name]], c(release$inputs, release$results))
      expect_identical(setdiff(class(saved), class(today)), character(), label = name)
      expect_identical(setdiff(names(saved), names(today)), character(), label = name)
      if (name %in% exact) expect_equal(c(today)[names(saved)], c(saved), label = name)
    }
  }
})

test_that("saved results enter the functions that came later", {
  skip_if_not_installed("limma")
  for (saved in lapply(releases, `[[`, "results")) {
    for (test in saved[c("changes", "tested", "moved", "faster")]) {
      expect_identical(as_top_table(test)$id, test$protein_id)
    }
    expect_identical(as.data.frame(saved$screen)$condition, saved$screen$treatments$condition)
    expect_s4_class(as_elist(saved$screen), "EList")
    expect_gt(nrow(sec_network(saved$aligned, calibration = saved$calibration)), 0)
  }
})

test_that("written files open whole", {
  for (release in releases) {
    folder <- withr::local_tempdir()
    at <- function(name) file.path(folder, name)
    Map(writeLines, release$files, at(names(release$files)))
    design <- read_design(at("experimental_design.txt"))
    expect_identical(design$condition, release$inputs$designs$lfq$condition)
    opened <- as.matrix(read_proteins(at("proteinGroups.txt")))
    saved <- as.matrix(release$results$ratios)
    expect_equal(opened, saved)
    network <- read_sheet(at("network.tsv"))
    expect_equal(network_topology(network), network_topology(release$results$network))
  }
})
