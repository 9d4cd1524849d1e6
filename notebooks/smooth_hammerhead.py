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
# # Smooth hammerhead: growth from vertebral sections
#
# This notebook redoes Coelho, Fernandez-Carvalho, Amorim and Santos (2011), *Aquatic Living
# Resources* 24, 351–357, doi:10.1051/alr/2011145.
#
# **What the paper found.** *Sphyrna zygaena* from the eastern equatorial Atlantic grows slowly,
# towards 285 cm fork length in females (k = 0.07 per year) and 272 cm in males (k = 0.06). The
# sexes differ. A von Bertalanffy curve fits better when its length at birth is left free, and
# crystal violet is the best stain for reading the bands.

# %% tags=["parameters"]
# A CSV or xlsx file of your own sharks. Empty uses the digitised points and the stand-ins.
data_file = ""
# How to read that file: keywords of read_specimens, such as {"length": "FL"}.
read_options = {}
# Any of von_bertalanffy_t0, von_bertalanffy, gompertz and logistic.
models = ["von_bertalanffy_t0"]
# Each model is also fitted with L0 fixed at each of these fork lengths (cm).
birth_length = [29, 39]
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

run = pl.start_run("smooth_hammerhead", globals())
paper, checks = run.paper, run.checks

# %% [markdown]
# Throughout, a number in [square brackets] is the paper's. A check *agrees* or *differs* only on
# the evidence of **arithmetic** on other printed numbers, or of **digitised** points. A
# **synthetic** stand-in lets a method run where its data are missing, and proves nothing.
#
# ## The sharks
#
# Observers on Portuguese longliners sampled 139 smooth hammerheads in 2009, and 138 could be aged.
# The records are not public. But the paper plots length against age in its Figure 5, and Bas
# Kooijman read the points off that figure for the Add-my-Pet collection. Sharks of the same age
# and length hide each other there, so some are missing. Digitising also blurs the ages, which we
# round back to whole years.

# %%
figure_5 = "digitised/smooth_hammerhead_coelho2011_fig5.csv"
sharks = run.specimens(figure_5, age="age_as_digitised")
if not data_file:
    sharks["age"] = sharks.age.round()
groups = pl.by_sex(sharks)
summary = pl.describe(sharks, "length", "age").swaplevel()
run.table("sample", paper.beside("sample", summary), "The sample.", sharks)

# %%
left, right = pl.panels(2)
pl.plot_frequency(sharks, "length", width=5, ax=left)
pl.plot_frequency(sharks, "age", ax=right)
run.figure("frequencies", left, "Length and age frequencies (Figures 2 and 4).", sharks)
run.say(
    f"There are {sharks.age.count()} aged sharks here, against the paper's",
    f"{paper['sample.aged.n']:.0f}. The youngest is {sharks.age.min():g} years old and the oldest",
    f"{sharks.age.max():g}. The youngest will decide what a curve can say about birth.",
)

# %% [markdown]
# The paper's counts and ranges can be checked against each other. So can its remark that the
# youngest sharks had grown about 25 cm a year since birth.

# %%
checks.arithmetic("sample.n", np.add, "sample.[FM].n")
checks.arithmetic("sample.aged.n", np.subtract, "sample.n", "discarded.unaged")
checks.arithmetic("sample.all.length.min", min, "sample.[FM].length.min")
checks.arithmetic("sample.all.length.max", max, "sample.[FM].length.max")
checks.arithmetic("youngest.age", min, "sample.[FM].age.min")
checks.arithmetic("youngest.shorter", float, "sample.M.length.min")
checks.arithmetic("youngest.longer", float, "sample.F.length.min")
checks.claim(
    "early_growth",
    lambda age, short, long, rate, small, large: min(
        rate - (short - large) / age, (long - small) / age - rate
    ),
    "youngest.*",
    "birth.fl.*",
    note="How far 25 lies inside the range that the printed lengths allow.",
)
youngest = sharks[sharks.age == sharks.age[sharks.age > 0].min()]
observed = {
    "sample.percent_160_to_190": 100 * sharks.length.dropna().between(160, 190).mean(),
    "youngest.cm_per_year": ((youngest.length - np.mean(birth_length)) / youngest.age).mean(),
    **{f"sample.{sex}.n": len(fish) for sex, fish in groups.items()},
}
checks.illustrative(observed | checks.cells("sample", summary), sharks)

