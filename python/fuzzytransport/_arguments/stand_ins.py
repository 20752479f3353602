"""Ranking values of another kind, and carrying them through code that knows only trapezoids.

The readers and `Problem` match labels, sort routes and turn tables. So that none of them need know
of other kinds, each distinct value travels as a *stand-in*: the trapezoid [r, r, r, r'], where r is
its rank and r' is so few floats above r as tell it from other values of that rank.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _core
from ..errors import InputError
from .masks import unmasked
from .options import RANKINGS, Corners, check_choice, check_number
from .other_kinds import KINDS, Components, Kind, Written, parse, refusal
from .values import Floats, FuzzyValue, brief, cell_error, is_list, written_as


class StandIns:
    """The values of one problem, with their kind and their ranking."""

    def __init__(self, kind: str, ranking: Any = None) -> None:
        self.kind = KINDS[check_choice("kind", kind, list(KINDS))]
        self._rank, self.formula = _ranking(self.kind, ranking)
        self._corners: dict[Components, Corners] = {}
        self._components: dict[Corners, Components] = {}
        self._highest: dict[float, float] = {}

    def of(self, written: Written, got: str) -> Corners:
        """The stand-in of a value, which a message calls `got`."""
        if not self.kind.takes(written):
            raise InputError(refusal(written, got, self.kind))
        components = self.kind.components(written)
        if components not in self._corners:
            rank = check_number(f"the rank of {got}", self._rank(components))
            if not math.isfinite(rank):
                raise InputError(f"the rank of {got} is not finite")
            self._highest[rank] = math.nextafter(self._highest.get(rank, rank), math.inf)
            self._corners[components] = corners = rank, rank, rank, self._highest[rank]
            self._components[corners] = components
        return self._corners[components]

    def components(self, corners: Floats) -> Components | None:
        """What a stand-in or a plain number stands for, or None for any other trapezoid."""
        a, b, c, d = corners.tolist()
        return self.kind.plain(a) if a == d else self._components.get((a, b, c, d))

    def within(self, data: Any, axes: int, name: str, index: tuple[int, ...] = ()) -> Any:
        """Nested lists like `data`, with stand-ins. Any other fault is for `Problem` to find."""
        data = data if index else unmasked(data, name)
        if len(index) < axes:
            if not is_list(data):
                raise cell_error(name, index, f"expected a list or an array, got {brief(data)}")
            return [self.within(x, axes, name, (*index, k)) for k, x in enumerate(data)]
        try:
            value = self._cell(data := data.tolist() if isinstance(data, np.ndarray) else data)
        except InputError as error:
            raise cell_error(name, index, str(error)) from None
        # `Problem` would quote the stand-in.
        if name != "costs" and isinstance(value, tuple) and value[0] < 0:
            raise cell_error(name, index, f"the rank must not be negative, got {brief(data)}")
        return value

    def _cell(self, cell: Any) -> Any:
        if isinstance(cell, FuzzyValue) and self.kind.name != "generalized":
            raise InputError(f"expected a number such as {self.kind.example}, got a Trapezoid")
        written = written_as(cell)
        if isinstance(cell, str) and not (written and self.kind.takes(written)):
            cells, ids = _core.Cells.of([cell.encode(errors="replace").decode()], [])
            # A plain number, or a mark that closes a route.
            if cells.kinds(ids)[0] in (1, 5) and len(values := cells.values(ids, False, False)):
                return values[0, 0]
            with_commas = parse(cell, has_decimal_comma=True)
            written = with_commas if with_commas and self.kind.takes(with_commas) else written
        if written:
            return self.of(written, brief(cell))
        if is_list(cell) and _is_closed(cell):
            return math.inf
        if is_list(cell) or isinstance(cell, str):
            example = self.kind.example
            raise InputError(f"expected a plain number or one such as {example}, got {brief(cell)}")
        return cell


def _is_closed(cell: Any) -> bool:
    """In an array, a closed route has as many components as any other."""
    if is_list(cell):
        return len(cell) > 0 and all(map(_is_closed, cell))
    return cell is None or (isinstance(cell, float) and cell == math.inf)


def _ranking(kind: Kind, ranking: Any) -> tuple[Callable[[Components], Any], str]:
    """The function that ranks, and the same in words."""
    if callable(ranking):
        return lambda x: ranking(np.array(x)), "what the ranking function gives"
    # The rankings of trapezoids serve the kinds that are made of them.
    names = () if kind.name.endswith("agonal") else RANKINGS
    if isinstance(ranking, str) and ranking in names:

        def by_name(x: Components) -> float:
            points: Any = kind.points(x)
            ranks = [_core.rank(points[k : k + 4], ranking) for k in range(0, len(points), 4)]
            return sum(ranks) / len(ranks)

        is_pair = len(kind.weights) > 4
        return by_name, f"the {ranking} rank of its " + ("trapezoid", "parts, averaged")[is_pair]
    weights = kind.weights if ranking is None else _weights(kind, ranking, names)
    total = sum(weights)

    def weighted(x: Components) -> float:
        points = x if len(weights) < len(kind.weights) else kind.points(x)
        if len(points) != len(weights):
            raise InputError(f"two trapezoids need {len(points)} weights, not {len(weights)}")
        # Else 0.1 would not always be the mean of numbers that are all 0.1.
        is_plain = min(points) == max(points)
        return points[0] if is_plain else sum(w * p for w, p in zip(weights, points)) / total

    listed = ", ".join(f"{x:g}" for x in weights)
    return weighted, kind.formula if ranking is None else f"its mean under the weights {listed}"


def _weights(kind: Kind, ranking: Any, names: tuple[str, ...]) -> tuple[float, ...]:
    counts = [6] * (kind.name == "intuitionistic") + [len(kind.weights)]
    try:
        weights = tuple(check_number("weight", x) for x in ranking)
    except (TypeError, ValueError):
        weights = ()
    if len(weights) not in counts:
        raise InputError(
            f"the ranking of {kind.name} numbers must be {' or '.join(map(str, counts))} weights, "
            f"{''.join(f'{x}, ' for x in names)}or in Python a function; got {brief(ranking)}"
        )
    if min(weights) < 0 or not 0 < sum(weights) < math.inf:
        cause = "must be finite, not negative, and not all 0"
        raise InputError(f"ranking weights {cause}; got {list(weights)}")
    return weights
