"""Texts that are no tables: JSON, AMPL, OPL and DIMACS. Each holds a whole problem."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from ...._arguments.stand_ins import StandIns
from ...._data.figures import REQUIRED
from ....errors import InputError
from ....problem import Problem, with_notes
from ..cells.other_kinds import named
from ..options import COLUMNS, Options, unused_options
from .ampl.problem import read_ampl
from .ampl.statements import is_ampl
from .dimacs import is_dimacs, read_dimacs
from .json.keys import respelled, unwrapped, with_profits_as_costs
from .json.problem import parse_json, problem_from_record
from .json.tables import has_tables, read_tables
from .opl import is_assignments, parse_assignments

# A table may start with a bracket too, but then a number follows it.
# JSON under a comment or a code fence is not valid, but it is best refused as JSON.
_JSON_START = re.compile(
    r"(\s*(//|/\*|```|# ).*\n){0,9}\s*(\{\s*([\"'}/A-Za-z]|\Z)|\[\s*[\[{\]\"])"
)
# A GAMS equation, or the declaration of a table or of the members of a set.
_GAMS = re.compile(
    r"(?im)^[ \t]*(\w+(\([\w, ]+\))? ?\.\. [^;]{0,500}=[elg]="
    r"|table[ \t]+\w+\(\w+, ?\w+\)[^;]{0,9999};|sets?\s+\w+[\w '\"]{0,80}/[^/;]{1,999}/)"
)
_ASSIGNMENTS = "data in the form `name = [...]`"
# The options that tables inside JSON take, beside those of their columns.
_FOR_TABLES = "decimal", "spaces", "layout"


def read_document(text: str, name: str, options: Options, *, has_sides: bool) -> Problem | None:
    """The problem, or None if the text is none of these."""
    if "\n" not in text:
        text = text.replace("\r", "\n")
    if _GAMS.search(text[: 2**16]):
        raise InputError(
            f"{name} is a GAMS model, which cannot be read; copy its table of costs to a file of "
            "its own, with a Supply column and a Demand row"
        )
    if (kind := _kind(text)) is None:
        return None
    if has_sides:
        raise InputError(f"{name} is {kind}, which holds its own supply and demand")
    used = ["maximize", "encoding", "rate", "metric", "ignore", "measures"]
    if kind == "DIMACS":
        problem = read_dimacs(text, name, options.maximize)
    elif kind == "AMPL":
        problem = read_ampl(text, name, options)
        used.append("empty")
    else:
        record, notes = (
            (parse_json(text, name), []) if kind == "JSON" else parse_assignments(text, name)
        )
        record = unwrapped(record)
        try:
            problem = with_notes(_read_record(record, options), *notes)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if has_tables(record):
            used += [*COLUMNS, *_FOR_TABLES]
    ignored = [x for x in options.keywords if x not in used]
    return with_notes(problem, *unused_options(options, ignored, name, kind))


def _kind(text: str) -> str | None:
    if _JSON_START.match(text):
        return "JSON"
    if is_dimacs(text):
        return "DIMACS"
    return "AMPL" if is_ampl(text) else _ASSIGNMENTS if is_assignments(text) else None


def _read_record(record: Any, options: Options) -> Problem:
    if has_tables(record):
        return read_tables(record, options)
    if isinstance(record, list) and not options.needs_quantities:
        record = {"costs": record}
    record = with_profits_as_costs(record, options.maximize)
    if (stand_ins := named.get()) and isinstance(record, dict):
        record = _with_stand_ins(record, stand_ins)
    problem = problem_from_record(record, needs_quantities=options.needs_quantities)
    if options.maximize is None:
        return problem
    return with_notes(replace(problem, maximize=options.maximize), *problem.notes)


def _with_stand_ins(record: dict[str, Any], stand_ins: StandIns) -> dict[str, Any]:
    record = respelled(record, needs_quantities=True)
    given = [(key, axes) for key, axes in zip(REQUIRED, (2, 1, 1)) if key in record]
    return record | {key: stand_ins.within(record[key], axes, key) for key, axes in given}
