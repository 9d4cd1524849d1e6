"""Kernels that are forked from one process, which has already imported the libraries.

Importing them takes as long as running most notebooks. A kernel is otherwise started as usual,
and the tests that use `support.paperlib_process` still start theirs from nothing.
"""

import gc
import multiprocessing
import os
import runpy
import sys
from unittest.mock import patch

PRELOADED = [
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "seaborn",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
    "papertools.check.any_paper",
    "papertools.released.paper_run",
    "papertools.report.derived",
    "papertools.report.from_birth",
    "papertools.run.paper_notebook",
    "papertools.run.report_notebook",
    "papertools.teach.lesson",
]


class WarmKernel:
    """Stands in for the `subprocess.Popen` that jupyter_client starts a kernel with."""

    stdin = stdout = stderr = None

    def __init__(self, command, env, cwd=None, **_):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(PRELOADED)
        ready = context.Event()
        arguments = command, dict(env), cwd or os.getcwd(), ready
        self._process = context.Process(target=_become_kernel, args=arguments, daemon=True)
        with patch.dict(os.environ, env):  # matplotlib reads its backend as it is imported
            self._process.start()
        assert ready.wait(120)  # or Jupyter would take our process group for the kernel's
        self.pid = self._process.pid
        self.kill = self._process.kill
        self.terminate = self._process.terminate

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
        return self._process.exitcode

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def _become_kernel(command, env, folder, ready):
    os.setsid()
    ready.set()
    gc.freeze()  # or collecting garbage would copy all that was imported
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    _, flag, program, *arguments = command
    sys.argv = [flag, *arguments]
    if flag == "-m":
        runpy.run_module(program, run_name="__main__")
    else:
        exec(program, {"__name__": "__main__"})
