# actuar's bounds on the ultimate ruin probability for Lomax(2, 1) claims and a loading of 10 %, on [0, 1000] at step
# 0.25. Prints the least seconds of several runs, and the two bounds at 1000.
suppressMessages(library(actuar))

step <- 0.25
bounds <- function() {
  sapply(c("upper", "lower"), function(side) {
    # The ladder heights of Lomax(2, 1) are Lomax(1, 1). Past 1000 they need no grid, and the recursion stops there.
    heights <- discretize(ppareto(x, 1, 1), from = 0, to = 1000 + step, step = step, method = side)
    total <- suppressWarnings(aggregateDist("recursive", model.freq = "geometric", model.sev = heights,
                                            prob = 1 - 1 / 1.1, x.scale = step, maxit = 1000 / step + 1))
    1 - total(1000)
  })
}

seconds <- replicate(15, {
  start <- Sys.time()
  bounds()
  as.numeric(Sys.time() - start, units = "secs")
})
cat(min(seconds), sprintf("%.12g", bounds()), "\n")
