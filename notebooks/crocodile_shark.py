# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Crocodile shark: age, growth and maturity
#
# This notebook redoes Kindong et al. (2020), *Frontiers in Marine Science* 7, 586024,
# doi:10.3389/fmars.2020.586024.
#
# **What the paper found.** In the tropical eastern Atlantic, both sexes of *Pseudocarcharias
# kamoharai* follow one von Bertalanffy curve, towards 107.8 cm fork length with k = 0.18 per year.
# Males mature at 4.55 years and females at 5.91, and they can live for 12 to 13 years.

# %% tags=["parameters"]
# A CSV or xlsx file of your own sharks. Empty uses the synthetic stand-in.
data_file = ""
# How to read that file: keywords of read_specimens, such as {"length": "FL"}.
read_options = {}
# Any of von_bertalanffy, gompertz, logistic and von_bertalanffy_t0.
models = ["von_bertalanffy", "gompertz", "logistic"]
# A von Bertalanffy curve is also fitted with L0 fixed at this fork length (cm).
birth_length = 39.5
# Bands formed by birth. They are taken off the agreed count, unless the file gives ages.
bands_subtracted = 2
# The fork lengths (cm) at which half are mature.
fl50_female = 84.9
fl50_male = 78.5
# The level of every interval and band.
confidence = 0.95
# The number of bootstrap resamples.
n_bootstrap = 2000
# The bootstrap's random seed.
seed = 1
# Where tables and figures go when you run the notebook yourself.
output_dir = "results"

# %%
import numpy as np
import pandas as pd
from scipy import stats

import paperlib as pl

run = pl.start_run("crocodile_shark", globals())
paper, checks = run.paper, run.checks

# %% [markdown]
# Throughout, a number in [square brackets] is the paper's. None of its sharks are available, so
# every check that *agrees* or *differs* is **arithmetic** on other printed numbers. A
# **synthetic** stand-in lets each method run. It was built to return the paper's headline results,
# so that it does return them is no evidence.
#
# ## Four trips, 639 sharks
#
# The crocodile shark is the smallest of the mackerel sharks, and a bycatch of tuna longlines.
# Observers on Chinese vessels kept vertebrae on three trips, and examined reproductive organs on a
# fourth. Table 1 is their record, so we transcribe it and check its totals.

# %%
trips = pd.DataFrame(paper.records["trips"]).T.rename_axis("trip")
for key in ["east", "west", "south", "north", "days", "sets", "hooks", "sharks"]:
    trips[key] = [paper.printed[f"table_1.{trip}.{key}"].text for trip in trips.index]
caption = "Table 1. The trips. Longitudes are degrees west, and latitudes degrees north."
run.table("table_1", trips, caption, "printed")


# %%
def total(*counts):
    return sum(counts)


checks.arithmetic("sample.n", total, "table_1.*.sharks")
checks.arithmetic("sample.vertebrae.n", total, "table_1.trip_[123].sharks")
checks.arithmetic("sample.vertebrae.sets", total, "table_1.trip_[123].sets")
checks.arithmetic("sample.reproduction.n", total, "table_1.trip_4.sharks")
lasted = np.array([span.days + 1 for span in trips.end - trips.start])
checks.claim("days", lambda *days: min(lasted - days), "table_1.*.days", note="Fewest spare days.")
checks.claim(
    "area",
    lambda east, west, south, north, *x: min(
        east - min(x[:4]), max(x[4:8]) - west, south - min(x[8:12]), max(x[12:]) - north
    ),
    "area.*",
    *[f"table_1.*.{edge}" for edge in ["east", "west", "south", "north"]],
    note="Degrees to spare at the tightest edge.",
    cause="The text's western limit is beyond every trip's; one of them may be mistyped.",
)
run.verdicts("sample.n", "sample.vertebrae.*", "sample.reproduction.n", "claim.days", "claim.area")

# %% [markdown]
# The totals hold. The area given in the text reaches half a degree further west than any trip,
# which affects no result. Now the sharks themselves.

# %%
sharks = run.specimens("synthetic/crocodile_shark.csv")
summary = pl.describe(sharks, "length").swaplevel()
run.table("sample", paper.beside("sample", summary), "The whole sample.", sharks)
checks.built_in(checks.cells("sample", summary.drop(columns="se")), sharks)

