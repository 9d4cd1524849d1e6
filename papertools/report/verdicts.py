"""Whether the groups differ, which settles whether they or the pooled fish are quoted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from paperlib.between_groups import GroupTest
from paperlib.cautions.caution import Caution
from paperlib.errors import DataError
from paperlib.results.formatting import p_is
from papertools.report.results import ALPHA, Quantity, Result, Results, not_given
from papertools.report.study import Study, apart
from papertools.report.wording import capital, groups_listed

# These cautions say that a test finds differences too easily. Its verdict allows for that.
TOO_EASY = ("few_fish", "no_ogive")
NEARLY_ALL = 0.9  # of the pooled fish; a pool with this many from one group is that group


@dataclass(frozen=True)
class Verdict:
    differ: bool
    grounds: str  # the test's name, statistic, df and p
    p: float = float("nan")
    test: Any = field(default=None, compare=False)
    groups: tuple[str, ...] = ()  # those that were compared

    @property
    def is_of_groups(self) -> bool:
        return bool(self.groups)

    def sentence(self, topic: str, between: str) -> str:
        decision = "differs" if self.differ else "does not clearly differ"
        return f"{topic} {decision} between {between} ({self.grounds})."


def verdict_of(result: GroupTest | pd.DataFrame, groups: Sequence[str] = ()) -> Verdict:
    """A table is an ANCOVA's."""
    if isinstance(result, pd.DataFrame):
        joint = result.loc["both"]
        name = "ANCOVA of slope and intercept together"
        p, grounds = joint.p, by_f(name, joint.F, joint.df, joint.df_residual, joint.p)
    elif result.f is not None and result.p_f is not None:
        name = "Kimura's test" if "rss" in result.table() else "Wald test"
        p, grounds = result.p_f, by_f(name, result.f, result.df, result.df_residual, result.p_f)
    else:
        p, grounds = result.p, by_chi2("likelihood-ratio test", result.chi2, result.df, result.p)
        if result.chi2_penalised is not None and result.p_penalised is not None:
            name = "with Firth's penalty, which decides since few fish are near maturity"
            p = result.p_penalised
            grounds += f"; {by_chi2(name, result.chi2_penalised, result.df, p)}"
    return Verdict(bool(p < ALPHA), grounds, float(p), result, tuple(groups))


def by_chi2(name: str, chi2: float, df: float, p: float) -> str:
    return f"{name}, χ² = {chi2:z.2f}, df = {df:.0f}, {p_is(p)}"


def by_f(name: str, f: float, df: float, df_residual: float | None, p: float) -> str:
    return f"{name}, F = {f:.2f}, df = {df:.0f} and {df_residual:.0f}, {p_is(p)}"


def compared(
    quantity: Quantity,
    topic: str,
    samples: Mapping[str, pd.DataFrame],
    test: Callable[[Mapping[str, pd.DataFrame], pd.DataFrame], Any],
    cautions: Sequence[Caution] = (),
) -> list[Result]:
    """The verdict on the groups that have a fit, or nothing if there are not two of them.

    `test` takes the fish of each group, and those of them all together.
    """
    parts = apart(dict(samples))
    if len(parts) < 2:
        return []
    fish = pd.concat(parts.values())
    if len(fish) == len(samples.get("all", [])):
        fish = samples["all"]  # whose fit is already made
    try:
        verdict = verdict_of(test(parts, fish), list(parts))
    except DataError as problem:
        return not_given([quantity], problem, group="all", topic=topic)
    own = verdict.test.warnings if isinstance(verdict.test, GroupTest) else ()
    return [
        Result(
            quantity=quantity,
            group="all",
            topic=topic,
            estimate=verdict.p,
            n=len(fish),
            source=verdict,
            rows=fish.index,
            cautions=(*(it for it in own if it.kind not in TOO_EASY), *cautions),
        )
    ]


def groups_to_quote(sizes: Mapping[str, int], differ: bool) -> list[str]:
    """The pooled fish, unless their groups differ or they are nearly all of one group."""
    groups = apart(dict(sizes))
    if "all" in sizes and not differ and max(groups.values()) < NEARLY_ALL * sizes["all"]:
        return ["all"]
    return list(groups)


def quoting_by_verdict(
    results: Results, verdict: Quantity, samples: Mapping[str, pd.DataFrame], topic: str
) -> Results:
    """A few faulty records do not settle which groups are quoted."""
    differ = False
    if found := results.given(verdict.name):
        turned = [shift.again for shift in found.news if shift.change.corrects]
        differ = [found, *turned][-1].differ
    sizes = {group: len(fish) for group, fish in samples.items()}
    return results.quoting(groups_to_quote(sizes, differ), topic)


def verdict_sentence(study: Study, result: Result | None) -> str:
    if result is None:
        return ""
    topic = capital(result.quantity.words)
    if result.lacking:
        return f"{topic} could not be compared between {study.between}. {result.lacking}"
    decision = "differed" if result.differ else "did not clearly differ"
    said = f"{topic} {decision} between {study.between} ({result.source.grounds})."
    if left_out := [it for it in study.group_names if it not in ["all", *result.source.groups]]:
        said += f" That test left out {groups_listed(study, left_out)}, which could not be fitted."
    return said
