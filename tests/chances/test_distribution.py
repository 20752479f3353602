"""The distribution that is assumed for a trapezoid, against its definition and scipy."""

import numpy as np
import pytest
from scipy import stats

import fuzzytransport as ft
from fuzzytransport._distribution import Distributions

SHAPES = np.array(
    [[1, 2, 4, 9], [-5, 0, 0, 1], [2, 2, 7, 7], [3, 3, 3, 8], [0, 6, 6, 6], [4, 4, 4, 4]], float
)
RANKINGS = [
    *("mean", "graded-mean", "centroid", "magnitude", "likely"),
    *[(0, 0, 0.5, 0.5), (0.5, 0.5, 0, 0), (0.5, 0, 0, 0.5), (0.4, 0.1, 0.3, 0.2)],
    *map(tuple, np.eye(4)),
]
P = ((np.arange(20_000) + 0.5) / 20_000)[:, None]


@pytest.mark.parametrize("ranking", RANKINGS)
def test_the_mean_is_the_rank_and_the_three_functions_agree(ranking):
    figures = Distributions(SHAPES, ranking)
    x = figures.quantile(P)
    assert x.mean(0) == pytest.approx([ft.Trapezoid(*s).rank(ranking) for s in SHAPES], abs=1e-4)
    ends = np.vstack([SHAPES[:, 0], figures.quantile(0), x, figures.quantile(1), SHAPES[:, 3]])
    assert (np.diff(ends, axis=0) >= 0).all()
    for t in np.arange(-6, 10, 0.5):
        assert figures.cdf(t) == pytest.approx((x <= t).mean(0), abs=1e-4)
        assert figures.excess(t) == pytest.approx(np.maximum(x - t, 0).mean(0), abs=1e-4)


def test_the_centroid_takes_the_membership_as_the_density():
    a, b, c, d = SHAPES[:-1].T
    known = stats.trapezoid((b - a) / (d - a), (c - a) / (d - a), a, d - a)
    assert Distributions(SHAPES[:-1], "centroid").quantile(P) == pytest.approx(known.ppf(P))


def test_an_infinite_figure_is_certain_and_no_figures_give_nothing():
    endless = Distributions(np.array([np.inf]), "centroid")
    assert (endless.quantile(0.3), endless.cdf(5), endless.excess(5)) == (np.inf, 0, np.inf)
    assert Distributions(np.empty(0), "mean").quantile(0.5).shape == (0,)
