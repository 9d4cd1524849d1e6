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
# # Age, growth and maturity report

# %% tags=["parameters"]
# Your CSV, TSV or xlsx file, with one row for each fish. Empty uses a synthetic example.
data_file = ""
# The column that holds each of these, where the name leaves doubt. "none" ignores a column.
length = None
age = None
sex = None
weight = None
clasper = None
radius = None
specimen = None
# The column or columns of maturity, and of age reads, with commas between.
mature = None
reads = None
# Which stages are mature, as in "1=0,2=0,3=1".
stages = None
# What the codes for sex mean, as in "1=M,2=F".
sex_codes = None
# The workbook's sheet, by name or number.
sheet = None
# The row that holds the column names, counted from 1.
header_row = None
# The decimal mark, "." or ",".
decimal = None
# The text encoding, such as "cp1250".
encoding = None
# Your own marks for a missing value, such as "-999".
missing = None
# "skip" blanks cells that cannot be used, and lists them. Otherwise they stop the run.
bad_cells = None
# What the header does not say: TL, FL, STL, PCL or SL; mm, cm, m or in; g, kg or lb.
length_type = None
length_unit = None
weight_unit = None
# Any of the options above can go here instead, as in {"length": "FL"}.
read_options = {}
# Spreadsheet rows to leave out, such as [14, 203].
exclude_rows = []
# Any of von_bertalanffy, gompertz, logistic and von_bertalanffy_t0.
models = ["von_bertalanffy", "gompertz", "logistic"]
# Fix L0 at this length, in the file's unit. None estimates it.
birth_length = None
# Scatter about the growth curve: "additive", or "lognormal" if it grows with length.
error = "additive"
# Deal unsexed fish evenly to the two sexes' growth curves.
share_unsexed = False
# The proportion at which the maturity ogive levels off. None estimates it.
pmax = 1
# The level of every interval and band.
confidence = 0.95
# The number of bootstrap resamples.
n_bootstrap = 2000
# The bootstrap's random seed.
seed = 1
# Where tables and figures go when you run the notebook yourself.
output_dir = "results"

# %%
from pathlib import Path

import numpy as np
import pandas as pd

import paperlib as pl
from paperlib.formatting import p_is, rounded
from paperlib.present.tables import ranges

run = pl.start_run("own_data", globals())
findings, methods, doubts = [], [], {}
NAMES, LEVEL = {"all": "all fish", "F": "females", "M": "males"}, f"{100 * confidence:g}%"
MOST_TO_RESAMPLE = 20_000  # fish; beyond this a bootstrap is slow, and adds nothing to the SE

# %% [markdown]
# ## How the file was read

# %%
reading = run.read("synthetic/example_sheet.csv")
fish = reading.specimens.set_axis(pd.Index(reading.rows, name="row"))
if unknown := sorted(set(exclude_rows) - set(fish.index)):
    raise pl.DataError(f"exclude_rows has row {ranges(unknown)}, which holds no specimen.")
fish = fish.drop(exclude_rows)
unit, kind = fish.attrs.get("length_unit"), fish.attrs.get("length_type")
run.table("columns", reading.columns, "What each column became.", fish)
if "length" in fish:
    run.say(
        f"Lengths are {kind}." if kind else "The type of length is not stated (-p length_type TL).",
        f"They are in {unit}." if unit else "Their unit is not stated (-p length_unit cm).",
    )
if "weight" in fish and not fish.attrs.get("weight_unit"):
    run.say("The unit of weight is not stated (-p weight_unit kg).")
run.say("Ages are taken to be in years." if "age" in fish else "", *reading.notes)
run.caution(*reading.warnings)

# %%
excluded = pd.DataFrame({"row": exclude_rows, "reason": "excluded on request"})
left_out = pd.concat([reading.left_out, excluded]).astype({"row": int}).sort_values("row")
if len(left_out):
    run.table("rows_left_out", left_out, "Rows left out, by spreadsheet row.", fish)
else:
    run.say("No row was left out.")

