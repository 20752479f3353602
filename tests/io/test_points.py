"""Two tables of places are a problem, which saves and opens as its points."""

import io
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from fuzzytransport.problem import as_matrix
from point_cases import METRICS, matrix

pytestmark = pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")

FIXTURES = Path(__file__).parents[1] / "fixtures"
PLANTS = "Plant,lat,lon,Supply\nLeeds,53.8,-1.55,45\nGraz,47.07,15.44,60\n"
TOWNS = "Town,lat,lon,Demand\nOslo,59.91,10.75,30\nLyon,45.76,4.84,40\n"
POINTS = [(53.8, -1.55), (47.07, 15.44)], [(59.91, 10.75), (45.76, 4.84)]


def expected(rate=2, **terms):
    costs = ft.Distances(*POINTS, metric="haversine", rate=rate)
    return ft.Problem(costs, [45, 60], [30, 40], ["Leeds", "Graz"], ["Oslo", "Lyon"], **terms)


def read(plants=PLANTS, towns=TOWNS, rate=2, **options):
    return ft.read(io.StringIO(plants), io.StringIO(towns), rate=rate, **options)


def book(**sheets):
    workbook, stream = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for title, text in sheets.items():
        sheet = workbook.create_sheet(title)
        for line in text.splitlines():
            sheet.append([float(x) if re.fullmatch(r"[-.\d]+", x) else x for x in line.split(",")])
    workbook.save(stream)
    return io.BytesIO(stream.getvalue())


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text(PLANTS)
    Path("b.csv").write_text(TOWNS)

    def command(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()[bool(status)]

    return command


@pytest.mark.parametrize(
    "plants",
    [
        PLANTS,
        "Capacity,lng,Name,Latitude\n45,-1.55,Leeds,53.8\n60,15.44,Graz,47.07",
        "Werk;Breitengrad;Längengrad;Angebot\nLeeds;53,8;-1,55;45\nGraz;47,07;15,44;60",
        "Plants\n\nSite\tLat (°N)\tLong (°E)\tt\nLeeds\t53.8\t-1.55\t45\nGraz\t47.07\t15.44\t60",
        "id,name,plant_lat,plant_lon,stock\n7,Leeds,53.8,-1.55,45\n9,Graz,47.07,15.44,60",
        PLANTS + "Total,,,105\n",
    ],
)
def test_columns_are_found_by_their_headers(plants):
    towns = TOWNS.replace(",", ";").replace(".", ",") if ";" in plants else TOWNS
    assert read(plants, towns) == expected()


def test_every_way_to_name_the_two_tables(run):
    Path("c.xlsx").write_bytes(book(Towns=TOWNS, Readme="Made up", Plants=PLANTS).read())
    bare = [x.replace("Supply", "t").replace("Demand", "t") for x in (TOWNS, PLANTS)]
    Path("d.xlsx").write_bytes(book(One=bare[0], Two=bare[1], Three=bare[0]).read())
    best = ft.solve(ft.Problem(2 * matrix(*map(np.array, POINTS), "haversine"), [45, 60], [30, 40]))
    ways = "a.csv b.csv", "b.csv a.csv", "a.csv --demand b.csv", "b.csv --supply a.csv", "c.xlsx"
    for files in *ways, "d.xlsx --supply Two --demand One":
        result = json.loads(run(f"solve {files} --rate 2 --json"))
        assert (result["version"], result["sources"]) == (2, ["Leeds", "Graz"]), files
        assert result["objective"] == pytest.approx(best.objective)
        assert sum(2 * x["distance"] * x["quantity"] for x in result["shipments"]) == pytest.approx(
            best.objective
        )
    span = json.loads(run("range c.xlsx --rate 2±1 --alphas 0 --json"))
    assert span["best"] + span["worst"] == pytest.approx(np.array([0.5, 1.5]) * best.objective)
    assert "3 tables have coordinates" in run("solve d.xlsx --rate 2", 2)
    assert "b.csv" in run("solve a.csv b.csv -o b.csv", 2)


def test_what_is_assumed_or_passed_over_is_said(run):
    printed = run("check a.csv b.csv")
    assert "between points (haversine, rate 1 per km)" in printed
    assert "No rate is given" in printed
    assert re.search(r"Graz +47.07 +15.44 +60", printed)
    assert re.search(r"Graz +Lyon +40 +824\.\d+ +1649\.", run("solve a.csv b.csv --rate 2"))
    problem = read(
        "Plant,lat,lon,Supply,z,Status\nA,1,2,3,4,open\nB,1,2,3,4,closed\nA,2,2,3,4,open"
    )
    assert problem.sources == ("A (row 2)", "B", "A (row 4)")
    for words in "2 rows share their name", "'z' was not used", "'Status' looks like an open":
        assert words in " ".join(problem.notes)


def test_planes_and_metrics():
    plants, towns = "x,y,z,supply\n0,0,0,5\n-9,9,9,1", "Z,Y,X,demand\n12,4,3,5"
    assert ft.solve(read(plants, towns)).objective == 2 * 5 * 13
    assert ft.solve(read(plants, towns, metric="manhattan")).objective == 2 * 5 * 19
    assert read(*(x.replace("lat,lon", "y,x") for x in (PLANTS, TOWNS)), metric="haversine") == (
        expected()
    )
    assert read(metric="euclidean").costs.source_points[0].tolist() == [-1.55, 53.8]


def test_fuzzy_quantities_and_prices():
    towns = "Town,lat,lon,low,likely,high,Shortage cost\nOslo,0,0,1,2,4,9±1\nLyon,0,1,5,6,7,"
    problem = read(towns=towns)
    assert problem.demand.tolist() == [[1, 2, 2, 4], [5, 6, 6, 7]]
    assert problem.shortage_cost[:, 0].tolist() == [8, np.inf]
    assert problem.notes == ()


def test_an_assignment_needs_no_quantities(run):
    Path("c.csv").write_text("Van,x,y\nA,0,0\nB,10,0")
    Path("d.csv").write_text("Job,x,y\nP,10,1\nQ,0,2\nR,50,50")
    pairs = json.loads(run("assign c.csv d.csv --json"))
    assert (pairs["columns"], pairs["objective"], pairs["notes"]) == ([1, 0], 3, [])
    assert "every quantity of an assignment is 1" in run("assign a.csv b.csv", 2)


def test_costs_come_before_the_coordinates_beside_them():
    routes = "From,To,Cost\nLeeds,Oslo,3\nGraz,Lyon,4"
    assert ft.solve(ft.read(book(Routes=routes, Supply=PLANTS, Demand=TOWNS))).objective == 250
    sides = {"supply": io.StringIO(PLANTS), "demand": io.StringIO(TOWNS)}
    assert ft.solve(ft.read(io.StringIO(routes), **sides)).objective == 250
    tableau = ",X,Y,Supply\nA,{0},{0},5\nB,{0},{0},5\nDemand,4,6,"
    assert ft.read(book(Low=tableau.format(1), High=tableau.format(2))).shape == (2, 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("47.07", "", "row 3 (Graz), column B (lat): the coordinate is empty"),
        ("15.44", "NaN", "row 3 (Graz), column C (lon): "),
        ("47.07", "47°N", "row 3 (Graz), column B (lat): a coordinate is one plain number"),
        ("47.07", "47±1", "row 3 (Graz), column B (lat): a coordinate is one plain number"),
        ("47.07", "inf", "row 3 (Graz), column B (lat): a coordinate is one plain number"),
        ("47.07", "90.5", "row 3 (Graz), column B (lat): the latitude must be between"),
        ("15.44", "400", "row 3 (Graz), column C (lon): the longitude must be between"),
        ("60", "-60", "row 3 (Graz), column D (Supply): "),
        ("60", "", "row 3 (Graz), column D (Supply): the supply is empty"),
        ("Graz", "", "row 3, column A (Plant): the name is missing"),
        ("lat,lon", "x,y", "same coordinates, but the file has 'x', 'y' and the file has 'lat'"),
        ("Supply", "Latitude", "the latitude may be in any of 'lat', 'Latitude'"),
        ("lon", "ln", "the file has no points"),
    ],
)
def test_a_fault_is_placed(old, new, message):
    with pytest.raises(ft.InputError, match=re.escape(message)):
        read(PLANTS.replace(old, new))


