"""What each exercise should come to for a student's own sample, and hints for getting there.

Students hold copies of earlier lessons, so an exercise stays here after a lesson drops it.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

import paperlib as pl
from papertools.check.published import Paper
from papertools.run.home import published_file
from papertools.teach import samples
from papertools.teach.marking import Exercise
from papertools.teach.vertebra import bands_for

Exercises = dict[str, Exercise]
FRACTION = "That is the fraction. Multiply by 100 for a percentage."


def paper(name: str) -> Paper:
    """A paper's printed numbers."""
    return Paper(published_file(name))


def _looked_up(answer: float, name: str, code: str, within: float = 0.005) -> Exercise:
    return Exercise(
        answer,
        f"{name} is {{}}.",
        "The result above already holds it.",
        f"Use {code}.",
        within=within,
    )


def _way(before: float, after: float) -> str:
    return "up" if after > before else "down"


def reading_vertebrae(reads: pd.DataFrame) -> Exercises:
    precision = pl.reader_precision(reads[["read_1", "read_2"]])
    higher, lower = (reads.read_2 > reads.read_1).sum(), (reads.read_2 < reads.read_1).sum()
    counts, chi2 = pl.consensus(reads, "recount"), (higher - lower) ** 2 / (higher + lower)
    biased = pl.symmetry_tests(reads.read_1, reads.read_2 + (reads.read_1 == 9)).p["mcnemar"]
    older, bands = pl.reader_precision(reads[["read_1", "read_2"]] + 10), bands_for(reads)
    return {
        "drawn_age": Exercise(
            bands,
            "This shark has {} band pairs after its birth mark, so that is its age, if one pair "
            "forms each year.",
            "Follow one arm from the birth mark to the edge, and count only the dark bands.",
            "Count the dark bands beyond the birth mark, but not the mark itself, and type that "
            "number.",
            {
                bands + 1: "The birth mark itself is age zero.",
                2 * bands: "A dark band and a pale one make one pair.",
            },
            within=0,
        ),
        "mean_age": Exercise(
            counts.mean() - 2,
            "The mean age is {} years. Counting the two early bands as years would add two to "
            "every age.",
            "Turn each count into an age first, and then average.",
            "Use (counts - 2).mean().",
            {counts.mean(): "That is the mean count. Two bands were there at birth."},
        ),
        "agreement": Exercise(
            precision.percent_agreement,
            "The readers agree exactly on {}% of the sharks. That says nothing of how far apart "
            "the rest are.",
            "Adapt the cell above: ask whether the columns are equal, and turn the fraction into a "
            "percentage.",
            "Use 100 * (reads.read_1 == reads.read_2).mean().",
            {precision.percent_agreement / 100: FRACTION},
        ),
        "one_ape": Exercise(
            100 / 7,
            "Its APE is {}%, more than the 10% for reads of 9 and 11, though these are only one "
            "apart.",
            "What is the mean of the two reads, and how far is each from it?",
            "Use 100 * 0.5 / 3.5.",
            {1 / 7: FRACTION, 200 / 7: "Each read is 0.5 from the mean, not 1."},
        ),
        "cv": _looked_up(precision.cv, "The CV, in per cent,", "pl.reader_precision(two_reads).cv"),
        "older_cv": Exercise(
            older.cv,
            f"The CV falls from {precision.cv:.2f}% to {{}}%, with the very same disagreements. So "
            "an old species can look better read than a young one.",
            "Change the table of reads before you measure its precision.",
            "Use pl.reader_precision(two_reads + 10).cv.",
            {
                precision.cv: "That is the CV of the reads as they were.",
                older.ape: "That is the APE.",
            },
        ),
        "mcnemar": Exercise(
            chi2,
            f"χ² is {{}}, which is {'above' if chi2 > 3.84 else 'below'} 3.84, so there is "
            f"{'a' if chi2 > 3.84 else 'no'} sign of bias.",
            "In the formula, b and c are the two numbers in the sentence above.",
            "Use (higher - lower) ** 2 / (higher + lower).",
        ),
        "biased_p": Exercise(
            biased,
            f"p is {{}}, so the test {'finds' if biased < 0.05 else 'misses'} the bias. Only the "
            "plot shows that it is at one count.",
            "Run the same tests as before, with the spoilt reads in place of the second column.",
            'Use pl.symmetry_tests(reads.read_1, generous).p["mcnemar"].',
            within=0.05,
            proportion=True,
        ),
    }


