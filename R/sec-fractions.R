# Fraction numbers, from a design or from the samples' names.

# `samples` is the part of a design that belongs to the run `name`.
sample_fractions <- function(samples, name) {
  if (is.null(samples[["fraction"]])) {
    return(fractions_from_names(samples$label))
  }
  text <- trimws(as_text(samples$fraction))
  fraction <- fraction_numbers(text)
  bad <- which(!is.finite(fraction) | fraction != round(fraction))
  if (length(bad) > 0) {
    ps_abort(c(
      "Sample {some_of(samples$label[bad[1]])} has the {.field fraction} {some_of(text[bad[1]])}.",
      i = "Number the fractions in {.arg design} with whole numbers, in the order of elution."
    ))
  }
  if (anyDuplicated(fraction) > 0 && is.null(samples[["specimen"]])) {
    repeated <- fraction[anyDuplicated(fraction)]
    ps_abort(c(
      "Run {some_of(name)} has fraction {repeated} more than once:
       {some_of(samples$label[fraction == repeated])}.",
      i = "Tell runs apart with {.field condition} and {.field replicate} in {.arg design}. With a
           column {.field specimen}, repeat injections are averaged."
    ))
  }
  fraction
}

# The names of one run's fractions differ in one number and, beyond that, in punctuation only.
fractions_from_names <- function(labels) {
  numbers <- regmatches(labels, gregexpr("[0-9]+", labels))
  if (any(lengths(numbers) == 0)) {
    abort_fraction_names("These have no number: {some_of(labels[lengths(numbers) == 0])}.")
  }
  shape <- gsub("[^[:alpha:]#]", "", gsub("[0-9]+", "#", tolower(gsub("#", "", labels))))
  if (any(shape != shape[1])) {
    abort_fraction_names(
      "They differ in more than a number, as if from several runs:
       {some_of(labels[!duplicated(shape)])}."
    )
  }
  numbers <- matrix(as.double(unlist(numbers)), length(labels), byrow = TRUE)
  distinct <- apply(numbers, 2, function(column) length(unique(column)))
  position <- if (length(labels) == 1) ncol(numbers) else which(distinct > 1)
  # A number that is new in every name counts injections; the one after "F" is the fraction.
  if (length(position) > 1 && all(distinct[position] == length(labels))) {
    words <- strsplit(shape[1], "#", fixed = TRUE)[[1]]
    position <- position[grepl("(^f|fr|frac|fraction)$", words[position])]
  }
  if (length(position) != 1 || distinct[position] < length(labels)) {
    abort_fraction_names("No single number tells them apart: {some_of(labels)}.")
  }
  numbers[, position]
}

abort_fraction_names <- function(problem, .envir = parent.frame()) {
  ps_abort(c(
    "The samples' names do not give the fractions of one run.",
    x = problem,
    i = "Give a {.arg design} with {.field label} and {.field fraction}, and with
         {.field condition} and {.field replicate} for several runs.",
    i = "A column of masses must be named {.field mass_kda}, and other annotation {.field meta_*}."
  ), .envir = .envir)
}

# The usual distance between neighbours: 2 where only every second fraction was measured.
fraction_step <- function(fraction) {
  if (length(fraction) > 1) stats::quantile(diff(fraction), 0.5, names = FALSE, type = 1) else 1
}

follows_previous <- function(fraction) {
  c(FALSE, diff(fraction) <= fraction_step(fraction))
}

fraction_numbers <- function(text) {
  suppressWarnings(as.double(sub("^[[:alpha:]][[:alpha:]_ .-]*", "", trimws(as_text(text)))))
}

names_one_run <- function(labels) {
  tryCatch(is.numeric(fractions_from_names(labels)), proteoshift_error = function(error) FALSE)
}
