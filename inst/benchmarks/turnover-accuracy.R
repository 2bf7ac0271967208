# Accuracy of the turnover workflow, on simulated series and on three public data sets.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-turnover.R", package = "proteoshift"))
ENRICHMENT <- 0.06075

spearman <- function(a, b) cor(a, b, method = "spearman", use = "complete.obs")

score <- function(case, series, rates) {
  truth <- series$truth[match(rates$protein_id, series$truth$protein_id), ]
  error <- 100 * (rates$kd / truth$kd - 1)
  covers <- function(low, high, true) 100 * mean((low <= true & true <= high) %in% TRUE)
  data.frame(
    case = case, median_error = median(abs(error)), p95_error = quantile(abs(error), 0.95),
    kd_bias = median(error), kd_cover = covers(rates$kd_low, rates$kd_high, truth$kd),
    ks_bias = 100 * median(rates$ks / truth$ks - 1),
    ks_cover = covers(rates$ks_low, rates$ks_high, truth$ks)
  )
}

simulated_case <- function(case, ..., fit = function(fractions, series) kd_ks(fractions)) {
  series <- simulate_turnover(600, ...)
  score(case, series, fit(suppressWarnings(labelled_fraction(series$x, series$design)), series))
}

poster <- simulate_turnover(600)
from_i1 <- labelled_fraction(poster$x, poster$design, enrichment = ENRICHMENT, method = "i1")
lagging <- 0.00364 + (ENRICHMENT - 0.00364) * (1 - exp(-c(11, 1, 2, 4, 6, 8, 11) / 3))
show_table(
  "Simulated, in %. Must: median 1.5, 95th percentile 6, cover 90-98, growing bias within 3",
  simulated_case("like the poster's"),
  score("the same, by the poster's methods", poster, kd_ks(from_i1, method = "published")),
  simulated_case("growing 2-fold, growth given",
    growth = 2, loading_sd = 0.2,
    fit = function(fractions, series) kd_ks(fractions, "measured", growth = series$design)
  ),
  simulated_case("growing 2-fold, growth ignored", growth = 2),
  simulated_case("precursor pool lags", enrichment = lagging),
  simulated_case("three channels", n_channels = 3),
  simulated_case("distorted ions, scattered peptides and samples",
    distortion = 0.03, peptide_sd = 0.1, sample_sd = 0.1
  )
)
show_table(
  "Enrichment in %. Must: within 0.2 of 6.075",
  100 * as.data.frame(label_enrichment(poster$x, poster$design, by = "all"))[3:5]
)

tested_case <- function(case, ...) {
  series <- simulate_turnover(600, conditions = c("a", "b"), ...)
  test <- kd_test(labelled_fraction(series$x, series$design))
  changed <- test$protein_id %in% series$truth$protein_id[series$truth$changed]
  data.frame(
    case = case, found = 100 * mean(test$significant[changed]),
    others_below_0.05 = 100 * mean(test$P.Value[!changed] < 0.05, na.rm = TRUE)
  )
}
show_table(
  "A tenth 1.5-fold faster, in %. Must: found 90, others 2-8",
  tested_case("like the poster's"),
  tested_case("with all three scatters", distortion = 0.03, peptide_sd = 0.1, sample_sd = 0.1)
)

# Mouse liver in heavy water

liver <- read_isotopologues(data_file("turnover", "liver_isotopologues.tsv.gz"))
design <- read_design(data_file("turnover", "liver_design.tsv"))
d2ome <- read.delim(data_file("turnover", "liver_d2ome_rates.tsv"))
d2ome_ions <- read.delim(data_file("turnover", "liver_d2ome_peptide_rates.tsv.gz"))
fractions <- suppressWarnings(labelled_fraction(liver, design, "2H"))

agreement <- function(case, rates, keep) {
  both <- merge(rates, d2ome, by = "protein_id", suffixes = c("", "_d2ome"))
  both <- both[which(eval(substitute(keep), both) & !is.na(both$kd + both$kd_d2ome)), ]
  data.frame(
    case = case, proteins = nrow(both), spearman = spearman(both$kd, both$kd_d2ome),
    median_ratio = median(both$kd / both$kd_d2ome)
  )
}
rates <- kd_ks(fractions)
from_i1 <- suppressWarnings(labelled_fraction(liver, design, "2H", method = "i1"))
published <- kd_ks(from_i1, method = "published")
show_table(
  "Liver against d2ome. Must: Spearman 0.9 on 1,250 proteins",
  agreement("3 or more peptides in d2ome", rates, n_peptides_d2ome >= 3),
  agreement("of those, the valid fits", rates, n_peptides_d2ome >= 3 & valid),
  agreement("valid fits with 3 or more peptides here", rates, n_peptides >= 3 & valid),
  agreement("all valid fits", rates, valid),
  agreement("from I1, 3 or more in d2ome", kd_ks(from_i1), n_peptides_d2ome >= 3),
  agreement("the poster's methods, 3 or more in d2ome", published, n_peptides_d2ome >= 3)
)