# %%
needs = {
    "growth": ["age", "length"],
    "length–weight": ["length", "weight"],
    "maturity by length": ["length", "mature"],
    "maturity by age": ["age", "mature"],
    "claspers": ["length", "clasper"],
    "reader precision": list(fish.filter(like="read_")) or ["read_1"],
    "fits by sex": ["sex"],
}
lacking = [
    (analysis, len(fish) - len(rows), f"blank {' or '.join(columns)}", ranges(rows))
    for analysis, columns in needs.items()
    if set(columns) <= set(fish) and len(rows := fish.index[fish[columns].isna().any(axis=1)])
]
if lacking:
    lacking = pd.DataFrame(lacking, columns=["analysis", "fish_used", "reason", "rows_not_used"])
    run.table("rows_not_used", lacking, "Rows that lack a value that an analysis needs.", fish)

# %%
suspects = pl.specimens_to_recheck(fish)


def marked(*screens):
    return suspects.index[suspects.screen.isin(screens)]


def groups(*columns, share=False):
    """The fish with these columns, pooled and by sex. One sex alone is not repeated."""
    run.require(fish, *columns)
    found = pl.by_sex(fish.dropna(subset=list(columns)), share_unsexed=share)
    return {
        name: rows for name, rows in found.items() if name == "all" or len(rows) < len(found["all"])
    }


def fit_each(title, samples, fit):
    """Fit every group that can be fitted, and say why any cannot."""
    fits = {}
    for group, rows in samples.items():
        with run.section(f"{title}, {NAMES[group]}"):
            fits[group] = fit(rows)
    return fits


def sexes_or_all(fits):
    return {group: fit for group, fit in fits.items() if group != "all"} or fits


def caution(topic, results):
    run.cautions(results)
    doubts.update({f"{topic}, {name}": result.warnings for name, result in results.items()})


def stated(fit, name, suffix=""):
    estimate, _, lower, upper = map(rounded, fit.intervals(confidence).loc[name])
    return f"{estimate} {suffix or ''}".strip() + (
        f" ({lower} to {upper})" if lower else " (fixed)"
    )


def resample(fit):
    if fit.n > MOST_TO_RESAMPLE:
        raise pl.DataError(f"With over {MOST_TO_RESAMPLE:,} fish, the intervals above serve.")
    return fit.bootstrap(n_bootstrap, seed)


# %% [markdown]
# ## The sample

# %%
with run.section("Sample summary"):
    measures = [name for name in ["length", "weight", "age", "clasper"] if name in fish]
    run.require(fish, *measures or ["length"])
    run.table("sample", pl.describe(fish, *measures), "The measurements.", fish)
    if shown := [name for name in ["length", "age"] if name in fish]:
        axes = pl.panels(len(shown))
        for name, ax in zip(shown, axes, strict=True):
            pl.plot_frequency(fish, name, ax=ax)
        run.figure("frequencies", axes, f"Frequencies of {' and '.join(shown)}.", fish)
counts = f"{len(fish):,} fish"
if "sex" in fish:
    females, males, unsexed = (
        (fish.sex == "F").sum(),
        (fish.sex == "M").sum(),
        fish.sex.isna().sum(),
    )
    counts += f": {females:,} female, {males:,} male and {unsexed:,} unsexed"
    if unsexed and "age" in fish and not share_unsexed:
        run.say(
            f"The {unsexed:,} unsexed fish count in the pooled fits only. If they are young,",
            "sharing them between the sexes helps both growth curves: -p share_unsexed true.",
        )

# %% [markdown]
# ## Reader precision and bias

# %%
with run.section("Reader precision and bias"):
    run.require(fish, "read_1", "read_2")
    precision = pl.reader_precision(fish.filter(like="read_"))
    symmetry = pl.symmetry_tests(fish.read_1, fish.read_2)
    rows = {
        group: {"n": result.n, **result.table().value}
        for group, result in fit_each(
            "Precision",
            groups(*fish.filter(like="read_")),
            lambda rows: pl.reader_precision(rows.filter(like="read_")),
        ).items()
    }
    run.table("precision", pd.DataFrame(rows).T.rename_axis("group"), "Agreement of reads.", fish)
    caption = "Symmetry of the first two reads. A small p means that one runs higher."
    run.table("symmetry", symmetry, caption, fish)
    drawing = pl.plot_age_bias(fish.read_1, fish.read_2, level=confidence)
    run.figure("age_bias", drawing, "Age-bias plot. Unbiased reads centre on the dashes.", fish)
    p = symmetry.p["evans_hoenig"]
    findings.append(
        f"Reads of {precision.n:,} fish agree in {precision.percent_agreement:.0f}%, with APE "
        f"{precision.ape:.2f}% and CV {precision.cv:.2f}%. There is {'' if p < 0.05 else 'no '}"
        f"sign of bias between the first two (Evans–Hoenig {p_is(p)})."
    )
    methods.append(
        "Precision of reads was measured by APE (Beamish and Fournier 1981) and CV (Chang 1982), "
        "and bias by tests of symmetry (Evans and Hoenig 1998)."
    )

