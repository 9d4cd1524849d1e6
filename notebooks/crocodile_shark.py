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
# The crocodile shark, *Pseudocarcharias kamoharai*, is the smallest of the mackerel sharks, at
# about a metre long. It rises from deep water at night, takes hooks meant for tuna, and is usually
# thrown back unrecorded. It bears only about four pups at a time. Its age and growth in the
# tropical eastern Atlantic were first studied by Kindong et al. (2020), *Frontiers in Marine
# Science* 7, 586024, [doi:10.3389/fmars.2020.586024](https://doi.org/10.3389/fmars.2020.586024).
#
# **What the paper found.** Both sexes follow one von Bertalanffy curve, towards 107.8 cm fork
# length with k = 0.18 per year. Males mature at 4.55 years and females at 5.91, and they can live
# for 12 to 13 years.
#
# **What we had.** We had none of the paper's sharks, so every finding comes from arithmetic on its
# printed numbers. Its methods run here on a **synthetic stand-in**, which is no evidence. A
# language model transcribed the printed values from machine-extracted text, so look at the paper
# itself before you quote a difference.

# %%
import numpy as np
import pandas as pd
from scipy import stats

import paperlib as pl
import papertools as pt

paper = pt.start_paper("crocodile_shark", globals())

# %% [markdown]
# These settings are the paper's. Change any of them, or name your own file, and run all the cells
# again. The lines that begin with `paper.` set a result beside the printed values and save it. The
# other cells are ordinary analysis, and work in any notebook that has the sharks and these
# settings.

# %% tags=["parameters"]
# A CSV file or workbook of your own sharks. Empty uses the synthetic stand-in.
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

# %% [markdown]
# Two people counted the bands on each vertebra. If they agreed, the count stood. If they were one
# apart, a third read decided; otherwise the vertebra was dropped. The first two bands form before
# and at birth, so the paper subtracts them to get an age.

# %%
sharks = paper.specimens("synthetic/crocodile_shark.csv")

# %%
if "age" not in sharks:
    sharks["age"] = pl.consensus(sharks, "recount") - bands_subtracted

# %% [markdown]
# ## Four growth curves
#
# The paper aged 114 sharks, from 2 to 11 years old, and fitted four curves to them. Each starts at
# $L_0$ and levels off at $L_\infty$, at a pace set by $k$.
#
# | Model | Length at age $t$ |
# |---|---|
# | von Bertalanffy | $L_\infty - (L_\infty - L_0) \, e^{-kt}$ |
# | Gompertz | $L_\infty \, (L_0 / L_\infty)^{\exp(-kt)}$ |
# | logistic | $L_\infty / (1 + (L_\infty / L_0 - 1) \, e^{-kt})$ |
#
# The fourth is the von Bertalanffy curve with $L_0$ fixed at the size at birth. The Gompertz
# equation is malformed in our text of the paper, so we use the standard form.

# %%
curves = pl.fit_growth_models(sharks, models, birth_length={"von_bertalanffy": birth_length})

# %%
left, right = pl.panels(2, sharex=True, sharey=True)
pl.plot_growth(paper.curves("table_3"), oldest=11, ax=left)
curves.plot(level=confidence, ax=right)
paper.figure("growth", left, "The paper's curves (Figure 8), and ours with one {level} band.")

# %% [markdown]
# Least-squares curves run through the middle of their data. Several fitted to the same sharks must
# therefore weave around each other, as ours do on the right. The paper's own, on the left, do not:
# its headline curve lies above the other three at every sampled age. We return to that in the
# checks.
#
# The stand-in was built to return the headline curve and its AICc, and nothing else in this table.
# AICc is shown as the paper defines it, without the constant that R adds.

# %%
paper.table("table_3", curves)

# %% [markdown]
# ## One curve for both sexes
#
# Before pooling the sexes, the paper applies Kimura's likelihood-ratio test to each model. The test
# asks how much worse one curve fits than two, and the paper reports no difference. The stand-in's
# sexes were drawn from one curve, so ours should find none either. The last two columns add an F
# test of the same question, which is the safer one in small groups.

