import gc
import shutil
import sys
from importlib.util import find_spec

import matplotlib
import matplotlib.pyplot as plt
import pytest
from filelock import FileLock
from hypothesis import Phase, settings
from lab_support import started_lab
from support import EXAMPLE, REFERENCE, Kernel, need, paperlib
from warm_kernels import WarmKernel

from papertools.report.section import Section

matplotlib.use("agg")
# The usual run is quick, and the same every time. For a long one, give --hypothesis-profile long.
# Shrinking a failed sheet takes many minutes, so it is left out.
PLAIN = {"database": None, "deadline": None, "phases": [Phase.generate]}
settings.register_profile("quick", max_examples=100, derandomize=True, **PLAIN)
settings.register_profile("long", max_examples=3000, **PLAIN)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def reference():
    need(REFERENCE.is_dir(), "other people's data sets are not in ../shared/reference")
    return REFERENCE


@pytest.fixture(scope="session", autouse=True)
def warm_kernels():
    gc.freeze()  # what is already imported need not be searched for garbage again
    with pytest.MonkeyPatch.context() as patch:
        if sys.platform == "linux":  # elsewhere, forking is unsafe or impossible
            patch.setattr("jupyter_client.provisioning.local_provisioner.launch_kernel", WarmKernel)
        yield


@pytest.fixture(scope="session")
def once(tmp_path_factory, worker_id):
    """Runs a command once for all the workers. Its folder is shared, so only read from it."""
    top = tmp_path_factory.getbasetemp()
    if worker_id != "master":
        top = top.parent

    def run(name, *arguments):
        with FileLock(top / f"{name}.lock"):
            if not (top / f"{name}.done").exists():
                paperlib(*arguments, "--out", top / name)
                (top / f"{name}.done").touch()
        return top / name

    return run


@pytest.fixture(scope="session")
def reproduced(once):
    """The three papers."""
    return once("reproduced", "reproduce")


@pytest.fixture(scope="session")
def example_report(once):
    return once("example_report", "analyse", EXAMPLE, "-p", "n_bootstrap", 200)


@pytest.fixture
def no_figures(monkeypatch):
    """A report's sections are much quicker if they render none."""
    monkeypatch.setattr(Section, "figure", lambda *_: plt.close("all"))


@pytest.fixture
def kernel(tmp_path):
    """It works in `tmp_path`."""
    started = Kernel(tmp_path)
    yield started
    started.close()


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    need(chromium and find_spec("playwright"), "needs Chromium and requirements-dev.txt")
    from playwright.sync_api import sync_playwright

    offline = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]
    # Playwright runs an event loop, which would get in papermill's way if it stayed open.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=offline)


@pytest.fixture
def lab(tmp_path):
    with started_lab(tmp_path) as folder_and_address:
        yield folder_and_address
