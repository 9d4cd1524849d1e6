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
# # Whitecheek shark: growth and maturity
#
# This notebook redoes Raeisi et al. (2017), *Turkish Journal of Fisheries and Aquatic Sciences*
# 17, 353–361, doi:10.4194/1303-2712-v17_2_14.
#
# **What the paper found.** In the Persian Gulf and Oman Sea, female *Carcharhinus dussumieri*
# follow a Gompertz curve towards 121 cm total length, and males a logistic curve towards 111 cm.
# Half are mature at 64.17 and 63.14 cm. The oldest female was 13, and the oldest male 8.

# %% tags=["parameters"]
# A CSV or xlsx file of your own sharks. Empty uses the synthetic stand-ins.
data_file = ""
# How to read that file: keywords of read_specimens, such as {"length": "TL"}.
read_options = {}
# Any of von_bertalanffy, gompertz, logistic and von_bertalanffy_t0.
models = ["von_bertalanffy", "gompertz", "logistic"]
# Fix L0 at this total length (cm). None estimates it, as the paper does.
birth_length = None
# Fit growth to "animals", or to "age_means": one mean length for each whole year of age.
fit_to = "animals"
# The lowest stage of the stand-in that counts as mature. For a file, use the stages option.
first_mature_stage = 3
# The proportion at which the maturity ogive levels off. None estimates it.
pmax = 1
# The level of every interval and band.
confidence = 0.95
# The number of bootstrap resamples for each fit.
n_bootstrap = 10000
# The bootstrap's random seed.
seed = 1
# Where tables and figures go when you run the notebook yourself.
output_dir = "results"

# %%
import numpy as np
import pandas as pd
from scipy import stats

import paperlib as pl

run = pl.start_run("whitecheek_shark", globals())
paper, checks = run.paper, run.checks

# %% [markdown]
# Throughout, a number in [square brackets] is the paper's. None of its sharks are available, so
# every check that *agrees* or *differs* is **arithmetic** on other printed numbers. **Synthetic**
# stand-ins let each method run. They were built to return the paper's headline results, so that
# they do return them is no evidence.
#
# ## The catch
#
# The whitecheek is a small coastal shark, heavily fished by trawl and gillnet. The paper measured
# and staged 605 of them: males by their claspers, from 1 to 3, and females by their uteri, from 1
# to 7. An ogive needs only "immature" or "mature", so each stage is mapped to 0 or 1. The paper
# does not say where it drew that line.


# %%
def sexes(fish):
    """Females and males, or everyone if the sex is not known."""
    return {sex: rows for sex, rows in pl.by_sex(fish).items() if sex != "all"} or {"all": fish}


stages = {stage: int(stage >= first_mature_stage) for stage in range(1, 8)}
catch = run.specimens("synthetic/whitecheek_shark_catch.csv", stages=stages)
summary = pl.describe(catch, "length").swaplevel()
run.table("sample", paper.beside("sample", summary), "The catch.", catch)
checks.built_in(checks.cells("sample", summary), catch)
drawing = pl.plot_frequency(catch, "length", width=5)
run.figure("frequencies", drawing, "Length frequencies (Figure 3).", catch)

# %% [markdown]
# The Kolmogorov–Smirnov test compares the sexes' lengths. Its $D$ is the widest gap between two
# cumulative proportions, so it cannot exceed 1, yet the paper prints 1.22. Some programs report a
# scaled version, $D \sqrt{n_1 n_2 / (n_1 + n_2)}$, and it may be that. If so, it falls short of the
# 1.36 that the paper's "significant" would need. (The abstract and the methods also give different
# years for the sampling.)

# %%
with run.section("Kolmogorov–Smirnov test"):
    run.require(catch, "sex")
    lengths = [fish.length.dropna() for fish in sexes(catch).values()]
    if len(lengths) == 2 and min(map(len, lengths)):
        ks = stats.ks_2samp(*lengths)
        scaled = ks.statistic / np.sqrt(sum(1 / len(values) for values in lengths))
        result = pd.DataFrame({"D": [ks.statistic], "scaled D": [scaled], "p": [ks.pvalue]})
        run.table("kolmogorov_smirnov", result, "Lengths compared between the sexes.", catch)
        checks.illustrative({"sample.ks.D": ks.statistic}, catch)
    else:
        run.say("The test needs lengths of both sexes.")

