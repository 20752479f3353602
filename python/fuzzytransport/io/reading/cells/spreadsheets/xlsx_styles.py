"""Which styles of an XLSX workbook show a number as a date, a time, a duration or a percentage."""

from __future__ import annotations

import re
from xml.etree import ElementTree

# The built-in formats that do, which a file names by number alone. Those from 27 to 36 and from 50
# are East Asian and Thai, and openpyxl does not list them.
_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)}
_DATE_LETTER = re.compile("[dhmsy]", re.IGNORECASE)


class Styles:
    def __init__(self, xml: bytes) -> None:
        root = ElementTree.fromstring(xml or b"<none/>")
        self._formats = [int(x.get("numFmtId", 0)) for x in root.iterfind("{*}cellXfs/{*}xf")]
        custom = root.iterfind("{*}numFmts/{*}numFmt")
        self._codes = {int(x.attrib["numFmtId"]): x.get("formatCode", "") for x in custom}

    def shows_percentage(self, style: int) -> bool:
        number_format = self._formats[style] if style < len(self._formats) else 0
        return number_format in (9, 10) or "%" in self._codes.get(number_format, "")

    def shows_date(self, style: int) -> bool:
        number_format = self._formats[style] if style < len(self._formats) else 0
        if (code := self._codes.get(number_format)) is None:
            return number_format in _DATE_FORMATS
        # openpyxl is slow to import, and most formats need no judging.
        if not _DATE_LETTER.search(code):
            return False
        from openpyxl.styles.numbers import is_date_format

        return bool(is_date_format(code))
