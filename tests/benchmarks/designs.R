# Rscript designs.R FILE gls|lmerTest: prints the median seconds of three fits.
arguments <- commandArgs(TRUE)
d <- read.csv(arguments[1])
fit <- function() summary(lmerTest::lmer(y1 ~ arm + y0 + (1 | clinic), d))
if (arguments[2] == "gls") {
  visits <- grep("^y[1-9]", names(d), value = TRUE)
  long <- na.omit(reshape(d, visits, "y", direction = "long"))
  long$visit <- factor(long$time)
  fit <- function() nlme::gls(y ~ visit * (arm + y0), long, nlme::corSymm(form = ~ time | id),
                              nlme::varIdent(form = ~ 1 | visit))
}
invisible(fit())
cat(median(replicate(3, system.time(fit())[["elapsed"]])))