# %% [markdown]
# ## From band counts to ages
#
# Two people counted each vertebra. If they agreed, the count stood. If they were one apart, a third
# read decided; otherwise the vertebra was dropped. The first two bands form before and at birth, so
# the paper subtracts them to get an age.

# %%
reads = sharks.filter(like="read_").dropna(how="all")
if "age" in sharks:
    run.say("The supplied file gives ages, so they are used as they stand.")
else:
    counts = pl.consensus(reads, "recount")
    sharks["age"] = counts - bands_subtracted
    run.say(f"Of {len(reads)} vertebrae, {counts.count()} have an agreed count.")
aged = sharks.dropna(subset=["age", "length"])
ages = pl.describe(aged, "length", "age").swaplevel()
checks.built_in(checks.cells("aged", ages), sharks)
checks.built_in({f"aged.{sex}.n": len(fish) for sex, fish in pl.by_sex(aged).items()}, sharks)
checks.arithmetic("aged.n", total, "aged.[FM].n")

# %%
left, right = pl.panels(2)
pl.plot_frequency(sharks, "length", width=5, ax=left)
pl.plot_frequency(aged, "age", ax=right)
run.figure("frequencies", left, "Length and age frequencies (Figures 2 and 6).", sharks)

# %% [markdown]
# Precision is measured by the average percent error (APE, which the paper calls IAPE) and the
# coefficient of variation (CV). Bias is judged from a plot of one reader against the other, and by
# a test of symmetry.

# %%
with run.section("Reader precision and bias"):
    run.require(sharks, "read_1", "read_2")
    precision = pl.reader_precision(reads, min_reads=2)
    symmetry = pl.symmetry_tests(reads.read_1, reads.read_2)
    run.table("precision", precision, "Precision of the reads.", sharks)
    run.table("symmetry", paper.beside("reads", symmetry), "Tests of symmetry.", sharks)
    bias = pl.plot_age_bias(reads.read_1, reads.read_2, level=confidence)
    run.figure("age_bias", bias, "Age-bias plot (Figure 5). Zero is no bias.", sharks)
    checks.built_in({"reads.agreeing": (reads.read_1 == reads.read_2).sum()}, sharks)
    indices = {"reads.cv": precision.cv, "reads.ape": precision.ape}
    checks.illustrative(indices | checks.cells("reads", symmetry), sharks)

# %% [markdown]
# The printed χ² of 75.2 on 59 degrees of freedom is indeed not significant. But a symmetry χ² can
# never exceed the number of vertebrae on which the readers disagreed, and with 76 agreements out of
# 120 that is 44. It may come from another kind of test. The printed CV is also a shade too small
# for its APE: with two or three reads their ratio is at least 1.30.

# %%
checks.arithmetic("reads.bowker.p", stats.chi2.sf, "reads.bowker.chi2", "reads.bowker.df")
checks.claim(
    "bowker_size",
    lambda n, agreeing, chi2: n - agreeing - chi2,
    *["sample.vertebrae.n", "reads.agreeing", "reads.bowker.chi2"],
    note="Disagreements less χ².",
    cause="A guess: it comes from another test, or another set of reads.",
)
checks.claim(
    "cv_and_ape",
    lambda cv, ape: cv / ape - 3 * np.sqrt(3) / 4,
    *["reads.cv", "reads.ape"],
    note="CV/APE less its least possible value.",
    cause="The miss is slight; the two may rest on slightly different sets of reads.",
)
checks.claim(
    "under_reference",
    lambda cv, ape, most_cv, most_ape: min(most_cv - cv, most_ape - ape),
    *["reads.cv", "reads.ape", "quoted.campana.*"],
    note="The least room under a reference level.",
)
run.verdicts("reads.bowker.p", "claim.bowker_size", "claim.cv_and_ape", "claim.under_reference")

# %% [markdown]
# ## Length rises in a straight line with vertebral radius
#
# Three shapes compete: $a + bR$, $a e^{bR}$ and $a R^b$. They are ranked by AICc, and each one's
# distance $\Delta$ from the best becomes its share of the support, the Akaike weight:
#
# $$w_i = \frac{e^{-\Delta_i / 2}}{\sum_j e^{-\Delta_j / 2}}$$

