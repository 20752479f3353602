"""Random problems in every layout read back the same or are refused, even after a slip."""

import copy
import os
import random
from dataclasses import replace

import numpy as np
import pytest

import fuzzytransport as ft
from file_samples import read
from fuzzytransport.problem import table_of
from layout_writers import (
    SAVED,
    WRITERS,
    as_file,
    limit_blocks,
    placed,
    random_case,
    stacked,
    two_stages,
)

pytestmark = pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")

# Set this higher for a longer search.
SEEDS = range(int(os.environ.get("LAYOUT_SEEDS", "12")))
SLIPS = 3


def written(writer, seed):
    case = random_case(random.Random(f"{writer.__name__} {seed}"), WRITERS[writer])
    sheets = {title: placed(case, rows) for title, rows in writer(case).items()}
    return case, sheets, case.random.choice(",;\t")


def tried(data, options):
    try:
        return read(data, **options)
    except ft.InputError:
        return None


def attempt(sheets, delimiter):
    return tried(as_file(sheets, delimiter), {})


def slipped(case, sheets):
    """The sheets with one cell deleted or mistyped."""
    sheets = copy.deepcopy(sheets)
    cells = [(row, k) for x in sheets.values() for row in x for k in range(len(row))]
    row, k = case.random.choice([(row, k) for row, k in cells if row[k] is not None])
    text = str(row[k])
    at = case.random.randrange(len(text))
    row[k] = None if case.chance() else f"{text[:at]}q{text[at + 1 :]}"
    return sheets


def has_figures_of(found, problem):
    """Whether each figure is in its place. A name may be mistyped, or missing."""
    if found.shape != problem.shape:
        return False
    orders = []
    for own, names in (found.sources, problem.sources), (found.destinations, problem.destinations):
        orders.append([own.index(x) for x in names] if {*own} == {*names} else range(len(own)))
    dense = np.zeros((*found.shape, *table_of(found).open_routes()[2].shape[1:]))
    dense[table_of(found).open_routes()[:2]] = table_of(found).open_routes()[2]
    values = dense[np.ix_(*orders)], found.supply[orders[0]], found.demand[orders[1]]
    return ft.Problem(*values, problem.sources, problem.destinations) == problem


@pytest.mark.parametrize("writer", WRITERS, ids=lambda x: x.__name__)
def test_no_figure_lands_in_the_wrong_place(writer):
    refused = 0
    for seed in SEEDS:
        case, sheets, delimiter = written(writer, seed)
        found = attempt(sheets, delimiter)
        refused += found is None
        assert found is None or found == case.problem(), (seed, sheets)
        for changed in (slipped(case, sheets) for _ in range(SLIPS)):
            found = attempt(changed, delimiter)
            if found and any("may be a misspelling" in x for x in found.notes):
                # Where no table lists the names, a new one can only be pointed out.
                assert writer.__name__ == "one_list"
                continue
            if found and any("the column 'Rateq" in x for x in found.notes):
                # A mistyped header leaves the other corner as a crisp cost.
                halves = (replace(case, costs=x[None]).problem() for x in case.costs)
                assert any(has_figures_of(found, x) for x in halves), (seed, changed)
                continue
            assert found is None or has_figures_of(found, case.problem()), (seed, changed)
    # Refusing everything would pass the rest of this test.
    assert refused <= len(SEEDS) * (0.5 if writer.__name__ == "plain_numbers" else 0.1)


@pytest.mark.parametrize("writer", SAVED, ids=lambda x: x.__name__)
def test_figures_that_the_file_or_the_user_points_out(writer):
    for seed in SEEDS:
        case = random_case(random.Random(f"{writer.__name__} {seed}"))
        rows, save = writer(case)
        data, options = save(rows)
        assert read(data, **options) == case.problem(), (seed, rows)
        for changed in (slipped(case, {"": rows})[""] for _ in range(SLIPS)):
            found = tried(*save(changed))
            assert found is None or has_figures_of(found, case.problem()), (seed, changed)


def figures_by_name(problem):
    """Each figure of a crisp problem or network under its names, whatever their order."""
    sources, destinations = problem.sources, problem.destinations
    is_network = isinstance(problem, ft.Network)
    tails, heads = (problem.tails, problem.heads) if is_network else np.indices(problem.shape)
    routes = [(sources[i], destinations[j]) for i, j in zip(tails.flat, heads.flat)]
    found = {
        (kind, *route): x
        for kind in ("costs", "capacity")
        if (values := getattr(problem, kind)) is not None
        for route, x in zip(routes, values.flat)
    }
    for kind, names in ("supply", sources), ("demand", destinations):
        found |= {(kind, name): x for name, x in zip(names, getattr(problem, kind)) if x}
    return found


@pytest.mark.parametrize("writer", [limit_blocks, two_stages], ids=lambda x: x.__name__)
def test_limits_and_stages_keep_their_places(writer):
    refused = 0
    for seed in SEEDS:
        case = random_case(random.Random(f"{writer.__name__} {seed}"))
        blocks, expected = writer(case)
        sheets = {"Sheet": placed(case, stacked(case, case.shuffled(blocks)))}
        found = attempt(sheets, ",")
        refused += found is None
        assert found is None or figures_by_name(found) == expected, (seed, sheets)
        for changed in (slipped(case, sheets) for _ in range(SLIPS)):
            if found := attempt(changed, ","):
                # A limit may be deleted, and a name mistyped. What is dropped must be named.
                figures = figures_by_name(found)
                moved = [k for k, x in figures.items() if x not in (expected.get(k, x), np.inf)]
                assert not moved, (seed, changed)
                assert len(figures) == len(expected) or found.notes, (seed, changed)
    assert refused <= len(SEEDS) * 0.1
