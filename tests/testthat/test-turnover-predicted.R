test_that("the drawn curve passes through noise-free points, under each kinetics", {
  for (labelling in c("pulse", "chase")) {
    x <- kinetic_series(
      3, labelling = labelling, precursor = 0.5, plateau = 0.7, growth = 2, noise = 0
    )$x
    rates <- kd_ks(x, labelling = labelling, precursor = 0.5, plateau = 0.7)
    both <- merge(x, model_curves(rates, x[names(x) != "fcp"], 33), by = c("protein_id", "time"))
    expect_equal(nrow(both), nrow(x))
    expect_lt(max(abs(both$lpf.x - both$lpf.y)), 0.002)
  }
  released <- data.frame(protein_id = "A", condition = "all", kd = 0.1, ks = 0.1)
  points <- cbind(released[1:2], time = 4)
  expect_equal(model_curves(released, points, 5)$lpf, 1 - exp(-0.1 * 0:4))
})

test_that("exact envelopes are predicted exactly, and the poster's figures draw", {
  fractions <- fractions_of(exact_series(3))
  shares <- channel_shares(fractions)
  expect_equal(shares$measured, shares$predicted)
  expect_equal(nrow(plot(fractions, "predicted", samples = "all_t4_1")$data), 15 * 5)
  drawn <- ggplot2::ggplot_build(plot(fractions, "apparent"))$data[[2]]
  expect_equal(sum(drawn$count), nrow(fractions))
})

test_that("an overlapped channel does not move the others off their predicted shares", {
  shares <- channel_shares(fit_peptides("AGVKEYKLYTPEYETK", edit = function(x) {
    transform(x, i4 = i4 + i0 / 2)
  }))
  expect_equal(shares$channel[shares$overlapped], 4)
  expect_equal(shares$measured[-4], shares$predicted[-4])
})