# Each protein's peptides are dealt at random into two halves, which are fitted apart.
set.seed(1)
peptides <- unique(liver[c("protein_id", "peptide")])
peptides <- peptides[sample(nrow(peptides)), ]
half <- ave(seq_len(nrow(peptides)), peptides$protein_id, FUN = seq_along) %% 2
names(half) <- peptides$peptide
halves <- kd_ks(transform(as.data.frame(fractions), condition = half[peptide]))
halves <- merge(halves[halves$condition == 0, ], halves[halves$condition == 1, ], by = "protein_id")
good <- d2ome_ions[which(d2ome_ions$r_squared >= 0.8 & d2ome_ions$kd > 0), ]
theirs <- tapply(good$kd, list(good$protein_id, half[good$peptide]), median)
split_half <- function(case, ids) {
  h <- halves[which(halves$protein_id %in% ids & halves$kd.x > 0 & halves$kd.y > 0), ]
  margin <- qt(0.975, h$df.x + h$df.y) * sqrt(h$kd_se.x^2 + h$kd_se.y^2)
  d <- theirs[rownames(theirs) %in% ids, ]
  data.frame(
    case = case, proteins = nrow(h), gap = median(abs(log2(h$kd.x / h$kd.y))),
    d2ome_gap = median(abs(log2(d[, 1] / d[, 2])), na.rm = TRUE),
    within_interval = 100 * mean(abs(h$kd.x - h$kd.y) <= margin)
  )
}
six_or_more <- function(ids) names(which(table(ids) >= 6))
show_table(
  "Liver, split halves. Must: gap 0.17; goal 0.13",
  split_half("6 or more ions with R2 >= 0.8 in d2ome", six_or_more(good$protein_id)),
  split_half("6 or more peptides", six_or_more(peptides$protein_id))
)

# Why a plain fit runs above d2ome. d2ome follows the share of I0, which falls from its natural
# value towards that times (1 - enrichment)^sites. The steps lead from that fit to the envelope's.
raw <- suppressWarnings(labelled_fraction(liver, design, "2H", time_zero = FALSE))
reference <- setNames(good$kd, paste(good$peptide, good$charge))
ion <- match(paste(raw$peptide, raw$charge), names(reference))
channels <- as.matrix(liver[paste0("i", 0:5)])
measured <- !is.na(channels) & channels > 0
envelope_at <- function(enrichment) {
  as.matrix(isotope_envelope(raw$peptide, "2H", enrichment, 6, raw$sites)[-(1:2)])
}
natural <- envelope_at(NULL)
labelled <- envelope_at(raw$enrichment)
from_i0 <- function(share, start = natural[, 1]) {
  (1 - share / start) / (1 - (1 - raw$enrichment)^raw$sites)
}
# d2ome's natural envelopes, which it lists for albumin, are a little heavier than IUPAC's
# abundances give. The power that turns our share of I0 into theirs carries that to every ion.
albumin <- read.csv(data_file("turnover", "d2ome_ALBU_MOUSE.Quant.csv"), skip = 4, header = FALSE)
ours <- as.matrix(isotope_envelope(albumin$V1, n_channels = 6)[-(1:2)])
power <- median(log(albumin$V6 / 100) / log(ours[, 1] / rowSums(ours)))
d2ome_start <- (natural[, 1] / rowSums(natural))^power
plain_fit <- local({
  dot <- function(a, b) rowSums(a * b * measured, TRUE)
  nl <- dot(natural, labelled)
  old <- dot(labelled, labelled) * dot(natural, channels) - nl * dot(labelled, channels)
  new <- dot(natural, natural) * dot(labelled, channels) - nl * dot(natural, channels)
  determinant <- dot(natural, natural) * dot(labelled, labelled) - nl^2
  list(lpf = new / (old + new), total = (old + new) / determinant)
})
# The least-squares ratio to d2ome's rate, for each ion, on a grid of 1% steps.
against <- function(case, lpf) {
  used <- which(!is.na(ion + lpf))
  ratios <- 1.01^(-30:40)
  decay <- reference[ion[used]] * raw$time[used]
  squares <- sapply(ratios, function(r) rowsum((lpf[used] - 1 + exp(-r * decay))^2, ion[used]))
  data.frame(case = case, median_ratio = median(ratios[max.col(-squares, "first")]))
}
plain_start <- plain_fit$lpf[raw$time == 0][match(ion, ion[raw$time == 0])]
share <- channels[, 1] / rowSums(channels, TRUE)
exact_lpf <- 1 - exp(-reference[ion] * raw$time)
exact <- ((1 - exact_lpf) * natural + exact_lpf * labelled) * measured
show_table(
  "Liver, each ion's rate over d2ome's",
  against("I0 over the measured channels, d2ome's natural envelope", from_i0(share, d2ome_start)),
  against("with IUPAC's natural envelope", from_i0(share)),
  against("with I0 over the whole envelope", from_i0(channels[, 1] / plain_fit$total)),
  against("plain envelope fit", plain_fit$lpf),
  against("plain envelope fit, less its value at time 0", plain_fit$lpf - plain_start),
  against("noise-free: I0 over the measured channels", from_i0(exact[, 1] / rowSums(exact))),
  against("noise-free: I0 over the whole envelope", from_i0(exact[, 1]))
)

