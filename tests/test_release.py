"""The release workflow runs only on a tag, so what it names is checked here."""

import re
import subprocess
import sys
from importlib.metadata import distribution, packages_distributions, requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
WORKFLOW = (ROOT / ".github/workflows/release.yml").read_text("utf-8")
# The earlier versions need Node 20, which GitHub has retired.
LOWEST_ACTIONS = {"checkout": 5, "setup-python": 6, "upload-artifact": 6, "download-artifact": 7}


def arguments(command):
    return re.search(rf"^ +{command} (.*)", WORKFLOW, re.MULTILINE)[1].split()


def needed(name, extras=()):
    """A package and all that pip would install with it."""
    found = {canonicalize_name(name)}
    assert set(extras) <= set(distribution(name).metadata.get_all("Provides-Extra", []))
    for x in map(Requirement, requires(name) or []):
        if not x.marker or any(x.marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            found |= needed(x.name, x.extras)
    return found


def collect_with_only(packages):
    """Has pytest import the workflow's tests, with every other package out of reach."""
    wanted = [Requirement(x.strip('"').replace("dist/*.whl", "fuzzytransport")) for x in packages]
    installed = set().union(*(needed(x.name, x.extras) for x in wanted))
    absent = [
        module
        for module, owners in packages_distributions().items()
        if installed.isdisjoint(map(canonicalize_name, owners))
    ]
    script = f"import sys; sys.modules.update(dict.fromkeys({absent})); import pytest; "
    script += "sys.exit(pytest.main(sys.argv[1:]))"
    options = ["--collect-only", "--disable-plugin-autoload", "-q", "-p", "no:cacheprovider"]
    command = [sys.executable, "-c", script, *options, *arguments("pytest")]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize("without", [None, "networkx"])
def test_the_tests_exist_and_the_packages_suffice_for_them(without):
    run = collect_with_only([x for x in arguments("pip install") if x != without])
    assert (run.returncode == 0) == (without is None), run.stdout + run.stderr


def test_no_action_is_retired():
    used = re.findall(r"uses: actions/([\w-]+)@v(\d+)", WORKFLOW)
    assert {name for name, _ in used} == set(LOWEST_ACTIONS)
    assert [(name, x) for name, x in used if int(x) < LOWEST_ACTIONS[name]] == []


def test_the_command_prints_what_the_workflow_looks_for():
    *steps, search = " ".join(arguments("fuzzytransport")).split(" | ")
    printed = b""
    for step in steps:
        words = step.removeprefix("fuzzytransport ").split()
        printed = subprocess.check_output(
            [sys.executable, "-m", "fuzzytransport", *words], input=printed
        )
    assert search.removeprefix("grep -F ").encode() in printed
