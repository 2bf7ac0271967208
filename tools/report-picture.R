# Usage: Rscript tools/report-picture.R
# Draws man/figures/report.png: the top of the co-culture report on the simulated example.
# It needs the installed package, Chromium and Node.js.

page <- proteoshift::render_report("lfq", control = "day0", dir = tempfile())
plan <- tempfile(fileext = ".json")
visit <- list(page = page, width = 1200, height = 1171, shot = "man/figures/report.png")
jsonlite::write_json(list(visit), plan, auto_unbox = TRUE)
system2("node", shQuote(c("tests/testthat/browser/visit.js", Sys.which("chromium"), plan)))
# With 64 colours the file is a quarter of the size.
if (nzchar(Sys.which("pngquant"))) system2("pngquant", c("--force --ext .png 64", visit$shot))
