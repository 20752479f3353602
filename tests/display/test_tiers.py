"""Where the picture of a network puts its depots and its ribbons."""

from itertools import pairwise

import numpy as np
import pytest

import fuzzytransport as ft
from depot_cases import chain, limited_tableau, planner, tangle, two_carriers
from fuzzytransport.display.pictures.flows import MOST_TIERS, flows


def routes_of(picture):
    for ribbon in picture.ribbons:
        ends = ribbon.source.name, ribbon.destination.name
        yield (*(ends[::-1] if ribbon.is_reversed else ends), ribbon.amount)


def random_network(seed):
    """Any node may supply and demand, and negative costs draw goods round loops."""
    rng = np.random.default_rng(seed)
    ends, amounts = rng.integers(0, 7, (2, 25)), rng.integers(0, 20, (2, 7))
    costs, names = rng.integers(-4, 9, 25), list("ABCDEFG")
    return ft.Network(*ends, costs, *amounts, names, capacity=9, shortage_cost=20)


@pytest.mark.parametrize(
    "problem", [two_carriers(), tangle(), planner(), *map(random_network, range(20))]
)
def test_every_shipment_is_drawn_and_nothing_overlaps_in_a_tier(problem):
    solution = ft.solve(problem)
    picture = flows(solution)
    moved = [(x.source, x.destination, x.quantity) for x in solution.shipments]
    assert sorted(routes_of(picture)) == sorted(x for x in moved if x[0] != x[1])
    assert np.ptp([ribbon.thickness / ribbon.amount for ribbon in picture.ribbons]) < 1e-9
    tiers = [picture.sources, *picture.depots, picture.destinations]
    taken = [[(bar.top, bar.top + bar.height) for bar in tier] for tier in tiers]
    for ribbon in picture.ribbons:
        first, last = (round(bar.x * (len(tiers) - 1)) for bar in ribbon[:2])
        assert len(ribbon.via) == last - first - 1 >= 0
        for tier, top in enumerate(ribbon.via, first + 1):
            taken[tier].append((top, top + ribbon.thickness))
        for bar, top in (ribbon.source, ribbon.start), (ribbon.destination, ribbon.end):
            assert bar.top <= top <= bar.top + bar.height - ribbon.thickness + 1e-9
    for spans in taken:
        edges = [0, *(y for span in sorted(spans) for y in span), picture.height]
        assert all(a < b for a, b in pairwise(edges))


def test_tiers_loops_and_nodes_with_goods_of_their_own():
    picture = flows(ft.solve(tangle()))
    labels = [[f"{bar.name} {bar.figures}" for bar in tier] for tier in picture.depots]
    assert labels == [["Port (85)"], ["Yard (105; adds 20)"], ["Town (90; keeps 40)"]]
    assert [ribbon.label for ribbon in picture.ribbons if ribbon.is_reversed] == ["← 15"]
    assert "itself, and not drawn: Yard 4." in picture.note
    assert all(words in picture.key for words in ("capacity", "minimum", "right to left"))


def test_a_tableau_marks_its_limits_and_its_shortage():
    picture = flows(ft.solve(limited_tableau()))
    assert [ribbon.limit for ribbon in picture.ribbons] == ["capacity", "minimum", None, "capacity"]
    assert [bar.figures for bar in picture.destinations] == ["(20)", "(15; 5 short)"]


def test_a_destination_that_gets_nothing_is_named():
    problem = ft.Problem([[1, 9]], [5], [5, 5], destinations=["Near", "Far"], shortage_cost=3)
    assert flows(ft.solve(problem)).note == "Short, and sent nothing: Far."


def test_too_many_tiers_fall_back_to_two_sides():
    assert len(flows(ft.solve(chain(MOST_TIERS))).depots) == MOST_TIERS - 2
    picture = flows(ft.solve(chain(300)))
    assert (len(picture.ribbons), len(picture.depots)) == (299, 0)
    assert "300 tiers" in picture.note


def test_of_a_large_network_only_the_largest_shipments_are_drawn():
    solution = ft.solve(planner(towns=500))
    picture = flows(solution)
    largest = sorted(solution.shipments.quantities)[-40:]
    assert sorted(ribbon.amount for ribbon in picture.ribbons) == largest
    assert f"Only the 40 largest of {len(solution.shipments)}" in picture.note
    # What a depot gets and sends among these few says nothing of its own goods.
    assert not any(bar.remark for tier in picture.depots for bar in tier)