show_table("Liver, time 0", data.frame(
  d2ome_power = power, median_plain_lpf = median(plain_fit$lpf[raw$time == 0], na.rm = TRUE)
))

# Medicago at high 15N. Beside Protover stands a count without a model of the label: old protein is
# the envelope of time 0 scaled to I0, and whatever exceeds it is new.

path <- data_file("turnover", "protover_15n.tsv.gz")
protover <- read.delim(path)
x <- read_isotopologues(path)
design <- unique(data.frame(label = protover$Filename, time = protover$TimePoint))
fit <- withCallingHandlers(labelled_fraction(x, design), warning = function(warning) {
  cat("\nWarning:", conditionMessage(warning), "\n")
  invokeRestart("muffleWarning")
})
channels <- as.matrix(x[grep("^i[0-9]+$", names(x))])
at_start <- which(fit$time == 0)[match(fit$peptide, fit$peptide[fit$time == 0])]
old <- channels[at_start, ] * channels[, 1] / channels[at_start, 1]
counted <- 1 - rowSums(pmin(old, channels), TRUE) / rowSums(channels, TRUE)
compare <- function(case, rows) {
  data.frame(
    case = case, n = sum(rows), r = cor(fit$lpf[rows], protover$RIA[rows]),
    median_ours = median(fit$lpf[rows]), median_protover = median(protover$RIA[rows]),
    count_differs_by = max(abs(counted - protover$RIA)[rows])
  )
}
show_table("Protover: enrichment", as.data.frame(label_enrichment(x, design, by = "all"))[3:7])
show_table(
  "Protover: fractions",
  compare("all", !is.na(fit$lpf)), compare("after time 0", fit$time > 0),
  do.call(rbind, lapply(c(24, 48, 72, 96), function(t) compare(paste(t, "h"), fit$time == t)))
)

# Arabidopsis leaves, at protein level. Fractions and abundances come from different samples.

li <- read.delim(data_file("turnover", "li2017_arabidopsis.tsv.gz"))
li <- with(li, data.frame(
  protein_id = prot_id, condition = leaf_id, time = time_day, lpf = labeled_fraction,
  abundance = rel_abundance
))
leaves <- function(case, fcp) {
  rates <- kd_ks(li[!is.na(li$lpf), ], fcp)
  kd <- with(rates[rates$valid, ], tapply(kd, list(protein_id, condition), c))
  pairs <- combn(colnames(kd), 2)
  do.call(rbind, apply(pairs, 2, function(pair) {
    ratio <- kd[, pair[2]] / kd[, pair[1]]
    data.frame(
      case = case, leaves = paste(pair, collapse = ", "), proteins = sum(!is.na(ratio)),
      spearman = spearman(kd[, pair[1]], kd[, pair[2]]), median_ratio = median(ratio, na.rm = TRUE)
    )
  }))
}
leaf_rates <- kd_ks(li[!is.na(li$lpf), ], li[-4])
show_table("Arabidopsis: each leaf", summary(leaf_rates))
show_table("Arabidopsis: fits that are not valid", as.data.frame(table(reason = leaf_rates$reason)))
show_table("Arabidopsis: agreement", leaves("measured FCP", li[-4]), leaves("steady", "steady"))
