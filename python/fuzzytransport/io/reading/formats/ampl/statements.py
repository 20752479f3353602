"""The text of an AMPL file as the statements of its model and of its data."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from .....errors import InputError
from ...cells.grid import shown

QUOTED = r"""'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*\""""

_COMMENT = re.compile(rf"({QUOTED})|#[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_END = re.compile(rf"{QUOTED}|(;)")
_SIGN = re.compile(r"(?:^|;)[ \t]*(?:param|set)[\s:][^;]{0,2000}?:\s?=", re.MULTILINE)
_MODEL_WORD = re.compile(r"(var|minimize|maximize)\b")
# A script goes on after its data to solve and print, which changes no figure.
_COMMAND = re.compile(r"(solve|display|printf?|option solver)\b")
# A file is told by so many of its first characters.
_REACH = 2**16


class Statement(NamedTuple):
    # Such as `plan.dat, line 4`.
    place: str
    text: str

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    @property
    def quoted(self) -> str:
        return f"'{shown(' '.join(self.text[:200].split()))}'"


def is_ampl(text: str) -> bool:
    return bool(_SIGN.search(text[:_REACH]))


def sections(text: str, name: str) -> tuple[list[Statement], list[Statement]]:
    """The model, which may be absent, and the data."""
    statements = list(_statements(text, name))
    # A `for` block ends in a brace, not in a semicolon.
    texts = [x.text.lstrip("} \t\r\n") for x in statements]
    if "end" in texts[:-1]:
        raise statements[texts.index("end") + 1].refusal("this stands after `end;`; remove either")
    stop = len(texts) - (texts[-1:] == ["end"])
    if "data" in texts:
        start = texts.index("data")
        data = statements[start + 1 : stop]
        return statements[:start], [x for x in data if not _COMMAND.match(x.text)]
    if any(map(_MODEL_WORD.match, texts)):
        raise InputError(f"{name} is a model without a data section; add `data;` and the data")
    return [], statements[:stop]


def _statements(text: str, name: str) -> Iterator[Statement]:
    text = _COMMENT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), text)
    line, start = 1, 0
    for stop in [*(x.start() for x in _END.finditer(text) if x[1]), len(text)]:
        piece = text[start:stop]
        first = line + piece.count("\n", 0, len(piece) - len(piece.lstrip()))
        statement = Statement(f"{name}, line {first}", piece.strip())
        # The last figure of a file that was cut short may have lost digits.
        if stop == len(text) and statement.text not in ("", "end"):
            raise statement.refusal(f"{statement.quoted} does not end with a semicolon")
        if statement.text:
            yield statement
        line, start = line + piece.count("\n"), stop + 1
