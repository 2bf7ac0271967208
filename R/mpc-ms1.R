#' Find which treatments of an MS1 screen do something, and which act alike
#'
#' Use this when you have treated a microbiome or cells in many ways and given each sample a short
#' run. The features need not be identified. It tells you which treatments have an effect, which of
#' them have the same one, and which samples deserve a deep MS/MS run. Read `summary()` first: any
#' data give a tree, and the summary says whether this one means anything. `vignette("mpc")` has a
#' worked example.
#'
#' @section Methods:
#' All three filter, normalise and impute the intensities, turn them into log2 fold changes, and
#' group the features into modules by robust ICA and k-medoids (MetaProClust-MS1; Simopoulos et
#' al.). They differ in the distance between treatments.
#'
#' * `"whitened"` correlates the treatments' mean profiles, once the noise between replicates and
#'   what most treatments share are taken out. It finds shared mechanisms best. With under ten
#'   treatments it takes the consensus of modules, with noisy features scaled down, unless drift or
#'   small plates were corrected. Without replicates there is no noise to whiten, and all features
#'   weigh alike.
#' * `"consensus"` averages the distance between the treatments' eigenfeatures over many numbers of
#'   modules.
#' * `"published"` follows the authors' scripts: one number of modules, and a tree from the
#'   correlations of eigenfeatures with treatments. Its tree changes with the seed, and with the
#'   order of the table's columns.
#'
#' @section The design:
#' The columns of [experiment_design] mean here what they mean everywhere. The runs of a `specimen`,
#' and those of a `subject` within a condition, become one sample. Subjects that recur across
#' conditions, and times, are adjusted for. Runs with the `role` qc or blank are never clustered.
#' `"whitened"` does more:
#'
#' * It adjusts for `batch`, centres each plate on its own samples, and filters and compares the
#'   features within each batch or subject, since a donor has strains of its own. Give donors as
#'   `batch` if each has replicate cultures and you ask what a treatment does in these donors. As
#'   `subject`, the donors are the replicates, and a strain of one donor is weak evidence.
#' * It corrects drift over the `run_order`, from the pooled QC runs and the replicates. Times of
#'   injection, written as 2024-03-01 14:05, serve as the order.
#' * It drops features that are imprecise in the QC runs or as high in the blanks; see
#'   [mpc_settings()]. Without a column `role`, conditions named like "QC" or "Blank" get that role.
#' * It takes a lowest value that fills many cells, far below the rest, for "not measured", and it
#'   names runs that lie far from their replicates.
#'
#' @param x A [quant_table] of features, peptides or proteins, or anything that stands for one.
#' @param design A data.frame with `label` and `condition`, the treatment; see [experiment_design].
#' @param control Text: the condition that the others are compared with. It is left out of the
#'   modules and the tree. `NULL` takes the design's control `role`. With no control at all,
#'   intensities are compared with each feature's median and a treatment is tested against the
#'   others, while ratios are tested against 1.
#' @param method Text: `"whitened"`, `"consensus"` or `"published"`.
#' @param scale Text: what `x` holds. `"ratio"` and `"log2_ratio"` skip the intensity threshold; in
#'   `"log2_ratio"`, zero and negative values are data.
#' @param remove_batch `TRUE` fits the design's `batch` beside the conditions and subtracts it from
#'   the log2 values. `NULL` does so for `"whitened"`, if there are batches.
#' @param alpha Number from 0 to 1: the false discovery rate at which an effect is significant.
#' @param settings List from [mpc_settings()]: the settings of the single steps.
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A list of class `mpc_ms1`, with [summary()][summary.mpc_ms1], [plot()][plot.mpc_ms1] and
#'   [as.data.frame()][as.data.frame.mpc_ms1].
#'
#'   **Which treatments do something**
#' * `treatments`: each `condition`, its `cluster` in the tree, its `silhouette` width there and
#'   its `n_samples`. `rms_log2_change` is the root mean square over features of its mean log2
#'   change against the reference, and `effect_size` the same with the share of noise taken out.
#'   `f_ratio` is the squared change over what noise alone would give, after whitening if that is
#'   the method. `p_value`, `fdr` and `significant` test the effect (`NA` without replicates), and
#'   `rank` puts significant and large effects first. `n_changed` counts the features that change at
#'   the false discovery rate `alpha`. Only measured values enter these, and where the conditions'
#'   detection limits differ, only features above the highest. `n_off` counts the features that all
#'   its replicates lack although they would have been detectable, and `n_on` those that the
#'   reference lacks; many give a warning (see `fill_absent` in [mpc_settings()]).
#'
#'   **Which act alike**
#' * `distances`: a [stats::dist] between the treatments, as 1 minus a correlation.
#' * `neighbours`: for each `condition`, each `neighbour` up to `rank` five, at its `distance`.
#'   `support` is the share of redraws of the noise in which their likeness beats all that noise
#'   gives this treatment. A pair is `supported` if that is above `min_au` and not both failed
#'   their tests. `module` is the module that adds most to the likeness, and `features` names
#'   the five features that do. Support and features are those of the whitened profiles in every
#'   method. Without replicates no pair is `supported`, and `support` only says how far a pair
#'   stands out from the screen's other pairs.
#' * `tree`: an [stats::hclust] of `distances`, by average linkage. `direct_tree` is a cross-check,
#'   from 1 - Pearson between the treatments' plain mean fold changes.
#' * `support`: the nodes of the tree, as in [mpc_tree()]. Except in `"published"`, each treatment
#'   is also moved by the scatter of replicates. No node is `supported` when the tree is not
#'   `meaningful`, nor in `"whitened"` one of inert treatments alone, at a distance of 1 or more, or
#'   with a `bp` under a third. Without replicates, only `"published"` marks any.
#'
#'   **What to run deeply**
#' * `samples`: each `sample`, its `condition` and `is_control`, in order of `priority` for a deep
#'   MS/MS run. `deep_run` marks the most typical replicate of each significant treatment, and of
#'   the control. `nearest` is the treated sample most like it in the modules;
#'   `nearest_is_replicate` says whether that has the same treatment, and `direct_is_replicate` the
#'   same without modules. `pc1` to `pc3` are principal component scores, `size_factor` is what the
#'   sample was divided by, and `n_missing` counts its imputed values.
#' * `modules`: each `feature_id` that was kept, with its `module` and the table's annotation.
#'   `loading` is the size of its log2 fold changes along the eigenfeature, and `rank` its place by
#'   that in the module. `n_missing` counts its gaps; `mean_imputed` features had too many for
#'   neighbours, and rank last.
#' * `module_summary`: each `module`, its `n_features`, its `medoid` feature, its mean `silhouette`,
#'   and its `stability`: the mean Jaccard overlap with its best match from other k-medoids starts.
#' * `eigenfeatures`: the `eigenfeature` of each `module` in each treated `sample` and `condition`.
#' * `associations`: for each `module` and `condition`, its `score` (the mean eigenfeature, or for
#'   `"published"` the correlation), the members' mean `log2_change`, and the eigenfeature's
#'   `correlation` with the treatment's indicator, with `p_value` and `fdr`. Where `"whitened"`
#'   adjusts for batches or drift, these test the partial Pearson correlation, given those.
#' * `sweep`: each `n_modules` tried, its best mean `silhouette`, whether it is `in_tree`, and
#'   whether its modules are the `reported` ones.
#' * `fold_changes`: `feature_id` and the log2 fold changes of each sample, imputed ones included.
#'
#'   **The quality of the run**
#' * `runs`: each `sample` and QC run, with its `condition`, `role`, `batch`, `run_order`,
#'   `size_factor` and `n_missing`. `scatter` is its root mean square log2 distance from its
#'   replicates. `drift_before` and `drift_after` place it along the main drift that was corrected.
#' * `feature_quality`: where there are QC or blank runs, each `feature_id` with its `qc_cv`, its
#'   `blank_ratio`, and whether it was `kept`.
#' * `intensities`: a histogram of all values: the `density` between `from_log2` and `to_log2`, and
#'   that bar's `quartile`.
#' * `overview`: one row. `n_input` features less `n_sparse`, `n_constant`, `n_background` and
#'   `n_imprecise` ones leave `n_features`, of which `n_mean_imputed`; `min_intensity` is the
#'   filter's threshold. ICA had `n_components`, found `n_robust` and left `n_unconverged` starts;
#'   `n_modules` are reported. `pc1_share` to `pc3_share` are shares of variance. `p_value` tests
#'   that the treatments differ, and `meaningful` says that they do and that some effect is
#'   significant (`NA` without replicates). `distance_from` is `"whitened"`, `"modules"` or
#'   `"means"`. `direct_agreement` is the cophenetic correlation of the two trees, and
#'   `replicate_share` and `direct_replicate_share` are the shares of samples nearest to a
#'   replicate. `n_qc`, `n_blanks` and `median_qc_cv` describe those runs. `drift_from` is `"qc"`,
#'   `"replicates"` or `NA`, `drift_log2` is the typical correction, and `order_confounded` says
#'   whether replicates were injected together.
#' * `design`: the design of the samples. `settings`: one row with the settings that were used.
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
mpc_ms1 <- function(x, design, control = NULL, method = c("whitened", "consensus", "published"),
                    scale = c("intensity", "ratio", "log2_ratio"), remove_batch = NULL,
                    alpha = 0.05, settings = mpc_settings(), seed = 1, threads = NULL,
                    BPPARAM = NULL, assay = NULL) { # nolint: object_name_linter.
  run <- list(
    method = check_choice(method), scale = check_choice(scale),
    remove_batch = if (!is.null(remove_batch)) check_flag(remove_batch),
    alpha = check_number(alpha, 0, 1), seed = check_seed(seed)
  )
  threads <- check_threads(threads)
  check_bpparam(BPPARAM)
  x <- with_assay(x, assay)
  signed <- run$scale == "log2_ratio"
  input <- quant_input(x, design, "condition", id = "feature_id", signed = signed)
  study <- screen_study(input$design, control, run$method, run$remove_batch)
  run[c("remove_batch", "control")] <- list(study$remove_batch, study$control)
  settings <- c(run, resolve_mpc_settings(settings, run$method, run$scale, input$table))
  check_screen(input$table, study$design, settings, threads)
  study$column <- match(study$design$label, as_utf8(trimws(colnames(x))))

  screen <- prepare_screen(input$table, study, settings, threads, BPPARAM)
  statistics <- feature_statistics(screen, study)
  likeness <- treatment_likeness(statistics, screen, study, settings)
  tests <- treatment_effects(screen, statistics, study, settings, threads)
  modules <- find_screen_modules(screen, statistics, likeness, study, settings, threads, BPPARAM)
  source <- distance_source(likeness, screen, study, settings)
  tree <- screen_tree(source, modules$pools, likeness, study, settings, threads, BPPARAM)
  screen_result(input$table, study, screen, tests, likeness, modules, tree, settings)
}

