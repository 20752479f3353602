"""Time fuzzytransport beside the specialists on their own ground, and print Markdown tables.

    python benches/specialists.py [pairs many tied noisy sparse] [--data DIR] [--sizes N ...]

DIR holds `tracking/`: detections in the format of the MOT challenge, as *.txt.gz.
"""

import argparse
from itertools import pairwise
from pathlib import Path
from statistics import geometric_mean

import lapcpp
import laprust
import numpy as np
from scipy.optimize import linear_sum_assignment

import families
import fuzzytransport as ft
import peers
from families import Instance, make
from measure import duration, header, ours, race, row, times

PAIRERS = {"scipy": peers.scipy_assignment, "laprust": peers.laprust, "lapcpp": peers.lapcpp}
DENSE = {"POT": peers.pot, "LEMON": peers.lemon}
SPARSE = {"LEMON": peers.lemon, "cost scaling": peers.cost_scaling, "OR-Tools": peers.ortools}
COLUMNS = "Fastest peer", "Its time", "Ours", "Ratio"


def beside(own: peers.Run, rivals: dict, rounds: int = 3) -> tuple[str, float, float]:
    """The fastest rival, its seconds and ours. A rival that falls behind another is given up."""
    seconds = race({"ours": own} | rivals, rounds, patience=1.5)
    rival = min(seconds.keys() - {"ours"}, key=seconds.get)
    return rival, seconds[rival], seconds["ours"]


def show(name: str, rival: str, other: float, own: float) -> None:
    row(name, rival, duration(other), duration(own), times(other / own))


def pairing(instance: Instance) -> tuple[peers.Run, dict]:
    rivals = {name: peer(instance) for name, peer in PAIRERS.items()}
    return lambda costs=instance.costs: ft.assign(costs).objective, rivals


def pairs(_: argparse.Namespace) -> None:
    header("assign", "Costs", *COLUMNS)
    kinds = families.uniform, families.road, families.few_costs
    shapes = (10, 10), (30, 30), (100, 100), (300, 300), (700, 700), (1800, 1800)
    for m, n in *shapes, (20, 40), (120, 3000), (400, 4000), (900, 2500), (2500, 900), (1000, 1200):
        for family in kinds:
            show(f"{family.__name__} {m}×{n}", *beside(*pairing(make(family, m, n))))


def overlaps(path: Path) -> list[np.ndarray]:
    """One minus the intersection over the union, for the boxes of each frame and the next."""
    table = np.loadtxt(path, delimiter=",")
    frames = [table[table[:, 0] == k, 2:6] for k in np.unique(table[:, 0])]
    matrices = []
    for a, b in ((a[:, None], b[None]) for a, b in pairwise(frames)):
        ends = np.minimum(a[..., :2] + a[..., 2:], b[..., :2] + b[..., 2:])
        shared = (ends - np.maximum(a[..., :2], b[..., :2])).clip(0).prod(-1)
        matrices.append(1 - shared / (a[..., 2:].prod(-1) + b[..., 2:].prod(-1) - shared))
    return matrices


def many(options: argparse.Namespace) -> None:
    header("assign_many, the whole batch", "Matrices", *COLUMNS)
    rng = np.random.default_rng(0)
    cases = {
        f"{k:,} of {n}×{n}": rng.random((k, n, n))
        for k, n in ((10_000, 10), (2000, 30), (300, 100))
    }
    for path in sorted(options.data.glob("tracking/*.txt.gz")) if options.data else ():
        cases[path.name.split(".")[0]] = overlaps(path)
    for name, costs in cases.items():
        rivals = {
            "scipy, a loop": peers.Unscored(
                lambda x=costs: list(map(linear_sum_assignment, x)),
                lambda found, x=costs: sum(c[p].sum() for c, p in zip(x, found)),
            )
        }
        for package in laprust, lapcpp:
            solve, is_list = package.lapjv, isinstance(costs, list)
            rivals[f"{package.__name__}, a loop"] = lambda x=costs, f=solve, extend=is_list: sum(
                [f(c, extend)[0] for c in x]
            )
            if not is_list:
                rivals[package.__name__] = lambda x=costs, f=package.lapjv_batch: f(x)[0].sum()
        show(name, *beside(lambda x=costs: ft.assign_many(x).objective.sum(), rivals))


def transport(instance: Instance, rivals: dict) -> tuple[peers.Run, dict]:
    # LEMON and OR-Tools take only integers.
    values = instance.costs.data if rivals is SPARSE else instance.costs
    names = ["POT"] if (values % 1).any() else list(rivals)
    runs = {name: rivals[name](instance) for name in names}
    if rivals is SPARSE and (instance.supply == 1).all():
        runs["scipy"] = peers.scipy_assignment(instance)
    return ours(instance), runs


def tied(_: argparse.Namespace) -> None:
    header("Many ties, 1500×1500", "Costs", *COLUMNS)
    for family in (x for x in families.TIED if x not in families.TARIFFS):
        show(family.__name__, *beside(*transport(make(family, 1500, 1500), DENSE)))


def noisy(options: argparse.Namespace) -> None:
    header("Tariffs, 1500×1500", "Costs", "Plain", *(x.__name__ for x in families.NOISES))
    ratios = []
    for family in families.TARIFFS:
        rng = np.random.default_rng(options.seed)
        plain = family(rng, 1500, 1500)
        for costs in plain.costs, *(noise(rng, plain.costs) for noise in families.NOISES):
            _, other, own = beside(*transport(plain._replace(costs=costs), DENSE), 2)
            ratios.append(other / own)
        row(family.__name__, *map(times, ratios[-4:]))
    print(f"\nGeometric mean: {times(geometric_mean(ratios))}.")


def sparse(options: argparse.Namespace) -> None:
    header("Sparse and square", "Routes", *COLUMNS)
    for size in options.sizes:
        for family in families.SQUARE_AND_SPARSE:
            instance = make(family, size, size)
            for name, case in ("", instance), (", units", families.in_units(instance)):
                show(f"{family.__name__} {size:,}{name}", *beside(*transport(case, SPARSE), 2))


if __name__ == "__main__":
    tables = {table.__name__: table for table in (pairs, many, tied, noisy, sparse)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=list(tables))
    parser.add_argument("--data", type=Path)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20_000, 100_000])
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for chosen in arguments.tables:
        tables[chosen](arguments)
