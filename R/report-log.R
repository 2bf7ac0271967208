# The warnings and messages of a report's steps, kept for the page with each kind once.

# Few enough notes to show without being asked.
MAX_OPEN_NOTES <- 3

# Messages of these classes question the result, though too mildly for a warning.
DOUBT_CLASSES <- c(
  "proteoshift_doubt", "proteoshift_enrichment", "proteoshift_kinetics",
  "proteoshift_shifted_species", "proteoshift_thin_divisor"
)

# `warnings` has an element for each kind: the first warning whole, then the others' headlines.
# `doubts` are whole messages, named by their headlines.
new_log <- function() {
  rlang::env(warnings = list(), doubts = character(), notes = character(), reword = identity)
}

run_logged <- function(code, log) {
  previous <- options(cli.condition_width = Inf, cli.num_colors = 1, cli.hyperlink = FALSE)
  on.exit(options(previous))
  withCallingHandlers(
    code,
    warning = function(warning) {
      log_warning(log, log$reword(message_lines(warning)))
      invokeRestart("muffleWarning")
    },
    proteoshift_message = function(message) {
      lines <- log$reword(message_lines(message))
      if (inherits(message, DOUBT_CLASSES)) {
        log$doubts[[lines[1]]] <- paste(lines, collapse = " ")
      } else {
        log$notes <- union(log$notes, paste(lines, collapse = " "))
      }
      tryInvokeRestart("muffleMessage")
    }
  )
}

run_optional <- function(code, what, log) {
  run_logged(log = log, tryCatch(code, proteoshift_error = function(error) {
    lines <- message_lines(error)
    log_warning(log, c(paste(what, "is left out."), lines), warning_kind(lines[1]))
    NULL
  }))
}

quietly <- function(code) {
  withCallingHandlers(code, warning = rlang::cnd_muffle, proteoshift_message = rlang::cnd_muffle)
}

log_warning <- function(log, lines, kind = warning_kind(lines[1])) {
  known <- if (kind %in% names(log$warnings)) log$warnings[[kind]]
  if (is.null(known)) {
    log$warnings[[kind]] <- paste(lines, collapse = " ")
  } else if (!any(grepl(lines[1], known, fixed = TRUE))) {
    log$warnings[[kind]] <- c(known, lines[1])
  }
}

# Two warnings are of one kind if they differ only in their numbers, names and plurals.
warning_kind <- function(headline) {
  particulars <- "\"(\\\\.|[^\"])*\"|: .*| and [0-9,]+ more|\\S*[0-9]\\S*"
  words <- gsub(particulars, "", headline, perl = TRUE)
  words <- gsub("\\b(has|have|is|are)\\b|s\\b|[^A-Za-z]", "", words, perl = TRUE)
  paste0("kind_", substr(words, 1, 200))
}

# One of each kind, and no more than the overview has room for.
doubt_headlines <- function(log, most = 3) {
  headlines <- as.character(names(log$doubts))
  utils::head(headlines[!duplicated(vapply(headlines, warning_kind, ""))], most)
}

# A condition's lines, without cli's bullets.
message_lines <- function(condition) {
  text <- cli::ansi_strip(page_text(conditionMessage(condition)))
  bullet <- "(\u2139|\u2716|\u2022|[ix!*]) "
  lines <- strsplit(sub(paste0("^", bullet), "", text), paste0("\n", bullet))[[1]]
  trimws(gsub("\\s+", " ", if (length(lines) > 0) lines else ""))
}

log_markdown <- function(log) {
  warnings <- vapply(unname(log$warnings), function(texts) {
    others <- html_details(paste(length(texts) - 1, "more like it"), texts[-1], open = FALSE)
    paste(c(escape_message(texts[1]), others), collapse = "\n")
  }, "")
  as_markdown(html_block(
    if (length(warnings) > 0) html_list(warnings, "warnings") else "<p>There were none.</p>",
    html_details(sprintf("Smaller doubts (%d)", length(log$doubts)), unname(log$doubts), TRUE),
    html_details(
      sprintf("What was read, left out and assumed (%d)", length(log$notes)), log$notes,
      open = length(log$notes) <= MAX_OPEN_NOTES
    )
  ))
}

html_details <- function(summary, texts, open) {
  if (length(texts) > 0) {
    c(
      sprintf("<details%s><summary>%s</summary>", if (open) " open" else "", summary),
      html_list(escape_message(texts), "notes"), "</details>"
    )
  }
}
