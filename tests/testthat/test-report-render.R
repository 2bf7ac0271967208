skip_if_not_installed("knitr")

# The pages are made once, for the tests of their files and for the browser.
folder <- withr::local_tempdir()
page_of <- function(name, workflow = name) file.path(folder, name, paste0(workflow, "-report.html"))

read_output <- function(workflow, name, dir = file.path(folder, workflow)) {
  utils::read.delim(file.path(dir, paste0(workflow, "-tables"), paste0(name, ".tsv")))
}

# None is the reference that the report would take by itself.
CONTROLS <- c(lfq = "day8", sec = "treated", turnover = "heat", mpc = "inert-L")

for (workflow in REPORT_WORKFLOWS) {
  test_that(paste("the", workflow, "report is one page, with its tables and plots beside it"), {
    skip_without_pages()
    dir <- file.path(folder, workflow)
    page <- expect_silent(render_report(workflow, control = CONTROLS[[workflow]], dir = dir))
    html <- page_source(page)
    html <- gsub("(?s)(<script[^>]*>).*?</script>", "\\1", html, perl = TRUE)
    headings <- regmatches(html, gregexpr("(?<=<h2>)[^<]+", html, perl = TRUE))[[1]]
    expect_identical(headings[c(1, 2, length(headings))], c("Findings", "Warnings", "Methods"))
    expect_no_match(html, "is left out\\.|could not be tested")
    expect_match(html, "<img src=\"data:image/png")
    expect_no_match(html, "<(img|script|link)[^>]* (src|href)=\"(?!data:)", perl = TRUE)
    expect_no_match(html, "<pre[ >]|\\b(NaN|NA)\\b[^<(;=]*</(li|td)>", perl = TRUE)
    expect_no_match(html, system.file(package = "proteoshift"), fixed = TRUE)
    links <- "(?<=href=\")[a-z]+-(tables|plots)/[^\"]+"
    links <- regmatches(html, gregexpr(links, html, perl = TRUE))[[1]]
    expect_gt(sum(endsWith(links, ".tsv")), 2)
    expect_gt(sum(endsWith(links, ".pdf")), 2)
    expect_true(all(file.exists(file.path(dir, links))))
    expect_true(all(nzchar(report_parameters(workflow)$description)))
    template <- dirname(dirname(report_template(workflow)))
    expect_true(file.exists(file.path(template, "template.yaml")))
  })
}

test_that("each report compares with the control that it is given", {
  skip_without_pages()
  contrasts <- function(workflow, name) unique(read_output(workflow, name)$contrast)
  expect_setequal(contrasts("lfq", "tests"), c("day0_vs_day8", "day4_vs_day8"))
  expect_match(contrasts("sec", "complex-changes"), paste0("_vs_", CONTROLS[["sec"]], "$"))
  expect_identical(contrasts("turnover", "tests"), "control_vs_heat")
  treatments <- read_output("mpc", "treatments")$condition
  expect_identical(c("DMSO", CONTROLS[["mpc"]]) %in% treatments, c(TRUE, FALSE))
})

MARKUP <- "</script><marquee>t\u00e9moin<img src=x onerror=injected=1>`r 1`"

test_that("a SummarizedExperiment of one species gets a report, in any locale", {
  skip_without_pages()
  skip_if_not_installed("SummarizedExperiment")
  values <- withr::with_seed(1, 2^matrix(stats::rnorm(360, 20, 0.1) + 1:60 / 10, 60))
  values[7, 4:6] <- 8 * values[7, 4:6]
  dimnames(values) <- list(paste0("P", 1:60), paste0("s", 1:6))
  x <- SummarizedExperiment::SummarizedExperiment(
    list(other = values * 0 + 1e6, lfq = values),
    rowData = data.frame(gene = replace(paste0("g", 1:60), 7, MARKUP)),
    colData = data.frame(condition = rep(c("ctrl", MARKUP), each = 3))
  )
  withr::local_locale(c(LC_CTYPE = "C"))
  withr::local_options(OutDec = ",")
  dir <- file.path(folder, "markup")
  page <- render_report(
    "lfq",
    proteins = x, assay = "lfq", control = "ctrl", title = MARKUP, author = c("A", "B"),
    n_clusters = 2, dir = dir
  )
  html <- page_source(page)
  expect_true(grepl("taken as one species.*n_clusters: 2", html))
  expect_false(grepl("<marquee|U\\+00E9", html))
  changed <- data.table::fread(file.path(dir, "lfq-tables", "changed.tsv"), encoding = "UTF-8")
  expect_identical(changed$gene, MARKUP)
  expect_equal(changed$logFC, 3, tolerance = 0.1)
})

