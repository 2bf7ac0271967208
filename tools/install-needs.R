# Usage: Rscript tools/install-needs.R demo|test|benchmark|coverage LIBRARY
# Installs what is missing: built from Debian where that is possible, else from CRAN and
# Bioconductor into LIBRARY. DESCRIPTION lists the packages, and the programs that Debian has.

arguments <- commandArgs(trailingOnly = TRUE)
task <- arguments[1]
project_library <- arguments[2]

listed_in <- function(fields) {
  values <- stats::na.omit(c(read.dcf("DESCRIPTION", fields)))
  unique(trimws(sub("\\(.*", "", unlist(strsplit(values, ",")))))
}

missing_packages <- function(packages) {
  packages[!nzchar(vapply(packages, function(name) system.file(package = name), ""))]
}

missing_programs <- function(programs) {
  programs[!nzchar(Sys.which(programs))]
}

# Elsewhere, the tests that need these programs skip.
missing_from_debian <- function(names) {
  if (!nzchar(Sys.which("dpkg-query"))) {
    return(character())
  }
  known <- system2("dpkg-query", c("-W", "-f", "'${db:Status-Status} ${Package}\\n'"), TRUE)
  names[!paste("installed", names) %in% known]
}

# The words that go before apt-get, or NULL if it cannot be used without a password.
apt_prefix <- function() {
  if (!nzchar(Sys.which("apt-get"))) {
    NULL
  } else if (Sys.info()[["effective_user"]] == "root") {
    "env"
  } else if (nzchar(Sys.which("sudo")) && system2("sudo", "-n true", stderr = FALSE) == 0) {
    c("sudo", "-n", "env")
  }
}

apt_get <- function(...) {
  words <- c(apt_prefix(), "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...)
  invisible(system2(words[1], words[-1], stdout = FALSE))
}

install_from_debian <- function(packages, programs) {
  # Debian's packages suit Debian's own R only.
  if (R.home() != "/usr/lib/R") packages <- character()
  if (length(c(packages, programs)) == 0 || is.null(apt_prefix())) {
    return(invisible())
  }
  apt_get("update")
  names <- c(programs, outer(c("r-cran-", "r-bioc-"), tolower(packages), paste0))
  names <- intersect(names, system2("apt-cache", "pkgnames", stdout = TRUE))
  if (length(names) > 0) {
    message("Installing from Debian: ", toString(names))
    apt_get("install", "-y", "--no-install-recommends", names)
  }
}

# Debian has many of the packages that CRAN's depend on.
their_dependencies <- function(packages, available) {
  needs <- tools::package_dependencies(packages, available, recursive = TRUE)
  missing_packages(unique(unlist(needs)))
}

# install.packages() overlooks a version that only LinkingTo asks for, and Debian's may be older.
outdated_headers <- function(packages, available) {
  links <- available[intersect(packages, rownames(available)), "LinkingTo"]
  links <- gsub("[[:space:]]", "", unlist(strsplit(links[!is.na(links)], ",")))
  links <- grep("(>=", links, fixed = TRUE, value = TRUE)
  names <- sub("\\(.*", "", links)
  too_old <- function(name, version) {
    length(missing_packages(name)) == 0 && utils::packageVersion(name) < version
  }
  unique(names[as.logical(Map(too_old, names, gsub(".*>=|\\)", "", links)))])
}

install_from_source <- function(packages) {
  if (length(packages) == 0) {
    return(invisible())
  }
  if (any(getOption("repos") == "@CRAN@")) utils::chooseCRANmirror(ind = 1)
  available <- utils::available.packages()
  install_from_debian(their_dependencies(packages, available), character())
  from_source <- c(packages, their_dependencies(packages, available))
  packages <- c(outdated_headers(from_source, available), packages)
  install <- function(names, repos = getOption("repos")) {
    utils::install.packages(names, project_library, repos, quiet = TRUE, Ncpus = 2)
  }
  message("Installing into the project's library: ", toString(packages))
  on_cran <- intersect(packages, rownames(available))
  if (length(on_cran) > 0) install(on_cran)
  others <- setdiff(packages, on_cran)
  if (length(others) > 0) {
    if (length(missing_packages("BiocManager")) > 0) install("BiocManager")
    try(install(others, BiocManager::repositories()))
  }
}

needed <- listed_in(c(
  "Imports", "LinkingTo", paste0("Config/Needs/", task), if (task != "demo") "Suggests"
))
programs <- c("pandoc", if (task == "test") "clang-format")
# The demo manages without pandoc, and then has no use for rmarkdown.
optional <- if (task == "demo") c("pandoc", "rmarkdown")

others <- missing_from_debian(listed_in(paste0("Config/Debian/", c("demo", task))))
install_from_debian(missing_packages(c(needed, "rmarkdown")), c(missing_programs(programs), others))
install_from_source(missing_packages(union(needed, if (nzchar(Sys.which("pandoc"))) "rmarkdown")))

absent <- setdiff(c(missing_packages(needed), missing_programs(programs)), optional)
if (length(absent) > 0) {
  stop("Could not install ", toString(absent), ". Install that and try again.", call. = FALSE)
}
message("All that is needed is installed.")
