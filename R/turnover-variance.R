# Variances and slopes of many small groups.

# Draws each variance towards the common one, as far as their scatter is that of chance (Smyth's
# moment estimate of a scaled F distribution). Too few of them to learn from get `fallback`.
moderate_variances <- function(variance, df, fallback = list(value = 0, df = 0), min_count = 10) {
  df[!is.finite(variance) | is.na(df)] <- 0
  variance[df == 0] <- 0
  known <- which(df >= 0.75 & variance > 0)
  prior <- fallback
  if (length(known) >= min_count) {
    half <- df[known] / 2
    logs <- log(pmax(variance[known], 1e-5 * stats::median(variance[known])))
    logs <- logs - digamma(half) + log(half)
    excess <- max(stats::var(logs) - mean(trigamma(half)), trigamma(25))
    half <- stats::uniroot(function(x) trigamma(x) - excess, c(1e-3, 26), tol = 1e-10)$root
    prior <- list(value = exp(mean(logs) + digamma(half) - log(half)), df = 2 * half)
  }
  total <- df + prior$df
  list(value = finite_or_na((df * variance + prior$df * prior$value) / total), df = total)
}

# How far the scatter between peptides, or between samples, exceeds what noise explains.
excess_scatter <- function(observed, expected, df) {
  ratio <- moderate_variances(observed / expected, df, fallback = list(value = 1, df = 3))
  total <- expected * ratio$value
  list(variance = pmax(0, total - expected), total = total, df = ratio$df)
}

# The least-squares slope of `y` on `x` in each group, through the origin or with an intercept.
slope_by <- function(y, x, group, n, intercept) {
  if (intercept) {
    x <- x - mean_by(x, group, n)[group]
    y <- y - mean_by(y, group, n)[group]
  }
  xx <- sum_by(x^2, group, n)
  slope <- finite_or_na(sum_by(x * y, group, n) / xx)
  df <- tabulate(group, n) - 1 - intercept
  squares <- sum_by((y - slope[group] * x)^2, group, n)
  data.frame(slope = slope, se = finite_or_na(sqrt(squares / pmax(df, 0) / xx)), df = df)
}

# The number of distinct values of `x` in each group.
distinct_by <- function(x, group, n) {
  tabulate(group[number_rows(group, x)$first], n)
}

# The median of a variance with `df` degrees of freedom and a mean of 1 (Wilson and Hilferty).
median_of_variance <- function(df) {
  root <- 1 - 2 / (9 * df)
  root * root * root
}
