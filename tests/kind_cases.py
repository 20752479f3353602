"""Random fuzzy numbers of the other kinds, and their ranks by the formulas of the docs."""

import numpy as np

RANKS = {
    "generalized": lambda x: sum(x[:4]) / 4,
    "lr": lambda x: ((x[0] - x[2]) + x[0] + x[1] + (x[1] + x[3])) / 4,
    "intuitionistic": lambda x: ((x[0] + 2 * x[1] + x[2]) / 4 + (x[3] + 2 * x[4] + x[5]) / 4) / 2,
    "intuitionistic trapezoids": lambda x: (sum(x[:4]) / 4 + sum(x[4:]) / 4) / 2,
    "pentagonal": np.mean,
    "hexagonal": lambda x: np.dot(x, [2, 3, 4, 4, 3, 2]) / 18,
    "octagonal": np.mean,
}
# Which of eight rising numbers each component is.
_PICKED = {
    "generalized": [0, 1, 2, 3, 4],
    "lr": [6, 7, 1, 0],
    "intuitionistic": [1, 2, 3, 0, 2, 4],
    "intuitionistic trapezoids": [1, 3, 4, 6, 0, 2, 5, 7],
    "pentagonal": range(5),
    "hexagonal": range(6),
    "octagonal": range(8),
}


def draw(name, shape, random):
    values = np.sort(random.integers(2, 60, (*shape, 8)) / 2)[..., list(_PICKED[name])]
    if name == "generalized":
        values[..., 4] = random.integers(1, 11, shape) / 10
    return values
