"""Where each name and module of an earlier release now lives. New code needs none of this."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

# Once `paperlib.<name>`, and now `papertools.<name>`.
TOOLS = [
    "Study",
    "back_calculation_section",
    "check_paper",
    "clasper_section",
    "growth_section",
    "life_history_section",
    "maturity_section",
    "priors_section",
    "read_report",
    "read_specimens",
    "reads_section",
    "recheck_section",
    "sample_section",
    "start_lesson",
    "start_paper",
    "start_report",
    "start_run",
    "weight_section",
    "write_lecturer_sheet",
]
PACKAGES = ["analyse", "compare", "present", "read", "report", "run", "teaching"]
RETIRED = "papertools.released.helpers"
# Each old module of paperlib, and the modules that now hold its names.
MODULES = {
    "analyse.ageing": ["paperlib.ageing", "paperlib.read_columns"],
    "analyse.allometry": ["paperlib.allometry", "paperlib.relation"],
    "analyse.back_calculation": ["paperlib.back_calculation"],
    "analyse.batch": ["paperlib.numerics.batch"],
    "analyse.bayes": [
        "paperlib.priors",
        "paperlib.prior_cautions",
        "paperlib.bayes_fit",
        "paperlib.numerics.leave_one_out",
    ],
    "analyse.comparison": ["paperlib.comparison", "paperlib.between_groups"],
    "analyse.curves": ["paperlib.curves", RETIRED],
    "analyse.grouped": ["paperlib.groups", "paperlib.fits", "paperlib.allometry", RETIRED],
    "analyse.growth": ["paperlib.growth", "paperlib.growth_fit"],
    "analyse.growth_doubts": ["paperlib.cautions", "paperlib.observations"],
    "analyse.growth_intervals": ["paperlib.numerics.growth_intervals", RETIRED],
    "analyse.growth_models": ["paperlib.growth_models"],
    "analyse.growth_solver": ["paperlib.numerics.growth_solver", RETIRED],
    "analyse.inputs": ["paperlib.inputs", "paperlib.groups", "paperlib.observations", RETIRED],
    "analyse.life_history": ["paperlib.life_history_indices"],
    "analyse.maturity": ["paperlib.maturity", "paperlib.ogive", "paperlib.between_groups"],
    "analyse.maturity_doubts": ["paperlib.cautions"],
    "analyse.ogive_intervals": ["paperlib.numerics.ogive_intervals"],
    "analyse.ogive_solver": ["paperlib.numerics.ogive_solver", RETIRED],
    "analyse.origin": ["paperlib.origin"],
    "analyse.posterior": ["paperlib.numerics.posterior"],
    "analyse.recheck": ["paperlib.recheck"],
    "analyse.resampling": ["paperlib.bootstrap", "paperlib.numerics.resampling"],
    "analyse.results": ["paperlib.results"],
    "analyse.samples": ["paperlib.samples", "paperlib.groups"],
    "compare.any_paper": ["papertools.check.any_paper"],
    "compare.checks": ["papertools.released.checks"],
    "compare.declared": ["papertools.check.declared"],
    "compare.findings": ["papertools.check.findings"],
    "compare.growth_rules": ["papertools.check.growth_rules"],
    "compare.layouts": ["papertools.check.layouts"],
    "compare.printed_curves": ["papertools.check.printed_curves"],
    "compare.published": ["papertools.check.published"],
    "compare.ranking_rules": ["papertools.check.ranking_rules"],
    "compare.refits": ["papertools.check.refits"],
    "compare.stand_ins": ["papertools.check.stand_ins"],
    "compare.statistic_rules": ["papertools.check.statistic_rules"],
    "compare.verdicts": ["papertools.check.verdicts"],
    "present.drawing": ["paperlib.drawing"],
    "present.page": ["papertools.present.page", "paperlib.formatting", RETIRED],
    "present.plots": [
        "paperlib.plots",
        "paperlib.interval_plots",
        "paperlib.sample_plots",
        "paperlib.drawing",
    ],
    "present.species": ["papertools.present.species", RETIRED],
    "present.style": ["paperlib.style"],
    "present.tables": ["papertools.present.tables", "paperlib.fits", RETIRED],
    "present.verdicts": ["papertools.present.verdicts"],
    "read.bands": ["papertools.read.bands"],
    "read.codes": ["papertools.read.codes"],
    "read.columns": ["papertools.read.columns"],
    "read.footers": ["papertools.read.footers", RETIRED],
    "read.grid": ["papertools.read.grid"],
    "read.headers": ["papertools.read.headers"],
    "read.layout": ["papertools.read.layout", RETIRED],
    "read.numbers": ["papertools.read.numbers"],
    "read.options": ["papertools.read.options"],
    "read.printed_table": ["papertools.read.printed_table"],
    "read.reshaping": ["papertools.read.reshaping"],
    "read.selection": ["papertools.read.selection"],
    "read.specimens": ["papertools.read.specimens", "papertools.read.doubts"],
    "read.workbook": ["papertools.read.workbook"],
    "report.derived": ["papertools.report.derived"],
    "report.from_birth": ["papertools.report.from_birth"],
    "report.growth": ["papertools.report.growth"],
    "report.maturity": ["papertools.report.maturity"],
    "report.sample": ["papertools.report.sample"],
    "report.section": ["papertools.report.section"],
    "report.sizes": ["papertools.report.sizes"],
    "report.study": ["papertools.report.study"],
    "report.summary": ["papertools.report.summary"],
    "run.check_page": ["papertools.run.check_page"],
    "run.cli": ["papertools.cli"],
    "run.execute": ["papertools.run.execute"],
    "run.export": ["papertools.run.export", "papertools.run.web"],
    "run.home": ["papertools.run.home"],
    "run.notebook_run": ["papertools.run.notebook_run"],
    "run.paper_notebook": ["papertools.run.paper_notebook", "papertools.run.specimens_run"],
    "run.paper_run": ["papertools.released.paper_run"],
    "run.parameters": ["papertools.run.parameters"],
    "run.publish": ["papertools.run.publish"],
    "run.refresh": ["papertools.run.refresh"],
    "run.report_notebook": ["papertools.run.report_notebook"],
    "run.runner": ["papertools.run.runner"],
    "run.site": ["papertools.run.site"],
    "run.skipping": ["papertools.run.skipping"],
    "run.start": ["papertools.run.start", "papertools.released.paper_run"],
    "run.student_copies": ["papertools.teach.student_copies"],
    "teaching.exercises": ["papertools.teach.exercises", "papertools.released.exercises"],
    "teaching.lecturer": ["papertools.teach.lecturer"],
    "teaching.lesson": ["papertools.teach.lesson"],
    "teaching.marking": ["papertools.teach.marking"],
    "teaching.samples": ["papertools.teach.samples"],
    "teaching.vertebra": ["papertools.teach.vertebra"],
}
# The names that changed as well.
RENAMED = {
    "analyse.curves": {"Model": "ScaledModel", "MODELS": "SCALED_MODELS"},
    "analyse.growth_doubts": {"doubts": "about_growth"},
    "analyse.maturity_doubts": {"doubts": "about_maturity"},
    "compare.verdicts": {"Values": "Lookup"},
    "present.style": {"mark": "show_origin"},
    "present.tables": {"in_words": "spelt_out"},
    "read.headers": {"describe": "headers_of"},
    "read.printed_table": {"MODELS": "MODEL_WORDS"},
    "run.parameters": {"MODELS": "MODEL_CHOICES"},
}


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
    if name in PACKAGES:
        return import_module(f"paperlib.{name}")
    raise AttributeError(f"module 'paperlib' has no attribute '{name}'")


def keep_old_modules_importable() -> None:
    sys.meta_path.insert(0, _Importer())


class _OldModule(ModuleType):
    """Stands at the path of a module that was split up, and looks for each name in its parts."""

    def __getattr__(self, name: str) -> Any:
        path = self.__name__.removeprefix("paperlib.")
        if name == "__all__":
            return dir(self)
        if f"{path}.{name}" in MODULES:
            return import_module(f"{self.__name__}.{name}")
        new_name = RENAMED.get(path, {}).get(name, name)
        for home in MODULES.get(path, []):
            if not name.startswith("__") and hasattr(import_module(home), new_name):
                return getattr(import_module(home), new_name)
        raise AttributeError(f"module '{self.__name__}' has no attribute '{name}'")

    def __dir__(self) -> list[str]:
        path = self.__name__.removeprefix("paperlib.")
        names = set(RENAMED.get(path, {}))
        for home in MODULES.get(path, []):
            names.update(vars(import_module(home)))
        return sorted(name for name in names if not name.startswith("_"))


class _Importer(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = fullname.partition(".")
        if package == "paperlib" and (old in PACKAGES or old in MODULES):
            return ModuleSpec(fullname, self, is_package=old in PACKAGES)
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """A module that moved whole takes the stand-in's place."""
        path = module.__name__.removeprefix("paperlib.")
        if path == "analyse":  # whoever asks for it may be opening an old pickle
            import_module("paperlib._released_pickles")
        if len(MODULES.get(path, [])) == 1 and path not in RENAMED:
            sys.modules[module.__name__] = import_module(MODULES[path][0])

    def get_code(self, fullname: str) -> CodeType:
        """For `python -m paperlib.run.refresh`."""
        home = MODULES[fullname.removeprefix("paperlib.")][0]
        source = f"import runpy; runpy.run_module({home!r}, run_name='__main__')"
        return compile(source, fullname, "exec")
