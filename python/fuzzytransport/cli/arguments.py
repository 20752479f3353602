"""The subcommands and their flags."""

from __future__ import annotations

import csv
import math
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace, _ActionsContainer
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from .. import __version__
from .._arguments.options import BALANCES, METHODS, MODELS, RANKINGS, STARTS
from .._arguments.other_kinds import KINDS
from .._data.figures import FIGURES, OPTIONAL
from ..distances import METRICS
from ..errors import warn
from . import manual
from .terms import add_terms, flag, fuzzy_value

# The flags that `read` takes under the same names, with their help.
READING: dict[str, tuple[str, str]] = {
    "sheet": ("NAME", "the sheet to read, if several of a workbook hold tables"),
    "costs": ("RANGE", "the cells of the costs, such as Rates!C4:F6; or a range for each corner"),
    "supply": (
        "WHERE",
        "the cells of the supply, as for --costs; or a file or sheet that lists it",
    ),
    "demand": (
        "WHERE",
        "the cells of the demand, as for --costs; or a file or sheet that lists it",
    ),
    "encoding": ("NAME", "the code page of a text file, such as cp1250"),
    "delimiter": (
        "MARK",
        "what parts the cells: a character, tab, space (any run) or spaces (two or more)",
    ),
    "decimal": ("MARK", "the decimal mark: . or ,"),
    "spaces": ("KIND", "thousands or corners: whether 100 200 is one number or two"),
    "empty": ("KIND", "closed or zero: what an empty cost means"),
    "layout": (
        "KIND",
        "routes for a list of routes; network for one whose names may all pass goods on; "
        "amounts-last or amounts-first for a table whose quantities follow or precede its costs",
    ),
    "labels": ("KIND", "which lines of a table have names: both, rows, columns or none"),
    "source_column": ("HEADER", "where each route starts"),
    "destination_column": ("HEADER", "where each route ends"),
    "cost_column": ("HEADER", "the cost of a unit on each route"),
    "supply_column": ("HEADER", "what each source has"),
    "demand_column": ("HEADER", "what each destination needs"),
    **{
        f"{x.column}_column": ("HEADER", f"{x.help or 'the ' + x.words}; none ignores it")
        for x in map(FIGURES.__getitem__, OPTIONAL)
    },
    "status_column": ("HEADER", "whether each route is open or closed; none ignores it"),
    "ignore": ("FIGURES", "solve without figures that cannot be honoured, such as fixed-cost"),
}

# What `--time-limit` does in each subcommand.
_STOPS = "stop after this long, show the best plan found, and exit with status 3"
_SEARCHES = "search for the worst case for at most this long, and give the worst found"
_EACH_LINE = "the time for each line, after which its status is time-limit"

_FORMATS = (
    ".html (a report), .xlsx, .csv, .tsv, .json, .parquet, .arrow or .txt; .md and .tex hold only "
    "steps"
)

# On one side of a template.
_MOST_NAMES = 2000


class _LastCounts(Action):
    """Stores a value, and warns if that cancels one given earlier."""

    def __call__(
        self, parser: ArgumentParser, options: Namespace, value: Any, word: str | None = None
    ) -> None:
        given, earlier = vars(options).setdefault("given", set()), getattr(options, self.dest)
        if self.dest in given and earlier != value:
            warn(f"{word} is repeated: {value} is used, and {earlier} is not")
        given.add(self.dest)
        setattr(options, self.dest, value)


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="fuzzytransport",
        description=manual.DESCRIPTION,
        epilog=manual.EPILOG,
        formatter_class=manual.Formatter,
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str) -> ArgumentParser:
        page = manual.PAGES[name]
        added = commands.add_parser(
            name,
            help=page.summary,
            usage=f"%(prog)s {page.operands} [options]".replace("  ", " "),
            description=page.description,
            epilog=page.epilog,
            formatter_class=manual.Formatter,
            # An abbreviation that works today could stop working when a flag is added.
            allow_abbrev=False,
        )
        added.register("action", None, _LastCounts)
        return added

    _solve(command("solve"))
    _simulate(command("simulate"))
    _compare(command("compare"))
    _tradeoff(command("tradeoff"))
    _range(command("range"))
    _assign(command("assign"))
    _batch(command("batch"))
    _check(command("check"))
    _convert(command("convert"))
    command("example")
    _template(command("template"))
    return top


