# It needs the package sandwich, and boot and nlme, which come with R. Imputation needs mice.
#
# Where R's packages cannot give PrePost's figure, the last column of the output says so:
# - The bootstrap and imputation draw other random numbers, so they agree within Monte Carlo error.
# - nlme has neither Kenward-Roger nor Satterthwaite. It gives the estimate, the unadjusted standard error
#   and the empirical one. If mmrm is installed it gives the rest, except under a shared baseline variance.

library(sandwich)

random <- "other random draws"

# ---- Regressions ----

inference <- function(estimate, se, df, note = "") {
  reach <- qt((1 + settings$level) / 2, df) * se
  list(estimate = estimate, se = se, df = df, p = 2 * pt(-abs(estimate / se), df),
       ci_low = estimate - reach, ci_high = estimate + reach, note = note)
}

all_covariates <- function(d) grep("^[xf][0-9]+$", names(d), value = TRUE)

# The variables as numeric columns, less any that repeat earlier ones among `rows`.
columns_of <- function(d, variables, rows = TRUE) {
  parts <- lapply(d[variables], function(v) if (is.factor(v)) outer(v, levels(v)[-1], "==") + 0 else v)
  x <- do.call(cbind, c(list(rep(1, nrow(d))), parts))
  decomposition <- qr(x[rows, , drop = FALSE])
  unname(x[, sort(decomposition$pivot[seq_len(decomposition$rank)])[-1], drop = FALSE])
}

# A person with leverage 1 has no residual, and counts as zero.
covariance_of <- function(model, variance) {
  if (variance == "ols") return(vcov(model))
  power <- c(hc0 = 0, hc1 = 0, hc2 = 1, ahc = 1, hc3 = 2)[[variance]]
  vcovHC(model, omega = function(residuals, diaghat, df) {
    squares <- ifelse(diaghat > 1 - 1e-8, 0, residuals^2 / (1 - diaghat)^power)
    if (variance == "hc1") squares * length(squares) / df else squares
  })
}

# The estimate, its variance and the df. ANCOVA II is centred on the people analysed or, with weights, on all.
fit_once <- function(d, method, variance, covariates, logged, weights = NULL) {
  raw <- if (logged) exp else identity
  y <- switch(method, "anova-change" = d$followup - d$baseline,
              "percent-change" = 100 * (raw(d$followup) / raw(d$baseline) - 1), d$followup)
  adjusted <- startsWith(method, "ancova")
  used <- !is.na(y) & (!adjusted | complete.cases(d[c("baseline", all_covariates(d))]))
  treated <- d$treated
  if (adjusted) {
    x <- columns_of(d, c("baseline", covariates), used)
    population <- x[if (is.null(weights)) used else TRUE, , drop = FALSE]
    x <- sweep(x, 2, colMeans(population))
  }
  formula <- switch(method, ancova1 = y ~ treated + x, ancova2 = y ~ treated * x, y ~ treated)
  environment(formula) <- environment()
  model <- lm(formula, subset = used, weights = weights)
  estimate <- coef(model)[["treated"]]
  if (variance == "bootstrap") return(c(if (anyNA(coef(model))) NA else estimate, NA, model$df.residual))
  squared_se <- covariance_of(model, variance)["treated", "treated"]
  if (variance == "ahc") {
    interaction <- coef(model)[startsWith(names(coef(model)), "treated:")]
    squared_se <- squared_se + drop(interaction %*% cov(population) %*% interaction) / nrow(population)
  }
  c(estimate, squared_se, model$df.residual)
}

regression <- function(d, method, variance, covariates = character(), missing = "complete", delta = 0, logged = FALSE) {
  once <- function(data, ...) fit_once(data, method, variance, covariates, logged, ...)
  if (missing != "complete") d <- fill_gaps(d)
  if (missing %in% c("impute", "as-control") && anyNA(d$followup)) {
    fits <- replicate(settings$imputations, once(impute_once(d, missing, delta)))
    pooled <- mice::pool.scalar(fits[1, ], fits[2, ], n = nrow(d), k = nrow(d) - fits[3, 1])
    return(inference(pooled$qbar, sqrt(pooled$t), pooled$df, random))
  }
  fit <- once(d, if (missing == "weight") completer_weights(d))
  if (variance != "bootstrap") return(inference(fit[1], sqrt(fit[2]), fit[3]))
  needed <- c("followup", if (method != "anova-post") "baseline", if (startsWith(method, "ancova")) all_covariates(d))
  d <- d[complete.cases(d[needed]), ]
  resampled <- boot::boot(d, function(data, drawn) once(data[drawn, ])[1], settings$resamples, strata = d$treated)
  inference(fit[1], sd(resampled$t, na.rm = TRUE), fit[3], random)
}

# ---- Missing follow-up values ----

