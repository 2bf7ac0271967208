# What is drawn for the chosen row of a searchable table. A chart has titles, a caption and layers.
# `levels` makes its x axis one of categories, and `groups` fixes the colours for all rows.

# A matrix of `values`, with a table for its `rows` and one for its `columns`. `rows$key` says whose
# they are. Between them the two give `x`, and any of `group` (the colour), `series` (the line),
# `panel`, `label`, `note`, `dashed` and a row's own `y_title`.
chart_layer <- function(geom, values, rows, columns = list()) {
  list(geom = geom, values = values, rows = rows, columns = columns)
}

# A protein that `x` has no value of is drawn from `raw`, if that is given.
values_chart <- function(x, design, y_title = "log2 normalised value", raw = NULL, formula = NULL) {
  input <- quietly(quant_input(x, design))
  design <- input$design
  design <- design[run_roles(design) %in% c("sample", "control"), , drop = FALSE]
  design <- grouped_by_formula(design, formula)
  place <- design$condition
  if (varies_within(design, "time")) {
    design <- design[order_text(match(place, place), design$time), , drop = FALSE]
    place <- paste(design$condition, as_text(design$time), sep = ", ")
  }
  values <- as.matrix(input$table)[, design$label, drop = FALSE]
  n_own <- nrow(values)
  if (!is.null(raw)) {
    values <- values[rowSums(!is.na(values)) > 0, , drop = FALSE]
    n_own <- nrow(values)
    others <- as.matrix(raw)[, design$label, drop = FALSE]
    values <- rbind(values, others[!rownames(others) %in% rownames(values), , drop = FALSE])
  }
  titles <- ifelse(seq_len(nrow(values)) > n_own, "log2 value, not normalised", y_title)
  list(
    y_title = y_title, levels = unique(place), groups = unique(design$condition),
    caption = "Each dot is a run, and the dash their mean. A cross is a run without a value.",
    layers = list(chart_layer(
      "points", log2(values), list(key = rownames(values), y_title = titles),
      list(x = place, group = design$condition, label = design$label)
    ))
  )
}

# A formula's columns stand in for the condition: as many of them as leave two runs to a group.
grouped_by_formula <- function(design, formula) {
  terms <- unname(as.list(design[intersect(all.vars(formula), names(design))]))
  if (length(terms) == 0) {
    return(design)
  }
  while (length(terms) > 1 && do.call(number_rows, lapply(terms, as_text))$n > nrow(design) / 2) {
    terms <- terms[-length(terms)]
  }
  design$condition <- do.call(paste, c(lapply(terms, as_text), sep = ", "))
  design[do.call(order_text, terms), , drop = FALSE]
}

profile_chart <- function(x, design, members = NULL, conditions = NULL) {
  runs <- quietly(sec_runs(x, design))
  chart <- list(x_title = "Fraction", y_title = "Percent of its maximum", y_range = c(0, 100))
  if (is.null(members)) {
    return(c(chart, protein_profiles(runs)))
  }
  c(chart, member_profiles(runs, members, conditions))
}

# Whole percents are finer than a chart's pixels, and pack to a byte each. A protein that the run
# never saw has no line there.
percent_profiles <- function(run, ids) {
  values <- unname(run$values)
  values[is.na(values)] <- 0
  highest <- values[cbind(seq_len(nrow(values)), max.col(values, "first"))]
  round(100 * values / highest)[match(ids, run$protein_id), , drop = FALSE]
}

protein_profiles <- function(runs) {
  ids <- unique(unlist(lapply(runs, `[[`, "protein_id"), use.names = FALSE))
  conditions <- run_field(runs, "condition")
  groups <- if (length(unique(conditions)) > 1) conditions else run_field(runs, "name")
  fractions <- unname(lapply(runs, `[[`, "fraction"))
  run <- rep(seq_along(runs), lengths(fractions))
  list(
    groups = unique(unname(groups)),
    caption = "Each line is a run. A fraction without a value is drawn at 0.",
    layers = list(chart_layer(
      "lines", do.call(cbind, lapply(runs, percent_profiles, ids)), list(key = ids),
      list(x = unlist(fractions), group = unname(groups)[run], series = names(runs)[run])
    ))
  )
}

