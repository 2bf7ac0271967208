roles_of <- function(..., columns = NULL) {
  design <- read_design(text_file(...), columns)
  as.list(design)[intersect(DESIGN_COLUMNS, names(design))]
}

test_that("an MSstats replicate is a pair across conditions, and a specimen within one", {
  paired <- roles_of("Run,Condition,BioReplicate", "r1,T0,p1", "r2,T0,p1", "r3,T1,p1", "r4,T1,p2")
  expect_identical(paired$specimen, c("T0_p1", "T0_p1", "T1_p1", "T1_p2"))
  expect_identical(paired$subject, c("p1", "p1", "p1", "p2"))
  apart <- roles_of("Raw.file,Condition,BioReplicate,Run", "a.raw,x,1,1", "b.raw,y,2,2")
  expect_identical(apart$label, c("a", "b"))
  expect_null(apart$subject)
  own <- roles_of("Run,Condition,BioReplicate,Subject", "r1,x,1,Ann", "r2,y,1,Bo")
  expect_identical(own$subject, c("Ann", "Bo"))
  tmt <- roles_of(
    "Run,Channel,Condition,BioReplicate,Mixture", "r1,126,Norm,Norm,m1", "r1,127N,x,1,m1",
    "r2,127N,y,2,m2"
  )
  expect_identical(tmt[c("label", "batch", "role")], list(
    label = c("r1_126", "r1_127N", "r2_127N"), batch = c("m1", "m1", "m2"),
    role = c("qc", "sample", "sample")
  ))
})

test_that("OpenMS's two tables are joined by sample", {
  files <- c(
    "Fraction_Group | Fraction | Spectra_Filepath | Label | Sample", "1 | 1 | /x/a1.mzML | 1 | 1",
    "1 | 2 | /x/a2.mzML | 1 | 1", "2 | 1 | /x/b1.mzML | 1 | 2", "",
    "Sample | MSstats_Condition | MSstats_BioReplicate", "2 | drug | 7", "1 | ctl | 7"
  )
  expect_identical(roles_of(files), list(
    label = c("a1", "a2", "b1"), condition = c("ctl", "ctl", "drug"), replicate = rep(7L, 3),
    fraction = c(1L, 2L, 1L), specimen = c("ctl_7", "ctl_7", "drug_7"), subject = rep("7", 3)
  ))
  expect_refusal(roles_of(files[-7]), "lacks the sample \"2\"")
})

test_that("FragPipe's DIA runs are named by file, and its default replicate merges nothing", {
  dia <- roles_of(
    "D:\\a.mzML | x | 1 | DIA", "D:\\b.mzML | x | 1 | DIA", "D:\\l.mzML | x | 1 | DIA-Lib",
    "D:\\c.mzML | y | 1 | DIA"
  )
  expect_identical(
    dia[c("label", "specimen")], list(label = c("a", "b", "c"), specimen = c("x_1", "x_1", "y_1"))
  )
  expect_null(dia$subject)
  header <- "file | sample | sample_name | condition | replicate"
  expect_null(roles_of(header, "a | x_a | x_a | x | 1", "b | x_b | x_b | x | 1")$specimen)
})

test_that("SDRF gives specimens, subjects, fractions, times, batches and roles", {
  lines <- c(
    paste(
      "source name,characteristics[individual],characteristics[time],characteristics[sample type]",
      "comment[data file],comment[fraction identifier],comment[batch],factor value[drug]",
      sep = ","
    ),
    "s1,Ann,0 hour,single cell,a1.raw,1,x,none", "s1,Ann,0 hour,single cell,a2.raw,2,x,none",
    "s2,Ann,6 hours,single cell,b1.raw,1,y,drug", "s3,Bo,6 hour,blank,c1.raw,1,y,none"
  )
  expect_identical(roles_of(lines), list(
    label = c("a1", "a2", "b1", "c1"), condition = c("none", "none", "drug", "none"),
    fraction = c(1L, 2L, 1L, 1L), time = c(0, 0, 6, 6), batch = c("x", "x", "y", "y"),
    specimen = c("s1", "s1", "s2", "s3"), subject = c("Ann", "Ann", "Ann", "Bo"),
    role = c("sample", "sample", "sample", "blank")
  ))
  by_source <- roles_of(lines, columns = c(label = "source name"))
  expect_identical(by_source$label, c("s1", "s2", "s3"))
  expect_null(by_source$fraction)
})

