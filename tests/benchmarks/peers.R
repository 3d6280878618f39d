# The same work in R. Prints its seconds, "tuned" or as usual. Debian has no mmrm, so nlme::gls stands in:
# it fits a pooled covariance without Kenward-Roger, which is less work than PrePost is timed on.
suppressMessages({library(sandwich); library(nlme); library(boot)})
d <- read.csv(commandArgs(TRUE)[1])
d <- data.frame(id = d$id, g = as.numeric(d$arm == "Drug"), y0 = d$weight_0, y1 = d$weight_6m)
long <- data.frame(id = d$id, g = d$g, t = rep(0:1, each = nrow(d)), y = c(d$y0, d$y1))
long <- long[order(long$id), ]

models <- function() {
  for (f in list(y1 ~ g, I(y1 - y0) ~ g, y1 ~ g + y0, y1 ~ g * I(y0 - mean(y0)))) vcovHC(lm(f, d), "HC2")
  for (f in list(y ~ g * t, y ~ t + I(g * t))) gls(f, long, corSymm(form = ~ 1 | id), varIdent(form = ~ 1 | t))
}
tuned <- function() {
  control <- which(d$g == 0); treated <- which(d$g == 1)
  g <- d$g[c(control, treated)]; y0 <- d$y0; y1 <- d$y1
  drawn <- rbind(matrix(sample(control, 5000 * length(control), TRUE), ncol = 5000),
                 matrix(sample(treated, 5000 * length(treated), TRUE), ncol = 5000))
  vapply(seq_len(5000), function(b) {
    i <- drawn[, b]; x <- y0[i]; x <- x - sum(x) / length(x); y <- y1[i]
    c(.lm.fit(cbind(1, g, x), y)$coefficients[2], .lm.fit(cbind(1, g, x, g * x), y)$coefficients[2])
  }, numeric(2))
}
usual <- function() boot(d, function(data, i) {
  x <- data[i, ]
  c(coef(lm(y1 ~ g + y0, x))[2], coef(lm(y1 ~ g * I(y0 - mean(y0)), x))[2])
}, 5000, strata = d$g)

seconds <- function(work, repeats) median(replicate(repeats, system.time(work())[["elapsed"]]))
invisible(models()) # to warm up
cat(seconds(models, 3) + if (commandArgs(TRUE)[2] == "tuned") seconds(tuned, 3) else seconds(usual, 1))