# %% [markdown]
# ## Growth

# %%
fixed = {} if birth_length is None else {"L0": birth_length}
forms = list(dict.fromkeys(model.removesuffix("_t0") if fixed else model for model in models))
growth, best, rankings = {}, {}, {}
with run.section("Growth"):
    aged = groups("age", "length", share=share_unsexed)
    growth = fit_each(
        "Growth",
        aged,
        lambda rows: {
            model: pl.fit_growth(rows, model, fixed=fixed, error=error) for model in forms
        },
    )

# %%
if growth:
    tables = {}
    for group, fits in growth.items():
        for model, fit in fits.items():
            tables[group, model] = fit.intervals(confidence).assign(n=fit.n)
            if not fit.asymptote_identified:
                tables[group, model].loc[["Linf", "k"], "estimate":"upper"] = np.nan
    caption = (
        f"Growth parameters with {LEVEL} t intervals. Those that the data cannot give are blank."
    )
    run.table("growth_parameters", pl.stack(tables, "group", "model"), caption, fish)
    caution(
        "Growth", {f"{g}, {fit.name}": fit for g, fits in growth.items() for fit in fits.values()}
    )

# %%
for group, fits in growth.items():
    enough = all(np.isfinite(fit.aicc) for fit in fits.values())
    rankings[group] = pl.compare_models(fits.values(), "aicc" if enough else "aic")
    best[group] = fit = next(f for f in fits.values() if f.name == rankings[group].index[0])
    numbers = "Growth does not level off, so L∞ and k cannot be estimated."
    if fit.asymptote_identified:
        numbers = f"L∞ is {stated(fit, 'Linf', unit)}, and k is {stated(fit, 'k', 'per year')}."
    doubt = " This fit carries a caution." if fit.warnings else ""
    close = ", though not clearly" if (rankings[group].delta < 2).sum() > 1 else ""
    findings.append(
        f"Growth of {NAMES[group]} (n = {fit.n:,}): {fit.name} fits best{close}. {numbers}{doubt}"
    )
if growth:
    caption = "The models ranked. Within a Δ of 2, the data cannot choose."
    run.table("growth_models", pl.stack(rankings, "group"), caption, fish)
    for group, fit in best.items():
        if fit.asymptote_identified:
            run.say(fit.equation, lead=f"Best curve for {NAMES[group]}:")
    names = ", ".join(fit.name.split(",")[0] for fit in next(iter(growth.values())).values())
    methods.append(
        f"Growth curves ({names}) were fitted by least squares with {error} error"
        + (f" and L0 fixed at {birth_length:g}" if fixed else "")
        + (", with unsexed fish shared evenly between the sexes" if share_unsexed else "")
        + ", and were ranked and averaged by Akaike weights (Burnham and Anderson 2001)."
    )

# %%
if "all" in growth:
    with run.section("Growth figures"):
        look = {"level": confidence, "mark": marked("growth")}
        drawing = pl.plot_growth(sexes_or_all(best), fish, band="prediction", **look)
        caption = f"Best curves, with {LEVEL} bands for the curve (dark) and for one fish (pale)."
        run.figure("growth", drawing, caption, fish)
        left, right = pl.panels(2)
        pl.plot_growth(list(growth["all"].values()), fish, band=None, ax=left, **look)
        pl.plot_residuals(best["all"], fish, ax=right)
        caption = (
            "Every pooled curve, and the best one's residuals. A bend in them means the wrong "
            "curve, and a funnel calls for -p error lognormal."
        )
        run.figure("growth_models", left, caption, fish)
    with run.section("Model-averaged lengths"):
        averaged = {
            group: pl.average_models(
                fits.values(),
                np.unique(np.linspace(0, best[group].data.age.max(), 8).round()),
                confidence,
            ).set_index("age")
            for group, fits in growth.items()
        }
        caption = f"Length at age, averaged over the models, with {LEVEL} intervals."
        run.table("growth_averaged", pl.stack(averaged, "group"), caption, fish)

