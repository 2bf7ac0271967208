pair_table <- function(peptide, charge = 2, light = c(900, 500), heavy = c(0, 700)) {
  data.frame(protein_id = "P1", peptide, charge, sample = c("d0", "d4"), light, heavy)
}

test_that("MaxQuant's evidence is summed by ion and experiment, without decoys", {
  lines <- c(
    paste0(
      "Sequence,Modified sequence,Proteins,Leading proteins,Raw file,Experiment,Charge,Intensity,",
      "Intensity L,Intensity H,Reverse"
    ),
    "AMK,_AMK_,P1;P9,P1,r1,d0,2,900,900,0,", "AMK,_AMK_,P1;P9,P1,r2,d4,2,500,200,300,",
    "AMK,_AMK_,P1;P9,P1,r3,d4,2,700,300,400,", "AMK,_AMK_,P1;P9,P1,r3,d4,2,,,,",
    "KMA,_KMA_,,REV__P1,r1,d0,2,50,40,10,+", "LLK,_LLK_,,CON__P2,r1,d0,2,50,50,0,"
  )
  path <- text_file(lines)
  expect_identical(read_isotopologues(path), pair_table("_AMK_"))
  expect_identical(read_isotopologues(path, c(sample = "Raw file"))$heavy, c(0, 300, 400))
})

test_that("MaxQuant's wide tables are stacked, and a third channel is not passed over", {
  forms <- paste(outer(paste("Intensity", c("L", "M", "H")), c("d0", "d4"), paste), collapse = ",")
  path <- text_file(
    paste0(
      "Sequence,Proteins,Leading razor protein,Unique (Groups),Intensity L,Intensity H,", forms
    ),
    "AMK,P1;P9,P1,yes,1400,700,900,80,0,500,60,700"
  )
  expect_warning(x <- read_isotopologues(path), "medium channel")
  expect_identical(x, pair_table("AMK", NA_real_))
  expect_identical(read_isotopologues(path, c(light = "M"))$light, c(80, 60))
  groups <- text_file(
    "Protein IDs,Majority protein IDs,Peptides,Intensity L d4,Intensity H d4", "P1;P9,P1,3,300,100"
  )
  fit <- labelled_fraction(read_isotopologues(groups), data.frame(label = "d4", time = 4))
  expect_equal(
    as.list(fit[c("protein_id", "lpf", "valid")]),
    list(protein_id = "P1", lpf = 0.25, valid = TRUE)
  )
})

test_that("DIA-NN's channels are paired, in both its notations", {
  header <- paste0(
    "Run,Protein.Group,Modified.Sequence,Precursor.Id,Precursor.Charge,Q.Value,Channel.Q.Value,",
    "Precursor.Quantity,Precursor.Normalised"
  )
  channel <- c("L", "L", "H", "H")
  rows <- function(tag, end = "") {
    peptide <- paste0(c("AMK", "AMK", "AMK", "LLK"), tag)
    paste0(
      c("d0", "d4", "d4", "d4"), ",P1,", peptide, ",", peptide, "2,2,0.001,", c(0, 0.4, 0.002, 0.3),
      ",", c(900, 500, 700, 100), ",1000", end
    )
  }
  old <- text_file(header, rows(paste0("(SILAC-K-", channel, ")")))
  new <- text_file(paste0(header, ",Channel"), rows("(SILAC)", paste0(",", channel)))
  fixed <- text_file(header, rows(ifelse(channel == "H", "(UniMod:259)", "")))
  own <- text_file(header, rows(paste0("(label-K-", channel, ")")))
  for (path in c(old, new, fixed, own)) {
    expect_identical(
      expect_note(read_isotopologues(path), "no channel at 1% FDR"), pair_table("AMK")
    )
  }
  triple <- text_file(header, rows(c("", "(UniMod:481)", "(UniMod:259)", "(UniMod:259)")))
  expect_refusal(read_isotopologues(triple), "does not name its channels")
  expect_refusal(read_isotopologues(shared_data("formats", "diann_report.tsv.gz")), "--channels")
})

test_that("a plain table may name its forms as it likes", {
  path <- text_file("protein,peptide,z,run,old,new", "P1,AMK,2,d0,900,0", "P1,AMK,2,d4,500,700")
  expect_identical(read_isotopologues(path, c(light = "old", heavy = "new")), pair_table("AMK"))
})

test_that("RIANA's forced modifications are channels, counted from the mass that it used", {
  # AGK weighs 274.164. The second row was integrated from its light form, and the third was not.
  path <- text_file(
    "sequence,peptide mass,charge,protein id,sample,concat,iso0,iso1,mod6.0201_iso0,mod6.0201_iso1",
    "AGK,274.164,2,P1,d0,AGK_2,900,120,0,0", "AGK[6.02],274.164,2,P1,d4,AGK_2,500,70,700,90",
    "AGK[6.02],280.184,2,P1,d8,AGK_2,800,100,0,0"
  )
  x <- read_isotopologues(path)
  expect_equal(x$peptide, c("AGK", "AGK", "AGK[6.02]"))
  fit <- labelled_fraction(x, data.frame(label = x$sample, time = c(0, 4, 8)))
  expect_equal(fit$lpf[fit$valid], c(0, 7 / 12), tolerance = 1e-4)
})
