"""The examples in the docs and docstrings run, and give what they show."""

import ast
import doctest
import importlib
import json
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fuzzytransport as ft

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    for folder in "examples", "tests/cases":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pages_with("pycon")
def test_python_examples(page, scratch):
    # A blank line within an output may be written as it is.
    text = re.sub(r"\n\n(?!>>>|\n|$)", "\n<BLANKLINE>\n", "\n".join(blocks(page, "pycon")))
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert test.examples
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


@pages_with("console")
def test_command_examples(page, scratch):
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = step.partition("\n")
        output = subprocess.check_output(command, shell=True, encoding="utf-8")
        assert not shown or doctest.OutputChecker().check_output(shown, output, FLAGS), output


def test_the_notebook(scratch, monkeypatch):
    """Each cell runs, and what it ends with shows as a table."""
    monkeypatch.chdir("examples")
    cells = json.loads(Path("flour.ipynb").read_text("utf-8"))["cells"]
    names, shown = {}, []
    for source in ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"):
        statements = ast.parse(source).body
        last = statements.pop().value if isinstance(statements[-1], ast.Expr) else None
        exec(ast.unparse(statements), names)
        shown += [eval(ast.unparse(last), names)._repr_html_()] if last else []
    assert ["<table" in markup for markup in shown] == [True] * 7
    assert "saves €22,424" in Path("flour_report.html").read_text("utf-8")
    assert Path("flour_plan.xlsx").exists()


def test_docstrings():
    names = (module.name for module in pkgutil.walk_packages(ft.__path__, "fuzzytransport."))
    results = [doctest.testmod(importlib.import_module(name), optionflags=FLAGS) for name in names]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


def relative_links(page):
    return re.findall(r'(?:\]\(|src=")(?!https?:)([^)\s"]+)', page.read_text("utf-8"))


def anchors(page):
    """What GitHub makes of the headings."""
    prose = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings}


@pytest.mark.parametrize("page", PAGES, ids=[page.name for page in PAGES])
def test_links_lead_somewhere(page):
    links = [link.partition("#")[::2] for link in relative_links(page)]
    targets = [(page.parent / name if name else page, anchor) for name, anchor in links]
    assert [target for target, _ in targets if not target.exists()] == []
    assert [(target.name, x) for target, x in targets if x and x not in anchors(target)] == []


def test_the_page_for_a_package_index_links_to_no_file():
    name = re.search(r'^readme = "(.*)"', (ROOT / "pyproject.toml").read_text("utf-8"), re.M)[1]
    assert relative_links(ROOT / name) == []