def _solve(command: ArgumentParser) -> None:
    """The everyday options go on the command itself, which `--help` lists before any group."""
    _results(command)
    command.add_argument(
        "--compare",
        metavar="FILE",
        help="add what the plan in this file costs, what it breaks, and what the optimum saves",
    )
    add_terms(command)
    command.add_argument(
        "--hedge",
        action="store_true",
        help="find the plan of least mean cost, for when it is fixed before the figures are known; "
        "it needs a shortage cost or --service",
    )
    command.add_argument(
        "--service",
        type=_share,
        metavar="LEVEL",
        help="hedge so that each demand is covered, and each supply suffices, with at least this "
        "chance, such as 95%% or 0.95",
    )
    command.add_argument(
        "--compromise",
        action="store_true",
        help="find the plan that is fairest to the cost and to every measure, such as CO2, by "
        "Zimmermann's max-min, and show the pay-off table",
    )
    _chances(command)
    more = command.add_argument_group("more in the result")
    more.add_argument(
        "--assess",
        action="store_true",
        help="add every figure on what uncertainty does to the plan: the range of its cost, the "
        "risk of a shortage, how firm it is, and which figures matter most",
    )
    more.add_argument(
        "--sensitivity",
        action="store_true",
        help="add how far each cost may move before the plan must, and what more capacity saves",
    )
    more.add_argument(
        "--range",
        action="store_true",
        help="add the best and the worst optimum over all scenarios, at several levels",
    )
    more.add_argument(
        "--steps", action="store_true", help="show every tableau of the textbook method (MODI)"
    )
    more.add_argument(
        "--compare-starts",
        action="store_true",
        help="as --steps, and end with a table of every start beside the optimum",
    )
    more.add_argument(
        "--from",
        dest="first_plan",
        metavar="FILE",
        help="as --steps, but start from the plan in this file, and say whether it was optimal",
    )
    more.add_argument(
        "--zero",
        type=_zero,
        metavar="D",
        help="with --steps: start the potentials from the fuzzy zero 0±D, or from these corners "
        "(default: 0.05, or 0 if no cost is fuzzy)",
    )
    _method(command, _STOPS, _ranking, _kind, _model, _gap)
    _search(command, "with --range", "the seed of the genetic search, and of the chances")
    _reading(command)


def _simulate(command: ArgumentParser) -> None:
    _results(command)
    command.add_argument(
        "--plan",
        metavar="FILE",
        help="keep the plan in this file in every scenario (default: plan again for each)",
    )
    add_terms(command)
    _chances(command).add_argument("--seed", type=int, help="the seed of the draws (default: 0)")
    _method(command, "stop after this long, and exit with status 3", _ranking)
    _reading(command)


def _compare(command: ArgumentParser) -> None:
    _results(command)
    command.add_argument(
        "--scenarios",
        metavar="FILE",
        help="a table of changes, in place of each file's own sheet Scenarios",
    )
    add_terms(command)
    stops = "the time for each scenario, which then shows its best plan"
    _method(command, stops, _ranking, _gap)
    _reading(command, takes_several=True)


def _tradeoff(command: ArgumentParser) -> None:
    _results(command, ".html, .xlsx, .csv, .tsv, .json or .txt")
    command.add_argument(
        "--limit",
        type=float,
        metavar="X",
        help="give the best plan whose measure is at most X, in place of the curve",
    )
    add_terms(command)
    _method(command, "stop after this long, and exit with status 3", _ranking)
    _reading(command)


def _chances(command: ArgumentParser) -> _ActionsContainer:
    group = command.add_argument_group("chances")
    group.add_argument(
        "--correlation",
        type=_share,
        metavar="X",
        help="how far the figures of one kind move together, from 0 to 1 (default: show both ends)",
    )
    group.add_argument(
        "--samples",
        type=int,
        metavar="N",
        help="how many scenarios to draw (default: 10000, or fewer for a large problem)",
    )
    defaults = {"excess_cost": "0", "overdraw_cost": "the highest shortage cost"}
    for name, default in defaults.items():
        summary = f"{FIGURES[name].help} (default: {default})"
        group.add_argument(flag(name), type=fuzzy_value, metavar="VALUE", help=summary)
    return group


def _range(command: ArgumentParser) -> None:
    _results(command)
    _search(command, "the scenarios")
    add_terms(command)
    _method(command, _SEARCHES)
    _reading(command)


def _assign(command: ArgumentParser) -> None:
    _results(command)
    command.add_argument(
        "--steps", action="store_true", help="show the Hungarian method, step by step"
    )
    command.add_argument(
        "--partial",
        action="store_true",
        help="if forbidden pairs leave no full pairing, make as many pairs as can be made",
    )
    command.add_argument(
        "--limit",
        type=float,
        metavar="X",
        help="make only the pairs that are worth it: minimise the sum of cost - X, so that no "
        "pair costs more than X; with --maximize, X is the least profit",
    )
    _method(command, _STOPS, _ranking)
    _reading(command)


