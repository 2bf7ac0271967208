# Errors, warnings and messages. `message` is a cli template: text from a user or a file enters
# it through `{}`, never by pasting, so that braces in it stay text.

# The outermost call into the package, which is the one that the user wrote.
user_frame <- function() {
  namespace <- topenv()
  for (i in seq_len(sys.nframe())) {
    if (identical(environment(sys.function(i)), namespace)) {
      return(sys.frame(i))
    }
  }
}

ps_abort <- function(message, ..., class = NULL, .envir = parent.frame()) {
  cli::cli_abort(
    message, ...,
    class = c(class, "proteoshift_error"), call = user_frame(), .envir = .envir
  )
}

ps_warn <- function(message, class = NULL, .envir = parent.frame()) {
  cli::cli_warn(message, class = c(class, "proteoshift_warning"), .envir = .envir)
}

# When quiet, the condition is still signalled, so that a report can collect it.
ps_inform <- function(message, class = NULL, .envir = parent.frame()) {
  class <- c(class, "proteoshift_message")
  if (is_quiet()) {
    rlang::signal(cli::format_message(message, .envir = .envir), class = class)
  } else {
    cli::cli_inform(message, class = class, .envir = .envir)
  }
  invisible()
}

is_quiet <- function() {
  isTRUE(getOption("proteoshift.quiet", getOption("knitr.in.progress")))
}

# The first few of `x`, quoted, for a message: "A1", "A2" and 7 more.
some_of <- function(x, most = 8) {
  shown <- encodeString(as.character(utils::head(x, most)), quote = "\"")
  more <- if (length(x) > most) paste(" and", big_number(length(x) - most), "more")
  paste0(paste(shown, collapse = ", "), more)
}

big_number <- function(x) {
  format(round(x), big.mark = ",", decimal.mark = ".", scientific = FALSE, trim = TRUE)
}
