experiment <- simulated_experiment(150, n_replicates = 1)
complexes <- with(experiment, sec_complexes(x, design, standards, known = complexes))

test_that("a complex's plot draws its members' measured profiles, also after a trip through CSV", {
  members <- complexes$protein_id[complexes$complex == "C002"]
  values <- as.matrix(single_run(experiment)[match(members, experiment$x$protein_id), -(1:2)])
  path <- withr::local_tempfile()
  write.csv(complexes, path, row.names = FALSE)
  for (x in list(complexes, read.csv(path))) {
    drawn <- plot.sec_complexes(x, "C002")$data
    expect_equal(sort(drawn$height), sort(c(scaled_profiles(values))), tolerance = 1e-3)
  }
})

test_that("complexes are chosen by name, place or gene", {
  expect_identical(nlevels(plot(complexes)$data$complex), 6L)
  expect_identical(levels(plot(complexes, 2:3)$data$complex), c("C002", "C003"))
  marked <- plot(complexes, proteins = "sim1")
  expect_true(all(marked$data$complex %in% complexes$complex[complexes$gene == "Sim1"]))
  expect_no_error(ggplot2::ggplot_build(marked))
  expect_no_error(ggplot2::ggplot_build(plot(complexes, type = "precision")))
  expect_refusal(plot(complexes, "C999"), "complex")
  expect_refusal(plot(complexes[1:13]), "profile_")
  expect_refusal(plot(complexes[1:13], type = "precision"), "known")
  by_gene <- plot_elution(experiment$x, experiment$design, proteins = "Sim7")
  expect_identical(levels(by_gene$data$protein_id), "SIM00007")
})
