# What the readers of identifications share. Each gives a list of columns with one entry for each
# match of a spectrum to a peptide; see MATCH_COLUMNS.

# `score` is higher for a better match, and `pep` is its posterior error probability.
MATCH_COLUMNS <- list(
  protein_id = NA_character_, peptide = NA_character_, charge = NA_real_, sample = NA_character_,
  rt = NA_real_, scan = NA_real_, q_value = NA_real_, pep = NA_real_, score = NA_real_,
  decoy = FALSE, runner_up = FALSE, transferred = FALSE, failed = FALSE
)

# Scores by their keys (see column_key()), in the order in which they are trusted.
Q_VALUE_NAME <- "^(?!.*(pep|prot)).*(q ?value|psm level (global )?fdr)( score)?$|^ms 1001491$"
PEP_NAME <- "posterior error|\\bpep( score)?$|^ms 1001493$"
EXPECT_NAME <- "spec ?e ?value|expect|\\be ?value"
SCORE_NAME <- "hyperscore|xcorr|ion ?score|mvh|\\bscore$"

# `q_value`, `pep` and `score` of `n` matches, from scores that come as names and values.
named_scores <- function(names, values, match, n) {
  distinct <- unique(names)
  keys <- column_key(distinct)
  pick <- function(pattern) {
    rows <- which(names == distinct[grep(pattern, keys, perl = TRUE)[1]])
    as_decimal(values[rows])[match(seq_len(n), match[rows])]
  }
  expect <- pick(EXPECT_NAME)
  list(
    q_value = pick(Q_VALUE_NAME), pep = pick(PEP_NAME),
    score = if (all(is.na(expect))) pick(SCORE_NAME) else -expect
  )
}

as_decimal <- function(text) {
  suppressWarnings(as.double(text))
}

as_position <- function(text) {
  suppressWarnings(as.integer(text))
}

mass_tag <- function(shift) {
  ifelse(is.na(shift), "unknown", sprintf("%+.4f", shift))
}

# Writes each of `tags` after the residue at its `position` in its `row` of `sequences`, as ProForma
# does. Position 0 is the N-terminus, and one past the last residue is the C-terminus.
place_modifications <- function(sequences, row, position, tags) {
  size <- nchar(sequences)
  position[is.na(position)] <- Inf
  left <- order(row, -position, na.last = NA)
  while (length(left) > 0) {
    now <- left[!duplicated(row[left])]
    left <- left[duplicated(row[left])]
    text <- sequences[row[now]]
    at <- pmax(0, pmin(position[now], size[row[now]]))
    tag <- paste0("[", tags[now], "]")
    tag <- ifelse(at == 0, paste0(tag, "-"), ifelse(position[now] > at, paste0("-", tag), tag))
    placed <- paste0(substr(text, 1, at), tag, substring(text, at + 1))
    sequences[row[now]] <- replace(placed, is.na(text), NA)
  }
  sequences
}

# A search for heavy peptides writes their 15N as modifications. The ion is the same.
without_nitrogen_label <- function(peptides) {
  tags <- "\\[\\+?(0\\.997|1\\.994|2\\.991|3\\.988)[0-9]*\\]|[[(]Label:15N\\([1-4]\\)[])]"
  gsub(tags, "", peptides, perl = TRUE)
}

# The scan's number in a native id, or in a title of the form run.scan.scan.charge.
scan_numbers <- function(ids) {
  as_decimal(first_known(
    captured(ids, "^(?!.*function=).*\\b(?:scan|scanId|spectrum)=([0-9]+)"),
    captured(ids, "\\.([0-9]+)\\.[0-9]+\\.[0-9]+(?:$|\\s)"),
    captured(ids, "^([0-9]+)$")
  ))
}

# The lowest false discovery rate at which each match is accepted. `false` is what each adds to the
# expected number of false matches, and `counted` what it adds to those accepted.
q_values <- function(score, false, counted) {
  falling <- order(-score, na.last = NA)
  rate <- cumsum(false[falling]) / pmax(1, cumsum(counted[falling]))
  # Matches with equal scores are accepted together.
  rate[duplicated(score[falling], fromLast = TRUE)] <- Inf
  replace(rep(1, length(score)), falling, pmin(1, rev(cummin(rev(rate)))))
}

# The file's own q-values; else the mean posterior error (Kall et al. 2008); else decoys over
# targets (Elias and Gygi 2007); else NA.
match_q_values <- function(x) {
  if (!all(is.na(x$q_value))) {
    x$q_value
  } else if (!all(is.na(x$pep))) {
    # 1 - 0.99 is a hair above 0.01.
    round(q_values(-x$pep, x$pep * !x$decoy, !x$decoy), 14)
  } else if (any(x$decoy) && !all(is.na(x$score))) {
    q_values(x$score, x$decoy, !x$decoy)
  } else {
    x$q_value
  }
}
