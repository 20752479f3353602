"""Matching the labels that several arguments give to the same lines.

Arguments with the same labels are put in one order. Arguments with other labels go by position,
with a note, unless a label that they share would then stand for two different lines.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeAlias

from ..errors import InputError

Name: TypeAlias = str | int
# Where each entry is to be taken from, or None if all are in place.
Order: TypeAlias = list[int] | None

_MOST_LISTED = 5


@dataclass(frozen=True)
class Axis:
    """The labels along one axis of an argument. `owner` says which, as in "the rows of costs"."""

    owner: str
    labels: Sequence[Any]
    # A dict has no positions of its own, so keys such as 2, 0, 1 stand for them.
    is_keyed: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether the labels only count 0, 1, 2…"""
        return all(as_name(label) == k for k, label in enumerate(self.labels))

    @property
    def is_default(self) -> bool:
        """Whether nobody chose the labels, as with the index that pandas gives a new frame."""
        return isinstance(self.labels, range)

    def keys(self) -> list[str]:
        """The labels as text, since a CSV header turns the label 7 into "7"."""
        return [x if type(x) is str else str(as_name(x)) for x in self.labels]


def is_null(item: object) -> bool:
    is_nan = isinstance(item, float) and math.isnan(item)
    return item is None or is_nan or type(item).__name__ in ("NAType", "NaTType", "MaskedConstant")


def as_name(item: Any) -> Name | None:
    """Any label as text or a whole number, or None for a null."""
    if is_null(item):
        return None
    # One null turns a column of whole numbers into floats.
    if isinstance(item, Integral) or (isinstance(item, Real) and float(item).is_integer()):
        return int(item) if isinstance(item, Integral) else int(float(item))
    if isinstance(item, tuple):
        return " / ".join(str(as_name(level)) for level in item)
    return str(item)


def listed(labels: Iterable[Any]) -> str:
    return up_to(_MOST_LISTED, list(labels), lambda name: repr(as_name(name)))


def up_to(most: int, items: Sequence[Any], text: Callable[[Any], str] = str) -> str:
    """Such as `Leeds, Graz and 3 more`."""
    more = len(items) - most
    return ", ".join(map(text, items[:most])) + f" and {more} more" * (more > 0)


def loop_text(nodes: Sequence[Any]) -> str:
    return " to ".join(map(str, [*nodes[:20], *["…"] * (len(nodes) > 20), nodes[0]]))


def match(axes: Sequence[Axis | None], notes: list[str]) -> tuple[list[Order], Axis | None]:
    """The order in which to take each argument, and the first labels that are not plain.

    An earlier argument sets the order for a later one. None stands for one without labels.
    """
    orders: list[Order] = []
    settled: list[Axis] = []
    for axis in axes:
        order = None if axis is None else _order(axis, settled, notes)
        if axis is not None and order is not None:
            axis = Axis(axis.owner, [axis.labels[k] for k in order])
        orders.append(order)
        settled += [axis] if axis else []
    return orders, next((axis for axis in settled if not axis.is_plain), None)


def _order(axis: Axis, earlier: list[Axis], notes: list[str]) -> Order:
    # pandas' null refuses to be compared.
    with suppress(TypeError):
        if any(other.labels == axis.labels for other in earlier):
            return None
    if axis.is_keyed and all(other.is_plain for other in earlier):
        earlier = [Axis("its positions", list(range(len(axis.labels))))]
    if not earlier:
        return None
    keys = axis.keys()
    place = {key: k for k, key in enumerate(keys)}
    for other in earlier:
        wanted = other.keys()
        if wanted == keys:
            return None
        if len(wanted) == len(keys) == len(place) and set(wanted) == place.keys():
            if not (axis.is_default or other.is_default):
                return [place[key] for key in wanted]
            notes.append(_by_position(other, axis))
            return None
    others = [] if axis.is_plain else [other for other in earlier if not other.is_plain]
    for other in others:
        _check_positions(other, axis)
    notes += [_by_position(other, axis) for other in others[:1]]
    return None


def _by_position(first: Axis, second: Axis) -> str:
    return (
        f"The labels of {first.owner} ({listed(first.labels)}) and of {second.owner} "
        f"({listed(second.labels)}) differ, so they were matched by position."
    )


def _check_positions(first: Axis, second: Axis) -> None:
    left, right = first.keys(), second.keys()
    shared = set(left) & set(right)
    lone = "".join(
        f"; only in {axis.owner}: {listed(own)}"
        for axis, keys in ((first, left), (second, right))
        if (own := [label for label, key in zip(axis.labels, keys) if key not in shared])
    )
    if len(left) != len(right):
        counts = f"{len(left)} labels in {first.owner} but {len(right)} in {second.owner}"
        raise InputError(f"there are {counts}{lone}")
    for k, (x, y) in enumerate(zip(left, right)):
        if x != y and (x in shared or y in shared):
            key, i, j = (x, k, right.index(x)) if x in shared else (y, left.index(y), k)
            raise InputError(
                f"the label {key!r} is at position {i} in {first.owner} but at {j} in "
                f"{second.owner}{lone or '; a label is repeated'}. Give both the same labels, "
                "each once, or pass plain arrays to go by position"
            )
