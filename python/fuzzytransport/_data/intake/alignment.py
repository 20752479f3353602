"""Costs, supply and demand as clean arrays whose lines are in one order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..._arguments.containers import Labelled, has_labels, reordered, unwrap
from ..._arguments.dimensions import transposed
from ..._arguments.labels import Axis, Name, as_name, match
from ..._arguments.masks import is_nested
from ..._arguments.precision import narrow_type, widened
from ..._arguments.values import as_values, named_error
from ...distances import Distances, labels_of_points, reordered_points
from ...errors import CellError, InputError
from ...routes import Routes, from_scipy, reordered_routes
from ..figures import QUANTITIES, REQUIRED
from ..provenance import Sides

SIDES = "sources", "destinations"


@dataclass(frozen=True)
class Aligned:
    """The three arguments, the labels of their lines, and the rounding of supply and of demand."""

    arrays: tuple[Any, ...]
    labels: Sides
    roundings: tuple[float, ...]


def align_problem(data: Sequence[Any], names: Sides, notes: list[str]) -> Aligned:
    """One problem, with its lines in the order of `names`, or else of the costs."""
    costs, *quantities = transposed(data, 0)
    parts = [unwrap_costs(costs, names, notes)]
    roundings = []
    for given, name in zip(quantities, QUANTITIES):
        part = unwrap(given, 1, name, notes)
        values = _checked(part, name, names)
        values, rounding = widened(values, part.narrow or narrow_type(part.values))
        parts.append(Labelled(values, part.axes))
        roundings.append(rounding)
    return Aligned(*_in_order(parts, names, notes), tuple(roundings))


def unwrap_costs(costs: Any, names: Sides, notes: list[str]) -> Labelled:
    """Any kind of costs as an array, `Routes` or `Distances`, with their labels."""
    if isinstance(costs, Routes):
        return Labelled(costs, (None, None))
    if isinstance(costs, Distances):
        return Labelled(costs, labels_of_points(costs))
    if hasattr(type(costs), "tocoo"):
        try:
            return Labelled(from_scipy(costs, notes), (None, None))
        except CellError as error:
            raise named_error(error, *names) from None
    part = unwrap(costs, 2, "costs", notes)
    is_checked = isinstance(part.values, (Routes, Distances))
    return part if is_checked else Labelled(_checked(part, "costs", names), part.axes)


def align_batch(data: Sequence[Any], notes: list[str]) -> tuple[list[Any], list[Sides], list[Any]]:
    """A batch's values, unchecked; the labels of each problem, or of all; and any narrow types."""
    costs, *quantities = transposed(data, 1)
    if is_nested(type(costs)) and len(costs) > 1 and any(has_labels(type(x)) for x in costs):
        return _one_by_one(costs, quantities, notes)
    parts = [unwrap(*x, notes) for x in zip((costs, *quantities), (3, 2, 2), REQUIRED)]
    narrow = [part.narrow or narrow_type(part.values) for part in parts[1:]]
    # An argument with one problem serves them all, whatever that one is called.
    problems = [x if x and len(x.labels) > 1 else None for x in (part.axes[0] for part in parts)]
    orders, _ = match(problems, notes)
    parts = [Labelled(reordered(x.values, k), x.axes[1:]) for x, k in zip(parts, orders)]
    arrays, labels = _in_order(parts, (None, None), notes, batch_axes=1)
    return list(arrays), [labels], narrow


def _one_by_one(
    costs: Sequence[Any], quantities: list[Any], notes: list[str]
) -> tuple[list[Any], list[Sides], list[Any]]:
    """A list of labelled matrices, each of which sets the order of its own problem."""
    columns = [[unwrap(item, 2, f"costs[{k}]", notes) for k, item in enumerate(costs)]]
    for given, name in zip(quantities, QUANTITIES):
        if is_nested(type(given)):
            items = [unwrap(item, 1, f"{name}[{k}]", notes) for k, item in enumerate(given)]
        else:
            whole = unwrap(given, 2, name, notes)
            narrow = whole.narrow or narrow_type(whole.values)
            items = [Labelled(x, whole.axes[1:], narrow) for x in as_values(whole.values, 2, name)]
        if len(items) not in (1, len(costs)):
            raise InputError(f"costs holds {len(costs)} problems but {name} holds {len(items)}")
        columns.append(items * (len(costs) // len(items)))
    arrays, labels = zip(*(_in_order(parts, (None, None), notes) for parts in zip(*columns)))
    kinds = ((x.narrow or narrow_type(x.values) for x in items) for items in columns[1:])
    return list(zip(*arrays)), list(labels), [next(filter(None, x), None) for x in kinds]


def _checked(part: Labelled, name: str, names: Sides) -> Any:
    try:
        return as_values(part.values, len(part.axes), name)
    except CellError as error:
        own = [axis and tuple(map(as_name, axis.labels)) for axis in part.axes]
        own = [None if axis is None or axis.is_plain else x for axis, x in zip(part.axes, own)]
        raise named_error(error, own[0] or names[0], own[-1] or names[1]) from None


def _in_order(
    parts: Sequence[Labelled], names: Sides, notes: list[str], batch_axes: int = 0
) -> tuple[tuple[Any, ...], Sides]:
    arrays = [part.values for part in parts]
    labels: list[Sequence[Name] | None] = []
    if not any(axis for part in parts for axis in part.axes):
        return tuple(arrays), (None, None)
    _check_orientation(parts, notes)
    for side, given in enumerate(names):
        named = Axis(SIDES[side], list(given)) if isinstance(given, tuple) else None
        axes = [named, parts[0].axes[side], parts[1 + side].axes[0]]
        (_, of_costs, of_quantities), found = match(axes, notes)
        if isinstance(arrays[0], Routes):
            arrays[0] = reordered_routes(arrays[0], of_costs, side)
        elif isinstance(arrays[0], Distances):
            arrays[0] = reordered_points(arrays[0], of_costs, side)
        else:
            arrays[0] = reordered(arrays[0], of_costs, batch_axes + side)
        arrays[1 + side] = reordered(arrays[1 + side], of_quantities, batch_axes)
        labels.append(None if named or not found else tuple(map(_shown, found.labels)))
    return tuple(arrays), tuple(labels)


def _shown(label: Any) -> Name:
    name = label if type(label) is str else as_name(label)
    return str(label) if name is None else name


def _check_orientation(parts: Sequence[Labelled], notes: list[str]) -> None:
    """Say so if the rows have the labels of the demand and the columns those of the supply."""
    axes = (*parts[0].axes, parts[1].axes[0], parts[2].axes[0])
    if any(axis is None or axis.is_plain for axis in axes):
        return
    rows, columns, supply, demand = (set(axis.keys()) for axis in axes if axis)
    if rows == demand != supply == columns:
        cause = "rows of costs have the labels of demand, and its columns those of supply"
        if len(rows) != len(columns) or any(axis and axis.is_keyed for axis in axes[:2]):
            raise InputError(f"the {cause}; transpose it, so that each source has a row")
        notes.append(f"The {cause}, so it may need transposing.")


def check_shapes(shape: Sequence[int], supply: int, demand: int) -> None:
    for name, count, lines, axis in ("supply", supply, "rows", 0), ("demand", demand, "columns", 1):
        if count != shape[axis]:
            raise InputError(f"costs has {shape[axis]} {lines} but {name} has {count} entries")
