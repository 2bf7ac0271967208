# Designs: checked once, then matched to the samples by label.

DESIGN_COLUMNS <- c(
  "label", "condition", "replicate", "fraction", "time", "enrichment", "batch", "specimen",
  "subject", "role", "run_order"
)
ROLES <- c("sample", "control", "qc", "blank")
ONE_CONDITION <- "all"

abort_no_design <- function(needs = character()) {
  ps_abort(c(
    "{.arg design} is missing.",
    i = "Give a data.frame with {.field {union('label', needs)}}, or use {.fn read_design}."
  ))
}

# A plain data.frame that starts with `label` and `condition` as text. Other columns are kept.
# `needs` names the columns that must be there and filled in.
as_design <- function(design, needs = character(), arg = "design") {
  design <- check_table(design, arg = arg)
  folded <- gsub("[ .]", "_", fold_case(trimws(names(design))))
  renamed <- folded %in% setdiff(DESIGN_COLUMNS, names(design))
  names(design)[renamed] <- folded[renamed]
  design <- check_table(design, union("label", needs), arg)
  if (nrow(design) == 0) {
    ps_abort("{.arg {arg}} has no rows; it needs one for each sample.")
  }
  design$label <- trimws(as_text(design$label))
  design$condition <- trimws(as_text(design[["condition"]] %||% ONE_CONDITION))
  role <- run_roles(design)
  aside <- role %in% c("qc", "blank")
  unnamed <- aside & design$condition %in% c(NA, "")
  design$condition[unnamed] <- role[unnamed]
  for (name in intersect(c("specimen", "subject", "batch"), names(design))) {
    if (is_text(design[[name]])) design[[name]] <- trimws(as_text(design[[name]]))
  }
  for (name in intersect(c("time", "enrichment"), names(design))) {
    # Only turnover needs numbers here; elsewhere a time may be "T0".
    design[[name]] <- tryCatch(
      as_numbers(design[[name]], name, arg),
      proteoshift_error = function(error) if ("time" %in% needs) stop(error) else design[[name]]
    )
  }
  for (name in union(c("label", "condition"), needs)) {
    check_filled(design, name, arg, exempt = aside & name != "label")
  }
  check_unique_samples(design$label, paste0("`", arg, "`"))
  design$condition <- merge_letter_case(design$condition)
  design[order(match(names(design), DESIGN_COLUMNS))]
}

# One of ROLES for each run. A column `role` with other words means something else to its owner.
run_roles <- function(design) {
  role <- fold_case(trimws(as_text(design[["role"]] %||% rep(NA, nrow(design)))))
  role[role %in% c(NA, "")] <- "sample"
  if (all(role %in% ROLES)) role else rep("sample", length(role))
}

check_filled <- function(design, name, arg, exempt = FALSE) {
  empty <- which((is.na(design[[name]]) | !nzchar(as.character(design[[name]]))) & !exempt)
  if (length(empty) > 0) {
    ps_abort(c(
      "{.arg {arg}} has no {.field {name}} in row {empty[1]}.",
      i = "Fill it in, or remove the row to leave that sample out."
    ))
  }
}

merge_letter_case <- function(conditions) {
  merged <- conditions[match(fold_case(conditions), fold_case(conditions))]
  spellings <- unique(conditions[merged %in% merged[merged != conditions]])
  if (length(spellings) > 0) {
    ps_warn(c(
      "Conditions that differ only in letter case are taken as one: {some_of(spellings)}.",
      i = "If they are different conditions, give them different names."
    ))
  }
  merged
}

# The design's rows that have a sample, in the design's order and with the samples' spelling.
match_design <- function(design, samples) {
  found <- match_labels(design$label, samples)
  check_not_mangled(design$label[is.na(found)], setdiff(samples, samples[found]))
  if (all(is.na(found))) {
    ps_abort(c(
      "No label of the design matches a sample.",
      x = "The design has {some_of(design$label)}.",
      x = "The data have {if (length(samples) > 0) some_of(samples) else 'no samples'}.",
      i = "Make the design's {.field label} column spell the samples' names."
    ))
  }
  unmatched <- design$label[is.na(found)]
  if (length(unmatched) > 0) {
    ps_warn(c(
      "Labels of the design that match no sample are left out: {some_of(unmatched)}.",
      i = "The samples are {some_of(samples)}."
    ))
  }
  unused <- setdiff(samples, samples[found])
  if (length(unused) > 0) {
    ps_inform("Left out {length(unused)} sample{?s} that the design lacks: {some_of(unused)}.")
  }
  design$label <- samples[found]
  design <- design[!is.na(found), , drop = FALSE]
  rownames(design) <- NULL
  design
}

check_not_mangled <- function(labels, samples) {
  mangled <- labels[make.names(labels) %in% samples]
  if (length(mangled) > 0) {
    ps_abort(c(
      "R has changed the samples' names so that {some_of(mangled)} cannot be told from others.",
      i = "Open the file with {.fn read_proteins}, or with {.code check.names = FALSE}."
    ))
  }
}

# Exact matches first. What is left is matched ever more loosely, but only one to one.
match_labels <- function(labels, samples) {
  fold <- function(x) fold_case(trimws(x))
  loosen <- function(x) {
    x <- gsub("[^\\p{L}\\p{N}+]+", "_", fold(x), perl = TRUE)
    sub("^x([0-9])", "\\1", sub("^(lfq_)?intensity_", "", x))
  }
  file_stem <- function(x) {
    loosen(sub("\\.(raw|d|mzml|mzxml|wiff|dia|featurexml)$", "", sub(".*[/\\\\]", "", fold(x))))
  }
  found <- match(labels, samples)
  # The second pair of keys is for samples whose names read.csv() has made syntactic.
  label_keys <- list(fold, function(x) fold(make.names(x)), loosen, file_stem)
  sample_keys <- list(fold, fold, loosen, file_stem)
  unclear <- integer()
  for (i in seq_along(label_keys)) {
    open <- setdiff(which(is.na(found)), unclear)
    free <- setdiff(seq_along(samples), found)
    wanted <- label_keys[[i]](labels[open])
    offered <- sample_keys[[i]](samples[free])
    # read.csv() turns "Fe+1" and "Fe-1" into "Fe.1" and "Fe.1.1".
    has_twin <- i == 2 & paste0(wanted, ".1") %in% setdiff(offered, wanted)
    twice <- c(wanted[duplicated(wanted) | has_twin], offered[duplicated(offered)])
    ambiguous <- wanted %in% intersect(twice, offered)
    found[open[!ambiguous]] <- free[match(wanted[!ambiguous], offered)]
    unclear <- c(unclear, open[ambiguous])
  }
  found
}

# A column for each level of `x`, in order of appearance, with 1 for its members.
indicator_matrix <- function(x) {
  levels <- unique(as.character(x))
  structure(outer(as.character(x), levels, "==") + 0, dimnames = list(NULL, levels))
}

# `source` names the argument or the file, as it should appear in a message.
check_unique_samples <- function(labels, source) {
  if (any(is.na(labels) | !nzchar(labels))) {
    ps_abort("{source} has a sample without a name; give each sample one.")
  }
  repeated <- unique(labels[duplicated(labels)])
  if (length(repeated) > 0) {
    ps_abort(c(
      "{source} has several samples with the same name: {some_of(repeated)}.",
      i = "Give each sample a name of its own."
    ))
  }
}
