"""The map of a plan between points: where things lie, what is left out, and both renderers."""

import io
import itertools
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import fuzzytransport as ft
from display_cases import DESTINATIONS, SHOWN, SOURCES, between_towns
from fuzzytransport import plot
from fuzzytransport.cli import main
from fuzzytransport.display.pictures.maps.layout import MOST_LANES, MOST_MARKS, plan_map
from fuzzytransport.display.pictures.maps.surfaces import WIDTH
from point_cases import matrix
from report_pages import anchors, plain, rows, section, written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def star(points, metric="haversine"):
    """The first point supplies each of the others with one unit."""
    costs, count = ft.Distances(points[:1], points[1:], metric=metric), len(points) - 1
    return ft.solve(ft.Problem(costs, [count], [1] * count))


def spots(chart):
    """Of the source, and then of each destination."""
    marks = sorted(chart.marks, key=lambda x: (not x.is_source, int(x.name[1:])))
    return np.array([(x.x, x.y) for x in marks])


def is_in_frame(points, chart):
    return ((points >= 0) & (points <= (WIDTH, chart.height))).all()


def picture(page):
    return ElementTree.fromstring(re.search("<svg.*</svg>", section(page, "map"))[0])


@pytest.mark.parametrize(
    "points",
    [
        [(48.1, 11.6), (53.6, 10), (41.9, 12.5), (48.9, 2.4), (47.5, 19)],
        [(-18.1, 178.4), (-13.8, -171.8), (-21.1, 184.8), (-22.3, 166.4), (-20, -180)],
        [(90, 0), (80, 0), (75, 100), (70, -170), (82, -60)],
        [(-85, 10), (-90, 77), (-78, 166), (-70, -60)],
        [(52.52, 13.4), (52.5201, 13.4), (52.52, 13.4003)],
    ],
)
def test_the_scale_bar_measures_a_region(points):
    chart = plan_map(star(points))
    figure, unit = chart.scale_bar.label.replace(",", "").split()
    km = float(figure) / {"km": 1, "m": 1000}[unit] / chart.scale_bar.length
    drawn, given = spots(chart), np.array(points, float)
    expected = matrix(given, given, "haversine")
    assert km * matrix(drawn, drawn, "euclidean") == pytest.approx(expected, rel=0.03, abs=1e-6)
    assert is_in_frame(drawn, chart)


def test_north_is_up_and_east_is_right_across_the_date_line():
    chart = plan_map(star([(-20, 180), (-10, 180), (-20, -170), (-20, 170)]))
    centre, north, east, west = spots(chart)
    assert north[1] < centre[1]
    assert west[0] < centre[0] < east[0]
    lines = {rule.label: np.vstack(rule.pieces) for rule in chart.rules}
    for label, spot in ("170°W", east), ("170°E", west), ("180°", north):
        x, y = lines[label][::-1].T
        assert np.interp(spot[1], y, x) == pytest.approx(spot[0], abs=0.5)


