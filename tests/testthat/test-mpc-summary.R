finding <- function(result, topic) {
  findings <- summary(result)
  findings$finding[findings$topic == topic]
}

test_that("the summary names effects, clusters and samples", {
  expect_match(finding(planted_result(), "tree"), "more than replicates do")
  expect_match(finding(planted_result(), "effects"), "6 of 6 treatments differ from DMSO")
  expect_match(finding(planted_result(), "clusters"), "{A1, A2}, {B1, B2}", fixed = TRUE)
  expect_match(finding(planted_result(), "deep_run"), planted_result()$samples$sample[1])
  expect_output(print(summary(planted_result())), "deep MS/MS")
  expect_output(print(summary(planted_result())["topic"]), "clusters")
  expect_output(print(mpc_tree(grouped_profiles(), 50)), "3 clusters")
})

test_that("without any effect, the summary says that the tree means nothing", {
  result <- suppressWarnings(quick_screen(simulate_screen(400, inert_groups(6))))
  expect_output(print(summary(result)), "^The tree means nothing")
  expect_false(any(result$support$supported, result$samples$deep_run))
  expect_length(finding(result, "clusters"), 0)
})

test_that("without replicates, the summary says that it cannot tell", {
  result <- suppressWarnings(quick_screen(simulate_screen(400, n_replicates = 1)))
  expect_match(finding(result, "tree"), "without replicates")
  expect_match(finding(result, "effects"), "Not tested")
  expect_match(finding(result, "neighbours"), "may be alike by chance")
  expect_false(any(grepl("beyond noise|supports", summary(result)$finding)))
  expect_false(any(result$support$supported, result$neighbours$supported))
})
