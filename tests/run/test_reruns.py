import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from papermill.cli import papermill as papermill_command
from pytest import approx
from support import (
    EXAMPLE,
    PAPERS,
    ROOT,
    paperlib,
    paperlib_process,
    simulate,
    snapshot,
    working_copy,
)

from papertools import cli
from papertools.run import parameters, publish, runner
from papertools.run.execute import execute


@pytest.mark.parametrize("notebook", [*PAPERS, "own_data"])
def test_a_parameters_cell_documents_every_default(notebook):
    cell = parameters.documented(notebook)
    assert set(parameters.rules(notebook)) <= set(cell)
    assert all(help for _, help in cell.values())
    values = parameters.resolve(notebook, {name: value for name, (value, _) in cell.items()})
    assert parameters.changes(notebook, values) == {}


def test_parameters_can_be_listed():
    listing = paperlib("parameters", "crocodile_shark").stdout
    assert "bands_subtracted = 2" in listing and "Bands formed by birth" in listing


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reproduce", "smooth_hamerhead"], "Did you mean 'smooth_hammerhead'"),
        (["reproduce", "-p", "n_boostrap", "50"], "Did you mean 'n_bootstrap'"),
        (["reproduce", "-p", "n_bootstrap", "-5"], "at least 10"),
        (["reproduce", "-p", "seed", "1.5"], "whole number"),
        (["reproduce", "-p", "confidence", "95"], "below 1"),
        (["reproduce", "-p", "birth_length", "nan"], "must be a number"),
        (["reproduce", "-p", "models", "gomperts"], "Did you mean 'gompertz'"),
        (["reproduce", "-p", "fit_to", "age_means"], "crocodile_shark has no parameter 'fit_to'"),
        (["reproduce", "-p", "length", "FL"], "give data_file too"),
        (["reproduce", "-p", "data_file", "nowhere.csv"], "was not found"),
        (["reproduce", "--out", str(ROOT)], "only `make` refreshes"),
    ],
)
def test_a_mistake_stops_before_any_kernel_starts(arguments, message, monkeypatch, capsys):
    monkeypatch.setattr(runner, "carry_out", lambda *_: pytest.fail("a notebook was started"))
    assert cli.main(arguments) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("length", "STL", "no column 'STL'"), ("exclude_rows", 999, "holds no specimen")],
)
def test_a_mistake_about_a_file_stops_the_report_plainly(name, value, message, tmp_path):
    said = paperlib("analyse", EXAMPLE, "-p", name, value, "--out", tmp_path, ok=False).stderr
    assert message in said and "stopped" not in said and snapshot(tmp_path) == {}


