"""Against R's answers for the project's own data: see expected/make_r_values.R."""

import pandas as pd
import pytest
from pytest import approx
from support import MODELS, ROOT, hammerheads

import paperlib as pl

R = pd.read_csv(ROOT / "tests/expected/r_values.csv", index_col=["case", "quantity"]).value
SYNTHETIC = ROOT / "data" / "synthetic"


def assert_as_r(case, fit, **more):
    errors = {f"se_{name}": value for name, value in fit.stderr.items()}
    found = {**fit.params, **errors, "aic": getattr(fit, "aic", None), **more}
    for name, value in R[case].items():
        found_value = fit.bic if name == "bic" else found[name]
        assert found_value == approx(value, rel=5e-4 if "_" in name else 5e-5), name


@pytest.mark.parametrize("group", ["all", "F", "M"])
def test_hammerhead_fits(group):
    fish = pl.by_sex(hammerheads())[group]
    assert_as_r(f"hammerhead.{group}.t0", pl.fit_growth(fish, "von_bertalanffy_t0"))
    for birth in [29, 39]:
        assert_as_r(f"hammerhead.{group}.{birth}", pl.fit_growth(fish, fixed={"L0": birth}))


def test_hammerhead_sexes():
    assert pl.kimura_test(hammerheads()).chi2 == approx(R["hammerhead.kimura", "chi2"], rel=5e-5)


@pytest.mark.parametrize("model", MODELS)
def test_profiles_and_lognormal_error(model):
    males = pl.by_sex(pl.read_specimens(SYNTHETIC / "whitecheek_shark_aged.csv"))["M"]
    fit = pl.fit_growth(males, model)
    limits = fit.profile_intervals()[["lower", "upper"]].unstack()
    assert_as_r(f"additive.{model}", fit, **{"_".join(key): v for key, v in limits.items()})
    assert_as_r(f"lognormal.{model}", pl.fit_growth(males, model, error="lognormal"))


def test_ogive_and_ancova():
    stages = {stage: int(stage >= 3) for stage in range(1, 8)}
    catch = pl.read_specimens(SYNTHETIC / "whitecheek_shark_catch.csv", stages=stages)
    ogive = pl.fit_maturity(catch)
    more = {"upper_at_60": ogive.band(60).upper[0], "chi2_sexes": pl.compare_maturity(catch).chi2}
    assert_as_r("ogive", ogive, deviance=ogive.deviance, **more)
    found = pl.ancova(catch, "length", "weight", log=True).F
    assert dict(found) == approx(dict(R["ancova"]), rel=5e-5)


@pytest.mark.parametrize("form", ["linear", "power", "exponential"])
def test_length_on_radius(form):
    sharks = pl.read_specimens(SYNTHETIC / "crocodile_shark.csv")
    assert_as_r(f"radius.{form}", pl.fit_relation(sharks, "radius", "length", form))
