"""Age, growth and maturity of sharks and other fish. Start with `import paperlib as pl`.

The names in `__all__` are the public interface. They load on first use, so that the command line
starts without the scientific stack.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_EXPORTS = {
    "errors": ["DataError"],
    "read.specimens": ["read_specimens", "read_report"],
    "analyse.samples": [
        "by_sex",
        "describe",
        "mean_at_age",
        "sex_ratio",
        "compare_lengths",
        "paired_test",
    ],
    "analyse.grouped": ["by_group", "fit_relations"],
    "analyse.growth_models": ["fit_growth_models"],
    "analyse.curves": ["growth_curve"],
    "analyse.growth": ["fit_growth"],
    "analyse.bayes": ["fit_growth_bayes"],
    "analyse.back_calculation": ["back_calculate"],
    "analyse.comparison": ["compare_models", "average_models", "akaike_weights", "kimura_test"],
    "analyse.maturity": ["fit_maturity", "compare_maturity", "stages_to_binary"],
    "analyse.ageing": ["reader_precision", "consensus", "symmetry_tests", "age_bias"],
    "analyse.allometry": ["fit_relation", "fit_length_weight", "fit_clasper", "ancova"],
    "analyse.life_history": ["life_history", "longevity", "phi_prime", "pauly_t0", "weight_at_age"],
    "analyse.recheck": ["specimens_to_recheck"],
    "compare.any_paper": ["check_paper"],
    "present.plots": [
        "plot_frequency",
        "plot_growth",
        "plot_residuals",
        "plot_bootstrap",
        "plot_intervals",
        "plot_priors",
        "plot_maturity",
        "plot_relation",
        "plot_points",
        "plot_weight_at_age",
        "plot_age_bias",
    ],
    "present.style": ["panels", "panels_for"],
    "present.tables": ["stack"],
    "report.study": ["Study"],
    "report.sample": ["sample_section", "reads_section"],
    "report.growth": ["growth_section"],
    "report.from_birth": ["priors_section", "back_calculation_section"],
    "report.sizes": ["weight_section", "clasper_section"],
    "report.maturity": ["maturity_section"],
    "report.derived": ["life_history_section", "recheck_section"],
    "run.start": ["start_run", "start_paper", "start_report"],
    "teaching.lecturer": ["write_lecturer_sheet"],
    "teaching.lesson": ["start_lesson"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'paperlib' has no attribute '{name}'")
    return getattr(import_module(f"paperlib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
