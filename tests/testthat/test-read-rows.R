test_that("a row of sums goes, whatever it is called and wherever it stands", {
  rows <- paste0("P", 1:12, ",", 1000 * 1:12, ",", 1500 * 12:1)
  clean <- read_proteins(text_file("id,a,b", rows))
  for (total in c(",78000,117000", "Razem,7.80E+04,1.17E+05", "x,78000,")) {
    expect_identical(read_proteins(text_file("id,a,b", rows, total)), clean)
  }
  expect_identical(read_proteins(text_file("id,a,b", "all,78000,117000", rows)), clean)
  expect_identical(
    read_proteins(text_file("id,a,b", rows, "x,78000,117000", "Mean,6500,9750")), clean
  )
  expect_identical(nrow(read_proteins(text_file("id,a,b", rows, "P13,78000,90000"))), 13L)
})

test_that("a row of classes under the header is no feature", {
  path <- text_file("Sample,c1,d1", "Label,DMSO,drug", "200.1/292,1000,2000", "205.0/279,3000,4000")
  expect_identical(read_features(path)$d1, c(2000, 4000))
  expect_identical(read_design(path)$condition, c("DMSO", "drug"))
})

test_that("a long table's last line of totals is no measurement", {
  lines <- c("protein,peptide,sample,i0,i1", "P1,AK,a,900,500", "P1,CK,a,700,400")
  with_total <- text_file(lines, "Total,,,1600,900")
  expect_identical(read_isotopologues(with_total), read_isotopologues(text_file(lines)))
  expect_identical(read_proteins(text_file("id,sample,area", "P1,a,900", "Total,,900"))$a, 900)
})