def growth_curves(sharks: pd.DataFrame) -> Exercises:
    free, fit = pl.fit_growth(sharks), pl.fit_growth(sharks, fixed={"L0": 45})
    gap, larger = 90 * math.exp(-0.15 * 5), pl.fit_growth(sharks, fixed={"L0": 45, "Linf": 140})
    by_eye = Exercise(
        fit.rss,
        "The lowest RSS possible is {}, and yours is within 20% of it.",
        "Get within 20% of the lowest RSS. Set L∞ by the oldest sharks, and then move k.",
        "Try an L∞ near 120 and a k near 0.19.",
        within=0.2,
    )
    return {
        "length_at_5": Exercise(
            135 - gap,
            "A five-year-old is {} cm long, so it has closed a little over half of the gap to L∞.",
            "Work out the gap that is left after five years, and take it away from L∞.",
            "Use 135 - (135 - 45) * np.exp(-0.15 * 5).",
            {gap: "That is the gap still to grow. Take it away from L∞."},
        ),
        "half_time": Exercise(
            math.log(2) / 0.15,
            "The gap halves every {} years, whatever L∞ is.",
            "The formula just above needs only k.",
            "Use np.log(2) / 0.15.",
            {math.log10(2) / 0.15: "Use the natural logarithm, np.log."},
        ),
        "t0": Exercise(
            math.log(1 - 45 / 135) / 0.15,
            "t0 is {} years. That is far longer than any pregnancy, so it is only a drawing aid.",
            "Start inside the logarithm, with L0 over L∞.",
            "Use np.log(1 - 45 / 135) / 0.15.",
            {-math.log(1 - 45 / 135) / 0.15: "Check the sign: t0 comes before birth."},
        ),
        "my_rss": by_eye,
        "k_will_go": Exercise(
            _way(fit.k, larger.k),
            f"k goes {{}}, from {fit.k:.3f} to {larger.k:.3f}. To pass through the same sharks, a "
            "curve with further to go must close its gap more slowly.",
            'Think back to the sliders. The answer is "up" or "down".',
            'Compare fit.k with pl.fit_growth(sharks, fixed={"L0": 45, "Linf": 140}).k.',
        ),
        "years_to_grow": Exercise(
            fit.age_at(110) - fit.age_at(100),
            f"It takes {{}} years, against {fit.age_at(70) - fit.age_at(60):.1f} from 60 to 70 cm. "
            "That is why length is a poor guide to an old shark's age.",
            "Find the age at each of the two lengths.",
            "Use fit.age_at(110) - fit.age_at(100).",
        ),
        "rss_by_eye": replace(by_eye, answer=free.rss, code="Try rss(150, 0.08, 61)."),
        "k": _looked_up(free.k, "k, per year,", 'fit.params["k"]'),
        "age_at_90": _looked_up(free.age_at(90), "The age at 90 cm", "fit.age_at(90)"),
    }


