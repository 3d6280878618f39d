# Rscript yes_no.R FILE: prints the median seconds of three analyses of a responder over 200 imputations.
d <- read.csv(commandArgs(TRUE)[1])
analysis <- function() {
  arms <- lapply(split(d, d$arm), function(arm)
    mice::mice(arm[c("pre", "post")], m = 200, method = "norm", maxit = 1, printFlag = FALSE))
  fits <- lapply(1:200, function(number) {
    completed <- do.call(rbind, lapply(names(arms), function(arm) cbind(arm, mice::complete(arms[[arm]], number))))
    glm(pre - post >= 3 ~ arm + pre, binomial, completed)
  })
  mice::pool.scalar(sapply(fits, function(fit) coef(fit)[2]), sapply(fits, function(fit) vcov(fit)[2, 2]))
}
invisible(analysis())
cat(median(replicate(3, system.time(analysis())[["elapsed"]])))