# %% [markdown]
# ## Crystal violet gives the most repeatable reads
#
# Thirty vertebrae were read three times with each stain, and an age was accepted when two of the
# three reads agreed. For one shark with reads $x_i$, mean $\bar{x}$ and standard deviation $s$,
#
# $$\mathrm{APE} = 100 \, \frac{\mathrm{mean}(\lvert x_i - \bar{x} \rvert)}{\bar{x}}
# \qquad \mathrm{CV} = 100 \, \frac{s}{\bar{x}}$$
#
# and each is then averaged over the sharks. The paper's reads are not printed. Its stand-in was
# made to match the APE and the acceptance rates.

# %%
trial = run.specimens("synthetic/smooth_hammerhead_reads.csv")
with run.section("Table 1"):
    run.require(trial, "read_1", "read_2")
    rows = {}
    for technique, fish in trial.groupby(trial.get("technique", lambda _: "all"), sort=False):
        reads = fish.filter(like="read_").dropna(how="all")
        precision, accepted = pl.reader_precision(reads), pl.consensus(reads).notna().mean()
        rows[technique] = {"cv": precision.cv, "ape": precision.ape, "accepted": 100 * accepted}
    table_1 = pd.DataFrame(rows).T.rename_axis("technique")
    run.table("table_1", paper.beside("table_1", table_1), "Table 1. Precision (%).", trial)
    checks.built_in(checks.cells("table_1", table_1) | {"table_1.n": precision.n}, trial)

# %% [markdown]
# Why not match the printed CV too? Because no reads can. A standard deviation is never below the
# mean absolute deviation, and for three reads it is at least $3\sqrt{3}/4 = 1.30$ times as large.
# The paper's Table 1 has CV *below* APE for every stain.
#
# Our guess is that the two columns were swapped, and that the standard deviation was divided by
# $n$ and not $n - 1$; together these would fit all three rows. The ranking of the stains survives
# either way. The statement that both stains pass Campana's reference levels does not survive as
# printed, since both APEs are above 5.5.

# %%
swapped = "A guess: the columns are swapped, and the SD was divided by n."
for stain in ["crystal_violet", "alizarin_red", "no_staining"]:
    checks.claim(
        f"cv_{stain}",
        lambda cv, ape: cv / ape - 3 * np.sqrt(3) / 4,
        f"table_1.{stain}.cv",
        f"table_1.{stain}.ape",
        note="CV/APE less its least possible value, 1.30.",
        cause=swapped,
    )
checks.claim(
    "best_stain",
    lambda *x: min(min(x[1:3]) - x[0], min(x[4:]) - x[3]),
    "table_1.*.cv",
    "table_1.*.ape",
    note="Its lead over the next stain.",
)
checks.claim(
    "under_reference",
    lambda cv, ape, *x: min(cv - max(x[:2]), ape - max(x[2:])),
    "reference.*",
    "table_1.[ca]*.cv",
    "table_1.[ca]*.ape",
    note="The least room under a reference level.",
    cause="Both printed APEs exceed 5.5; with the columns swapped, alizarin red's still does.",
)
run.verdicts("claim.cv_*", "claim.best_stain", "claim.under_reference")

# %% [markdown]
# ## Vertebrae grow in step with the shark
#
# Bands can record age only if the vertebra keeps growing. The paper shows this with a straight
# line of fork length on vertebral radius. It uses a second line, of fork length on total length,
# to convert a published size at birth. Both are judged by Pearson's $r$ and an ANOVA.

# %%
lines = {
    "radius": (run.specimens("synthetic/smooth_hammerhead_radius.csv"), "radius"),
    "tl_to_fl": (
        run.specimens("synthetic/smooth_hammerhead_lengths.csv", length="FL"),
        "total_length",
    ),
}
for name, (fish, x) in lines.items():
    caption = f"Length on {x.replace('_', ' ')}"
    with run.section(caption):
        line = pl.fit_relation(fish, x, "length")
        run.figure(f"length_on_{x}", pl.plot_relation(line, fish), f"{caption}.", fish)
        run.table(name, paper.beside(name, line.intervals(confidence)), f"{caption}.", fish)
        r = np.sign(line.params["b"]) * np.sqrt(line.r2)
        run.say(f"With {line.n} fish, r = {r:.2f}, R² = {line.r2:.2f} and F = {line.f:.0f}.")
        estimates = {f"{name}.{key}.estimate": value for key, value in line.params.items()}
        checks.built_in(estimates | {f"{name}.n": line.n}, fish)
        checks.illustrative({f"{name}.a.se": line.stderr["a"]}, fish)