# %%
checks.arithmetic("sample.n", np.add, "table_1.[FM].n")
checks.claim(
    "ks_possible",
    lambda D: 1 - D,
    "sample.ks.D",
    note="1 less D.",
    cause="A guess: it is the scaled statistic.",
)
checks.claim(
    "ks_significant",
    lambda D: 0.05 - stats.kstwobign.sf(D),
    "sample.ks.D",
    note=f"0.05 less its p of {stats.kstwobign.sf(paper['sample.ks.D']):.2f}.",
    cause="Either the statistic or the conclusion is misprinted.",
)
checks.equal(
    "years",
    np.subtract,
    "years.*",
    note="The abstract's last year less the methods'.",
    cause="The abstract says 2014–2015 and the methods 2012–2014; one is a slip.",
)
run.verdicts("sample.n", "claim.ks_*", "claim.years")

# %% [markdown]
# ## Weight rises a little faster than the cube of length
#
# The paper fits $W = a L^b$ to each sex, with weight in grams and total length in centimetres.
# We fit it in the usual way, as a straight line through the logarithms.

# %%
weights = {}
with run.section("Table 1"):
    weights = {sex: pl.fit_length_weight(fish) for sex, fish in sexes(catch).items()}
    rows = {
        sex: {
            "n": fit.n,
            **fit.data.length.agg(["min", "max"]),
            "a": fit.a,
            "b": fit.b,
            "r2": fit.r2,
        }
        for sex, fit in weights.items()
    }
    table_1 = pd.DataFrame(rows).T.rename_axis("sex")
    run.table("table_1", paper.beside("table_1", table_1), "Table 1. Length and weight.", catch)
    run.cautions(weights)
    checks.built_in(checks.cells("table_1", table_1), catch)
checks.claim(
    "exponent", lambda *b: 0.5 - max(abs(np.subtract(b, 3))), "table_1.*.b", note="Room left."
)
# %% [markdown]
# ## The reads were imprecise, but not biased
#
# Vertebrae from 260 sharks were read twice. The paper reports how often the reads agreed, their
# coefficient of variation (CV), and Bowker's test of whether one ran higher than the other.

# %%
vertebrae = run.specimens("synthetic/whitecheek_shark_reads.csv")
with run.section("Reader precision and bias"):
    run.require(vertebrae, "read_1", "read_2")
    reads = vertebrae[["read_1", "read_2"]]
    precision, symmetry = pl.reader_precision(reads), pl.symmetry_tests(reads.read_1, reads.read_2)
    measures = [precision.percent_agreement, precision.percent_within_one, precision.cv]
    agreement = pd.DataFrame([measures], columns=["exact", "within_one", "cv"], index=[""])
    run.table("precision", paper.beside("reads", agreement), "Agreement and CV (%).", vertebrae)
    run.table("symmetry", paper.beside("reads", symmetry), "Tests of symmetry.", vertebrae)
    checks.illustrative(checks.cells("reads", symmetry) | {"reads.cv": precision.cv}, vertebrae)
    checks.built_in(checks.cells("reads", agreement.drop(columns="cv")), vertebrae)

# %% [markdown]
# The printed CV of 26% is high, as the authors say, and a good reason to treat the ages with care.
# Two statements about the aged sharks do not fit the rest. The youngest are given as 29.5 cm,
# though the shortest in the whole catch is 40.6 cm; we guess that 29.5 is a fitted length at birth.
# And 260 sharks were aged, but Table 2 fits 198.

# %%
checks.arithmetic("aged.n", np.add, "aged.[FM].n")
for sex in "FM":
    checks.arithmetic(f"abstract.{sex}.longevity", float, f"aged.{sex}.oldest")
checks.claim(
    "youngest",
    lambda youngest, *shortest: youngest - min(shortest),
    *["aged.youngest_length", "table_1.*.min"],
    note="Their length less the shortest in Table 1 (cm).",
    cause="A guess: 29.5 cm is a fitted length at birth, not a measured one.",
)
checks.equal(
    "all_fitted",
    lambda aged, *fitted: sum(fitted) - aged,
    *["aged.n", "table_2.*.gompertz.n"],
    note="Sharks fitted less sharks aged.",
    cause="A guess: vertebrae without an agreed age were dropped.",
)
run.verdicts("aged.n", "claim.youngest", "claim.all_fitted")

