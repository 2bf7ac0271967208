# The labelled fraction from the light and heavy forms of a peptide.

# The amino acids that are sold with a label and that cells do not make or convert much.
LABELLED_RESIDUES <- c("K", "R", "L", "V")

# The one residue without which peptides show no label, or else SILAC's usual two. Stray signal
# gives an unlabelled peptide a small `share`, but not a quarter of that of the others.
likely_residues <- function(sequence, share) {
  for (residue in LABELLED_RESIDUES) {
    has <- count_residues(sequence, residue) > 0
    typical <- function(rows) mean(share[which(rows)], trim = 0.1, na.rm = TRUE)
    if (all(has, na.rm = TRUE) || isTRUE(typical(!has) < typical(has) / 4)) {
      return(residue)
    }
  }
  "KR"
}

check_residues <- function(residues) {
  if (!is.character(residues) || length(residues) == 0 || !all(grepl("^[A-Z]+$", residues))) {
    abort_argument(residues, "residues", "the letters of amino acids, such as \"K\" or \"KR\"")
  }
  paste(residues, collapse = "")
}

# 0 stays 0: it says that a form was not found.
form_column <- function(name, x) {
  values <- as_numbers(x[[name]], name, "x")
  fix <- "Give intensities on the linear scale, and 0 for not found."
  abort_cell(values, values < 0 | values == Inf, name, "x", fix)
  values
}

# The lightest label that is sold, leucine with three deuteriums, adds 3 Da.
LEAST_LABEL_STEP <- 3

# For each ion, the channels between one labelled form and the next, or NA if its residues differ
# in that. A residue's step is the channel that most exceeds the `natural` envelope in the peptides
# that hold it once.
label_steps <- function(channels, natural, ion, sequence, residues) {
  residues <- strsplit(residues, "")[[1]]
  n_labels <- count_residues(sequence, paste(residues, collapse = ""))
  excess <- channels - (natural / natural[, 1])[ion, , drop = FALSE] * channels[, 1]
  later <- pmax(excess[, -1, drop = FALSE], 0) / rowSums(channels, na.rm = TRUE)
  later[, seq_len(LEAST_LABEL_STEP - 1)] <- 0
  steps <- lapply(residues, function(residue) {
    has <- count_residues(sequence, residue) > 0
    once <- which((has & n_labels == 1)[ion])
    filled <- colSums(later[if (length(once) > 0) once else TRUE, , drop = FALSE], na.rm = TRUE)
    # The heavy form has an envelope too, whose first peak need not be its tallest.
    step <- max(LEAST_LABEL_STEP, which.max(filled))
    while (filled[step - 1] > filled[step] / 3) step <- step - 1
    ifelse(has, step, NA)
  })
  step <- do.call(pmin, c(steps, na.rm = TRUE))
  replace(step, step != do.call(pmax, c(steps, na.rm = TRUE)), NA)
}

# From the monoisotopic channel of each form, with 0, 1, 2, ... labelled residues. Each form's
# natural isotopes reach into the next one's channel, and are taken out.
forms_from_channels <- function(channels, natural, ion, ions, residues) {
  n_labels <- count_residues(ions$sequence, residues)[ion]
  step <- label_steps(channels, natural, ion, ions$sequence, residues)[ion]
  spill <- natural[cbind(ion, step + 1)] / natural[ion, 1]
  form <- total <- channels[, 1]
  heavy <- numeric(length(ion))
  found <- cbind(form > 0, FALSE)
  for (j in seq_len(max(0, n_labels, na.rm = TRUE))) {
    rows <- which(n_labels >= j)
    at <- j * step[rows] + 1
    signal <- channels[cbind(rows, replace(at, at > ncol(channels), NA))]
    form[rows] <- ifelse(signal > 0, signal - spill[rows] * form[rows], 0)
    total[rows] <- total[rows] + form[rows]
    heavy[rows] <- heavy[rows] + form[rows] * j / n_labels[rows]
    found[rows, 2] <- found[rows, 2] | signal > 0
  }
  # Of new peptides with two residues, 2 p (1 - p) have one label and p^2 have both.
  precursor_share <- ifelse(n_labels == 2 & form > 0, form / heavy, NA_real_)
  list(
    light = total - heavy, heavy = heavy, censored = xor(found[, 1], found[, 2]),
    all_or_none = logical(length(ion)), precursor_share = finite_or_na(precursor_share)
  )
}

# The natural envelope of each ion in the `channels`, or a lone peak where its formula is not known.
natural_forms <- function(channels, ions) {
  if (ncol(channels) <= LEAST_LABEL_STEP) {
    ps_abort(c(
      "{.arg x} ends at channel {ncol(channels) - 1}, so it holds no heavy form of an amino acid.",
      i = "Leave {.arg residues} out if these are envelopes of 15N, 13C or heavy water."
    ))
  }
  natural <- envelopes_of(
    ions, rep(NATURAL_ABUNDANCE[["15N"]], length(ions$sites)), 0, ncol(channels)
  )
  replace(natural, is.na(natural), (col(natural) == 1)[is.na(natural)])
}

