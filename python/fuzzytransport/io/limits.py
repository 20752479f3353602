"""How much a file may hold. Past a limit it is refused before the memory is spent."""

from __future__ import annotations

from ..errors import InputError

FILE_BYTES = 2**30
UNPACKED_BYTES = 2**30
CELLS = 50_000_000
# A few bytes can repeat a cell, a default or a long text any number of times.
REPEATED_CELLS = 5_000_000
SHEET_TEXT = 2**28
JSON_NESTING = 32

# What the XLSX format itself allows.
SHEET_ROWS = 2**20
SHEET_COLUMNS = 2**14
SHEET_CELL_LENGTH = 2**15 - 1


def too_large(name: str, limit: int, unit: str) -> InputError:
    return InputError(
        f"{name} is past the limit of {limit:,} {unit}; give a larger problem to Problem as arrays"
    )


def check_cells(name: str, count: int) -> None:
    if count > CELLS:
        raise too_large(name, CELLS, "cells")


def check_unpacked(name: str, size: int) -> None:
    if size > UNPACKED_BYTES:
        raise too_large(name, UNPACKED_BYTES, "bytes when unpacked")
