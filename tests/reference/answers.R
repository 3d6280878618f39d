# Writes answers.json: R's figures for everything that cases.json does not cover.
# Run it in this folder with Rscript. The tests read the JSON and need no R.
suppressMessages({library(sandwich); library(lmtest); library(car); library(emmeans); library(mice); library(nlme)})
set.seed(1)
d <- read.csv("synthetic/dropout.csv")
d$g <- as.integer(d$arm == "Drug")
d$site <- factor(d$site)
both <- d[complete.cases(d), ]
hc2 <- function(m) vcovHC(m, "HC2")
effect <- function(m, v = hc2(m), term = "g") {
  row <- coeftest(m, v)[term, ]
  ci <- coefci(m, term, vcov. = v)
  list(estimate = row[[1]], se = row[[2]], df = m$df.residual, p = row[[4]], ci_low = ci[1], ci_high = ci[2])
}
described <- function(x) list(n = sum(!is.na(x)), mean = mean(x, na.rm = TRUE), sd = sd(x, na.rm = TRUE),
                              interval = as.numeric(t.test(x)$conf.int))
a <- list(source = paste0(R.version.string, "; ", paste(sapply(
  c("sandwich", "lmtest", "car", "emmeans", "mice", "nlme"), function(p) paste(p, packageVersion(p))), collapse = ", ")))

a$arms <- lapply(0:1, function(j) with(d[d$g == j, ], list(
  baseline = described(pre), followup = described(post), change = described(post - pre),
  correlation = cor(pre, post, use = "complete"), slope = coef(lm(post ~ pre))[[2]],
  age = described(age), sites = as.vector(table(site)), dropout_baseline = described(pre[is.na(post)]))))

one <- lm(post ~ g + pre, both)
both$centred <- both$pre - mean(both$pre)
two <- lm(post ~ g * centred, both)
a$models <- lapply(list(ancova1 = one, ancova2 = two), function(m) {
  means <- summary(emmeans(m, "g", at = list(g = 0:1), vcov. = hc2(m)))
  list(coefficients = unname(coef(m)), se = unname(sqrt(diag(hc2(m)))), residual_variance = sigma(m)^2,
       means = means$emmean, means_low = means$lower.CL, means_high = means$upper.CL)
})
adjusted <- lm(post ~ g + pre + age + site, both)
means <- summary(emmeans(adjusted, "g", at = list(g = 0:1), weights = "proportional", vcov. = hc2(adjusted)))
a$adjusted_means <- list(means = means$emmean, means_low = means$lower.CL)

r <- residuals(one)
scaled <- r / ave(r, both$g, FUN = function(x) sqrt(mean(x^2)))
a$diagnostics <- list(
  slopes = effect(two, term = "g:centred"), sds = as.vector(tapply(r, both$g, sd)),
  brown_forsythe = leveneTest(r, factor(both$g))[1, 3], breusch_pagan = bptest(one, ~pre, data = both)$p.value[[1]],
  shapiro = shapiro.test(scaled)$p.value, largest_shift = max(abs(dfbeta(one)[, "g"])))
odd <- both
odd$post[5] <- odd$post[5] + 60
m <- lm(post ~ g + pre, odd)
a$outlier <- list(id = odd$id[5], outlying = I(odd$id[abs(rstudent(m)) > 3]),
                  influential = I(odd$id[abs(dfbeta(m)[, "g"]) > 0.5 * effect(m)$se]))

long <- na.omit(data.frame(id = d$id, g = d$g, t = rep(0:1, each = nrow(d)), y = c(d$pre, d$post)))
long <- long[order(long$id, long$t), ]
crm <- gls(y ~ t + I(g * t), long, corCompSymm(form = ~ 1 | id), varIdent(form = ~ 1 | t))
a$crm_pooled <- list(coefficients = unname(coef(crm)), se = unname(sqrt(diag(vcov(crm)))),
                     covariance = as.vector(getVarCov(crm, individual = "101")))

a$percent_change <- effect(lm(I(100 * (post - pre) / pre) ~ g, both))
a$ratio <- effect(lm(log(post) ~ g + log(pre), both))
a$level_90 <- as.vector(coefci(one, "g", 0.9, hc2(one)))
e <- effect(one)
a$margin <- list(lower_2 = pt((e$estimate - 2) / e$se, e$df), higher_4 = pt(-(e$estimate + 4) / e$se, e$df),
                 equivalence_6 = max(pt((e$estimate - 6) / e$se, e$df), pt(-(e$estimate + 6) / e$se, e$df)))
pooled <- lm(post ~ g, d)
fieller <- function(x) (e$estimate - x * sigma(pooled))^2 -
  qt(0.975, e$df)^2 * (e$se^2 + x^2 * sigma(pooled)^2 / (2 * pooled$df.residual))
