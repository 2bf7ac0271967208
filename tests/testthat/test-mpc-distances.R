many_groups <- c(rep(1:4, each = 2), NA, NA, NA)
names(many_groups) <- c(paste0(rep(LETTERS[1:4], each = 2), 1:2), "X", "Y", "Z")
many_screen <- simulate_screen(300, many_groups, missing = 0.03)

test_that("the tree is built from the distances, and supports the planted pairs alone", {
  result <- quick_screen(many_screen)
  expect_equal(result$overview$distance_from, "whitened")
  expect_equal(result$tree$height, hclust(result$distances, "average")$height)
  expect_setequal(with(result$support, members[supported]), c("A1,A2", "B1,B2", "C1,C2", "D1,D2"))
  expect_identical(quick_screen(many_screen, seed = 2)$distances, result$distances)
  expect_identical(quick_screen(many_screen, threads = 3), result)
  for (method in c("whitened", "consensus", "published")) {
    few <- quick_screen(planted_screen, method = method)
    expect_equal(few$tree$merge, hclust(few$distances, "average")$merge)
  }
})

test_that("the order of the design changes nothing but the order of the rows", {
  sorted <- function(x) `rownames<-`(x[do.call(order, x[1:2]), ], NULL)
  for (screen in list(many_screen, planted_screen)) {
    screen$design$batch <- screen$design$replicate
    before <- quick_screen(screen)
    screen$design <- screen$design[with_seed(1, sample(nrow(screen$design))), ]
    after <- quick_screen(screen)
    for (part in c("treatments", "neighbours", "support", "samples", "modules", "overview")) {
      expect_equal(sorted(after[[part]]), sorted(before[[part]]), tolerance = 1e-6, label = part)
    }
  }
})

test_that("where nothing has an effect, support stays low, with replicates or without", {
  for (n_replicates in c(3, 1)) {
    null <- lapply(1:6, function(seed) {
      screen <- simulate_screen(200, inert_groups(12), n_replicates, n_factors = 3, seed = seed)
      likeness <- whitened_screen(screen)
      tree <- average_linkage(1 - likeness$correlation)
      settings <- list(n_boot = 200, seed = 1, min_au = 0.9)
      found <- redrawn_support(tree, likeness, BOOTSTRAP_SCALES, settings, 1, NULL)
      diag(found$pairs) <- 0
      c(
        mean(head(support_table(tree, found$boot, settings)$au, -1) > 0.9),
        mean(apply(found$pairs, 1, max) > 0.9)
      )
    })
    expect_lt(max(rowMeans(do.call(cbind, null))), 0.12)
  }
})