def choosing_and_doubting(sharks: pd.DataFrame) -> Exercises:
    free, fixed = pl.fit_growth(sharks), pl.fit_growth(sharks, fixed={"L0": 39})
    males, everyone = sharks[sharks.sex == "M"], samples.sample_for(3, "")
    moved = pl.fit_growth(
        males.assign(age=males.age.mask(males.index == males.length.idxmax(), 21))
    )
    weight, profile, t = (
        1 / (1 + math.exp(-1.5)),
        free.profile_intervals().loc["Linf"],
        free.intervals().loc["Linf"],
    )
    young = pl.fit_growth(sharks[sharks.age < 13], fixed={"L0": 39})
    p_sexes = Exercise(
        pl.kimura_test(everyone, fixed={"L0": 39}).p,
        f"p is {{}}, against {pl.kimura_test(everyone).p:.3f} with L0 free. The same sharks now "
        "give the opposite conclusion, so always say which model a test used.",
        "The test takes a fixed value in the same way as a fit does.",
        'Use pl.kimura_test(everyone, fixed={"L0": 39}).p.',
        within=0.05,
        proportion=True,
    )
    return {
        "weight": Exercise(
            weight,
            "The better model has a weight of {}. It is the likelier, but the other is not ruled "
            "out.",
            "Give each model its score, and then find the better one's share of the total.",
            "Use 1 / (1 + np.exp(-3 / 2)).",
            {1 - weight: "That is the worse model's weight."},
            proportion=True,
        ),
        "fixed_Linf": Exercise(
            fixed.Linf,
            f"L∞ is {{}} cm, against {free.Linf:.0f} with L0 free. Whether L0 is fixed matters far "
            "more than where.",
            "Adapt the cell that made `anchored`.",
            'Use pl.fit_growth(sharks, fixed={"L0": 39}).Linf.',
            {free.Linf: "That is the free curve's. Fix L0 at 39."},
        ),
        "Linf_will_go": Exercise(
            _way(fixed.Linf, young.Linf),
            f"L∞ goes {{}}, from {fixed.Linf:.0f} to {young.Linf:.0f} cm. The few oldest sharks "
            "lie above the curve, and were holding it up.",
            "In the figure, are the oldest sharks above the anchored curve or below it? The "
            'answer is "up" or "down".',
            'Try pl.fit_growth(sharks[sharks.age < 13], fixed={"L0": 39}).Linf.',
        ),
        "profile_lower": Exercise(
            profile.lower,
            f"The profile's lower limit is {{}} cm, against {t.lower:.0f} for the t interval. Its "
            f"upper limit is {'infinite' if np.isinf(profile.upper) else f'{profile.upper:.0f}'}, "
            f"against {t.upper:.0f}. The doubt lies mostly on the large side.",
            "Pick the same column and row as for the t limit, from the other table.",
            'Use free.profile_intervals().lower["Linf"].',
            {t.lower: "That is the t interval's limit, not the profile's."},
        ),
        "p_with_birth": p_sexes,
        "moved_Linf": Exercise(
            moved.Linf,
            f"L∞ is now {{}} cm, and it was {pl.fit_growth(males).Linf:.0f}. An estimate that one "
            "fish can move so far should not be leant on.",
            "Fit the changed table, and not the one above.",
            "Use pl.fit_growth(moved).Linf.",
            {free.Linf: "That is for both sexes. Fit `moved`."},
        ),
        "free_L0": _looked_up(free.L0, "The newborn's length, in cm,", 'free.params["L0"]'),
        "p_sexes": _looked_up(
            pl.kimura_test(sharks, fixed={"L0": 39}).p,
            "p",
            'pl.kimura_test(sharks, fixed={"L0": 39}).p',
            0.05,
        ),
    }


