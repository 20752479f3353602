"""Low, likely and high figures in blocks, sheets, columns or rows of their own, as one value."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ....errors import InputError
from ..cells.areas import Labels
from ..cells.grid import shown
from ..survey.parts import Part
from ..unhonoured import figure_of
from ..vocabulary import corners, words

# So many lines before a margin may be further figures of each place.
_FEW = 4


def caption_rank(part: Part) -> int | None:
    """The corner in the nearest caption that names one. `Max load` is no corner of a cost."""
    for caption in part.captions:
        rest, rank = corners.split(caption)
        is_amount = any(words.mentions(rest, x) for x in ("plan", "quantity", "supply"))
        if words.mentions(rest, "title"):
            continue
        if rank is not None and (part.role or words.mentions(rest, "cost") or not is_amount):
            return rank
    return None


# Where the word for a corner may stand: in a part's own label, on its sheet's tab, or round it.
_LEVELS: tuple[Callable[[Part], int | None], ...] = (
    lambda part: part.rank,
    lambda part: corners.rank(part.captions[-1]),
    caption_rank,
)


def corner_set(parts: Sequence[Part]) -> list[Part] | None:
    """The parts from the lowest corner up, if their words make them the corners of one value."""
    for level in _LEVELS:
        # The same figures may well be repeated, as a crisp supply is on each of three sheets.
        distinct = {(level(x), content(x)): x for x in parts}
        named = {key: x for key, x in distinct.items() if key[0] is not None}
        for some in distinct, named if len(named) > 2 else {}:
            if order := corners.order([rank for rank, _ in some]):
                return [list(some.values())[k] for k in order]
    return None


def content(part: Part) -> tuple[object, ...]:
    """The same for parts that say the same. Large ones are not compared."""
    if part.area.i.size > 10**4:
        return (id(part),)
    names = (tuple(x.texts) if x else () for x in part.labels)
    return part.area.shape, *names, *part.area.grid.texts(part.area.ids)


def check_no_corners(parts: Sequence[Part], role: str) -> None:
    """Parts that are no set of corners must not look like a part of one."""
    own, *others = ({level(x) for x in parts} for level in _LEVELS)
    if len(own) > 1 or any(len(ranks - {None}) > 1 for ranks in others):
        raise not_a_set(parts, role)


def not_a_set(parts: Sequence[Part], role: str) -> InputError:
    places = ", ".join(str(x.area) for x in parts[:6])
    return InputError(
        f"{parts[0].area.grid.name}: the words at {places} name corners of the {role}, but not one "
        "whole set such as Low and High, or Low, Likely and High"
    )


def check_plain_names(labels: Labels | None) -> None:
    """`Oslo low` and `Oslo high` are not two places, even in a faulty set. Nor is `Fixed cost`."""
    if labels is None:
        return
    for k, label in enumerate(labels.texts[-_FEW:], max(len(labels.texts) - _FEW, 0)):
        if (figure := figure_of(label)) and words.mentions(label, "cost"):
            raise InputError(
                f"{labels.area.place(k)}: '{shown(label)}' stands among the places, but gives "
                f"{figure.words}, which cannot be honoured; remove it"
            )
    if corners.are_repeated(labels.texts):
        raise InputError(
            f"{labels.area.grid.name}: the labels in {labels.area} name corners, but not the same "
            "set for each name; put an apostrophe before those that are plain names"
        )
