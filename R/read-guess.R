# The check of a guess: which numeric columns do not behave like the samples of their table.
#
# Runs differ too: an outer SEC fraction is nearly empty, and a blank is weak. So columns whose
# names differ only in their numbers ("F1", "F2", ...) are judged together, as a family, and a
# column's level alone counts against it only where no run could be that far off.

# Enough rows to know a column's level and spread, however long the table is.
GUESS_ROWS <- 1000
# With fewer values than this, spread and correlation say little.
MIN_FOR_SHAPE <- 20
# In powers of ten: a failed run or a blank is up to some 300 times weaker than the others.
MAX_RUN_GAP <- 2.5
# Counts of peptides, spectra or peaks mostly stay below this.
MAX_COUNT <- 100
BLANK_WORDS <- "(^| )(blanks?|blk|buffer|solvent|wash|empty|mock|igg|beads?|neg|water|medi(a|um))"

# For each of `columns` (a named list), NA or why it seems no sample. `sure` marks those that cannot
# be one.
odd_columns <- function(columns) {
  rows <- spaced(length(columns[[1]]), GUESS_ROWS)
  values <- matrix(unlist(lapply(columns, `[`, rows), use.names = FALSE), length(rows))
  values[is.infinite(values)] <- NA
  verdict <- list(reason = first_known(second_measures(names(columns)), deviations(names(columns))))
  verdict$sure <- !is.na(verdict$reason)
  checks <- list(
    unlike_columns, summary_columns, neighbour_summaries, rescaled_columns, mixed_measures
  )
  for (check in checks) {
    open <- which(!verdict$sure)
    found <- check(values[, open, drop = FALSE], names(columns)[open])
    new <- !is.na(found$reason) & (is.na(verdict$reason[open]) | found$sure)
    verdict$reason[open[new]] <- found$reason[new]
    verdict$sure[open[new]] <- rep_len(found$sure, length(open))[new]
  }
  verdict
}

spaced <- function(n, most) {
  unique(round(seq(1, n, length.out = min(n, most))))
}

# Names that a program made up ("V1", "V2") say nothing of kinship.
name_families <- function(names) {
  shapes <- gsub("[0-9]+", "#", column_key(names))
  made_up <- grepl("^(v|x|var|col|column|unnamed) ?#$", shapes)
  shapes[made_up] <- paste(shapes, seq_along(shapes))[made_up]
  match(shapes, unique(shapes))
}

# `level` and `spread` are the median and the robust standard deviation of log10 values.
column_traits <- function(x) {
  known <- x[!is.na(x)]
  measured <- known[known != 0]
  at <- stats::quantile(log10(abs(measured)), c(0.16, 0.5, 0.84), names = FALSE)
  whole <- all(measured == round(measured))
  c(
    n = length(measured), level = at[2], spread = (at[3] - at[1]) / 2, whole = whole,
    marks = length(known) >= 3 && length(measured) >= 2 && all(abs(measured) == 1),
    constant = length(measured) >= 6 && all(measured == measured[1]),
    counts = whole && isTRUE(at[3] <= log10(MAX_COUNT)),
    negative = sum(measured < 0) > max(1, 0.05 * length(measured)),
    index = length(measured) >= max(MIN_FOR_SHAPE, length(x) - 1) && is_index(measured, whole)
  )
}

# Row numbers, identifiers, or the m/z by which a table is sorted. Intensities that were as crowded
# as row numbers would have ties.
is_index <- function(x, whole) {
  !is.unsorted(x, strictly = TRUE) || (whole && anyDuplicated(x) == 0 && max(x) <= 5 * length(x))
}

