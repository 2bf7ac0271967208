skip_if_not_installed("knitr")

# The pages are made once, for the tests of their files and for the browser.
folder <- withr::local_tempdir()
page_of <- function(name, workflow = name) file.path(folder, name, paste0(workflow, "-report.html"))

for (workflow in REPORT_WORKFLOWS) {
  test_that(paste("the", workflow, "report is one page, with its tables and plots beside it"), {
    skip_without_pages()
    dir <- file.path(folder, workflow)
    html <- page_source(expect_silent(render_report(workflow, dir = dir)))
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
    if (workflow == "lfq") expect_gt(sum(endsWith(links, ".pdf")), 2)
    expect_true(all(file.exists(file.path(dir, links))))
    expect_true(all(nzchar(report_parameters(workflow)$description)))
    template <- dirname(dirname(report_template(workflow)))
    expect_true(file.exists(file.path(template, "template.yaml")))
  })
}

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
  visits <- list(
    lfq = visit(page_of("lfq"), "proteins", "sug14"),
    markup = visit(page_of("markup", "lfq"), "proteins", "<marquee>t\u00e9moin", 390)
  )
  skip_if_not_installed("SummarizedExperiment")
  pages <- visit_pages(visits)
  for (name in names(pages)) {
    seen <- pages[[name]]
    expect_identical(seen$errors, list(), label = paste("the script errors of", name))
    expect_length(seen$requests, 1)
    expect_match(seen$title, visits[[name]]$search, fixed = TRUE)
    expect_gt(seen$marks, 1)
    expect_lt(seen$answer_ends, 900)
    expect_lte(seen$page_width, visits[[name]]$width)
    expect_equal(seen$blank_images, 0)
    expect_false(seen$injected)
  }
  # What the browser unpacked and drew, against the tables that R wrote.
  table <- function(name) utils::read.delim(file.path(folder, "lfq", "lfq-tables", name))
  tests <- subset(table("tests.tsv"), contrast == "day0_vs_day8")
  expect_equal(as.double(pages$lfq$sorted), signif(sort(tests$adj.P.Val)[1:8], 3), tolerance = 1e-9)
  expect_equal(as.double(pages$lfq$rows[[1]][[5]]), signif(tests$logFC[tests$gene == "sug14"], 3))
  expect_match(pages$lfq$tip, paste0("^", tests$gene[which.min(tests$P.Value)], ", "))
  value <- log2(subset(table("normalised.tsv"), gene == "sug14")$day8_3)
  expect_match(pages$lfq$detail_tip, paste0("^day8_3.*: ", signif(value, 3), "$"))
  expect_equal(pages$lfq$marks, 9)
  expect_identical(pages$markup$heading, MARKUP)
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
