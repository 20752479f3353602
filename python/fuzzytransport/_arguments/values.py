"""Turning whatever holds numbers, intervals, triangles or trapezoids into one float array."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..errors import CellError, InputError
from .headers import check_first_cell
from .labels import is_null
from .masks import unmasked
from .options import check_number
from .other_kinds import Written, is_other_kind, parse, refusal

Floats: TypeAlias = NDArray[np.float64]

# Which of a value's numbers each corner is, by how many there are.
CORNERS_OF = {1: [0, 0, 0, 0], 2: [0, 0, 1, 1], 3: [0, 1, 1, 2], 4: [0, 1, 2, 3]}

# A gap may be a closed route, a free one or a mistake, so it is never guessed.
CLOSING_ADVICE = "; to close the route, give None or inf, as with fillna(np.inf) after a pivot()"


class FuzzyValue:
    """What marks `Trapezoid`, a layer up, as one value that yields its corners when iterated."""

    __slots__ = ()


def as_values(data: Any, axes: int, name: str) -> Floats:
    """A float64 array in C order with `axes` axes, and one more of 2 to 4 if the values are fuzzy.

    An array that is already so is not copied. None, or a masked entry, closes a route if `name` is
    "costs". Only shapes and types are checked here; the core checks the numbers.
    """
    if (plain := _core.floats(data, axes)) is not None:
        return plain
    check_first_cell(name, data, axes)
    data = unmasked(data, name)
    try:
        array = np.asarray(data)
    except (ValueError, TypeError, OverflowError):
        array = np.array(None)
    if array.dtype.kind not in "biuf":
        array = _from_cells(
            data if isinstance(data, Sequence) or not array.ndim else array, axes, name
        )
    # A batch may hold no problems, but a problem may not lack lines.
    batch_axes = max(0, axes - (2 if name == "costs" else 1))
    if array.size == 0 and (array.ndim < axes or 0 in array.shape[batch_axes:]):
        raise InputError(f"{name} is empty: a problem needs a source and a destination")
    if array.ndim < axes or array.shape[axes:] not in ((), (2,), (3,), (4,)):
        is_long = array.ndim > axes and array.size and 4 < math.prod(array.shape[axes:]) <= 16
        other = _other_kind(array[(0,) * axes].tolist()) if is_long else None
        raise InputError(
            f"{name} has shape {array.shape}; it needs {axes} {'axis' if axes == 1 else 'axes'}, "
            "and for fuzzy values one more of length 2, 3 or 4" + f": {other}" * bool(other)
        )
    try:
        with np.errstate(over="raise"):
            return np.require(array, np.float64, ["C", "A", "E"])
    except FloatingPointError:
        raise InputError(f"{name} holds a number that is too large for a float") from None


def corners(values: Floats, axes: int) -> Floats:
    """The same values with a last axis of all four corners."""
    if values.ndim == axes:
        values = values[..., None]
    return values if values.shape[-1] == 4 else values[..., CORNERS_OF[values.shape[-1]]]


def cell_error(
    array: str, index: Sequence[int], cause: str, names: Sequence[object] = ()
) -> CellError:
    """The error for one value, such as `costs[1, 2] (Graz to Köln): ...`."""
    label = f" ({' to '.join(map(str, names))})" if names else ""
    place = f"{array}[{', '.join(map(str, index))}]" if index else array
    return CellError(f"{place}{label}: {cause}", array, tuple(index), cause)


def named_error(error: CellError, sources: Any, destinations: Any) -> CellError:
    """The same error with the names of its lines, if they have any."""
    sides = {"costs": [sources, destinations], "supply": [sources], "demand": [destinations]}
    sides |= {"surplus_cost": [sources], "shortage_cost": [destinations]}
    pairs = zip(sides.get(error.array, []), error.index)
    names = [side[k] for side, k in pairs if isinstance(side, tuple) and k < len(side)]
    return cell_error(error.array, error.index, error.cause, names)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array


def _from_cells(data: Any, axes: int, name: str) -> Floats:
    """The slow way, for nested lists that mix kinds of value, and for naming what is wrong."""
    shape: list[int] = []

    def walk(item: Any, index: tuple[int, ...]) -> Iterator[list[float]]:
        if len(index) == axes:
            yield _numbers(item, name, index)
            return
        if not is_list(item):
            raise cell_error(name, index, f"expected a list or an array, got {brief(item)}")
        if len(shape) == len(index):
            shape.append(len(item))
        if len(item) != shape[len(index)]:
            cause = f"has {len(item)} entries where the first has {shape[len(index)]}"
            raise cell_error(name, index, cause)
        for k, entry in enumerate(item):
            yield from walk(entry, (*index, k))

    cells = list(walk(data, ()))
    if all(len(cell) == 1 for cell in cells):
        return np.array(cells).reshape(shape)
    return np.array([[cell[k] for k in CORNERS_OF[len(cell)]] for cell in cells]).reshape(*shape, 4)


def _numbers(cell: Any, name: str, index: tuple[int, ...]) -> list[float]:
    is_fuzzy = isinstance(cell, FuzzyValue) or is_list(cell)
    parts = list(cell) if is_fuzzy else [cell]
    is_ordinary = len(parts) <= 4 and all(type(x) in (int, float) for x in parts)
    if not is_ordinary and (other := _other_kind(cell)):
        raise cell_error(name, index, other)
    if is_fuzzy and not 2 <= len(parts) <= 4:
        raise cell_error(name, index, f"a fuzzy value has 2, 3 or 4 numbers, got {len(parts)}")
    if name == "costs" and all(part is None for part in parts):
        return [math.inf]
    try:
        return [check_number("the value", part) for part in parts]
    except InputError as error:
        cause = str(error) if "too large" in str(error) else f"expected a number, got {brief(cell)}"
        is_gap = name == "costs" and is_null(cell)
        raise cell_error(name, index, cause + CLOSING_ADVICE * is_gap) from None


def written_as(cell: Any) -> Written | None:
    """The finite numbers of a text or a list, which may group them as ((1, 2, 3, 4), 0.8) does."""
    if isinstance(cell, str):
        return parse(cell)
    if not (is_list(cell) or isinstance(cell, FuzzyValue)):
        return None
    try:
        groups = [[check_number("", x) for x in (y if is_list(y) else [y])] for y in cell]
    except InputError:
        return None
    written = Written.of(groups)
    return written if written.numbers and all(map(math.isfinite, written.numbers)) else None


def _other_kind(cell: Any) -> str | None:
    """Why a value is refused, if it is a fuzzy number but no trapezoid."""
    written = written_as(cell)
    return refusal(written, brief(cell)) if written and is_other_kind(written) else None


def is_list(item: object) -> bool:
    if isinstance(item, (str, bytes, bytearray)) or hasattr(type(item), "tocoo"):
        return False
    return isinstance(item, Sequence) or getattr(item, "ndim", 0) > 0


def brief(item: Any) -> str:
    text = repr(item.item() if isinstance(item, np.generic) else item)
    return text if len(text) <= 60 else text[:57] + "..."
