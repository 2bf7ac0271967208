# Least squares for rows with gaps, in the form that limma's tests take.

# What limma::lmFit() gives, with NA for the coefficients that a row's gaps leave open. Given one
# gap, lmFit() calls lm.fit() for every row. Here rows with the same gaps share a decomposition.
linear_fit <- function(values, design) {
  seen <- is.finite(values)
  fit <- suppressWarnings(limma::lmFit(replace(values, !seen, 0), design))
  gapped <- which(rowSums(seen) < ncol(seen))
  if (length(gapped) == 0) {
    return(fit)
  }
  parts <- fit_by_gaps(t(values[gapped, , drop = FALSE]), as.matrix(design))
  fit$coefficients[gapped, ] <- t(parts$coefficients)
  fit$stdev.unscaled[gapped, ] <- t(parts$unscaled)
  fit$sigma[gapped] <- parts$sigma
  fit$df.residual[gapped] <- parts$df
  fit$Amean <- rowMeans(values, na.rm = TRUE)
  # It is that of the complete rows alone.
  fit$qr <- NULL
  fit
}

# `y` has a column for each protein, and so have the results.
fit_by_gaps <- function(y, design) {
  dimnames(y) <- dimnames(design) <- NULL
  seen <- is.finite(y)
  coefficients <- unscaled <- matrix(NA_real_, ncol(design), ncol(y))
  sigma <- rep(NA_real_, ncol(y))
  df <- numeric(ncol(y))
  pattern <- do.call(number_rows, lapply(seq_len(nrow(y)), function(i) seen[i, ]))
  for (same in split(seq_len(ncol(y)), pattern$id)) {
    used <- seen[, same[1]]
    n <- sum(used)
    if (n == 0) next
    fit <- stats::.lm.fit(design[used, , drop = FALSE], y[used, same, drop = FALSE])
    rank <- fit$rank
    df[same] <- n - rank
    if (n > rank) {
      sigma[same] <- sqrt(.colSums(fit$residuals^2, n, length(same)) / (n - rank))
    }
    if (rank == 0) next
    # The columns that can be estimated come first, in the order of `pivot`.
    first <- seq_len(rank)
    estimated <- fit$pivot[first]
    dim(fit$coefficients) <- c(ncol(design), length(same))
    coefficients[estimated, same] <- fit$coefficients[first, ]
    unscaled[estimated, same] <- sqrt(chol2inv(fit$qr, rank)[(first - 1) * rank + first])
  }
  list(coefficients = coefficients, unscaled = unscaled, sigma = sigma, df = df)
}
