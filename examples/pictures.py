"""Draw the pictures in docs/images again: `python examples/pictures.py`.

It needs the `plot` extra, the `playwright` package, and `chromium` on the path.
"""

import io
import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import sync_playwright

import fuzzytransport as ft
from fuzzytransport import plot

EXAMPLES = Path(__file__).resolve().parent
IMAGES = EXAMPLES.parent / "docs" / "images"


def uncertain_example() -> ft.Problem:
    """The problem of uncertain.csv."""
    return ft.Problem(
        costs=[[(3, 4, 6), (8, 10, 13), (7, 9, 12)], [(5, 7, 9), (3, 5, 8), (4, 6, 9)]],
        supply=[(50, 70, 90), (60, 80, 100)],
        demand=[(40, 60, 80), (30, 50, 70), (25, 40, 55)],
    )


def report_pictures() -> dict[str, bytes]:
    """The top of the report of a hedge for flour.xlsx, and the ranked plan's tornado chart."""
    problem = ft.read(EXAMPLES / "flour.xlsx")
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder) / "report.html"
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 900, "height": 900}, device_scale_factor=1.25)

        def picture(plan: ft.Solution, first: str, last: str) -> bytes:
            ft.write(plan, path, title="Flour deliveries, March", currency="€", unit="t")
            page.goto(path.as_uri())
            top, end = (page.locator(x).bounding_box() for x in (first, last))
            height = end["y"] + end["height"] - top["y"] + 32
            clip = {"x": 0, "y": top["y"] - 16, "width": 900, "height": height}
            return page.screenshot(clip=clip, full_page=True)

        hedged = ft.hedge(replace(problem, shortage_cost=150))
        return {
            "report.png": picture(hedged, "h1", "#chances figcaption >> nth=1"),
            "drivers.png": picture(ft.solve(problem), "#drivers", "#drivers"),
        }


def map_picture() -> bytes:
    """The plan for plants.csv and customers.csv."""
    problem = ft.read(EXAMPLES / "plants.csv", EXAMPLES / "customers.csv", rate=0.1)
    figure = Figure(figsize=(6.4, 5), layout="constrained")
    plot.plan(ft.solve(problem), ax=figure.add_subplot())
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=120)
    return picture.getvalue()


def answers_picture() -> bytes:
    """The three answers to one problem, on one scale."""
    problem = uncertain_example()
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    ax = figure.add_subplot()
    ax.set_prop_cycle(color=["#d5602e", "#1a9e77"])
    for model in ("ranked", "feasible"):
        plot.membership(ft.solve(problem, model=model).cost, ax=ax, label=f"{model} model")
    plot.cost_range(ft.cost_range(problem, alphas=[0, 0.25, 0.5, 0.75, 1]), ax=ax)
    ax.set_xlabel("Total cost")
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=140)
    return picture.getvalue()


def main() -> None:
    plots = {"answers.png": answers_picture(), "map.png": map_picture()}
    for name, picture in (report_pictures() | plots).items():
        image = Image.open(io.BytesIO(picture)).convert("RGB")
        image.quantize(256, Image.Quantize.MAXCOVERAGE).save(IMAGES / name, optimize=True)


if __name__ == "__main__":
    main()
