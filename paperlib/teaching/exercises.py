"""What each exercise should come to for a student's own sample, and hints for getting there."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd
from scipy import stats

import paperlib as pl
from paperlib.compare.published import Paper
from paperlib.run.home import published_file


@dataclass(frozen=True)
class Exercise:
    answer: float | str
    hint: str
    slips: Mapping[float, str] = field(default_factory=dict)  # likely wrong answers, and why
    within: float = 0.005  # as a share of the answer: three significant digits pass


def paper(name: str) -> Paper:
    return Paper(published_file(name))


def reading_vertebrae(reads: pd.DataFrame) -> dict[str, Exercise]:
    precision = pl.reader_precision(reads[["read_1", "read_2"]])
    higher, lower = (reads.read_2 > reads.read_1).sum(), (reads.read_2 < reads.read_1).sum()
    counts = pl.consensus(reads, "recount")
    fraction = "That is the fraction. Multiply by 100 for a percentage."
    return {
        "mean_age": Exercise(
            counts.mean() - 2,
            "Take 2 from `counts`, then use .mean().",
            {counts.mean(): "That is the mean count. Two bands were there at birth."},
        ),
        "agreement": Exercise(
            precision.percent_agreement,
            "Compare the two columns with ==, take .mean(), and multiply by 100.",
            {precision.percent_agreement / 100: fraction},
        ),
        "one_ape": Exercise(
            100 / 7,
            "The mean of 3 and 4 is 3.5, and each read is 0.5 away from it.",
            {1 / 7: fraction, 200 / 7: "Each read is 0.5 from the mean, not 1."},
        ),
        "cv": Exercise(
            precision.cv,
            "Give pl.reader_precision the two columns, and ask the result for .cv.",
            {precision.ape: "That is the APE. Ask for .cv."},
        ),
        "mcnemar": Exercise(
            (higher - lower) ** 2 / (higher + lower),
            "Square the difference between `higher` and `lower`, and divide by their sum.",
        ),
        "biased_p": Exercise(
            pl.symmetry_tests(reads.read_1, reads.read_2 + (reads.read_1 == 9)).p["mcnemar"],
            'Use pl.symmetry_tests(reads.read_1, generous), then pick .p["mcnemar"].',
            within=0.05,
        ),
    }


def growth_curves(sharks: pd.DataFrame) -> dict[str, Exercise]:
    fit = pl.fit_growth(sharks)
    gap = 90 * math.exp(-0.15 * 5)
    return {
        "length_at_5": Exercise(
            135 - gap,
            "Put L∞ = 135, L0 = 45, k = 0.15 and t = 5 into the equation. e to the x is np.exp(x).",
            {gap: "That is the gap still to grow. Take it away from L∞."},
        ),
        "half_time": Exercise(
            math.log(2) / 0.15,
            "Divide np.log(2) by k.",
            {math.log10(2) / 0.15: "Use the natural logarithm, np.log."},
        ),
        "t0": Exercise(
            math.log(1 - 45 / 135) / 0.15,
            "Work out 1 − 45/135, take np.log of it, and divide by k.",
            {-math.log(1 - 45 / 135) / 0.15: "Check the sign: t0 comes before birth."},
        ),
        "rss_by_eye": Exercise(
            fit.rss,
            "Get within 20% of the lowest RSS. Set L0 by the young, then trade L∞ against k.",
            within=0.2,
        ),
        "k": Exercise(
            fit.params["k"],
            'A fit keeps its estimates in .params: try fit.params["k"].',
            {fit.params["Linf"]: "That is L∞."},
        ),
        "age_at_90": Exercise(fit.age_at(90), "Use fit.age_at, with the length in its brackets."),
    }


def choosing_and_doubting(sharks: pd.DataFrame) -> dict[str, Exercise]:
    free, fixed = pl.fit_growth(sharks), pl.fit_growth(sharks, fixed={"L0": 39})
    males = sharks[sharks.sex == "M"]
    moved = males.assign(age=males.age.mask(males.index == males.length.idxmax(), 21))
    weight = 1 / (1 + math.exp(-1.5))
    return {
        "weight": Exercise(
            weight,
            "The scores are np.exp(0) and np.exp(-3 / 2). Divide the first by their sum.",
            {1 - weight: "That is the worse model's weight."},
        ),
        "free_L0": Exercise(free.params["L0"], 'Look in free.params["L0"].'),
        "fixed_Linf": Exercise(
            fixed.params["Linf"],
            'Add fixed={"L0": 39} to pl.fit_growth, and look in .params["Linf"].',
            {free.params["Linf"]: "That is the free curve's. Fix L0 at 39."},
        ),
        "profile_lower": Exercise(
            free.profile_intervals().lower["Linf"],
            'Use free.profile_intervals().lower["Linf"].',
            {free.intervals().lower["Linf"]: "That is the t interval's limit, not the profile's."},
        ),
        "p_sexes": Exercise(
            pl.kimura_test(sharks, fixed={"L0": 39}).p,
            'Give pl.kimura_test the same fixed={"L0": 39}, and ask for .p.',
            within=0.05,
        ),
        "moved_Linf": Exercise(
            pl.fit_growth(moved).params["Linf"],
            "Fit `moved`, not `males` or `sharks`.",
            {free.params["Linf"]: "That is for both sexes. Fit `moved`."},
        ),
    }


def maturity(males: pd.DataFrame) -> dict[str, Exercise]:
    males = males.assign(mature=males.stage == 3)
    ogive, printed = pl.fit_maturity(males), paper("whitecheek_shark")
    curve = pl.growth_curve("logistic", **printed.estimates("table_2.M.logistic"))
    apart = males[~males.length.between(55, 75)]
    return {
        "n_mature": Exercise(
            males.mature.sum(),
            "Use .sum() on the mature column: the zeros add nothing.",
            {(~males.mature).sum(): "That is the number immature."},
            within=0,
        ),
        "p_at_66": Exercise(
            1 / (1 + 19**-0.6),
            "Here (l − l50) / (l95 − l50) is 3/5. In Python, 19 to the power x is 19 ** x.",
            {1 / (1 + 19**0.6): "That is the proportion immature. Check the exponent's sign."},
        ),
        "l95": Exercise(ogive.x95, "Ask the ogive for .x95.", {ogive.x50: "That is L50."}),
        "early_l50": Exercise(
            pl.fit_maturity(males.assign(mature=males.stage >= 2)).x50,
            "Map stage 2 to 1 as well, then fit again and ask for .x50.",
            {ogive.x50: "That is the old L50. Stage 2 must now count as mature."},
        ),
        "a50": Exercise(curve.age_at(ogive.x50), "Give ogive.x50 to curve.age_at."),
        "smallest_mature": Exercise(
            apart.length[apart.mature].min(),
            "It is in the caution, and in the second place of gappy.bracket.",
            within=0.001,
        ),
    }


def checking_a_paper(_: pd.DataFrame) -> dict[str, Exercise]:
    crocodile, row = paper("crocodile_shark"), "table_3.von_bertalanffy"
    scores = [crocodile[id] for id in crocodile.ids("table_3.*.aicc")]
    k, weight = crocodile[f"{row}.k.estimate"], 100 * pl.akaike_weights(scores)[0]
    curves = {
        model: pl.growth_curve(model, **crocodile.estimates(f"table_3.{model}"))
        for model in ("von_bertalanffy", "logistic")
    }
    return {
        "longevity": Exercise(
            pl.longevity(k), "Work out 5 * np.log(2) / k with the first row's k."
        ),
        "shortest_longevity": Exercise(
            pl.longevity(k + 0.005),
            "The largest k that rounds to 0.18 is 0.185.",
            {pl.longevity(k - 0.005): "That is the longest. A larger k gives a shorter life."},
        ),
        "best_weight": Exercise(
            weight,
            "Give the AICc column to pl.akaike_weights, take the first, and multiply by 100.",
            {weight / 100: "Multiply by 100, since the table is in per cent."},
        ),
        "largest_chi2": Exercise(
            stats.chi2.ppf(0.95, 3),
            "Use stats.chi2.ppf(0.95, 3).",
            {stats.chi2.ppf(0.05, 3): "That is the other tail. Use 0.95."},
        ),
        "gap_at_6": Exercise(
            curves["von_bertalanffy"].predict(6) - curves["logistic"].predict(6),
            "Build the logistic curve as the first was built, and subtract its .predict(6).",
        ),
        "faulty_column": Exercise(
            "bic",
            "Does Δ equal AIC less the smallest AIC? Does BIC equal AIC + 3 (ln n − 2)?",
        ),
    }


LESSONS: dict[int, Callable[[pd.DataFrame], dict[str, Exercise]]] = {
    1: reading_vertebrae,
    2: growth_curves,
    3: choosing_and_doubting,
    4: maturity,
    5: checking_a_paper,
}