# %%
with run.section("Table 2"):
    shapes = ["linear", "exponential", "power"]
    relations = {shape: pl.fit_relation(sharks, "radius", "length", shape) for shape in shapes}
    table_2 = pd.DataFrame({name: {**r.params, "r2": r.r2} for name, r in relations.items()}).T
    ranking = pl.compare_models(relations.values())[["aicc", "delta", "akaike_weight"]]
    table_2 = table_2.join(ranking).rename_axis("model")
    run.table("table_2", paper.beside("table_2", table_2), "Table 2. Length on radius.", sharks)
    drawing = pl.plot_relation(relations, sharks, level=confidence)
    run.figure("length_on_radius", drawing, "Length on vertebral radius (Figure 7).", sharks)
    checks.illustrative(checks.cells("table_2", table_2), sharks)
    checks.built_in(checks.cells("table_2", table_2.loc[["linear"], ["a", "b", "r2"]]), sharks)

# %% [markdown]
# The stand-in was not made to match the ranking of the three. An ANCOVA asks
# whether the sexes need lines of their own.

# %%
with run.section("ANCOVA by sex"):
    ancova = pl.ancova(sharks, "radius", "length")
    run.table("ancova", ancova, "Differences between the sexes' lines.", sharks)
    checks.illustrative({"radius.ancova.p": ancova.p["slope"]}, sharks)

# %% [markdown]
# The printed Δ and weights can be recomputed from the printed AICc, here and in Table 3 below.


# %%
def check_ranking(table, weight, scale):
    scores = paper.ids(f"{table}.*.aicc")
    for i, id in enumerate(scores):
        row = id.removesuffix(".aicc")
        checks.arithmetic(f"{row}.delta", lambda *x, i=i: x[i] - min(x), *scores)
        checks.arithmetic(
            f"{row}.{weight}",
            lambda *x, i=i: scale * pl.akaike_weights(x)[i],
            *scores,
            cause="A small slip in the weights, which leaves the ranking as it is.",
        )


# %%
check_ranking("table_2", "akaike_weight", scale=1)
for key in ["a", "b", "r2"]:
    checks.arithmetic(f"radius.text.{key}", float, f"table_2.linear.{key}")
checks.claim(
    "best_r2",
    lambda linear, power: linear - power,
    *["table_2.linear.r2", "table_2.power.r2"],
    note="r² of the best model by AICc, less that of the worst.",
    cause="A guess: the curved models' r² were computed on logs, and their AICc on lengths.",
)
run.verdicts("table_2.*.akaike_weight", "claim.best_r2")

# %% [markdown]
# The weights are slightly off. It is odder that the power model has the best r² and the worst AICc.
# With the same number of parameters and the same scale, the two must rank the models alike.
#
# ## Four growth curves
#
# Each curve starts at $L_0$ and levels off at $L_\infty$, at a pace set by $k$.
#
# | Model | Length at age $t$ |
# |---|---|
# | von Bertalanffy | $L_\infty - (L_\infty - L_0) \, e^{-kt}$ |
# | Gompertz | $L_\infty \, (L_0 / L_\infty)^{\exp(-kt)}$ |
# | logistic | $L_\infty / (1 + (L_\infty / L_0 - 1) \, e^{-kt})$ |
#
# The fourth is the von Bertalanffy curve with $L_0$ fixed at the size at birth.

# %%
forms = {model: (model, {}) for model in models}
forms["von_bertalanffy_fixed"] = "von_bertalanffy", {"L0": birth_length}
fits = {name: pl.fit_growth(aged, model, fixed=fixed) for name, (model, fixed) in forms.items()}
ranking = pl.compare_models(fits.values()).rename({fit.name: name for name, fit in fits.items()})
main = fits[models[0]]

# %% [markdown]
# AICc comes in two conventions. R's includes a constant, $n (\ln 2\pi + 1)$, which the paper's
# formula leaves out. The constant cancels between models, but it matters when we compare with a
# printed value. We show Table 3 in the paper's convention, and Table 2 above in R's; the check
# below explains why.

