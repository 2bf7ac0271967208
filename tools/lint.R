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

# The files of R/ share one namespace, where a second definition replaces the first in silence.
code <- do.call(c, lapply(grep("^R/", files, value = TRUE), parse, keep.source = FALSE))
assignments <- Filter(function(x) is.call(x) && identical(x[[1]], quote(`<-`)), as.list(code))
defined <- vapply(assignments, function(x) deparse(x[[2]]), "")
twice <- defined[duplicated(defined)]
if (length(twice) > 0) message("Defined more than once in R/: ", toString(twice))

quit(status = as.integer(any(lengths(found) > 0) || length(twice) > 0))
