test_that("the tree is hclust()'s average linkage on the network's scores", {
  x <- single_run(simulated_experiment(120, n_replicates = 1))
  edges <- sec_network(x, max_edges = Inf)
  runs <- with_monomer_lines(sec_runs(x), NULL)
  ids <- scorable_proteins(runs)
  distance <- matrix(0, length(ids), length(ids))
  ends <- cbind(match(edges$protein_a, ids), match(edges$protein_b, ids))
  distance[rbind(ends, ends[, 2:1])] <- 1 - edges$score
  inputs <- pair_inputs(runs, ids)
  grow <- function() {
    with(inputs, cpp_complex_tree(windowed, weights, joined, assembly_weight, kernel_context()))
  }
  tree <- grow()
  heights <- as.matrix(cophenetic(hclust(as.dist(distance), "average")))
  members <- Map(function(first, size) tree$order[first + seq_len(size) - 1], tree$first, tree$size)
  inside <- sapply(members, function(i) mean(as.dist(distance[i, i])))
  expect_equal(tree$inside, inside, tolerance = 1e-5)
  expect_equal(tree$outside, sapply(members, function(i) min(1, heights[i, -i])), tolerance = 1e-5)
  expect_equal(with_portable_kernels(grow())$inside, tree$inside, tolerance = 1e-5)
})

test_that("a cluster pays for repeating members, and a near copy is dropped", {
  chosen <- cpp_choose_clusters(
    first = c(1L, 1L, 1L, 11L, 1L), size = c(10L, 9L, 3L, 4L, 20L),
    merit = c(5, 4.9, 4.5, 4, 3), 1, 0.8, 10
  )
  expect_identical(chosen$cluster, c(1L, 4L, 3L, 5L))
  expect_equal(chosen$score, c(5, 4, 3.5, 3 - 14 / 20))
  expect_identical(chosen$variant_of, c(0L, 0L, 1L, 1L))
})

test_that("a protein with two peaks is in both complexes", {
  shared <- function(shapes) replace(shapes, row(shapes) == 81, shapes[9, ] + shapes[69, ])
  found <- sec_complexes(lapply(1:3, tetramer_run, n = 60, edit = shared))
  found <- found[is.na(found$variant_of), ]
  partners <- found$protein_id[found$complex %in% found$complex[found$protein_id == "P081"]]
  expect_true(all(c("P009", "P069") %in% partners))
  expect_false(any(found$complex[found$protein_id == "P009"] %in%
    found$complex[found$protein_id == "P069"]))
})

test_that("real data give the 20S proteasome and CCT near the top", {
  runs <- shared_runs("connelly_1", "connelly_2")
  found <- suppressWarnings(
    sec_complexes(runs, known = shared_data("sec", "corum.tsv.gz")),
    classes = "proteoshift_doubtful_calibration"
  )
  best <- head(summary(found), 30)
  best <- best$match_name[which(best$match_overlap > 0.5)]
  for (name in c("20S proteasome", "CCT")) expect_match(best, name, all = FALSE)
})

test_that("complexes that peak one fraction apart are not merged", {
  found <- summary(sec_complexes(lapply(1:2, tetramer_run, n = 60)))
  planted <- apply(matrix(sprintf("P%03d", 1:80), 4), 2, paste, collapse = " ")
  expect_gte(sum(found$proteins[1:20] %in% planted), 18)
})
