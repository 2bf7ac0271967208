# lintr on all R code. The rules are in .lintr. Its usage check is off because it cannot see
# into cli's message templates; R CMD check analyses the code instead.

files <- list.files(
  c("R", "tests", "inst", "tools", "vignettes"), "\\.(R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
files <- setdiff(files, "R/RcppExports.R")
invisible(loadNamespace("lintr"))
found <- parallel::mclapply(files, lintr::lint, mc.cores = 2)
for (lints in found[lengths(found) > 0]) print(lints)
quit(status = as.integer(any(lengths(found) > 0)))