# A row for each family: its `size`, and the median traits of a few members with values.
family_traits <- function(values, family) {
  filled <- colSums(values != 0, na.rm = TRUE)
  members <- lapply(split_rows(list(family)), function(at) {
    utils::head(at[order(-filled[at])], if (any(filled[at] > 0)) min(5, sum(filled[at] > 0)) else 1)
  })
  traits <- do.call(rbind, lapply(members, function(at) {
    each <- vapply(at, function(j) column_traits(values[, j]), numeric(9))
    if (length(at) == 1) each[, 1] else apply(each, 1, stats::median)
  }))
  traits <- as.data.frame(traits)
  kinds <- c("whole", "marks", "constant", "counts", "negative", "index")
  traits[kinds] <- lapply(traits[kinds], `>`, 0.5)
  traits$size <- tabulate(family)
  traits$members <- members
  traits
}

# The families that set the standard: those that look like intensities (large, and spread over
# powers of ten) if there are enough of them, and among these the largest group of one level.
reference_families <- function(traits) {
  usable <- traits$n > 0
  plain <- usable & !traits$marks & !traits$constant & !traits$negative
  if (sum(traits$size[plain]) >= sum(traits$size[usable]) / 6) usable <- plain
  intense <- usable & traits$level >= 2.5 & (traits$spread >= 0.3 | traits$n < MIN_FOR_SHAPE)
  if (sum(traits$size[intense]) >= sum(traits$size[usable]) / 6) usable <- intense
  at <- which(usable)
  near <- function(i) {
    at[abs(traits$level[at] - traits$level[i]) <= 1.5 & traits$counts[at] == traits$counts[i]]
  }
  weight <- vapply(at, function(i) sum(traits$size[near(i)]), numeric(1))
  near(at[order(-weight, -traits$level[at])][1])
}

# Each column's correlation with the mean of the `reference` columns other than itself.
likeness <- function(values, reference, columns) {
  logs <- function(at) finite_or_na(log10(abs(values[, at, drop = FALSE])))
  reference <- reference[spaced(length(reference), 30)]
  centred <- scale(logs(reference), scale = FALSE)
  sums <- rowSums(centred, na.rm = TRUE)
  counts <- rowSums(!is.na(centred))
  vapply(columns, function(j) {
    own <- if (j %in% reference) centred[, match(j, reference)]
    others <- if (is.null(own)) sums / counts else (sums - own) / (counts - 1)
    x <- logs(j)[, 1]
    both <- is.finite(x) & is.finite(others)
    if (sum(both) < MIN_FOR_SHAPE) NA else suppressWarnings(stats::cor(x[both], others[both]))
  }, numeric(1))
}

unlike_columns <- function(values, names) {
  family <- name_families(names)
  traits <- family_traits(values, family)
  if (all(traits$n == 0)) {
    return(list(reason = rep(NA, length(names)), sure = FALSE))
  }
  reference <- reference_families(traits)
  leaders <- vapply(traits$members, `[`, numeric(1), 1)
  traits$likeness <- likeness(values, unlist(traits$members[reference]), leaders)
  traits$is_blank <- grepl(BLANK_WORDS, column_key(names[leaders]))
  traits$numbered <- grepl("[0-9]", names[leaders])
  first_word <- sub("[ 0-9].*", "", column_key(names[leaders]))
  traits$is_phrase <- grepl("\\p{L}{2}.* .*\\p{L}{3}", column_key(names[leaders]), perl = TRUE) &
    !first_word %in% first_word[reference] & !is_run_file(names[leaders])
  typical <- lapply(traits[names(traits) != "members"], function(x) {
    stats::median(rep(as.double(x[reference]), traits$size[reference]), na.rm = TRUE)
  })
  sure <- sure_signs(traits, typical)
  signs <- c(sure, doubtful_signs(traits, typical, length(names)))
  first <- apply(do.call(cbind, signs), 1, match, x = TRUE)[family]
  list(reason = names(signs)[first], sure = first %in% seq_along(sure))
}