# %%
constant = len(aged) * (np.log(2 * np.pi) + 1)
scores = ranking.assign(aicc=ranking.aicc - constant, percent=100 * ranking.akaike_weight)
scores = scores[["aicc", "delta", "percent"]]
estimated = {name: fit.intervals(confidence).drop(list(fit.fixed)) for name, fit in fits.items()}
table_3 = pl.stack(estimated, "model")
estimates, scores_beside = paper.beside("table_3", table_3), paper.beside("table_3", scores)
run.save("table_3", estimates.join(scores_beside), sharks)
run.show(estimates, f"Table 3. Growth, with {confidence:.0%} t intervals.", sharks)
run.show(scores_beside, "Table 3, continued. The models ranked.", sharks)
run.cautions({fit.name: fit for fit in fits.values()})
checks.illustrative(checks.cells("table_3", table_3) | checks.cells("table_3", scores), sharks)
for part in [table_3[["estimate"]], scores[["aicc"]]]:
    checks.built_in(
        checks.cells("table_3", part.filter(regex="von_bertalanffy('|$)", axis=0)), sharks
    )


# %%
def scatter(aicc, n, k, constant=0):
    """The residual SD that an AICc implies."""
    return np.exp((aicc - 2 * k * n / (n - k - 1)) / n - constant) ** 0.5


for table, model, k in [("table_2", "linear", 3), ("table_3", "von_bertalanffy", 4)]:
    checks.claim(
        f"{table}_formula",
        lambda aicc, n, shortest, longest, k=k: (longest - shortest) / 2 - scatter(aicc, n, k),
        *[f"{table}.{model}.aicc", "aged.n", "aged.M.length.min", "aged.F.length.max"],
        note="Half the range of lengths, which no SD can exceed, less the implied scatter (cm).",
        cause="Table 2 seems to use R's AIC, which includes the constant.",
    )
n, linear = paper["aged.n"], paper["table_2.linear.aicc"]
run.say(
    "Under the paper's formula, Table 3 implies that lengths scatter by",
    f"{scatter(paper['table_3.von_bertalanffy.aicc'], n, 4):.1f} cm about the curve, which is",
    f"believable. Table 2 would imply an impossible {scatter(linear, n, 3):.1f} cm, but gives",
    f"{scatter(linear, n, 3, np.log(2 * np.pi) + 1):.1f} cm with R's constant.",
)

# %% [markdown]
# ## The printed curves cannot all fit one sample
#
# Least-squares curves run through the middle of their data. Several fitted to the same sharks must
# therefore weave around each other, as on the left. On the right are the paper's own four.

# %%
printed = {
    name: pl.growth_curve(name.removesuffix("_fixed"), **paper.estimates(f"table_3.{name}"))
    for name in ["von_bertalanffy", "gompertz", "logistic", "von_bertalanffy_fixed"]
}
left, right = pl.panels(2, sharex=True, sharey=True)
pl.plot_growth(
    {paper.name(name): fit for name, fit in fits.items()}, aged, level=confidence, ax=left
)
pl.plot_growth({paper.name(name): c for name, c in printed.items()}, oldest=11, ax=right)
left.set_title("Fitted here")
right.set(title="As printed in Table 3", ylabel="")
caption = f"Growth curves (Figure 8). The fitted ones have {confidence:.0%} confidence bands."
run.figure("growth", left, caption, sharks)
headline, *others = printed.values()
gaps = [headline.predict(6) - curve.predict(6) for curve in others]
run.say(
    f"At age 6, where most of the paper's sharks are, its headline curve is {min(gaps):.1f} to",
    f"{max(gaps):.1f} cm above the other three. Yet their AICc values are almost equal. Our guess",
    "is that the rows come from different subsets. Their intervals are also not estimate ± t × SE,",
    "and the paper does not say how they were made.",
)


# %%
def least_gap(*x):
    upper = pl.growth_curve("von_bertalanffy", Linf=x[0], k=x[1], L0=x[2])
    lower = pl.growth_curve("logistic", Linf=x[3], k=x[4], L0=x[5])
    sampled = np.arange(paper["aged.M.age.min"], paper["aged.M.age.max"] + 1)
    return min(upper.predict(sampled) - lower.predict(sampled))


