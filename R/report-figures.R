# A report's figures: each is laid out once, and saved as a PNG for the page and a PDF to take away.

# More panels than this are too small to read on one page.
MAX_PANELS <- 12
FIGURE_WIDTH_INCHES <- 8
FIGURE_DPI <- 110

# `plots` is a ggplot, or a named list of them for the reader to choose from. With `show = FALSE`
# an HTML page only links to the PDFs, since it draws the same itself.
figure_markdown <- function(plots, stem, caption, height, show) {
  plots <- tryCatch(quietly(plots), proteoshift_error = identity)
  if (inherits(plots, "error")) {
    reason <- paste(c("A figure is left out.", message_lines(plots)), collapse = " ")
    return(as_markdown(html_block(paste0("<p class=\"caption\">", escape_message(reason), "</p>"))))
  }
  if (inherits(plots, "ggplot")) plots <- list(plots)
  pages <- do.call(c, unname(Map(plot_pages, plots, rlang::names2(plots))))
  stems <- if (length(pages) > 1) paste0(stem, "-", seq_along(pages)) else stem
  show <- show || !makes_html()
  Map(save_figure, pages, stems, height, show)
  pdfs <- paste0(stems, ".pdf")
  if (!show) {
    links <- unlist(Map(html_link, pdfs, if (length(pages) > 1) names(pages) else "PDF"))
    text <- paste0("<p class=\"caption\"><b>", escape_markup(caption), "</b> ", toString(links))
    return(as_markdown(html_block(paste0(text, ".</p>"))))
  }
  images <- vapply(paste0(stems, ".png"), relative_url, "")
  links <- vapply(pdfs, html_link, "", "PDF")
  caption <- escape_markup(caption)
  if (!makes_html()) {
    return(as_markdown(paste0("![", caption, "](", images, ")\n\n", caption, " ", links)))
  }
  figures <- paste0(
    "<figure data-name=\"", escape_markup(names(pages)), "\"><img src=\"", images, "\" alt=\"",
    caption, "\"><figcaption>", caption, " ", links, "</figcaption></figure>"
  )
  as_markdown(html_block("<div class=\"figures\">", figures, "</div>"))
}

# A named list of built plots, among which the panels of `plot` are shared out.
plot_pages <- function(plot, name) {
  build <- function(plot) suppressWarnings(ggplot2::ggplot_build(plot))
  built <- build(plot)
  panels <- built$layout$layout
  if (nrow(panels) <= MAX_PANELS) {
    return(stats::setNames(list(built), name))
  }
  facets <- intersect(setdiff(names(panels), "PANEL"), names(plot$data))
  if (length(facets) == 0) {
    stop("To be shared out over pages, panels must be made from columns of the plot's data.")
  }
  # The longer side of a grid is cut, so that the rows or columns of the other stay together.
  by <- facets[which.max(lengths(lapply(panels[facets], unique)))]
  levels <- unique(as_text(panels[[by]]))
  most <- max(1, MAX_PANELS %/% max(table(as_text(panels[[by]]))))
  page <- ceiling(seq_along(levels) * ceiling(length(levels) / most) / length(levels))
  do.call(c, lapply(unname(split(levels, page)), function(kept) {
    span <- paste(unique(kept[c(1, length(kept))]), collapse = " to ")
    plot_pages(plot_subset(plot, by, kept), paste(c(name[nzchar(name)], span), collapse = ": "))
  }))
}

plot_subset <- function(plot, column, kept) {
  subset <- function(data) {
    if (!is.data.frame(data) || is.null(data[[column]])) {
      return(data)
    }
    data[as_text(data[[column]]) %in% kept, , drop = FALSE]
  }
  plot$data <- subset(plot$data)
  plot$layers <- lapply(plot$layers, function(layer) {
    ggplot2::ggproto(NULL, layer, data = subset(layer$data))
  })
  plot
}

save_figure <- function(built, stem, height, with_png) {
  # Only Cairo's device writes letters beyond Latin-1 to a PDF.
  pdf <- if (capabilities("cairo") && Sys.info()[["sysname"]] != "Darwin") {
    grDevices::cairo_pdf
  } else {
    grDevices::pdf
  }
  png <- function(...) grDevices::png(..., units = "in", res = FIGURE_DPI)
  devices <- c(png = if (with_png) png, pdf = pdf)
  delayedAssign("drawing", ggplot2::ggplot_gtable(built))
  draw <- function(device, path) {
    previous <- grDevices::dev.cur()
    device(gsub("%", "%%", path, fixed = TRUE), width = FIGURE_WIDTH_INCHES, height = height)
    on.exit({
      grDevices::dev.off()
      if (previous > 1) grDevices::dev.set(previous)
    })
    suppressWarnings(grid::grid.draw(drawing))
  }
  paths <- paste0(stem, ".", names(devices))
  write_whole(paths, function(drafts) Map(draw, devices, drafts), overwrite = TRUE)
}
