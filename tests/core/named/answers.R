# R's answers for this folder's tests. From the project's root: Rscript tests/core/named/answers.R
d <- read.csv("tests/reference/synthetic/arms-and-visits.csv", stringsAsFactors = TRUE)
d$arm <- relevel(d$arm, "Usual care")
columns <- c("pain_0", "pain_6w", "pain_3m", "pain_6m")

group_by_time <- function(y) {
  fit <- lm(y ~ arm, d, contrasts = list(arm = "contr.sum"))
  tests <- car::Anova(fit, idata = data.frame(time = factor(1:4)), idesign = ~ time, type = 3)
  found <- summary(tests, multivariate = FALSE)
  table <- found$univariate.tests[c("arm", "time", "arm:time"), ]
  mauchly <- mauchly.test(fit, X = ~ 1)
  list(n = nobs(fit), squares = table[, "Sum Sq"], error_squares = table[, "Error SS"], f = table[, "F value"],
       p = table[, "Pr(>F)"], epsilon = found$pval.adjustments["time", "GG eps"],
       p_corrected = found$pval.adjustments[c("time", "arm:time"), "Pr(>F[GG])"],
       mauchly_w = mauchly$statistic, mauchly_p = mauchly$p.value)
}
y <- as.matrix(d[columns])
carried <- y
for (visit in 2:4) carried[, visit] <- ifelse(is.na(y[, visit]), carried[, visit - 1], y[, visit])

# Each gives the two arms' effects at 6 months, their standard errors, and age's slope.
common_effects <- function(formula, visits) {
  long <- reshape(cbind(d, baseline = d$pain_0), direction = "long", varying = columns, v.names = "y", timevar = "t")
  long <- long[long$t %in% visits, ]
  long$position <- long$t - min(visits) + 1
  long$effect <- outer(paste(as.integer(long$arm), long$t), paste(2:3, rep(4:2, each = 2)), "==") + 0
  fit <- nlme::gls(formula, long, nlme::corSymm(form = ~ position | id), nlme::varIdent(form = ~ 1 | t),
                   na.action = na.omit, control = list(tolerance = 1e-10, msTol = 1e-12, msMaxIter = 500))
  effects <- c("effect1", "effect2")
  list(estimate = coef(fit)[effects], se = sqrt(diag(vcov(fit)))[effects], age = coef(fit)["age"])
}

tested <- function(test) c(test$statistic, test$parameter, test$p.value)
two <- droplevels(d[d$arm != "Exercise and CBT", ])
answers <- list(
  "as measured" = group_by_time(y), ratio = group_by_time(log(y)), locf = group_by_time(carried),
  mmrm = common_effects(y ~ effect + factor(t) + baseline + age + site, 2:4),
  crm = common_effects(y ~ effect + factor(t) + age + site, 1:4),
  balance = list(
    "welch-f" = tested(oneway.test(pain_0 ~ arm, d)),
    "welch-t" = tested(t.test(pain_0 ~ relevel(arm, "Exercise"), two)),
    "kruskal-wallis" = tested(kruskal.test(pain_0 ~ arm, d)),
    "chi-square" = tested(chisq.test(table(d$site, d$arm))),
    "uncorrected" = tested(chisq.test(table(two$age > 50, two$arm), correct = FALSE)),
    "fisher" = tested(fisher.test(table(two$age < 33, two$arm)))))

entries <- function(parts, indent) paste0(indent, '"', names(parts), '": ', parts, collapse = ",\n")
vectors <- function(values) sapply(values, function(v) paste0("[", toString(sprintf("%.12g", v)), "]"))
groups <- sapply(answers, function(each) paste0("{\n", entries(vectors(each), "    "), "\n  }"))
writeLines(c("{", entries(groups, "  "), "}"), "tests/core/named/answers.json")
