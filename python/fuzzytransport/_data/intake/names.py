"""The names that a user gives to the lines of a problem."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from ..._arguments.labels import Name
from ..._arguments.values import cell_error
from ...errors import InputError


def check_names(side: str, names: Any) -> Sequence[Name] | None:
    """Distinct texts or whole numbers as a tuple. None and `range(count)` stay as they are."""
    if names is None or (isinstance(names, range) and names == range(len(names))):
        return names
    if isinstance(names, (str, bytes, set, frozenset)) or not isinstance(names, Iterable):
        raise InputError(f"{side} must be a list of names; got {names!r}")
    listed = list(names)
    for k, name in enumerate(listed):
        if type(name) is not str:
            if not isinstance(name, (str, Integral)):
                raise cell_error(side, (k,), f"a name is text or a whole number, got {name!r}")
            listed[k] = str(name) if isinstance(name, str) else int(name)
    if len(set(map(str, listed))) < len(listed):
        repeated = Counter(map(str, listed)).most_common(1)[0][0]
        first, second = [k for k, name in enumerate(listed) if str(name) == repeated][:2]
        raise cell_error(side, (second,), f"duplicate name {repeated!r}, as in {side}[{first}]")
    return tuple(listed)


def fit_names(side: str, names: Any, count: int) -> Any:
    """The names, if there is one for each of `count` lines."""
    if len(names) != count:
        raise InputError(f"{side} has {len(names)} names but the problem has {count} {side}")
    return names
