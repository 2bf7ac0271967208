test_that("marked rows go, under old and new names, with a count", {
  for (marks in c("Reverse | Potential contaminant", "Decoy | Contaminant")) {
    path <- text_file(
      paste("Protein IDs | Intensity a |", marks, "| Only identified by site"),
      "P1 | 100 |  |  |", "P2 | 200 | + |  | +", "P3 | 300 |  | + |", "P4 | 400 |  |  | +"
    )
    x <- expect_note(read_proteins(path), "3 of 4 rows.*decoy: 1.*contaminant: 1.*site: 1")
    expect_identical(x$protein_id, "P1")
    expect_identical(read_proteins(path, keep_contaminants = TRUE)$a, c(100, 300))
  }
})

test_that("prefixes, a total and a row of nothing are removed too", {
  ids <- c("P1;CON__P1", "REV__P2", "contam_sp|P3|X", "sp|Cont_P4|X", "REV1_YEAST", "Total")
  x <- read_proteins(text_file("id,A", "Fraction,1", ",-", paste0(ids, ",100")))
  expect_identical(x$protein_id, ids[c(1, 5)])
  expect_warning(x <- read_proteins(text_file("id,A", "REV__P1,100")), "No value")
  expect_identical(nrow(x), 0L)
  path <- text_file(
    "Master | Accession | Abundance: F1: Sample", "Master Protein | P1 | 100",
    "Master Protein Candidate | P2 | 100"
  )
  expect_identical(read_proteins(path)$protein_id, "P1")
})

test_that("repeated and absent identifiers are made unique", {
  x <- expect_note(read_proteins(text_file("id,A", "P1,100", "P1,200", ",300")), "repeated")
  expect_identical(x$protein_id, c("P1", "P1_dup1", "row_3"))
  expect_refusal(read_proteins(text_file("id,A")), "no rows")
})

test_that("log2 is converted on the user's word, and otherwise only warned of", {
  path <- text_file("id,A,B", "P1,20.5,21", "P2,0,23", "P3,24,-Inf", "P4,25,26")
  x <- expect_note(read_proteins(path, scale = "log2"), "1 zero")
  expect_identical(c(x$A, x$B), 2^c(20.5, NA, 24, 25, 21, 23, NA, 26))
  ratios <- text_file("id,A", "P1,-1", "P2,0", "P3,2")
  expect_identical(read_proteins(ratios, scale = "log2")$A, c(0.5, 1, 4))
  logged <- text_file("id,A", paste0("P", 1:6, ",2", 1:6, ".5"))
  expect_warning(x <- read_proteins(logged), "log2")
  expect_identical(expect_silent(read_proteins(logged, scale = "linear")), x)
  expect_refusal(read_proteins(text_file(cell_lines()), scale = "log2"), "too large for log2")
})

test_that("masses in Da are recognised", {
  mass <- function(name, value) {
    read_proteins(text_file(paste0("id,A,", name), paste0("P1,100,", value)))$mass_kda
  }
  expect_identical(expect_note(mass("Mass", 41000), "in Da"), 41)
  expect_identical(mass("MW [kDa]", 3816), 3816)
  expect_identical(mass("MW k Da", 41), 41)
  expect_identical(mass("MW [kDa]", 41000), 41)
  expect_identical(mass("Mass (Da)", 1500), 1.5)
})

test_that("retention times come in minutes, and a guessed unit is said", {
  times <- function(name, last, ...) {
    read_features(
      text_file(paste0("mz,", name, ",a"), "400,30,100", paste0("500,", last, ",200")), ...
    )$rt
  }
  expect_identical(expect_note(times("rt", 900), "taken to be in seconds"), c(0.5, 15))
  expect_identical(expect_note(times("rt", 90), "taken to be in minutes"), c(30, 90))
  expect_identical(times("RT (s)", 90), c(0.5, 1.5))
  expect_identical(times("RT [min]", 900), c(30, 900))
  expect_identical(times("rt", 900, rt_unit = "minutes"), c(30, 900))
})

test_that("an empty table, or one of proteins' values for precursors, is never returned quietly", {
  expect_warning(read_proteins(text_file("id,a,b", "P1,0,", "P2,0,0")), "No value was read")
  path <- text_file(
    "PG.ProteinGroups,EG.PrecursorId,a.PG.Quantity,b.PG.Quantity", "P1,_AK_.2,900,800",
    "P1,_CK_.2,900,800"
  )
  expect_warning(read_features(path), "these are the protein's")
  expect_identical(as.matrix(read_proteins(path)), rbind(P1 = c(a = 900, b = 800)))
})

test_that("a species that is spelled in two ways is one species", {
  path <- text_file(
    "id,species,a", paste0("P", 1:4, ",", c("e. coli.", "E. coli", "E. coli", "Yeast"), ",100")
  )
  expect_identical(read_proteins(path)$species, c("E. coli", "E. coli", "E. coli", "Yeast"))
})

test_that("a table with its proteins in columns is pointed out", {
  path <- text_file("name,P12345,Q9XYZ1,A0A024R161", "wt,1000,2000,3000", "ko,1100,2100,2900")
  expect_warning(read_proteins(path), "transpose")
})

test_that("masses may carry their unit", {
  path <- text_file("Accession,Molecular Weight,a", "P1,50 kDa,1000", "P2,7 kDa,2000")
  expect_identical(read_proteins(path)$mass_kda, c(50, 7))
})