# A panel for each condition, starting with those named in `first`.
member_profiles <- function(runs, members, first) {
  members <- unique(check_table(members, c("key", "protein_id"))[c("key", "protein_id")])
  conditions <- run_field(runs, "condition")
  shown <- utils::head(union(first, conditions), MAX_PANELS)
  fractions <- lapply(shown, function(one) {
    sort(unique(unlist(lapply(runs[conditions == one], `[[`, "fraction"))))
  })
  means <- Map(function(one, fractions) {
    own <- runs[conditions == one]
    at <- match(unlist(lapply(own, `[[`, "fraction"), use.names = FALSE), fractions)
    round(column_means_by(do.call(cbind, lapply(own, percent_profiles, members$protein_id)), at))
  }, shown, fractions)
  genes <- do.call(first_known, c(
    lapply(unname(runs), function(run) run$gene[match(members$protein_id, run$protein_id)]),
    list(members$protein_id)
  ))
  list(
    caption = paste0(
      "Each line is a member, as the mean of its runs; point at one for its name.",
      if (length(shown) < length(unique(conditions))) " Not all conditions are shown."
    ),
    layers = list(chart_layer(
      "lines", do.call(cbind, means),
      list(key = members$key, group = sub(";.*", "", genes), series = members$protein_id),
      list(x = unlist(fractions), panel = rep(shown, lengths(fractions)))
    ))
  )
}

# Beyond this many dots a page grows too large to mail, at about ten bytes each.
MAX_CURVE_POINTS <- 4e5

curve_chart <- function(rates, fractions, time_unit, max_points = MAX_CURVE_POINTS) {
  points <- check_table(fractions, c("protein_id", "condition", "time", "lpf", "sample", "peptide"))
  points <- points[valid_column(points) & !is.na(points$lpf + points$time), , drop = FALSE]
  if (nrow(points) == 0) {
    return(NULL)
  }
  curves <- model_curves(as.data.frame(rates), points, n_steps = 31)
  pooled <- nrow(points) > max_points
  if (pooled) {
    samples <- number_rows(points$protein_id, points$sample)
    medians <- median_by(points$lpf, samples$id, samples$n)
    points <- points[samples$first, , drop = FALSE]
    points[c("lpf", "peptide")] <- list(medians, NA_character_)
  }
  keys <- function(x) list(key = x$protein_id, x = x$time, group = x$condition)
  list(
    x_title = paste0("Time (", time_unit, ")"), y_title = "Labelled fraction", y_range = c(0, 1),
    groups = unique(c(rates$condition, points$condition)),
    caption = paste(
      if (pooled) "Each dot is the median of the peptides" else "Each dot is a peptide ion",
      "in one sample. The line is the fit, dashed if it is not valid."
    ),
    layers = list(
      chart_layer(
        "points", points$lpf, c(keys(points), list(label = points$peptide, series = points$sample))
      ),
      chart_layer("lines", curves$lpf, c(keys(curves), list(dashed = as.double(!curves$valid))))
    )
  )
}

# A feature's changes where `x` measured it. Imputed ones would pass for evidence.
feature_chart <- function(screen, x, ids) {
  design <- screen$design[c("label", "condition")]
  changes <- screen$fold_changes[match(ids, screen$fold_changes$feature_id), , drop = FALSE]
  given <- input_columns(x, "feature_id", "x")
  rows <- match(ids, given[[id_column(given)]])
  for (label in intersect(design$label, names(given))) {
    values <- given[[label]][rows]
    is_gap <- is.na(values) | (values %in% 0 & screen$settings$scale != "log2_ratio")
    changes[[label]][is_gap & !is.na(rows)] <- NA
  }
  list(
    y_title = "log2 change", levels = unique(design$condition), groups = unique(design$condition),
    caption = "Each dot is a sample, and the dash their mean. A cross is a sample without a value.",
    layers = list(chart_layer(
      "points", as.matrix(changes[design$label]), list(key = ids),
      list(x = design$condition, group = design$condition, label = design$label)
    ))
  )
}

neighbour_chart <- function(screen) {
  near <- check_table(screen$neighbours, c("condition", "neighbour", "distance", "support"))
  near <- near[order(near$distance, na.last = NA), , drop = FALSE]
  list(
    y_title = "Likeness (1 minus the distance)", y_range = c(0, 1),
    caption = paste(
      "The treatments most like it. Support near 1 means that noise would seldom make two so",
      "alike; a grey bar lacks that support."
    ),
    layers = list(chart_layer("bars", 1 - near$distance, list(
      key = near$condition, label = near$neighbour, dashed = as.double(!near$supported %in% TRUE),
      note = ifelse(is.na(near$support), NA, sprintf("support %.2f", near$support))
    )))
  )
}
