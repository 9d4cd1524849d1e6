"""Letting a notebook go on past a cell that its data do not allow."""

import ast
from collections.abc import Callable, MutableMapping
from typing import Any

from IPython.core.getipython import get_ipython

from paperlib.errors import DataError


class Skipping:
    """While it is on, a `DataError` is reported as a skip, and so are the cells that depend on it.

    That keeps error handling out of the analysis, whose cells then work anywhere.
    """

    def __init__(
        self, namespace: MutableMapping[str, Any], report: Callable[[DataError], None]
    ) -> None:
        self._namespace = namespace
        self._report = report
        self._lost: set[str] = set()  # names that a skipped cell should have made
        self._shell: Any = get_ipython()

    def on(self) -> None:
        self.off()
        if self._shell:
            self._shell.set_custom_exc((DataError, NameError), lambda _, *e, **__: self._show(*e))
            self._shell.events.register("post_run_cell", self._after_cell)

    def off(self) -> None:
        if self._shell:
            self._shell.set_custom_exc((), None)
            for callback in list(self._shell.events.callbacks["post_run_cell"]):
                if isinstance(getattr(callback, "__self__", None), Skipping):
                    self._shell.events.unregister("post_run_cell", callback)

    def _is_skip(self, error: BaseException | None) -> bool:
        return isinstance(error, DataError) or (
            isinstance(error, NameError) and error.name in self._lost
        )

    def _show(self, kind: type, error: BaseException, traceback: Any) -> None:
        if isinstance(error, DataError):
            self._report(error)
        elif not self._is_skip(error):
            self._shell.showtraceback((kind, error, traceback))

    def _after_cell(self, result: Any) -> None:
        if result is None or not self._is_skip(result.error_in_exec):
            return
        failed = result.error_in_exec.__traceback__.tb_next.tb_lineno
        result.error_in_exec = None
        # What an earlier run of the cell left behind must not pass for this run's result.
        for statement in ast.parse(self._shell.transform_cell(result.info.raw_cell)).body:
            for node in ast.walk(statement) if statement.end_lineno >= failed else ():
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    self._lost.add(node.id)
                    self._namespace.pop(node.id, None)
