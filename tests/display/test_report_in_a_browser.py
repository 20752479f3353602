"""The report in a real browser: at a desk, on a phone and on A4."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import fuzzytransport as ft
from depot_cases import chain, planner, tangle, two_carriers
from display_cases import EDGES, SHOWN, awkward_names, between_towns, mixed_range
from fuzzytransport.display.html import problem_html
from fuzzytransport.display.report import report_html
from planner_cases import depots_and_a_shortage, national, todays_flour
from report_pages import written
from support import paper


@pytest.fixture(scope="module")
def browser():
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens markup from a file, and checks that it asks for nothing else and logs nothing."""
    page, requests, messages = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    path = tmp_path / "report.html"

    def open_page(markup):
        path.write_text(markup, encoding="utf-8")
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert set(requests) == {path.as_uri()}
    assert messages == []


# Labels that leave the page, and pairs of labels in one picture that overlap.
MISPLACED = """() => [...document.querySelectorAll('figure')].flatMap(figure => {
    const labels = [...figure.querySelectorAll('text, .ft-names > div')];
    const boxes = labels.map(label => label.getBoundingClientRect());
    const meet = (a, b) => a.left < b.right && b.left < a.right
        && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
    return labels.filter((_, k) => boxes[k].left < 0 || boxes[k].right > innerWidth
        || boxes.slice(0, k).some(box => meet(box, boxes[k]))).map(label => label.textContent);
})"""


# Whatever scrolls, is shortened, leaves the page, has lost its header, or breaks within a word.
CUT_OFF = """() => {
    const faults = [], main = document.querySelector('.ft-result');
    const fault = (kind, node) => faults.push(`${kind}: ${node.textContent.slice(0, 40)}`);
    const isShown = node => node.getClientRects().length > 0;
    for (const node of main.querySelectorAll(':not(svg *)')) {
        const box = node.getBoundingClientRect();
        if (box.left < 0 || box.right > innerWidth + .5) fault('outside', node);
        const isClipped = getComputedStyle(node).overflowX != 'visible';
        if (isClipped && node.scrollWidth > node.clientWidth + 1) fault('clipped', node);
    }
    for (const table of main.querySelectorAll('table')) {
        const room = table.parentNode.getBoundingClientRect().right + .5;
        for (const cell of table.querySelectorAll('td:not(:empty)')) {
            if (!isShown(cell) || cell.getBoundingClientRect().right > room) fault('lost', cell);
            const header = table.tHead.rows[0].cells[cell.cellIndex];
            const isNamed = isShown(header) || cell.matches('.ft-name')
                || getComputedStyle(cell, '::before').content != 'none'
                    && cell.dataset.label == header.firstChild.data;
            if (!isNamed) fault('no header', cell);
        }
    }
    const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT), range = new Range();
    while (walker.nextNode()) {
        for (const word of walker.currentNode.data.matchAll(/[\\p{L}\\d][\\p{L}\\d,.]+/gu)) {
            range.setStart(walker.currentNode, word.index);
            range.setEnd(walker.currentNode, word.index + word[0].length);
            const lines = new Set([...range.getClientRects()].map(box => Math.round(box.top)));
            if (lines.size > 1) faults.push(`broken: ${word[0]}`);
        }
    }
    return faults;
}"""
# A4 within its margins, a phone and a desk.
VIEWS = ("print", 688), ("screen", 340), ("screen", 1200)


def assert_fits(page, *, whole=True):
    """A name that is wider than the page cannot be `whole`, but still stays on it."""
    for media, width in VIEWS:
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(MISPLACED) == []
        allowed = () if whole else ("broken", "clipped")
        assert [x for x in page.evaluate(CUT_OFF) if not x.startswith(allowed)] == [], width


def test_the_papers_report_in_a_browser(visit):
    page = visit(report_html(ft.solve(paper()), span=ft.cost_range(paper())))
    assert page.locator("#cost dd").inner_text() == "14,121.63 / 14,180 / 14,238.43"
    assert page.locator("#plan tbody tr").count() == page.locator("#flows path").count() == 6
    quantities = page.locator("#flows text").all_text_contents()
    assert quantities == ["30", "250", "280", "50", "270", "130"]
    curve = page.locator("#cost polyline").bounding_box()
    assert min(curve["width"], curve["height"]) > 150
    tops = [page.locator(f"#{x}").bounding_box()["y"] for x in ("summary", "cost", "plan", "flows")]
    assert tops == sorted(tops)
    assert page.locator("#range circle").count() == 6
    assert_fits(page)


