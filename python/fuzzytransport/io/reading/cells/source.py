"""From a path, standard input or an open file to bytes, and from bytes to text."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from ....display.names import printable
from ....errors import InputError
from ... import limits
from ..options import Source, advice

# UTF-32 comes first, because its mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_GZIP = b"\x1f\x8b"
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old Office document, not text",
    _GZIP: "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF document, not a table",
    b"FEA1\0": "a Feather file of the first version; save it as a later one, or as Parquet",
}
# What Western text does not hold, and other code pages read as Windows-1252 do: rare characters,
# runs of accented letters, and symbols inside or in front of words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7fÀ-ÿœ€£¥±°²³µ§·ºª«»–—‘’“”„…\xa0]|[ÐÞðþÝýÿ]|[À-ÿ]{3}"
    r"|[£¥±][A-Za-zÀ-ÿ]|[A-Za-zÀ-ÿ][€°²³µ§«»‘“”„…][A-Za-zÀ-ÿ]|[ÂÃ][^\x00-\x7f]"
)
# Unicode; then Central European, Cyrillic, Western, Turkish, Chinese, Japanese and Korean Windows.
_CODE_PAGES = "utf-8", "cp1250", "cp1251", "cp1252", "cp1254", "gbk", "cp932", "cp949"
_loaded: ContextVar[list[tuple[Source, tuple[str, bytes | str]]] | None] = ContextVar(
    "loaded", default=None
)


@contextmanager
def loading_once() -> Iterator[None]:
    """Within this, a source gives the same each time, even if it is a pipe or an open file."""
    token = _loaded.set([])
    try:
        yield
    finally:
        _loaded.reset(token)


def load(source: Source) -> tuple[str, bytes | str]:
    """The name by which messages call the source, and all that it holds."""
    if (loaded := _loaded.get()) is None:
        return _load(source)
    if not any(source is x for x, _ in loaded):
        loaded.append((source, _load(source)))
    return next(content for x, content in loaded if source is x)


def _load(source: Source) -> tuple[str, bytes | str]:
    name, data = _stored(source)
    return name, _unpacked(data, name) if type(data) is bytes and data[:2] == _GZIP else data


def _unpacked(data: bytes, name: str) -> bytes:
    pieces, size = [], 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while size <= limits.UNPACKED_BYTES and (piece := stream.read(2**22)):
                pieces.append(piece)
                size += len(piece)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name} is compressed with gzip, but damaged: {error}") from None
    limits.check_unpacked(name, size)
    return b"".join(pieces)


def _stored(source: Source) -> tuple[str, bytes | str]:
    if isinstance(source, (str, os.PathLike)):
        name = "standard input" if source == "-" else printable(os.fsdecode(source))
    elif hasattr(source, "read"):
        given = getattr(source, "name", None)
        name = printable(given) if isinstance(given, str) else "the file"
    else:
        raise InputError(f"expected a path or an open file, got {type(source).__name__}")
    try:
        if not isinstance(source, (str, os.PathLike)):
            return name, _drain(source, name)
        if source == "-":
            return name, _drain(getattr(sys.stdin, "buffer", sys.stdin), name)
        with open(source, "rb") as stream:
            _check_size(name, os.fstat(stream.fileno()).st_size)
            return name, _drain(stream, name)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name} cannot be read: {cause}") from None


def _check_size(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise limits.too_large(name, limits.FILE_BYTES, "bytes")


def _drain(stream: Any, name: str) -> bytes | str:
    pieces, size = [], 0
    while stream is not None and (piece := stream.read(2**26)):
        pieces.append(piece)
        _check_size(name, size := size + len(piece))
    joined: bytes | str = pieces[0][:0].join(pieces) if pieces else b""
    return joined


def decode(data: bytes | str, name: str, encoding: str | None = None) -> str:
    """The text, without a byte-order mark or the end-of-file mark of DOS."""
    text = data if isinstance(data, str) else _decoded(data, name, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{name} holds binary data, not a table, a workbook or JSON")
    return text


def _decoded(data: bytes, name: str, encoding: str | None) -> str:
    for start, kind in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"{name} is {kind}")
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _wide_encoding(data[:4096])
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None:
            return _western(data, name)
        cause = f"byte {error.start + 1} is not valid {encoding}"
    except (LookupError, ValueError):
        cause = f"{encoding!r} is not a known encoding"
    raise InputError(f"{name}: {cause}; name the right one with {_encoding_advice(data)}")


def _encoding_advice(data: bytes) -> str:
    """One code page for each different text that the start of the file can be."""
    texts: dict[str, str] = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            texts.setdefault(
                codecs.getincrementaldecoder(encoding)().decode(data[: 2**20]), encoding
            )
    return advice("encoding", *texts.values() or ["latin-1"])


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 without a mark shows itself by the zero beside each digit and separator."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 8, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _western(data: bytes, name: str) -> str:
    """No code page marks itself, so the commonest is taken only if the text looks right in it."""
    text = data.decode("cp1252", "replace")
    if "\x00" not in text and (odd := _NOT_WESTERN.search(text)):
        line = text.count("\n", 0, odd.start()) + 1
        sample = text[max(0, odd.start() - 8) : odd.end() + 8]
        raise InputError(
            f"{name}, line {line}: the text is not UTF-8, and as Windows-1252 it reads {sample!r}; "
            f"name its encoding with {_encoding_advice(data)}"
        )
    return text