# %% [markdown]
# ## Gompertz for females, logistic for males
#
# Three curves compete for each sex. Each starts at $L_0$ and levels off at $L_\infty$, at a pace
# set by $k$. The paper calls these $\beta_2$, $\beta_1$ and $\beta_3$.
#
# | Model | Length at age $t$ |
# |---|---|
# | von Bertalanffy | $L_\infty - (L_\infty - L_0) \, e^{-kt}$ |
# | Gompertz | $L_\infty \, (L_0 / L_\infty)^{\exp(-kt)}$ |
# | logistic | $L_\infty / (1 + (L_\infty / L_0 - 1) \, e^{-kt})$ |

# %%
aged = run.specimens("synthetic/whitecheek_shark_aged.csv")
run.require(aged, "age", "length")
aged = aged.dropna(subset=["age", "length"])
if fit_to == "age_means":
    classes = [aged[name] for name in ["sex"] if name in aged] + [
        aged.age.floordiv(1).rename("year")
    ]
    means = aged.groupby(classes, dropna=False)[["age", "length"]].mean().reset_index()
    means.attrs, aged = aged.attrs, means
fixed = {} if birth_length is None else {"L0": birth_length}
forms = list(dict.fromkeys(model.removesuffix("_t0") if fixed else model for model in models))
fits = {
    (sex, model): pl.fit_growth(fish, model, fixed=fixed)
    for sex, fish in sexes(aged).items()
    for model in forms
}

# %% [markdown]
# The intervals come from a bootstrap: draw a new sample from the sharks, with replacement, refit,
# and repeat. The models are ranked by AIC, with BIC and Akaike weights beside it.

# %%
resampled, intervals = (
    {},
    {key: fit.intervals(confidence)[["estimate"]] for key, fit in fits.items()},
)
for key, fit in fits.items():
    with run.section(f"Bootstrap of {', '.join(key)}"):
        resampled[key] = fit.bootstrap(n_bootstrap, seed)
        intervals[key] = resampled[key].intervals(confidence).drop(columns="se")
rankings = {
    sex: pl.compare_models([fits[sex, model] for model in forms], "aic").rename(
        {fits[sex, model].name: model for model in forms}
    )
    for sex in sexes(aged)
}
best = {sex: fits[sex, ranking.index[0]] for sex, ranking in rankings.items()}

# %%
scores = pl.stack(rankings, "sex")[["n", "aic", "bic", "delta", "akaike_weight"]]
table_2 = pl.stack(intervals, "sex", "model")
estimates, scores_beside = paper.beside("table_2", table_2), paper.beside("table_2", scores)
run.save("table_2", estimates.join(scores_beside), aged)
caption = f"Table 2. Estimates, with {confidence:.0%} intervals from {n_bootstrap:,} resamples."
run.show(estimates, caption, aged)
run.show(scores_beside, "Table 2, continued. The models ranked.", aged)
run.cautions({", ".join(key): result for key, result in [*fits.items(), *resampled.items()]})
checks.illustrative(checks.cells("table_2", table_2) | checks.cells("table_2", scores), aged)
checks.built_in(checks.cells("table_2", scores[["n"]]), aged)

# %%
drawing = pl.plot_growth(best, aged, level=confidence)
caption = f"Each sex's best curve, with its {confidence:.0%} confidence band (Figure 4)."
run.figure("growth", drawing, caption, aged)
run.say(*[f"The best curve for {paper.name(sex)} is {fit.name}." for sex, fit in best.items()])

# %%
chosen = {
    sex: resampled[sex, fit.model] for sex, fit in best.items() if (sex, fit.model) in resampled
}
if chosen:
    names = [name for name in ["Linf", "k", "L0"] if name not in fixed]
    names = [name for name in names if all(name in fit.params for fit in best.values())]
    axes, unit = pl.panels(len(names)), aged.attrs.get("length_unit")
    for name, ax in zip(names, axes, strict=True):
        pl.plot_bootstrap(chosen, name, level=confidence, unit=None if name == "k" else unit, ax=ax)
    caption = f"Resampled estimates of the best curves (Figure 5). Dashes hold {confidence:.0%}."
    run.figure("bootstrap", axes, caption, aged)