fill_gaps <- function(d) {
  for (name in c("baseline", all_covariates(d))) {
    v <- d[[name]]
    d[[name]] <- if (is.factor(v)) addNA(v, ifany = TRUE) else replace(v, is.na(v), mean(v, na.rm = TRUE))
  }
  d
}

# Leaves out a factor if one of its levels among `people` is absent from one of `groups`.
predictors <- function(d, people, groups) {
  covers <- function(v) all(sapply(groups, function(group) all(v[people] %in% v[group])))
  c("baseline", Filter(function(name) !is.factor(d[[name]]) || covers(d[[name]]), all_covariates(d)))
}

impute_once <- function(d, missing, delta) {
  observed <- !is.na(d$followup)
  for (arm in 0:1) {
    dropouts <- !observed & if (missing == "as-control") arm == 0 else d$treated == arm
    donors <- observed & d$treated == if (missing == "as-control") 0 else arm
    if (!any(dropouts)) next
    x <- columns_of(d, predictors(d, donors | dropouts, list(donors)), donors)
    d$followup[dropouts] <- mice::mice.impute.norm(d$followup, donors, x, wy = dropouts) + d$treated[dropouts] * delta
  }
  d
}

completer_weights <- function(d) {
  observed <- !is.na(d$followup)
  weights <- rep(1, nrow(d))
  for (members in list(d$treated == 0, d$treated == 1)) {
    if (all(observed[members])) next
    x <- columns_of(d, predictors(d, members, list(members & observed, members & !observed)), members)
    weights[members] <- 1 / fitted(glm(observed ~ x, binomial, subset = members, control = list(epsilon = 1e-12)))
  }
  weights
}

# The shift at which the interval reaches one of `bounds` or, without any, zero.
tipping_point <- function(..., bounds, search) {
  arguments <- list(...)
  shifted <- function(delta) {
    set.seed(settings$seed)
    do.call(regression, c(arguments, delta = delta))
  }
  if (is.null(bounds)) bounds <- if (shifted(0)$estimate > 0) c(0, Inf) else c(-Inf, 0)
  clearance <- function(delta) with(shifted(delta), min(ci_low - bounds[1], bounds[2] - ci_high))
  uniroot(clearance, range(search), extendInt = "yes", tol = 0.002 * max(abs(search)))$root
}

# ---- Repeated measures ----

repeated <- function(d, method, variance, covariance, covariates = character()) {
  if (method == "crm") d <- d[complete.cases(d[c("treated", all_covariates(d))]), ]
  post <- rep(0:1, each = nrow(d))
  long <- data.frame(id = factor(rep(seq_len(nrow(d)), 2)), post = post, visit = factor(post),
                     treated = d$treated, arm = factor(d$treated), y = c(d$baseline, d$followup))
  z <- columns_of(d, covariates)[rep(seq_len(nrow(d)), 2), , drop = FALSE]
  x <- cbind(1, long$treated * post, post, if (method == "rm") long$treated, z * (1 - post), z * post)
  decomposition <- qr(x[!is.na(long$y), ])
  x <- x[, sort(decomposition$pivot[seq_len(decomposition$rank)])]
  colnames(x) <- c("intercept", "effect", paste0("term", seq_len(ncol(x) - 2)))
  long <- cbind(long, x)[!is.na(long$y), ]
  long <- droplevels(long[order(long$id, long$post), ])
  terms <- colnames(x)[-1]
  if (covariance != "shared-baseline" && variance != "empirical" && requireNamespace("mmrm", quietly = TRUE)) {
    return(by_mmrm(long, terms, variance, covariance))
  }
  fit <- by_nlme(long, terms, covariance)
  if (variance == "empirical") return(inference(fit$estimate, fit$empirical_se, nlevels(long$id) - 2))
  note <- c(kr = "nlme: SE without Kenward-Roger; no df", satterthwaite = "nlme: no df")[[variance]]
  inference(fit$estimate, fit$se, NA, note)
}

by_mmrm <- function(long, terms, variance, covariance) {
  shape <- c(pooled = "us(visit | id)", "by-arm" = "us(visit | arm / id)", compound = "cs(visit | id)")[[covariance]]
  options <- if (variance == "kr") list(method = "Kenward-Roger", vcov = "Kenward-Roger-Linear")
  row <- coef(summary(do.call(mmrm::mmrm, c(list(reformulate(c(terms, shape), "y"), long), options))))["effect", ]
  inference(row[["Estimate"]], row[["Std. Error"]], row[["df"]])
}