test_that("in a browser without a network, a search leads to a plot, also on a phone", {
  skip_without_pages()
  visit <- function(page, explorer, search, width = 1200) {
    list(page = page, explorer = explorer, search = search, width = width)
  }
  moved <- read_output("sec", "elution-change")[1, ]
  rate <- read_output("turnover", "tests")[1, ]
  neighbours <- read_output("mpc", "neighbours")
  visits <- list(
    lfq = visit(page_of("lfq"), "proteins", "sug14"),
    sec = visit(page_of("sec"), "proteins", moved$gene, 390),
    turnover = visit(page_of("turnover"), "changes", rate$protein_id, 390),
    mpc = visit(page_of("mpc"), "treatments", neighbours$condition[1], 390),
    markup = visit(page_of("markup", "lfq"), "proteins", "<marquee>t\u00e9moin", 390)
  )
  skip_if_not_installed("SummarizedExperiment")
  pages <- visit_pages(visits)
  for (name in names(pages)) {
    seen <- pages[[name]]
    expect_identical(seen$errors, list(), label = paste("the script errors of", name))
    expect_length(seen$requests, 1)
    expect_match(seen$title, seen$rows[[length(seen$rows)]][[1]], fixed = TRUE)
    # The visit has sorted the table, so the row that was searched for need not be the first.
    expect_match(toString(lapply(seen$rows, `[[`, 1)), visits[[name]]$search, fixed = TRUE)
    expect_gt(seen$marks, 1)
    expect_lt(seen$answer_ends, 900)
    expect_lte(seen$page_width, visits[[name]]$width)
    expect_equal(seen$blank_images, 0)
    expect_false(seen$injected)
  }
  # What the browser unpacked and drew, against the tables that R wrote.
  tests <- subset(read_output("lfq", "tests"), contrast == "day0_vs_day8")
  expect_equal(as.double(pages$lfq$sorted), signif(sort(tests$adj.P.Val)[1:8], 3), tolerance = 1e-9)
  expect_equal(as.double(pages$lfq$rows[[1]][[5]]), signif(tests$logFC[tests$gene == "sug14"], 3))
  expect_match(pages$lfq$tip, paste0("^", tests$gene[which.min(tests$P.Value)], ", "))
  value <- log2(subset(read_output("lfq", "normalised"), gene == "sug14")$day8_3)
  expect_match(pages$lfq$detail_tip, paste0("^day8_3.*: ", signif(value, 3), "$"))
  expect_equal(pages$lfq$marks, 9)
  expect_identical(pages$markup$heading, MARKUP)
  expect_match(pages$sec$tip, paste0("^", moved$gene, ", "))
  expect_equal(as.double(pages$turnover$rows[[1]][[5]]), signif(rate$logFC, 3))
  expect_equal(pages$mpc$marks, sum(neighbours$condition == pages$mpc$title))
})

test_that("the turnover report goes from spectra to the rates that were simulated", {
  skip_on_cran()
  withr::local_options(proteoshift.pandoc = FALSE)
  source(system.file("scripts", "simulate-spectra.R", package = "proteoshift"), local = TRUE)
  dir <- withr::local_tempdir()
  series <- simulate_spectra(file.path(dir, "mzml"), n_proteins = 5, n_others = 20, minutes = 3)
  render <- function(...) {
    render_report("turnover", spectra = series$spectra, ..., dir = dir)
  }
  expect_error(render(), "`spectra` with their `identifications`")
  expect_refusal(render(identifications = series$identifications), "now lists your 6 samples")
  page <- render(
    identifications = series$identifications, design = series$design, enrichment = 0.06
  )
  expect_no_match(page_source(page), "is left out\\.")
  rates <- read_output("turnover", "rates", dir)
  expect_equal(rates$kd, unname(series$kd[rates$protein_id]), tolerance = 0.03)
})

test_that("the turnover report takes a chase of a labelled amino acid that never reached 100%", {
  skip_on_cran()
  withr::local_options(proteoshift.pandoc = FALSE)
  design <- data.frame(label = paste0("t", 0:5), time = c(0, 1, 2, 4, 8, 16))
  x <- expand.grid(stem = c("AG", "LS", "VT"), protein = 1:6, run = 1:6)
  noise <- withr::with_seed(1, stats::rnorm(nrow(x), 0, 0.002))
  lpf <- 0.6 * exp(-0.03 * x$protein * design$time[x$run]) + noise
  x <- data.frame(
    protein_id = paste0("P", x$protein), peptide = paste0(x$stem, strrep("E", x$protein), "K"),
    charge = 2, sample = design$label[x$run], light = 1e6 * (1 - lpf), heavy = 1e6 * lpf
  )
  dir <- withr::local_tempdir()
  page <- render_report(
    "turnover",
    isotopologues = x, design = design, labelling = "chase", plateau = "estimate", dir = dir
  )
  expect_match(page_source(page), "A chase after heavy amino acids.*There were none")
  expect_equal(read_output("turnover", "rates", dir)$kd, 0.03 * 6:1, tolerance = 0.02)
})

