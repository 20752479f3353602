"""Columns of text that line up in a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from .console import shown

_WIDTHS = {
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZÄÖÜ&wØ+", 1.4),
    **dict.fromkeys("MWm@%…—ЖШЩЮМжшщюÆŒæœ", 1.85),
    **dict.fromkeys(" .,:;/()'-Iijlftr", 0.66),
}


def width(text: str) -> int:
    """The columns that printable text takes up."""
    text = shown(text)
    if text.isascii():
        return len(text)
    # Loading its tables is a tenth of the command's start.
    from wcwidth import wcswidth

    return max(int(wcswidth(text)), 0)


def grid(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """The lines of a table whose first `left` columns are aligned left, and the rest right."""
    widths = [max(map(width, column)) for column in zip(*rows)]

    def padded(k: int, text: str) -> str:
        space = " " * (widths[k] - width(text))
        return text + space if k < left else space + text

    return ["  ".join(padded(k, text) for k, text in enumerate(row)).rstrip() for row in rows]


def digits_wide(text: str) -> float:
    """A safe guess at the width of text in a common typeface, in widths of a digit."""
    return sum(_WIDTHS.get(x) or (1 if x.isascii() else 1.1 * width(x)) for x in text)