@pytest.mark.parametrize("seed", range(4))
def test_a_lane_round_the_world_joins_its_ends_and_never_jumps(seed):
    points = np.random.default_rng(seed).uniform((-60, -180), (60, 180), (30, 2))
    points[1:4] = (90, 0), (-90, 50), (-points[0, 0], points[0, 1] % 360 - 180)
    chart = plan_map(star(points))
    assert chart.scale_bar is None
    assert any(len(lane.pieces) > 1 for lane in chart.lanes)
    for lane in chart.lanes:
        ends = [*lane.pieces[0][0], *lane.pieces[-1][-1]]
        assert ends == pytest.approx([*lane.source[:2], *lane.destination[:2]], abs=1e-6)
        assert is_in_frame(np.vstack(lane.pieces), chart)
        # Along a pole, which is drawn as a line, it may go a quarter of the way across.
        assert max(np.abs(np.diff(x[:, 0])).max() for x in lane.pieces) < WIDTH / 4
        for out, back in itertools.pairwise(lane.pieces):
            assert (out[-1, 0], out[-1, 1]) == pytest.approx((WIDTH - back[0, 0], back[0, 1]))


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e99, 0), (1e-200, 0), (1, 5e6)])
def test_a_plane_keeps_its_shape_and_its_grid_tells_the_coordinates(scale, shift):
    points = scale * np.array([(0, 0), (4, 0), (0, 3), (-2, -1)]) + shift
    chart = plan_map(star(points, "manhattan"))
    drawn = spots(chart)
    unit = (drawn[1, 0] - drawn[0, 0]) / 4
    assert (drawn - drawn[0]) / unit == pytest.approx(np.array([(0, 0), (4, 0), (0, -3), (-2, 1)]))
    assert len(chart.rules) > 5
    for (line,), label, _ in chart.rules:
        axis = int(line[0, 1] == line[1, 1])
        value = (float(label.replace(",", "")) - shift) / scale
        assert line[0, axis] == pytest.approx(drawn[0, axis] + (1, -1)[axis] * unit * value)


@pytest.mark.parametrize("metric", ["euclidean", "haversine"])
@pytest.mark.parametrize("point", [(0, 0), (90, 0), (10, 180)])
def test_places_that_are_all_one(point, metric):
    assert spots(chart := plan_map(star([point] * 3, metric))) == pytest.approx(
        np.array([(WIDTH / 2, chart.height / 2)] * 3)
    )


def test_sizes_stand_for_quantities_and_a_shortage_shows():
    costs = ft.Distances([(0, 0), (9, 0), (90, 90), (5, 5)], [(0, 1), (9, 1), (9, 3)])
    problem = ft.Problem(costs, [40, 50, 7, 0], [40, 20, 40], shortage_cost=20)
    page = written(ft.solve(problem), unit="t")
    assert anchors(page)[:2] == ["summary", "map"]
    svg = picture(page)
    shapes = {x.findtext("title"): x for x in svg.iter() if x.findtext("title")}
    widths = [float(shapes[x].get("stroke-width")) for x in ("S0 → D0: 40", "S1 → D2: 30")]
    assert widths[1] / widths[0] == pytest.approx(30 / 40, rel=0.01)
    radii = [float(shapes[x].get("r")) for x in ("D0: 40", "D1: 20", "D2: 40, 10 short")]
    (red,) = (float(x.get("r")) for x in svg.iter("circle") if not x.findtext("title"))
    assert np.square([*radii, red]) / radii[0] ** 2 == pytest.approx([1, 0.5, 1, 0.25], rel=0.03)
    assert [shapes[x].get("fill") == "#ffffff" for x in ("S1: 50", "S2: 0")] == [False, True]
    for words in "sends nothing", "Unmet demand, 10 t in all", "1 place with no quantity":
        assert words in plain(section(page, "map"))


def test_an_assignment_has_a_map_and_other_dimensions_have_ribbons():
    page = written(ft.assign(ft.Distances([(0, 0), (5, 5)], [(0, 1), (5, 6), (9, 9)])))
    assert "Row Column Column with no partner Pair" in plain(section(page, "map"))
    assert "degenerate" not in page
    for width in 1, 3:
        solution = star(np.arange(3 * width).reshape(3, width), "euclidean")
        assert {"map", "flows"} & {*anchors(written(solution))} == {"flows"}
        assert len(plot.plan(solution, ax=Figure().add_subplot()).collections) == 0


