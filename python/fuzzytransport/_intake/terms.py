# ruff: noqa
from typing import Any
from .._data.figures import FIGURES, LIMITS as LIMITS, OPTIONAL
from .._data.intake.values import with_default as with_default
from .._data.table import compact as compact

TERMS = OPTIONAL[:4]
DEFAULTS: dict[str, Any] = {x: FIGURES[x].default for x in TERMS}
