# Computes values.json with R's packages. From the project's root, with Node and PACKAGES installed:
#   Rscript test/core/reference/compute.R && npm run format

PACKAGES <- c("sandwich", "lmtest", "fixest", "clubSandwich", "summclust", "fwildclusterboot", "jsonlite")
FOLDER <- "test/core/reference"
TESTED <- "d"
JOINT <- c("x", "d")
# Bootstrap statistics this close to t, relatively, are ties, which fwildclusterboot leaves to rounding.
TIE <- 1e-8

t_test <- function(row, df, interval) {
  list(se = row[[2]], statistic = row[[3]], df = df, p = row[[4]], ci = as.numeric(interval))
}

f_test <- function(fit, covariance, df) {
  b <- coef(fit)[JOINT]
  statistic <- drop(b %*% solve(covariance[JOINT, JOINT], b)) / length(JOINT)
  list(statistic = statistic, df = df, p = pf(statistic, length(JOINT), df, lower.tail = FALSE))
}

independent_rows <- function(fit, covariance) {
  table <- lmtest::coeftest(fit, covariance)
  list(
    single = t_test(table[TESTED, ], attr(table, "df"), confint(table)[TESTED, ]),
    joint = f_test(fit, covariance, attr(table, "df"))
  )
}

# Each part of a two-way variance has its own G / (G - 1).
fit_absorbing <- function(case, rows) {
  model <- paste(c("y ~ x + d", if (length(case$effects)) paste(case$effects, collapse = " + ")), collapse = " | ")
  fixest::feols(
    as.formula(model), rows,
    weights = ~w, cluster = reformulate(case$cluster),
    ssc = fixest::ssc(fixef.K = "nested", cluster.df = "conventional"), fixef.tol = 1e-11, notes = FALSE
  )
}

coefficient_table <- function(absorbed) {
  table <- fixest::coeftable(absorbed)
  intervals <- confint(absorbed)
  sapply(rownames(table), simplify = FALSE, function(name) {
    c(estimate = table[name, 1], t_test(table[name, ], NULL, intervals[name, ])[c("se", "statistic", "p", "ci")])
  })
}

# Analytic weights scale the rows by their roots. Given as weights, clubSandwich would adjust the unscaled residuals.
bias_reduced <- function(fit, rows) {
  scaled <- as.data.frame(sqrt(rows$w) * cbind(y = rows$y, model.matrix(fit)))
  refit <- lm(y ~ . - 1, scaled)
  covariance <- clubSandwich::vcovCR(refit, rows$g, type = "CR2")
  test <- clubSandwich::coef_test(refit, covariance, coefs = TESTED)
  interval <- clubSandwich::conf_int(refit, covariance, coefs = TESTED)
  joint <- clubSandwich::Wald_test(refit, clubSandwich::constrain_zero(JOINT), covariance, test = "Naive-F")
  list(
    single = t_test(test[c("beta", "SE", "tstat", "p_Satt")], test$df_Satt, interval[c("CI_L", "CI_U")]),
    joint = list(statistic = joint$Fstat, df = joint$df_denom, p = joint$p_val)
  )
}

jackknife <- function(fit) {
  summary <- summclust::summclust(fit, cluster = ~g, params = TESTED, type = "CRV3")
  test <- generics::tidy(summary)
  df <- length(summary$cluster) - 1
  list(
    single = t_test(test[c("coef", "se", "tstat", "p_val")], df, test[c("conf_int_l", "conf_int_u")]),
    joint = f_test(fit, summary$vcov, df)
  )
}

# One-way small-sample factors cancel between t and t*. They are switched off, as the CV3 variants apply them to t alone.
enumerated <- function(fit, case, type, restricted) {
  factors <- fwildclusterboot::boot_ssc(adj = FALSE, cluster.adj = length(case$cluster) == 2)
  boot <- suppressMessages(suppressWarnings(fwildclusterboot::boottest(
    fit, param = TESTED, B = 9999, clustid = case$cluster, bootcluster = "g",
    bootstrap_type = type, impose_null = restricted, conf_int = FALSE, ssc = factors
  )))
  ratios <- abs(boot$t_boot[!is.na(boot$t_boot)] / as.numeric(boot$t_stat))
  list(draws = length(ratios), extreme = sum(ratios >= 1 - TIE), beyond = sum(ratios > 1 + TIE))
}

# fwildclusterboot has the jackknife variants only for one-way clustering without weights.
bootstraps <- function(fit, case) {
  types <- c(plain = "fnw11")
  if (is.null(case$weights) && length(case$cluster) == 1) types <- c(types, "-s" = "31", "-v" = "13", "-b" = "33")
  suffixes <- sub("plain", "", names(types))
  c(
    setNames(lapply(types, enumerated, fit = fit, case = case, restricted = TRUE), paste0("wcr", suffixes)),
    setNames(lapply(types, enumerated, fit = fit, case = case, restricted = FALSE), paste0("wcu", suffixes))
  )
}

compute <- function(case, data) {
  given <- data[[case$data]]
  if (is.null(case$weights)) given$w <- 1
  # fixest says when it sets the negative eigenvalues of a two-way variance to zero.
  repaired <- FALSE
  absorbed <- withCallingHandlers(fit_absorbing(case, given), message = function(note) {
    if (grepl("negative values", conditionMessage(note))) repaired <<- TRUE
  })
  rows <- given[fixest::obs(absorbed), ]
  # Some of the packages look the data up again by name.
  assign("rows", rows, globalenv())
  model <- reformulate(c(JOINT, sprintf("factor(%s)", case$effects)), "y", env = globalenv())
  fit <- eval(if (is.null(case$weights)) bquote(lm(.(model), rows)) else bquote(lm(.(model), rows, weights = w)))

  df <- fixest::degrees_freedom(absorbed, "t")
  tests <- list(cv1 = list(
    single = t_test(fixest::coeftable(absorbed)[TESTED, ], df, confint(absorbed)[TESTED, ]),
    joint = f_test(absorbed, vcov(absorbed), df)
  ))
  if (length(case$cluster) == 1) {
    tests$classical <- independent_rows(fit, vcov(fit))
    tests$hc1 <- independent_rows(fit, sandwich::vcovHC(fit, "HC1"))
    tests$cv2 <- bias_reduced(fit, rows)
    tests$cv3 <- jackknife(fit)
  }
  list(
    n = nobs(absorbed), k = fixest::degrees_freedom(absorbed, "k"),
    repaired = repaired, coefficients = coefficient_table(absorbed), tests = tests,
    bootstraps = if (!repaired) bootstraps(fit, case)
  )
}

printed <- system2("node", file.path(FOLDER, "cases.ts"), stdout = TRUE)
data <- jsonlite::fromJSON(printed)$data
cases <- jsonlite::fromJSON(printed, simplifyDataFrame = FALSE)$cases
versions <- c(R = as.character(getRversion()), sapply(PACKAGES, function(name) as.character(packageVersion(name))))
values <- setNames(lapply(cases, compute, data), sapply(cases, `[[`, "name"))
jsonlite::write_json(
  list(versions = as.list(versions), values = values), file.path(FOLDER, "values.json"),
  auto_unbox = TRUE, digits = I(12), null = "null"
)