sure_signs <- function(x, typical) {
  gap <- abs(x$level - typical$level)
  narrow <- x$n >= MIN_FOR_SHAPE & x$spread < typical$spread / 2
  unrelated <- x$likeness < 0.3
  run_like <- x$is_blank | x$n < 2
  list(
    "no values" = x$n == 0 & !x$is_blank & (x$is_phrase | (!x$numbered & typical$numbered > 0.5)),
    "marks of 0 and 1" = x$marks & !typical$marks & !typical$counts & !x$is_blank,
    "one value throughout" = x$constant & !typical$constant & !x$is_blank & gap > 1,
    "negative values" = x$negative & !typical$negative & x$size == 1,
    "numbers of rows, or their order" = x$index & !typical$index & x$size == 1 & unrelated,
    "small counts" = x$counts & !typical$counts & !run_like & gap > 1.5 & x$n >= 3,
    "a score, an m/z or a time" = !run_like &
      ((gap > MAX_RUN_GAP & (narrow | unrelated)) | (gap > 1 & narrow & unrelated))
  )
}

# Signs that a true sample can show too.
doubtful_signs <- function(x, typical, n_columns) {
  gap <- abs(x$level - typical$level)
  width <- ifelse(x$n >= MIN_FOR_SHAPE, x$spread / typical$spread, NA)
  # A weak run loses most of its values, and what is left may be noise.
  weak <- x$is_blank | (x$n < typical$n / 2 & x$level < typical$level)
  unrelated <- x$likeness < 0.3 & !weak
  logged <- typical$level > 0.7 & typical$level < 1.8 & typical$spread < 0.15
  list(
    "one value throughout" = x$constant & !typical$constant & !typical$counts & !x$is_blank,
    "another order of magnitude" = gap > MAX_RUN_GAP & !x$is_blank & x$n >= 2,
    "small counts" = x$counts & x$n >= 6 & !weak &
      ((!typical$whole & !x$numbered) | (n_columns <= 2 & x$level < 1 & x$n >= MIN_FOR_SHAPE)),
    "unrelated to the others" = unrelated &
      (gap > 1 | (typical$likeness > 0.7 & (x$size == 1 | width < 0.5 | width > 2))),
    "a score, an m/z or a time" = !weak & (
      (width < 0.5 & typical$level > 2 & (unrelated | gap > 1)) | (width > 4 & logged) |
        (typical$counts & !x$whole & x$size == 1)
    )
  )
}

# A column that is the sum, mean or maximum of the others in nearly every row.
summary_columns <- function(values, names) {
  reason <- rep(NA_character_, length(names))
  family <- name_families(names)
  single <- which(tabulate(family)[family] == 1)
  if (length(single) == 0 || ncol(values) < 3) {
    return(list(reason = reason, sure = TRUE))
  }
  values <- replace(values, is.na(values), 0)
  if (sum(rowSums(values) != 0) < MIN_FOR_SHAPE) single <- NULL
  totals <- rowSums(values)
  measured <- rowSums(values != 0)
  highest <- values[cbind(seq_len(nrow(values)), max.col(values, "first"))]
  tied <- rowSums(values == highest) > 1
  for (j in single) {
    x <- values[, j]
    rest <- totals - x
    equals <- function(y) mean(abs(x - y)[rest != 0] <= 1e-3 * abs(y[rest != 0])) > 0.95
    varied <- length(unique(x)) >= MIN_FOR_SHAPE / 2 && mean(tied) < 0.95
    found <- c(
      "the sum of the others" = varied && isTRUE(equals(rest)),
      "the mean of the others" = varied &&
        isTRUE(equals(rest / (ncol(values) - 1)) || equals(rest / pmax(1, measured - 1))),
      "the maximum of the others" = mean(x == highest & tied) > 0.95 &&
        all(colMeans(values[, -j] == x) < 0.95)
    )
    reason[j] <- names(which(found))[1]
  }
  list(reason = reason, sure = TRUE)
}

