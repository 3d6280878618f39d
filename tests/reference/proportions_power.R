# Writes proportions_power.json, for the planner. Run it in this folder with Rscript.
# Equal arms with no margin: power.prop.test. The rest: Farrington and Manning's closed form, which R lacks.
rows <- function(table) paste0("[\n", paste0("  {", apply(table, 1, function(row)
  paste0('"', names(row), '": ', sprintf("%.12g", row), collapse = ", ")), "}", collapse = ",\n"), "\n ]")

equal <- data.frame(
  control   = c(0.3, 0.5, 0.5, 0.1, 0.02, 0.9, 0.2, 0.6, 0.001, 0.45),
  treatment = c(0.5, 0.75, 0.3, 0.05, 0.01, 0.99, 0.8, 0.4, 0.002, 0.5),
  alpha     = c(0.05, 0.05, 0.01, 0.05, 0.05, 0.1, 0.05, 0.025, 0.05, 0.001),
  power     = c(0.8, 0.9, 0.95, 0.8, 0.9, 0.8, 0.8, 0.85, 0.8, 0.99))
equal$n <- with(equal, mapply(function(a, b, level, power)
  power.prop.test(p1 = a, p2 = b, sig.level = level, power = power, tol = 1e-10)$n, control, treatment, alpha, power))
equal$power_of_50 <- with(equal, power.prop.test(50, control, treatment, alpha)$power)

# The power to show that treatment - control is above or below `null`, at 0.025 on one side.
power <- function(p2, p1, n2, n1, null) {
  k <- n2 / n1
  a <- 1 + k
  b <- -(1 + k + p1 + k * p2 + null * (k + 2))
  c <- null^2 + null * (2 * p1 + k + 1) + p1 + k * p2
  d <- -p1 * null * (1 + null)
  v <- b^3 / (3 * a)^3 - b * c / (6 * a^2) + d / (2 * a)
  u <- sign(v) * sqrt(b^2 / (3 * a)^2 - c / (3 * a))
  r1 <- 2 * u * cos((pi + acos(v / u^3)) / 3) - b / (3 * a)
  r2 <- r1 - null
  se <- function(x1, x2) sqrt(x1 * (1 - x1) / n1 + x2 * (1 - x2) / n2)
  pnorm((abs(p1 - p2 - null) - qnorm(0.975) * se(r1, r2)) / se(p1, p2))
}
other <- data.frame(
  control     = c(0.25, 0.1, 0.8, 0.8, 0.1, 0.05),
  treatment   = c(0.1, 0.25, 0.8, 0.85, 0.12, 0.05),
  n_control   = c(70, 70, 250, 60, 400, 300),
  n_treatment = c(140, 140, 250, 180, 200, 300),
  null        = c(0, 0, -0.1, -0.1, 0.1, 0.05))
other$power <- with(other, power(control, treatment, n_control, n_treatment, null))

cat('{\n "source": "', R.version.string, '",\n "equal": ', rows(equal), ',\n "other": ', rows(other), "\n}\n",
    sep = "", file = "proportions_power.json")
