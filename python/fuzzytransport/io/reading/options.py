"""The options that settle what a file leaves open."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import IO, Any, TypeAlias

from ..._arguments.options import check_choice, check_flag
from ..._data.figures import FIGURES, OPTIONAL, REQUIRED
from ...distances import METRICS
from ...errors import InputError

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]
ColumnNames: TypeAlias = str | Sequence[str]
# Options that together answer a refusal.
Way: TypeAlias = Mapping[str, str | bool]

CHOICES = {
    "decimal": (".", ","),
    "spaces": ("thousands", "corners"),
    "empty": ("closed", "zero"),
    "layout": ("routes", "network", "amounts-last", "amounts-first"),
    "labels": ("both", "rows", "columns", "none"),
    "metric": METRICS,
}
_ROLES = "source", "destination", "status", *(FIGURES[x].column for x in (*REQUIRED, *OPTIONAL))
# The role of the column that each option names.
COLUMNS = {f"{role}_column": role for role in _ROLES}
SIDE_OF = {"supply": "source", "demand": "destination"}
# Among the names of measures, this keeps a header such as CO2 from being taken for one.
NO_MEASURES = "none"
SENSES = {"--maximize": True, "--minimize": False}
NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "spaces": "  "}


@dataclass(frozen=True)
class Options:
    """The keywords of `read`. None leaves the choice to the file."""

    sheet: str | None = None
    costs: str | None = None
    maximize: bool | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    spaces: str | None = None
    empty: str | None = None
    layout: str | None = None
    labels: str | None = None
    # What each option such as `cost_column` names, by its role: here, "cost".
    columns: Mapping[str, ColumnNames] = field(default_factory=dict)
    ignore: str | Sequence[str] | None = None
    # The names of further columns or tableaux that are measures.
    measures: Sequence[str] = ()
    # `Distances` checks it.
    rate: Any = None
    metric: str | None = None
    # The demand is a second file that was given without a role, so both must list points.
    is_pair: bool | None = None
    # False for an assignment, whose quantities are all 1 and may be left out.
    needs_quantities: bool = True

    def updated(self, keywords: Mapping[str, Any]) -> Options:
        """With these keywords of `read`, checked."""
        for name in keywords.keys() - {*self.keywords, *COLUMNS}:
            raise TypeError(f"got an unexpected keyword argument {name!r}")
        given = {name: x for name, x in keywords.items() if x is not None}
        for name, value in given.items():
            may_be_list = name in COLUMNS or name == "ignore"
            if name in ("maximize", "is_pair"):
                check_flag(name, value)
            elif name == "measures":
                given[name] = _measure_names(value)
            elif name in CHOICES:
                check_choice(name, value, CHOICES[name])
            elif name != "rate" and not isinstance(value, Sequence if may_be_list else str):
                raise InputError(f"{name} must be text; got {value!r}")
        columns = {role: given.pop(name) for name, role in COLUMNS.items() if name in given}
        return replace(self, **given, columns={**self.columns, **columns})

    @property
    def keywords(self) -> dict[str, Any]:
        """As `read` takes them."""
        own = {k: x for k, x in vars(self).items() if k not in ("columns", "needs_quantities")}
        own["measures"] = self.measures or None
        return own | {f"{role}_column": x for role, x in self.columns.items()}

    def __post_init__(self) -> None:
        mark = self.separator
        if mark not in (None, "  ") and not (len(mark) == 1 and mark.isascii() and mark != '"'):
            raise InputError(
                f"delimiter must be one ASCII character, tab, space or spaces; got {mark!r}"
            )

    @property
    def ignored(self) -> list[str]:
        """The figures that may be passed over, by their names in `unhonoured`."""
        names = self.ignore.split(",") if isinstance(self.ignore, str) else self.ignore or ()
        return [str(x).strip() for x in names]

    @property
    def measure_names(self) -> list[str]:
        """Those that the input must have."""
        return [name for name in self.measures if name != NO_MEASURES]

    @property
    def says_routes(self) -> bool:
        """Whether `layout` names a list of routes, and not a tableau."""
        return self.layout in ("routes", "network")

    @property
    def says_points(self) -> bool:
        """Whether an option is given that only a problem between points can take."""
        return any(x is not None for x in (self.rate, self.metric, self.is_pair))

    @property
    def separator(self) -> str | None:
        """The delimiter as `Cells.split` takes it."""
        return self.delimiter and NAMED_DELIMITERS.get(self.delimiter, self.delimiter)


def _measure_names(given: Any) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not all(isinstance(x, str) and x.strip() for x in names):
        raise InputError(f"measures must name columns or tableaux, such as ['CO2']; got {given!r}")
    return tuple(dict.fromkeys(" ".join(x.split()) for x in names))


def advice(option: str, *values: str | bool) -> str:
    """How to set an option, such as `--empty closed or --empty zero (empty= in Python)`."""
    return offer(*({option: x} for x in dict.fromkeys(values or CHOICES[option])))


def offer(*ways: Way, remarks: Sequence[str] = ()) -> str:
    """The end of a refusal. `trials` reads it back, and keeps the ways that work."""
    flags = [" ".join(_flag(*x) for x in way.items()) for way in ways]
    for k, remark in enumerate(remarks):
        flags[k] += f" ({remark})" * bool(remark)
    keywords = ", ".join(dict.fromkeys(f"{name}=" for way in ways for name in way))
    return f"{' or '.join(flags)} ({keywords} in Python)"


def _flag(option: str, value: str | bool) -> str:
    if isinstance(value, bool):
        return next(flag for flag, sense in SENSES.items() if sense == value)
    return f"--{option.replace('_', '-')} {shlex.quote(value)}"


def unused_options(options: Options, ignored: Iterable[str], name: str, kind: str) -> list[str]:
    """Notes on the options that were given, though this kind of file has no use for them."""
    cause = f"was not used: it does not apply to {kind}."
    given = (x for x in ignored if options.keywords.get(x) is not None)
    return [f"{name}: --{x.replace('_', '-')} ({x}= in Python) {cause}" for x in given]
