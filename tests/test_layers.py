"""Imports go down the layers that pyproject.toml lists, and never round in a circle."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fuzzytransport as ft

CONTRACTS = Path(__file__).parents[1] / "pyproject.toml"
PACKAGE = Path(ft.__file__).parent


def lint(package):
    if sys.version_info < (3, 11):
        pytest.skip("import-linter needs Python 3.11")
    script = "from importlinter.cli import lint_imports_command as lint; lint()"
    command = [sys.executable, "-c", script, "--config", CONTRACTS, "--no-cache"]
    settings = os.environ | {"COLUMNS": "200", "PYTHONUTF8": "1"}
    return subprocess.run(
        command, cwd=package.parent, env=settings, capture_output=True, encoding="utf-8"
    )


def test_the_contracts_are_kept():
    run = lint(PACKAGE)
    assert run.returncode == 0, run.stdout + run.stderr


def test_each_contract_can_be_broken(tmp_path):
    copy = tmp_path / PACKAGE.name
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__", "*.so", "*.pyd"))
    faults = {
        "_arguments/upwards.py": "from ..problem import Problem",
        "io/reading/backwards.py": "from ..writing import csv",
        "display/hen.py": "from . import egg",
        "display/egg.py": "from . import hen",
        "reference/borrowing.py": "from ..trapezoid import Trapezoid",
    }
    for name, line in faults.items():
        (copy / name).write_text(line)
    report = lint(copy).stdout
    assert "Contracts: 0 kept" in report
    for culprit in "_arguments.upwards ->", "reading.backwards ->", ".hen", "borrowing ->":
        assert culprit in report


def test_no_module_goes_round_the_layers_by_the_front_door():
    """The contracts cannot tell `from . import _core` from `from . import solve`, so this does."""
    found = set()
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        depth = len(path.relative_to(PACKAGE).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found |= {x.name for x in node.names} & {ft.__name__}
            elif isinstance(node, ast.ImportFrom):
                is_front = (node.level, node.module) in ((depth, None), (0, ft.__name__))
                found |= {x.name for x in node.names if is_front} & {*ft.__all__, "_core"}
    assert found == {"_core"}


def test_printers_and_readers_are_not_loaded_until_they_are_called():
    script = "import sys, fuzzytransport as ft; ft.solve(ft.Problem([[1]], [1], [1])); "
    script += "print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "fuzzytransport.solver" in loaded
    assert not loaded & {f"fuzzytransport.{layer}" for layer in ("display", "steps", "io", "cli")}


def private_reads(source):
    """The private attributes that a module reads of other objects, and does not itself define."""
    nodes = list(ast.walk(ast.parse(source)))
    own = {getattr(x, "name", None) or getattr(x, "id", None) for x in nodes}
    reads = [x for x in nodes if isinstance(x, ast.Attribute) and x.attr.startswith("_")]
    own |= {x.attr for x in reads if ast.unparse(x.value) == "self"}
    return {x.attr for x in reads if x.attr.islower() and not x.attr.endswith("_")} - own


def test_no_module_reads_anothers_private_attributes():
    assert private_reads("class A:\n _a = 1\n def f(self, b): return b._a + b._b") == {"_b"}
    found = {x for path in PACKAGE.rglob("*.py") for x in private_reads(path.read_text("utf-8"))}
    of_named_tuples = {"_asdict", "_fields", "_make", "_replace"}
    of_libraries = {"_exit", "_getframe", "_sheet_visibility", "_style"}
    assert found - of_named_tuples - of_libraries == set()
