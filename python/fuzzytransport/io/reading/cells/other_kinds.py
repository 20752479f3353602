"""Cells such as `(1,2,3,4;0.8)`, which the core's parser takes for text.

To the layouts they are values like any other, so that none is passed over as a remark. They read as
stand-ins while a kind is named, and otherwise they are refused where they stand.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, cast

import numpy as np

from .... import _core
from ...._arguments.other_kinds import Written, fitting, is_other_kind, parse, refusal
from ...._arguments.stand_ins import StandIns
from ...._arguments.values import Floats
from ....errors import InputError
from .grid import CLOSED, CRISP, TEXT, Grid, Ids, Kinds, shown

_ONE = r"[(\[{⟨][-+−–\d.eE,; ]{1,400}[)\]}⟩]"
_NESTED = rf"[(\[{{⟨<] *{_ONE}(?:[,; ]*{_ONE}){{0,3}}[\d.,; ]{{0,40}}[)\]}}⟩>]"
_BRACKETED = re.compile(f"{_NESTED}|{_ONE}")
_SEVERAL = re.compile(r"(?![^\W\d])(?:[^,; ，]*[,; ，]){2}")
# The core reads the groups of `(100,200,300;100,200,310)` as numbers with thousands.
_THOUSANDS = re.compile(r",\d{3},\d{3}[,;]")
# Unless a kind is named, so much of a file is searched, and a large one is read no slower.
_SEARCHED_CELLS, _SEARCHED_LENGTH = 10**4, 2**14

named: ContextVar[StandIns | None] = ContextVar("kind", default=None)


@contextmanager
def reading_as(stand_ins: StandIns) -> Iterator[None]:
    token = named.set(stand_ins)
    try:
        yield
    finally:
        named.reset(token)


def has_other_kinds(text: str) -> bool:
    """Whether a text needs `masked` and `kept_whole`."""
    start = text[:_SEARCHED_LENGTH]
    found = re.findall(f"{_NESTED}|{_ONE}(?: ?{_ONE})?(?:_?LR)?", start)
    cells, ids = _core.Cells.of(found, [])
    return bool(named.get()) or any(map(_is_foreign, found, cells.kinds(ids).tolist()))


def masked(text: str) -> str:
    """Without the commas and semicolons in brackets, which say nothing of what parts the cells."""
    return _BRACKETED.sub("(0)", text)


def kept_whole(text: str, separator: str) -> str:
    """With quotes round each value of several brackets, of which the core keeps only the first."""
    joints = "".join(x for x in ",; " if x != separator)
    pair = f"{_ONE}[{joints}]{{0,2}}{_ONE}" if separator != "  " else _NESTED
    edge = r"\s" if separator.isspace() else rf"\r\n{re.escape(separator)}"
    cell = rf'"[^"]*"|(?<![^{edge}]) ?({_NESTED}|{pair})'
    return re.sub(cell, lambda x: f'{x[0].removesuffix(x[1])}"{x[1]}"' if x[1] else x[0], text)


def with_other_kinds(grid: Grid) -> Grid:
    stand_ins = named.get()
    if not (stand_ins or _own_cells(grid, grid.ids.flat[:_SEARCHED_CELLS], None)):
        return grid
    cells = _Cells(grid.cells, _own_cells(grid, grid.ids.ravel(), stand_ins), stand_ins)
    return replace(grid, cells=cast(_core.Cells, cells))


def _own_cells(grid: Grid, ids: Ids, stand_ins: StandIns | None) -> dict[int, str]:
    """The cells that the core must not read, with their texts."""
    if not stand_ins:
        # The core is slow to find that a name is no number.
        ids = ids[np.fromiter(map(bool, map(_SEVERAL.match, grid.texts(ids))), bool, len(ids))]
    cells = zip(ids.tolist(), grid.texts(ids), grid.kinds(ids).tolist())
    return {
        cell: text
        for cell, text, kind in cells
        if (stand_ins and (CRISP < kind < CLOSED or (kind == TEXT and _is_listed(text))))
        or _is_foreign(text, kind)
    }


def _readings(text: str) -> list[Written]:
    return [x for comma in (False, True) if (x := parse(text, has_decimal_comma=comma))]


def _is_listed(text: str) -> bool:
    """Numbers in brackets, or without them those of some kind."""
    return any(text[0] in "([{<⟨（" or (is_other_kind(x) and fitting(x)) for x in _readings(text))


def _is_foreign(text: str, kind: int) -> bool:
    """Whether a cell is of another kind, under either decimal mark."""
    if kind != TEXT and not (len(text) > 12 and _THOUSANDS.search(text)):
        return False
    readings = _readings(text) if _SEVERAL.match(text) else []
    if kind != TEXT:
        # 999,999,999,999,999 is a big M.
        readings = [x for x in readings if fitting(x) and len(set(x.numbers)) > 1]
    return bool(readings) and all(map(is_other_kind, readings)) and _is_listed(text)


def misread_as_thousands(grid: Grid, ids: Ids, values: Floats) -> Iterator[int]:
    """The cells that are of another kind, but lie beyond the part that is searched."""
    if named.get() or not values.size or np.fmax.reduce(values, axis=None) < 10**6:
        return
    large = np.flatnonzero((values[:, -1] >= 10**6) & (values[:, -1] < np.inf))
    texts = grid.texts(ids[large])
    if _THOUSANDS.search("\n".join(texts)):
        yield from (k for k, text in zip(large.tolist(), texts) if _is_foreign(text, CRISP))


def why_refused(text: str, has_decimal_comma: bool) -> str | None:
    """The cause, if a cell is not of the named kind, or needs a kind and none is named."""
    stand_ins, got = named.get(), f"'{shown(text)}'"
    found = _readings(text)[:: -1 if has_decimal_comma else 1]
    cells, ids = _core.Cells.of([text], [])
    kind = int(cells.kinds(ids)[0])
    if stand_ins is None:
        is_long = kind == TEXT and found and all(map(is_other_kind, found))
        if not (is_long or _is_foreign(text, kind)):
            return None
        return refusal(max(found, key=lambda x: bool(fitting(x))), got)
    if kind == CRISP:
        return None
    if not found:
        return f"expected a plain number or one such as {stand_ins.kind.example}, got {got}"
    try:
        stand_ins.of(max(found, key=lambda x: x.groups in stand_ins.kind.forms), got)
    except InputError as error:
        return str(error)
    return None


class _Cells:
    """The core's cells, but for those whose `texts` are read here."""

    def __init__(self, core: _core.Cells, texts: dict[int, str], stand_ins: StandIns | None):
        self._core, self._texts, self._stand_ins = core, texts, stand_ins
        self._is_own = np.zeros(max(texts, default=0) + 2, bool)
        self._is_own[list(texts)] = True
        self._read: dict[tuple[str, bool], Any] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._core, name)

    def with_spans(self) -> _Cells:
        return _Cells(self._core.with_spans(), self._texts, self._stand_ins)

    def _are_own(self, ids: Ids) -> Any:
        return self._is_own.take(ids.astype(np.intp), mode="clip")

    def kinds(self, ids: Ids) -> Kinds:
        return np.where(self._are_own(ids), np.uint8(4), self._core.kinds(ids))

    def values(self, ids: Ids, has_decimal_comma: bool, has_spaced_thousands: bool) -> Floats:
        are_own = self._are_own(ids)
        values = self._core.values(ids * ~are_own, has_decimal_comma, has_spaced_thousands)
        values = values.repeat(4 // values.shape[1], axis=1)
        for k in np.flatnonzero(are_own[: len(values)]).tolist():
            if not (corners := self._stand_in(self._texts[int(ids[k])], has_decimal_comma)):
                return values[:k]
            values[k] = corners
        return values

    def _stand_in(self, text: str, has_decimal_comma: bool) -> Any:
        if (key := (text, has_decimal_comma)) not in self._read:
            written = parse(text, has_decimal_comma=has_decimal_comma)
            try:
                self._read[key] = written and self._stand_ins and self._stand_ins.of(written, "")
            except InputError:
                self._read[key] = None
        return self._read[key]
