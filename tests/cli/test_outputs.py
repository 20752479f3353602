"""The command and `write` among pipes, links, closed streams and narrow consoles."""

import codecs
import io
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from support import paper

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell and its files")
LINE = '{"id": "Ċ上ਊ", "costs": [[2]], "supply": [5], "demand": [5]}'


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ft.write(paper(), "p.csv")
    Path("in.jsonl").write_text(f"{LINE}\n", "utf-8")


def shell(line):
    """Runs a line in which `ft` is the command."""
    script = f'ft() {{ {shlex.quote(sys.executable)} -m fuzzytransport "$@"; }}; {line}'
    return subprocess.run(["sh", "-c", script], capture_output=True, text=True, timeout=60)


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/3", "link", "-"])
def test_a_log_is_added_to(name):
    Path("log").write_text("earlier\n")
    os.symlink("/dev/stdout", "link")
    shell(f"{{ ft convert p.csv --to json -o {name}; echo later; }} >>log 3>&1")
    first, written, last = Path("log").read_text().splitlines()
    assert (first, ft.read(io.StringIO(written)), last) == ("earlier", paper(), "later")


@posix
def test_write_keeps_its_place_in_an_open_file():
    with open("log", "wb", buffering=0) as log:
        log.write(b"earlier\n")
        ft.write(ft.solve(paper()), f"/dev/fd/{log.fileno()}", to="json")
        log.write(b"later\n")
    first, written, last = Path("log").read_text().splitlines()
    assert (first, json.loads(written)["objective"], last) == ("earlier", 14180, "later")


@posix
def test_a_workbook_survives_appending():
    shell("ft convert p.csv --to xlsx >>book.xlsx")
    assert ft.read("book.xlsx") == paper()


@posix
def test_a_pipe_gets_one_format_and_nothing_else():
    assert json.loads(shell("ft solve p.csv --json -o /dev/stdout").stdout)["objective"] == 14180
    table = shell("ft solve p.csv --to csv -o /dev/stdout -o plan.json").stdout.splitlines()
    assert (len(table), table[1]) == (7, "O1,D1,30,29.9,30,30,30.1")
    assert json.loads(Path("plan.json").read_text())["objective"] == 14180


@posix
def test_a_named_pipe_gets_all_or_nothing():
    os.mkfifo("pipe.xlsx")
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit(Path("pipe.xlsx").read_bytes)
        ft.write(paper(), "pipe.xlsx")
        assert ft.read(io.BytesIO(received.result(60))) == paper()
        received = pool.submit(Path("pipe.xlsx").read_bytes)
        with pytest.raises(ft.InputError):
            ft.write(ft.Problem([[1]], [1], [1], ["a" * 40_000]), "pipe.xlsx")
        assert received.result(60) == b""


@posix
def test_links_and_modes_are_kept():
    Path("real.json").write_text("earlier")
    os.chmod("real.json", 0o640)
    for link, target in ("a.json", "real.json"), ("b.json", "new.json"), ("loop.json", "loop.json"):
        os.symlink(target, link)
    ft.write(paper(), "a.json")
    ft.write(paper(), "b.json")
    with pytest.raises(OSError, match=r"loop\.json"):
        ft.write(paper(), "loop.json")
    assert all(map(os.path.islink, ["a.json", "b.json", "loop.json"]))
    assert ft.read("real.json") == ft.read("new.json") == paper()
    assert os.stat("real.json").st_mode & 0o777 == 0o640


def test_a_read_only_file_is_refused_before_anything_is_written(capsys):
    Path("kept.json").write_text("earlier")
    os.chmod("kept.json", 0o444)
    with pytest.raises(PermissionError, match=r"read-only: 'kept\.json'"):
        ft.write(paper(), "kept.json")
    for words in "solve p.csv", "convert p.csv", "batch in.jsonl":
        assert main(f"{words} -o new.json -o kept.json".split()) == 2
        assert "kept.json: The file is read-only" in capsys.readouterr().err
    assert (Path("kept.json").read_text(), Path("new.json").exists()) == ("earlier", False)


