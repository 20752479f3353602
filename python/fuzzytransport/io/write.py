"""Writing a problem or a result to a file, in the format that its extension names."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, TypeAlias

from .._arguments.options import Ranking, check_ranking
from ..assessment import Assessment
from ..assignment import Assignment
from ..display.content.captions import Captions
from ..display.content.outlook import Sampling
from ..errors import InputError, warn
from ..evaluation import Evaluation
from ..objectives import Compromise, Tradeoff
from ..problem import Problem, table_of
from ..ranges import CostRange
from ..scenarios import Comparison
from ..simulation import Simulation
from ..solution import Solution
from ..steps import AssignmentSteps, Steps
from .reading.cells.arrow import import_pyarrow
from .writing import arrow, problem_files, scenarios, tradeoffs
from .writing.atomic import replacing
from .writing.dimacs import dimacs_lines
from .writing.mps import mps_lines
from .writing.results import Found, Result
from .writing.setbacks import Setbacks

Item: TypeAlias = Problem | Comparison | Tradeoff | Found

EXPORTERS = {".mps": mps_lines, ".min": dimacs_lines, ".dimacs": dimacs_lines}
_RESULTS = (".csv", ".tsv", ".json", ".xlsx", ".html", ".txt", *arrow.SUFFIXES)
# The formats that hold a plan alone, without a cost range.
PLAN_ONLY = (".csv", ".tsv", ".md", ".tex", *arrow.SUFFIXES)
# The formats for people, which show a title, a currency and a unit.
CAPTIONED = ".html", ".xlsx", ".txt"
_WHOLE = (".json", *CAPTIONED)
SUFFIXES = {
    Problem: (*problem_files.SUFFIXES, *EXPORTERS),
    Solution: _RESULTS,
    Assignment: _RESULTS,
    CostRange: _RESULTS,
    Simulation: _RESULTS,
    Comparison: scenarios.SUFFIXES,
    Tradeoff: tradeoffs.SUFFIXES,
    Compromise: _RESULTS,
    Assessment: _WHOLE,
    Evaluation: _WHOLE,
    Steps: (*_RESULTS, ".md", ".tex"),
    AssignmentSteps: (*_RESULTS, ".md", ".tex"),
}


def write(
    item: Item,
    path: str | os.PathLike[str],
    *,
    span: CostRange | None = None,
    ranking: Ranking = "mean",
    to: str | None = None,
    title: str | None = None,
    currency: str | None = None,
    unit: str | None = None,
    correlation: float | None = None,
    samples: int | None = None,
) -> None:
    """Save a problem or a result. If that fails, any earlier file at `path` is left whole.

    A problem goes to .csv, .tsv, .json or .xlsx, from which `read` gives it back, or under
    `ranking` to .mps or .min (DIMACS) for other solvers. A result goes to .csv, .tsv, .json,
    .xlsx, .html or .txt, and a working to .md and .tex too. `span` adds a cost range to a plan's
    .json, .xlsx, .html or .txt. `to`, such as "json", names the format in place of the extension,
    as a pipe or /dev/stdout needs. A read-only file raises `PermissionError`.

    The report (.html), the workbook and the text open with what uncertainty does to the plan, and
    show any `title`, `currency` (such as "€") and `unit` (such as "t"). An `Assessment` is written
    with its plan, and an `Evaluation` with the optimum, to those three and to .json. A plan's
    chances are from `samples` scenarios, under `correlation` or else under both 0 and 1.

    A problem between points is saved as its points, which only .json and .xlsx can hold.

    With the extra `arrow`, a problem or a plan also goes to .parquet, .arrow or .feather.
    """
    suffix = check_suffix(type(item), path, to)
    if span is not None and isinstance(item, (Problem, CostRange, Comparison, Tradeoff)):
        raise InputError("span goes with a plan, not with a problem or another range")
    if span is not None and suffix in PLAN_ONLY:
        warn(f"span was not used: {suffix} holds no cost range")
    if suffix not in EXPORTERS and check_ranking(ranking) != check_ranking("mean"):
        warn("ranking was not used: it goes with .mps and .min")
    captions = Captions.of(title, currency, unit)
    for name in captions.given if isinstance(item, Problem) or suffix not in CAPTIONED else ():
        warn(f"{name} was not used: it goes with a result as .html, .xlsx or .txt")
    setbacks, chosen = Setbacks(), Sampling.of(correlation=correlation, samples=samples)
    if chosen != Sampling() and (
        isinstance(item, (Problem, CostRange, Simulation, Comparison, Tradeoff))
        or suffix in PLAN_ONLY
    ):
        warn("correlation and samples were not used: they go with a plan's summary or JSON")
    with replacing(path) as stream:
        if isinstance(item, Problem):
            write_problem_as(item, stream, suffix, ranking)
        elif isinstance(item, Comparison):
            scenarios.write_comparison(item, stream, suffix, captions)
        elif isinstance(item, Tradeoff):
            tradeoffs.write_tradeoff(item, stream, suffix, captions)
        else:
            result = replace(Result.of(item, span), captions=captions, setbacks=setbacks)
            result = replace(result, sampling=chosen) if result.solution else result
            result.write(stream, suffix)
    for note in setbacks.notes:
        warnings.warn(note, RuntimeWarning, stacklevel=2)


def check_suffix(kind: type, path: str | os.PathLike[str], to: str | None = None) -> str:
    kind = next((base for base in kind.__mro__ if base in SUFFIXES), kind)
    if kind not in SUFFIXES:
        raise InputError(f"expected a problem or a result to write, got {kind.__name__}")
    suffix = Path(path).suffix.lower() if to is None else f".{str(to).lower().lstrip('.')}"
    if suffix in arrow.SUFFIXES:
        import_pyarrow()  # Its absence is told before any work is done.
    if suffix in SUFFIXES[kind]:
        return suffix
    known = ", ".join(SUFFIXES[kind])
    if to is not None:
        raise InputError(f"the format must be one of {known.replace('.', '')}; got {to!r}")
    raise InputError(
        f"{path}: the extension must be one of {known}; "
        'or name the format, as in --to json (to="json")'
    )


def write_problem_as(problem: Problem, stream: BinaryIO, suffix: str, ranking: Ranking) -> None:
    if suffix in EXPORTERS:
        lines = EXPORTERS[suffix](table_of(problem), check_ranking(ranking))
        stream.writelines(f"{line}\n".encode("ascii") for line in lines)
    else:
        problem_files.write_problem(problem, stream, suffix)