def test_a_planners_report_with_every_section(visit):
    evaluation = todays_flour()
    asked = {"ranges": ft.sensitivity(evaluation.optimum), "span": mixed_range()}
    page = visit(
        written(evaluation, **asked, title="Flour in March", currency="CHF", unit="tonnes")
    )
    assert page.locator("section").count() == 13
    assert_fits(page)
    # On paper and at a desk, each is a table with a header.
    for media, width in VIEWS[::2]:
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator("thead:visible").count() == page.locator("table").count() > 8


@pytest.mark.parametrize("model", ["ranked", "feasible"])
def test_long_names_and_large_figures_stay_whole(visit, model):
    sources = ["Mönchengladbach Distribution Centre", "WOLVERHAMPTON WORKS", "Новосибирск"]
    destinations = [
        "Villingen-Schwenningen",
        "Aix-en-Provence",
        "Middlesbrough",
        "東京物流センター",
    ]
    figures = (1e4 * x.round() for x in (paper().costs, paper().supply, paper().demand))
    wide = (x * [0.8, 0.95, 1.05, 1.3] for x in figures)
    problem = ft.Problem(*wide, sources, destinations)
    assert_fits(visit(written(ft.solve(problem, model=model), currency="€", unit="pallets")))


@pytest.mark.parametrize(
    "name",
    ["Großbäckerei Lüdenscheidt Handelsgesellschaft, Filiale {}", "CUST_MÖNCHENGLADBACH_NORD_{}"],
)
def test_long_names_print_as_tables(visit, name):
    plain = national(3, 30)
    names = (
        [name.format(x[-3:].strip()) for x in side] for side in (plain.sources, plain.destinations)
    )
    problem = ft.Problem(plain.costs, 999 * plain.supply, 999 * plain.demand, *names, capacity=9e5)
    page = visit(written(ft.solve(problem), currency="€", unit="pallets"))
    page.emulate_media(media="print")
    page.set_viewport_size({"width": VIEWS[0][1], "height": 800})
    assert page.locator("thead:visible").count() == page.locator("table").count() > 4
    # No more than four lines a shipment, and no total in two pieces.
    assert (
        page.locator("#plan tbody").bounding_box()["height"] < 50 * page.locator("#plan tr").count()
    )
    assert [x for x in page.evaluate(CUT_OFF) if not re.match("broken: [A-Z]|clipped", x)] == []


def test_a_hedged_report_has_its_chances_on_the_first_page(visit):
    problem = replace(todays_flour().problem, shortage_cost=150)
    page = visit(written(ft.hedge(problem), currency="€", unit="t"))
    assert_fits(page)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": VIEWS[0][1], "height": 800})
    charts = page.locator("#chances .ft-pair").bounding_box()
    # A4 within its margins is 1,009 pixels tall.
    assert charts["y"] + charts["height"] < 1009


@pytest.mark.parametrize("length", [45, 150])
def test_very_long_names_stay_in_tables_at_a_desk(visit, length):
    plain = national(3, 4)
    names = ([f"{'W' * length}{k}" for k in range(count)] for count in plain.shape)
    page = visit(written(ft.solve(ft.Problem(plain.costs, plain.supply, plain.demand, *names))))
    for width in 900, 1400:
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator("thead:visible").count() == page.locator("table").count() > 3
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert [x for x in page.evaluate(CUT_OFF) if not re.match("broken: W|clipped", x)] == []


def test_the_check_notices_what_is_cut_off(visit):
    page = visit(report_html(ft.solve(depots_and_a_shortage())))
    assert_fits(page)
    spoilers = {
        "broken": "td { max-width: 3ch !important; overflow-wrap: anywhere }",
        "clipped": "table { min-width: 2000px } .ft-fit { overflow: auto }",
        "lost": "td:last-child { display: none }",
        "no header": "thead { display: none }",
    }
    for fault, rule in spoilers.items():
        style = page.add_style_tag(content=rule)
        assert any(x.startswith(fault) for x in page.evaluate(CUT_OFF))
        style.evaluate("style => style.remove()")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")
