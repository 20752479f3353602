"""Tableaux in text files: each kind is read right, or refused with its cause."""

import io
import json
import re

import numpy as np
import pytest

import fuzzytransport as ft
from file_samples import (
    BARE,
    COSTS,
    DEMAND,
    DESTINATIONS,
    NAMED,
    PLAIN,
    SOURCES,
    SUPPLY,
    opened,
    read,
    refusal,
)
from fuzzytransport.io import read_costs
from support import CASES

FILES = CASES / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_files(name):
    sides = {x: FILES / f"routes/{x}.csv" for x in ("supply", "demand") if "routes/" in name}
    if "objective" in EXPECTED[name]:
        assert ft.solve(ft.read(FILES / name, **sides)).objective == EXPECTED[name]["objective"]
    else:
        source, destination = EXPECTED[name]["error_names"].split(", ")
        with pytest.raises(ft.InputError, match=rf"{name}, row . \({source}.*\({destination}\)"):
            ft.read(FILES / name)


def test_an_error_in_full(monkeypatch):
    monkeypatch.chdir(FILES)
    with pytest.raises(ft.InputError) as caught:
        ft.read("bad_order.csv")
    assert str(caught.value) == (
        "bad_order.csv, row 3 (Graz), column D (Köln): "
        "corners must not decrease, got [12, 13, 14, 1]"
    )


def test_standard_input_and_text_files(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(opened(PLAIN.encode("utf-16"))))
    assert ft.read("-") == ft.read(io.StringIO(PLAIN)) == NAMED


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(codec):
    assert read(PLAIN.encode(codec)) == NAMED


@pytest.mark.parametrize(
    ("codec", "name"),
    [("cp1250", "Łódź"), ("cp1251", "Тверь"), ("cp850", "Köln"), ("shift_jis", "東京")],
)
def test_other_code_pages_need_their_name(codec, name):
    data = PLAIN.replace("Köln", name).encode(codec)
    assert "--encoding" in refusal(data)
    assert read(data, encoding=codec).destinations[2] == name


@pytest.mark.parametrize(
    "text",
    [
        *(PLAIN.replace(",", mark) for mark in (";", "\t", "|", " , ", "   ", " ")),
        *(PLAIN.replace("\n", end) for end in ("\r", "\r\n", "\n\n", ",,\n", "\n,,,,\n")),
        "sep=:\n" + PLAIN.replace(",", ":"),
        "Plan for March\n" + PLAIN,
        "Plan, March 2026\nAuthor:,Ann\n\n" + PLAIN + "\nCosts are in euros\n",
        "# exported 2026-03-01, by Ann\n" + PLAIN + "Source: our own figures\n",
        "Transport plan 2026\n" + PLAIN.replace(",", "  "),
        "2 3\n" + PLAIN,
        ",,,\n,,Plan\n" + "".join(f",,{line}\n" for line in PLAIN.splitlines()),
        PLAIN.replace("Supply", "SUPPLY (t)").replace("Demand", "monthly demand"),
        PLAIN.replace("Supply", "Oferta").replace("Demand", "Nachfrage"),
        PLAIN.replace("Supply", "Ugavi").replace("Demand", "Mahitaji"),
        PLAIN.replace("Supply", "").replace("Demand", ""),
        PLAIN.replace("Supply", "Total").replace("Demand", "Total").replace("35,", "35,105"),
        PLAIN.replace("35,", "35,105 / 105") + "Total,51,61,54,105\n",
        PLAIN.replace(",9,", ",€9.00,").replace(",14,", ",14 €,").replace(",6,", ",6e0,"),
        PLAIN[1:],
        PLAIN.replace("Demand", "Total,21,21,19,105\nDemand"),
        ",,To\n," + PLAIN.replace("\n", "\n,").replace(",Leeds", "From,Leeds"),
        f"```csv\n{PLAIN}```\n",
        PLAIN.replace(",9,", ",９,"),
        PLAIN.replace(",", "\xa0 \xa0"),
        PLAIN.replace("Supply", "Supply,Remarks").replace("45", "45,ask Ann"),
        "Oslo,Lyon,Köln,Supply,\n9,14,6,45,Leeds\n12,7,13,60,Graz\n30,40,35,,Demand\n",
        ",Leeds,Graz,Demand\nOslo,9,12,30\nLyon,14,7,40\nKöln,6,13,35\nSupply,45,60,\n",
        ",Supply,Oslo,Lyon,Köln\nDemand,,30,40,35\nLeeds,45,9,14,6\nGraz,60,12,7,13\n",
        ",,30,40,35\n,,Oslo,Lyon,Köln\n45,Leeds,9,14,6\n60,Graz,12,7,13\n",
        "| |Oslo|Lyon|Köln|Supply|\n|---|---|---|---|---|\n|Leeds|9|14|6|45|\n"
        "|Graz|12|7|13|60|\n|Demand|30|40|35| |\n",
    ],
)
def test_spellings_of_one_tableau(text):
    assert read(text) == NAMED


