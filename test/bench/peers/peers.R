# Times an installed R peer: Rscript peers.R WORKLOAD FILE. Prints seconds for fit plus inference (W5: for one replication).
arguments <- commandArgs(trailingOnly = TRUE)
workload <- arguments[1]
data <- read.csv(arguments[2])
controls <- "treat + age + age2 + ed1 + ed2 + ed3 + ed4"
needs <- list(W1 = "fwildclusterboot", W2 = c("fwildclusterboot", "fixest"), W4 = c("summclust", "fixest"), W5 = "fwildclusterboot")
for (package in needs[[workload]]) loadNamespace(package)

started <- Sys.time()
if (workload == "W1") {
  fwildclusterboot::boottest(lm(y ~ x1, data), param = "x1", clustid = "g", B = 99999, nthreads = 2)
} else if (workload == "W2") {
  fit <- fixest::feols(as.formula(paste("y ~", controls, "| state + year")), data, nthreads = 2)
  fwildclusterboot::boottest(fit, param = "treat", clustid = "state", fe = "state", B = 99999, nthreads = 2)
} else if (workload == "W4") {
  fit <- fixest::feols(as.formula(paste("y ~", controls, "+ factor(year) | state")), data, nthreads = 2)
  summclust::summclust(fit, cluster = ~state, params = "treat")
} else {
  for (replication in 1:200) {
    data$x1 <- sqrt(0.5) * (rnorm(50)[data$g] + rnorm(nrow(data)))
    data$y <- sqrt(0.05) * rnorm(50)[data$g] + sqrt(0.95) * rnorm(nrow(data))
    fwildclusterboot::boottest(lm(y ~ x1, data), param = "x1", clustid = "g", B = 399, conf_int = FALSE, nthreads = 2)
  }
}
seconds <- as.numeric(Sys.time() - started, units = "secs")
cat("\nseconds", if (workload == "W5") seconds / 200 else seconds, "\n")