# %%
curves = pl.fit_growth_models(sharks, models, birth_length={"von_bertalanffy": birth_length})
tests = curves.kimura_test(by="sex")

# %%
paper.table("kimura", tests)

# %% [markdown]
# Most of the sharks were 6 or 7, and the paper also compares the sexes at those ages by an ANCOVA
# (P = 0.949). It does not say what was modelled. We take it to be length, with age as the
# covariate. The stand-in was not made to match that P, so any likeness below is chance.

# %%
commonest = pl.ancova(sharks[sharks.age.between(6, 7)], "age", "length", by="sex")

# %%
paper.table("ancova_ages_6_and_7", commonest, source=sharks)

# %% [markdown]
# ## Growth slows with age
#
# The paper tabulates the growth in each year, and finds it similar in the two sexes. On a von
# Bertalanffy curve each year's growth is a fixed fraction of the last year's, so the first years
# are always the fastest. The stand-in has so few young and old sharks that a curve for each sex
# differs widely at those ages, by chance alone.

# %%
ages = range(int(sharks.age.max()) + 1)
increments = pl.fit_growth(sharks, models[0]).increments(ages)

# %%
paper.table("increments", increments)

# %%
by_sex = pl.by_group(sharks, "sex", pl.fit_growth, model=models[0]).increments(ages)

# %%
paper.table("increments_by_sex", by_sex.increment.unstack("sex"), source=sharks)

# %% [markdown]
# ## Males mature first
#
# The paper takes the lengths at 50% maturity from an earlier study, and reads the ages off its
# growth curve:
#
# $$t_{50} = \frac{1}{k} \ln \frac{L_\infty - L_0}{L_\infty - \mathrm{FL}_{50}}$$
#
# That gives 4.55 years for males and 5.91 for females. But its four curves are about equally well
# supported, so it is fair to ask what the other three would give. The choice matters a good deal.

# %%
lengths = pd.Series({"females": fl50_female, "males": fl50_male})
read_off = {name: lengths.map(curve.age_at) for name, curve in paper.curves("table_3").items()}
paper.table("age_at_maturity", pd.DataFrame(read_off).T, source="printed")

# %% [markdown]
# The paper gives these ages without intervals, and likewise its longevity, $5 \ln 2 / k$. A
# bootstrap of the growth curve shows how to get them, taking each FL50 as known. With so few young
# or old sharks, the longevity is very uncertain.

# %%
resampled = pl.fit_growth(sharks, models[0]).bootstrap(n_bootstrap, seed)
resampled = resampled.derive(
    female_age_at_maturity=lambda curve: curve.age_at(fl50_female),
    male_age_at_maturity=lambda curve: curve.age_at(fl50_male),
    longevity=lambda curve: pl.longevity(curve.k),
)

# %%
paper.table("bootstrap", resampled)

# %% [markdown]
# ## Where the sharks came from
#
# Observers on Chinese longliners kept vertebrae on three trips, and examined reproductive organs on
# a fourth. Table 1 is their record, so it has nothing to recompute but its totals.

# %%
paper.table("table_1", paper.printed("table_1"))

# %% [markdown]
# Females were a little longer than males, on average. The stand-in was built to have the printed
# means, spreads and ranges, both for the whole catch and for the sharks that were aged.

# %%
summary = pl.describe(sharks, "length")
aged = pl.describe(sharks.dropna(subset="age"), "length", "age")

# %%
paper.table("sample", summary)
paper.table("aged", aged, source=sharks)

# %% [markdown]
# The paper's Figure 2 separates the sharks by sex and by what they were used for. Its Figure 6
# shows how thin the sample is at both ends of life.

# %%
was_read = sharks.filter(regex="^read_|^age$").notna().any(axis=1)
studied = sharks.assign(study=np.where(was_read, "ageing", "reproduction"))

# %%
left, right = pl.panels(2)
pl.plot_frequency(studied, "length", width=5, by="study", ax=left)
pl.plot_frequency(sharks, "age", ax=right)
paper.figure("frequencies", left, "Length and age frequencies (Figures 2 and 6).")