def test_what_has_no_points_takes_no_rate(run):
    for name in "problem_v1.csv", "problem_v1.json", "problem_v1.xlsx":
        Path(name).write_bytes((FIXTURES / name).read_bytes())
        for flag in "--rate 2", "--metric manhattan":
            assert f"{name} has no points" in run(f"solve {name} {flag}", 2)
    assert "problem_v1.csv has no points" in run("solve a.csv problem_v1.csv", 2)
    assert "one side only" in run("assign a.csv", 2)
    assert "cannot honour capacity (--capacity); for that, give" in run(
        "solve a.csv b.csv --capacity 5", 2
    )


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_it_saves_and_opens_as_its_points(suffix, tmp_path):
    awkward = ["Total", "=1+1", "x", " 7", (7.5).hex(), "# 1"]
    for seed in range(16):
        rng, metric = np.random.default_rng(seed), METRICS[seed % 4]
        (m, n), width = rng.integers(1, 7, 2), 2 if metric == "haversine" else seed % 5 + 1
        x, y = (rng.uniform(-90, 90, (count, width)) for count in (m, n))
        costs = ft.Distances(x, y, metric=metric, rate=[1 / 3, (0.1, 0.2, 0.7), -2][seed % 3])
        prices = {"shortage_cost": rng.choice([np.inf, 1.5], n), "surplus_cost": 2}
        problem = ft.Problem(
            costs,
            np.sort(rng.random((m, 3))),
            rng.random(n),
            *((awkward[:m], awkward[::-1][:n]) if seed % 2 else ()),
            maximize=seed > 8,
            **(prices if seed % 3 else {}),
        )
        ft.write(problem, path := tmp_path / f"problem{suffix}")
        opened = ft.read(path)
        assert (opened, opened.notes) == (problem, ()), seed
        assert ft.read(path, rate=5).costs == ft.Distances(x, y, metric=metric, rate=5)
    saved = expected((0.1, 0.12, 0.15), shortage_cost=[200, np.inf])
    assert ft.read(FIXTURES / f"points_v2{suffix}") == saved


