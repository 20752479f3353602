"""Finding a matrix of limits by the names round it, since any of its cells may be empty."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..vocabulary import corners, words
from ..vocabulary.headers import LOWER, UPPER, limit_words
from .blocks import Box, Sheet, cut, window
from .headings import role_of

# So many lines of captions may stand right above the header.
_CAPTIONS = 2


def limit_heading(captions: Sequence[str]) -> str:
    """The nearest caption that tells what a matrix is, if it names a limit on an amount.

    `Min` and `Max` alone are corners, and `Capacity` may label a margin beside the block.
    """
    for caption in captions:
        if set(limit_words(caption)) - LOWER - UPPER:
            return caption
        if words.mentions(caption, "cost") or words.mentions(caption, "plan"):
            break
    return ""


def limit_frames(sheet: Sheet, title: str) -> Iterator[Box]:
    """The cells inside each frame of plain names that is headed as a limit."""
    for rows, columns in cut(sheet.grid, sheet.grid.ids > 0):
        across = columns[1:]
        headers = (k for k in rows[: _CAPTIONS + 1] if sheet.words[k, across].all())
        if len(across) < 2 or (header := next(headers, None)) is None:
            continue
        box = range(header + 1, rows.stop), across
        if (
            len(box[0]) < 2
            or sheet.words[window(box)].any()
            or not sheet.figures[window(box)].any()
        ):
            continue
        if limit_heading([*sheet.captions(box), title]):
            names = sheet.line(0, box[0], columns.start).texts + sheet.line(1, across, header).texts
            is_plain = all(x and not role_of(x)[0] for x in names)
            if is_plain and set(corners.bare_ranks(names)) == {None}:
                yield box
