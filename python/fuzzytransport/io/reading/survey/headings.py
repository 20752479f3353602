"""What the labels along one side of a block say: names, corners, and which lines are margins."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from ..cells.areas import Labels
from ..vocabulary import corners, words
from ..vocabulary.words import fold

# Many names have these words, which give no role by themselves.
_COMMON = words.of("filler") - words.of("total") - {"in"}


class Evidence(IntEnum):
    """How sure it is that a line holds quantities."""

    SHAPE = 0
    MENTIONED = 1
    NAMED = 2
    SIGNED = 3


@dataclass
class Heading:
    """One name along a side, with its line of the block, or a line for each corner."""

    name: str
    lines: list[int] = field(default_factory=list)
    ranks: list[int | None] = field(default_factory=list)
    # "supply", "demand", "sum" for what a sheet works out from a plan, or "" for a plain name.
    role: str = ""
    evidence: Evidence = Evidence.SHAPE


def role_of(label: str) -> tuple[str, Evidence]:
    """What a label says that its line holds."""
    parts = words.split(label)
    if not any(words.is_known(x) and x not in _COMMON for x in parts):
        return "", Evidence.SHAPE
    for role in "supply", "demand":
        if words.names(label, role):
            return role, Evidence.NAMED
    if words.names_sum(label):
        return "sum", Evidence.NAMED
    mentioned = [role for role in ("supply", "demand") if words.mentions(label, role)]
    # `Supply 2` and `Demand point B` are names.
    is_numbered = any(x.isdigit() or (len(x) == 1 and x.isascii()) for x in parts[-1:])
    if len(mentioned) == 1 and not is_numbered and not words.mentions(label, "cost"):
        return mentioned[0], Evidence.MENTIONED
    return "", Evidence.SHAPE


def headings(tiers: Sequence[Labels], count: int) -> list[Heading]:
    """The `count` lines of a block by name. `tiers` are its lines of labels, the nearest first."""
    inner, outer = [*(x.texts for x in tiers), [""] * count, [""] * count][:2]
    found = _under_names(inner, outer) or _under_corners(inner, outer) or _in_labels(inner, outer)
    for heading in found:
        heading.role, heading.evidence = role_of(heading.name)
    unsure = [x for x in found if x.evidence < Evidence.NAMED]
    if len(unsure) > 1 and len({x.role for x in unsure}) == 1:
        # `North stock` and `South stock` are names, if no line is left for them to be margins of.
        for heading in unsure:
            heading.role, heading.evidence = "", Evidence.SHAPE
    return found


def _under_names(inner: list[str], outer: list[str]) -> list[Heading]:
    """Each name stands once over its own `Low`, `Likely` and `High`."""
    ranks = corners.bare_ranks(inner)
    if sum(x is not None for x in ranks) < 2:
        return []
    found: list[Heading] = []
    for k, rank in enumerate(ranks):
        last = found[-1] if found else Heading("", [], [None])
        is_renamed = bool(last.name and outer[k] and outer[k] != last.name)
        if rank is None or rank in last.ranks or None in last.ranks or is_renamed:
            found.append(last := Heading(inner[k] if rank is None else ""))
        last.name = last.name or outer[k]
        last.lines.append(k)
        last.ranks.append(rank)
    return found


def _under_corners(inner: list[str], outer: list[str]) -> list[Heading]:
    """Each corner stands once over all the names."""
    ranks = list(map(corners.rank, outer))
    if len(set(ranks) - {None}) < 2 or len(set(inner)) == len(inner):
        return []
    for k in range(1, len(ranks)):
        ranks[k] = ranks[k] if outer[k] else ranks[k - 1]
    return _by_name(inner, ranks)


def _in_labels(inner: list[str], outer: list[str]) -> list[Heading]:
    """A label holds the name and perhaps the corner, as `Demand low` does."""
    labels = [x or y * bool(role_of(y)[0]) for x, y in zip(inner, outer)]
    parts = list(map(corners.split, labels))
    is_margin = [rank is not None and bool(role_of(name)[0]) for name, rank in parts]
    plain = [x for x, label in zip(parts, labels) if not role_of(x[0])[0] and label]
    tagged = {name for name, rank in plain if rank is not None}
    # Lower Hutt and Upper Hutt are two towns, unless all the other names come in corners too.
    are_corners = tagged == {name for name, _ in plain} and len(plain) >= 2 * len(tagged)
    are_corners &= len(tagged) > 1 or all(words.is_filler(x, "cost", "quantity") for x in tagged)
    kept = [
        x if are_corners or y else (label, None) for x, y, label in zip(parts, is_margin, labels)
    ]
    return _by_name([name for name, _ in kept], [rank for _, rank in kept])


def _by_name(names: Sequence[str], ranks: Sequence[int | None]) -> list[Heading]:
    cornered = {fold(name) for name, rank in zip(names, ranks) if rank is not None}
    found: dict[object, Heading] = {}
    for k, (name, rank) in enumerate(zip(names, ranks)):
        key = fold(name) if cornered and fold(name) in cornered else k
        heading = found.setdefault(key, Heading(name))
        heading.lines.append(k)
        heading.ranks.append(rank)
    return list(found.values())
