# JAGS on the von Bertalanffy curve with priors. Called by priors.py as
# Rscript jags.R FILE Linf_mean Linf_sd L0_mean L0_sd
# Prints the seconds that 10,000 effective draws of every parameter take, then the posterior means.
suppressMessages(library(rjags))
arguments <- commandArgs(TRUE)
fish <- read.csv(arguments[1])
prior <- as.numeric(arguments[2:5])
code <- "model {
  for (i in 1:length(age)) { length[i] ~ dnorm(Linf - (Linf - L0) * exp(-k * age[i]), pow(sigma, -2)) }
  Linf ~ dnorm(prior[1], pow(prior[2], -2)) T(0,)
  L0 ~ dnorm(prior[3], pow(prior[4], -2)) T(0,)
  k ~ dunif(0, 3)
  sigma ~ dunif(0, 1000)
}"
start <- list(Linf = prior[1], L0 = prior[3], k = 0.1, sigma = 100,
              .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
data <- list(age = fish$age, length = fish$length, prior = prior)
model <- jags.model(textConnection(code), data, start, quiet = TRUE)
update(model, 2000, progress.bar = "none")
names <- c("Linf", "k", "L0", "sigma")
seconds <- system.time(draws <- coda.samples(model, names, 100000, progress.bar = "none"))[["elapsed"]]
cat(seconds * 10000 / min(effectiveSize(draws)), colMeans(as.matrix(draws))[names])
