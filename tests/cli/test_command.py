import csv
import json
import os
import signal
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from support import CASES, known, paper

FILES = CASES / "files"
COMMAND = [sys.executable, "-m", "fuzzytransport"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in a scratch folder that holds paper.csv; returns its standard output."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0, error=""):
        assert main([*map(str, words)]) == status
        output = capsys.readouterr()
        assert error in output.err
        assert error or not output.err
        return output.out

    (tmp_path / "paper.csv").write_text(run("example"))
    return run


def test_the_example_is_the_papers_problem(run):
    assert ft.read("paper.csv") == paper()
    text = run("solve", "paper.csv")
    assert "3 sources × 4 destinations, supply 1010±0.15, demand 1010±0.2, 0 closed routes" in text
    assert "[14121.63, 14180, 14180, 14238.43]" in text
    record = json.loads(run("solve", "paper.csv", "--json"))
    assert record["cost"] == pytest.approx([14121.63, 14180, 14180, 14238.43])
    route = {"source": "O2", "destination": "D4"}
    assert record["shipments"][3] == route | {"quantity": 50, "fuzzy": [49.9, 50, 50, 50.1]}


def test_steps_show_the_papers_start_and_its_one_loop(run):
    text = run("solve", "paper.csv", "--steps")
    assert "14380" in text
    assert "-4±0.4" in text.replace("−", "-")
    assert max(map(len, text.splitlines())) <= 100
    assert "-4±0.3" in run("solve", "paper.csv", "--steps", "--zero", 0).replace("−", "-")


@pytest.mark.parametrize("name", json.loads((FILES / "expected.json").read_text("utf-8")).items())
def test_sample_files(run, name):
    name, expected = name
    margins = ["--supply", FILES / "routes/supply.csv", "--demand", FILES / "routes/demand.csv"]
    words = "solve", FILES / name, "--json", *margins * name.startswith("routes")
    if "objective" in expected:
        assert json.loads(run(*words))["objective"] == expected["objective"]
    else:
        for label in expected["error_names"].split(", "):
            assert run(*words, status=2, error=label) == ""


def test_options_reach_the_solver(run):
    words = "--model", "feasible", "--ranking", "0,0,0.5,0.5", "--maximize", "--threads", 1
    problem = ft.read("paper.csv", maximize=True)
    expected = ft.solve(problem, model="feasible", ranking=(0, 0, 0.5, 0.5)).objective
    assert json.loads(run("solve", "paper.csv", "--json", *words))["objective"] == expected


def test_range(run, tmp_path):
    (tmp_path / "p.json").write_text(json.dumps(known("fuzzy_liu_kao_2004")))
    words = "range", "p.json", "--alphas", "0,0.9,1", "--balance", "exact"
    record = json.loads(run(*words, "--json"))
    assert (record["best"], record["worst"]) == ([2300, 3680, None], [5800, 3680, None])
    assert sum(record["worst_scenarios"][0]["supply"]) == sum(
        record["worst_scenarios"][0]["demand"]
    )
    assert "no admissible scenario" in run(*words)


def test_assign(run, tmp_path):
    (tmp_path / "jobs.csv").write_text(",Weld,Paint,Pack\nA,4,1,3\nB,2,x,5\n")
    record = json.loads(run("assign", "jobs.csv", "--json"))
    assert (record["rows"], record["columns"], record["objective"]) == ([0, 1], [1, 0], 3)
    assert "Not assigned: Paint" in run("assign", "jobs.csv", "--maximize")


def test_exit_statuses(run, tmp_path):
    (tmp_path / "stuck.csv").write_text(",Oslo,Lyon,Supply\nLeeds,1,x,9\nDemand,4,5,\n")
    run("solve", "stuck.csv", status=1, error="Lyon")
    run("solve", "absent.csv", status=2, error="absent.csv")
    run("solve", "paper.csv", "--ranking", "median", status=2, error="ranking")
    run("solve", "paper.csv", "--alphas", 1, status=2, error="--range")
    run("solve", "paper.csv", "--steps", "--model", "feasible", status=2, error="ranked")
    run("solve", "paper.csv", "-o", "plan.pdf", status=2, error=".xlsx")
    for command in "solve", "convert", "batch":
        run(command, "paper.csv", "-o", "paper.csv", status=2, error="would replace the input")
    run("solve", "paper.csv", "-o", "absent/plan.csv", status=2, error="absent/plan.csv")
    ft.write(
        ft.Problem(np.random.default_rng(0).random((400, 400)), *np.ones((2, 400))), "big.json"
    )
    run("solve", "big.json", "--time-limit", 0, status=3, error="time limit")


def test_each_output_format(run, tmp_path):
    for suffix in "csv", "xlsx", "json", "html", "txt", "md", "tex":
        run("solve", "paper.csv", "--range", "--sensitivity", "-o", f"plan.{suffix}")
    assert (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()[:2] == [
        "source,destination,quantity,a,b,c,d",
        "O1,D1,30,29.9,30,30,30.1",
    ]
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames[0] == "Summary"
    assert book.sheetnames[-4:] == ["Plan", "Leftovers", "Sensitivity", "Range"]
    assert list(book["Range"].values)[3] == (1, 14180, 14180, 14180, "exact")
    assert ft.read("plan.json") == paper()
    for suffix in "html", "txt", "md", "tex":
        assert "14121.63" in (tmp_path / f"plan.{suffix}").read_text("utf-8").replace(",", "")
    assert "14,125.81" in (tmp_path / "plan.html").read_text("utf-8")


def test_names_stay_text(run, tmp_path):
    names = ["=1+1", "\x1b[2Jb"], ["<b>", "@x"]
    ft.write(ft.Problem([[1, 5], [5, 1]], [1, 2], [1, 1], *names), "names.json")
    for suffix in "csv", "xlsx", "html":
        assert "\x1b" not in run("solve", "names.json", "--sensitivity", "-o", f"plan.{suffix}")
    rows = list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert not any(cell.startswith(("=", "@", "\x1b")) for row in rows for cell in row)
    cell = openpyxl.load_workbook("plan.xlsx")["Plan"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "<b>" not in (tmp_path / "plan.html").read_text("utf-8")


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    path = tmp_path / "plan.csv"
    path.write_text("earlier")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left on device: .*plan\.csv"):
        ft.write(ft.solve(paper()), path)
    assert ([*tmp_path.iterdir()], path.read_text()) == ([path], "earlier")


def test_batch_goes_on_after_bad_lines(run, tmp_path):
    good = b'{"id": "a", "costs": [[1, [2, 4]]], "supply": [3], "demand": [1, 2]}'
    lines = [good, b"{", b"", good.replace(b"[[1", b"[[null"), b"\xff", b"[" * 10**5, b"7", good]
    (tmp_path / "in.jsonl").write_bytes(b"\r\n".join(lines))
    output = run("batch", "in.jsonl", status=2, error="2 solved, 4 invalid, 1 infeasible")
    records = [json.loads(line) for line in output.splitlines()]
    assert [x["line"] for x in records] == [1, 2, 4, 5, 6, 7, 8]
    assert [x.get("objective") for x in records] == [7, *[None] * 5, 7]
    assert (records[2]["status"], records[2]["id"]) == ("infeasible", "a")
    assert all("error" in x for x in records[1:-1])


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_batch_answers_each_line_before_the_next_and_stops_on_ctrl_c():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)

    def listen():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([*COMMAND, "batch"], text=True, preexec_fn=listen, **pipes) as process:
        for cost in 2, 3:
            print(json.dumps({"costs": [[cost]], "supply": [5], "demand": [5]}), file=process.stdin)
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["objective"] == 5 * cost
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (130, "fuzzytransport: interrupted\n")


def test_standard_input_and_a_terminal_without_unicode(run):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    words = [*COMMAND, "solve", "-"]
    assert "14180" in subprocess.check_output(
        words, input=run("example"), text=True, env=environment
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(run):
    import pty
    import termios

    rng = np.random.default_rng(0)
    quantities = np.sort(rng.random((2, 150, 2)))
    ft.write(ft.Problem(rng.random((150, 150)), *quantities), "wide.json")
    ours, theirs = pty.openpty()
    if hasattr(termios, "tcsetwinsize"):
        termios.tcsetwinsize(theirs, (24, 80))
    words = [*COMMAND, "range", "wide.json", "--alphas", "0", "--time-limit", "1", "--json"]
    assert json.loads(subprocess.check_output(words, stderr=theirs))["exact"] == [False]
    os.close(theirs)
    assert b"0/1" in os.read(ours, 4096)
    os.close(ours)