curve_ids = "table_3.von_bertalanffy.*.estimate"
checks.claim(
    "one_sample",
    lambda *x: -least_gap(*x),
    *[curve_ids, "table_3.logistic.*.estimate"],
    note="The most that the logistic curve rises above the headline one at a sampled age (cm).",
    cause="They do not cross there. A guess: the rows come from different subsets of the sharks.",
)
checks.equal(
    "intervals",
    lambda se, lower, upper: upper - lower - 2 * stats.t.ppf(0.975, n - 3) * se,
    *[f"table_3.von_bertalanffy.Linf.{key}" for key in ["se", "lower", "upper"]],
    note="The width of the headline L∞ interval, less 2 × t × SE (cm).",
    cause="The paper does not say how they were made; they may be bootstrap limits.",
)
check_ranking("table_3", "percent", scale=100)
checks.claim("all_supported", lambda *x: 2 - np.ptp(x), "table_3.*.aicc", note="Room under 2.")
for id in ["abstract.Linf", "abstract.k", "growth_text.L0"]:
    checks.arithmetic(id, float, f"table_3.von_bertalanffy.{id.split('.')[1]}.estimate")
run.verdicts("claim.one_sample", "claim.intervals", "table_3.*.percent", "claim.all_supported")

# %% [markdown]
# ## One curve for both sexes
#
# The paper applies Kimura's likelihood-ratio test to each model, and reports χ² = 115.31 with
# P > 0.05. Those two cannot go together: on three degrees of freedom, anything above 7.81 is
# significant. The number is close to the sample size, so it may be another statistic.

# %%
with run.section("Kimura's test"):
    tests = {
        name: pl.kimura_test(aged, model, fixed=fixed) for name, (model, fixed) in forms.items()
    }
    shared = pl.stack({name: test.table() for name, test in tests.items()}, "model")
    run.table("kimura", shared.xs("all", level="shared"), "All parameters shared by sex.", sharks)
    checks.illustrative({"kimura.chi2": tests[models[0]].chi2}, sharks)
checks.arithmetic(
    "kimura.p",
    lambda chi2: stats.chi2.sf(chi2, 3),
    "kimura.chi2",
    cause="That χ² is highly significant on 3 degrees of freedom; it may be another statistic.",
)
run.verdicts("kimura.p")

# %% [markdown]
# ## Yearly growth and longevity
#
# The paper tabulates the growth in each year, and estimates longevity as $5 \ln 2 / k$: the time
# that a von Bertalanffy curve takes to close 97% of its gap to $L_\infty$.

# %%
increments = main.increments(range(int(aged.age.max()) + 1))
run.table("increments", increments, f"Yearly growth on the {main.name} curve.", sharks)


# %%
def von_bertalanffy(Linf, k, L0):
    return pl.growth_curve("von_bertalanffy", Linf=Linf, k=k, L0=L0)


def early_lead(*params):
    growth = von_bertalanffy(*params).increments(range(12)).increment
    return growth.iloc[:3].min() - growth.iloc[3:].max()


checks.claim("early_growth", early_lead, curve_ids, note="Its lead over any later year (cm).")
for sex in "FM":
    checks.arithmetic(
        f"longevity.{sex}",
        pl.longevity,
        "table_3.von_bertalanffy.k.estimate",
        cause="It may rest on a k for each sex, and none is printed.",
    )
checks.claim(
    "outlives",
    lambda *x: min(np.subtract(x[:2], x[2:])),
    *["longevity.*", "aged.[FM].age.max"],
    note="The smaller excess, in years.",
)
needed = [5 * np.log(2) / paper[f"longevity.{sex}"] for sex in "FM"]
run.say(
    f"The paper's k gives a longevity of {pl.longevity(headline.k):.2f} years. Its printed",
    f"{paper['longevity.F']} for females and {paper['longevity.M']} for males need k =",
    f"{needed[0]:.2f} and {needed[1]:.2f}, and it prints no k by sex.",
)
run.verdicts("longevity.*")