def _batch(command: ArgumentParser) -> None:
    command.add_argument(
        "file",
        nargs="?",
        default="-",
        metavar="FILE",
        help="the problems (default: standard input)",
    )
    _outputs(command, "write the answers to this file, and not to standard output")
    _maximize(command)
    add_terms(command)
    _method(command, _EACH_LINE, _ranking, _model, _gap)


def _check(command: ArgumentParser) -> None:
    command.add_argument("--assign", action="store_true", help="read the file as assign does")
    command.add_argument("--json", action="store_true", help="print one JSON object, not text")
    add_terms(command)
    _reading(command)


def _convert(command: ArgumentParser) -> None:
    _outputs(
        command,
        "write this file, in the format of its extension: .mps, .min (DIMACS), .csv, .tsv, .json, "
        ".xlsx, .parquet or .arrow",
    )
    formats = "mps", "dimacs", "csv", "tsv", "json", "xlsx", "parquet", "arrow", "feather"
    command.add_argument(
        "--to",
        choices=formats,
        help="the format of an output whose name gives none, or else of standard output",
    )
    for add in _ranking, add_terms, _reading:
        add(command)


def _template(command: ArgumentParser) -> None:
    _outputs(command, "the workbook to write (default: template.xlsx)")
    command.add_argument(
        "--network",
        action="store_true",
        help="write the sheets Sites, Customers, Lanes and Scenarios, with an example filled in",
    )
    for side, count in ("source", "3"), ("destination", "4"):
        command.add_argument(
            f"--{side}s",
            type=partial(_names, side.title()),
            default=count,
            action=_LastCounts,
            metavar="N|NAMES",
            help=f"the number of {side}s, or their names between commas (default: {count})",
        )


def _reading(command: ArgumentParser, *, takes_several: bool = False) -> None:
    command.add_argument(
        "file",
        metavar="FILE",
        help="the problem: CSV, text, a workbook, JSON, AMPL, DIMACS, Parquet or Arrow; "
        "- for standard input",
    )
    if takes_several:
        command.add_argument(
            "others", nargs="*", metavar="FILE", help="further problems to set beside it"
        )
        command.set_defaults(second=None)
    else:
        command.add_argument(
            "second",
            nargs="?",
            metavar="DESTINATIONS",
            help="the destinations with their coordinates, if FILE is a table of the sources",
        )
    _maximize(command)
    points = command.add_argument_group(
        "costs from coordinates", "For two tables with latitude and longitude, or x and y."
    )
    points.add_argument(
        "--rate",
        type=fuzzy_value,
        metavar="VALUE",
        help="the cost of a unit over a km or a unit of distance, such as 0.12 or 0.12±0.02 "
        "(default: 1)",
    )
    points.add_argument(
        "--metric",
        choices=METRICS,
        help="the distance: a straight line, its square, along the axes, or km round the Earth "
        "(default: haversine for latitude and longitude, or else euclidean)",
    )
    file = command.add_argument_group(
        "reading the file", "These are seldom needed. An error says when one is."
    )
    columns = command.add_argument_group(
        "the columns of a list of routes",
        "Each is found by its header, unless you name it here. For a figure with a\n"
        "column for each corner, name them all: low,mid,high.",
    )
    command.add_argument(
        "--measure",
        action="append",
        dest="measures",
        metavar="NAME",
        help="a further column or tableau, such as Days, to total along the plan; it may be "
        "repeated. CO2 and Emissions need no flag, and none ignores them",
    )
    for name, (value, summary) in READING.items():
        group = columns if name.endswith("_column") else file
        group.add_argument(flag(name), metavar=value, help=summary)


def _maximize(command: ArgumentParser) -> None:
    sense = command.add_mutually_exclusive_group()
    sense.add_argument(
        "--maximize",
        action="store_true",
        default=None,
        help="the figures on the routes are profits: find the greatest total",
    )
    sense.add_argument(
        "--minimize",
        action="store_false",
        default=None,
        dest="maximize",
        help="the figures on the routes are costs, whatever the file says",
    )


def _results(command: ArgumentParser, formats: str = _FORMATS) -> None:
    _outputs(command, f"also write this file, in the format of its extension: {formats}")
    command.add_argument("--title", metavar="TEXT", help='a heading, such as "Deliveries in March"')
    command.add_argument("--currency", metavar="TEXT", help="shown with costs, such as € or CHF")
    command.add_argument(
        "--unit", metavar="TEXT", help="shown with quantities, such as t or pallets"
    )
    command.add_argument("--json", action="store_true", help="print one JSON object, not text")
    command.add_argument(
        "--to",
        metavar="FORMAT",
        help="the format, such as csv, of an output whose name gives none, or else of standard "
        "output",
    )


