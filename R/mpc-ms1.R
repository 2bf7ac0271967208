#' Group the treatments of an MS1 screen
#'
#' Finds which treatments act alike, and which act at all, from features that need not be
#' identified (MetaProClust-MS1; Simopoulos et al.). Intensities are filtered, normalised, imputed
#' and turned into log2 fold changes. Robust ICA and k-medoids group the features into modules, each
#' module is summarised as an eigenfeature, and the treatments are clustered on those.
#'
#' `method = "published"` follows the authors' scripts: one number of modules, chosen by silhouette,
#' and a tree from the correlations of eigenfeatures with treatments. Its tree changes with the
#' seed. The default `"consensus"` turns each eigenfeature along its module's mean, scales it by its
#' singular value, and averages the distance between the treatments' means over many numbers of
#' modules. See `vignette("mpc")`.
#'
#' Any data give a tree. It means something only if the treatments differ by more than their
#' replicates do, which `summary()` states first.
#'
#' @param x A [quant_table] of features, peptides or proteins, or anything that stands for one.
#' @param design A data.frame with `label` and `condition`, the treatment, and maybe `batch`.
#' @param control Text: the condition that the others are compared with. It is left out of the
#'   modules and the tree. With `NULL`, intensities are compared with each feature's median and a
#'   treatment is tested against the others, while ratios are tested against 1.
#' @param method Text: `"consensus"` or `"published"`.
#' @param scale Text: what `x` holds. `"ratio"` and `"log2_ratio"` skip the intensity threshold; in
#'   `"log2_ratio"`, zero and negative values are data.
#' @param remove_batch `TRUE` fits the design's `batch` beside the conditions and subtracts it from
#'   the log2 values.
#' @param alpha Number from 0 to 1: the false discovery rate at which an effect is significant.
#' @param settings List from [mpc_settings()]: the settings of the single steps.
#' @inheritParams parallel_arguments
#' @return A list of class `mpc_ms1`, with [summary()][summary.mpc_ms1] and [plot()][plot.mpc_ms1].
#' * `tree`: an [stats::hclust] of the treatments. `direct_tree` is the cross-check without modules,
#'   from 1 - Pearson between the treatments' mean fold changes.
#' * `treatments`: each `condition`, its `cluster` in the tree, its `silhouette` width there and
#'   its `n_samples`. `rms_log2_change` is the root mean square over features of its mean log2
#'   change against the reference, and `effect_size` the same with the share of noise taken out.
#'   `f_ratio` is the squared change over what noise alone would give, tested in `p_value`, `fdr`
#'   and `significant` (`NA` without replicates). `rank` puts significant and large effects first.
#'   Only measured values enter these, and where the conditions' detection limits differ, only
#'   features above the highest. `n_off` counts the features that all its replicates lack although
#'   they would have been detectable, and `n_on` those that the reference lacks; many give a warning
#'   (see `fill_absent` in [mpc_settings()]).
#' * `support`: the nodes of the tree, as in [mpc_tree()]. The consensus redraws the modules at
#'   every number and also moves each treatment by the scatter of its replicates. No node is
#'   `supported` when the tree is not `meaningful`.
#' * `samples`: each `sample`, its `condition` and `is_control`, in order of `priority` for a deep
#'   MS/MS run. `deep_run` marks the most typical replicate of each significant treatment, and of
#'   the control. `nearest` is the most similar treated sample; `nearest_is_replicate` says whether
#'   it has the same treatment, and `direct_is_replicate` the same without modules. `pc1` and `pc2`
#'   are principal component scores, `size_factor` is what the sample was divided by, and
#'   `n_missing` counts its imputed values.
#' * `modules`: each `feature_id` that was kept, with its `module` and the table's annotation.
#'   `loading` is the size of its log2 fold changes along the eigenfeature, and `rank` its place by
#'   that in the module. `n_missing` counts its gaps; `mean_imputed` features had too many for
#'   neighbours, and rank last.
#' * `module_summary`: each `module`, its `n_features`, its `medoid` feature, its mean `silhouette`,
#'   and its `stability`: the mean Jaccard overlap with its best match from other k-medoids starts.
#' * `eigenfeatures`: the `eigenfeature` of each `module` in each treated `sample` and `condition`.
#' * `associations`: for each `module` and `condition`, the `score` that the tree is made from (the
#'   mean eigenfeature, or for `"published"` the correlation), the members' mean `log2_change`, and
#'   the eigenfeature's `correlation` with the treatment's indicator, with `p_value` and `fdr`.
#' * `sweep`: each `n_modules` tried, its best mean `silhouette`, whether it is `in_tree`, and
#'   whether its modules are the `reported` ones.
#' * `fold_changes`: `feature_id` and the log2 fold changes of each sample, imputed ones included.
#' * `overview`: one row. `n_input` features less `n_sparse` and `n_constant` ones leave
#'   `n_features`, of which `n_mean_imputed`; `min_intensity` is the filter's threshold. ICA had
#'   `n_components`, found `n_robust` and left `n_unconverged` starts; `n_modules` are reported.
#'   `pc1_share` and `pc2_share` are shares of variance. `p_value` tests that the treatments differ,
#'   and `meaningful` says that they do and that some effect is significant (`NA` without
#'   replicates). `direct_agreement` is the cophenetic correlation of the two trees, and
#'   `replicate_share` and `direct_replicate_share` are the shares of samples nearest to a
#'   replicate.
#' * `settings`: one row with the arguments and settings that were used.
#' @references Simopoulos CMA, Ning Z, Li L, Khamis MM, Zhang X, Lavallee-Adam M, Figeys D.
#'   MetaProClust-MS1: a tool for clustering metaproteomes using rapid MS1 profiling. Preprint.
#' @family MS1 screens
#' @examples
#' features <- read_features(proteoshift_example("mpc_features.tsv.gz"))
#' design <- read_design(proteoshift_example("mpc_design.tsv"))
#' screen <- mpc_ms1(features, design, control = "DMSO")
#' summary(screen)
#' plot(screen)
#' @export
mpc_ms1 <- function(x, design, control = NULL, method = c("consensus", "published"),
                    scale = c("intensity", "ratio", "log2_ratio"), remove_batch = FALSE,
                    alpha = 0.05, settings = mpc_settings(), seed = 1, threads = NULL,
                    BPPARAM = NULL) { # nolint: object_name_linter.
  run <- list(
    method = check_choice(method), scale = check_choice(scale),
    remove_batch = check_flag(remove_batch), alpha = check_number(alpha, 0, 1),
    seed = check_seed(seed)
  )
  threads <- check_threads(threads)
  check_bpparam(BPPARAM)
  input <- quant_input(
    x, design, c("condition", if (remove_batch) "batch"),
    id = "feature_id", signed = run$scale == "log2_ratio"
  )
  design <- input$design
  run["control"] <- list(check_control(control, design))
  settings <- c(run, resolve_mpc_settings(settings, run$method, run$scale, input$table))
  check_screen(input$table, design, settings, threads)

  screen <- prepare_screen(input$table, design, settings, threads)
  modules <- find_screen_modules(screen, design, settings, threads, BPPARAM)
  tree <- supported_tree(modules$pools, settings, threads, BPPARAM)
  screen_result(input$table, design, screen, modules, tree, settings)
}

