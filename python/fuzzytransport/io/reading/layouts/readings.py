"""A reading says which cells hold what. Only here do the cells become a problem."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ...._arguments.values import Floats
from ...._data.figures import FIGURES, LIMITS, REQUIRED, as_keywords
from ....errors import CellError, InputError
from ....problem import Name, Problem, with_notes
from ..cells import notation
from ..cells.areas import Area, Labels
from ..cells.grid import shown
from ..cells.labels import as_names, to_name
from ..cells.notation import Block, as_costs, as_quantities, narrowed, read_values
from ..options import Options, advice
from ..vocabulary import words
from .stages import joined

# The first release minimised a tableau headed `Profit`, so that layout warns where others refuse.
TABLEAU = "a tableau"


@dataclass(frozen=True, eq=False)
class Reading:
    """Each role has an area for each of its corners, from the lowest up.

    The costs have a row for each source, and all areas have their lines in one order. Without
    areas, the quantities are 1.
    """

    # Such as "a tableau".
    layout: str
    costs: Sequence[Area]
    supply: Sequence[Area] = ()
    demand: Sequence[Area] = ()
    sources: Labels | None = None
    destinations: Labels | None = None
    # Words in the file say which figures are which.
    is_worded: bool = False
    # The words round the costs, the nearest first, which may give the sense.
    captions: Sequence[str] = ()
    # Words elsewhere on the sheet, such as the label of an objective.
    asides: Sequence[str] = ()
    maximize: bool | None = None
    # The capacities, the minima, the fixed costs and the measures, each as the costs are given.
    limits: Mapping[str, Sequence[Area]] = field(default_factory=dict)
    # If the destinations are depots: the stage that leads on from them, and has the demand.
    onward: Reading | None = None
    has_size_line: bool = False
    # The roles whose corners are named for being welcome, and so may run from high to low.
    moods: Sequence[str] = ()
    # Cells that the layout understands but takes no figure from, such as labels and totals.
    understood: Sequence[Area] = ()
    # The captions that told which figures are which, or which corner.
    heeded: Sequence[str] = ()
    # Cells that are no part of a problem, with what they are.
    passed_over: Sequence[tuple[str, Area]] = ()
    # What the layout chose, for the provenance, and what the user should look at, for the notes.
    remarks: Sequence[str] = ()
    notes: Sequence[str] = ()
    # Gives notes on the problem that was read, or refuses it.
    check: Callable[[Problem], Sequence[str]] | None = None

    @property
    def areas(self) -> dict[str, Sequence[Area]]:
        own = dict(zip(REQUIRED, (self.costs, self.supply, self.demand))) | dict(self.limits)
        for role, areas in self.onward.areas.items() if self.onward else ():
            own[role if role == "demand" else f"onward {role}"] = areas
        return {role: x for role, x in own.items() if x}

    @property
    def figures(self) -> list[Area]:
        """The areas of all roles and corners."""
        return [x for some in self.areas.values() for x in some]

    @property
    def framing(self) -> list[Area]:
        """The cells that the layout understands, though it takes no figure from them."""
        own = [x.area for x in (self.sources, self.destinations) if x]
        return [*own, *self.understood, *(self.onward.framing if self.onward else ())]


def to_problem(reading: Reading, options: Options) -> Problem:
    problem = _one_stage(replace(reading, onward=None), options)
    if reading.onward:
        onward = _one_stage(reading.onward, replace(options, maximize=problem.maximize))
        problem = joined(problem, onward)
    return with_notes(problem, *(reading.check(problem) if reading.check else ()))


def _one_stage(reading: Reading, options: Options) -> Problem:
    names = [_names(x) if x else None for x in (reading.sources, reading.destinations)]
    texts = [x.texts if x else None for x in (reading.sources, reading.destinations)]
    axes = {"supply": texts[:1], "demand": texts[1:]}
    blocks = {
        role: [_block(x, axes.get(role, texts)) for x in areas]
        for role, areas in reading.areas.items()
    }
    read = iter(read_values([x for some in blocks.values() for x in some], options))
    values = {
        role: _joined(some, [next(read) for _ in some], role in reading.moods)
        for role, some in blocks.items()
    }
    m, n = reading.costs[0].shape
    supply, demand = (
        as_quantities(values[role], blocks[role][0].place, role) if role in values else np.ones(k)
        for role, k in (("supply", m), ("demand", n))
    )
    costs = as_costs(values["costs"], blocks["costs"][0].place, options.empty)
    limits: dict[str, Any] = {}
    for kind in reading.limits:
        if kind == "fixed_cost":
            values[kind][np.isinf(costs.reshape(m * n, -1)[:, 0])] = np.nan
        read_limits = narrowed(_as_limits(values[kind], blocks[kind][0], kind))
        limits[kind] = read_limits.reshape(m, n, *read_limits.shape[1:])
    maximize, notes = _sense(reading, options)
    try:
        costs = costs.reshape(m, n, *costs.shape[1:])
        problem = Problem(costs, supply, demand, *names, maximize=maximize, **as_keywords(limits))
    except CellError as error:
        if error.array not in blocks:
            raise InputError(f"{reading.costs[0].grid.name}: {error}") from None
        first, *others = blocks[error.array]
        k = error.index[0] * n + error.index[1] if len(error.index) == 2 else error.index[0]
        cause = error.cause.partition(", got ")[0]
        got = ", ".join(shown(x.text(k)) for x in (first, *others))
        cause += f", got {got}" * bool(got.strip(", ") or not FIGURES[error.array].is_measure)
        raise InputError(
            f"{first.place(k)}: {cause}{notation.negative_limit_advice(error)}"
        ) from None
    return with_notes(problem, *reading.notes, *notes)


def _as_limits(values: Floats, block: Block, kind: str) -> Floats:
    """An empty cell is no limit. A mark that would close a route may mean that, or no limit."""
    for k in np.flatnonzero(np.isposinf(values[:, 0]) & (not FIGURES[kind].is_measure)).tolist():
        if not notation.is_infinite(block.text(k)) or kind != "capacity":
            none = "limit" if kind in LIMITS else FIGURES[kind].title.lower()
            raise InputError(
                f"{block.place(k)}: expected a number, or nothing for no {none}, got "
                f"'{shown(block.text(k))}'"
            )
    return np.where(np.isnan(values), FIGURES[kind].default, values)


def _block(area: Area, names: Sequence[Sequence[str] | None]) -> Block:
    # A merged cost holds for each of its routes. A merged quantity could be shared, so stays empty.
    grid = area.grid.unmerged() if area.i.ndim > 1 else area.grid
    ids = grid.ids[area.window() or (area.i, area.j)].flatten()
    return Block(grid, ids, partial(area.place, names=names))


def _joined(blocks: Sequence[Block], parts: list[Floats], may_fall: bool) -> Floats:
    """Four corners for each cell, from a block for each corner."""
    if all(np.array_equal(x, parts[0], equal_nan=True) for x in parts[1:]):
        return parts[0]
    found = notation.joined_corners(parts, [x.place for x in blocks])
    return found[:, ::-1] if may_fall and not (found[:, :-1] < found[:, 1:]).any() else found


def _names(labels: Labels) -> Sequence[Name] | None:
    names, seen, faults = [], set(), labels.area.grid.faults
    for k, (cell, label) in enumerate(zip(labels.area.ids.tolist(), labels.texts)):
        names.append(name := to_name(label))
        if not label:
            cause = "the name is missing"
        elif cell in faults:
            cause = f"expected a name, got {faults[cell]}"
        elif str(name) in seen:
            cause = f"the name '{shown(name)}' is used twice"
        else:
            seen.add(str(name))
            continue
        raise InputError(f"{labels.area.place(k)}: {cause}")
    return as_names(names)


def _sense(reading: Reading, options: Options) -> tuple[bool, list[str]]:
    """Whether to maximise, and a note if the words leave that in doubt."""
    for stated in options.maximize, reading.maximize:
        if stated is not None:
            return stated, []
    captions, name = reading.captions, reading.costs[0].grid.name
    telling = (x for x in captions if words.mentions(x, "cost") or words.speaks_of_profit(x))
    nearest = next(telling, "")
    are_costs = bool(nearest) and not words.speaks_of_profit(nearest)
    if any(map(words.says_maximize, [*captions, *(() if are_costs else reading.asides)])):
        return True, []
    settle = f"say {advice('maximize', True, False)}"
    for text in nearest, *reading.asides:
        if words.names(text, "profit", "gain") and not are_costs and reading.layout != TABLEAU:
            raise InputError(
                f"{name}: the figures would be minimised, in spite of '{shown(text)}'; call them "
                f"costs, or {settle}"
            )
        if words.speaks_of_profit(text) or words.says_maximize(text):
            doubt = f"{name}: '{shown(text)}' speaks of profit, but this is minimised"
            return False, [f"{doubt}; to settle it, {settle}."]
    return False, []