@pytest.mark.parametrize(
    "text",
    [
        "9,14,6,45\n12,7,13,60\n30,40,35\n",
        "9,14,6,45\n12,7,13,60\n30,40,35,105\n",
        "   30 40 35\n45  9 14  6\n60 12  7 13\n",
        "2 x 3\n9 14 6 45\n12 7 13 60\n30 40 35\n",
    ],
)
def test_without_labels(text):
    assert read(text) == BARE


def test_labels_on_one_side_and_numbers_as_labels():
    assert read("Leeds,9,14,6,45\nGraz,12,7,13,60\nDemand,30,40,35\n") == ft.Problem(
        COSTS, SUPPLY, DEMAND, SOURCES
    )
    assert read("Oslo,Lyon,Köln,Supply\n9,14,6,45\n12,7,13,60\n30,40,35,\n") == ft.Problem(
        COSTS, SUPPLY, DEMAND, None, DESTINATIONS
    )
    assert read(",7,8,5,\n1,9,14,6,45\n2,12,7,13,60\n,30,40,35,\n") == ft.Problem(
        COSTS, SUPPLY, DEMAND, [1, 2], [7, 8, 5]
    )


def test_aligned_names_with_spaces():
    text = "          New York  Le Havre  Supply\nSan Diego  1 2 3  4 ± 1  5\nDemand  2  3\n"
    assert read(text) == ft.Problem(
        [[(1, 2, 3), (3, 4, 5)]], [5], [2, 3], ["San Diego"], ["New York", "Le Havre"]
    )


def two_costs(first, second):
    return f";Oslo;Lyon;Supply\nLeeds;{first};{second};45\nDemand;30;15;\n"


@pytest.mark.parametrize(
    ("first", "second", "costs"),
    [
        ("1,200", "7,5", [1.2, 7.5]),
        ("1,200", "7.5", [1200, 7.5]),
        ("1.200", "1.234,5", [1200, 1234.5]),
        ("1 200", "2 050", [1200, 2050]),
        ("1 200", "1 2 3", [(1, 200), (1, 2, 3)]),
        ("1\u202f200,5 €", "−3", [1200.5, -3]),
        ("1'200", "CHF 5", [1200, 5]),
        ("(1,5; 2; 3)", "7,5 ± 0,1", [(1.5, 2, 3), (7.4, 7.5, 7.6)]),
        ("(1,2,3)", "INF", [(1, 2, 3), None]),
    ],
)
def test_other_cells_settle_the_notation(first, second, costs):
    expected = ft.Problem([costs], [45], [30, 15], ["Leeds"], ["Oslo", "Lyon"])
    assert read(two_costs(first, second)) == expected


@pytest.mark.parametrize(
    ("cell", "option", "readings"),
    [
        ("1,200", "decimal", {".": 1200, ",": 1.2}),
        ("1.200", "decimal", {".": 1.2, ",": 1200}),
        ("1 200", "spaces", {"thousands": 1200, "corners": 1}),
        ("", "empty", {"closed": np.inf, "zero": 0}),
        ("N/A", "empty", {"closed": np.inf, "zero": 0}),
    ],
)
def test_an_open_question_names_its_option(cell, option, readings):
    text = two_costs(cell, 5)
    assert "row 2 (Leeds), column B (Oslo)" in refusal(text)
    assert f"--{option}" in refusal(text)
    for choice, cost in readings.items():
        assert read(text, **{option: choice}).costs.flat[0] == cost