check_screen <- function(table, design, settings, threads) {
  check_treatments(design, settings$control)
  check_table(design, settings$group_by)
  check_filled(design, settings$group_by, "design")
  if (settings$remove_batch) {
    screen_model(design, remove_batch = TRUE)
  } else if (length(unique(design[["batch"]])) > 1) {
    ps_inform("The design has batches; {.code remove_batch = TRUE} would remove them.")
  }
  n <- as.double(nrow(table))
  m <- as.double(nrow(design))
  # About a dozen copies of the table live at once, beside the labels and the unmixing matrices.
  runs <- length(settings$n_modules) * settings$n_medoid_starts + settings$n_reruns
  check_memory(
    8 * (12 * n * m + n * runs + (3 * settings$n_starts + 30 * threads) * m^2),
    paste(big_number(n), "features in", big_number(m), "samples"),
    "Filter the features first, split the screen, or use fewer ICA starts."
  )
}

# The fit of the chosen method, with the sweep's `runs`, the reported `labels` and their
# `stability`, and ICA's `counts`.
find_screen_modules <- function(screen, design, settings, threads, param) {
  treated <- !design$condition %in% settings$control
  conditions <- design$condition[treated]
  # In the order of the labels, so that the order of a design's rows changes nothing.
  sorted <- intersect(order(design$label, method = "radix"), which(treated))
  ica <- robust_sources(screen$fold_changes[, sorted], settings, threads, param)
  points <- correlation_rows(ica$sources)
  runs <- sweep_modules(points, settings, threads)
  values <- if (is.null(screen$log_values)) screen$fold_changes else 2^screen$log_values
  fit <- if (settings$method == "consensus") {
    consensus_fit(runs, values[, treated], conditions, threads)
  } else {
    published_fit(runs, values[, treated], conditions, settings$association)
  }
  labels <- runs$labels[, fit$best]
  runs$labels <- NULL
  stability <- module_stability(points, labels, settings, threads)
  c(fit, list(runs = runs, labels = labels, stability = stability, counts = ica$counts))
}