# The `light` and `heavy` intensity of each row, and each ion's number of labelled residues.
labelled_forms <- function(x, ion, ions, residues) {
  paired <- all(c("light", "heavy") %in% names(x))
  channels <- if (paired) lapply(c("light", "heavy"), form_column, x) else channel_columns(x)
  channels <- unname(do.call(cbind, channels))
  if (is.null(ions)) {
    check_unused("a table without peptides", c(residues = !is.null(residues)))
    n_labels <- rep(1, max(ion))
  } else {
    if (is.null(residues)) {
      share <- 1 - channels[, 1] / rowSums(channels, na.rm = TRUE)
      residues <- likely_residues(ions$sequence, mean_by(share, ion, length(ions$sequence)))
      ps_inform("The label is taken to be on {residues}. If it is not, set {.arg residues}.")
    }
    residues <- check_residues(residues)
    n_labels <- count_residues(ions$sequence, residues)
  }
  forms <- if (paired) {
    list(
      light = channels[, 1], heavy = channels[, 2],
      censored = xor(channels[, 1] > 0, channels[, 2] > 0), all_or_none = (n_labels > 1)[ion],
      precursor_share = rep(NA_real_, length(ion))
    )
  } else {
    forms_from_channels(channels, natural_forms(channels, ions), ion, ions, residues)
  }
  forms$censored <- forms$censored %in% TRUE
  c(forms, list(n_labels = n_labels[ion]))
}

# Two intensities have no residual, so the error is the scatter of a protein's peptides within a
# sample, in five bands of intensity. Programs also lose a form by chance, so one that is absent
# counts as five times as uncertain, or as the faintest 5% of forms would make it.
pair_errors <- function(lpf, forms, cell, valid, min_rows = 20) {
  total <- forms$light + forms$heavy
  used <- which(valid & !forms$censored)
  n <- tabulate(cell$id[used], cell$n)[cell$id]
  deviation <- (lpf - mean_by(lpf[used], cell$id[used], cell$n)[cell$id]) * sqrt(n / pmax(1, n - 1))
  used <- used[n[used] > 1]
  if (length(used) < min_rows) {
    return(rep(NA_real_, length(lpf)))
  }
  n_bands <- min(5, length(used) %/% min_rows)
  breaks <- stats::quantile(total[used], seq_len(n_bands - 1) / n_bands)
  band <- findInterval(total, breaks) + 1L
  scatter <- median_by(abs(deviation[used]), band[used], n_bands) / stats::qnorm(0.75)
  se <- pmax(1e-4, scatter[band])
  limit <- stats::quantile(pmin(forms$light, forms$heavy)[used], 0.05)
  ifelse(forms$censored, pmin(1, pmax(5 * se, limit / total)), se)
}

inform_precursor_share <- function(share, time, min_rows = 10) {
  last <- max(0, time[!is.na(share)], na.rm = TRUE)
  share <- share[which(!is.na(share) & time == last)]
  if (last > 0 && length(share) >= min_rows) {
    ps_inform(c(
      "At time {last}, peptides with two labelled residues show that
       {as_percent(signif(stats::median(share), 2))} of the amino acid in new protein is labelled.",
      i = "Below 100%, {.fn kd_ks} needs {.arg plateau}."
    ))
  }
}

pair_fractions <- function(x, design, residues, keep_shared, cysteine) {
  x <- check_table(x, c("protein_id", "sample", if (is.null(x[["light"]])) "peptide"))
  if (nrow(x) == 0) {
    ps_abort("{.arg x} has no rows; it needs one for each peptide ion in each sample.")
  }
  named <- intersect(c("protein_id", "peptide", "sample"), names(x))
  keys <- lapply(stats::setNames(nm = named), key_column, x = x)
  ion <- number_rows(keys$protein_id, keys[["peptide"]])
  peptides <- keys[["peptide"]][ion$first]
  ions <- if (!is.null(peptides)) {
    peptide_formulas(peptides, "15N", cysteine = cysteine %||% fixed_cysteine(peptides))
  }
  sample <- number_rows(keys$sample)
  samples <- turnover_samples(design, keys$sample[sample$first])$samples
  forms <- labelled_forms(x, ion$id, ions, residues)
  intensity <- forms$light + forms$heavy
  lpf <- finite_or_na(forms$heavy / intensity)
  ownership <- if (!is.null(ions)) ion_ownership(keys$protein_id[ion$first], ions$sequence)
  ownership[keep_shared & ownership %in% "shared peptide"] <- NA
  reason <- first_known(samples$reason[sample$id], ownership[ion$id], first_reason(
    "unknown residue" = is.na(forms$n_labels), "no labelled residue" = forms$n_labels == 0,
    "written with its label" = is.null(x[["light"]]) &
      grepl(WRITTEN_LABEL, peptides %||% "", perl = TRUE)[ion$id],
    "a form was not measured" = is.na(intensity), "no signal" = is.na(lpf)
  ))
  valid <- is.na(reason)
  if (!all(valid)) {
    ps_inform("{big_number(sum(!valid))} of {big_number(nrow(x))} rows are not valid:
               {count_reasons(reason)}.")
  }
  by_row <- take_rows(samples[c("condition", "time")], sample$id)
  inform_precursor_share(replace(forms$precursor_share, !valid, NA), by_row$time)
  lpf_se <- pair_errors(lpf, forms, number_rows(keys$protein_id, sample$id), valid)
  new_table(c(
    keys[named != "sample"], list(charge = x[["charge"]] %||% rep(NA_integer_, nrow(x))),
    keys["sample"], by_row,
    list(lpf = lpf, intensity = intensity, valid = valid, reason = reason, lpf_se = lpf_se),
    forms[c("light", "heavy", "censored", "all_or_none", "precursor_share")],
    list(isotope = rep("amino acid", nrow(x)), enrichment = rep(NA_real_, nrow(x))),
    x[intersect(c("fcp", "gene"), names(x))], take_rows(study_columns(samples), sample$id)
  ), class = "labelled_fraction")
}