# gls has one correlation for everyone, so a covariance by arm is written as random effects for lme.
by_nlme <- function(long, terms, covariance) {
  formula <- reformulate(terms, "y")
  if (covariance %in% c("pooled", "compound")) {
    model <- nlme::gls(formula, long, nlme::corCompSymm(form = ~ 1 | id),
                       if (covariance == "pooled") nlme::varIdent(form = ~ 1 | visit),
                       control = list(tolerance = 1e-10, msTol = 1e-12, apVar = FALSE))
    sds <- attr(residuals(model), "std")[match(0:1, long$post)]
    rho <- coef(model$modelStruct$corStruct, unconstrained = FALSE)
    sigma <- function(person) (outer(sds, sds) * matrix(c(1, rho, rho, 1), 2))[person$post + 1, person$post + 1]
  } else {
    shared <- covariance == "shared-baseline"
    long$pre0 <- (1 - long$post) * (shared | long$treated == 0)
    long$pre1 <- (1 - long$post) * long$treated
    long$post0 <- long$post * (1 - long$treated)
    long$post1 <- long$post * long$treated
    blocks <- if (shared) nlme::pdLogChol(~ 0 + pre0 + post0 + post1) else
      nlme::pdBlocked(list(~ 0 + pre0 + post0, ~ 0 + pre1 + post1), pdClass = "pdLogChol")
    model <- suppressWarnings(nlme::lme(formula, long, list(id = blocks), control = list(
      allow.n.lt.q = TRUE, returnObject = TRUE, apVar = FALSE, msMaxIter = 500, niterEM = 100)))
    g <- unclass(nlme::getVarCov(model))
    sigma <- function(person) {
      z <- as.matrix(person[colnames(g)])
      z %*% g %*% t(z) + diag(model$sigma^2, nrow(z))
    }
  }
  beta <- if (inherits(model, "lme")) nlme::fixef(model) else coef(model)
  influence <- sapply(split(long, long$id), function(person) {
    x <- model.matrix(formula, person)
    vcov(model)["effect", ] %*% t(x) %*% solve(sigma(person), person$y - x %*% beta)
  })
  list(estimate = beta[["effect"]], se = sqrt(vcov(model)["effect", "effect"]), empirical_se = sqrt(sum(influence^2)))
}

# ---- Margin, standardised effect and subgroups ----

margin_p <- function(fit, bounds) pt(-min(fit$estimate - bounds[1], bounds[2] - fit$estimate) / fit$se, fit$df)

# Fieller's interval, with the SD's variance taken as sd^2 / (2 df).
standardised <- function(fit, d) {
  model <- lm(followup ~ treated, d)
  s <- summary(model)$sigma
  t2 <- qt((1 + settings$level) / 2, fit$df)^2
  polynomial <- c(fit$estimate^2 - t2 * fit$se^2, -2 * fit$estimate * s, s^2 * (1 - t2 / (2 * model$df.residual)))
  limits <- if (anyNA(polynomial)) c(NA, NA) else sort(Re(polyroot(polynomial)))
  list(estimate = fit$estimate / s, ci_low = limits[1], ci_high = limits[2])
}

subgroups <- function(d, codes, variance, covariates = character()) {
  d <- droplevels(d[complete.cases(d) & d$subgroup %in% codes, ])
  effects <- outer(d$subgroup, codes, "==") * d$treated
  model <- lm(d$followup ~ effects + columns_of(d, c("subgroup", "baseline", covariates)))
  which <- 1 + seq_along(codes)
  estimates <- unname(coef(model)[which])
  covariance <- covariance_of(model, variance)[which, which]
  differences <- diff(diag(length(codes)))
  gaps <- differences %*% estimates
  wald <- drop(t(gaps) %*% solve(differences %*% covariance %*% t(differences), gaps))
  fits <- Map(inference, estimates, unname(sqrt(diag(covariance))), model$df.residual)
  c(setNames(fits, codes), interaction_p = pf(wald / length(gaps), length(gaps), model$df.residual, lower.tail = FALSE))
}

# ---- Setting R's figures beside PrePost's ----

comparison <- NULL

figure <- function(name, r, prepost, note = "") {
  if (is.na(r) && note == "") note <- "needs df that nlme cannot give"
  comparison <<- rbind(comparison, data.frame(figure = name, r = r, prepost = prepost, note = note))
}

compare <- function(name, fit, prepost, ratio = FALSE) {
  fit <- tryCatch(fit, error = function(e) inference(NA, NA, NA, paste("R failed:", conditionMessage(e))))
  parts <- c("estimate", "se", "df", "p", "ci_low", "ci_high")
  for (i in seq_along(parts)) {
    back <- if (ratio && parts[i] %in% c("estimate", "ci_low", "ci_high")) exp else identity
    figure(paste(name, parts[i]), back(fit[[parts[i]]]), prepost[i], fit$note)
  }
  invisible(fit)
}

print_comparison <- function() {
  cat(sprintf("%-52s %13s %13s\n", "outcome and figure", "R", "PrePost"))
  cat(with(comparison, sprintf("%-52s %13.7g %13.7g  %s\n", figure, r, prepost, note)), sep = "")
}

script_folder <- function() {
  sourced <- unlist(lapply(sys.frames(), function(frame) frame$ofile))
  run <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)
  dirname(c(rev(sourced), run, "./script.R")[1])
}