check_screen <- function(table, design, settings, threads) {
  check_table(design, settings$group_by)
  check_filled(design, settings$group_by, "design")
  n <- as.double(nrow(table))
  m <- as.double(nrow(design))
  # About 16 copies of the table live at once, beside the labels and the unmixing matrices.
  runs <- length(settings$n_modules) * settings$n_medoid_starts + settings$n_reruns
  check_memory(
    8 * (16 * n * m + n * runs + (3 * settings$n_starts + 30 * threads) * m^2),
    paste(big_number(n), "features in", big_number(m), "samples"),
    "Filter the features first, split the screen, or use fewer ICA starts."
  )
}

# The fit of the chosen method, with the sweep's `runs`, the reported `labels` and their
# `stability`, and ICA's `counts`.
find_screen_modules <- function(screen, statistics, likeness, study, settings, threads, param) {
  design <- study$design
  treated <- !design$condition %in% settings$control
  conditions <- design$condition[treated]
  caps <- if (settings$method == "whitened") noise_caps(statistics) else 1
  # In the order of the labels, so that the order of a design's rows changes nothing.
  sorted <- intersect(order_text(design$label), which(treated))
  ica <- robust_sources(screen$fold_changes[, sorted] / caps, settings, threads, param)
  points <- correlation_rows(ica$sources)
  runs <- sweep_modules(points, settings, threads)
  values <- if (is.null(screen$log_values)) screen$fold_changes else 2^screen$log_values
  values <- values[, treated]
  fit <- switch(settings$method,
    consensus = consensus_fit(runs, values, conditions, threads),
    published = published_fit(
      runs, values, conditions, settings$association, order(study$column[treated])
    ),
    whitened = {
      centred <- (values - likeness$baseline[, conditions]) / caps
      centred[-screen$usable, ] <- 0
      whitened_fit(runs, centred, values, conditions, threads)
    }
  )
  labels <- runs$labels[, fit$best]
  runs$labels <- NULL
  stability <- module_stability(points, labels, settings, threads)
  c(fit, list(runs = runs, labels = labels, stability = stability, counts = ica$counts))
}
