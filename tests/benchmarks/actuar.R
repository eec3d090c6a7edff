# The same Danish year in R's actuar. Prints the seconds for 1,000,000 periods and for 1,000 replicates,
# each scaled up from a smaller run. The replicates cover four variables and leave the amounts unsmoothed.
suppressMessages(library(actuar))
amounts <- read.csv(commandArgs(TRUE)[1])$amount
rate <- length(amounts) / 11
set.seed(1)

draw <- function(n) sample(amounts, n, replace = TRUE)
simulated <- system.time({
  periods <- rcomphierarc(list(year = 10000), expression(year = rpois(rate)), expression(year = draw()))
  claims <- severity(periods)$main
  for (cost in list(claims, pmin(claims, 2), pmin(pmax(claims - 2, 0), 8), pmax(claims - 10, 0))) {
    quantile(rowSums(cost, na.rm = TRUE), 0.995)
  }
})[["elapsed"]]

replicated <- system.time(for (replicate in 1:100) {
  y <- draw(length(amounts))
  count <- rpois(1, length(amounts)) / 11
  for (g in list(y, pmin(y, 2), pmin(pmax(y - 2, 0), 8), pmax(y - 10, 0))) {
    step <- (count * mean(g) + 10 * sqrt(count * mean(g^2))) / 2048
    severity <- tabulate(round(g / step) + 1) / length(g)
    total <- aggregateDist("recursive", model.freq = "poisson", model.sev = severity, lambda = count,
                           x.scale = step, maxit = 10000)
    quantile(total, 0.995)
  }
})[["elapsed"]]

cat(100 * simulated, 10 * replicated, "\n")
