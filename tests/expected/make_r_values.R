# Writes r_values.csv from the project's own data. Needs base R and MASS.
# From the top of the project: Rscript tests/expected/make_r_values.R
rows <- list()
keep <- function(case, values) {
  rows[[length(rows) + 1]] <<- data.frame(case, quantity = names(values), value = signif(values, 9))
}
summarise <- function(fit) {
  table <- coef(summary(fit))
  c(setNames(table[, 1], rownames(table)), setNames(table[, 2], paste0("se_", rownames(table))),
    aic = AIC(fit), bic = BIC(fit))
}
tight <- nls.control(maxiter = 500, tol = 1e-7, minFactor = 1e-10)

sharks <- read.csv("data/digitised/smooth_hammerhead_coelho2011_fig5.csv")
sharks <- data.frame(sex = sharks$sex, t = round(sharks$age_as_digitised), L = sharks$fork_length_cm)
rss <- c()
for (group in c("all", "F", "M")) {
  fish <- if (group == "all") sharks else sharks[sharks$sex == group, ]
  fit <- nls(L ~ Linf * (1 - exp(-k * (t - t0))), fish, list(Linf = 290, k = 0.06, t0 = -9), tight)
  rss[group] <- deviance(fit)
  keep(paste0("hammerhead.", group, ".t0"), summarise(fit))
  for (L0 in c(29, 39)) {
    fit <- nls(L ~ Linf - (Linf - L0) * exp(-k * t), fish, list(Linf = 220, k = 0.2), tight)
    keep(paste0("hammerhead.", group, ".", L0), summarise(fit))
  }
}
keep("hammerhead.kimura", c(chi2 = nrow(sharks) * log(rss[["all"]] / (rss[["F"]] + rss[["M"]]))))

aged <- read.csv("data/synthetic/whitecheek_shark_aged.csv")
aged <- with(aged[aged$sex == "M", ], data.frame(t = age, L = TL..cm.))
curves <- list(
  von_bertalanffy = quote(Linf - (Linf - L0) * exp(-k * t)),
  gompertz = quote(Linf * (L0 / Linf)^exp(-k * t)),
  logistic = quote(Linf / (1 + (Linf / L0 - 1) * exp(-k * t)))
)
start <- list(Linf = 115, k = 0.4, L0 = 30)
for (model in names(curves)) {
  fit <- nls(as.formula(call("~", quote(L), curves[[model]])), aged, start, tight)
  limits <- suppressMessages(confint(update(fit, control = nls.control())))
  keep(paste0("additive.", model), c(summarise(fit),
    setNames(limits[, 1], paste0("lower_", names(start))),
    setNames(limits[, 2], paste0("upper_", names(start)))))
  fit <- nls(as.formula(call("~", quote(log(L)), call("log", curves[[model]]))), aged, start, tight)
  density <- dlnorm(aged$L, fitted(fit), sqrt(deviance(fit) / nrow(aged)), log = TRUE)
  keep(paste0("lognormal.", model), c(summarise(fit)[1:6], aic = 8 - 2 * sum(density)))
}

catch <- read.csv("data/synthetic/whitecheek_shark_catch.csv")
catch <- with(catch, data.frame(sex, L = TL..cm., W = weight..g., mature = stage >= 3))
fit <- glm(mature ~ L, binomial, catch, control = list(epsilon = 1e-13))
doses <- MASS::dose.p(fit, p = c(0.5, 0.95))
logit <- predict(fit, data.frame(L = 60), se.fit = TRUE)
keep("ogive", c(x50 = doses[[1]], x95 = doses[[2]], se_x50 = attr(doses, "SE")[1],
  se_x95 = attr(doses, "SE")[2], deviance = deviance(fit),
  upper_at_60 = plogis(logit$fit[[1]] + qnorm(0.975) * logit$se.fit[[1]]),
  chi2_sexes = deviance(fit) - deviance(glm(mature ~ L * sex, binomial, catch))))
one <- lm(log(W) ~ log(L), catch)
parallel <- update(one, ~ . + sex)
keep("ancova", c(intercept = anova(one, parallel)$F[2],
  slope = anova(parallel, update(one, ~ . * sex))$F[2]))

crocodile <- read.csv("data/synthetic/crocodile_shark.csv")
crocodile <- na.omit(with(crocodile, data.frame(L = FL..cm., R = radius..mm.)))
keep("radius.linear", summarise(nls(L ~ a + b * R, crocodile, list(a = 30, b = 10))))
keep("radius.power", summarise(nls(L ~ a * R^b, crocodile, list(a = 35, b = 0.5), tight)))
keep("radius.exponential", summarise(nls(L ~ a * exp(b * R), crocodile, list(a = 45, b = 0.1), tight)))

write.csv(do.call(rbind, rows), "tests/expected/r_values.csv", row.names = FALSE, quote = FALSE)
