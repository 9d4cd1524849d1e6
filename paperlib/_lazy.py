"""Carrying out a package's imports on first use.

The scientific libraries take seconds to load. The command line would otherwise wait for them before
it could print its help, or point out a misspelt parameter.
"""

import ast
from functools import cache
from pathlib import Path


@cache
def imports_of(file: str) -> dict[str, str]:
    """Each name that a file imports under `if TYPE_CHECKING`, with the module that holds it."""
    source = ast.parse(Path(file).read_text(encoding="utf-8"))
    block = next(statement for statement in source.body if isinstance(statement, ast.If))
    homes = {}
    for statement in block.body:
        if isinstance(statement, ast.ImportFrom):
            for imported in statement.names:
                homes[imported.name] = str(statement.module)
    return homes