test_that("the SEC report takes a SummarizedExperiment of a gel, and says which way is larger", {
  skip_on_cran()
  for (package in c("limma", "SummarizedExperiment")) skip_if_not_installed(package)
  withr::local_options(proteoshift.pandoc = FALSE)
  x <- quietly(read_proteins(proteoshift_example("sec_proteinGroups.txt.gz")))
  x$gene <- NULL
  fasta <- text_file(rbind(sprintf(">%s GN=gene%d", x$protein_id, seq_len(nrow(x))), "MAK"))
  design <- read_design(proteoshift_example("sec_design.tsv"))
  design$fraction <- max(design$fraction) + 1 - design$fraction
  dir <- withr::local_tempdir()
  page <- render_report(
    "sec",
    proteins = as_experiment(x, design), fasta = read_fasta(fasta), direction = "small_first",
    n_networks = 2, dir = dir
  )
  expect_match(page_source(page), "Here that means a smaller assembly")
  expect_no_match(page_source(page), "is left out\\.")
  expect_match(read_output("sec", "elution-change", dir)$gene, "^gene")
})

test_that("the MS1 report starts from spectra, and keeps OpenMS's work beside the page", {
  skip_on_cran()
  withr::local_options(proteoshift.pandoc = FALSE)
  design <- data.frame(label = paste0("run", 1:9), condition = rep(c("a", "b", "c"), each = 3))
  values <- withr::with_seed(1, 2^matrix(stats::rnorm(2700, 20, 0.1) + 1:300 / 50, 300))
  values[201:260, 4:6] <- 4 * values[201:260, 4:6]
  cells <- function(...) paste(c(...), collapse = "\t")
  table <- text_file(c(
    "#Consensus features", cells("#MAP", "id", "filename"),
    cells("#CONSENSUS", "rt_cf", "mz_cf", "charge_cf", paste0("intensity_", 0:8)),
    sprintf("MAP\t%d\t%s.featureXML", 0:8, design$label),
    apply(cbind("CONSENSUS", 1:300, 400 + 1:300, 2, values), 1, cells)
  ))
  local_fake_openms(
    c(
      "FeatureFinderCentroided", "MapAlignerPoseClustering", "FeatureLinkerUnlabeledQT",
      "TextExporter", "PeakPickerHiRes"
    ),
    sprintf("case $0 in *Exporter) exec cp %s \"$4\" ;; esac", shQuote(table))
  )
  dir <- withr::local_tempdir()
  spectra <- file.path(dir, paste0(design$label, ".mzML"))
  file.copy(run_file(), spectra)
  page <- render_report(
    "mpc",
    spectra = spectra, design = design, control = "a", n_starts = 5, n_boot = 0, dir = dir
  )
  expect_match(page_source(page), "linked across runs with OpenMS")
  expect_true(file.exists(file.path(dir, "mpc-openms", "features.tsv")))
  treatments <- read_output("mpc", "treatments", dir)
  expect_identical(treatments$condition[treatments$significant], "b")
})

test_that("without pandoc there are still tables and plots, and nothing is replaced unasked", {
  skip_on_cran()
  skip_if_not_installed("limma")
  dir <- withr::local_tempdir()
  withr::local_options(proteoshift.pandoc = FALSE)
  page <- expect_note(render_report("turnover", dir = dir), "needs pandoc")
  plots <- sub(".*\\]\\((.*png)\\)$", "\\1", grep("png\\)$", readLines(page), value = TRUE))
  expect_gt(length(plots), 2)
  expect_true(all(file.exists(file.path(dir, plots))))
  expect_refusal(render_report("turnover", dir = dir), "already exists")
  file.create(file.path(dir, "turnover-tables", "old.tsv"))
  expect_warning(render_report("turnover", dir = dir, overwrite = TRUE), "earlier report.*old.tsv")
})

test_that("a report that fails says why, and leaves nothing", {
  dir <- withr::local_tempdir()
  expect_refusal(render_report("other"), "`workflow` must be one of")
  expect_refusal(render_report("lfq", colour = 1), "Unknown or repeated.*colour")
  expect_refusal(render_report("lfq", "a.txt"), "must be named")
  expect_refusal(render_report("turnover", isotopologues = "absent.tsv", dir = dir), "absent.tsv")
  for (workflow in REPORT_WORKFLOWS) {
    expect_error(render_report(workflow, design = "design.tsv", dir = dir), "too, or no files")
  }
  expect_length(list.files(dir, all.files = TRUE, no.. = TRUE), 0)
})

test_that("a folder that cannot be written is refused before the files are opened", {
  blocker <- withr::local_tempfile(lines = "a file")
  expect_refusal(
    render_report("lfq", proteins = "absent.tsv", dir = file.path(blocker, "results")),
    "Cannot write in"
  )
})

test_that("without a design the report leaves a template, and never replaces it", {
  dir <- withr::local_tempdir()
  x <- data.frame(protein_id = c("P", "Q"), a_1 = 1e6, a_2 = 2e6, b_1 = 3e6, b_2 = 4e6)
  expect_refusal(render_report("lfq", proteins = x, dir = dir), "now lists your 4 samples")
  path <- file.path(dir, "design-template.tsv")
  expect_identical(utils::read.delim(path)$condition, c("a", "a", "b", "b"))
  writeLines("edited", path)
  expect_refusal(render_report("lfq", proteins = x, dir = dir), "Complete and check")
  expect_identical(readLines(path), "edited")
})