@pytest.mark.parametrize(
    "problem", [paper(), ft.Problem([[1, 9], [9, 1]], [10, 100], [(8, 9, 18.5), 5.25])]
)
def test_the_first_printed_page_has_the_summary_and_no_fuzzy_arithmetic(visit, problem):
    solution = ft.solve(problem)
    page = visit(report_html(solution))
    printed = subprocess.check_output(
        ["pdftotext", "-", "-"], input=page.pdf(prefer_css_page_size=True)
    )
    first, *others = (
        set(re.findall(r"-?\d[\d,.]*\d|\w+", x)) for x in printed.decode().split("\f")
    )
    leading = re.findall(r"\d[\d,.]*", " ".join(page.locator("#summary dt + dd").all_inner_texts()))
    assert first >= {*leading, "Shortage", "driver"}
    low = page.locator("#cost dd").inner_text().split()[0]
    assert float(low.replace(",", "")) < ft.cost_range(problem, [0]).best[0]
    assert first.isdisjoint([low, "Fuzzy"])
    assert {low, "Fuzzy"} <= set().union(*others)


@pytest.mark.parametrize(
    "problem", [planner(3, 2, 4, 10), tangle(), two_carriers(hub="W" * 200), chain(8)]
)
def test_depots_in_a_browser(visit, problem):
    solution = ft.solve(problem)
    page = visit(report_html(solution))
    moved = solution.shipments.rows != solution.shipments.columns
    assert page.locator("#flows path").count() == moved.sum()
    drawn = page.locator("#flows .ft-depots .ft-label").all_text_contents()
    listed = [
        row.locator("td").all_text_contents() for row in page.locator("#depots tbody tr").all()
    ]
    assert sorted(drawn) == sorted(name for name, through, *_ in listed if through != "0")
    assert_fits(page, whole=max(map(len, drawn)) < 40)


def test_50_by_200_in_a_browser(visit):
    solution = ft.solve(national())
    page = visit(report_html(solution))
    count = len(solution.shipments)
    assert page.locator("#plan tbody tr").count() == page.locator("#flows path").count() == count
    assert page.locator("#flows").bounding_box()["height"] < 1200
    assert_fits(page)


def test_a_map_in_a_browser(visit):
    page = visit(report_html(ft.solve(between_towns())))
    assert_fits(page)
    counts = []
    for width in 1200, 560, 340:
        page.set_viewport_size({"width": width, "height": 800})
        labels = page.locator("#map text:visible")
        assert labels.last.bounding_box()["height"] >= 9
        assert page.evaluate(MISPLACED) == []
        counts.append(labels.count())
    assert counts[0] > counts[1] > counts[2] > 10


@pytest.mark.parametrize("name", EDGES)
def test_unusual_problems_in_a_browser(visit, name):
    solution = ft.solve(EDGES[name])
    page = visit(report_html(solution, span=ft.cost_range(EDGES[name], threads=1)))
    totals = page.locator("#summary dl:not(.ft-chances) dt + dd").all_inner_texts()
    shown = [float(x.replace(",", "")) for x in totals]
    assert pytest.approx(solution.objective, rel=1e-4, abs=0) in shown
    assert page.locator("#flows path").count() == len(solution.shipments)
    assert_fits(page, whole=name != "long names")


INJECTED = "b, script, img"


def test_names_stay_text_in_the_report(visit):
    title = "</title><b>\x1b"
    captions = {"title": title, "currency": '"><img src=x>', "unit": "<script>\x1b"}
    markup = written(ft.solve(awkward_names(), model="feasible"), **captions)
    assert "\x1b" not in markup
    page = visit(markup)
    assert page.title() == page.locator("h1").inner_text() == "</title><b>\\x1b"
    assert page.locator(INJECTED).count() == 0
    assert '"><img src=x>' in page.locator("#summary dd").first.inner_text()
    assert "Quantity (<script>\\x1b)" in page.locator("#plan thead").inner_text()
    for names in "#plan tbody td.ft-name", "#flows .ft-label", "#flows rect title":
        assert set(page.locator(names).all_text_contents()) == set(SHOWN)
    assert_fits(page, whole=False)


def test_names_stay_text_in_a_dark_notebook(visit):
    problem = awkward_names()
    pairs = ft.assign(problem.costs, sources=problem.sources, destinations=problem.destinations)
    fragments = problem_html(problem), ft.solve(problem)._repr_html_(), pairs._repr_html_()
    page = visit(f'<meta charset="utf-8"><body style="color: white">{"".join(fragments)}')
    assert page.locator(INJECTED).count() == 0
    for k in range(len(fragments)):
        cells = page.locator(".ft-result").nth(k).locator("td, th")
        assert set(cells.all_text_contents()) >= set(SHOWN)
        assert cells.last.evaluate("cell => getComputedStyle(cell).color") == "rgb(255, 255, 255)"
