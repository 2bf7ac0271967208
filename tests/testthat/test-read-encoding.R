in_code_page <- function(labels, page, envir = parent.frame()) {
  lines <- c(paste(c("id", labels), collapse = "\t"), "P1\t100\t200", "")
  text_file(iconv(paste(lines, collapse = "\n"), "UTF-8", page, toRaw = TRUE)[[1]], envir = envir)
}

test_that("other scripts are never taken for Windows-1252 in silence", {
  # "Control" and "treated" in each language, and the one-letter Russian K and O.
  labels <- list(
    GBK = c("\u5bf9\u7167\u7ec4", "\u5904\u7406\u7ec4"), CP932 = c("\u5bfe\u7167", "\u51e6\u7406"),
    CP949 = c("\ub300\uc870\uad70", "\ucc98\ub9ac\uad70"), CP1251 = c("\u041a1", "\u041e1"),
    CP1251 = c("\u043a\u043e\u043d\u0442\u0440\u043e\u043b\u044c", "\u043e\u043f\u044b\u0442")
  )
  for (i in seq_along(labels)) {
    path <- in_code_page(labels[[i]], names(labels)[i])
    expect_warning(x <- read_proteins(path), "encoding", class = "proteoshift_encoding")
    expect_identical(sample_names(x), labels[[i]])
    expect_identical(expect_silent(read_proteins(path, encoding = names(labels)[i])), x)
  }
})

test_that("Western labels need no warning", {
  pairs <- list(
    c("Gr\u00f6\u00dfe", "10\u00b5M"), c("37\u00b0C", "Solu\u00e7\u00e3o"),
    c("\u00c9t\u00e9", "a\u2013b")
  )
  for (labels in pairs) {
    expect_identical(
      sample_names(expect_silent(read_proteins(in_code_page(labels, "CP1252")))), labels
    )
  }
})

test_that("foreign text far down in a file is warned of too", {
  lines <- paste0(
    c("id,description,a", paste0("P", 1:6000, ",protein,100"), "Q,\u86cb\u767d\u8d28,5"), "\n"
  )
  path <- text_file(iconv(paste(lines, collapse = ""), "UTF-8", "GBK", toRaw = TRUE)[[1]])
  expect_warning(read_proteins(path), "GBK", class = "proteoshift_encoding")
})

test_that("the locale changes nothing", {
  paths <- list(
    text_file(cell_lines()),
    text_file("ID;INTENSITY \u00c4;Intensity I", "P1;1,5;\u2013", "P2;700;800")
  )
  wanted <- lapply(paths, read_proteins)
  design <- text_file("SAMPLE ID,CONDITION,TIME", "\u00c4,I,1", "I,II,2")
  wanted_design <- read_design(design)
  old <- Sys.getlocale("LC_CTYPE")
  withr::defer(Sys.setlocale("LC_CTYPE", old))
  for (locale in c("C", "tr_TR.UTF-8")) {
    if (!nzchar(suppressWarnings(Sys.setlocale("LC_CTYPE", locale)))) next
    expect_identical(lapply(paths, read_proteins), wanted)
    expect_identical(read_design(design), wanted_design)
  }
})