# %%
intervals, resampled = {}, {}
for group, fit in best.items():
    with run.section(f"Profile and bootstrap intervals for growth, {NAMES[group]}"):
        intervals[group, fit.model, "profile"] = fit.profile_intervals(confidence)
        resampled[group] = resample(fit)
        intervals[group, fit.model, "bootstrap"] = resampled[group].intervals(confidence)
if intervals:
    table = pl.stack(intervals, "group", "model", "method").drop(columns="se")
    caption = f"Other {LEVEL} intervals for the best curves. Trust these where they are lopsided."
    run.table("growth_intervals", table, caption, fish)
    caution("Growth bootstrap", resampled)
    methods.append("The best curves also have profile-likelihood intervals.")

# %%
if "all" in growth:
    with run.section("Growth compared between the sexes"):
        run.require(fish, "sex")
        both = pd.concat(sexes_or_all(aged).values())
        kimura = pl.kimura_test(both, best["all"].model, fixed=fixed, error=error)
        run.table("growth_by_sex", kimura, "A small p means that the sexes differ.", fish)
        decision = "differs" if kimura.p < 0.05 else "does not clearly differ"
        findings.append(f"Growth {decision} between the sexes ({p_is(kimura.p)}).")
        methods.append("The sexes' curves were compared by likelihood ratio (Kimura 1980).")

# %% [markdown]
# ## Length and weight

# %%
weights = {}
with run.section("Length–weight"):
    weights = fit_each("Length–weight", groups("length", "weight"), pl.fit_length_weight)
if weights:
    tables = {group: fit.intervals(confidence).assign(n=fit.n) for group, fit in weights.items()}
    units = {key: fish.attrs.get(key) for key in ["length_type", "length_unit", "weight_unit"]}
    table = pl.stack(tables, "group").assign(**{k: v or "not stated" for k, v in units.items()})
    run.table("length_weight", table, f"ln W = ln a + b ln L, with {LEVEL} intervals.", fish)
    caution("Length–weight", weights)
    drawing = pl.plot_relation(sexes_or_all(weights), fish, level=confidence, mark=marked("weight"))
    run.figure("length_weight", drawing, "Weight on length.", fish)
    findings.append(f"{weights['all'].equation}, with b = {stated(weights['all'], 'b')}.")
    methods.append("W = aL^b was fitted by linear regression of logarithms (Froese 2006).")
    with run.section("Length–weight compared between the sexes"):
        table = pl.ancova(fish, "length", "weight", log=True)
        run.table("length_weight_by_sex", table, "Differences between the sexes' lines.", fish)
        methods.append("The sexes' lines were compared by ANCOVA.")

# %%
for other in [name for name in fish if name.endswith("_length") or name == "radius"]:
    words = other.replace("_", " ")
    with run.section(f"Length on {words}"):
        line = pl.fit_relation(fish, other, "length")
        caption = f"Length = a + b × {words} (n = {line.n:,}, r² = {line.r2:.3f})."
        run.table(f"length_on_{other}", line.intervals(confidence), caption, fish)
        drawing = pl.plot_relation(line, fish, level=confidence, mark=marked(other))
        run.figure(f"length_on_{other}", drawing, f"Length on {words}.", fish)
        methods.append(f"Length was regressed on {words}.")

# %% [markdown]
# ## Maturity

# %%
ogives = {}
for x in ["length", "age"]:
    with run.section(f"Maturity by {x}"):
        fits = fit_each(
            f"Maturity by {x}",
            groups("mature", x),
            lambda rows, x=x: pl.fit_maturity(rows, x, pmax=pmax),
        )
        ogives |= {x: fits} if fits else {}
pairs = {(group, x): ogive for x, fits in ogives.items() for group, ogive in fits.items()}
if pairs:
    tables = {key: ogive.intervals(confidence).assign(n=ogive.n) for key, ogive in pairs.items()}
    caption = f"Length or age at 50% and 95% maturity, with {LEVEL} intervals."
    run.table("maturity", pl.stack(tables, "group", "x"), caption, fish)
    caution("Maturity", {f"{group}, by {x}": ogive for (group, x), ogive in pairs.items()})
    ceiling = "an estimated ceiling" if pmax is None else f"a ceiling of {pmax:g}"
    methods.append(
        f"Maturity ogives were binomial GLMs with a logit link and {ceiling} (Walker 2005)."
    )