def maturity(males: pd.DataFrame) -> Exercises:
    males = males.assign(mature=males.stage == 3)
    ogive, printed = pl.fit_maturity(males), paper("whitecheek_shark")
    curve = pl.growth_curve("logistic", **printed.estimates("table_2.M.logistic"))
    apart, early = (
        males[~males.length.between(55, 75)],
        pl.fit_maturity(males.assign(mature=males.stage >= 2)),
    )
    small = pl.fit_maturity(males[males.length < 80])
    return {
        "share_immature": Exercise(
            1 - males.mature.mean(),
            "A proportion of {} were caught before they could breed. It describes these nets, and "
            "not the population.",
            "The mean of zeros and ones is the proportion of ones. You want the zeros.",
            "Use 1 - males.mature.mean().",
            {males.mature.mean(): "That is the proportion mature."},
            proportion=True,
        ),
        "p_at_66": Exercise(
            1 / (1 + 19**-0.6),
            "A proportion of {} is mature, only 3 cm above L50. The ogive is steepest in its "
            "middle.",
            "Work out z first: how far along from l50 to l95 is 66 cm?",
            "Use 1 / (1 + 19 ** -(3 / 5)).",
            {1 / (1 + 19**0.6): "That is the proportion immature. Check the exponent's sign."},
            proportion=True,
        ),
        "l50_without_large": Exercise(
            small.x50,
            f"L50 is {{}} cm, and it was {ogive.x50:.1f}. Dropping {ogive.n - small.n} sharks "
            "changed almost nothing, because only those on the rise say where it is.",
            "Keep the rows that you want, and fit the ogive to those.",
            "Use pl.fit_maturity(males[males.length < 80]).x50.",
            {small.x95: "That is L95."},
        ),
        "early_l50": Exercise(
            early.x50,
            f"She gets {{}} cm, which is {ogive.x50 - early.x50:.1f} cm below yours and far "
            "outside your interval. The mapping matters more than the luck of the sample.",
            "Only the mapping changes. Which stage moves from 0 to 1?",
            "Use pl.fit_maturity(staged, stages={1: 0, 2: 1, 3: 1}).x50.",
            {ogive.x50: "That is the old L50. Stage 2 must now count as mature."},
        ),
        "breeding_years": Exercise(
            8 - curve.age_at(ogive.x50),
            f"He had {{}} years, since a male reaches L50 at {curve.age_at(ogive.x50):.1f}. "
            "Most males will have had far fewer.",
            "Find the age at which the curve reaches your L50. How long is it from then until 8?",
            "Use 8 - curve.age_at(ogive.x50).",
            {curve.age_at(ogive.x50): "That is the age at maturity. How many years come after it?"},
        ),
        "more_large_help": Exercise(
            "no",
            "It is {}: they would all be mature, and any steep curve through the gap would "
            "still fit perfectly. Only sharks within the gap can help.",
            "Would a male of 90 cm tell you where in the gap the curve rises? The answer is "
            '"yes" or "no".',
            'Every one of them would be mature, whichever curve is true. So type "no".',
        ),
        "n_mature": _looked_up(males.mature.sum(), "The number mature", "males.mature.sum()", 0),
        "l95": _looked_up(ogive.x95, "L95, in cm,", "ogive.x95"),
        "a50": _looked_up(curve.age_at(ogive.x50), "The age at L50", "curve.age_at(ogive.x50)"),
        "smallest_mature": _looked_up(
            apart.length[apart.mature].min(),
            "The smallest mature length",
            "gappy.bracket[1]",
            0.001,
        ),
    }