# %% [markdown]
# ## The readers agreed well
#
# Precision is measured by the average percent error (APE, which the paper calls IAPE) and the
# coefficient of variation (CV). The paper's are 5.31% and 6.87%, both under the usual reference
# levels, and its two readers agreed exactly on 76 of 120 vertebrae. The stand-in matches only that
# last count.

# %%
precision = pl.reader_precision(sharks, min_reads=2)
symmetry = pl.symmetry_tests(sharks)

# %%
paper.table("precision", precision)
paper.table("symmetry", symmetry)

# %% [markdown]
# Readers can be precise and still biased, if one always counts more than the other. A test of
# symmetry looks for that, and the paper found none. An age-bias plot shows it at a glance: without
# bias, the dots scatter around zero.

# %%
bias = pl.plot_age_bias(sharks, level=confidence, unit="bands", margins=True)
paper.figure("age_bias", bias, "Age-bias plot (Figure 5), with histograms in its margins.")

# %% [markdown]
# ## Length rises in a straight line with vertebral radius
#
# Bands can record age only if the vertebra keeps growing with the shark. Three shapes compete:
# $a + bR$, $a e^{bR}$ and $a R^b$. They are ranked by AICc, and each one's distance $\Delta$ from
# the best becomes its share of the support, the Akaike weight:
#
# $$w_i = \frac{e^{-\Delta_i / 2}}{\sum_j e^{-\Delta_j / 2}}$$
#
# The paper chooses the straight line. The stand-in was built to return that line, but not the
# ranking.

# %%
shapes = pl.fit_relations(sharks, "radius", "length")

# %%
paper.table("table_2", shapes)
paper.figure("length_on_radius", shapes.plot(sharks), "Length on vertebral radius (Figure 7).")

# %% [markdown]
# The power curve has the paper's best r² and its worst AICc, as the paper notes. That can happen
# when r² comes from a straight line through the logarithms, as spreadsheets compute it. An ANCOVA
# then asks whether the sexes need lines of their own, and the paper finds that they do not (P =
# 0.973).

# %%
lines = pl.ancova(sharks, "radius", "length", by="sex")

# %%
paper.table("ancova", lines)

# %% [markdown]
# ## Sex ratio and reproductive organs
#
# The fourth trip caught nearly two males for each female. In the stand-in, its sharks are those
# with no band counts.

# %%
ratio = pl.sex_ratio(sharks if data_file else sharks[sharks.read_1.isna()])

# %%
paper.table("sex_ratio", ratio, source=sharks)

# %% [markdown]
# The paper also compares left and right organs with paired $t$-tests, and plots the organs against
# length. It prints too little about them to build an honest stand-in. So these cells show nothing
# unless your own file has the columns that they name.

# %%
for organ in ["uterus", "oviducal"]:
    if f"{organ}_left" in sharks:
        paper.table(f"{organ}_paired", pl.paired_test(sharks, f"{organ}_left", f"{organ}_right"))
        widths = sharks.assign(width=sharks.filter(like=organ).mean(axis=1))
        paper.figure(organ, pl.plot_points(widths, "length", "width"), f"Mean {organ} width.")

# %%
if "clasper" in sharks:
    claspers = pl.plot_points(sharks, "length", "clasper")
    paper.figure("clasper", claspers, "Clasper length on length (Figure 10).")

# %% [markdown]
# ## An outside comparison
#
# Lessa et al. (2016) aged crocodile sharks from the other side of the Atlantic, and Bas Kooijman
# digitised their figure for the Add-my-Pet collection. These are real sharks, but from **another
# study**, so they cannot reproduce this one. We convert their total lengths with the paper's own
# equation.

# %%
lessa = paper.shipped("digitised/crocodile_shark_lessa2016.csv")
lessa["length"] = (lessa.length + 0.3496) / 1.1513
lessa.attrs = {"length_type": "fork length", "length_unit": "cm", "evidence": "digitised"}

# %%
drawing = pl.plot_growth({"Kindong et al., as printed": paper.curves()["all"]}, lessa)
paper.figure("lessa", drawing, "Lessa's south-western Atlantic sharks, and this paper's curve.")

