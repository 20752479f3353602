"""Solving several problems, or one under several scenarios, to set them side by side."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from typing import Any

from ..errors import InfeasibleError, InputError, InputWarning, TimeLimitError, UnboundedError, warn
from ..problem import Problem, with_notes, with_provenance
from ..scenarios import Comparison, Outcome
from ..scenarios.changes import Change, changed
from ..solver import solve
from .reading.cells.source import loading_once
from .reading.dispatch import read_problem
from .reading.options import Options
from .reading.scenarios import SHEET_NOTE, read_scenarios
from .reading.vocabulary.words import fold

_STATUSES = {InfeasibleError: "infeasible", UnboundedError: "unbounded"}
# A problem by its name, with its scenarios.
Case = tuple[str, Problem, dict[str, list[Change]]]


def compare(*problems: Any, scenarios: Any = None, **options: Any) -> Comparison:
    """Solve each problem, as it is and under each scenario. One without a plan says why.

    Each of `problems` is a `Problem`, a dict of them by name, or a file, whose sheet Scenarios is
    read with it. `scenarios` gives others: a file or a table with the columns Scenario, Figure,
    Where and Change, or a list of such rows. The `options` are those of `solve`, for each solve.

    >>> problem = Problem([[4, 6], [9, 3]], [10, 20], [5, 20], ["Leeds", "Graz"], ["Oslo", "Lyon"])
    >>> rows = [("Fuel up", "cost", "all", "+10%"), ("Strike", "cost", "Graz > Lyon", "closed")]
    >>> [(x.name, x.objective) for x in compare(problem, scenarios=rows)]
    [('Base', 80.0), ('Fuel up', 88.0), ('Strike', None)]
    """
    named = [
        pair
        for k, given in enumerate(problems, 1)
        for pair in (given.items() if isinstance(given, Mapping) else [(_name(given, k), given)])
    ]
    cases = [case_of(str(name), given, scenarios, Options()) for name, given in named]
    for note in dict.fromkeys(note for _, problem, _ in cases for note in problem.notes):
        warn(note)
    return compared(cases, options)


def _name(given: Any, position: int) -> str:
    return str(given) if isinstance(given, (str, os.PathLike)) else f"Problem {position}"


def case_of(name: str, given: Any, scenarios: Any, options: Options, read: Any = None) -> Case:
    """`read` takes the place of reading a file without options."""
    notes: list[str] = []

    def changes_to(problem: Problem, source: Any) -> dict[str, list[Change]]:
        own = replace(options, measures=tuple(problem.measures or ()))
        return read_scenarios(source, own, notes, is_optional=scenarios is None)

    if isinstance(given, Problem):
        found = {} if scenarios is None else changes_to(given, scenarios)
        # The caller's own problem must not gain notes.
        problem = with_notes(replace(given), *notes) if notes else given
        return name, problem, found
    with loading_once(), warnings.catch_warnings():
        # The caller tells the notes, once the scenarios have added theirs.
        warnings.simplefilter("ignore", InputWarning)
        problem = read(given) if read else read_problem(given, None, None, options)
        found = changes_to(problem, given if scenarios is None else scenarios)
        if scenarios is None:
            with_provenance(problem, notes=tuple(x for x in problem.notes if x != SHEET_NOTE))
    return name, with_notes(problem, *notes), found


def compared(cases: list[Case], options: Mapping[str, Any]) -> Comparison:
    # Every change is made before anything is solved, so that a slip is told at once.
    scenarios = list(_scenarios(cases))
    if len(scenarios) < 2:
        raise InputError(
            "there is nothing to compare: give several problems, or scenarios, such as a sheet "
            "Scenarios with the columns Scenario, Figure, Where and Change"
        )
    names = [name for name, _, _ in scenarios]
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"two of the scenarios are called {name!r}")
    return Comparison(tuple(_outcome(*scenario, options) for scenario in scenarios))


def _scenarios(cases: list[Case]) -> Iterator[tuple[str, tuple[str, ...], Problem]]:
    short = [Path(name).name for name, _, _ in cases]
    for (name, problem, scenarios), file in zip(cases, short):
        name = file if os.path.isfile(name) and short.count(file) == 1 else name
        yield name if cases[1:] else "Base", (), problem
        for title, changes in scenarios.items():
            other = reduce(partial(changed, fold=fold), changes, problem)
            yield f"{name}: {title}" if cases[1:] else title, tuple(x.text for x in changes), other


def _outcome(
    name: str, changes: tuple[str, ...], problem: Problem, options: Mapping[str, Any]
) -> Outcome:
    outcome = partial(Outcome, name, changes, problem)
    try:
        return outcome(solve(problem, **options), "solved", None)
    except TimeLimitError as error:
        return outcome(error.solution, "time-limit", str(error))
    except (InfeasibleError, UnboundedError) as error:
        return outcome(None, _STATUSES[type(error)], str(error))
