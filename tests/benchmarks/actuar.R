# The same Danish year in R's actuar. Prints the seconds for 1,000,000 periods and for 1,000 replicates,
# each scaled up from a smaller run. Both cover four variables and leave the amounts unsmoothed.
suppressMessages(library(actuar))
amounts <- read.csv(commandArgs(TRUE)[1])$amount
rate <- length(amounts) / 11
set.seed(1)

draw <- function(n, g = amounts) sample(g, n, replace = TRUE)
terms <- function(y) list(y, pmin(y, 2), pmin(pmax(y - 2, 0), 8), pmax(y - 10, 0))

simulated <- system.time(for (g in terms(amounts)) {
  quantile(rcomppois(50000, rate, draw(g = g)), 0.995)
})[["elapsed"]]

replicated <- system.time(for (replicate in 1:100) {
  y <- draw(length(amounts))
  count <- rpois(1, length(amounts)) / 11
  for (g in terms(y)) {
    step <- (count * mean(g) + 10 * sqrt(count * mean(g^2))) / 2048
    severity <- tabulate(round(g / step) + 1) / length(g)
    total <- aggregateDist("recursive", model.freq = "poisson", model.sev = severity, lambda = count,
                           x.scale = step, maxit = 10000)
    quantile(total, 0.995)
  }
})[["elapsed"]]

cat(20 * simulated, 10 * replicated, "\n")