# %% [markdown]
# Most of them lie below the curve. That is what the paper suggests: its eastern sharks may grow
# faster.
#
# ## Checking the printed numbers
#
# A paper prints more numbers than it has independent facts, so they can be tested against each
# other. This part uses nothing from the analysis above. A number **agrees** if the others can give
# it as each moves within its rounding. It **differs** if they cannot, under any usual reading of
# the paper's method. A conflict that needs an assumption of ours is **not judged**. Agreement shows
# that a paper is consistent, and not that it is right.
#
# Some rules hold for any growth paper. They come first, and what is peculiar to this one follows.

# %%
paper.general_rules()

# %% [markdown]
# ### The four curves
#
# Fits to one sample must cross within its ages, but the headline curve lies above the other three
# from age 2 to 11. Could the rows come from different subsets of the sharks? No: each shark adds
# nearly 4 to an AICc, and all four are within 1.35, so the samples are the same size.
#
# A single misprint would reconcile three of them. Here is length at age 6 on the headline curve,
# then with $L_\infty$ = 97.8 in place of 107.8, and then on the Gompertz and logistic curves.

# %%
for Linf in [107.8, 97.8]:
    print(round(Linf - (Linf - 41.34) * np.exp(-0.18 * 6), 1))
print(round(95.97 * (47.51 / 95.97) ** np.exp(-0.21 * 6), 1))
print(round(92.3 / (1 + (92.3 / 46.39 - 1) * np.exp(-0.29 * 6)), 1))

# %% [markdown]
# That is only a guess, and the paper's text argues from the larger value. Whatever the cause, the
# conflict stands.

# %%
paper.finding("four_curves")

# %% [markdown]
# ### Maturity
#
# The ages at maturity do follow from the headline curve. But the paper found 97% of its own males
# mature, and immature ones only from 58 to 70 cm. The FL50 that it borrows, 78.5 cm, is also its
# mean male length, which would make half of them immature. Here is the age at 78.5 cm, and at the
# 72 cm above which it describes males as mature.

# %%
print((np.log((107.8 - 41.34) / (107.8 - np.array([78.5, 72]))) / 0.18).round(2))

# %%
paper.finding("ages_at_maturity", "male_maturity")

# %% [markdown]
# ### Longevity and k
#
# The paper estimates longevity as $5 \ln 2 / k$, the time that the curve takes to close 97% of its
# gap to $L_\infty$. It gives one for each sex, so it presumably used a $k$ for each, and those are
# not in our text. Working backwards from the longevities gives these:

# %%
print((5 * np.log(2) / np.array([11.95, 13.33])).round(2))

# %% [markdown]
# The AICc also tells us how widely the lengths scatter, and that sets a floor under the standard
# error of $k$.

# %%
paper.finding("longevity_by_sex", "precision_of_k")

# %% [markdown]
# ### Statistics and their p-values
#
# On three degrees of freedom, any χ² above the first number below is significant, and the test
# between the sexes reports 115.31. That is close to the sample size, so it may be another
# statistic. The second number is the p of a $t$ of 0.413, where the paper prints $t$ = 4.13 with p
# = 0.68.

# %%
print(round(stats.chi2.ppf(0.95, 3), 2), round(2 * stats.norm.sf(0.413), 2))

# %%
paper.finding("test_between_sexes", "paired_organs")

# %% [markdown]
# ### Smaller points
#
# None of these changes a conclusion. The first line below recomputes the weights of Table 2 from
# its Δ values. The second gives the lengths at maturity as percentages of the longest male and
# female.

# %%
print(pl.akaike_weights([0, 5.8, 35.8]).round(2))
print(round(100 * 78.5 / 98, 1), round(100 * 84.9 / 101, 1))

# %%
paper.finding("akaike_weights", "aicc_formula", "share_of_longest")
paper.finding("quoted_asymptote", "sex_ratio", "area")

# %% [markdown]
# ## The record of this run
#
# The last cell saves every table and figure. `findings.csv` lists the findings, and `checks.csv`
# has a row for each number that we transcribed, including the many that nothing can check.

# %%
paper.finish()
