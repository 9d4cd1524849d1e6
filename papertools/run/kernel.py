"""A kernel for one headless run. It starts first, so that it boots while papermill is imported."""

import asyncio
import json
import re
import sys
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

KERNEL = "paperlib-run"
# A kernel prints tracebacks of its own when it is stopped or interrupted. They go to a file, which
# is read only if it dies. And a short run need seldom look for garbage.
KERNEL_LOG = "PAPERLIB_KERNEL_LOG"
LAUNCH = (
    "import faulthandler, gc, os, runpy, sys; "
    "sys.modules['debugpy'] = None; "  # nobody can debug this run, and the debugger is slow to load
    "os.dup2(os.open(os.devnull, os.O_WRONLY), 2); "  # an interrupted run may have removed the file
    f"os.dup2(os.open(os.environ['{KERNEL_LOG}'], os.O_WRONLY | os.O_CREAT), 2); "
    "faulthandler.enable(); gc.set_threshold(200_000); "
    "runpy.run_module('ipykernel_launcher', run_name='__main__')"
)
PLAIN_KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


class Kernel(AsyncKernelManager):
    folder: Path  # for the run's scratch files
    closing: ExitStack

    def client(self, **options: Any) -> Any:
        """papermill closes neither a kernel that it was given, nor its own channels to it."""
        client = super().client(**options)
        self.closing.callback(client.stop_channels)
        return client

    def last_words(self) -> str:
        """The last error that a dead kernel wrote, without its traceback."""
        log = self.folder / "kernel.log"
        text = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
        errors = re.findall(r"^[\w. ]*(?:error|exception): .*", text, re.MULTILINE | re.IGNORECASE)
        return f"It said: {errors[-1].strip().rstrip('.')}." if errors else ""

    def end(self) -> None:
        """Kill it from a new event loop, since Ctrl-C may have left the run's loop half stopped."""

        async def kill() -> None:
            await self.shutdown_kernel(now=True)  # its files are written, and tidying up is slow

        if self.has_kernel:
            with ThreadPoolExecutor() as thread:
                thread.submit(lambda: asyncio.run(kill())).result()


@contextmanager
def started(environment: Mapping[str, str] | None = None) -> Iterator[Kernel]:
    """A kernel of our own, since another "python3" may belong to another environment."""
    with ExitStack() as closing:
        scratch = closing.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        argv = [sys.executable, "-c", LAUNCH, "-f", "{connection_file}"]
        argv += ["--log-level=ERROR", "--HistoryManager.enabled=False"]
        env = {"TQDM_DISABLE": "1", "MPLBACKEND": "agg"}
        env[KERNEL_LOG] = str(Path(scratch, "kernel.log"))
        env["OPENBLAS_NUM_THREADS"] = "1"  # our matrices are tiny, and idle threads hold a core
        spec = Path(scratch, KERNEL, "kernel.json")
        spec.parent.mkdir()
        described = PLAIN_KERNEL | {"argv": argv, "env": env | dict(environment or {})}
        spec.write_bytes(json.dumps(described).encode())
        specs = KernelSpecManager(kernel_dirs=[scratch])
        kernel = Kernel(kernel_name=KERNEL, kernel_spec_manager=specs)
        kernel.folder, kernel.closing = Path(scratch), closing
        closing.callback(kernel.end)
        run_sync(kernel.start_kernel)()
        yield kernel
