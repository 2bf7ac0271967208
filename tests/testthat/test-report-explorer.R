skip_if_not_installed("jsonlite")

test_that("packed numbers keep six digits at any magnitude, and a gap stays a gap", {
  x <- c(1e-300, -3.14159265, 0.05, 2e6, 1e12, 0, Inf, NA, NaN)
  back <- unpack_numbers(pack_numbers(x))
  expect_lt(max(abs(back[1:5] / x[1:5] - 1)), 1e-6)
  expect_identical(back[c(4, 6, 7)], c(2e6, 0, Inf))
  expect_true(all(is.nan(back[8:9])))
})

test_that("text in a table cannot end its script, and comes back as it was", {
  text <- c("</script><!--", "a\u2028\"\\", NA, "t\u00e9moin", "</script><!--")
  script <- data_script(pack_table(list(gene = text)))
  expect_no_match(script, "<", fixed = TRUE)
  column <- jsonlite::parse_json(sub("^[^(]*\\((.*)\\);$", "\\1", script))[[1]]
  expect_identical(unlist(column$levels)[unpack_numbers(column$values)], text)
})

test_that("without HTML the first rows of the leading view are shown", {
  skip_if_not_installed("knitr")
  x <- data.frame(id = paste0("P", 1:20), view = rep(c("a", "b"), each = 10), p = 20:1, gene = NA)
  shown <- report_tools()$explorer(
    x, "x", "id", c(Protein = "id", "gene", "absent"),
    sort = "p", choose = "view", first = "b"
  )
  expect_match(shown, "<tr><th>Protein</th></tr>\n<tr><td>P20<.*P13</td></tr>\n</table>")
})

test_that("a column has room for a p-value's exponent, and is not widened by a rare long text", {
  expect_gte(cell_letters(c(0.5, NA, 1.16e-116)), nchar("1.16e-116"))
  expect_lt(cell_letters(c(rep("up", 99), strrep("a long reason", 5))), 10)
})
