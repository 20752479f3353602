"""Figures given as `name = [...]`: data for OPL or MiniZinc, or lists pasted from a program."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ....errors import InputError
from ... import limits
from ..cells.grid import shown
from ..unused import has_figures
from ..vocabulary import words

_LIST = re.compile(r"^[ \t]*(\w+)[ \t]*=\s*#?\[\s*(\[?)", re.MULTILINE)
_QUOTED = r"""'[^'\n]*'|"[^"\n]*\""""
_COMMENT = re.compile(rf"({_QUOTED})|(?://|%|(?<!\])#(?!\[))[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_START = re.compile(r"(\w+)[ \t]*=\s*")
_TOKEN = re.compile(rf"[\s,]*({_QUOTED}|[\w.+-]+|.)", re.DOTALL)
_END = re.compile(r"[ \t]*(?:[;\r\n]\s*|\Z)")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Anything but words and figures may be a program, which could change what was assigned.
_PROSE = re.compile(r"[\w .,:=!?'-]*(?:[\r\n]\s*|\Z)")
_WORDS = {"None": None, "null": None, "True": True, "true": True, "False": False, "false": False}
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_REACH, _MOST_NOTES = 2**16, 50


def is_assignments(text: str) -> bool:
    """Whether a line assigns a matrix or a list of costs. `Leeds = [40, 45]` is a fuzzy supply."""
    found = _LIST.findall(text[:_REACH])
    return any(inner or (words.mentions(key, "cost") and found[2:]) for key, inner in found)


def parse_assignments(text: str, name: str) -> tuple[dict[str, Any], list[str]]:
    """The values by name, as JSON would give them, and notes on other lines with figures."""
    limits.check_cells(name, text.count(",") + text.count(" "))
    text = _COMMENT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), text)
    parser = _Parser(text, name)
    record: dict[str, Any] = {}
    for key, value in parser.statements():
        if key in record:
            raise InputError(f"{name}: '{shown(key)}' is assigned twice")
        record[key] = value
    return record, parser.notes


class _Parser:
    def __init__(self, text: str, name: str) -> None:
        self._text, self._name = text, name
        self._at = len(text) - len(text.lstrip())
        self.notes: list[str] = []

    def statements(self) -> Iterator[tuple[str, Any]]:
        while self._at < len(self._text):
            if start := self._take(_START):
                yield start[1], self._value(self._token(), 0)
                if not self._take(_END):
                    raise self._refusal()
            elif not (prose := self._take(_PROSE)):
                raise self._refusal()
            elif has_figures(prose[0]) and len(self.notes) < _MOST_NOTES:
                line = shown(prose[0].strip())
                self.notes.append(f"{self._name}: the line '{line}' was not used.")

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match

    def _token(self) -> str:
        if not (match := self._take(_TOKEN)):
            raise InputError(f"{self._name} ends in the middle of a value")
        return match[1]

    def _value(self, token: str, depth: int) -> Any:
        if token in _CLOSERS and depth < limits.JSON_NESTING:
            return [self._value(x, depth + 1) for x in iter(self._token, _CLOSERS[token])]
        if _NUMBER.fullmatch(token):
            return float(token)
        if token[0] in "'\"" and token[1:]:
            return token[1:-1]
        if not token[0].isalnum():
            raise self._refusal()
        return _WORDS.get(token, token)

    def _refusal(self) -> InputError:
        start = self._text.rfind("\n", 0, self._at) + 1
        line = self._text[start : start + 100].partition("\n")[0].strip()
        return InputError(
            f"{self._name}, line {self._text.count(chr(10), 0, start) + 1}: expected only lines "
            f"such as `supply = [45, 60]`, got '{shown(line)}'"
        )
