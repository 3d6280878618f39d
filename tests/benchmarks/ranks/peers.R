# Rscript peers.R FILE exact|shift: prints the seconds that one call takes, and what it finds.
arguments <- commandArgs(TRUE)
d <- read.csv(arguments[1], stringsAsFactors = TRUE)
if (arguments[2] == "exact") {
  work <- function() coin::pvalue(coin::wilcox_test(value ~ arm, d, distribution = "exact"))
  found <- work()
  seconds <- median(replicate(5, system.time(replicate(20, work()))[["user.self"]])) / 20
} else {
  seconds <- system.time(found <- wilcox.test(value ~ arm, d, conf.int = TRUE, exact = FALSE)$estimate)[["user.self"]]
}
cat(seconds, format(found[[1]], digits = 15))