# %% [markdown]
# The paper tests the sexes against each other with Kimura's likelihood ratio. That needs one model
# for both, and it does not say which, so we try each.

# %%
with run.section("Kimura's test"):
    tests = {model: pl.kimura_test(aged, model, fixed=fixed) for model in forms}
    shared = pl.stack({model: test.table() for model, test in tests.items()}, "model")
    run.table("kimura", shared.xs("all", level="shared"), "All parameters shared by sex.", aged)
    checks.illustrative({"kimura.p": max(test.p for test in tests.values())}, aged)

# %% [markdown]
# ## The printed BIC points to fits of age-class means
#
# For a model with $k$ parameters, the two criteria differ by a fixed amount:
#
# $$\mathrm{BIC} = \mathrm{AIC} + k \, (\ln n - 2)$$
#
# With about a hundred sharks BIC must be the larger. In the paper's Table 2 it is the smaller.

# %%
for id in paper.ids("table_2.*.bic"):
    row, sex = id.removesuffix(".bic"), id.split(".")[1]
    checks.arithmetic(
        id,
        lambda aic, k, n: aic + k * (np.log(n) - 2),
        *[f"{row}.aic", f"{row}.parameters", f"{row}.n"],
        cause="A guess: base-10 logarithms, and one mean length for each age class.",
    )
    checks.arithmetic(f"{row}.parameters", lambda *ids: len(ids), f"{row}.*.estimate")
    inputs = f"{row}.aic", f"table_2.{sex}.*.aic"
    checks.arithmetic(f"{row}.delta", lambda own, *rivals: own - min(rivals), *inputs)
gaps = [paper[f"table_2.{sex}.gompertz.aic"] - paper[f"table_2.{sex}.gompertz.bic"] for sex in "FM"]
run.say(
    f"BIC should be {3 * (np.log(paper['table_2.F.gompertz.n']) - 2):.1f} above AIC, and is",
    f"{gaps[0]:.2f} below it for females and {gaps[1]:.2f} for males. Base-10 logarithms would",
    f"give those gaps with n = {10 ** (2 - gaps[0] / 3):.0f} and {10 ** (2 - gaps[1] / 3):.0f},",
    "which is about the number of age classes. Our guess is that the curves were fitted to one",
    'mean for each age. To see what that does to the intervals, rerun with fit_to = "age_means".',
)

# %% [markdown]
# The Δ column is sound. The text, though, gives the females' von Bertalanffy Δ as 6.91, which in
# the table belongs to the logistic; and it rounds the males' largest $L_\infty$ up to 120.

# %%
for sex in "FM":
    checks.arithmetic(
        f"text.{sex}.von_bertalanffy.delta",
        float,
        f"table_2.{sex}.von_bertalanffy.delta",
        cause="It is the logistic's value, in Table 2.",
    )
rough = "Probably rounded to the nearest ten."
checks.arithmetic("text.M.largest_Linf", max, "table_2.M.*.Linf.estimate", cause=rough)
checks.claim(
    "best_models",
    lambda *aic: min(min(aic[0], aic[2]) - aic[1], min(aic[3:5]) - aic[5]),
    "table_2.*.aic",
    note="The narrower lead in AIC.",
)
checks.claim(
    "inside_intervals",
    lambda *x: np.diff(np.reshape(x, (3, -1)), axis=0).min(),
    *["table_2.*.lower", "table_2.*.estimate", "table_2.*.upper"],
    note="The least distance to a limit.",
)
run.verdicts("table_2.*.gompertz.bic", "text.*", "claim.best_models", "claim.inside_intervals")

# %% [markdown]
# ## The drawn curves are close to the table
#
# Bas Kooijman digitised the paper's Figure 4 for the Add-my-Pet collection, one point for each age.
# The points lie on the **drawn curves**. They are not sharks, so refitting them compares the figure
# with the table and nothing more.

# %%
drawn = run.read_shipped("digitised/whitecheek_shark_raeisi2017_fig4_curve.csv").specimens
refits = {
    (sex, model): pl.fit_growth(drawn[drawn.sex == sex], model).intervals()[["estimate"]]
    for sex, model, _ in paper.about["headline"]
}
refits = pl.stack(refits, "sex", "model")
run.table("drawn_curves", paper.beside("table_2", refits), "Figure 4's curves, refitted.", drawn)
checks.illustrative(checks.cells("table_2", refits), drawn, note="From a drawn curve, not sharks.")

