"""`--help` stands by itself, and what it shows is true."""

import io
import re
import shlex

import pytest

import fuzzytransport as ft
from fuzzytransport.cli.arguments import parser
from fuzzytransport.cli.manual import PAGES

COMMANDS = parser()._subparsers._group_actions[0].choices


@pytest.mark.parametrize("name", COMMANDS)
def test_each_flag_is_explained_within_80_columns(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    command = COMMANDS[name]
    assert [x.dest for x in command._actions if len((x.help or "").split()) < 4] == []
    assert [x for x in command.format_help().splitlines() if len(x) > 80] == []


def test_the_everyday_options_come_first():
    flags = re.findall(r"^  (?:-\w(?: FILE)?, )?(--[a-z-]+)", COMMANDS["solve"].format_help(), re.M)
    everyday = {"--output", "--title", "--currency", "--unit", "--compare", "--shortage-cost"}
    assert everyday <= set(flags[:9])


@pytest.mark.parametrize("example", [x for page in PAGES.values() for x in page.examples])
def test_each_example_parses(example):
    words = shlex.split(example.partition(" > ")[0].rpartition("| fuzzytransport")[2])
    assert parser().parse_args(words).command == words[0]


@pytest.mark.parametrize(("name", "objective"), [("solve", 625), ("batch", 7.5)])
def test_the_problem_that_is_shown_can_be_solved(name, objective):
    lines = [x for x in PAGES[name].description.splitlines() if x.startswith("    ")]
    # The `id` of a line means nothing in a file.
    text = "\n".join(lines).replace('"id": 7, ', "")
    assert ft.solve(ft.read(io.StringIO(text))).objective == objective
