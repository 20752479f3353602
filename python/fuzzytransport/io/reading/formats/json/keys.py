"""Other spellings of the keys of a problem in JSON: `Cost`, `cost_matrix`, `supplies`, `plants`."""

from __future__ import annotations

import math
from typing import Any

from ....._data.figures import REQUIRED
from .....errors import InputError
from ...cells.grid import shown
from ...options import advice
from ...vocabulary import words

# Each key and its singular, which is also the role in `words` of the other words for it.
_ROLES = {"supply": "supply", "demand": "demand", "costs": "cost"}
_ROLES |= {"sources": "source", "destinations": "destination"}
_SHAPES = {"matrix", "table", "vector", "list", "array", "values", "names", "labels"}
_LETTERS = {"costs": ("c", "matrix"), "supply": ("a", "s"), "demand": ("b", "d")}
_QUANTITIES = {"sources": "supply", "destinations": "demand"}
_WRAPPERS = {"problem", "data", "input", "instance", "model", "transport", "transportation"}


def respelled(record: dict[str, Any], *, needs_quantities: bool) -> dict[str, Any]:
    """The same object with our own spelling of each key that it has a word for."""
    if "format" in record:
        return record
    # An object that has our three keys to the letter is in our format, where `Sources` is a slip.
    is_ours = all(key in record for key in REQUIRED)
    record = dict(record)
    for key in _ROLES:
        found = _plain_spellings(record, key) or _synonyms(record, key)
        if not found and (needs_quantities or key == "costs"):
            found = _mentions(record, key)
        is_slip = is_ours and key not in REQUIRED and any(x.lower() == key for x in found)
        _rename(record, found, key, is_slip)
    senses = [x for x in record if str(x).lower() in ("maximize", "maximise")]
    _rename(record, senses, "maximize", is_ours)
    return record


def unwrapped(record: Any) -> Any:
    """The object inside one that only names it, as `{"data": {...}}` does."""
    if isinstance(record, dict) and len(record) == 1:
        ((key, inner),) = record.items()
        if isinstance(inner, dict) and set(words.split(key)) <= _WRAPPERS:
            return inner
    return record


def with_profits_as_costs(record: Any, maximize: bool | None) -> Any:
    """A matrix called `profit` stands in for the costs, once the sense is stated."""
    if not isinstance(record, dict) or "format" in record or "costs" in record:
        return record
    found = [x for x in record if words.speaks_of_profit(x) and _fits(record, "costs", record[x])]
    if not found or "costs" in (spelled := respelled(record, needs_quantities=False)):
        return record
    _rename(record := dict(record), found, "costs", is_slip=False)
    if maximize is None and "maximize" not in spelled:
        raise InputError(
            f'the key "{shown(found[0])}" would be minimised; call it "costs", or say '
            + advice("maximize", True, False)
        )
    return record


def _rename(record: dict[str, Any], found: list[str], key: str, is_slip: bool) -> None:
    if len(found) > 1:
        first, second = map(shown, found[:2])
        raise InputError(f'the keys "{first}" and "{second}" both give "{key}"; remove one')
    if found and not is_slip:
        record[key] = record.pop(found[0])


def _words(key: object) -> list[str]:
    return [x for x in words.split(str(key)) if x not in _SHAPES and x != "transportation"]


def _plain_spellings(record: dict[str, Any], key: str) -> list[str]:
    """A number under `cost` is a result, and under `source` a text says who made the file."""
    forms = _ROLES[key], "supplies" if key == "supply" else _ROLES[key] + "s"
    return [
        x
        for x, value in record.items()
        if str(x).lower() == key or (" ".join(_words(x)) in forms and _fits(record, key, value))
    ]


def _synonyms(record: dict[str, Any], key: str) -> list[str]:
    """Words such as `capacity`, which mean something else beside the plain one."""

    def is_synonym(other: str) -> bool:
        label = " ".join(_words(other))
        is_named = words.names(label, _ROLES[key]) and not words.mentions(label, "profit")
        return is_named or str(other).lower() in _LETTERS.get(key, ())

    return [x for x, value in record.items() if is_synonym(x) and _fits(record, key, value)]


def _mentions(record: dict[str, Any], key: str) -> list[str]:
    """Longer keys such as `plantCapacity`, where no plainer one gives what a problem needs."""
    roles = {_ROLES[x] for x in REQUIRED} | {"profit", "sum"}
    return [
        x
        for x, value in record.items()
        if key in REQUIRED
        and [role for role in roles if words.mentions(str(x), role)] == [_ROLES[key]]
        and _fits(record, key, value)
    ]


def _fits(record: dict[str, Any], key: str, value: Any) -> bool:
    if not isinstance(value, list):
        return False
    if key in REQUIRED:
        size = math.prod(len(x) for x in map(record.get, REQUIRED[1:]) if isinstance(x, list))
        return key != "costs" or all(isinstance(row, list) for row in value) or len(value) == size
    quantities = record.get(_QUANTITIES[key], value)
    has_length = isinstance(quantities, list) and len(quantities) == len(value) > 0
    return has_length and all(isinstance(name, str) for name in value)
