# The kernels stay usable without R, and one workflow's can be changed without breaking another's.

header_root <- system.file("include", "proteoshift", package = "proteoshift", mustWork = TRUE)
headers <- list.files(header_root, "\\.h$", recursive = TRUE)
header_lines <- lapply(stats::setNames(file.path(header_root, headers), headers), readLines)
headers_with <- function(pattern) {
  names(Filter(function(lines) any(grepl(pattern, lines)), header_lines))
}

test_that("a folder of headers includes only itself and core/", {
  expect_gt(length(headers_with('#include "proteoshift/core/')), 0)
  strays <- lapply(headers, function(header) {
    own <- grep('#include ("|<proteoshift)', header_lines[[header]], value = TRUE)
    allowed <- paste0('"proteoshift/(core|', sub("/.*", "", header), ")/")
    sprintf("%s: %s", header, grep(allowed, own, value = TRUE, invert = TRUE))
  })
  expect_identical(unlist(strays), character())
})

test_that("no header knows R, and one alone has intrinsics", {
  expect_identical(headers_with("#include <R(cpp|internals|math|_ext|\\.h)"), character())
  expect_identical(headers_with("intrin\\.h|arm_neon\\.h|target ?\\(\""), "core/simd.h")
})
