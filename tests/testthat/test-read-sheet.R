test_that("numbers are numbers, zeros stay, and codes stay text", {
  path <- text_file("Standards", "name;kda;code;ec;n", "a;669,5;007;2.7.11.1;0", "b;n.d.;12;1.1;-3")
  expect_identical(read_sheet(path), data.frame(
    name = c("a", "b"), kda = c(669.5, NA), code = c("007", "12"), ec = c("2.7.11.1", "1.1"),
    n = c(0, -3)
  ))
})

test_that("one column, no rows and repeated names are tables too", {
  expect_identical(
    read_sheet(text_file("protein", "P1", "P2")), data.frame(protein = c("P1", "P2"))
  )
  expect_identical(dim(read_sheet(text_file("a,b"))), c(0L, 2L))
  expect_named(read_sheet(text_file(",a,a,", "x,1,2,", "y,3,4,")), c("column_1", "a", "a.1"))
})

test_that("the shared sheets agree with base R", {
  for (name in c("arabidopsis_mass.tsv.gz", "heusel2020_calibration.tsv.gz")) {
    expect_equal(read_sheet(shared_data("sec", name)), read_shared("sec", name))
  }
  masses <- as.double(gsub(",", "", read_shared("sec", "human_mass.tsv.gz")$Mass))
  expect_identical(read_sheet(shared_data("sec", "human_mass.tsv.gz"))$Mass, masses)
})

test_that("flags are logical, and bins stay apart", {
  sheet <- read_sheet(text_file("id | bin | significant", "P1 | 1.1 | TRUE", "P2 | 1.10 | FALSE"))
  expect_identical(sheet[-1], data.frame(bin = c("1.1", "1.10"), significant = c(TRUE, FALSE)))
  expect_refusal(check_table(data.frame(significant = "TRUE"), "significant"), "not text")
})

test_that("a first row of data is not lost as a header", {
  expect_warning(x <- read_sheet(text_file("12 | 669", "20 | 440")), "no header")
  expect_identical(x, data.frame(column_1 = c(12, 20), column_2 = c(669, 440)))
  expect_named(read_sheet(text_file("strain,1,2,3", "a,5,6,7")), c("strain", "1", "2", "3"))
})

test_that("a row of sums is no size standard", {
  rows <- c("protein,mass_kda,fraction", "a,669,12.5", "b,440,15", "c,158,19", "d,44,24")
  expect_identical(read_sheet(text_file(rows, "Kopsumma,1311,70.5")), read_sheet(text_file(rows)))
})
