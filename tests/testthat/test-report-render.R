skip_if_not_installed("knitr")

for (workflow in REPORT_WORKFLOWS) {
  test_that(paste("the", workflow, "report is one page, with its tables and plots beside it"), {
    skip_on_cran()
    for (package in c("limma", "igraph")) skip_if_not_installed(package)
    skip_if_not(has_pandoc(), "pandoc is absent")
    dir <- withr::local_tempdir()
    page <- expect_silent(render_report(workflow, dir = dir))
    # Searching a long text is slow unless it is ASCII.
    html <- paste(iconv(readLines(page), "UTF-8", "ASCII", "?"), collapse = "\n")
    headings <- regmatches(html, gregexpr("(?<=<h2>)[^<]+", html, perl = TRUE))[[1]]
    expect_identical(headings[c(1, 2, length(headings))], c("Findings", "Warnings", "Methods"))
    expect_no_match(html, "is left out\\.|could not be tested")
    expect_match(html, "<img src=\"data:image/png")
    expect_no_match(html, "<(img|script|link)[^>]* (src|href)=\"(?!data:)", perl = TRUE)
    expect_no_match(html, "<pre><code>## |\\bNaN\\b[^<(;=]*</(li|td)>")
    expect_no_match(html, system.file(package = "proteoshift"), fixed = TRUE)
    tables <- regmatches(html, gregexpr("(?<=href=\")[a-z]+-tables/[^\"]+", html, perl = TRUE))[[1]]
    expect_gt(length(tables), 1)
    expect_true(all(file.exists(file.path(dir, tables))))
    expect_gt(length(list.files(file.path(dir, paste0(workflow, "-plots")), "png$")), 2)
    expect_true(all(nzchar(report_parameters(workflow)$description)))
    template <- dirname(dirname(report_template(workflow)))
    expect_true(file.exists(file.path(template, "template.yaml")))
  })
}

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
