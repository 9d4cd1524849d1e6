"""Hints for a student who writes R in a Python cell, or forgets quotation marks."""

import ast
import re
from collections.abc import Callable
from typing import Any

from IPython.core.getipython import get_ipython

POWER = "In Python a power is written with **, as in x ** 2. The sign ^ means something else."
ARROW = "In Python a name gets its value with =, as in x = 5. There is no <-."
DOLLAR = "In Python a column is picked with a dot, as in sharks.length, and not with $."
# Other forms of R's, each of which gives an error here.
FORMS = {
    r"\$": DOLLAR,
    r",\s*\]": "In Python rows are picked without the comma, as in sharks[sharks.age > 5].",
    r"[<>=]=?[^()\n&|]*[&|]": (
        "In Python each side of & or | needs its brackets, as in (x > 5) & (x < 9)."
    ),
    r"%>%|\|>": "Python has no pipe. Its steps are joined by dots, as in sharks.length.mean().",
    r"\b(c|list)\(\s*\w+\s*=": 'In Python named values go in braces, as in {"L0": 45}.',
}
# What R calls things, and how to say the same here.
FROM_R = {
    "mean": "x.mean()",
    "median": "x.median()",
    "sd": "x.std()",
    "var": "x.var()",
    "length": "len(x)",
    "nrow": "len(x)",
    "head": "x.head()",
    "summary": "x.describe()",
    "c": "[1, 2, 3]",
    "exp": "np.exp(x)",
    "log": "np.log(x)",
    "ln": "np.log(x)",
    "log10": "np.log10(x)",
    "sqrt": "np.sqrt(x)",
    "qchisq": "stats.chi2.ppf(p, df)",
}
CONSTANTS = {"TRUE": "True", "FALSE": "False", "NULL": "None", "NA": "np.nan"}
TEXT_OR_COMMENT = re.compile(r"""#.*|"[^"\n]*"|'[^'\n]*'""")


def hint_for(source: str, error: BaseException | None) -> str:
    """What to tell the student about a cell. Some habits give nonsense with no error."""
    code = TEXT_OR_COMMENT.sub("", source)
    hints = []
    if re.search(r"^\s*[\w.]+\s*<-", code, re.MULTILINE):
        hints.append(ARROW)
    if "^" in code:
        hints.append(POWER)
    forms = [hint for form, hint in FORMS.items() if error and re.search(form, code)]
    hints += forms
    if isinstance(error, SyntaxError) and not hints:
        hints.append(_about_unquoted_text(code))
    if isinstance(error, NameError) and error.name and ARROW not in hints and not forms:
        hints.append(_about_a_name(error.name, source))
    return " ".join(filter(None, hints))


def _about_unquoted_text(code: str) -> str:
    if answer := re.search(r"^\w+ *= *([^\n()]*[∞<%][^\n()]*?) *$", code, re.MULTILINE):
        return f'Put an answer like that in quotation marks, as in "{answer[1]}".'
    return ""


def _about_a_name(name: str, source: str) -> str:
    if name in CONSTANTS:
        return f"Python writes {name} as {CONSTANTS[name]}."
    if name in FROM_R and re.search(rf"\b{name}\s*\(", source):
        return f"Python has no {name}(). Write it as in {FROM_R[name]}."
    if _is_the_whole_value(name, source):
        return (
            f'If the word is your answer, put it in quotation marks, as in "{name}". Without them, '
            "Python looks for something that has that name."
        )
    return (
        f"Nothing is called {name} yet. Check its spelling and its capitals, and that the cell "
        "which makes it has run without an error."
    )


def _is_the_whole_value(name: str, source: str) -> bool:
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # the cell has one of Jupyter's own commands
        return False
    return any(isinstance(s, ast.Assign) and ast.unparse(s.value) == name for s in statements)


class Watcher:
    """Gives the hint after each cell that needs one. An error still counts as an error."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self._say = say
        self._source = ""  # of the cell that is running
        self.trouble = False  # whether the student's last cell failed, or needed a hint
        self._shell: Any = get_ipython()
        if self._shell is None:
            return
        for event, callback in [("pre_run_cell", self._before), ("post_run_cell", self._after)]:
            for earlier in list(self._shell.events.callbacks[event]):
                if isinstance(getattr(earlier, "__self__", None), Watcher):
                    self._shell.events.unregister(event, earlier)
            self._shell.events.register(event, callback)
        errors = (Exception,)
        self._shell.set_custom_exc(errors, lambda _, *error, **__: self._show(*error))

    def _before(self, info: Any) -> None:
        self._source = info.raw_cell

    def _show(self, kind: type, error: BaseException, traceback: Any) -> None:
        """With a hint to give, the last line of the traceback is enough."""
        brief = bool(hint_for(self._source, error))
        self._shell.showtraceback((kind, error, traceback), exception_only=brief)

    def _after(self, result: Any) -> None:
        if result is None:
            return
        error = result.error_before_exec or result.error_in_exec
        hint = hint_for(result.info.raw_cell, error)
        if hint:
            self._say(hint)
        if not result.info.raw_cell.lstrip().startswith("lesson."):
            self.trouble = bool(hint or error)
