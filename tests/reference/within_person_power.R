# Writes within_person_power.json, for the planner. Run it in this folder with Rscript.
# Paired trials: power.t.test. Crossovers: the same, of two sequences' period differences, which differ by twice the
# effect. Margins and the baseline's adjustment: the noncentral t, and integrate.
rows <- function(table) paste0("[\n", paste0("  {", apply(table, 1, function(row)
  paste0('"', names(row), '": ', sprintf("%.12g", row), collapse = ", ")), "}", collapse = ",\n"), "\n ]")

plain <- data.frame(
  effect = c(5, 1, -3, 2, 0.1, 12, 1),
  sd     = c(15, 1, 4, 7, 2, 9, 1.5),
  alpha  = c(0.05, 0.05, 0.01, 0.1, 0.05, 0.05, 0.001),
  power  = c(0.8, 0.8, 0.9, 0.85, 0.95, 0.8, 0.99))
each <- function(f) do.call(mapply, c(f, plain[1:4]))
test <- function(...) power.t.test(..., strict = TRUE, tol = 1e-10)
plain$paired <- each(function(effect, sd, alpha, power) test(NULL, abs(effect), sd, alpha, power, "paired")$n)
plain$per_sequence <- each(function(effect, sd, alpha, power) test(NULL, 2 * abs(effect), sd, alpha, power)$n)
plain$paired_power_of_12 <- each(function(effect, sd, alpha, power) test(12, abs(effect), sd, alpha, NULL, "paired")$power)
plain$crossover_power_of_12 <- each(function(effect, sd, alpha, power) test(6, 2 * abs(effect), sd, alpha)$power)

# With an SD of 1, at 0.05. `sides` is 0 for a difference, 1 for a margin with higher better, and 2 for equivalence.
given_se <- function(se, df, effect, margin, sides) {
  c <- qt(0.975, df)
  if (sides == 0) return(1 - pt(c, df, effect / se) + pt(-c, df, effect / se))
  if (sides == 1) return(1 - pt(c, df, (effect + margin) / se))
  # Given the estimate, the standard error must be small enough to reach neither margin.
  shown <- function(x) dnorm(x, effect, se) * pchisq(df * ((margin - abs(x)) / (c * se))^2, df)
  integrate(shown, -margin, 0, rel.tol = 1e-10)$value + integrate(shown, 0, margin, rel.tol = 1e-10)$value
}
power <- function(people, sequences, adjusted, effect, margin, sides) {
  df <- people - sequences
  if (!adjusted) return(given_se(1 / sqrt(people), df, effect, margin, sides))
  # t is that of the treatments' chance difference at baseline.
  at <- Vectorize(function(t) given_se(sqrt((1 + t^2 / df) / people), df - 1, effect, margin, sides))
  2 * integrate(function(t) at(t) * dt(t, df), 0, Inf, rel.tol = 1e-8)$value
}
other <- merge(expand.grid(sequences = 1:2, adjusted = 0:1), data.frame(
  people = c(6, 24, 6, 40, 6, 12, 60),
  effect = c(1.5, 0.6, 0, -0.1, 0, 0.2, -0.05),
  margin = c(0, 0, 1.4, 0.5, 1.2, 1, 0.45),
  sides  = c(0, 0, 1, 1, 2, 2, 2)))
other$power <- do.call(mapply, c(power, other))

# Five people in each sequence, each of whom stays with a chance of 0.8.
kept <- subset(expand.grid(a = 1:5, b = 1:5), a + b > 2)
chance_dropout <- with(kept, sum(dbinom(a, 5, 0.8) * dbinom(b, 5, 0.8) * given_se(sqrt(1 / a + 1 / b) / 2, a + b - 2, 1.4, 0, 0)))
parallel <- test(delta = 5, sd = 15, power = 0.8)$n
cat('{\n "source": "', R.version.string, '",\n "plain": ', rows(plain), ',\n "other": ', rows(other),
    ',\n "parallel_arm": ', parallel, ',\n "chance_dropout": ', chance_dropout, "\n}\n", sep = "", file = "within_person_power.json")
