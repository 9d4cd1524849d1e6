"""The report's sections, without a notebook."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import EXAMPLE, ROOT, hammerheads, simulate

import paperlib as pl
import papertools as pt
from papertools.present.tables import csv_bytes
from papertools.report import sizes
from papertools.run import parameters


def study(fish, **options):
    return pt.Study(fish, n_bootstrap=200, **options)


def test_every_group_is_summarised_under_one_model():
    females = simulate("logistic", n=200, sd=2, Linf=200, k=0.3, L0=40).assign(sex="F")
    males = simulate(n=200, sd=2, seed=2, Linf=180, k=0.2, L0=40).assign(sex="M")
    section = pt.growth_section(study(pd.concat([females, males], ignore_index=True)))
    best = section.tables["growth_models"].groupby("group").delta.idxmin()
    assert (best["F"][1], best["M"][1]) == ("logistic", "von Bertalanffy")
    chosen = section.fits["chosen"]
    assert chosen["F"].model == chosen["M"].model and chosen["F"].k < chosen["M"].k
    assert any("fits these fish far better" in caution for caution in section.cautions)
    assert f"k was {chosen['F'].k:.3f} per year" in section.findings[2]


def test_any_groups_are_compared_as_the_sexes_are():
    fish = pt.read_specimens(EXAMPLE).dropna(subset="sex")
    sites = fish.assign(Site=fish.sex.map({"F": "North", "M": "South"})).drop(columns="sex")
    for make, name in [
        (pt.growth_section, "growth"),
        (pt.maturity_section, "maturity_by_length"),
        (pt.weight_section, "length_weight"),
    ]:
        by_sex, by_site = make(study(fish)), make(study(sites, by="Site"))
        assert list(by_site.tables[f"{name}_by_site"].p) == approx(
            list(by_sex.tables[f"{name}_by_sex"].p)
        )
        assert "North" in by_site.html() and "between the groups of Site" in repr(by_site)


def test_species_are_compared_and_never_pooled():
    fish = pt.read_report(ROOT / "tests/field_files/two_species.csv", by="species").specimens
    section = pt.growth_section(study(fish, by="Species"), ["von_bertalanffy"])
    found = (
        section.tables["growth_parameters"]
        .estimate.xs("Linf", level="parameter")
        .droplevel("model")
    )
    assert dict(found) == approx({"Raja alpha": 147.32, "Raja beta": 79.742}, rel=5e-5)


def test_a_group_that_is_too_small_is_left_out_of_the_comparison():
    fish = simulate().assign(Year=[2019.0] * 59 + [2020.0] * 59 + [2021.0] * 2)
    section = pt.growth_section(study(fish, by="Year"))
    assert (
        list(section.skipped) == ["Growth, Year 2021"]
        and section.tables["growth_by_year"].df["all"] == 3
    )
    with pytest.raises(pl.DataError, match="at most 30 groups"):
        study(fish, by="length")


def test_a_bug_is_not_passed_off_as_a_fault_of_the_data(monkeypatch):
    def broken(_):
        raise ValueError("a bug")

    monkeypatch.setattr(sizes, "fit_length_weight", broken)
    with pytest.raises(ValueError, match="a bug"):
        pt.weight_section(study(pt.read_specimens(EXAMPLE)))


@pytest.mark.parametrize(
    ("values", "unit", "text"),
    [
        ((6.406, 5.91, 6.93), "years", "6.4 years (5.9 to 6.9)"),
        ((2488.4, 2394.2, np.inf), "mm", "2488 mm (at least 2394)"),
        ((1.426, np.nan, np.nan), "m", "1.43 m"),
    ],
)
def test_estimates_are_stated_as_a_paper_would(values, unit, text):
    assert sizes.stated(pd.Series(values, ["estimate", "lower", "upper"]), unit) == text


def test_a_tiny_p_is_saved_as_it_is():
    assert csv_bytes(pd.DataFrame({"p": [3e-14]})) == b"p\n3e-14\n"


def test_maturity_leads_with_the_profile_even_under_separation():
    fish = pd.DataFrame({"length": [50, 55, 60, 62, 70, 75, 80, 90], "mature": [0] * 4 + [1] * 4})
    section = pt.maturity_section(study(fish))
    # R's limits, from expected/r_values.csv
    assert next(iter(section.tables)) == "maturity_profile" and "52.7–83.3" in section.findings[0]


def test_priors_come_from_text_and_a_conflict_reaches_the_summary():
    priors = parameters.resolve("own_data", {"priors": "Linf=288,30; L0=39,3"})["priors"]
    section = pt.priors_section(study(hammerheads()), priors, ["von_bertalanffy"])
    assert "For all fish, L∞ was 223.5 cm" in " ".join(section.findings)
    assert "conflicts" in section.for_the_terminal[0]
    assert pt.priors_section(study(hammerheads()), None).html() == ""
    with pytest.raises(pl.DataError, match="mean and an SD"):
        parameters.resolve("own_data", {"priors": "Linf=288"})


def test_the_summary_says_when_the_length_at_birth_was_fixed():
    section = pt.growth_section(pt.Study(pt.read_specimens(EXAMPLE)), birth_length=55)
    assert "L0 was fixed at 55 cm." in section.answer


def test_the_interval_of_the_age_at_maturity_allows_for_the_error_of_l50():
    fish = simulate(n=300, sd=0.5)
    chance = 1 / (1 + np.exp(-(fish.length - 130) / 10))
    fish["mature"] = (np.random.default_rng(1).random(300) < chance).astype(float)
    whole = pt.Study(fish, confidence=0.9)
    growth = pt.growth_section(whole, "von_bertalanffy")
    maturity = pt.maturity_section(study(fish))
    section = pt.life_history_section(growth, pt.weight_section(whole), maturity)
    row = section.tables["life_history"].loc["all", "age at maturity"]
    # The curve is all but certain, so the limits are its ages at those of L50.
    l50 = maturity.fits["length"]["all"].intervals(0.9).loc["x50", ["lower", "upper"]]
    assert [row.lower, row.upper] == approx(list(np.log(150 / (200 - l50)) / 0.2), abs=0.03)


def test_richards_curve_is_reported_with_its_p():
    fish = pt.read_specimens(EXAMPLE)
    growth = pt.growth_section(study(fish), ["richards", "gompertz"], error="additive")
    shape = pl.fit_growth(fish[fish.sex == "F"], "richards").params["p"]
    shown = growth.main_table.content.set_index("Group").p["Females"]
    assert float(shown.split()[0].replace("−", "-")) == approx(shape, abs=0.005)
    assert any(equation.startswith("Richards") for equation in growth.equations)


def test_priors_leave_out_richards_curve_or_refuse_it_alone():
    fish = study(pt.read_specimens(EXAMPLE).drop(columns="sex"))
    priors = {"Linf": (180, 20), "L0": (55, 5)}
    section = pt.priors_section(fish, priors, ["gompertz", "richards"])
    assert section.fits["all"].model == "gompertz"
    assert "The Richards curve cannot take priors" in section.html()
    assert "Priors can be used only with" in pt.priors_section(fish, priors, "richards").html()
