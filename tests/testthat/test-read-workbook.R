# `fill(write)` puts cells into the sheet "data"; `before` names sheets that come first.
workbook <- function(fill, before = NULL, hidden = NULL, envir = parent.frame()) {
  for (package in c("readxl", "openxlsx")) testthat::skip_if_not_installed(package)
  book <- openxlsx::createWorkbook()
  for (name in c(names(before), "data")) {
    openxlsx::addWorksheet(book, name, visible = !name %in% hidden)
    if (!is.null(before[[name]])) openxlsx::writeData(book, name, before[[name]])
  }
  fill(function(x, row = 1, column = 1, format = NULL) {
    openxlsx::writeData(book, "data", x, column, row)
    if (!is.null(format)) {
      style <- openxlsx::createStyle(numFmt = format)
      openxlsx::addStyle(book, "data", style, row + seq_along(x) - 1, column)
    }
  })
  path <- withr::local_tempfile(fileext = ".xlsx", .local_envir = envir)
  openxlsx::saveWorkbook(book, path)
  path
}

SIX <- data.frame(protein_id = paste0("P", 1:6), a = 1:6 * 1000.125, b = 6:1 * 700)

test_that("stored numbers have no decimal mark, and typed ones have", {
  path <- workbook(function(write) write(data.frame(x = c(7.125, 14.875), y = c("1,5", "2.000,5"))))
  expect_identical(read_sheet(path), data.frame(x = c(7.125, 14.875), y = c(1.5, 2000.5)))
  expect_identical(read_sheet(path, decimal = ","), read_sheet(path))
  expect_identical(
    shown_cells(list(1.1, 0.07, 1e5, "a", NA, TRUE))$text,
    c("1.1", "0.07", "100000", "a", "", "TRUE")
  )
})

test_that("clock times and dates are not serial numbers", {
  timed <- function(times, format) {
    read_design(workbook(function(write) {
      write(data.frame(label = c("a", "b", "c"), time = 0))
      write(times, 2, 2, format)
    }))$time
  }
  expect_equal(timed(c(0, 4.5, 48) / 24, "[h]:mm"), c(0, 4.5, 48))
  expect_warning(days <- timed(c(45352, 45353, 45359), "yyyy-mm-dd"), "since 2024-03-01")
  expect_identical(days, c(0, 1, 7))
})

test_that("a gene that became a date is pointed out, and a value that did is refused", {
  dated <- function(column) {
    workbook(envir = parent.frame(), function(write) {
      write(SIX)
      write(45537, 3, column, "d-mmm")
    })
  }
  expect_warning(read_proteins(dated(1)), "dates.*2024-09-02")
  expect_refusal(read_proteins(dated(2)), "row 2.*date")
  for (gene in c("2-Sep", "Mar-01", "45537")) {
    path <- text_file(
      "id,Gene,a", paste0("P", 1:5, ",", c(gene, "ACTB", "SEPT2", "MARCH1", "DEC1"), ",100")
    )
    expect_warning(read_proteins(path), paste0(": \"", gene, "\"\\."))
  }
})

test_that("stray cells change nothing, near the table or far from it", {
  withr::local_options(proteoshift.max_memory_gb = 0.1)
  for (at in list(c(1, 5), c(4, 4), c(3, 6), c(9, 2), c(20000, 1000))) {
    path <- workbook(function(write) {
      write(SIX)
      write(42, at[1], at[2])
    })
    expect_identical(read_proteins(path), as_quant_table(SIX))
  }
})

test_that("a legend and a hidden sheet are passed over, but a faulty table is not", {
  legend <- list(About = c("Table S1", "Proteins in two samples"), old = SIX[1:2, ])
  path <- workbook(function(write) write(SIX), legend, hidden = "old")
  expect_identical(expect_note(read_proteins(path), "read \"data\""), as_quant_table(SIX))
  expect_identical(nrow(read_proteins(path, sheet = "old")), 2L)
  expect_refusal(read_complexes(path), "No visible sheet")
  faulty <- workbook(function(write) write(SIX), list(first = transform(SIX, a = a - 1500)))
  expect_refusal(read_proteins(faulty), "negative")
})

test_that("an OpenDocument workbook is read like the others", {
  skip_if_not_installed("readODS")
  path <- withr::local_tempfile(fileext = ".ods")
  readODS::write_ods(list(About = data.frame(Note = "Table S1"), data = SIX), path)
  expect_identical(read_proteins(path, decimal = ","), as_quant_table(SIX))
  cell <- "<table:table-cell office:value-type=\"float\"/>"
  row <- paste0("<table:table-row>", cell, cell, "</table:table-row>")
  far <- paste0(
    "<table:table-row table:number-rows-repeated=\"90000\"><table:table-cell/></table:table-row>",
    "<table:table-row><table:table-cell table:number-columns-repeated=\"999\"/>", cell,
    "</table:table-row>"
  )
  expect_equal(
    ods_extent(paste0(row, row, far))[c("all", "block")],
    list(all = c(90003, 1000), block = c(2, 2))
  )
})

test_that("a sheet of settings is passed over, and nothing is said of it", {
  settings <- data.frame(name = c("mode", "fdr"), merged = 0, run = c("on", "strict"))
  path <- workbook(function(write) write(SIX), list(settings = settings))
  expect_identical(expect_silent(read_proteins(path))$b, SIX$b)
})
