"""Keeping each name and module of an earlier release importable. New code needs none of this."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

from paperlib._released.places import MODULES, PACKAGES, RENAMED, TOOLS


def tools() -> list[str]:
    """The names that `from paperlib import *` still brings from papertools, if that is there."""
    try:
        return TOOLS if find_spec("papertools") else []
    except ImportError:
        return []


def find(name: str) -> Any:
    """What `paperlib.<name>` used to be."""
    if name in tools():
        return getattr(import_module("papertools"), name)
    if f"paperlib.{name}" in [*PACKAGES, *MODULES]:
        return import_module(f"paperlib.{name}")
    raise AttributeError(f"module 'paperlib' has no attribute '{name}'")


def keep_old_modules_importable() -> None:
    sys.meta_path.insert(0, _Importer())


def former_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module, which looks for each name in the places that it moved to."""

    def look_up(name: str) -> Any:
        if name == "__all__":
            return _public_names(module)
        if f"{module}.{name}" in MODULES:
            return import_module(f"{module}.{name}")
        new_name = RENAMED.get(module, {}).get(name, name)
        if not name.startswith("__") and not _is_a_file_in(module, name):
            for home in map(import_module, MODULES.get(module, [])):
                if hasattr(home, new_name):
                    return getattr(home, new_name)
        raise AttributeError(f"module '{module}' has no attribute '{name}'")

    return look_up


def _is_a_file_in(package: str, name: str) -> bool:
    """Python asks a package for the name before it imports the file."""
    return bool(PathFinder.find_spec(name, vars(sys.modules[package]).get("__path__", [])))


def _public_names(module: str) -> list[str]:
    names = set(RENAMED.get(module, {}))
    for home in [module, *MODULES.get(module, [])]:
        names.update(vars(import_module(home)))
    return sorted(name for name in names if not name.startswith("_"))


class _Importer(MetaPathFinder, Loader):
    """Puts a stand-in at the path of each module that is gone."""

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if fullname in PACKAGES:
            return ModuleSpec(fullname, self, is_package=True)
        if fullname in MODULES and not PathFinder.find_spec(fullname, path):
            return ModuleSpec(fullname, self)
        return None

    def exec_module(self, module: ModuleType) -> None:
        """A module that moved whole takes the stand-in's place."""
        name = module.__name__
        vars(module).update(__getattr__=former_names(name), __dir__=lambda: _public_names(name))
        if name in ("paperlib.analyse", "paperlib.growth_fit"):  # as when an old pickle is opened
            import_module("paperlib._released.pickles")
        if len(MODULES.get(name, [])) == 1 and name not in RENAMED:
            sys.modules[name] = import_module(MODULES[name][0])

    def get_code(self, fullname: str) -> CodeType:
        """For `python -m paperlib.run.refresh`."""
        source = f"import runpy; runpy.run_module({MODULES[fullname][0]!r}, run_name='__main__')"
        return compile(source, fullname, "exec")


class method:
    """A method that only an earlier release called. It is now a function of this module."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        return getattr(import_module(self._module), self._name).__get__(instance, owner)
