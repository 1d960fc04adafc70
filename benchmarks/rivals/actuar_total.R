# The 99.9 % quantile of a Poisson total of 100 lognormal(0, 2) claims, by actuar's recursion at step 0.25. Prints the
# least seconds of several runs, and the quantile.
suppressMessages(library(actuar))

step <- 0.25
reach <- 6000 # Just past the answer, where the recursion is stopped.
capital <- function() {
  claims <- discretize(plnorm(x, 0, 2), from = 0, to = reach, step = step, method = "rounding")
  total <- suppressWarnings(aggregateDist("recursive", model.freq = "poisson", model.sev = claims, lambda = 100,
                                          x.scale = step, maxit = reach / step))
  unname(quantile(total, 0.999))
}

seconds <- replicate(3, {
  start <- Sys.time()
  capital()
  as.numeric(Sys.time() - start, units = "secs")
})
cat(min(seconds), sprintf("%.12g", capital()), "\n")
