"""A long list of routes, from CSV to the answer and back to CSV, beside pandas and LEMON.

python benches/lanes.py [--scale 0.1]

The command and its peer are timed as whole processes, start-up included.
"""

import argparse
import compileall
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import families
import fuzzytransport as ft
from measure import duration, header, race, row, times
from peers import Unscored

# Takes the plan's file, the routes, and the two tables of quantities if there are any.
PEER = """
import sys
import numpy as np, pandas as pd
from pylmcf.pylmcf_cpp import lmcf

routes, *sides = map(pd.read_csv, sys.argv[2:])
(tails, sources), (heads, destinations) = map(pd.factorize, (routes.source, routes.destination))
if sides:
    supply = sides[0].set_index("source").supply[sources].to_numpy()
    demand = sides[1].set_index("destination").demand[destinations].to_numpy()
else:
    supply, demand = np.zeros(len(sources), int), np.zeros(len(destinations), int)
    supply[tails], demand[heads] = routes.supply, routes.demand
costs = routes.cost.to_numpy()
costs = np.rint(100 * costs).astype(int) if costs.dtype == float else costs.copy()
flows = lmcf(np.r_[supply, -demand], tails, heads + len(supply), demand[heads] + 1, costs)
routes[flows > 0].assign(quantity=flows[flows > 0]).to_csv(sys.argv[1], index=False)
"""


def tables(scale: float) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each destination has 20 routes, and each row repeats the quantities of its ends."""
    m, n = max(60, round(2000 * scale)), round(50_000 * scale)
    for family, in_cents in (families.nearest, True), (families.scattered, False):
        costs, supply, demand = families.make(family, m, n)
        listed = costs.tocoo()
        columns = {
            "source": [f"Plant {i}" for i in listed.row],
            "destination": [f"Store {j}" for j in listed.col],
            "cost": listed.data / 100 if in_cents else listed.data.astype(int),
            "supply": supply.astype(int)[listed.row],
            "demand": demand.astype(int)[listed.col],
        }
        yield f"{family.__name__}, {'cents' if in_cents else 'whole'}", pd.DataFrame(columns)


def run(*arguments: object) -> bytes:
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True).stdout


def solving(name: str, table: pd.DataFrame, folder: Path) -> None:
    whole, routes, supply, demand, plan = (
        folder / f"{x}.csv" for x in ("whole", "routes", "supply", "demand", "plan")
    )
    table.to_csv(whole, index=False)
    table[["source", "destination", "cost"]].to_csv(routes, index=False)
    table[["source", "supply"]].drop_duplicates().to_csv(supply, index=False)
    table[["destination", "demand"]].drop_duplicates().to_csv(demand, index=False)

    def planned_cost(_: bytes) -> float:
        shipped = pd.read_csv(plan)[["source", "destination", "quantity"]].merge(table)
        return float(shipped.quantity @ shipped.cost)

    for layout, files, given in (
        ("one file", [whole], [whole]),
        ("three files", [routes, supply, demand], [routes, "--supply", supply, "--demand", demand]),
    ):
        ours = "-m", "fuzzytransport", "solve", *given
        seconds = race(
            {
                "peer": Unscored(lambda x=files: run("-c", PEER, plan, *x), planned_cost),
                "--output": Unscored(lambda x=ours: run(*x, "--output", plan), planned_cost),
                "--json": Unscored(
                    lambda x=ours: run(*x, "--json"), lambda x: json.loads(x)["objective"]
                ),
            }
        )
        other = seconds.pop("peer")
        for flag, own in seconds.items():
            row(f"{name}, {layout}, {flag}", duration(other), duration(own), times(other / own))


def writing(name: str, table: pd.DataFrame, folder: Path) -> None:
    """pandas is given the table that we write, with its whole numbers as integers."""
    table.to_csv(path := folder / "whole.csv", index=False)
    problem, ours, theirs = ft.read(path), folder / "ours.csv", folder / "theirs.csv"
    ft.write(problem, ours)
    same = pd.read_csv(ours)
    whole = [key for key in same.select_dtypes(float) if not (same[key] % 1).any()]
    same = same.astype(dict.fromkeys(whole, "Int64"))

    def optimum(path: Path) -> float:
        return ft.solve(ft.read(path)).objective

    other, own = race(
        {
            "pandas": Unscored(lambda: same.to_csv(theirs, index=False), lambda _: optimum(theirs)),
            "ours": Unscored(lambda: ft.write(problem, ours), lambda _: optimum(ours)),
        }
    ).values()
    row(name, duration(other), duration(own), times(other / own))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="a factor on the million routes")
    cases = list(tables(parser.parse_args().scale))
    # An installed package has its bytecode, as the peers have, and a checkout may not.
    compileall.compile_dir(Path(ft.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as temporary:
        for work, peer in (solving, "pandas and LEMON"), (writing, "pandas"):
            title = f"{work.__name__.capitalize()} {len(cases[0][1]):,} routes"
            header(title, "Routes and costs", peer, "Ours", "Ratio")
            for case in cases:
                work(*case, Path(temporary))