def _outputs(command: ArgumentParser, summary: str) -> None:
    command.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=f"{summary}; may be repeated",
    )


def _ranking(command: _ActionsContainer) -> None:
    command.add_argument(
        "--ranking",
        type=lambda text: _numbers(text) if "," in text else text,
        default="mean",
        help=f"how a fuzzy value counts as one number: {', '.join(RANKINGS)}, or a weight for each "
        "of its four corners, such as 0,0,0.5,0.5 (default: mean, their average)",
    )


def _kind(command: _ActionsContainer) -> None:
    command.add_argument(
        "--kind",
        choices=KINDS,
        metavar="KIND",
        help="the values are fuzzy numbers of another kind, to be ranked, solved and added up: "
        f"{', '.join(f'{name} {x.example}' for name, x in KINDS.items())}; --ranking then takes "
        "that kind's weights",
    )


def _model(command: _ActionsContainer) -> None:
    command.add_argument(
        "--model",
        choices=MODELS,
        default="ranked",
        help="ranked (default) plans for one number in place of each fuzzy value; feasible gives "
        "fuzzy shipments that never reach below zero",
    )
    command.add_argument(
        "--start",
        choices=STARTS,
        default="auto",
        help="how the first plan is found; it changes the time and the steps, not the optimum "
        "(default: auto)",
    )


def _gap(command: _ActionsContainer) -> None:
    command.add_argument(
        "--gap",
        type=_gap_share,
        metavar="SHARE",
        help="with choices of yes or no: stop at a plan that is proved to be within this share of "
        "the optimum, such as 1%% or 0.01 (default: 0, prove the optimum)",
    )


def _gap_share(text: str) -> float:
    with suppress(ArgumentTypeError):
        if (share := _share(text)) < 1:
            return share
    raise ArgumentTypeError(f"expected a share below 1, such as 1% or 0.01; got {text!r}")


def _method(
    command: ArgumentParser, timing: str, *choices: Callable[[_ActionsContainer], None]
) -> None:
    group = command.add_argument_group("how it is solved")
    for add in choices:
        add(group)
    group.add_argument(
        "--threads", type=int, metavar="N", help="use at most so many (default: all cores)"
    )
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help=timing)


def _search(
    command: ArgumentParser, title: str, seed: str = "the seed of the genetic search"
) -> None:
    group = command.add_argument_group(title)
    group.add_argument(
        "--alphas",
        type=_numbers,
        help="the levels, between commas: at 0 each figure may lie anywhere from its low to its "
        "high, and at 1 it is as likely (default: 0,0.5,1)",
    )
    group.add_argument(
        "--balance",
        choices=BALANCES,
        help="which scenarios count: those whose supply covers the demand (surplus, the default), "
        "or equals it (exact)",
    )
    group.add_argument(
        "--method",
        choices=METHODS,
        help="how the worst case is found: exact proves it or refuses, genetic searches for it, "
        "and auto (default) proves it where that is quick",
    )
    group.add_argument("--seed", type=int, help=f"{seed} (default: 0)")


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.strip("[]() ").split(",")]
    except ValueError:
        raise ArgumentTypeError(f"expected numbers between commas, got {text!r}") from None


def _share(text: str) -> float:
    """From 0 to 1, or a percentage."""
    digits = text.strip().removesuffix("%")
    try:
        share = float(digits if digits == text.strip() else f"{digits.strip()}e-2")
    except ValueError:
        share = math.nan
    if not 0 <= share <= 1:
        raise ArgumentTypeError(
            f"expected 0 to 1, or 0% to 100%, such as 0.95 or 95%; got {text!r}"
        )
    return share


def _names(noun: str, text: str) -> list[str]:
    """The names between the commas, or so many of `Source 1`, `Source 2` and so on."""
    if text.strip().removeprefix("-").isdecimal():
        names = [f"{noun} {k + 1}" for k in range(min(int(text), _MOST_NAMES + 1))]
    else:
        line = " ".join(text.splitlines())
        names = [x.strip() for x in next(csv.reader([line], skipinitialspace=True), [])]
    if not 0 < len(names) <= _MOST_NAMES or not all(names):
        raise ArgumentTypeError(f"expected 1 to {_MOST_NAMES} names, or their number; got {text!r}")
    if len(set(names)) < len(names):
        raise ArgumentTypeError(f"{max(names, key=names.count)!r} is named twice")
    return names


def _zero(text: str) -> list[float]:
    numbers = _numbers(text)
    return [-numbers[0], 0, numbers[0]] if len(numbers) == 1 else numbers
