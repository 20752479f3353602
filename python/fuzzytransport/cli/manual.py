"""What `--help` says of the command and of each subcommand, around the list of its flags.

The lines are printed as they stand, so they are kept within 80 columns.
"""

from __future__ import annotations

import textwrap
from argparse import RawDescriptionHelpFormatter
from typing import NamedTuple


class Formatter(RawDescriptionHelpFormatter):
    """Never breaks a value or a flag, such as `graded-mean`, at its hyphen."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(text, width, break_on_hyphens=False)


class Page(NamedTuple):
    """`summary` stands in the list of subcommands. Each example follows the program's name."""

    summary: str
    operands: str
    description: str
    examples: tuple[str, ...]

    @property
    def epilog(self) -> str:
        lines = (f"  fuzzytransport {example}" for example in self.examples)
        return "\n".join(["examples:", *lines])


DESCRIPTION = """\
Find the cheapest way to ship goods from sources to destinations. Each cost,
supply and demand is a plain number or an uncertain (fuzzy) one."""

EPILOG = """\
to begin:
  fuzzytransport example > problem.csv
  fuzzytransport solve problem.csv -o report.html
  fuzzytransport solve --help

a workbook for your own figures:
  fuzzytransport template              low, likely and high figures
  fuzzytransport template --network    sites, fixed costs, scenarios and CO2

exit status:
  0 solved, 1 no plan, 2 bad input, 3 time limit, 4 unbounded, 5 internal error"""

_FILES = "FILE [DESTINATIONS]"

_PROBLEM = """\
FILE holds a list of routes, or a table with a row for each source and a column
for each destination, such as this:

    ,        Oslo,  Lyon,       Supply
    Leeds,   9,     14±1,       45
    Graz,    x,     6 / 7 / 9,  20
    Demand,  30,    35,

A value is a number, a number ± its spread, low / likely / high, or the four
corners of a trapezoid. An x closes a route."""

PAGES = {
    "solve": Page(
        "find the best plan",
        _FILES,
        f"Find the best plan, and say what uncertainty does to it.\n\n{_PROBLEM}",
        (
            "solve problem.csv -o report.html -o plan.xlsx",
            "solve problem.csv --shortage-cost 25 --hedge -o report.html",
            "solve network.xlsx --gap 1% --time-limit 60 -o report.html",
            "solve problem.csv --steps --start north-west",
            "solve problem.csv --capacity 200 --shortage-cost 25 --json",
            "solve plants.csv customers.csv --rate 0.1",
        ),
    ),
    "simulate": Page(
        "find what the problem or a plan is likely to cost",
        _FILES,
        "Draw many scenarios at random, and give the mean cost, its spread and the chance\n"
        "of a shortage: for a plan that is kept in all of them, or for planning again.\n\n"
        f"{_PROBLEM}",
        ("simulate problem.csv --correlation 0.5", "simulate problem.csv --plan today.csv --json"),
    ),
    "compare": Page(
        "set scenarios, or several problems, side by side",
        "FILE [FILE ...]",
        "Solve each problem as it is, and under each scenario of its sheet Scenarios.\n"
        "That has a row for each change, such as these:\n\n"
        "    Scenario,     Figure,  Where,         Change\n"
        "    Fuel up,      Cost,    all,           +15%\n"
        "    Plant down,   Supply,  Leeds,         0\n"
        "    Toll,         Cost,    Graz > Lyon,   +2\n\n"
        "A change with a sign is added, and one without is the new value.",
        ("compare network.xlsx -o scenarios.html", "compare march.xlsx april.xlsx --json"),
    ),
    "tradeoff": Page(
        "show what it costs to lower a measure, such as CO2",
        _FILES,
        "Draw the least cost for every limit on a measure, and say what the first savings\n"
        "cost. A measure is a further figure for each unit on each route, as here:\n\n"
        "    From,   To,    Cost,  CO2,  Supply,  Demand\n"
        "    Leeds,  Oslo,  9,     4,    45,      30\n"
        "    Graz,   Oslo,  12,    1,    20,      30\n\n"
        "Name it with --measure, unless it is the only one and is headed CO2 or\n"
        "Emissions. With choices of yes or no, only --limit works.",
        ("tradeoff lanes.csv -o curve.html", "tradeoff lanes.csv --measure Days --limit 400"),
    ),
    "range": Page(
        "find the best and the worst optimum over all scenarios",
        _FILES,
        "Find the best and the worst that the optimum can be, if each uncertain figure\n"
        "may lie anywhere in its range and the plan is made once they are all known.\n\n"
        f"{_PROBLEM}",
        ("range problem.csv --alphas 0,1", "range problem.csv --shortage-cost 25"),
    ),
    "assign": Page(
        "pair rows with columns, from a matrix of costs or from points",
        _FILES,
        "Give each row a column of its own, at the least total cost. FILE holds a matrix\n"
        "of costs, with or without names, and needs no supply or demand. An x forbids a\n"
        "pair. If one side is longer, some of its lines stay unpaired.",
        ("assign jobs.csv --steps", "assign drivers.csv pickups.csv --limit 5"),
    ),
    "batch": Page(
        "solve one problem for each line of JSON Lines",
        "[FILE]",
        "Solve a stream of problems. Each line is a JSON object, such as this:\n\n"
        '    {"id": 7, "costs": [[1, [2, 3, 5]]], "supply": [3], "demand": [1, 2]}\n\n'
        "A value is a number or a list of 2 to 4 corners, and null closes a route. The\n"
        'answers are lines of JSON in the same order, each with a "status": solved,\n'
        "infeasible, unbounded, invalid, time-limit or internal-error. A failure does not\n"
        "stop the rest.",
        ("batch problems.jsonl -o answers.jsonl",),
    ),
    "check": Page(
        "show the problem as it is understood, without solving it",
        _FILES,
        "Show the problem as it is understood, which cells were read, and what was passed\n"
        f"over. Nothing is solved.\n\n{_PROBLEM}",
        ("check problem.csv", "check book.xlsx --costs B2:E4 --supply F2:F4 --demand B5:E5"),
    ),
    "convert": Page(
        "write a problem in another format",
        _FILES,
        "Write a problem in another format; give --output or --to. MPS and DIMACS are for\n"
        "other solvers, and hold each fuzzy value as one number, its rank. The other\n"
        "formats read back as the same problem.",
        ("convert problem.csv -o problem.mps", "convert problem.csv --to json"),
    ),
    "example": Page(
        "print a small problem as a file to start from",
        "",
        "Print a problem of 3 sources and 4 destinations as CSV. It is the example in\n"
        '"Trapezoidal Fuzzy Numbers for the Transportation Problem", by Chaudhuri, De,\n'
        "Chatterjee and Mitra, whose method --steps shows.",
        ("example > problem.csv", "example | fuzzytransport solve - --steps"),
    ),
    "template": Page(
        "write a workbook to fill in with low, likely and high figures",
        "",
        "Write a workbook with the sheets Low, Likely and High. Type every cost, supply\n"
        "and demand on all three, with x for a closed route, and then give it to solve.\n"
        "With --network it has sites, customers, lanes and scenarios instead.\n"
        "An existing file is never replaced.",
        (
            "template -o costs.xlsx --sources Leeds,Graz --destinations 5",
            "template --network -o network.xlsx",
        ),
    ),
}