# %% [markdown]
# ## Males mature first
#
# The paper takes the lengths at 50% maturity from an earlier study, and reads the ages off its
# growth curve:
#
# $$t_{50} = \frac{1}{k} \ln \frac{L_\infty - L_0}{L_\infty - \mathrm{FL}_{50}}$$
#
# Since its four curves disagree, the choice of curve matters a good deal. The paper also puts these
# lengths at 83% and 88.5% of the longest male and female, which is a few points too high.

# %%
fl50 = {"F": fl50_female, "M": fl50_male}
with run.section("Age at maturity on the printed curves"):
    rows = {name: curve.age_at([fl50_female, fl50_male]) for name, curve in printed.items()}
    by_curve = pd.DataFrame(rows, index=["females", "males"]).T.rename_axis("model")
    caption = f"Age at {fl50_female} cm (females) and {fl50_male} cm (males), in years."
    run.table("age_at_maturity", by_curve, caption, "printed")
    run.say(
        f"Females mature at {by_curve.females.min():.1f} to {by_curve.females.max():.1f} years,",
        "depending on which of four equally supported curves is used.",
    )

# %%
for sex in "FM":
    checks.arithmetic(
        f"maturity.{sex}.age",
        lambda length, *params: von_bertalanffy(*params).age_at(length),
        *[f"quoted.fl50.{sex}", curve_ids],
    )
    checks.arithmetic(
        f"maturity.{sex}.percent_of_longest",
        lambda length, longest: 100 * length / longest,
        *[f"quoted.fl50.{sex}", f"aged.{sex}.length.max"],
        cause="A guess: FL50 was divided by an L∞ of Table 3 (females 95.97, males 94.61).",
    )
checks.claim("males_first", np.subtract, "maturity.[FM].age", note="The difference in years.")
run.verdicts("maturity.*")

# %% [markdown]
# The paper gives these ages without intervals. A bootstrap of the growth curve shows how to get
# them, taking each FL50 as known.

# %%
with run.section("Intervals for age at maturity"):
    resampled = main.bootstrap(n_bootstrap, seed).derive(
        female_age_at_maturity=lambda curve: curve.age_at(fl50_female),
        male_age_at_maturity=lambda curve: curve.age_at(fl50_male),
        longevity=lambda curve: pl.longevity(curve.k),
    )
    caption = f"{confidence:.0%} intervals from {n_bootstrap:,} resamples, {main.name} curve."
    run.table("bootstrap", resampled.intervals(confidence), caption, sharks)
    run.caution(*resampled.warnings)

# %% [markdown]
# ## Sex ratio and reproductive organs
#
# The fourth trip caught nearly two males for each female. The paper also compares left and right
# organs with paired $t$-tests, and plots the organs against length (its Figures 9 and 10). It
# prints too little about them to build an honest stand-in, so those parts run only on a supplied
# file with the columns named below.

# %%
with run.section("Sex ratio"):
    run.require(sharks, "sex")
    unread = sharks if data_file else sharks.drop(reads.index)
    females, males = ((unread.sex == sex).sum() for sex in "FM")
    p = stats.binomtest(males, max(males + females, 1)).pvalue
    ratio = pd.DataFrame({"females": [females], "males": [males], "p": [p]})
    run.table("sex_ratio", ratio, "The sexes, tested against an even ratio.", sharks)

# %%
for organ in ["uterus", "oviducal"]:
    with run.section(f"Left and right {organ} width"):
        sides = [f"{organ}_left", f"{organ}_right"]
        run.require(sharks, *sides)
        pairs = sharks[sides].dropna()
        test = stats.ttest_rel(*pairs.to_numpy().T)
        result = pd.DataFrame({"n": [len(pairs)], "t": [test.statistic], "p": [test.pvalue]})
        run.table(f"{organ}_paired", result, f"Paired t-test of {organ} widths.", sharks)
        widths = sharks.assign(**{f"{organ}_width": sharks[sides].mean(axis=1)})
        widths.attrs[f"{organ}_width_unit"] = sharks.attrs.get(f"{organ}_left_unit")
        drawing = pl.plot_points(widths, "length", f"{organ}_width")
        run.figure(organ, drawing, f"Mean {organ} width on length (Figure 9).", sharks)