def test_every_output_is_written():
    for words in "solve p.csv -o a.json -o a.md", "convert p.csv -o b.xlsx -o b.json":
        assert main(words.split()) == 0
    assert ft.read("a.json") == ft.read("b.xlsx") == ft.read("b.json") == paper()
    assert "14380" in Path("a.md").read_text("utf-8")
    assert main(["batch", "in.jsonl", "-o", "c", "-o", "d"]) == 0
    assert [json.loads(Path(name).read_text())["objective"] for name in "cd"] == [10, 10]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("solve p.csv --ranking mean --ranking centroid", 0, "centroid is used, and mean is not"),
        ("range p.csv --alphas 0 --alphas 1", 0, "--alphas is repeated"),
        ("solve p.csv --delimiter ; --delimiter ,", 0, "--delimiter is repeated"),
        ("solve p.csv --steps --time-limit 9", 0, "--time-limit is not used"),
        ("convert p.csv --to json --ranking centroid", 0, "--ranking is not used"),
        ("convert p.csv --to json -o q.csv", 0, "q.csv is written as json"),
        ("solve p.csv --json --to csv", 2, "cannot both go to standard output"),
        ("solve p.csv --range --to csv", 2, "can hold --range"),
        ("range p.csv --to md", 2, "the format must be one of csv"),
    ],
)
def test_an_option_without_effect_is_named(words, status, message, capsys):
    assert main(words.split()) == status
    assert message in capsys.readouterr().err


def test_write_names_what_it_does_not_use():
    with pytest.warns(UserWarning, match="span was not used"):
        ft.write(ft.solve(paper()), "plan.csv", span=ft.cost_range(paper()))
    with pytest.warns(UserWarning, match="ranking was not used"):
        ft.write(paper(), "q.csv", ranking="centroid")


@posix
@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("ft solve p.csv >&-", 2, "standard output: It is closed"),
        ("ft batch in.jsonl >&-", 2, "standard output: It is closed"),
        ("ft batch <&-", 2, "standard input: It is closed"),
        ("ft example 1<p.csv", 2, "Bad file descriptor"),
        ("ft convert p.csv --to csv -o /dev/fd/9 9>&-", 2, "/dev/fd/9"),
        ("ft convert p.csv -o q.json >&- 2>&-", 0, ""),
        ("ft solve absent.csv 2>&-", 2, ""),
        ("ft solve absent.csv 2<p.csv", 2, ""),
        ("ft batch <in.jsonl >>in.jsonl", 2, "would replace the input"),
    ],
)
def test_the_status_when_a_stream_is_of_no_use(line, status, message):
    run = shell(line)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (status, "", bool(message))
    assert message in run.stderr


@posix
def test_the_status_when_the_reader_has_gone():
    reader, writer = os.pipe()
    os.close(reader)
    words = [sys.executable, "-m", "fuzzytransport", "solve", "p.csv"]
    run = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE, timeout=60)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def printed(monkeypatch, encoding, *words):
    console = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", console)
    assert main(words) == 0
    return console.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "sign"), [("ascii", "+/-"), ("cp1252", "±"), ("cp437", "±"), ("koi8-r", "+/-")]
)
def test_a_narrow_console_gets_stand_ins(monkeypatch, encoding, sign):
    text = printed(monkeypatch, encoding, "solve", "p.csv", "--steps", "--range", "--sensitivity")
    assert "\\" not in text
    assert f"Delta = -4{sign}0.4" in text
    assert max(map(len, text.splitlines())) <= 100
    assert ft.read(io.StringIO(printed(monkeypatch, encoding, "example"))) == paper()


def test_stand_ins_and_escapes_keep_a_table_aligned(monkeypatch):
    ft.write(ft.Problem([[(1, 2, 3)], [7]], [1, 1], [2], ["Köln", "北"], ["X"]), "q.json")
    text = printed(monkeypatch, "ascii", "solve", "q.json")
    assert text[text.index("From") :].splitlines()[:3] == [
        r"From     To  Quantity  Unit cost",
        r"K\xf6ln  X          1      2+/-1",
        r"\u5317   X          1          7",
    ]


@pytest.mark.parametrize("mark", ["", "\ufeff", "\ufeff\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_batch_reads_every_unicode_encoding(encoding, mark, capsys):
    Path("in.jsonl").write_bytes(f"{mark}{LINE}\r\n\r\n{LINE}".encode(encoding))
    assert main(["batch", "in.jsonl"]) == 0
    records, first = map(json.loads, capsys.readouterr().out.splitlines()), 1 + mark.count("\n")
    found = [(x["line"], x["id"], x["objective"]) for x in records]
    assert found == [(first, "Ċ上ਊ", 10), (first + 2, "Ċ上ਊ", 10)]


def test_broken_utf_16_spoils_its_own_line_only(capsys):
    text = "\n".join([LINE.replace("上", "\ud800"), LINE, LINE])
    Path("in.jsonl").write_bytes(
        codecs.BOM_UTF16_LE + text.encode("utf-16-le", "surrogatepass") + b"x"
    )
    assert main(["batch", "in.jsonl"]) == 2
    statuses = [json.loads(line)["status"] for line in capsys.readouterr().out.splitlines()]
    assert statuses == ["invalid", "solved", "invalid"]