def test_results_streams_and_other_formats(run):
    run("solve a.csv b.csv --rate 2 -o plan.json -o plan.csv -o plan.txt")
    run("range a.csv b.csv --rate 2 -o range.json")
    assert ft.read("plan.json") == ft.read("range.json") == expected()
    for name in "plan.csv", "plan.txt":
        judged = json.loads(run(f"solve plan.json --compare {name} --json"))["evaluation"]
        assert (judged["saving"], judged["notes"]) == (0, [])
    line = run("convert plan.json --to json")
    bare = {key: json.loads(line)[key] for key in ("costs", "supply", "demand")}
    Path("lines").write_text(line + json.dumps(bare))
    objectives = [json.loads(x)["objective"] for x in run("batch lines").splitlines()]
    assert objectives == [ft.solve(expected()).objective] * 2
    assert ft.read(io.StringIO(json.dumps(bare))).costs == expected().costs
    with pytest.raises(ft.InputError, match='needs "version": 2'):
        ft.read(io.StringIO(line.replace('"version": 2', '"version": 1')))
    assert "write .xlsx or .json" in run("convert plan.json -o problem.csv", 2)
    assert not Path("problem.csv").exists()
    ft.write(as_matrix(expected()), "dense.mps")
    assert run("convert plan.json --to mps") == Path("dense.mps").read_text()


def test_no_format_asks_for_the_matrix(run, monkeypatch):
    # Just too many routes for the list of drivers, which does use a matrix.
    for name, table in ("a.csv", PLANTS), ("b.csv", TOWNS):
        Path(name).write_text(table + "".join(f"P{k},{k / 10},0,0\n" for k in range(499)))
    for module in "distances", "_data.plan", "evaluation.figures":
        monkeypatch.setattr(f"fuzzytransport.{module}.allocate_matrix", None)
    outputs = " ".join(f"-o plan.{x}" for x in ("xlsx", "html", "txt", "json", "parquet"))
    run(f"solve a.csv b.csv --rate 2±1 --range {outputs}")
    run("solve a.csv b.csv --rate 2±1 --assess --compare plan.xlsx -o again.xlsx")
    assert "Not drawn: 998 places with no quantity" in Path("plan.html").read_text("utf-8")
    assert main(["solve", "a.csv", "b.csv", "--sensitivity"]) == 5


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_no_output_builds_the_matrix(tmp_path):
    # So few places have any quantity that the outputs are soon written.
    for name, shift in ("supply", 0), ("demand", 0.25):
        rows = (f"{k + shift},0,{int(k % 1000 == 0)}" for k in range(30_000))
        (tmp_path / f"{name}.csv").write_text("\n".join([f"x,y,{name}", *rows]))
    script = """if True:
        import resource, sys, openpyxl, fuzzytransport as ft
        from fuzzytransport.cli import main
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, -1))
        def run(line):
            return main([*line.split(), "supply.csv", "demand.csv", "--rate", "[1,2,3]"])
        codes = [
            run("check"),
            run("solve -o plan.csv -o plan.json"),
            run("solve --compare plan.csv --currency EUR -o plan.html"),
            run("convert -o problem.mps"),
            run("convert -o problem.min"),
        ]
        problem = ft.read("plan.json")
        print(codes, ft.evaluate(problem, {0: {1: 4}}).objective, len(problem._repr_html_()) < 9000)
    """
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, text=True, capture_output=True, check=True
    )
    assert done.stdout.splitlines()[-1] == "[0, 0, 0, 2, 2] 10.0 True"
    assert done.stderr.count("30,000 × 30,000 routes takes 28.8 GB") == 2
    assert not list(tmp_path.glob("*problem*"))
