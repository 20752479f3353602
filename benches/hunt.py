"""Draw problems of many kinds, shapes and sizes, and print those on which the peers fare best."""

import argparse
from statistics import median

import numpy as np

import families
from measure import header, times
from specialists import COLUMNS, DENSE, SPARSE, beside, pairing, show, transport

DENSE_KINDS = [*families.MAIN[:3], *families.STRUCTURED, *families.TIED]


def draw(seed: int) -> tuple[str, tuple]:
    """A name, and our run with the peers'."""
    rng = np.random.default_rng(seed)
    is_assignment = rng.random() < 0.35
    if rng.random() < 0.2:
        family, size = rng.choice(families.SQUARE_AND_SPARSE), round(10 ** rng.uniform(2, 4.3))
        instance = family(rng, size, size)
        runs = transport(families.in_units(instance) if is_assignment else instance, SPARSE)
    else:
        family, side = rng.choice(DENSE_KINDS), 10 ** rng.uniform(1, 3.1)
        stretch = rng.choice([1, 1, 1.1, 2, 1 / 2, 5, 1 / 5])
        instance = family(rng, round(side * stretch), round(side / stretch))
        runs = pairing(instance) if is_assignment else transport(instance, DENSE)
    m, n = instance.costs.shape
    return f"{family.__name__} {m}×{n}{', units' * is_assignment} (seed {seed})", runs


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="that of the first problem")
    parser.add_argument("--show", type=int, default=10, help="how many rows to print")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.count)
    results = [(name, *beside(*runs, rounds=1)) for name, runs in map(draw, seeds)]
    results.sort(key=lambda result: result[2] / result[3])
    header("The lowest ratios", "Problem", *COLUMNS)
    for result in results[: options.show]:
        show(*result)
    ratios = [other / own for *_, other, own in results]
    below = " and ".join(f"{sum(x < most for x in ratios)} below {most}×" for most in (1, 0.9))
    print(f"\nMedian {times(median(ratios))}; of {len(ratios)}, {below}.")
