"""The flags that give every route one limit, or every line one price."""

from __future__ import annotations

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from typing import Any

from .. import _core
from .._data.figures import AT_SITES, CHOICES, FIGURES, LIMITS, OPTIONAL, PROBLEM, ROUTES
from ..errors import CellError, InputError
from ..problem import Problem, table_of, with_account, with_notes
from ..trapezoid import Trapezoid

_FLAGGED = [name for name in OPTIONAL if FIGURES[name].help]


def add_terms(command: ArgumentParser) -> None:
    group = command.add_argument_group(
        "limits and prices",
        "One value for all routes, sources or destinations, such as 50, 50±5 or\n"
        "[40,50,70]. Without a price, the smaller total is shipped in full.",
    )
    sites = command.add_argument_group(
        "sites and choices of yes or no",
        "Likewise one value for all. From --opening-cost on they bring choices, whose\n"
        "proof can take long.",
    )
    for figure in map(FIGURES.__getitem__, _FLAGGED):
        place = sites if figure.name in (*AT_SITES, *CHOICES) else group
        how: dict[str, Any] = {"type": fuzzy_value, "metavar": "VALUE"}
        if figure.is_flag:
            how = {"action": "store_true", "default": None}
        elif figure.on == PROBLEM:
            how = {"type": int, "metavar": "N"}
        # It is the everyday way out of "no plan exists", so it stands with the first options.
        (command if figure.name == "shortage_cost" else place).add_argument(
            flag(figure.name), help=figure.help, **how
        )


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def given_terms(options: Namespace) -> dict[str, Any]:
    return {name: value for name in _FLAGGED if (value := vars(options).get(name)) is not None}


def with_terms(problem: Problem, terms: dict[str, Any]) -> Problem:
    """The problem with the values of these flags. None may take the place of one in its file."""
    if not terms:
        return problem
    if "throughput" in terms and not table_of(problem).is_network:
        raise InputError("--throughput goes with a network; a source's supply is the most it sends")
    for name in terms:
        if table_of(problem).points and FIGURES[name].on == ROUTES:
            raise InputError(
                f"a problem between places cannot honour {name} ({flag(name)}); "
                "for that, give a tableau or a list of routes with their costs"
            )
        if table_of(problem).has(name):
            noun = FIGURES[name].title.lower()
            noun = f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
            raise InputError(f"{flag(name)} is given, but the problem has {noun} of its own")
    try:
        changed = replace(problem, **{x: _placed(problem, x, y) for x, y in terms.items()})
    except CellError as error:
        # A fault that lies in the flag alone is in no route more than in another.
        if error.array in terms and not table_of(problem).has(*LIMITS):
            raise InputError(f"{flag(error.array)}: {error.cause}") from None
        raise
    return with_account(with_notes(changed, *problem.notes), *problem.provenance)


def _placed(problem: Problem, name: str, value: Any) -> Any:
    """In a network, a customer has nothing to send, and only a customer has a demand to meet."""
    table = table_of(problem)
    if not table.is_network or name not in ("minimum_sent", "minimum_received", "single_source"):
        return value
    is_meant = table.is_depot() & (name == "minimum_sent")
    is_meant[table.side_indices(FIGURES[name].on)] = True
    return [value if x else 0 for x in is_meant]


def fuzzy_value(text: str) -> float | Trapezoid:
    """A value as a file would spell it, with a decimal point."""
    if text.strip().lower() == "inf":
        return math.inf
    if "," in text and not text.strip().startswith(("[", "(")):
        raise ArgumentTypeError(
            f"{text!r} may be one number or several; write a number without commas, such as "
            "1200.5, or corners in brackets, such as [40,50,70]"
        )
    cells, ids = _core.Cells.of([text], [False])
    corners = cells.with_spans().values(ids, False, False).ravel().tolist()
    if not corners or not all(map(math.isfinite, corners)):
        raise ArgumentTypeError(f"expected a value such as 50, 50±5 or [40,50,70], got {text!r}")
    try:
        return corners[0] if len(set(corners)) == 1 else Trapezoid(*corners)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None
