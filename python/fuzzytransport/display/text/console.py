"""Text for a console whose encoding lacks some of our symbols."""

from __future__ import annotations

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The name of an error handler, for `str.encode` and for streams.
STAND_IN = "fuzzytransport-stand-in"

_SPELLINGS = {
    "±": "+/-",
    "×": "x",
    "−": "-",
    "–": "-",
    "—": "--",
    "·": "*",
    "…": "...",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "²": "^2",
    "∞": "inf",
    "α": "alpha",
    "ε": "epsilon",
    "Δ": "Delta",
}
_encoding: ContextVar[str | None] = ContextVar("encoding", default=None)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """Other characters are in users' names, where escapes keep two names apart."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(x) or ascii(x)[1:-1] for x in lacking), error.end


codecs.register_error(STAND_IN, _stand_in)


@contextmanager
def encoded_as(encoding: str | None) -> Iterator[None]:
    """Within the block, tables leave room for the stand-ins that this encoding needs."""
    token = _encoding.set(encoding)
    try:
        yield
    finally:
        _encoding.reset(token)


def shown(text: str) -> str:
    """The text as the console will show it."""
    encoding = None if text.isascii() else _encoding.get()
    return text if encoding is None else text.encode(encoding, STAND_IN).decode(encoding)
