import shutil
from importlib.util import find_spec

import matplotlib
import pytest
from support import REFERENCE, need, paperlib

matplotlib.use("agg")


@pytest.fixture(scope="session")
def reference():
    need(REFERENCE.is_dir(), "other people's data sets are not in ../shared/reference")
    return REFERENCE


@pytest.fixture(scope="session")
def reproduced(tmp_path_factory):
    """The three papers, run for real."""
    out = tmp_path_factory.mktemp("reproduced")
    paperlib("reproduce", "--out", out)
    return out


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    need(chromium and find_spec("playwright"), "needs Chromium and requirements-dev.txt")
    from playwright.sync_api import sync_playwright

    offline = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]
    # Playwright runs an event loop, which would get in papermill's way if it stayed open.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=offline)
