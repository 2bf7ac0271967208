test_that("UniProt, NCBI, TAIR and bare headers are understood", {
  parsed <- parse_headers(c(
    ">sp|P1|A_ECOLI Lyase [Fe] OS=Escherichia coli (strain K12) OX=83333 GN=lyA PE=1 SV=1",
    ">NP_000001.1 albumin [Homo sapiens]", ">gi|12|ref|WP_000002.1| kinase [Bacillus sp. 3]",
    ">AT1G01010.1 | Symbols: NAC1, ANAC1 | NAC protein | chr1:1-9 FORWARD LENGTH=429",
    ">AT1G01020.1 | Symbols:  | unknown | chr1", ">orf7"
  ))
  expect_identical(parsed, list(
    protein_id = c("P1", "NP_000001.1", "WP_000002.1", "AT1G01010.1", "AT1G01020.1", "orf7"),
    gene = c("lyA", NA, NA, "NAC1", NA, NA),
    description = c("Lyase [Fe]", "albumin", "kinase", "NAC protein", "unknown", NA),
    species = c(
      "Escherichia coli (strain K12)", "Homo sapiens", "Bacillus sp. 3",
      rep("Arabidopsis thaliana", 2), NA
    )
  ))
})

test_that("names come from the FASTA headers, and a mixed group gets no species", {
  coli <- "sp|P1|A_ECOLI Lyase; long OS=Escherichia coli GN=lyA"
  human <- "sp|P2|B_HUMAN Actin OS=Homo sapiens GN=ACT"
  cut <- paste0(coli, ";sp|P3|C_ECOLI ", strrep("x", 200), " OS=Escheri")
  headers <- c(coli, paste0(coli, ";", human), cut, "", human)
  ids <- c("P1", "P1;P2", "P1;P3", "sp|P4|D_HUMAN", "P2")
  x <- read_proteins(
    text_file("Protein IDs | Fasta headers | A", paste(ids, "|", headers, "| 100"))
  )
  expect_identical(x$gene, c("lyA", "lyA", "lyA", NA, "ACT"))
  expect_identical(x$description[1:2], rep("Lyase; long", 2))
  expect_identical(x$species, c("Escherichia coli", NA, "Escherichia coli", rep("Homo sapiens", 2)))
  expect_identical(x$meta_species[2], "Escherichia coli;Homo sapiens")
})

test_that("entry names give the species, and locus tags do not", {
  ids <- c("A_ECOLI;B_ECOLI", "A_ECOLI;C_YEAST", "BT_R0001", "D_RAT;CON__sp|P1|E_BOVIN")
  x <- read_proteins(text_file("id | A", paste(ids, "| 100")))
  expect_identical(x$species, c("ECOLI", NA, NA, "RAT"))
  path <- text_file(
    "Protein | Protein ID | Organism | a Intensity | Indistinguishable Proteins",
    "sp|P1|A_HUMAN | P1 | Homo sapiens OX=9606 | 100 |",
    "sp|P2|B_HUMAN | P2 | Homo sapiens | 100 | sp|P3|B_HUMAN, sp|P4|B_MOUSE"
  )
  x <- read_proteins(path)
  expect_identical(x$species, c("Homo sapiens", NA))
  expect_identical(x$meta_other_members, c(NA, "sp|P3|B_HUMAN;sp|P4|B_MOUSE"))
})
