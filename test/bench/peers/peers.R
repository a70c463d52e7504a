# Times an installed R peer: Rscript peers.R WORKLOAD FILE.
# Prints the seconds of each call for fit plus inference (W5: for one replication). The first is cold.
arguments <- commandArgs(trailingOnly = TRUE)
workload <- arguments[1]
# Ids must be read as integers: the peers turn them into text, which for doubles takes many times as long.
data <- read.csv(arguments[2])
controls <- "treat + age + age2 + ed1 + ed2 + ed3 + ed4"
threads <- parallel::detectCores()
replications <- 50

workloads <- list(
  W1 = list(needs = "fwildclusterboot", calls = 6, run = function() {
    fwildclusterboot::boottest(lm(y ~ x1, data), param = "x1", clustid = "g", B = 99999, nthreads = threads)
  }),
  W2 = list(needs = c("fwildclusterboot", "fixest"), calls = 3, run = function() {
    fit <- fixest::feols(as.formula(paste("y ~", controls, "| state + year")), data, nthreads = threads)
    fwildclusterboot::boottest(fit, param = "treat", clustid = "state", fe = "state", B = 99999, nthreads = threads)
  }),
  W4 = list(needs = c("summclust", "fixest"), calls = 2, run = function() {
    fit <- fixest::feols(as.formula(paste("y ~", controls, "+ factor(year) | state")), data, nthreads = threads)
    summclust::summclust(fit, cluster = ~state, params = "treat")
  }),
  W5 = list(needs = "fwildclusterboot", calls = 3, run = function() {
    for (replication in seq_len(replications)) {
      data$x1 <<- sqrt(0.5) * (rnorm(50)[data$g] + rnorm(nrow(data)))
      data$y <<- sqrt(0.05) * rnorm(50)[data$g] + sqrt(0.95) * rnorm(nrow(data))
      fit <- lm(y ~ x1, data)
      fwildclusterboot::boottest(fit, param = "x1", clustid = "g", B = 399, conf_int = FALSE, nthreads = threads)
    }
  }),
  W6 = list(needs = "fixest", calls = 12, run = function() {
    fixest::coeftable(fixest::feols(y ~ x1 + x2 | worker + firm + year, data, cluster = ~region, nthreads = threads))
  })
)

chosen <- workloads[[workload]]
for (package in chosen$needs) loadNamespace(package)
for (call in seq_len(chosen$calls)) {
  started <- Sys.time()
  chosen$run()
  seconds <- as.numeric(Sys.time() - started, units = "secs")
  cat("\nseconds", if (workload == "W5") seconds / replications else seconds, "\n")
  flush(stdout())
}