# Hardly any table has more replicates side by side, or more summaries of them.
MAX_GROUP_SIZE <- 8
MAX_SUMMARIES <- 40

# A column that is the mean, sum or standard deviation of a few neighbouring columns, as in a
# spreadsheet with a summary for each condition. Only those outside the largest family are tried.
neighbour_summaries <- function(values, names) {
  reason <- rep(NA_character_, length(names))
  family <- name_families(names)
  size <- tabulate(family)[family]
  tried <- utils::head(intersect(order(size), which(size < max(size, 2))), MAX_SUMMARIES)
  if (length(tried) == 0 || ncol(values) < 3 || nrow(values) < MIN_FOR_SHAPE) {
    return(list(reason = reason, sure = TRUE))
  }
  values[which(values == 0)] <- NA
  values <- values[utils::head(order(rowSums(is.na(values))), 2 * MIN_FOR_SHAPE), , drop = FALSE]
  for (width in 2:min(MAX_GROUP_SIZE, ncol(values) - 1)) {
    summaries <- window_summaries(values, width)
    for (j in tried[is.na(reason[tried])]) {
      apart <- setdiff(seq_len(ncol(values) - width + 1), j - seq_len(width) + 1)
      is_it <- function(summary) {
        same <- abs(summary[, apart, drop = FALSE] / values[, j] - 1) <= 1e-3
        any(colSums(same, na.rm = TRUE) >= pmax(MIN_FOR_SHAPE / 2, 0.95 * colSums(!is.na(same))))
      }
      reason[j] <- names(summaries)[Position(is_it, summaries)]
    }
  }
  list(reason = reason, sure = TRUE)
}

# A column for each `width` neighbours. Where these are equal, their mean would only find a copy.
window_summaries <- function(values, width) {
  starts <- seq_len(ncol(values) - width + 1)
  members <- lapply(seq_len(width) - 1, function(k) values[, starts + k, drop = FALSE])
  sums <- Reduce(`+`, members)
  sds <- sqrt(Reduce(`+`, lapply(members, function(x) (x - sums / width)^2)) / (width - 1))
  sums[which(sds < 0.005 * abs(sums / width))] <- NA
  list(
    "the mean of other columns" = sums / width, "the sum of other columns" = sums,
    "the standard deviation of other columns" = sds
  )
}

QUANTITY_WORDS <- "intensity|intensities|areas?|heights?|abundances?|quantity|lfq|ibaq|top3|volume"
OTHER_MEASURE_WORDS <- "counts?|rt|mz|scores?|width|fwhm|snr?|ccs|charge|ppm|cv|pvalue|qvalue|apex"
MEASURE_MODIFIERS <- paste0(
  "raw|norm|normali[sz]ed|corrected|scaled|max|total|unique|razor|peak|ms[12]|pg|eg|fg|pep|",
  "settings|reporter|log2?"
)

# Names such as "Area a" and "Height a" are two measures of one run. Normalised quantities are kept
# before others, and else those that the file has first.
second_measures <- function(names) {
  any_measure <- paste(QUANTITY_WORDS, OTHER_MEASURE_WORDS, MEASURE_MODIFIERS, sep = "|")
  token <- sprintf("\\b(%s)+\\b", any_measure)
  keys <- column_key(names)
  run <- trimws(gsub(" +", " ", gsub(token, "", keys, perl = TRUE)))
  measure <- vapply(regmatches(keys, gregexpr(token, keys, perl = TRUE)), paste, "", collapse = " ")
  has <- function(words) grepl(words, measure, perl = TRUE)
  rank <- order(
    has(OTHER_MEASURE_WORDS), !has("lfq|norm"), !has(QUANTITY_WORDS), has("height|ibaq")
  )
  best <- rank[match(run, run[rank])]
  named <- run %in% run[has(paste0(QUANTITY_WORDS, "|count|normali|score"))]
  ifelse(measure != measure[best] & named, "a second measure of the same run", NA)
}