# %%
for x, fits in ogives.items():
    name, suffix = ("L50", unit) if x == "length" else ("A50", "years")
    parts = [
        f"{stated(ogive, 'x50', suffix) if ogive.estimated else 'not estimable'} for {NAMES[group]}"
        + (", with a caution" if ogive.warnings else "")
        for group, ogive in fits.items()
    ]
    findings.append(f"The {x} at 50% maturity ({name}) is {'; '.join(parts)}.")
    drawing = pl.plot_maturity(
        sexes_or_all(fits), level=confidence, mark=marked(f"maturity by {x}")
    )
    caption = f"Maturity by {x}: proportions, ogives and {LEVEL} bands. Each tick is a fish."
    run.figure(f"maturity_by_{x}", drawing, caption, fish)
    with run.section(f"Maturity by {x} compared between the sexes"):
        test = pl.compare_maturity(fish, x, pmax=pmax)
        run.table(f"maturity_by_{x}_by_sex", test, "A small p means the sexes differ.", fish)
        methods.append("The sexes' ogives were compared by likelihood ratio.")

# %%
ogive_resamples = {}
for (group, x), ogive in pairs.items():
    if ogive.estimated:
        with run.section(f"Bootstrap of maturity by {x}, {NAMES[group]}"):
            ogive_resamples[group, x] = resample(ogive)
if ogive_resamples:
    tables = {key: result.intervals(confidence) for key, result in ogive_resamples.items()}
    caption = f"Maturity, with {LEVEL} bootstrap intervals."
    run.table("maturity_bootstrap", pl.stack(tables, "group", "x"), caption, fish)
    caution("Maturity bootstrap", {f"{g}, by {x}": r for (g, x), r in ogive_resamples.items()})

# %% [markdown]
# ## Clasper growth

# %%
with run.section("Clasper growth"):
    sigmoid = pl.fit_clasper(fish)
    caption = "Claspers grow from lo to hi, half-way at length x50 and 95% of the way at x95."
    run.table("clasper", sigmoid.intervals(confidence).assign(n=sigmoid.n), caption, fish)
    caution("Claspers", {"M": sigmoid})
    drawing = pl.plot_relation(sigmoid, fish, level=confidence, mark=marked("clasper"))
    run.figure("clasper", drawing, "Clasper length on body length.", fish)
    methods.append("A four-parameter sigmoid was fitted to clasper length on body length.")

# %% [markdown]
# ## Life history


# %%
def indices(group):
    """From the von Bertalanffy curve if it was fitted, since the formulas were made for it."""
    fit = next((f for m, f in growth[group].items() if "bertalanffy" in m), best[group])
    ogive = ogives.get("length", {}).get(group)
    x50 = ogive.x50 if ogive and ogive.estimated else None
    history = pl.life_history(
        fit, length_unit=unit, length_weight=weights.get(group), length_at_maturity=x50
    )
    table = history.table().assign(lower=np.nan, upper=np.nan)
    if fit.n <= MOST_TO_RESAMPLE:
        derived = {"longevity, 5 ln 2 / k": lambda curve: pl.longevity(curve.k)}
        if "age at maturity" in history.values:
            derived["age at maturity"] = lambda curve: curve.age_at(x50)
        refits = resample(fit).derive(**derived)
        table.update(refits.intervals(confidence))
        if refits.warnings and fit is not best[group]:
            caution("Bootstrap of indices", {group: refits})
    return history, table.assign(curve=fit.name)


# %%
with run.section("Life history"):
    run.require(fish, "age", "length")
    histories = fit_each("Life history", {group: group for group in growth}, indices)
    if histories:
        table = pl.stack({group: table for group, (_, table) in histories.items()}, "group")
        caption = f"Indices, with {LEVEL} bootstrap intervals that take L50 as known."
        run.table("life_history", table, caption, fish)
        caution("Life history", {group: history for group, (history, _) in histories.items()})
        if not unit:
            run.say("φ′ and Pauly's t0 need the unit of length: -p length_unit cm.")
        pauly = " An empirical t0 is also given (Pauly 1980)." if unit else ""
        methods.append(f"Longevity is given by each formula, named as written.{pauly}")