# %% [markdown]
# A stand-in returns the line it was built from, so that shows nothing. The real test is that, for a
# straight line, $F$, $R^2$, $n$ and the slope's standard error are tied together:
#
# $$F = (n - 2) \, \frac{R^2}{1 - R^2} = \left( \frac{b}{\mathrm{SE}(b)} \right)^2$$

# %%
for name in lines:
    n, f, r2, slope = (f"{name}.{key}" for key in ["n", "f", "r2", "b.estimate"])
    checks.arithmetic(f, lambda n, r2: (n - 2) * r2 / (1 - r2), n, r2)
    checks.arithmetic(r2, lambda n, f: f / (f + n - 2), n, f)
    checks.arithmetic(f"{name}.b.se", lambda b, f: b / np.sqrt(f), slope, f)
    checks.arithmetic(f"{name}.p", lambda n, f: stats.f.sf(f, 1, n - 2), n, f)
checks.arithmetic("radius.r", np.sqrt, "radius.r2")
run.verdicts("radius.r*", "radius.f", "tl_to_fl.r2", "tl_to_fl.f")

# %% [markdown]
# ## The sizes at birth do not follow from the printed conversion
#
# Smooth hammerheads are born at 50 to 61 cm total length. The paper converts these with
# FL = 12.72 + 0.84 TL, and arrives at 29 and 39 cm.

# %%
conversion = "tl_to_fl.a.estimate", "tl_to_fl.b.estimate"
for end in ["smallest", "largest"]:
    checks.arithmetic(
        f"birth.fl.{end}",
        lambda a, b, total: a + b * total,
        *conversion,
        f"birth.tl.{end}",
        cause="It follows if the intercept is negative, so a minus sign may have been lost.",
    )
a, b = (paper[id] for id in conversion)
converted = [b * paper[id] + a for id in paper.ids("birth.tl.*")]
negative = [b * paper[id] - a for id in paper.ids("birth.tl.*")]
run.say(
    f"The equation gives {converted[0]:.1f} and {converted[1]:.1f} cm, a fork length greater than",
    f"the total length. With a negative intercept it gives {negative[0]:.1f} and",
    f"{negative[1]:.1f} cm. So our guess is that a minus sign was lost in print, and that the",
    "paper's fits are unaffected. Below, we refit with both pairs.",
)

# %% [markdown]
# ## Growth is slow, and the free curve fits best
#
# The paper fits the von Bertalanffy curve in two forms, by least squares:
#
# $$L(t) = L_\infty (1 - e^{-k (t - t_0)})
# \qquad L(t) = L_\infty - (L_\infty - L_0) \, e^{-kt}$$
#
# $L_\infty$ is the length at which growth levels off, and $k$ is how fast it is approached. In the
# first form the curve may start anywhere. In the second, $L_0$ is held at a known size at birth.

# %%
forms = {model: (model, {}) for model in models}
for model in models:
    base = model.removesuffix("_t0")
    forms |= {f"{base}_L0_{L0:g}": (base, {"L0": L0}) for L0 in birth_length}
fits = {
    (group, form): pl.fit_growth(fish, model, fixed=fixed)
    for group, fish in groups.items()
    for form, (model, fixed) in forms.items()
}

# %%
estimated = {key: fit.intervals(confidence).drop(list(fit.fixed)) for key, fit in fits.items()}
table_2 = pl.stack(estimated, "group", "model")
aic = pd.Series({key: fit.aic for key, fit in fits.items()}, name="aic")
aic = aic.rename_axis(["group", "model"]).to_frame()
caption = f"Table 2. Growth parameters with {confidence:.0%} t intervals."
beside = paper.beside("table_2", table_2).join(paper.beside("table_2", aic))
run.table("table_2", beside, caption, sharks)
run.cautions({f"{group}, {fit.name}": fit for (group, _), fit in fits.items()})

# %%
sexes = [group for group in groups if group != "all"] or ["all"]
axes = pl.panels(len(sexes), sharex=True, sharey=True)
for sex, ax in zip(sexes, axes, strict=True):
    pl.plot_growth([fits[sex, form] for form in forms], groups[sex], level=confidence, ax=ax)
