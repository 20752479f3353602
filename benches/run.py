"""Time fuzzytransport beside its peers, check that the optima agree, and print Markdown tables."""

import argparse
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import families
import fuzzytransport as ft
import peers
from families import Instance, blur, make
from measure import duration, header, ours, peak_memory, race, row, times

DENSE_PEERS = {"POT": peers.pot, "LEMON": peers.lemon}


def compare(
    title: str,
    instances: Iterable[tuple[str, Instance]],
    rivals: dict = DENSE_PEERS,
    memory: bool = False,
) -> list[float]:
    """A row for each instance. Returns the ratios to the fastest peer."""
    columns = [f"Memory, {name}" for name in ("ours", *rivals)] * memory
    header(title, "Problem", *rivals, "Ours", "Ratio", "One thread", *columns)
    ratios = []
    for name, instance in instances:
        runs = {"ours": ours(instance)} | {rival: peer(instance) for rival, peer in rivals.items()}
        seconds = race(runs | {"one": ours(instance, threads=1)})
        fastest = min(seconds[rival] for rival in rivals)
        ratios.append(fastest / seconds["ours"])
        figures = (duration(seconds[x]) for x in (*rivals, "ours"))
        peaks = map(peak_memory, runs.values() if memory else ())
        row(name, *figures, times(ratios[-1]), times(fastest / seconds["one"]), *peaks)
    return ratios


def five_families(size: int, memory: bool) -> None:
    instances = ((family.__name__, make(family, size, size)) for family in families.MAIN)
    ratios = compare(f"Five families, {size}×{size}", instances, memory=memory)
    print(f"\nGeometric mean: {times(geometric_mean(ratios))}.")


def main_families() -> None:
    five_families(2025, memory=True)


def large() -> None:
    five_families(4096, memory=False)


def shapes() -> None:
    thin = ((families.road, *shape) for shape in ((100, 20_000), (20_000, 100)))
    cases = [*thin, *((family, 1500, 1500) for family in families.STRUCTURED)]
    compare("Other shapes", ((f"{f.__name__} {m}×{n}", make(f, m, n)) for f, m, n in cases))


def small() -> None:
    sizes = (3, 4), (6, 6), (10, 10), (30, 30), (100, 100), (300, 300), (700, 700)
    cases = [(f"{f.__name__} {m}×{n}", make(f, m, n)) for m, n in sizes for f in families.MAIN[:2]]
    compare("One small problem", cases)


def starts() -> None:
    names = "auto", "vogel", "least-cost", "north-west"
    header("A whole solve from each start", "Problem", *names)
    for size in 4, 30, 300, 2025:
        instance = make(families.road, size, size)
        seconds = race({name: ours(instance, start=name) for name in names})
        row(f"road {size}×{size}", *map(duration, seconds.values()))


def real(folder: Path) -> None:
    images = [(f"MNIST {k}", families.mnist(folder / f"mnist/mnist_{k}.txt")) for k in range(5)]
    others = [("OR-Library assign100", families.orlib_assignment(folder / "orlib/assign100.txt"))]
    compare(
        "Public data", [("DOTmark 32×32", families.dotmark(folder / "dotmark")), *images, *others]
    )
    warehouses = families.orlib_warehouses(folder / "orlib/cap41.txt")
    race({"ours": ours(warehouses), "POT": peers.pot(warehouses)}, rounds=1)
    cases = json.loads((folder / "start_method_sets.json").read_text())
    problems = (ft.Problem(case["costs"], case["supply"], case["demand"]) for case in cases)
    agree = np.isclose([ft.solve(x).objective for x in problems], [x["objective"] for x in cases])
    print(f"\ncap41 gives {ours(warehouses)():.12g}.")
    print(f"{agree.sum()} of {len(cases)} small published optima agree.")


def sparse() -> None:
    cases = [(f.__name__, make(f, 2000, 50_000)) for f in (families.nearest, families.scattered)]
    compare(
        "Sparse, 2,000×50,000 with a million routes",
        cases,
        DENSE_PEERS | {"OR-Tools": peers.ortools},
    )


def batches() -> None:
    import ot

    header("Fuzzy batches, for each problem", "Size", "POT", "Ours", "Ratio", "One thread")
    rng = np.random.default_rng(0)
    for count, m, n in (20_000, 3, 4), (10_000, 10, 10), (3000, 30, 30):
        crisp = map(np.array, zip(*(families.uniform(rng, m, n) for _ in range(count))))
        # Symmetric spreads keep the totals of the ranks equal, which POT needs.
        data = [
            x[..., None] * (1 + rng.uniform(0, 0.1, (*x.shape, 1)) * [-1, -0.5, 0.5, 1])
            for x in crisp
        ]

        def loop(data: list[np.ndarray] = data) -> float:
            costs, supply, demand = (x.mean(-1) for x in data)
            return float((np.array([ot.emd(*x) for x in zip(supply, demand, costs)]) * costs).sum())

        runs = {
            t: lambda x=data, t=t: ft.solve_many(*x, threads=t).objective.sum() for t in (None, 1)
        }
        pot, both, one = race({"POT": loop, **runs}).values()
        row(
            f"{m}×{n}",
            duration(pot / count),
            duration(both / count),
            times(pot / both),
            times(pot / one),
        )


