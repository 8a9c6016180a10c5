# The side of spatstat and evd: Rscript r_cases.R CASE FOLDER [REGION]
arguments <- commandArgs(trailingOnly = TRUE)
numbers <- function(name) as.matrix(read.csv(file.path(arguments[2], paste0(name, ".csv")), header = FALSE))
cpu <- function() sum(proc.time()[1:2])

if (arguments[1] == "gev") {
  maxima <- numbers("maxima")
  loadNamespace("evd")
  start <- cpu()
  answer <- c(apply(maxima, 1, function(row) evd::fgev(row)$estimate))
} else {
  suppressMessages(library(spatstat))
  regional <- function(name) numbers(paste0(arguments[3], "_", name))
  box <- regional("box")
  events <- regional("events")
  pattern <- suppressWarnings(ppp(events[, 3], events[, 4], box[1:2], box[3:4]))
  image <- function(name) {
    values <- regional(name)
    im(values[nrow(values):1, ], xrange = box[1:2], yrange = box[3:4])
  }
  covariates <- sapply(c("fault", "subduction", "volcano"), image, simplify = FALSE)
  start <- cpu()
  scheme <- pixelquad(pattern, as.mask(covariates$fault))
  fit <- kppm(scheme, ~ fault + subduction + volcano, "Thomas", covariates = covariates, method = "clik2",
              rmax = 100, weightfun = function(d) as.numeric(d <= 100))
  answer <- c(fit$clustpar[c("scale", "kappa")], coef(fit))
  if (arguments[3] == "sumatra") answer <- c(answer, sqrt(diag(vcov(fit, fast = TRUE))))
}
cat(jsonlite::toJSON(list(cpu_s = cpu() - start, answer = unname(answer)), auto_unbox = TRUE, digits = NA), "\n")