def test_a_first_row_of_labels_or_demands():
    text = ",1,2,3\n1,9,14,6\n2,12,7,13\n"
    assert "--layout amounts-first" in refusal(text)
    assert read(text, layout="amounts-first") == ft.Problem(COSTS, [1, 2], [1, 2, 3])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",14,", ",2026-03-01,", "(Lyon): expected a number, got the date"),
        (",14,", ",14-Mar,", "got the date"),
        (",14,", ",#DIV/0!,", "the spreadsheet error #DIV/0!"),
        (",14,", ",=B2+5,", "the formula =B2+5"),
        (",14,", ",1e999,", "expected a number"),
        (",14,", ",1,400,", "row 2 (Leeds): has 6 cells"),
        (",14,", ',"14,', "row 2: a quote opens"),
        (",14,6", ',14.5,"6,5"', "not written like the other numbers"),
        (",14,6", ",$14,€6", "(Köln): '€6' is in another currency"),
        (",14,6", ',"(1,4)","6,5"', "not written like the other numbers"),
        ("35,\n", "35,\nShipped,30,40,35,105\n", "row 5 (Shipped): has numbers but stands outside"),
        (PLAIN, ",A,B,C\nP,1,2,3\nQ,4,5,6\nR,7,8,\n", "'R' and 'C' may be names or margins"),
        (PLAIN, "3 3\n10 20 5\n15 15 5\n1 2 3\n3 4 5\n6 7 8\n", "the size line says 3 × 3"),
        (",45", ",", "column E (Supply): the supply is empty"),
        (",45", ",-45", "must not be negative"),
        (",40,", ",M,", "the demand must be a finite number"),
        ("Graz", "Total", "row 3: this total is not the sum"),
        ("Graz", "Leeds", "row 3, column A: the name 'Leeds' is used twice"),
        ("Lyon", "", "the name is missing"),
        ("Demand,30,40,35,\n", "", "found no demand row"),
        (PLAIN, " \n", "is empty"),
        (PLAIN, "\x00\x01\x02\x00\x00\x03", "binary"),
    ],
)
def test_faults_are_named(old, new, message):
    assert message in refusal(PLAIN.replace(old, new))


def test_files_that_cannot_be_opened(tmp_path):
    for path in tmp_path, tmp_path / "absent.csv":
        with pytest.raises(ft.InputError, match="cannot be read"):
            ft.read(path)


def test_maximize():
    assert read("Maximize" + PLAIN).maximize
    assert read(PLAIN, maximize=True).maximize
    assert not read("Maximize" + PLAIN, maximize=False).maximize


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("9,14,6\n12,7,13\n", ()),
        ("2 3\n9 14 6\n12 7 13\n", ()),
        ("9,14,6,1\n12,7,13,1\n1,1,1,\n", ()),
        (",1,1,1\n1,9,14,6\n1,12,7,13\n", ()),
        (",1,2,3\n1,9,14,6\n2,12,7,13\n", ([1, 2], [1, 2, 3])),
        ('{"costs": [[9, 14, 6], [12, 7, 13]]}', ()),
        ("[[9, 14, 6], [12, 7, 13]]", ()),
        (",Oslo,Lyon,Köln\nLeeds,9,14,6\nGraz,12,7,13\n", (SOURCES, DESTINATIONS)),
        ("  Oslo Lyon Köln\nLeeds 9 14 6\nGraz 12 7 13\n", (SOURCES, DESTINATIONS)),
        (",A,B,C,Supply\nP,9,14,6,1\nQ,12,7,13,1\nDemand,1,1,1,\n", (["P", "Q"], ["A", "B", "C"])),
        (
            "Worker,Job,Hours\nP,A,9\nP,B,14\nP,C,6\nQ,A,12\nQ,B,7\nQ,C,13\n",
            (["P", "Q"], ["A", "B", "C"]),
        ),
    ],
)
def test_costs_alone(text, names):
    assert read_costs(opened(text)) == ft.Problem(COSTS, [1, 1], [1, 1, 1], *names)


def test_an_empty_first_cost_is_no_sign_of_labels():
    text = ",2,5\n4,,6\n7,8,\n"
    with pytest.raises(ft.InputError, match="--labels"):
        read_costs(opened(text), empty="closed")
    assert read_costs(opened(text), empty="closed", labels="none").shape == (3, 3)


def test_costs_alone_refuse_other_quantities():
    with pytest.raises(ft.InputError, match="the supply of Leeds is not"):
        read_costs(opened(PLAIN))


@pytest.mark.parametrize("label", ["Old cost", "Distance (km)", "u_i"])
def test_figures_past_a_margin_are_named_if_they_are_no_place(label):
    text = PLAIN.replace("Supply", f"Supply,{label}").replace("45", "45,7").replace("60", "60,8")
    with pytest.warns(ft.InputWarning, match=re.escape(f"'{label}' was not used")):
        assert read(text) == NAMED
    assert "outside the margins" in refusal(text.replace(label, "Bari"))
    assert "outside the margins" in refusal(text.replace("35,", "35,,15"))


def test_units_and_comments_are_named_as_the_cause():
    units = PLAIN.replace("Supply\n", "Supply\n,$,$,$,t\n")
    assert "row 2: a second header ('$, $, $')" in refusal(units)
    comments = "2 3 # size\n45 60 # supply\n30 40 35 # demand\n9 14 6\n12 7 13\n"
    assert "row 1: a comment follows the figures" in refusal(comments)
