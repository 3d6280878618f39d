# Rscript pairs.R FILE: prints the median seconds for every pair of arms at each visit, with Tukey's p and interval.
# It is less work than PrePost is timed on: three regressions and a pooled MMRM, on one df each, and nothing drawn.
d <- read.csv(commandArgs(TRUE)[1], stringsAsFactors = TRUE)
visits <- grep("^y[1-9]", names(d), value = TRUE)
arms <- nlevels(d$arm)
pairs <- t(combn(arms, 2, function(pair) (seq_len(arms) == pair[2]) - (seq_len(arms) == pair[1])))

tukey <- function(means, covariance, df) {
  estimate <- pairs %*% means
  se <- sqrt(rowSums(pairs %*% covariance * pairs))
  reach <- qtukey(0.95, arms, df) / sqrt(2) * se
  cbind(estimate - reach, estimate + reach, ptukey(sqrt(2) * abs(estimate) / se, arms, df, lower.tail = FALSE))
}
regressions <- function() for (visit in visits) for (model in c("y ~ 0 + arm + y0", "y - y0 ~ 0 + arm", "y ~ 0 + arm")) {
  fit <- lm(as.formula(model), cbind(d, y = d[[visit]]))
  tukey(coef(fit)[1:arms], sandwich::vcovHC(fit, "HC2")[1:arms, 1:arms], fit$df.residual)
}
mmrm <- function() {
  long <- na.omit(reshape(d, visits, "y", direction = "long"))
  long$visit <- factor(long$time)
  fit <- nlme::gls(y ~ 0 + visit:arm + visit:y0, long, nlme::corSymm(form = ~ time | id),
                   nlme::varIdent(form = ~ 1 | visit))
  for (visit in levels(long$visit)) {
    terms <- paste0("visit", visit, ":arm", levels(d$arm))
    tukey(coef(fit)[terms], vcov(fit)[terms, terms], nrow(d) - arms - 1)
  }
}
regressions() # to warm up
cat(median(replicate(3, system.time({regressions(); mmrm()})[["elapsed"]])))
