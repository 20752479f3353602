"""Where the command writes, and in which formats. All is checked before any work is done."""

from __future__ import annotations

import os
import stat
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from ..errors import InputError, warn
from ..io.write import SUFFIXES, check_suffix
from ..io.writing.atomic import check_writable, descriptor, held_back, is_stream, replacing
from .terminal import standard_output

STANDARD = "-"


def is_standard(name: str) -> bool:
    return name == STANDARD or descriptor(name) == 1


def formats(options: Namespace, kind: type, for_pipes: str | None = None) -> dict[str, str]:
    """The extension in whose format each output is written.

    `--to` serves the outputs whose names give no format, or all if every name gives one.
    """
    names = checked_names(options) or [STANDARD] * bool(options.to)
    unnamed = [name for name in names if Path(name).suffix.lower() not in SUFFIXES[kind]]
    chosen = {}
    for name in names:
        to = options.to if name in (unnamed or names) else None
        if name in unnamed and (name == STANDARD or is_stream(name)):
            to = to or for_pipes
        chosen[name] = check_suffix(kind, name, to)
        if name not in unnamed and chosen[name] not in (Path(name).suffix.lower(), ".dimacs"):
            warn(f"{name} is written as {to}, whatever its extension")
    return chosen


def checked_names(options: Namespace) -> list[str]:
    """Each output once. None of them is an input, or cannot be written."""
    read = "file", "second", "supply", "demand", "plan", "first_plan", "scenarios"
    sources = filter(None, [*map(vars(options).get, read), *vars(options).get("others", ())])
    inputs = {_identity(name, sys.stdin) for name in sources} - {None}
    for name in options.output or [STANDARD]:
        if _identity(name, sys.stdout) in inputs:
            shown = "standard output" if name == STANDARD else name
            raise InputError(f"{shown}: the result would replace the input")
        if name != STANDARD:
            check_writable(name)
    return list(dict.fromkeys(options.output))


def _identity(name: str, standard: TextIO) -> tuple[int, int] | None:
    """What tells one file from another. A terminal or a pipe has none: it may serve both ways."""
    try:
        status = os.stat(standard.fileno() if name == STANDARD else name)
    except (AttributeError, OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


@contextmanager
def opened(name: str, *, is_live: bool = False) -> Iterator[BinaryIO]:
    if name != STANDARD:
        with replacing(name, is_live=is_live) as stream:
            yield stream
        return
    stream = standard_output().buffer
    with held_back(stream, is_live=is_live) as held:
        yield held
    stream.flush()