caption = f"Growth curves with {confidence:.0%} confidence bands (Figure 5)."
run.figure("growth", axes, caption, sharks)

# %% [markdown]
# Each estimate from the digitised points is held to one printed standard error. Standard errors
# and AICs depend on the number of points, so ours are only illustrative. The printed intervals
# need no data at all, since each should be estimate ± $t$ × SE.

# %%
oldest_male = "A guess: the digitised points lack the paper's oldest male."
checks.estimates("table_2", table_2, sharks, cause=oldest_male)
checks.illustrative(checks.cells("table_2", aic), sharks)
for id in paper.ids("table_2.*.lower", "table_2.*.upper"):
    _, group, form, name, side = id.split(".")
    n = paper["sample.aged.n" if group == "all" else f"sample.{group}.n"]
    df = n - len(paper.estimates(f"table_2.{group}.{form}"))
    t = stats.t.ppf(0.975 if side == "upper" else 0.025, df)
    inputs = [f"table_2.{group}.{form}.{name}.{key}" for key in ["estimate", "se"]]
    checks.arithmetic(id, lambda estimate, se, t=t: estimate + t * se, *inputs)
for id in paper.ids("abstract.*"):
    _, sex, name = id.split(".")
    checks.arithmetic(id, float, f"table_2.{sex}.von_bertalanffy_t0.{name}.estimate")
for claim, sign, ids in [("lowest_aic", 1, "*.aic"), ("fixed_birth", -1, "*.Linf.estimate")]:
    checks.claim(
        claim,
        lambda *x, sign=sign: np.min(sign * (np.reshape(x, (3, 3)).T[1:] - x[::3])),
        f"table_2.{ids}",
        note="The narrowest gap between the free curve and a fixed one.",
    )
run.verdicts("table_2.*_t0.*.estimate", "claim.lowest_aic", "claim.fixed_birth")

# %% [markdown]
# ## The best fit says nothing about birth
#
# A lower AIC means that a curve follows the sampled sharks more closely. It does not mean that the
# curve is right outside them. Here is the length at birth that each curve implies, with fits at
# the two converted sizes added.

# %%
pooled = [fits["all", form] for form in forms]
sizes = sorted({round(L0, 1) for L0 in converted} - set(birth_length))
pooled += [pl.fit_growth(sharks, fixed={"L0": L0}) for L0 in sizes]
births = pl.compare_models(pooled, "aic")[["aic", "delta"]]
for name in ["Linf", "k", "L0"]:
    births[name] = pd.Series({fit.name: getattr(fit.curve, name) for fit in pooled})
run.table("birth_lengths", births, "Pooled fits, and their lengths at birth.", sharks)
printed = [
    pl.growth_curve("von_bertalanffy_t0", **paper.estimates(f"table_2.{group}.von_bertalanffy_t0"))
    for group in ["all", "F", "M"]
]
run.say(
    f"The paper's preferred curves put a newborn at {min(c.L0 for c in printed):.0f} to",
    f"{max(c.L0 for c in printed):.0f} cm, about three times the size it quotes. With no shark",
    "under four years old, nothing in its sample could object. Those curves describe the ages that",
    "were sampled, and should not be used for pups.",
)

# %% [markdown]
# ## Do the sexes grow differently?
#
# Kimura's test asks how much worse the fit becomes when the sexes must share parameters:
#
# $$\chi^2 = n \, \ln \frac{\mathrm{RSS}_{\mathrm{shared}}}{\mathrm{RSS}_{\mathrm{separate}}}$$
#
# The paper reports the last row of this table, in which they share all three.

# %%
with run.section("Kimura's test"):
    kimura = pl.kimura_test(sharks, models[0])
    run.table("kimura", kimura, "Growth compared between the sexes.", sharks)
    checks.test("kimura.chi2", kimura.chi2, kimura.p, "kimura.p", sharks, cause=oldest_male)
    decision = "differ" if kimura.p < 0.05 else "cannot be told apart"
    run.say(f"In these data the sexes {decision} at the 5% level (p = {kimura.p:.3f}).")

# %% [markdown]
# Should we doubt the paper's χ² of 11.86? Its own AICs offer a second opinion, because each one
# can be turned back into a residual sum of squares. We do not know the sex of the shark that could
# not be aged, so we try both.