with run.section("Claspers"):
    run.require(sharks, "clasper")
    drawing = pl.plot_points(sharks, "length", "clasper")
    run.figure("clasper", drawing, "Clasper length on length (Figure 10).", sharks)

# %% [markdown]
# The printed tests can still be checked. Even on one degree of freedom, the most forgiving case, a
# $t$ above 4 has a $p$ below 0.16. A $t$ of 0.413 would give the printed 0.68, so a decimal point
# may have slipped. No whole number of females gives the printed sex ratio either, though one comes
# very close.

# %%
for organ in ["oviducal", "uterus"]:
    checks.arithmetic(
        f"organs.{organ}.p",
        lambda t: 2 * stats.t.sf(t, 1),
        f"organs.{organ}.t",
        note="The largest p that this t has on any degrees of freedom.",
        cause="A guess: t is ten times too large.",
    )
ratio_id = "sample.reproduction.males_per_female"
checks.arithmetic(
    ratio_id,
    lambda n: n / round(n / (1 + paper[ratio_id])) - 1,
    "sample.reproduction.n",
    note="The nearest ratio that whole sharks allow.",
    cause="It was probably cut short and not rounded.",
)
run.verdicts("organs.*.p", ratio_id)

# %% [markdown]
# ## An outside comparison
#
# Lessa et al. (2016) aged crocodile sharks from the other side of the Atlantic, and Bas Kooijman
# digitised their figure for the Add-my-Pet collection. These are real sharks, but from **another
# study**, so they cannot reproduce this one. We convert their total lengths with the paper's own
# equation. (The paper quotes their $L_\infty$ as 1.52 cm, evidently a slip of the unit.)

# %%
lessa = run.read_shipped("digitised/crocodile_shark_lessa2016.csv").specimens
add, divide = paper["quoted.tl_to_fl.add"], paper["quoted.tl_to_fl.divide"]
lessa["length"] = (lessa.length + add) / divide
lessa.attrs["length_type"] = "fork length"
drawing = pl.plot_growth({"Kindong et al., headline curve": headline}, lessa)
run.figure(
    "lessa", drawing, "Lessa's south-western Atlantic sharks, and this paper's curve.", lessa
)
gap = (lessa.length - headline.predict(lessa.age)).mean()
run.say(f"On average those {len(lessa)} sharks lie {-gap:.1f} cm below the headline curve.")
checks.claim(
    "below_lessa",
    np.subtract,
    *["quoted.lessa.Linf", "abstract.Linf"],
    note="The quoted L∞ less this paper's (cm).",
    cause="The quoted 1.52 cm is evidently a slip of the unit.",
)
# %% [markdown]
# ## All the checks
#
# `checks.csv` has a row for every mark below, with the printed value, ours, and a note.

# %%
run.all_verdicts()

# %%
run.conclude(
    confirmed={
        "maturity.*.age": "Both ages at maturity follow from the headline growth curve.",
        "sample.n sample.vertebrae.* aged.n": "The totals of sharks and sets add up.",
        "table_?.*.delta claim.all_supported": "Every Δ follows from the printed AICc values, and "
        "all four growth models are within 2 of the best.",
    },
    differs={
        "claim.one_sample claim.intervals": "The four growth curves cannot all be least-squares "
        "fits to one sample, and the age at maturity depends heavily on which is used. Their "
        "intervals do not follow from their standard errors.",
        "longevity.*": "The longevities do not follow from the headline k.",
        "kimura.p organs.*.p claim.bowker_size": "Three test statistics are far too large for "
        "their p-values, and the symmetry χ² is too large for the number of disagreements.",
        "table_2.*.akaike_weight table_3.*.percent claim.best_r2 claim.table_2_formula": "Some "
        "Akaike weights are slightly off. Table 2's r² and AICc rank the models in opposite "
        "orders, and its AICc follows another formula than the one stated.",
        f"maturity.*.percent_of_longest {ratio_id} claim.area claim.cv_and_ape claim.below_lessa": (
            "Smaller slips affect size at maturity as a percentage, the sex ratio, the area "
            "sampled, the CV and one quoted value."
        ),
    },
    data="None of the paper's sharks. Its methods run on a synthetic stand-in, and every verdict "
    "comes from arithmetic on its printed numbers.",
)