@pytest.mark.parametrize(
    ("paper", "changes"),
    [
        ("smooth_hammerhead", {"birth_length": "54.7", "models": "gompertz", "confidence": "0.8"}),
        ("crocodile_shark", {"bands_subtracted": "1", "fl50_female": "99", "confidence": "0.8"}),
        (
            "whitecheek_shark",
            {"fit_to": "age_means", "pmax": "none", "birth_length": "30", "confidence": "0.8"},
        ),
    ],
)
def test_a_changed_run_is_marked_and_only_arithmetic_is_judged(paper, changes, tmp_path):
    committed = snapshot(ROOT / "tables")
    paperlib(
        "reproduce", paper, "--out", tmp_path, *[w for p in changes.items() for w in ("-p", *p)]
    )
    assert snapshot(ROOT / "tables") == committed
    tables = tmp_path / "tables" / paper
    checks = pd.read_csv(tables / "checks.csv")
    assert set(checks.evidence[checks.verdict.isin(["agrees", "differs"])]) == {"arithmetic"}
    assert all((pd.read_csv(path).run == "changed").all() for path in tables.glob("*.csv"))
    assert json.loads((tables / "run.json").read_text())["changed"] == sorted(changes)
    page = (tmp_path / "notebooks" / f"{paper}.html").read_text(encoding="utf-8")
    assert "Changed run:" in page and "give back its growth curves" not in page
    assert "80% " in page and "95% t" not in page and "95% interval" not in page


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("rich", [False, True])
def test_a_paper_analyses_supplied_specimens_instead(paper, rich, tmp_path):
    fish, path = simulate(Linf=120, k=0.2, L0=40), tmp_path / "mine.csv"
    if rich:
        rng, n = np.random.default_rng(2), len(fish)
        fish = fish.assign(sex=rng.choice(["F", "M"], n), read_1=fish.age, weight=fish.length**3)
        fish["read_2"] = fish.age + rng.integers(0, 2, n)
        fish["mature"] = rng.logistic(90, 6, n) < fish.length
        for organ in ["radius", "clasper", "uterus_left", "uterus_right"]:
            fish[organ] = fish.length * rng.lognormal(-2, 0.1, n)
    fish.to_csv(path, index=False)
    paperlib(
        "reproduce", paper, "--out", tmp_path, "-p", "data_file", path, "-p", "n_bootstrap", 200
    )
    tables = tmp_path / "tables" / paper
    record = json.loads((tables / "run.json").read_text())
    assert record["input_sha256"]["mine.csv"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert record["versions"]["numpy"] == np.__version__
    assert "synthetic" not in set(pd.read_csv(tables / "checks.csv").evidence)
    growth = pd.read_csv(tables / ("table_3.csv" if paper == "crocodile_shark" else "table_2.csv"))
    first = growth[growth.model.str.startswith("von_b") & (growth.parameter == "Linf")].iloc[0]
    assert first.estimate == approx(120, abs=4)
    if paper == "crocodile_shark":
        assert (tables / "uterus_paired.csv").exists() == rich


def test_plain_papermill(tmp_path, monkeypatch):
    def papermill(*words):
        files = ["notebooks/smooth_hammerhead.ipynb", "out.ipynb"]
        return CliRunner().invoke(papermill_command, [*files, *words])

    monkeypatch.chdir(working_copy(tmp_path))
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")
    before = snapshot(tmp_path / "tables")
    assert "Did you mean 'birth_length'" in str(papermill("-p", "birth_lenght", "50").exception)
    assert papermill("-p", "birth_length", "50").exit_code == 0
    table = pd.read_csv(tmp_path / "results/tables/smooth_hammerhead/table_2.csv")
    assert set(table.model) == {"von_bertalanffy_t0", "von_bertalanffy_L0_50"}
    assert snapshot(tmp_path / "tables") == before


class InTerminal:
    """`paperlib reproduce` with a terminal, and the process group that Ctrl-C would reach."""

    def __init__(self, *arguments, cwd=None):
        termios = pytest.importorskip("termios")
        self._screen, terminal = os.openpty()
        termios.tcsetwinsize(terminal, (24, 100))
        command = [sys.executable, "-m", "paperlib", "reproduce", *map(str, arguments)]
        self.process = subprocess.Popen(command, cwd=cwd, stderr=terminal, start_new_session=True)
        os.close(terminal)
        self._shown = b""

    def wait_for(self, pattern):
        while not re.search(pattern.encode(), self._shown):
            self._shown += os.read(self._screen, 4096)

    def finish(self):
        """All that it showed."""
        with suppress(OSError):  # which is how Linux says that the terminal has closed
            while more := os.read(self._screen, 4096):
                self._shown += more
        os.close(self._screen)
        self.process.wait()
        return self._shown.decode()


UNDER_WAY = r": +[1-9]\d*%"


def stall(source):
    """Make a notebook show some progress, and then wait to be interrupted."""
    cells = "# %%\nimport time\ntime.sleep(1.1)\n# %%\ntime.sleep(60)\n"
    text = source.read_text(encoding="utf-8")
    source.write_text(text.replace("# %% [markdown]", f"{cells}# %% [markdown]", 1), "utf-8")


def test_a_failed_or_interrupted_run_leaves_earlier_results_whole(reproduced, tmp_path):
    out = shutil.copytree(reproduced, working_copy(tmp_path) / "results")
    before, source = snapshot(out), tmp_path / "notebooks" / "smooth_hammerhead.py"
    text = source.read_text(encoding="utf-8")
    source.write_text(text + "\n# %%\n1 / 0\n", encoding="utf-8")
    done = paperlib("reproduce", "smooth_hammerhead", "-p", "seed", 2, cwd=tmp_path, ok=False)
    assert "ZeroDivisionError" in done.stderr and snapshot(out) == before
    stall(source)
    for stop in [signal.SIGINT, signal.SIGTERM]:
        run = InTerminal("smooth_hammerhead", "-p", "seed", 2, cwd=tmp_path)
        run.wait_for(UNDER_WAY)
        run.process.send_signal(stop)
        said = run.finish()
        assert "interrupted" in said and "Traceback" not in said
        assert run.process.returncode != 0 and snapshot(out) == before


def test_an_interruption_says_which_results_were_replaced(tmp_path):
    stall(working_copy(tmp_path) / "notebooks" / "whitecheek_shark.py")
    run = InTerminal("crocodile_shark", "whitecheek_shark", cwd=tmp_path)
    run.wait_for(f"whitecheek_shark{UNDER_WAY}")
    os.killpg(run.process.pid, signal.SIGINT)
    said = run.finish()
    assert "results of crocodile_shark were replaced" in said and "Traceback" not in said
    assert [path.name for path in (tmp_path / "results/tables").iterdir()] == ["crocodile_shark"]


@pytest.mark.parametrize("delay", [0, 0.1, 0.3, 0.6, 1, 1.5])
def test_an_interruption_as_the_kernel_starts_is_quiet(delay, tmp_path):
    run = InTerminal("crocodile_shark", "--out", tmp_path)
    run.wait_for("crocodile_shark")  # the progress bar comes just before the kernel
    time.sleep(delay)
    os.killpg(run.process.pid, signal.SIGINT)
    said = run.finish()
    # If the interruption fell within an exec, Python ends by the signal. A shell calls both 130.
    assert run.process.returncode in (130, -signal.SIGINT), said
    assert "Earlier results are unchanged" in said
    assert "Traceback" not in said and "zmq" not in said.lower(), said


def test_an_interruption_that_leaves_the_event_loop_half_stopped_still_ends_the_kernel():
    script = """
import asyncio, nbformat, signal
from papertools.run import execute, kernel

def interrupt():  # just as a step ends, so that the order to stop is left for the loop's next use
    loop = asyncio.get_running_loop()
    loop.call_soon(signal.default_int_handler, signal.SIGINT, None)
    loop.call_soon(loop.stop)

notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("input")])
notebook.metadata.language_info = {"name": "python"}
try:
    with kernel.started() as started:
        execute.execute_in(started, notebook, "stopped", {}, interrupt)
except KeyboardInterrupt:
    print("interrupted, and the kernel runs:", started.has_kernel)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "interrupted, and the kernel runs: False\n", done.stderr


def test_a_long_bootstrap_leaves_no_progress_bar_in_a_saved_notebook():
    code = "from paperlib.numerics import resampling as r; r.PATIENCE = 0\n"
    code += "blocks = list(r.resample_indices(100, 1000, seed=1))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata.language_info = {"name": "python"}
    assert execute(notebook, "bootstrap").cells[0].outputs == []


def test_a_second_run_into_the_same_folder_is_refused(tmp_path):
    with publish.reserved(tmp_path, "tables/crocodile_shark/run.json"):
        done = paperlib_process("reproduce", "--out", tmp_path, ok=False)
    assert "Another run is writing" in done.stderr and snapshot(tmp_path) == {}


def test_an_unwritable_folder_is_found_before_any_work(tmp_path, monkeypatch, capsys):
    def refuse(*_):  # permissions alone would not stop root
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)
    monkeypatch.setattr(runner, "carry_out", lambda *_: pytest.fail("the run began"))
    assert cli.main(["reproduce", "--out", str(tmp_path / "new")]) == 1
    assert "cannot be written" in capsys.readouterr().err
