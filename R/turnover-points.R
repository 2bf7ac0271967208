# A table of labelled fractions, checked and indexed once for the kinetics.

# `curves` has a row for each protein in each condition, even one without a valid measurement.
# `points` has the valid rows, with `curve`, `peptide`, `ion`, `sample` and `unit` as numbers.
# All forms of a sequence are one `peptide`, and the runs of one specimen are one `sample`.
index_fractions <- function(x, control = NULL, honours = STUDY_COLUMNS) {
  x <- check_table(x, c("protein_id", "time", "lpf"))
  valid <- valid_column(x)
  time <- time_column(x, "x")
  protein_id <- key_column(x, "protein_id")
  condition <- condition_column(x)
  runs <- fraction_runs(x, time, condition, control, honours)
  placed <- !is.na(time) & !is.na(condition) & !is.na(protein_id) & nzchar(protein_id)
  if (any(valid & !placed)) {
    ps_inform("Left out {sum(valid & !placed)} row{?s} without a protein, condition or time.")
  }
  if (anyNA(runs$observation)) placed <- placed & !is.na(runs$observation)[runs$id]
  curve <- number_rows(protein_id, condition)
  first <- curve$first[tabulate(curve$id[placed], curve$n) > 0]
  protein <- number_rows(protein_id[first])$id
  group <- number_rows(condition[first])$id
  sorted <- order(protein, group)
  curves <- data.frame(protein_id = protein_id[first], condition = condition[first], protein, group)
  if (is_text(x[["gene"]])) curves$gene <- key_column(x, "gene")[first]
  shared <- if (is.character(x[["reason"]])) which(x$reason == "shared peptide")
  curves$shared <- (tabulate(curve$id[shared], curve$n) == tabulate(curve$id))[curve$id[first]]

  points <- c(
    list(curve = match(seq_len(curve$n), curve$id[first[sorted]])[curve$id], time = time),
    peptide_numbers(x), list(sample = runs$id, lpf = lpf_column(x, valid)), point_details(x)
  )
  points$label_share <- label_shares(x, condition)
  list(
    points = observed_points(take_rows(points, which(valid & placed)), runs),
    curves = curves[sorted, ], has_peptides = !is.null(x[["peptide"]]), labels = runs$labels,
    experiment = runs$experiment, runs = runs
  )
}

peptide_numbers <- function(x) {
  text <- if (is.null(x[["peptide"]])) rep("", nrow(x)) else key_column(x, "peptide")
  ions <- number_rows(text, x[["charge"]])
  list(ion = ions$id, peptide = number_rows(bare_sequences(text[ions$first]))$id[ions$id])
}

# The optional columns. A flag that is never set is left out.
point_details <- function(x) {
  details <- list()
  if (is.numeric(x[["offset"]]) && !is.null(x[["lpf_se"]])) {
    details$offset <- data.table::fifelse(abs(x$offset) < 0.5, as.double(x$offset), 0, na = 0)
  }
  for (name in intersect(c("lpf_se", "intensity", "fcp"), names(x))) {
    details[[name]] <- positive_column(x, name, "x")
  }
  for (name in intersect(c("censored", "all_or_none"), names(x))) {
    flag <- x[[name]]
    if (is.logical(flag) && any(flag, na.rm = TRUE)) details[[name]] <- flag %in% TRUE
  }
  details
}

# The excess enrichment that each row was fitted against, as a share of its condition's highest.
# NULL if no condition has more than one.
label_shares <- function(x, condition) {
  enrichment <- x[["enrichment"]]
  if (!is.numeric(enrichment) || !isTRUE(diff(cpp_column_range(as.double(enrichment))) > 0)) {
    return(NULL)
  }
  natural <- NATURAL_ABUNDANCE[as.character(x[["isotope"]])[1]]
  excess <- enrichment - if (is.na(natural)) 0 else unname(natural)
  groups <- number_rows(condition)
  share <- excess / max_by(excess, groups$id, groups$n)[groups$id]
  share[is.na(share) | share <= 0] <- 1
  if (any(share < 1)) share
}

# The points that have both a fraction and an FCP.
usable_points <- function(data) {
  points <- data$points
  no_fcp <- sum(is.na(points$log_fcp) & !is.na(points$lpf))
  if (no_fcp > 0) {
    ps_inform("Left out {big_number(no_fcp)} labelled fractions at times that have no FCP.")
  }
  take_rows(points, which(!is.na(points$lpf) & !is.na(points$log_fcp)))
}

# Why a curve has too little to fit, or NA.
missing_data_reason <- function(data, fitted) {
  points <- data$points
  n <- nrow(data$curves)
  labelled <- !is.na(points$lpf) & points$time > 0
  reason <- rep("too few peptides", n)
  reason[tabulate(points$curve[labelled & !is.na(points$log_fcp)], n) == 0] <- "no FCP"
  reason[tabulate(points$curve[labelled], n) == 0] <- "no valid fraction after time 0"
  reason[data$curves$shared] <- "only shared peptides"
  replace(reason, fitted, NA_character_)
}
