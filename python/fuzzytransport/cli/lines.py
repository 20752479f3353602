"""JSON Lines in, JSON Lines out.

`_answer` says what any line gets. The compiled `answer_lines` writes the same bytes for ordinary
lines, on all cores, and leaves every other line and every failure to `_answer`.
"""

from __future__ import annotations

import codecs
import io
import json
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import starmap
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from .. import _core
from .._arguments.options import Limits, Progress, check_ranking
from .._data.figures import CHOICES
from ..display.content.wording import BELOW_ZERO
from ..errors import InfeasibleError, InputError, TimeLimitError, UnboundedError
from ..io.reading.formats.json.problem import parse_json, problem_from_record
from ..io.writing.json_records import solution_record
from ..io.writing.setbacks import STOPS, Setbacks, explained
from ..problem import table_of, with_notes
from ..solver import solve
from .chunks import INVALID, LONGEST_LINE, Chunk, read_chunks, write_lines
from .terminal import (
    BAD_INPUT,
    INTERNAL,
    NO_PLAN,
    TIME_LIMIT,
    UNBOUNDED,
    exit_status,
    progress_bar,
    tell,
)
from .terms import with_terms

# The failures are in order, from the gravest.
STATUSES = {
    0: "solved",
    INTERNAL: "internal-error",
    BAD_INPUT: "invalid",
    TIME_LIMIT: "time-limit",
    NO_PLAN: "infeasible",
    UNBOUNDED: "unbounded",
}


class _Answers(NamedTuple):
    """The answers to some lines in a row, all of one status, and how many they are."""

    text: bytes
    status: int
    lines: int


class _Unanswered(NamedTuple):
    number: int
    line: Chunk


def solve_lines(
    source: io.BufferedReader,
    targets: Sequence[BinaryIO],
    maximize: bool | None,
    choices: dict[str, Any],
    terms: dict[str, Any],
) -> int:
    """Answer each line that is not blank. Returns the exit status of the gravest failure."""
    tally: Counter[int] = Counter()
    done, began = 0, time.monotonic()
    is_on_screen = any(target.isatty() for target in targets)
    # The compiled code knows no limits or prices.
    settings = None if terms else _settings(maximize, choices)
    limits = Limits(choices.get("threads"))
    with progress_bar("lines") as progress:
        for chunk in read_chunks(source):
            first, done = done + 1, done + _count_lines(chunk)
            for part in _parts(chunk, first, settings, limits):
                if isinstance(part, _Unanswered):
                    if _is_blank(part.line):
                        continue
                    status, record = _answer(part.line, maximize, choices, terms)
                    record = {"line": part.number, "status": STATUSES[status]} | record
                    text = json.dumps(record, allow_nan=False).encode() + b"\n"
                    part = _Answers(text, status, 1)
                tally[part.status] += part.lines
                for target in targets:
                    write_lines(target, part.text)
                if progress and not is_on_screen:
                    progress(Progress(tally.total(), None, time.monotonic() - began))
    if set(tally) - {0}:
        tell(", ".join(f"{count} {STATUSES[status]}" for status, count in tally.items()))
    return next((status for status in STATUSES if status and tally[status]), 0)


def _settings(maximize: bool | None, choices: dict[str, Any]) -> _core._LineSettings:
    ranking = check_ranking(choices.get("ranking", "mean"))
    return {
        "ranking": ranking,
        "start": choices.get("start", "auto"),
        "feasible": choices.get("model") == "feasible",
        "maximize": maximize,
        "time_limit": choices.get("time_limit"),
        "ranking_json": json.dumps(ranking),
        "below_zero_json": json.dumps(BELOW_ZERO),
    }


def _parts(
    chunk: Chunk, first: int, settings: _core._LineSettings | None, limits: Limits
) -> Iterator[_Answers | _Unanswered]:
    """In order, what the compiled code answers of a chunk, and each line that it leaves."""
    found = None
    if chunk is not None and settings is not None:
        # Line by line, there may be memory enough, and a fault costs only the line that has it.
        with Setbacks().attempt("The lines together"):
            data = chunk.encode(errors="surrogatepass") if isinstance(chunk, str) else chunk
            found = _core.answer_lines(data, first, settings, limits)
    if found is None:
        lines: Iterable[Chunk] = io.BytesIO(chunk) if isinstance(chunk, bytes) else [chunk]
        yield from starmap(_Unanswered, enumerate(lines, first))
        return
    answers, solved, written = found["answers"], found["solved"], 0
    for number, start, end, place in map(np.ndarray.tolist, found["unanswered"].reshape(-1, 4)):
        if count := answers.count(b"\n", written, place):
            yield _Answers(answers[written:place], 0, count)
        yield _Unanswered(number, chunk[start:end] if isinstance(chunk, bytes) else chunk)
        solved, written = solved - count, place
    if solved:
        yield _Answers(answers[written:], 0, solved)


def _count_lines(chunk: Chunk) -> int:
    """Only the last line of a stream can lack its newline, and no number depends on that one."""
    return chunk.count(b"\n") if isinstance(chunk, bytes) else 1


def _is_blank(line: Chunk) -> bool:
    if isinstance(line, bytes):
        return not line.removeprefix(codecs.BOM_UTF8).strip()
    return line is not None and not line.removeprefix("\ufeff").strip()


def _answer(
    line: Chunk, maximize: bool | None, choices: dict[str, Any], terms: dict[str, Any]
) -> tuple[int, dict[str, Any]]:
    label: dict[str, Any] = {}
    notes: tuple[str, ...] = ()
    version = 1
    try:
        if line is None:
            raise InputError(f"the line is longer than {LONGEST_LINE >> 20} MiB")
        if isinstance(line, str) and INVALID in line:
            raise InputError("the line holds bytes that are not valid in the encoding of the file")
        record = parse_json(line)
        if isinstance(record, dict) and "id" in record:
            if not isinstance(record["id"], (str, int)):
                raise InputError("id must be text or a whole number")
            label["id"] = record.pop("id")
        problem = problem_from_record(record)
        notes = problem.notes
        if maximize is not None:
            problem = with_notes(replace(problem, maximize=maximize), *notes)
        problem = with_terms(problem, terms)
        version = table_of(problem).version
        return 0, label | solution_record(solve(problem, **choices))
    except STOPS:
        raise
    except BaseException as error:
        header = {"format": "fuzzytransport-error", "version": version, "notes": list(notes)}
        cause = {"error": explained(error)} | _proof(error)
        return exit_status(error), label | header | cause


def _proof(error: BaseException) -> dict[str, Any]:
    """The lines and routes that show why a problem has no optimum, or the choices made in time."""
    if isinstance(error, InfeasibleError):
        return {x: getattr(error, x) for x in ("sources", "destinations", "routes", "missing")}
    if isinstance(error, TimeLimitError) and (best := error.solution):
        return {"solution": solution_record(best)} if table_of(best.problem).has(*CHOICES) else {}
    return {"loop": error.loop} if isinstance(error, UnboundedError) else {}