# "wt SE" beside "wt" or "wt mean". Alone, these words may as well name a standard or a medium.
deviations <- function(names) {
  keys <- column_key(names)
  without <- function(words) sub(sprintf("^(%1$s) | (%1$s)$", words), "", keys, perl = TRUE)
  stems <- without("r?sd|sem?|std|std ?dev|std ?err(or)?|cv|variance")
  is_deviation <- stems != keys & grepl("\\p{L}", stems, perl = TRUE) &
    stems %in% without("mean|median|average|avg")[stems == keys]
  ifelse(is_deviation, "the deviation of another column", NA)
}

# One table's samples are all of one quantity, even where their runs cannot be paired by name.
mixed_measures <- function(values, names) {
  measure <- captured(column_key(names), "\\b(r?ibaq|(?:max)?lfq|top ?[0-9]|intensity|height)")
  other <- !is.na(measure) & measure != most_common(measure[!is.na(measure)])[1]
  list(reason = ifelse(other, "another quantity than the others", NA), sure = FALSE)
}

# Two blocks of columns for the same runs, where one is the other times a factor for each row or
# each column (iBAQ, a normalisation). Replicates never agree to within `tolerance` in log10.
rescaled_columns <- function(values, names, tolerance = 0.002) {
  reason <- rep(NA_character_, length(names))
  keys <- column_key(names)
  centre <- function(x) scale(x - rowMeans(x), scale = FALSE)
  for (tag in c("^\\S+ ", " \\S+$")) {
    stems <- ifelse(keys %in% sub(tag, "", grep(" ", keys, value = TRUE)), keys, sub(tag, "", keys))
    second <- which(data.table::rowid(stems) == 2)
    tried <- utils::head(second, 4)
    logs <- log10(pmax(values[, c(match(stems[tried], stems), tried), drop = FALSE], 0))
    logs <- logs[is.finite(rowSums(logs)), , drop = FALSE]
    if (length(tried) < 2 || nrow(logs) < MIN_FOR_SHAPE) next
    first <- centre(logs[, seq_along(tried)])
    differences <- first - centre(logs[, -seq_along(tried)])
    if (stats::sd(differences) < tolerance && stats::sd(first) > 10 * tolerance) {
      reason[second] <- "a rescaled copy of another column"
    }
  }
  list(reason = reason, sure = FALSE)
}

# The other way round: which of `others`, set aside for their names, have the level, spread and
# pattern of the `samples`.
sample_like <- function(others, samples) {
  rows <- spaced(length(samples[[1]]), GUESS_ROWS)
  samples <- samples[spaced(length(samples), 10)]
  values <- matrix(unlist(lapply(c(samples, others), `[`, rows), use.names = FALSE), length(rows))
  values[is.infinite(values)] <- NA
  traits <- apply(values, 2, column_traits)
  is_other <- seq_len(ncol(values)) > length(samples)
  typical <- apply(traits[, !is_other, drop = FALSE], 1, stats::median, na.rm = TRUE)
  alike <- typical[["level"]] >= 3 & abs(traits["level", is_other] - typical[["level"]]) < 0.5 &
    abs(log(traits["spread", is_other] / typical[["spread"]])) < log(1.5) &
    likeness(values, which(!is_other), which(is_other)) > 0.7
  names(others)[which(alike)]
}

# A column called "Intensity" is usually the total. Where it dwarfs even that, and the supposed
# `samples` have no kin by name, these are rather the annotation of a single run.
lone_intensities <- function(others, samples) {
  if (length(others) == 0 || anyDuplicated(name_families(names(samples))) > 0) {
    return(character())
  }
  level <- function(x) stats::median(x[which(x > 0)])
  total <- sum(vapply(samples, level, numeric(1)), na.rm = TRUE)
  names(others)[which(log10(vapply(others, level, numeric(1)) / total) > MAX_RUN_GAP)]
}
