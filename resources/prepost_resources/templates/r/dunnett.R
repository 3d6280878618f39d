# ---- Dunnett's single step ----

# P(max |T| > t). mvtnorm takes whole df, so the ratio to the plain p is interpolated between them, in 1 / df.
dunnett_p <- function(t, df, covariance) {
  count <- nrow(covariance)
  plain <- function(df) 2 * pt(-abs(t), df)
  if (is.na(df) || count == 1 || plain(df) == 0) return(plain(df))
  whole <- max(floor(df), 1) + 0:1
  ratios <- sapply(whole, function(df) (1 - mvtnorm::pmvt(
    rep(-abs(t), count), rep(abs(t), count), df = df, corr = cov2cor(covariance), abseps = 1e-5)) / plain(df))
  ratio <- approx(1 / whole, pmin(pmax(ratios, 1), count), 1 / df, rule = 2)$y
  min(ratio * plain(df), 1)
}

dunnett_critical <- function(df, covariance) {
  alpha <- 1 - settings$level
  ends <- qt(1 - alpha / 2 / c(1, nrow(covariance)), df)
  if (is.na(df) || nrow(covariance) == 1) return(ends[1])
  uniroot(function(t) log(dunnett_p(t, df, covariance) / alpha), ends, extendInt = "yes", tol = 1e-4)$root
}

with_dunnett <- function(found, covariance) {
  distinct <- unique(found$df)
  reach <- found$se * sapply(distinct, dunnett_critical, covariance)[match(found$df, distinct)]
  found$p_adjusted <- mapply(dunnett_p, found$estimate / found$se, found$df, MoreArgs = list(covariance))
  found$ci_low_adjusted <- found$estimate - reach
  found$ci_high_adjusted <- found$estimate + reach
  structure(found, family = covariance)
}
