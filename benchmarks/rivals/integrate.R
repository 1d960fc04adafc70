# The curves of formula.cpp by R's integrate and actuar's tails, with each claim rate in closed form.
# Prints each curve's name, its seconds, and the sum of the logarithms of its values.
suppressMessages(library(actuar))

capitals <- 10 * (1e5)^((0:9999) / 9999)
lomax <- function(shape, scale) function(x) ppareto(x, shape, scale, lower.tail = FALSE)
lognormal <- function(x) plnorm(x, -1.62, 1.8, lower.tail = FALSE)
area <- function(f, from, to) integrate(f, from, to, rel.tol = 1e-10, abs.tol = 0)$value

poisson <- function(tail) function(u) 10 * area(function(t) tail(u * exp(0.05 * t)), 0, 10)
cox <- function(tail) function(u) area(function(t) tail(u * exp(0.05 * t)) * (2 + 2 * exp(-1.5 * t)), 0, 3)

rate <- function(theta, cdf, pdf) pdf * (1 + theta * (2 * cdf - 1)) + 2 * cdf * (1 + theta * (cdf - 1))
delayed <- function(main, later) function(u) area(function(t) {
  e <- exp(-t)
  x <- u * exp(0.03 * t)
  main(x) * rate(0.8, 1 - e^2, 2 * e^2) + 1.5 * later(x) * rate(-0.5, (1 - e)^2, 2 * e * (1 - e))
}, 0, 5)

# The density of log growth, summed over the periods, is a cubic times exp(-y) on each of four pieces.
width <- -log(0.9)
cubics <- sapply(0:3, function(piece) {
  y <- (piece + c(0.1, 0.4, 0.6, 0.9)) * width
  values <- sapply(y, function(at) sum(sapply((piece + 1):4, function(k) {
    10^k / factorial(k - 1) * sum((-1)^(0:piece) * choose(k, 0:piece) * (at - (0:piece) * width)^(k - 1))
  })))
  solve(outer(y, 0:3, "^"), values)
})
tails <- function(x) ppareto(x + 5, 2, 4, lower.tail = FALSE) + ppareto(x + 10, 2, 9, lower.tail = FALSE)
two_lines <- function(u) {
  total <- tails(u)
  for (piece in 1:4) {
    a <- cubics[, piece]
    total <- total + area(function(y) tails(u * exp(y)) * exp(-y) * (a[1] + y * (a[2] + y * (a[3] + y * a[4]))),
                          (piece - 1) * width, piece * width)
  }
  total
}

curves <- list(renewal_lomax = poisson(lomax(1.5, 0.5)), renewal_lognormal = poisson(lognormal),
               cox_lomax = cox(lomax(1.5, 0.5)), cox_lognormal = cox(lognormal), multi_risk_lomax = two_lines,
               delayed_lomax = delayed(lomax(2, 1), lomax(2, 0.6)), delayed_lognormal = delayed(lognormal, lognormal))
for (name in names(curves)) {
  seconds <- Inf
  for (run in 1:3) seconds <- min(seconds, system.time(values <- vapply(capitals, curves[[name]], 0))[["elapsed"]])
  cat(name, seconds, sprintf("%.17g", sum(log(values))), "\n")
}