def warm() -> None:
    header("Warm start", "Problem", "1% of the", "Cold", "Warm", "Ratio", "With validation")
    rng = np.random.default_rng(0)

    def moved(values: np.ndarray) -> np.ndarray:
        return values * rng.choice([0.95, 1, 1.05], values.shape, p=[0.005, 0.99, 0.005])

    sizes = dict.fromkeys([families.uniform, families.road, families.clustered], (1000, 1000))
    sizes |= dict.fromkeys(families.SQUARE_AND_SPARSE, (20_000, 20_000))
    for family, (m, n) in (sizes | {families.nearest: (2000, 20_000)}).items():
        costs, supply, demand = instance = make(family, m, n)
        earlier = ft.solve(ft.Problem(*instance))
        if isinstance(costs, np.ndarray):
            other, quantities = moved(costs), (moved(supply), moved(demand))
        else:
            # On few routes, only more supply and less demand are sure to leave a plan.
            quantities = np.maximum(supply, moved(supply)), np.minimum(demand, moved(demand))
            other = costs.copy()
            other.data = moved(costs.data)
        for name, data in ("costs", (other, supply, demand)), ("quantities", (costs, *quantities)):
            problem, starts = ft.Problem(*data), (None, earlier)
            runs = {
                f"solve {k}": lambda p=problem, s=s: ft.solve(p, warm_start=s).objective
                for k, s in enumerate(starts)
            }
            runs |= {f"all {k}": ours(data, warm_start=s) for k, s in enumerate(starts)}
            cold, hot, cold_whole, hot_whole = race(runs).values()
            row(
                f"{family.__name__} {m:,}×{n:,}",
                name,
                duration(cold),
                duration(hot),
                times(cold / hot),
                times(cold_whole / hot_whole),
            )


def corners() -> None:
    header(
        "Four corners, 2025×2025",
        "Problem",
        "Crisp",
        "Fuzzy",
        "One numpy pass",
        "Passes added",
        "Memory",
    )
    for family in families.uniform, families.road:
        crisp = make(family, 2025, 2025)
        fuzzy = Instance(*(np.add.outer(x, [-0.5, -0.25, 0.25, 0.5]) for x in crisp))
        plain, wide = race({"crisp": ours(crisp), "fuzzy": ours(fuzzy)}, rounds=5).values()
        (one_pass,) = race({"sum": fuzzy.costs.sum}).values()
        added = f"{(wide - plain) / one_pass:.1f}"
        row(
            family.__name__,
            *map(duration, (plain, wide, one_pass)),
            added,
            peak_memory(ours(fuzzy)),
        )


def feasible() -> None:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from support import feasible_lp

    header("Feasible model", "Problem", "Beside", "Its time", "Ours", "Its time / ours")
    rng = np.random.default_rng(0)
    for size in 200, 1000:
        for family in families.uniform, families.road:
            data = Instance(*(blur(rng, x, 0.2) for x in make(family, size, size)))
            runs = {"ours": ours(data, model="feasible")}
            if size == 200:
                name, (own, other) = (
                    "HiGHS",
                    race(runs | {"HiGHS": feasible_lp(*data)}, 2, 1e-7).values(),
                )
            else:
                name, own, other = "ranked solve", race(runs)["ours"], race({"": ours(data)})[""]
            ratio = times(other / own) if other > own else f"1/{own / other:.1f}"
            row(f"{family.__name__} {size}×{size}", name, duration(other), duration(own), ratio)


def huge() -> None:
    header("Dense and crisp, 20,000×20,000", "Problem", "Input", "Time", "Memory beyond the input")
    for family in families.uniform, families.road:
        instance = make(family, 20_000, 20_000)
        seconds = race({"ours": ours(instance)}, rounds=1)["ours"]
        size = f"{instance.costs.nbytes / 1e9:.1f} GB"
        row(family.__name__, size, duration(seconds), peak_memory(ours(instance)))


GROUPS = {"families": main_families} | {
    group.__name__: group
    for group in (
        large,
        shapes,
        small,
        starts,
        sparse,
        batches,
        warm,
        corners,
        feasible,
        huge,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", help=f"of {', '.join(GROUPS)}, or all; default: families"
    )
    parser.add_argument("--data", type=Path, help="a folder with dotmark/, mnist/ and orlib/")
    options = parser.parse_args()
    chosen = list(GROUPS) if "all" in options.groups else options.groups
    for name in set(chosen) - set(GROUPS):
        parser.error(f"no group is called {name}")
    for name in chosen or ["families"] * (options.data is None):
        GROUPS[name]()
    if options.data:
        real(options.data)