# %% [markdown]
# This also settles a point of wording. The paper calls the logistic's $\beta_2$ an inflection
# point, but the drawn curve starts at that length. It is the length at birth, as in the other two.
#
# ## Half are mature at about 64 cm
#
# A binomial GLM gives the proportion mature at each length. It is written here through the lengths
# at which it reaches 50% and 95% of its ceiling:
#
# $$P(l) = \frac{P_{\max}}{1 + \exp \left( -\ln 19 \, \frac{l - l_{50}}{l_{95} - l_{50}} \right)}$$
#
# The deviance test asks whether length explains maturity at all.

# %%
ogives = {}
with run.section("Maturity"):
    ogives = {sex: pl.fit_maturity(fish, pmax=pmax) for sex, fish in sexes(catch).items()}
    maturity = pl.stack({sex: o.intervals(confidence) for sex, o in ogives.items()}, "sex")
    caption = f"Length at maturity, with {confidence:.0%} intervals."
    run.table("maturity", maturity, caption, catch)
    deviance = pd.DataFrame({sex: o.deviance_test() for sex, o in ogives.items()}).T
    run.table("deviance", deviance.rename_axis("sex"), "Deviance explained by length.", catch)
    run.cautions(ogives)
    drawing = pl.plot_maturity(ogives, level=confidence)
    run.figure("maturity", drawing, "Ogives over the observed proportions (Figure 7).", catch)
    checks.built_in({f"maturity.{sex}.x50": o.x50 for sex, o in ogives.items()}, catch)

# %% [markdown]
# The paper also draws a sigmoid of clasper length on total length (its Figure 8). It prints no
# clasper lengths, so there is no stand-in, and this runs only on a supplied file.

# %%
with run.section("Claspers"):
    sigmoid = pl.fit_clasper(catch)
    run.table("clasper", sigmoid.intervals(confidence), "The clasper sigmoid.", catch)
    drawing = pl.plot_relation(sigmoid, catch, level=confidence)
    run.figure("clasper", drawing, "Clasper length on length (Figure 8).", catch)
    run.caution(*sigmoid.warnings)

# %% [markdown]
# Its words about claspers do not quite fit its numbers. If every male above 61 cm had rigid
# claspers, half would be mature by 61 cm and not 63.14. And claspers cannot both rise until 76 cm
# and be stable from 73.

# %%
checks.claim(
    "within_range",
    lambda *x: np.diff(np.reshape(x, (3, -1)), axis=0).min(),
    *["maturing.*.from", "maturity.*", "maturing.*.to"],
    note="The least distance to an end of the range (cm).",
)
checks.claim(
    "below_asadi",
    lambda *x: min(np.subtract(x[:2], x[2:])),
    *["quoted.*", "maturity.*"],
    note="The smaller difference (cm).",
)
checks.claim(
    "rigid",
    np.subtract,
    *["clasper.rigid_above", "maturity.M.x50"],
    note="61 cm less L50.",
    cause="A guess: 61 cm is the smallest male with rigid claspers.",
)
checks.claim(
    "plateau",
    np.subtract,
    *["clasper.stable_at", "clasper.rises_to"],
    note="Where they are stable, less where they stop rising (cm).",
    cause="One of the two lengths is probably a slip.",
)
run.verdicts("claim.within_range", "claim.below_asadi", "claim.rigid", "claim.plateau")

# %% [markdown]
# ## What follows from the curves
#
# The paper's methods promise a growth performance index, Pauly's $t_0$ and an asymptotic weight:
#
# $$\text{φ′} = \log_{10} k + 2 \log_{10} L_\infty \qquad W_\infty = a L_\infty^b$$
#
# $$\log_{10}(-t_0) = -0.3922 - 0.2752 \log_{10} L_\infty - 1.038 \log_{10} k$$
#
# Its text gives only the first, so here are all three from its printed parameters, with the age at
# which each curve reaches $l_{50}$. These formulas were made for the von Bertalanffy $k$. The paper
# gives them the Gompertz and logistic $k$, and we follow it, but the results should not be compared
# with other studies'.


# %%
def indices(curve, a, b, x50):
    return {
        "phi_prime": pl.phi_prime(curve.Linf, curve.k),
        "Pauly's t0": pl.pauly_t0(curve.Linf, curve.k),
        "W∞": pl.weight_at_age(curve, np.inf, a, b),
        "age at L50": curve.age_at(x50),
    }


