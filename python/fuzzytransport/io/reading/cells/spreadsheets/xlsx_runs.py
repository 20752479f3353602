"""Runs of bare numbers, which fill a large XLSX sheet, taken out of its XML in bulk."""

from __future__ import annotations

import re

import numpy as np

from .... import limits
from .stored import Numbers
from .xlsx_styles import Styles

_PLACE = rb'<c r="[A-Z]{1,3}[1-9][0-9]{0,6}"'
# Without idle zeros, so that the digits can stand for the number as they are.
_VALUE = rb"><v>-?(?:0|[1-9][0-9]{0,15})(?:\.[0-9]{1,22}(?<!0))?</v></c>"
# Cells side by side with the same style: the run, what follows each place, and that style.
_RUN = re.compile(
    rb'(%s((?: s="([0-9]{1,9})")?(?: t="n")?)%s(?:%s\2%s)+)' % (_PLACE, _VALUE, _PLACE, _VALUE)
)


def without_runs(xml: bytes, styles: Styles, name: str) -> tuple[bytes, Numbers | None]:
    """The rest of a sheet, and the numbers that were taken out of it. Dates stay in."""
    start, stop = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
    count = xml.count(b"<c", start, stop)
    # A cell without a place follows its neighbour, and one in a comment is none.
    has_comment = b"!" in xml and b"<!" in xml
    is_plain = count == xml.count(b'<c r="', start, stop) and not has_comment
    if not (0 < start < stop and is_plain):
        return xml, None
    limits.check_cells(name, count)
    pieces = _RUN.split(xml[start:stop])
    dates = {x for x in set(pieces[3::4]) if styles.shows_date(int(x or 0))}
    rest, listed = pieces[::4], list[bytes]()
    for k, (run, attributes, style) in enumerate(zip(*(pieces[k::4] for k in (1, 2, 3)))):
        if style in dates:
            rest[k] += run
        else:
            inside = run[len(b'<c r="') : -len(b"</v></c>")].replace(b'</v></c><c r="', b" ")
            listed += inside.replace(b'"%s><v>' % attributes, b" "), b" "
    # Places and numbers by turns.
    text = b"".join(listed)
    rows, columns = _indices(np.frombuffer(text, np.uint8))
    if rows.max(initial=0) >= limits.SHEET_ROWS:
        raise limits.too_large(name, limits.SHEET_ROWS, "rows")
    numbers = Numbers(rows, columns, text.decode().split()[1::2])
    return b"".join([xml[:start], *rest, xml[stop:]]), numbers


def _indices(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The row and the column of every other word, which is a place such as `B12`."""
    spaces = np.flatnonzero(codes == ord(" "))
    at, ends = np.r_[0, spaces[1::2] + 1][:-1], spaces[::2]
    rows, columns = np.zeros((2, len(ends)), np.intp)
    while (is_open := at < ends).any():
        code = codes[at].astype(np.intp)
        is_letter = code >= ord("A")
        columns = np.where(is_letter, columns * 26 + code - ord("A") + 1, columns)
        rows = np.where(is_open & ~is_letter, rows * 10 + code - ord("0"), rows)
        at += is_open
    return rows - 1, columns - 1
