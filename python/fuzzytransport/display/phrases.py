"""Small pieces of English that the summary and the tables share."""

from __future__ import annotations

import math
from collections.abc import Sequence

MOST_LISTED = 4
OF_THE_WAY = "of the way from likely to low or high"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[str], word: str = "and", *, most: int = MOST_LISTED) -> str:
    """`A, B and C`, or `A, B, C and 7 others`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} others"]
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def part_of_the_way(alpha: float) -> str:
    """What a cut at `alpha` allows, rounded down so that a promise holds. Empty if that is 0%."""
    share = math.floor(100 * (1 - alpha) + 1e-6)
    return f"{share}% {OF_THE_WAY}" * (share > 0)


def first_few(shown: Sequence[str], count: int) -> str:
    """`A, B, C, and 7 more`, for the first of `count` items."""
    return ", ".join([*shown, *[f"and {count - len(shown)} more"] * (count > len(shown))])
