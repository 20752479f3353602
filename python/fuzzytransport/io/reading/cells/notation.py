"""Cells to values, in the one notation that fits them all."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import CORNERS_OF, Floats, corners
from ...._data.figures import LIMITS
from ....errors import CellError, InputError
from ..options import Options, advice
from .grid import CRISP, TEXT, Grid, Ids, is_number, shown
from .other_kinds import misread_as_thousands, named, why_refused

_ERROR = re.compile(r"#[A-ZÄÖÜ/0-9¡¿_]+[!?]?|Err:\d+")
_SLASHES = re.compile(r"[1-9]\d?/[1-9]\d?/[1-9]\d")
_MONTH = r"(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}([ T].*)?|(\d+ days?, )?\d{1,2}:\d\d.*"
    rf"|\d{{1,2}}[-. ]+{_MONTH}([- ]\d+)?|{_MONTH}[- ]\d+",
    re.IGNORECASE,
)
_INFINITE = frozenset(["inf", "+inf", "infinity", "∞", "m", "big m"])
_UNLIMITED = re.compile(
    "infinite|unlimited|no limit|unbounded|uncapacitated|unbegrenzt|unbeschränkt|illimitée?"
    "|ilimitad[ao]|sin límite|illimitat[ao]|onbeperkt"
)


@dataclass(frozen=True)
class Block:
    """Cells that should hold values. `place` names the k-th for a message."""

    grid: Grid
    ids: Ids
    place: Callable[[int], str]

    def text(self, k: int) -> str:
        return self.grid.texts(self.ids[k])[0]

    def take(self, indices: NDArray[np.intp]) -> Block:
        return Block(self.grid, self.ids[indices], lambda k: self.place(int(indices[k])))


def read_values(blocks: Sequence[Block], options: Options) -> list[Floats]:
    """Four corners for each cell: NaN if it is empty and infinite if it closes a route."""
    return [x.repeat(4, axis=1) if x.shape[1] == 1 else x for x in read_compact(blocks, options)]


def read_compact(blocks: Sequence[Block], options: Options) -> list[Floats]:
    """As `read_values`, but a block of crisp cells has one column and not four.

    Every notation that the options allow is tried. One cell such as `7,5` rules out the decimal
    point for all the others. Two notations that both fit must agree on every value.
    """
    # Among many routes, the supply and the demand may be columns that are nearly all blank.
    kept = [np.flatnonzero(x.ids) if _is_sparse(x) else None for x in blocks]
    read = _in_one_notation([x if k is None else x.take(k) for x, k in zip(blocks, kept)], options)
    for at, (block, filled) in enumerate(zip(blocks, kept)):
        if filled is not None:
            values, read[at] = read[at], np.full((len(block.ids), read[at].shape[1]), np.nan)
            read[at][filled] = values
    return read


def _is_sparse(block: Block) -> bool:
    return bool(np.count_nonzero(block.ids) * 2 < len(block.ids))


def _in_one_notation(blocks: Sequence[Block], options: Options) -> list[Floats]:
    for block in blocks:
        _check_faults(block)
    has_marks, has_spaces = np.any([x.grid.cells.depends_on(x.ids) for x in blocks], axis=0)
    commas = [options.decimal == ","] + [True] * bool(has_marks and not options.decimal)
    spaced = [options.spaces == "thousands"] + [True] * bool(has_spaces and not options.spaces)
    readings = {notation: _read(blocks, *notation) for notation in product(commas, spaced)}
    counts = {notation: sum(map(len, found)) for notation, found in readings.items()}
    best = max(counts, key=counts.__getitem__)
    for block, values in zip(blocks, readings[best]):
        if len(values) < len(block.ids):
            k = len(values)
            raise InputError(f"{block.place(k)}: {_why_not(block, k, best[0])}")
        for k in misread_as_thousands(block.grid, block.ids, values):
            raise InputError(f"{block.place(k)}: {_why_not(block, k, best[0])}")
        if (odd := block.grid.cells.other_currency(block.ids)) is not None:
            cause = f"'{shown(block.text(odd))}' is in another currency than the cells before it"
            raise InputError(f"{block.place(odd)}: {cause}")
    for other, count in counts.items():
        if other != best and count == counts[best]:
            option = "decimal" if other[0] != best[0] else "spaces"
            for block, first, second in zip(blocks, readings[best], readings[other]):
                _check_agreement(block, first, second, option)
    return readings[best]


def _check_faults(block: Block) -> None:
    if faults := block.grid.faults:
        for k in np.flatnonzero(np.isin(block.ids, list(faults)))[:1].tolist():
            raise InputError(f"{block.place(k)}: expected a number, got {faults[block.ids[k]]}")


def _read(blocks: Sequence[Block], has_decimal_comma: bool, is_spaced: bool) -> list[Floats]:
    found = []
    for block in blocks:
        found.append(block.grid.cells.values(block.ids, has_decimal_comma, is_spaced))
        if len(found[-1]) < len(block.ids):
            break
    return found


def _check_agreement(block: Block, first: Floats, second: Floats, option: str) -> None:
    differing = np.flatnonzero(((first != second) & ~np.isnan(first)).any(axis=1))
    first, second = corners(first[differing], 1), corners(second[differing], 1)
    if option == "decimal" and _has_quoted_thousands(block, first, second):
        return
    for k, text in enumerate(block.grid.texts(block.ids[differing])):
        # Where commas part the cells, a point is a decimal point.
        if option == "spaces" or block.grid.separator != "," or "," in text:
            raise InputError(
                f"{block.place(int(differing[k]))}: '{shown(text)}' may be {spelled(first[k])} or "
                f"{spelled(second[k])}, and no other cell tells which; say {advice(option)}"
            )


def _has_quoted_thousands(block: Block, with_point: Floats, with_comma: Floats) -> bool:
    """Whether the cells that two notations read differently are such as `"12,500"` in a CSV file.

    Those who write decimal commas part their cells with something else. But `"100,200,300"` may
    be three corners, unless every other value is crisp and one of them has thousands.
    """
    if block.grid.separator != "," or block.grid.lengths is None:
        return False
    is_crisp = [x[:, 0] == x[:, 3] for x in (with_point, with_comma)]
    if (is_crisp[0] == is_crisp[1]).all():
        return True
    kinds = block.grid.kinds(block.ids)
    has_thousands = (is_crisp[1] & (with_point[:, 0] > with_comma[:, 0])).any()
    return bool(has_thousands and (kinds[is_number(kinds)] == CRISP).all())


def _why_not(block: Block, k: int, has_decimal_comma: bool) -> str:
    text = block.text(k)
    is_value = block.grid.kinds(block.ids[k]) != TEXT
    if is_value and (cause := why_refused(text, has_decimal_comma)):
        return cause
    if is_value:
        mark = "comma" if has_decimal_comma else "point"
        return (
            f"'{shown(text)}' is not written like the other numbers, which are read with a decimal "
            f"{mark}; write them all alike, or see {advice('decimal')}"
        )
    if _SLASHES.fullmatch(text):
        spaced = " / ".join(text.split("/"))
        return f"expected a number, got the date {text}; if these are corners, write {spaced}"
    if len(text) < 60 and _DATE.fullmatch(text):
        return f"expected a number, got the date or time {shown(text)}; a spreadsheet may have " + (
            "converted what was typed, so format the cell as a number or text and type it again"
        )
    if _ERROR.fullmatch(text):
        return f"expected a number, got the spreadsheet error {shown(text)}"
    if text.startswith("="):
        return f"expected a number, got the formula {shown(text)} with no stored value"
    usual = f"expected a number, or 2 to 4 of them such as [7, 9, 10], got '{shown(text)}'"
    return why_refused(text, has_decimal_comma) or usual


def spelled(value: Floats) -> str:
    """A value with every digit: one number if it is crisp, else its corners in brackets."""
    stand_ins, value = named.get(), corners(value, 0)
    if stand_ins and value[0] < value[3] and (components := stand_ins.components(value)):
        return stand_ins.kind.spelled([repr(x).removesuffix(".0") for x in components])
    return spelled_corners(*value.tolist())


def spelled_corners(a: float, b: float, c: float, d: float) -> str:
    if a == b == c == d:
        return repr(a).removesuffix(".0")
    return f"[{a!r}, {b!r}, {c!r}, {d!r}]".replace(".0,", ",").replace(".0]", "]")


def is_infinite(text: str) -> bool:
    """Whether a cell among limits or prices says that it is infinite."""
    word = " ".join(text.casefold().split())
    return word in _INFINITE or bool(_UNLIMITED.fullmatch(word))


def negative_limit_advice(error: CellError) -> str:
    """Other programs write -1 for no limit."""
    is_limit = error.array in LIMITS and "negative" in error.cause
    return "; for no limit, leave the cell empty" * is_limit


def as_costs(values: Floats, place: Callable[[int], str], empty: str | None) -> Floats:
    """Costs with a value for every empty cell, which nothing but the option can give."""
    if (is_empty := np.isnan(values[:, 0])).any():
        if empty is None:
            raise InputError(
                f"{place(int(is_empty.argmax()))}: the cost is empty, which may mean a closed "
                f"route or a free one; fill it in, or say {advice('empty')}"
            )
        values[is_empty] = np.inf if empty == "closed" else 0
    return narrowed(values)


def as_quantities(values: Floats, place: Callable[[int], str], role: str) -> Floats:
    for k in np.flatnonzero(~np.isfinite(values[:, 0]))[:1]:
        cause = "is empty" if np.isnan(values[k, 0]) else "must be a finite number"
        raise InputError(f"{place(int(k))}: the {role} {cause}")
    return narrowed(values)


def narrowed(values: Floats) -> Floats:
    """Plain numbers if all are crisp, which the solver takes in less time and memory."""
    is_crisp = all(np.array_equal(values[:, 0], x) for x in values.T[:0:-1])
    return values[:, 0].copy() if is_crisp else values


def joined_corners(parts: Sequence[Floats], places: Sequence[Callable[[int], str]]) -> Floats:
    """Four corners for each value, from a column or a block of plain numbers for each corner."""
    if len(parts) == 1:
        return parts[0]
    found = np.stack([x[:, 0] for x in parts], axis=1)
    # A NaN differs from itself, so this finds the few rows that are not plain numbers.
    odd = np.flatnonzero(np.any([x[:, 0] != y for x in parts for y in x.T], axis=0))
    is_empty = np.isnan(some := found[odd])
    # One mark is enough to close a route, if the other corners are left empty.
    is_closed = np.isposinf(some).any(axis=1, keepdims=True)
    found[odd] = np.where(is_closed & is_empty, np.inf, some)
    is_missing = is_empty & ~is_closed & ~is_empty.all(axis=1, keepdims=True)
    for place, part, lacks in zip(places, parts, is_missing.T):
        for k in odd[lacks][:1].tolist():
            raise InputError(f"{place(k)}: this corner is empty")
        for k in odd[part[odd].min(axis=1) < part[odd].max(axis=1)][:1].tolist():
            raise InputError(f"{place(k)}: a corner is one number, got {spelled(part[k])}")
    return found.take(CORNERS_OF[len(parts)], axis=1)