def test_a_crowd_is_merged_and_the_report_stays_small(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("fuzzytransport.distances.allocate_matrix", None)
    monkeypatch.setattr("fuzzytransport._data.plan.allocate_matrix", None)
    rng, n = np.random.default_rng(0), 12_000
    costs = ft.Distances(rng.random((24, 2)), rng.random((n, 2)))
    solution = ft.solve(problem := ft.Problem(costs, [400] + [500] * 23, np.ones(n)))
    chart = plan_map(solution)
    marks = [x for x in chart.marks if not x.is_source]
    assert MOST_MARKS / 2 < len(marks) <= MOST_MARKS
    totals = [math.fsum(getattr(x, name) for x in marks) for name in ("places", "amount", "short")]
    assert totals == [n, n, 100]
    assert sum(lane.amount for lane in chart.lanes) == n - 100
    page = written(solution)
    assert len(page) < 700_000
    assert f"12,000 destinations make {len(marks):,} marks" in page
    assert "the first 100 of 11,900" in page
    assert rows(section(page, "plan"))[-1][3] == "11,900"
    (tmp_path / "plan.html").write_text(page, "utf-8")
    ft.write(problem, path := tmp_path / "problem.json")
    assert main(["solve", str(path), "--compare", str(tmp_path / "plan.html")]) == 2
    assert "give the plan as .csv" in capsys.readouterr().err


def test_equal_lanes_are_thinned_out_evenly(monkeypatch):
    points = np.random.default_rng(0).random((1200, 2))
    points = points[points[:, 0].argsort()]
    there = np.repeat(points, 3, axis=0) + np.tile([(0, 0), (0.01, 0), (0, 0.01)], (1200, 1))
    monkeypatch.setattr("fuzzytransport.display.pictures.maps.layout.MOST_MARKS", len(there))
    chart = plan_map(ft.solve(ft.Problem(ft.Distances(points, there), [3] * 1200, [1] * 3600)))
    assert len(chart.lanes) == MOST_LANES
    assert "3,000 largest of 3,600 lines between the marks are drawn, with 83%" in chart.note
    halves = np.bincount([int(lane.source.name[1:]) // 600 for lane in chart.lanes])
    assert halves.tolist() == pytest.approx([1500, 1500], abs=10)


@pytest.mark.parametrize("inches", [(8, 6), (3, 3)])
def test_the_plot_has_the_same_lanes_and_no_names_that_overlap(inches):
    solution = ft.solve(between_towns())
    ax = plot.plan(solution, ax=Figure(inches).add_subplot())
    (lanes,) = (x.get_segments() for x in ax.collections if x.get_gid() == "lanes")
    paths = picture(written(solution)).findall("g[@class='ft-lanes']/path")
    assert len(lanes) == len(paths) == len(solution.shipments)
    for lane, path in zip(lanes, paths):
        drawn = [float(x) for x in re.findall(r"[\d.]+", path.get("d"))]
        assert lane.ravel() == pytest.approx(drawn, abs=0.051)
    ax.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.texts]
    assert len(boxes) > inches[0] * inches[1] / 2
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(ax.bbox.contains(*x) for box in boxes for x in box.corners())


def test_the_report_says_how_distance_is_charged():
    page = written(ft.solve(between_towns()), currency="€", unit="t")
    assert "rate 0.10 / 0.12 / 0.15 €/t per km as the crow flies" in page
    assert "low on one route and high on another" in section(page, "about")
    for lettering in picture(page).findall("g[@paint-order]"):
        assert {x.text for x in lettering} >= {f"WORKS {k}" for k in range(5)}


def test_names_and_units_stay_text():
    points = np.column_stack([np.arange(8) % 2, np.arange(8)])
    costs = ft.Distances(points[::2], points[1::2])
    solution = ft.solve(ft.Problem(costs, [1] * 4, [1] * 4, SOURCES, DESTINATIONS))
    page = written(solution, unit="<b>")
    titles = {x.text for x in picture(page).iter("title")}
    assert titles >= {f"{name}: 1" for name in SHOWN}
    assert "<b>" not in page + solution._repr_html_()
    assert 'class="ft-map"' in solution._repr_html_()
    ax = plot.plan(solution, ax=Figure((8, 6)).add_subplot())
    ax.figure.savefig(io.BytesIO(), format="png")
    assert {x.get_text() for x in ax.texts} >= {name for name in SHOWN if len(name) < 28}
