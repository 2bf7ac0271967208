# The kernels live in headers, which covr counts only if they are under src/. So a copy of the
# package is measured, with the headers moved there.

copy <- file.path(tempfile(), "proteoshift")
dir.create(copy, recursive = TRUE)
parts <- c("DESCRIPTION", "NAMESPACE", "R", "src", "inst", "tests")
invisible(file.copy(parts, copy, recursive = TRUE))
unlink(file.path(copy, "src", c("*.o", "*.so")))
invisible(file.rename(
  file.path(copy, "inst", "include", "proteoshift"), file.path(copy, "src", "proteoshift")
))
cat("PKG_CPPFLAGS += -I.\n", file = file.path(copy, "src", "Makevars"), append = TRUE)

lines <- covr::tally_coverage(covr::package_coverage(copy), by = "line")
lines <- lines[!grepl("RcppExports", lines$filename), ]
percent <- function(by) round(100 * tapply(lines$value > 0, by, mean), 1)
print(data.frame(percent = utils::head(sort(percent(lines$filename)), 15)))
total <- percent(ifelse(endsWith(lines$filename, ".R"), "R", "C++"))
print(total)
quit(status = as.integer(any(total < 90)))