def checking_a_paper(_: pd.DataFrame) -> Exercises:
    crocodile, row = paper("crocodile_shark"), "table_3.von_bertalanffy"
    scores = [crocodile[id] for id in crocodile.ids("table_3.*.aicc")]
    k, weight = crocodile[f"{row}.k.estimate"], 100 * pl.akaike_weights(scores)[0]
    upper, lower = (
        pl.growth_curve(model, **crocodile.estimates(f"table_3.{model}")).predict(6)
        for model in ("von_bertalanffy", "logistic")
    )
    return {
        "longevity": Exercise(
            pl.longevity(k),
            "That k gives {} years, well above both printed longevities.",
            "The formula needs only the first row's k.",
            "Use 5 * np.log(2) / 0.18.",
        ),
        "shortest_longevity": Exercise(
            pl.longevity(k + 0.005),
            "Rounding allows no less than {} years, so it cannot explain 13.33. A k for each sex "
            "could, and none is printed, so we cannot call this a slip.",
            "Does a larger k give a longer life or a shorter one? Take that end of the range.",
            "Use 5 * np.log(2) / 0.185.",
            {pl.longevity(k - 0.005): "That is the longest. A larger k gives a shorter life."},
        ),
        "best_weight": Exercise(
            weight,
            "It should be {}%, and the table has 33.4%. That is a slip, but one that changes "
            "nothing.",
            "Turn the AICc column into weights, take the first, and mind the unit.",
            "Use 100 * pl.akaike_weights(table.aicc)[0].",
            {weight / 100: FRACTION, 33.4: "That is the printed value. Work out your own."},
        ),
        "largest_chi2": Exercise(
            stats.chi2.ppf(0.95, 3),
            "Any χ² above {} is significant, so 115.31 and P > 0.05 cannot both be right. Nothing "
            "here says which is.",
            "Adapt the cell above. Which of its numbers is the degrees of freedom?",
            "Use stats.chi2.ppf(0.95, 3).",
            {stats.chi2.ppf(0.05, 3): "That is the other tail. Use 0.95."},
        ),
        "gap_at_6": Exercise(
            upper - lower,
            "The curves are {} cm apart where most of the sharks are. They cannot both run through "
            "the middle of one sample.",
            "Build the logistic curve as the Gompertz was built, and compare their lengths at one "
            "age.",
            'Use headline.predict(6) - pl.growth_curve("logistic", Linf=92.3, k=0.29, '
            "L0=46.39).predict(6).",
        ),
        "faulty_column": Exercise(
            "bic",
            "It is {}. With 100 sharks each BIC should be 7.8 above its AIC, and each is 2.66 "
            "below.",
            "Apply each of the two rules to the Gompertz row. Which misses by more than rounding?",
            "Compare females.bic with females.aic + 3 * (np.log(100) - 2), and type that column's "
            "name.",
        ),
    }


def missing_pups(adults: pd.DataFrame) -> Exercises:
    free, fixed = pl.fit_growth(adults), pl.fit_growth(adults, fixed={"L0": 60})
    wrong, linf = pl.fit_growth(adults, fixed={"L0": 35}), (250, 30)
    vague = pl.fit_growth_bayes(adults, priors={"Linf": linf, "L0": (60, 30)})
    tight = pl.fit_growth_bayes(adults, priors={"Linf": linf, "L0": (60, 5)})
    bands = pl.back_calculate(adults, "dahl_lea")
    anchored = pl.back_calculate(adults, "biological_intercept", birth_length=60)
    honest = pl.fit_growth(anchored)
    # A new table has lost the mark that says its rows are bands.
    naive = pl.fit_growth(pd.DataFrame(anchored[["age", "length"]].to_dict()))
    band = free.band([1, 12])
    at_1, at_12 = band.upper - band.lower
    return {
        "free_at_1": Exercise(
            at_1,
            f"The band is {{}} cm wide at age 1, against {at_12:.0f} cm at age 12. The adults say "
            "almost nothing about the young.",
            "A band has a lower limit and an upper one. You want the distance between them.",
            "Use (free.band(1).upper - free.band(1).lower)[0].",
        ),
        "k_will_go": Exercise(
            _way(fixed.k, wrong.k),
            f"k goes {{}}, from {fixed.k:.3f} to {wrong.k:.3f}, and the fit gives no sign that "
            "anything is wrong. A fixed value is believed absolutely.",
            "A smaller pup has further to grow before it reaches the adults. The answer is "
            '"up" or "down".',
            'Compare fixed.k with pl.fit_growth(adults, fixed={"L0": 35}).k.',
        ),
        "vague_se": Exercise(
            vague.stderr["k"],
            f"The SD of k grows from {tight.stderr['k']:.3f} to {{}}. What you know of k comes "
            "largely from what you assumed about birth.",
            "Only the second number of the prior on L0 changes. Then look among the SDs.",
            'Use pl.fit_growth_bayes(adults, priors={"Linf": (250, 30), "L0": (60, '
            '30)}).stderr["k"].',
            {tight.stderr["k"]: "That is with the old prior."},
            within=0.03,
        ),
        "conflicting": Exercise(
            "Linf",
            "It is the prior on {}. The adults say a good deal about the largest sizes, so they "
            "can object. They could not have objected to a wrong size at birth.",
            'Make the fit, and read its caution. The answer is "Linf" or "L0".',
            'Run pl.fit_growth_bayes(adults, priors={"Linf": (400, 10), "L0": (60, 5)}) in a '
            "cell of its own.",
        ),
        "dahl_lea_birth": Exercise(
            bands.length[bands.age == 0].mean(),
            "Dahl–Lea gives newborns of {} cm, and the truth is 60. It assumes a line through the "
            "origin, which this shark's length and radius do not follow.",
            "Back-calculate by the other method, keep the rows of age zero, and average their "
            "lengths.",
            'Use pl.back_calculate(adults, "dahl_lea").query("age == 0").length.mean().',
        ),
        "independent": Exercise(
            honest.n_fish,
            f"There are only {{}}, the number of sharks. Taking all {honest.n} rows as independent "
            f"would give L∞ an SE of {naive.stderr['Linf']:.1f} cm, where it should be "
            f"{honest.stderr['Linf']:.1f}.",
            "A fast-growing shark is long at every one of its bands. What was sampled: bands, or "
            "something else?",
            "Use bands.specimen.nunique().",
            {honest.n: "That is the number of bands, and those of one shark are alike."},
            within=0,
        ),
    }