# %% [markdown]
# ## Specimens to re-check
#
# These fish lie far from a curve, or are improbable under an ogive. They are ringed in the figures.
# An odd fish may be a real one, so **they are all still in the results above**. Check each against
# the original record. To leave some out, give their rows, as in `-p exclude_rows 14,203`.

# %%
if len(suspects):
    listed = suspects.groupby("row").reason.agg("; ".join).to_frame()
    listed = listed.join(fish.filter(["specimen", "sex"])).filter(["specimen", "sex", "reason"])
    run.table("recheck", listed, "Specimens to re-check, by spreadsheet row.", fish)
    findings.append(f"Specimens to re-check: {len(listed):,}. None was removed.")
    methods.append("Outlying specimens were listed and kept.")
else:
    run.say("No specimen stands out.")

# %%
if len(suspects):
    rest, moves = fish.drop(suspects.index), {}
    with run.section("Estimates without the specimens to re-check"):
        if "all" in best and best["all"].asymptote_identified:
            again = pl.fit_growth(rest, best["all"].model, fixed=fixed, error=error)
            moves["growth"] = best["all"], again
        if "all" in weights:
            moves["length–weight"] = weights["all"], pl.fit_length_weight(rest)
        for x, fits in ogives.items():
            moves[f"maturity by {x}"] = fits["all"], pl.fit_maturity(rest, x, pmax=pmax)
    tables = {
        name: pd.DataFrame({"with": dict(before.params), "without": dict(after.params)})
        for name, (before, after) in moves.items()
    }
    if tables:
        table = pl.stack(tables, "analysis", "parameter")
        table["change (%)"] = 100 * (table.without - table["with"]) / table["with"].abs()
        run.table("recheck_effect", table, "Pooled estimates with and without them.", fish)
        if len(shifts := table["change (%)"].drop("L0", level=1, errors="ignore").dropna()):
            analysis, name = largest = shifts.abs().idxmax()
            findings.append(
                f"Without them, {name} of {analysis} moves most: by {shifts[largest]:+.1f}%."
            )
        run.cautions({f"{name}, without them": after for name, (_, after) in moves.items()})

# %% [markdown]
# ## Methods

# %%
REFERENCES = {
    "Beamish and Fournier 1981": "Can. J. Fish. Aquat. Sci. 38, 982–983",
    "Burnham and Anderson 2001": "Wildl. Res. 28, 111–119",
    "Chang 1982": "Can. J. Fish. Aquat. Sci. 39, 1208–1210",
    "Evans and Hoenig 1998": "Biometrics 54, 620–629",
    "Froese 2006": "J. Appl. Ichthyol. 22, 241–253",
    "Kimura 1980": "Fish. Bull. 77, 765",
    "Pauly 1980": "ICES J. Mar. Sci. 39, 175–192",
    "Walker 2005": "in Reproductive Biology and Phylogeny of Chondrichthyans, 81–127",
}
if resampled or ogive_resamples:
    methods.append(
        f"Bootstrap intervals are percentiles of {n_bootstrap:,} resamples (seed {seed})."
    )
if exclude_rows:
    methods.append(f"Spreadsheet rows {ranges(exclude_rows)} were excluded on request.")
text = " ".join(
    dict.fromkeys([f"The data were analysed with paperlib {pl.__version__}.", *methods])
)
run.say(text)
if cited := [f"{key}, {where}." for key, where in REFERENCES.items() if key in text]:
    run.say(*cited, lead="References.")

# %%
warned = [(about, warning) for about, warnings in doubts.items() for warning in warnings]
warned += [("Reading the file", warning) for warning in reading.warnings]
if warned:
    run.save("warnings", pd.DataFrame(warned, columns=["about", "warning"]), fish)
    findings.append(
        "Read the cautions below before quoting a number. They are also in warnings.csv."
    )
synthetic = "SYNTHETIC data, not real fish: " if reading.synthetic else ""
run.finish(
    {
        "Data.": f"{synthetic}{Path(data_file or 'example_sheet.csv').name}, with {counts}.",
        f"Results, with {LEVEL} intervals in brackets": findings,
    }
)
