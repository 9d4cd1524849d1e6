"""The one table of roles, and all that follows from it."""

import inspect
import shutil
import subprocess
import sys
from dataclasses import fields

import pytest
from support import ROOT

import papertools as pt
from papertools.read import options, roles
from papertools.run import home, parameters


@pytest.mark.parametrize("notebook", [home.OWN_DATA, *home.papers()])
def test_no_role_has_the_name_of_a_parameter(notebook):
    taken = {*parameters.rules(notebook), *options.Options.__annotations__, "path", "by", "format"}
    assert taken.isdisjoint(roles.ROLES)


def test_no_two_roles_share_a_name():
    assert len(roles.ROLES) == len(roles.TABLE)


def test_every_option_is_a_keyword_or_a_role():
    keywords = set(inspect.signature(pt.read_specimens).parameters) - {"path", "other_roles"}
    assert keywords | set(roles.WITH_AN_OPTION) == {field.name for field in fields(options.Options)}


NEW = """TABLE = [
    Role("girth", "girth", Kind.MEASUREMENT, names="girth", units=LENGTH_UNITS, valid=ABOVE_ZERO,
         is_described=True, needed_for=("condition",)),
    Role("scar", "umbilical scar", Kind.CODE, names="scar"),
"""
TRIAL = """
import papertools as pt
from papertools.report.sample import file_section
from papertools.run import parameters

reading = pt.read_report("fish.csv", scar="Navel", bad_cells="skip")
fish = reading.specimens
assert list(fish.girth.dropna()) == [20, 30] and fish.attrs["girth_unit"] == "cm"
assert list(fish.scar) == ["open", "shut", "shut"]
assert "it must be above zero" in reading.left_out.reason[0]
assert "girth" not in pt.read_specimens("fish.csv", girth="none")
assert parameters.resolve("own_data", {"scar": "Navel"})["read_options"] == {"scar": "Navel"}
study = pt.Study(fish)
assert "Girth (cm)" in pt.sample_section(study).main_table.content
assert list(file_section(study, reading).tables["rows_not_used"].analysis) == ["condition"]
"""


def test_a_new_role_is_one_entry(tmp_path):
    for part in ("papertools", "data", "notebooks"):
        shutil.copytree(ROOT / part, tmp_path / part)
    table = tmp_path / "papertools/read/roles.py"
    table.write_text(table.read_text(encoding="utf-8").replace("TABLE = [\n", NEW), "utf-8")
    (tmp_path / "fish.csv").write_text("TL,Girth (cm),Navel\n50,20,open\n60,0,shut\n70,30,shut\n")
    done = subprocess.run([sys.executable, "-c", TRIAL], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