rows = {}
for sex, model, id in paper.about["headline"]:
    a, b, x50 = (paper[key] for key in paper.ids(f"table_1.{sex}.[ab]", f"maturity.{sex}.x50"))
    rows[sex] = indices(pl.growth_curve(model, **paper.estimates(id)), a, b, x50)
caption = "Life-history indices, with W∞ in grams and ages in years."
run.table("indices_printed", pd.DataFrame(rows).T.rename_axis("sex"), caption, "printed")

# %% [markdown]
# The paper's worked lines give these values of φ′, but the sentence above them gives 2.28 and
# 2.42.

# %%
for sex, _, id in paper.about["headline"]:
    for name in ["Linf", "k"]:
        checks.arithmetic(f"phi_prime.{sex}.{name}", float, f"{id}.{name}.estimate")
    for place in ["worked", "sentence"]:
        checks.arithmetic(
            f"phi_prime.{sex}.{place}",
            pl.phi_prime,
            *[f"{id}.Linf.estimate", f"{id}.k.estimate"],
            cause="The worked line is right. We could not find what gives this value.",
        )
run.verdicts("phi_prime.*.worked", "phi_prime.*.sentence")

# %% [markdown]
# Last comes weight at age. The paper puts its $k$ and Pauly's $t_0$ into the von Bertalanffy weight
# curve, $W_\infty (1 - e^{-k (t - t_0)})^b$. The direct route is to convert the fitted length at
# each age into a weight. We draw both.

# %%
with run.section("Weight at age"):
    run.require(catch, "weight")
    routes, rows = {}, {}
    for sex in [sex for sex in best if sex in weights and best[sex].asymptote_identified]:
        curve, a, b = best[sex].curve, weights[sex].a, weights[sex].b
        rows[sex] = indices(curve, a, b, ogives[sex].x50 if sex in ogives else np.nan)
        t0 = rows[sex]["Pauly's t0"]
        pauly = pl.growth_curve("von_bertalanffy_t0", Linf=curve.Linf, k=curve.k, t0=t0)
        ages = pd.Index(np.linspace(0, best[sex].data.age.max(), 53), name="age")
        lines = {"from fitted length": curve, "the paper's formula": pauly}
        routes[sex] = pd.DataFrame(
            {k: pl.weight_at_age(c, ages, a, b) for k, c in lines.items()}, ages
        )
    if routes:
        caption = "The same indices from the fits above. φ′ and t0 assume centimetres."
        run.table("indices", pd.DataFrame(rows).T.rename_axis("sex"), caption, catch)
        drawing = pl.plot_weight_at_age(routes, catch.attrs.get("weight_unit"))
        run.figure("weight_at_age", drawing, "Weight at age, by two routes (Figure 6).", catch)
        run.save("weight_at_age", pl.stack(routes, "sex"), catch)

# %% [markdown]
# ## All the checks
#
# `checks.csv` has a row for every mark below, with the printed value, ours, and a note.

# %%
run.all_verdicts()

# %%
run.conclude(
    confirmed={
        "table_2.*.delta claim.best_models": "The ranking of the growth models, and every Δ in "
        "Table 2, follow from the printed AIC values.",
        "phi_prime.*.worked": "The worked values of φ′ follow from Table 2.",
        "sample.n aged.n claim.within_range": "The sample sizes add up, and each L50 lies within "
        "the lengths at which that sex is said to mature.",
    },
    differs={
        "table_2.*.bic claim.all_fitted": "No BIC fits its AIC and sample size, and Table 2 has "
        "fewer sharks than were aged. The curves may have been fitted to age-class means.",
        "claim.ks_*": "The Kolmogorov–Smirnov D is impossible as printed, and not significant if "
        "read as the scaled statistic.",
        "phi_prime.*.sentence text.*": "The text misquotes φ′, one Δ and one L∞.",
        "claim.youngest claim.rigid claim.plateau claim.years": "The youngest sharks' length, two "
        "remarks on claspers, and the years of sampling conflict with other statements.",
    },
    data="None of the paper's sharks. Its methods run on synthetic stand-ins, its drawn curves "
    "were digitised, and every verdict comes from arithmetic on its printed numbers.",
)