def your_own_spreadsheet(fish: pd.DataFrame) -> Exercises:
    odd = pl.specimens_to_recheck(fish).query("screen == 'growth'").index
    rest = fish.drop(odd)
    sites = pl.by_group(rest, "Site", pl.fit_maturity)
    before, after = pl.fit_growth(fish), pl.fit_growth(rest)
    return {
        "female_code": Exercise(
            2,
            "Females are code {}, since only the fish with code 1 have claspers. No program should "
            "guess that for you.",
            "Which column can only one sex have a value in?",
            "Every row with a clasper length has code 1, so type the other code.",
            {1: "Those fish have claspers."},
            within=0,
        ),
        "oldest": Exercise(
            fish.age.max(),
            "The oldest is {} years. The sheet gives months, and the reader said that it converted "
            "them.",
            "The table of fish has an age column, in years.",
            "Use fish.age.max().",
            {12 * fish.age.max(): "That is in months."},
        ),
        "Linf_without": Exercise(
            after.Linf,
            f"L∞ is {{}} cm without that fish, and {before.Linf:.0f} with it. Its weight suits a "
            "far longer fish, so its length is the likely slip. Check the field notes before you "
            "change it.",
            "Take the ringed fish out of the table, and fit what is left.",
            "Use pl.fit_growth(fish.drop(odd)).Linf.",
            {before.Linf: "That is with the odd fish still in."},
            within=0.002,
        ),
        "p_sites": Exercise(
            pl.kimura_test(rest, by="Site").p,
            "p is {}, so one curve does not serve both sites. The test does not say why they "
            "differ.",
            "Lesson 3 tested the sexes. The same test can be told which column holds the groups.",
            'Use pl.kimura_test(checked, by="Site").p.',
            within=0.05,
        ),
        "L50_gap": Exercise(
            sites["Offshore"].x50 - sites["Bay"].x50,
            "Offshore fish mature {} cm longer. Quote a difference like this with both intervals, "
            "and with its test.",
            "Each site's ogive is under that site's name.",
            'Use ogives["Offshore"].x50 - ogives["Bay"].x50.',
            {sites["Bay"].x50 - sites["Offshore"].x50: "Subtract the other way round."},
            within=0.02,
        ),
    }


LESSONS: dict[int, Callable[[pd.DataFrame], Exercises]] = {
    1: reading_vertebrae,
    2: growth_curves,
    3: choosing_and_doubting,
    4: maturity,
    5: checking_a_paper,
    6: missing_pups,
    7: your_own_spreadsheet,
}
