"""The XML parts inside a zipped workbook, unpacked within the limits."""

from __future__ import annotations

import codecs
import io
import re
import zipfile

from .... import limits

_DECLARATION = re.compile(r"""<\?xml[^>]*\?>""")
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")


class Archive:
    def __init__(self, data: bytes, name: str) -> None:
        self.name, self._zip = name, zipfile.ZipFile(io.BytesIO(data))
        entries = self._zip.infolist()
        # zipfile never unpacks more than an entry declares, so the sum can be trusted.
        limits.check_unpacked(self.name, sum(entry.file_size for entry in entries))
        self._entries = {_key(entry.filename): entry for entry in entries}
        self._unpacked = 0

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._entries

    def xml(self, path: str) -> bytes:
        """A part in UTF-8."""
        if path not in self:
            raise ValueError(f"it lacks {path}")
        entry = self._entries[_key(path)]
        # Many sheets may point to one part.
        self._unpacked += entry.file_size
        limits.check_unpacked(self.name, self._unpacked)
        with self._zip.open(entry) as stream:
            xml = _in_utf8(stream.read(entry.file_size))
        # No spreadsheet writes these, and they could multiply the size of the text.
        if b"<!ENTITY" in xml:
            raise ValueError(f"{path} declares XML entities")
        return xml


def _key(path: str) -> str:
    return path.replace("\\", "/").lstrip("/").lower()


def _in_utf8(xml: bytes) -> bytes:
    if xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif (declared := _ENCODING.match(xml)) and declared[1].lower() != b"utf-8":
        encoding = declared[1].decode()
    else:
        return xml
    return _DECLARATION.sub("", xml.decode(encoding), count=1).encode()