middle <- e$estimate / sigma(pooled)
a$standardised <- list(sd = sigma(pooled), estimate = middle, ci_low = uniroot(fieller, c(-5, middle), tol = 1e-12)$root,
                       ci_high = uniroot(fieller, c(middle, 5), tol = 1e-12)$root)
a$holm <- p.adjust(c(e$p, a$ratio$p, effect(lm(age ~ g + pre, d))$p), "holm")

nested <- lm(post ~ site + site:g + pre + age, both)
crossed <- lm(post ~ site * g + pre + age, both)
a$subgroups <- list(
  levels = sapply(levels(d$site), function(s) effect(nested, term = paste0("site", s, ":g")), simplify = FALSE),
  interaction_p = linearHypothesis(crossed, matchCoefs(crossed, ":g"), vcov. = hc2(crossed))[2, "Pr(>F)"])

# A site of one has leverage 1. Its HC2 term is zero, which is the same as leaving that person out.
a$lone_site <- list(id = both$id[1], effect = effect(lm(post ~ g + pre + site, both[-1, ])))

filled <- d
filled$pre[is.na(d$pre)] <- mean(d$pre, na.rm = TRUE)
seen <- !is.na(d$post)
filled$w <- unsplit(lapply(split(filled, d$g), function(x)
  1 / fitted(glm(!is.na(post) ~ pre + age + site, binomial, x, control = list(epsilon = 1e-12)))), d$g)
x <- scale(model.matrix(~ pre + age + site, filled)[, -1], scale = FALSE)
weighted <- lm(post ~ g * x, filled, weights = w)
gamma <- coef(weighted)[grep("^g:", names(coef(weighted)))]
v <- hc2(weighted)
v["g", "g"] <- v["g", "g"] + gamma %*% cov(x) %*% gamma / nrow(x)
a$weight <- list(ancova1 = effect(lm(post ~ g + pre + age + site, filled, weights = w)), ancova2 = effect(weighted, v))

imputations <- 4000
imputed <- function() replicate(imputations, {
  y <- filled$post
  for (j in 0:1) y[!seen & d$g == j] <- mice.impute.norm(filled$post, seen & d$g == j, x, wy = !seen & d$g == j)
  y
})
design <- model.matrix(~ g + pre + age + site, filled)
weights <- solve(crossprod(design), t(design))["g", ]
rubin <- function(y) {
  variances <- colSums(weights^2 * qr.resid(qr(design), y)^2 / (1 - hat(design, FALSE)))
  p <- pool.scalar(drop(weights %*% y), variances, n = nrow(design), k = ncol(design))
  list(estimate = p$qbar, se = sqrt(p$t), df = p$df, ci_high = p$qbar + qt(0.975, p$df) * sqrt(p$t))
}
y <- imputed()
# One draw of the control arm's parameters serves both arms.
as_control <- replicate(imputations, replace(filled$post, !seen, mice.impute.norm(filled$post, seen & d$g == 0, x, wy = !seen)))
shifted <- function(delta) rubin(y + delta * (!seen & d$g == 1))
a$imputation <- list(impute = rubin(y), delta_5 = shifted(5), as_control = rubin(as_control),
                     tipping = uniroot(function(delta) shifted(delta)$ci_high, c(-20, 20))$root,
                     tipping_margin_2 = uniroot(function(delta) shifted(delta)$ci_high - 2, c(-20, 40))$root)

sd_change <- sqrt(14^2 + 15^2 - 2 * 0.9 * 14 * 15)
noncentral <- function(variance, df) pt(qt(0.975, df), df, 3 / sqrt(variance), FALSE) + pt(-qt(0.975, df), df, 3 / sqrt(variance))
residual <- 0.19 * 225 / 60 + 0.51 * 225 / 120
a$power <- list(
  post = ceiling(power.t.test(delta = 3, sd = 15, power = 0.8)$n),
  change = ceiling(power.t.test(delta = 3, sd = sd_change, power = 0.8)$n),
  change_90_at_1_percent = ceiling(power.t.test(delta = 3, sd = sd_change, power = 0.9, sig.level = 0.01)$n),
  post_at_50 = power.t.test(50, 3, 15, strict = TRUE)$power,
  ancova1_60_120 = noncentral((residual + 9 * ((2 / 3)^2 / 60 + (1 / 3)^2 / 120)) * 177 / 176, 177),
  ancova2_60_120 = noncentral((residual + 9 / 180) * 177 / 176, 176))

writeLines(jsonlite::toJSON(a, auto_unbox = TRUE, digits = NA, pretty = TRUE), "answers.json")
