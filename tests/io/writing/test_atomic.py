"""A process that is told to end while it writes leaves the earlier file, and nothing else."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import fuzzytransport as ft
from file_samples import NAMED

SCRIPT = """
import signal, sys
from fuzzytransport.io.writing.atomic import replacing
number = signal.Signals[sys.argv[1]]
signal.signal(number, {})
with replacing("plan.csv") as plan, replacing("report.html"):
    plan.write(b"new")
    signal.raise_signal(number)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.parametrize("handler", ["signal.SIG_DFL", "signal.SIG_IGN", "lambda *_: sys.exit(7)"])
def test_a_signal_leaves_no_draft(name, handler, tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    run = subprocess.run([sys.executable, "-c", SCRIPT.format(handler), name], cwd=tmp_path)
    files = {x.name: x.read_text() for x in tmp_path.iterdir()}
    if "IGN" in handler:
        assert (run.returncode, files) == (0, {"plan.csv": "new", "report.html": ""})
    else:
        status = -signal.Signals[name] if "DFL" in handler else 7
        assert (run.returncode, files) == (status, {"plan.csv": "old"})


def test_any_thread_may_write_and_the_handler_is_put_back(tmp_path):
    before = signal.getsignal(signal.SIGTERM)
    ft.write(NAMED, tmp_path / "a.csv")
    with ThreadPoolExecutor() as pool:
        pool.submit(ft.write, NAMED, tmp_path / "b.csv").result()
    assert ft.read(tmp_path / "b.csv") == NAMED
    assert signal.getsignal(signal.SIGTERM) == before
