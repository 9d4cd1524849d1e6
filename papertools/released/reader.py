"""Names that the reader had in version 0.4, and no longer uses."""

import pandas as pd

from papertools.read.columns import Columns
from papertools.read.roles import ROLES
from papertools.read.tags import may_be_one_fish_each

UNITLESS = {name for name, role in ROLES.items() if not role.units}
HEADERS = {"date": "(date|fecha|data)", "month": "(month|mon|mes|mois)"}
MANY_ALIKE = 20


def start_again(fish: pd.DataFrame, sheet: Columns) -> bool:
    """Whether the fish that share a tag are strangers."""
    return not may_be_one_fish_each(fish)
