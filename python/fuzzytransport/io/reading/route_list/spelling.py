"""Names that are one slip of the hand apart."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ....problem import Name
from ..cells.grid import shown
from ..vocabulary import words
from .sides import Side

# Where more names than this have a single route, such names are the rule and no slips.
_MOST_LONE = 10

# Shorter words, such as codes and numbers, differ by one letter on purpose.
_WORD = re.compile(r"[^\W\d_]{4,}")
# `Hub East` is no slip for `Hub West`, nor `Hub Este` for `Hub Oeste`.
_DIRECTIONS = re.compile(r"east|west|ouest|oeste|ovest|oost")


def near_names(names: Sequence[Name], doubtful: Sequence[int]) -> tuple[int, int] | None:
    """One of the `doubtful` names and another like it, by their indices."""
    found: dict[str, int] = {}
    for k in doubtful:
        for key in _keys(names[k]):
            # Of two doubtful names, the later is to blame.
            if found.setdefault(key, k) != k:
                return k, found[key]
    for k, name in enumerate(names if found else ()):
        for key in _keys(name):
            if found.get(key, k) != k:
                return found[key], k
    return None


def _keys(name: Name) -> Iterator[str]:
    """Two names share a key if a letter was dropped, added, changed, or swapped with the next."""
    text = " ".join(words.split(str(name)))
    if not any(map(str.isalpha, text)):
        return
    yield text
    for word in _WORD.finditer(text):
        if not _DIRECTIONS.fullmatch(word[0]):
            yield from (text[:k] + text[k + 1 :] for k in range(*word.span()))


def misspelling_notes(side: Side, other: Side, *, has_carriers: bool) -> Iterator[str]:
    """On a name with one route, where another name with its quantity lacks just that route."""
    listed = side.columns.quantities
    if not (listed and listed.table is side.routes and side.routes.is_typed) or side.has_own_rows:
        return
    counts = np.bincount(side.indices[side.indices >= 0], minlength=len(side.names))
    lone = np.flatnonzero(counts == 1).tolist()
    would_be_full = counts.sum() == (len(side.names) - 1) * len(other.names)
    for k in reversed(lone) if len(lone) <= _MOST_LONE else ():
        partner = other.indices[np.argmax(side.indices == k)]
        is_twin = (side.quantities == side.quantities[k]).all(axis=1)
        # With carriers, the name that was meant may have this route already.
        is_twin[k if has_carriers else side.indices[other.indices == partner]] = False
        twins = [side.names[x] for x in np.flatnonzero(is_twin)]
        near = near_names([side.names[k], *twins], [0]) if twins else None
        # Codes such as `S2` differ by one character on purpose, so they need more evidence.
        if near or (would_be_full and twins and _differ_once(side.names[k], twins[0])):
            yield (
                f"{side.place(k)}: '{shown(side.names[k])}' may be a misspelling of "
                f"'{shown(twins[near[1] - 1 if near else 0])}', but each was given this "
                f"{side.columns.role} in full."
            )
            return


def _differ_once(first: Name, second: Name) -> bool:
    a, b = str(first), str(second)
    return len(a) == len(b) and sum(x != y for x, y in zip(a, b)) == 1
