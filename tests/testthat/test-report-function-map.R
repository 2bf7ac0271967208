# A function that is on neither index cannot be found by someone who does not know its name.

# The text inside each `tag` of a parsed help page.
rd_values <- function(rd, tag) {
  if (identical(attr(rd, "Rd_tag"), tag)) {
    return(paste(unlist(rd), collapse = ""))
  }
  if (is.list(rd)) unlist(lapply(rd, rd_values, tag))
}

test_that("every export is on the map, and the map names no other function", {
  links <- rd_values(tools::parse_Rd(source_file("man", "function_map.Rd")), "\\link")
  functions <- sub("()", "", links[endsWith(links, "()")], fixed = TRUE)
  expect_setequal(functions, getNamespaceExports("proteoshift"))
})

test_that("the site's index lists every help page and article, and only those", {
  index <- readLines(source_file("_pkgdown.yml"))
  listed <- sub("^ +- ", "", grep("^ +- [^:]+$", index, value = TRUE))
  files <- list.files(source_file("man"), "Rd$", full.names = TRUE)
  pages <- stats::setNames(lapply(files, tools::parse_Rd), basename(files))
  aliases <- lapply(pages, rd_values, "\\alias")
  is_internal <- vapply(pages, function(rd) "internal" %in% rd_values(rd, "\\keyword"), NA)
  is_listed <- vapply(aliases, function(names) any(names %in% listed), NA)
  expect_identical(names(pages)[!is_listed & !is_internal], character())
  expect_identical(setdiff(listed, unlist(aliases)), character())

  articles <- grep("contents: \\[", index, value = TRUE)
  articles <- unlist(strsplit(gsub(".*\\[|\\]", "", articles), ", "))
  expect_setequal(paste0(articles, ".Rmd"), list.files(source_file("vignettes"), "Rmd$"))
})
