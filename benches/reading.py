"""How fast problems are read and written: beside pandas, and as the input grows tenfold.

python benches/reading.py [--scale 0.1]
python benches/reading.py --against OTHER/python    # only: beside another built checkout
"""

import argparse
import io
import math
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import fuzzytransport as ft
from fuzzytransport.io.writing.problem_files import write_problem
from fuzzytransport.problem import table_of

# The name, the suffix, whether the problem is sparse, and the routes of the larger size.
FORMATS = [
    ("CSV tableau", ".csv", False, 1_000_000),
    ("CSV route list", ".csv", True, 1_000_000),
    ("JSON", ".json", False, 1_000_000),
    ("XLSX tableau", ".xlsx", False, 200_000),
]


def fuzzy_problem(routes, is_sparse=False):
    random = np.random.default_rng(0)
    side = routes // 20 if is_sparse else math.isqrt(routes)
    shape = (side * 20,) if is_sparse else (side, side)
    costs = np.sort(random.integers(100, 100_000, (*shape, 4)), axis=-1) / 100
    if is_sparse:
        k = np.arange(side * 20)
        costs = ft.Routes(k // 20, (k // 20 + k % 20) % side, costs, shape=(side, side))
    names = ([f"{letter}{k}" for k in range(side)] for letter in "SD")
    return ft.Problem(costs, *random.integers(50, 500, (2, side)), *names)


def seconds(work, clock=time.perf_counter):
    start = clock()
    work()
    return clock() - start


def beside_pandas(routes):
    import pandas as pd

    problem, stream = fuzzy_problem(routes), io.BytesIO()
    write_problem(problem, stream, ".csv")
    ours = stream.getvalue()
    assert ft.read(io.BytesIO(ours)) == problem
    m, n = problem.shape
    print(f"{m}×{n} fuzzy CSV beside pandas on the same numbers (target: at most 2)")
    for shape in (m, 4 * n), (m * n, 4):
        plain = pd.DataFrame(problem.costs.reshape(shape)).to_csv(index=False).encode()
        readers = (ft.read, ours), (pd.read_csv, plain)
        rounds = [
            [seconds(lambda f=reader, x=data: f(io.BytesIO(x))) for reader, data in readers]
            for _ in range(5)
        ]
        own, peer = np.min(rounds, axis=0)
        print(f"  {shape[1]:>5} plain columns: {own:.3f} s / {peer:.3f} s = {own / peer:.2f}")


def beside_openpyxl(routes):
    import openpyxl

    def values(stream):
        return list(openpyxl.load_workbook(stream, read_only=True).active.values)

    fuzzy = fuzzy_problem(routes)
    crisp = ft.Problem(fuzzy.costs[..., 0], fuzzy.supply, fuzzy.demand)
    print("XLSX in CPU time, beside openpyxl fetching the bare values")
    for name, problem in ("crisp", crisp), ("fuzzy", fuzzy):
        write_problem(problem, stream := io.BytesIO(), ".xlsx")
        data = stream.getvalue()
        assert ft.read(io.BytesIO(data)) == problem
        own, peer = (
            seconds(lambda f=reader, x=data: f(io.BytesIO(x)), time.process_time)
            for reader in (ft.read, values)
        )
        print(f"  {name}: {routes / own:,.0f} cells a second, {peer / own:.1f} times as many")


def beside_columns(routes):
    problem = fuzzy_problem(routes, is_sparse=True)
    network, sources, destinations = problem.costs, problem.sources, problem.destinations
    table = {
        "from": np.array(sources, object)[network.rows],
        "to": np.array(destinations, object)[network.columns],
    } | {f"cost_{tag}": column for tag, column in zip("abcd", network.costs.T)}
    supply = {"name": sources, "supply": problem.supply}
    demand = {"name": destinations, "demand": problem.demand}
    taken = seconds(lambda: ft.Problem.from_tables(table, supply, demand))
    print(f"from_tables, {len(network.rows):,} fuzzy routes: {taken:.2f} s")


# Prints the least CPU time of three reads of a file. The first pays for the imports.
_TIMER = """
import sys, time, timeit, fuzzytransport as ft
print(min(timeit.repeat(lambda: ft.read(sys.argv[1]), timer=time.process_time, number=1, repeat=3)))
"""


def beside_checkout(other, scale, folder):
    """Each side reads the same files in a process of its own, turn and turn about."""
    print(f"CPU time here and in {other}; above 1, this checkout is faster")
    checkouts = Path(ft.__file__).parents[1], other
    for name, suffix, is_sparse, routes in FORMATS:
        fuzzy = fuzzy_problem(int(routes * scale), is_sparse)
        lows = table_of(fuzzy).expanded("costs", table_of(fuzzy).compact("costs")[:, 0].copy())
        crisp = ft.Problem(lows, fuzzy.supply, fuzzy.demand, fuzzy.sources, fuzzy.destinations)
        for kind, problem in ("crisp", crisp), ("fuzzy", fuzzy):
            ft.write(problem, path := folder / f"{kind}{suffix}")
            command = sys.executable, "-c", _TIMER, path
            rounds = [
                float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(x)}))
                for x in checkouts * 2
            ]
            own, peer = min(rounds[::2]), min(rounds[1::2])
            print(f"  {kind} {name:<14} {own:6.3f} s, {peer:6.3f} s: {peer / own:5.2f}", flush=True)


def megabytes(field):
    """A figure of this process from Linux, which also counts what Rust allocates."""
    line = next(x for x in Path("/proc/self/status").read_text().splitlines() if field in x)
    return int(line.split()[1]) / 1024


def measure(path, routes, is_sparse, is_writing):
    """The time and the added peak memory of one read or write. It runs in a fresh process."""
    import openpyxl  # noqa: F401 (its import is no part of the work)

    problem = fuzzy_problem(routes, is_sparse) if is_writing else None

    def write():
        with open(path, "wb") as stream:
            write_problem(problem, stream, path.suffix)

    work = write if is_writing else lambda: ft.read(path)
    if not Path("/proc/self/clear_refs").exists():
        return seconds(work), math.nan
    Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak so far.
    before = megabytes("VmRSS")
    return seconds(work), megabytes("VmHWM") - before


def growth(scale, folder):
    print("Ten times the input (target: about ten times the time and the memory)")
    context = multiprocessing.get_context("spawn")
    for name, suffix, is_sparse, routes in FORMATS:
        for verb in "write", "read":
            figures = []
            for size in int(routes * scale) // 10, int(routes * scale):
                task = folder / f"{size}{suffix}", size, is_sparse, verb == "write"
                with ProcessPoolExecutor(1, context) as pool:
                    figures.append(pool.submit(measure, *task).result())
            (short, little), (long, much) = figures
            print(
                f"  {verb:<5} {name:<14} {size:>9,} routes {long:6.2f} s ({long / short:4.1f}×) "
                f"{much:5.0f} MB ({much / max(little, 1):4.1f}×)"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="a factor on every size")
    parser.add_argument("--against", type=Path, help="the python folder of another checkout")
    arguments = parser.parse_args()
    scale = arguments.scale
    with tempfile.TemporaryDirectory() as folder:
        if arguments.against:
            beside_checkout(arguments.against, scale, Path(folder))
            sys.exit()
        beside_pandas(int(1_000_000 * scale))
        beside_openpyxl(int(200_000 * scale))
        beside_columns(int(1_000_000 * scale))
        growth(scale, Path(folder))