test_that("the labels of one SDRF source are samples of their own, and a mixture is a batch", {
  design <- roles_of(
    "source name,comment[label],comment[data file],factor value[drug]",
    paste0(
      rep(c("s1", "s2"), each = 4), ",", c("light", "heavy"), ",f", rep(1:4, each = 2), ".raw,",
      c("no", "yes")
    )
  )
  expect_identical(design$label, c("s1_light", "s1_heavy", "s2_light", "s2_heavy"))
  expect_identical(design$batch, c("f1", "f1", "f3", "f3"))
})

test_that("d2ome's list and the rows above a feature table are designs", {
  d2ome <- roles_of("0 C:\\d0.Centroid.mzML C:\\d0.mzid 0", "0.5 C:\\d1.mzML C:\\d1.mzid 0.05")
  expect_identical(
    d2ome[-2], list(label = c("d0", "d1"), time = c(0, 0.5), enrichment = c(0, 0.05))
  )
  expect_identical(roles_of(FORMAT_EXAMPLES[["MS-DIAL: alignment"]]), list(
    label = c("a", "b"), condition = c("x", "blank"), role = c("sample", "blank"),
    run_order = c(2, 1)
  ))
  expect_identical(roles_of(FORMAT_EXAMPLES[["Progenesis: compounds"]])$condition, c("x", "y"))
})

test_that("real designs have the units that their files describe", {
  units <- function(name) {
    design <- read_design(shared_data("formats", name))
    c(nrow(design), nrow(resolve_experiment(as_design(design))$observations))
  }
  expect_identical(units("PXD001819.sdrf.tsv.gz"), c(27L, 9L))
  expect_identical(units("openms_design.tsv.gz"), c(27L, 9L))
  expect_identical(units("PXD003791.sdrf.tsv.gz"), c(108L, 36L))
  expect_identical(units("PXD004684.sdrf.tsv.gz"), c(15L, 8L))
  expect_identical(units("PXD013923.sdrf.tsv.gz"), c(3L, 3L))
  expect_identical(units("mzmine3_gnps_samples.txt.gz"), c(13L, 12L))
})

test_that("technical replicates never count as independent in silence", {
  design <- roles_of(
    "FileName,Condition,Biorep,Fraction,Techrep", "a.raw,x,1,1,1", "b.raw,x,1,1,2", "c.raw,x,2,1,1",
    "d.raw,y,1,1,1"
  )
  expect_identical(design$label, c("a", "b", "c", "d"))
  expect_identical(design$specimen, c("x_1", "x_1", "x_2", "y_1"))
  expect_null(design$subject)
  path <- text_file("sample,group,Technical replicate", "a,x,1", "b,x,2")
  expect_warning(read_design(path), "count as independent")
})

test_that("Spectronaut's setup names runs by their files, and its reference is the control", {
  design <- roles_of(
    "#,Reference,Run Label,Condition,Replicate,Label,File Name", "1,False,a.raw,x,1,x,a",
    "2,True,b.raw,y,1,y,b", "3,True,c.raw,y,2,y,c"
  )
  expect_identical(design$label, c("a", "b", "c"))
  expect_identical(design$role, c("sample", "control", "control"))
})

test_that("a long report is its own design, under the labels of its table", {
  skyline <- c(
    "Protein Name,Peptide,Fragment Ion,Condition,BioReplicate,File Name,Area",
    "P1,AK,y3,x,1,a.raw,1000", "P1,AK,y4,x,1,a.raw,2000", "P1,AK,y3,y,2,b.raw,3000"
  )
  for (lines in list(FORMAT_EXAMPLES[["OpenMS: table for MSstats"]], skyline)) {
    path <- text_file(lines)
    expect_identical(read_design(path)$label, sample_names(read_features(path)))
    expect_identical(read_design(path)$condition, c("x", "y"))
  }
  path <- shared_data("formats/spectronaut_report.csv.gz")
  expect_identical(read_design(path)$label, sample_names(read_proteins(path)))
})
