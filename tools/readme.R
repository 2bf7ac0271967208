# Usage: Rscript tools/readme.R PNG
# Runs the README's example, and saves its plot.

lines <- readLines("README.md")
fences <- grep("^```", lines)
fences <- fences[fences > match("## Example", lines)]
picture <- eval(parse(text = lines[(fences[1] + 1):(fences[2] - 1)]))
ggplot2::ggsave(commandArgs(trailingOnly = TRUE), picture, width = 7, height = 4.2, dpi = 100)
