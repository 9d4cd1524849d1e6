"""Names that the reader had in version 0.4, and no longer uses."""

from papertools.read.roles import ROLES

UNITLESS = {name for name, role in ROLES.items() if not role.units}
HEADERS = {"date": "(date|fecha|data)", "month": "(month|mon|mes|mois)"}
