# ---- Tipping points ----

# The pooled fit as a function of the shift. Estimates are linear in it and variances quadratic, so three fits do.
under_shift <- function(imputations, ...) {
  unit <- sd(checked(imputations)$completed[[1]], na.rm = TRUE)
  fits <- lapply(c(-unit, 0, unit), function(delta) fit_each(imputations, ..., delta = delta))
  function(delta) {
    x <- delta / unit
    curve <- function(part) Reduce(`+`, Map(function(fit, weight) weight * fit[[part]],
                                            fits, c(x * (x - 1) / 2, 1 - x^2, x * (x + 1) / 2)))
    pooled(list(estimates = curve("estimates"), within = curve("within"), df = fits[[2]]$df))
  }
}

# The shift nearest zero at which one arm's interval reaches `bounds` or, without any, no effect.
tipping_point <- function(shifted, arm, family, bounds = NULL) {
  start <- checked(shifted)(0)
  if (is.null(bounds)) bounds <- if (start$estimate[[arm]] > 0) c(0, Inf) else c(-Inf, 0)
  clearance <- function(delta, level) {
    fit <- shifted(delta)
    reach <- qt((1 + level) / 2, fit$df[[arm]]) * sqrt(fit$covariance[arm, arm])
    min(fit$estimate[[arm]] - bounds[1], bounds[2] - fit$estimate[[arm]]) - reach
  }
  nearest <- function(level) {
    steps <- sqrt(start$covariance[arm, arm]) * c(0, 1.25^(-10:45))
    for (step in seq_along(steps)[-1]) {
      crossed <- Filter(function(sign) clearance(sign * steps[step], level) * clearance(0, level) < 0, c(-1, 1))
      roots <- sapply(crossed, function(sign)
        uniroot(clearance, sign * steps[step - 0:1], level = level, tol = 1e-6 * steps[2])$root)
      if (length(roots)) return(roots[which.min(abs(roots))])
    }
    stop("no shift changes the conclusion")
  }
  if (length(family) == 1) return(nearest(settings$level))
  shift <- 0
  for (round in 1:2) {  # Dunnett's allowance moves a little with the shift
    fit <- shifted(shift)
    shift <- nearest(2 * pt(dunnett_critical(fit$df[[arm]], fit$covariance[family, family]), fit$df[[arm]]) - 1)
  }
  shift
}