# %%
def chi2_from_aic(aics, males, females):
    n = np.array([males + females, males, females])
    rss = n * np.exp((np.array(aics) - 8) / n - 1) / (2 * np.pi)  # R's AIC, with 4 parameters
    return n[0] * np.log(rss[0] / rss[1:].sum())


def nearest_miss(chi2, males, females, *aics):
    splits = [(males - 1, females), (males, females - 1)]
    return min((chi2_from_aic(aics, *split) - chi2 for split in splits), key=abs)


# %%
inputs = "kimura.chi2", "sample.[MF].n", "table_2.*_t0.aic"
checks.equal("kimura_from_aic", nearest_miss, *inputs, note="χ² from the AICs, less the printed.")
checks.arithmetic("kimura.p", stats.chi2.sf, "kimura.chi2", "kimura.df")
checks.arithmetic("kimura.df", lambda *ids: len(ids), "table_2.M.*_t0.*.estimate")
run.verdicts("kimura.*", "claim.kimura_from_aic")

# %% [markdown]
# ## How much hangs on one old male
#
# The paper's oldest male is 21, but the oldest among the digitised points is 17. What if the
# longest male belongs at 21? **We made this guess after seeing the results.** It shows how
# sensitive the fit is, and it changes neither the data nor any verdict.

# %%
if data_file:
    run.say("This concerns the digitised points only, so it is left out for a supplied file.")
else:
    moved = sharks.copy()
    moved.loc[groups["M"].length.idxmax(), "age"] = paper["sample.M.age.max"]
    versions = {"as digitised": sharks, "longest male at 21": moved}
    rows = {}
    for version, fish in versions.items():
        males, test = pl.by_sex(fish)["M"], pl.kimura_test(fish, models[0])
        rows[version] = {**pl.fit_growth(males, models[0]).params, "chi2": test.chi2, "p": test.p}
    sensitivity = pd.DataFrame(rows).T.rename_axis("males")
    run.table("oldest_male", sensitivity, "The male curve, and Kimura's test.", sharks)
    run.say(f"One age moves the male L∞ by {abs(np.diff(sensitivity.Linf)[0]):.0f} cm.")

# %% [markdown]
# ## How sure is L∞?
#
# A $t$ interval is symmetric by construction. When growth has not levelled off in the sample, the
# truth is lopsided: a smaller $L_\infty$ is easily ruled out, and a far larger one is not. The
# profile likelihood and the bootstrap can both show that. Neither is in the paper.

# %%
with run.section("Other intervals"):
    fit = fits["all", models[0]]
    resampled = fit.bootstrap(n_bootstrap, seed)
    methods = {
        "t": fit.intervals(confidence),
        "profile": fit.profile_intervals(confidence),
        "bootstrap": resampled.intervals(confidence),
    }
    limits = pl.stack(methods, "method").xs("Linf", level="parameter").drop(columns="se")
    run.table("linf_intervals", limits, f"{confidence:.0%} intervals for the pooled L∞.", sharks)
    run.caution(*resampled.warnings)

# %% [markdown]
# ## All the checks
#
# `checks.csv` has a row for every mark below, with the printed value, ours, and a note.

# %%
run.all_verdicts()

# %%
run.conclude(
    confirmed={
        "table_2.[aF]*.estimate table_2.M.*_L0_*.estimate": "Points digitised from the paper's "
        "figure give its pooled and female growth parameters, and those of males with L0 fixed, "
        "to within one printed standard error.",
        "table_2.*.lower table_2.*.upper": "Every interval in Table 2 follows from its estimate "
        "and standard error.",
        "radius.f radius.r2 tl_to_fl.f tl_to_fl.r2 kimura.p claim.kimura_from_aic": "Both "
        "regressions, and the test between the sexes, fit the other printed numbers.",
    },
    differs={
        "table_2.M.*_t0.Linf.estimate kimura.chi2": "The digitised points give a larger male L∞, "
        "and no significant difference between the sexes. They lack the oldest male, so the fault "
        "may lie with the points and not the paper.",
        "birth.fl.*": "The printed conversion does not give the sizes at birth that were used. A "
        "minus sign seems to have been lost.",
        "claim.cv_* claim.under_reference": "Table 1 has CV below APE, which their definitions do "
        "not allow, and its APEs exceed the reference level that they are said to meet.",
    },
    data=f"{len(sharks)} points digitised from the paper's Figure 5, for growth. Synthetic "
    "stand-ins for the reads and the two regressions. None of the raw records.",
)
