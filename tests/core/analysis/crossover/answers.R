# R's answers for this folder's tests, with an indicator for each person.
# From the project's root: Rscript tests/core/analysis/crossover/answers.R
library(clubSandwich)
d <- read.csv("tests/reference/synthetic/crossover-three.csv", stringsAsFactors = TRUE)
d$treatment <- relevel(d$treatment, "Placebo")
d <- d[seq_len(nrow(d)) %% 9 != 0, ]  # less balanced still
d$post[d$id == 1 & d$period == 2] <- NA  # so that one person has a single value
terms <- c("treatmentBeetroot", "treatmentSpinach", "factor(period)2", "factor(period)3")

answers_of <- function(formula) {
  used <- na.omit(d)
  used <- used[used$id %in% used$id[duplicated(used$id)], ]
  model <- lm(update(formula, . ~ treatment + factor(period) + . + factor(id)), used)
  cr2 <- vcovCR(model, used$id, "CR2")
  robust <- coef_test(model, cr2, coefs = terms)
  pair <- linear_contrast(model, cr2, rbind((names(coef(model)) == terms[2]) - (names(coef(model)) == terms[1])))
  list(estimate = coef(model)[terms], ols_se = sqrt(diag(vcov(model)))[terms], ols_df = model$df.residual,
       ols_overall = unlist(drop1(model, "treatment", test = "F")[2, c("F value", "Pr(>F)")]),
       cr2_se = robust$SE, cr2_df = robust$df_Satt, cr2_pair = c(pair$Est, pair$SE, pair$df),
       cr2_overall = unlist(Wald_test(model, constrain_zero(terms[1:2]), cr2)[c("Fstat", "p_val")]),
       people = c(length(unique(used$id)), table(used$treatment)))
}
answers <- lapply(list(ancova1 = post ~ pre, "anova-post" = post ~ 1, "anova-change" = I(post - pre) ~ 1), answers_of)

entries <- function(parts, indent) paste0(indent, '"', names(parts), '": ', parts, collapse = ",\n")
vectors <- function(values) sapply(values, function(v) paste0("[", toString(sprintf("%.12g", v)), "]"))
groups <- sapply(answers, function(each) paste0("{\n", entries(vectors(each), "    "), "\n  }"))
writeLines(c("{", entries(groups, "  "), "}"), "tests/core/analysis/crossover/answers.json")
