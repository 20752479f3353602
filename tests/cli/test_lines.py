"""`batch` writes the same bytes whether the compiled code answers a line or Python does."""

import io
import json
import math
import random
import signal
import struct
import subprocess
import sys

import numpy as np
import pytest

from fuzzytransport import _core
from fuzzytransport.cli import chunks, lines, main
from support import highs

COMMAND = [sys.executable, "-m", "fuzzytransport", "batch"]
NAMES = [
    "Köln",
    "北京",
    "a\\b",
    'say "x"',
    "\t\n\r\b\f",
    "\x7f\x00\x1f",
    "😀",
    "",
    "/",
    "\u2028",
    -7,
]
HEADER = {"format": "fuzzytransport-problem", "version": 1}
GOOD = '{"id": 1, "costs": [[1, 2], [3, 5]], "supply": [4, 5], "demand": [6, 3]}'


def ordinary(rng, closed=0.0):
    """A problem with plain keys in any order, and values of any kinds."""
    m, n = rng.choice([(rng.randint(1, 9), rng.randint(1, 9))] * 30 + [(2, 300), (139, 3)])

    def values(count, least=0):
        widths = rng.choice([[1], [1], [2], [3], [4], [1, 3], [1, 2, 3, 4]])
        scale = rng.choice([1] * 6 + [1e-5, 1e-9, 1e15, 1e40])
        digits = rng.choice([None, None, 2, 17])
        drawn = (
            sorted(round(rng.uniform(least, 9), digits) * scale for _ in range(rng.choice(widths)))
            for _ in range(count)
        )
        return [x if len(x) > 1 else x[0] for x in drawn]

    gap = rng.choice([None, math.inf, [math.inf] * 3])
    costs = [gap if rng.random() < closed else x for x in values(m * n, -3)]
    record = {"costs": [costs[k : k + n] for k in range(0, m * n, n)], "supply": values(m)}
    record["demand"] = rng.sample(record["supply"], m) if m == n else values(n)
    optional = [
        {"id": rng.choice([*NAMES, 2**100])},
        {"sources": rng.sample([*NAMES, *range(m)], m)},
        {"destinations": rng.choice([None, [*range(n)], [f"D{j}" for j in range(n)]])},
        {"maximize": rng.choice([True, False, None])},
        rng.choice([HEADER, {"version": 1}]),
    ]
    for extra in rng.sample(optional, rng.randint(0, 5)):
        record |= extra
    style = {"ensure_ascii": rng.random() < 0.5, "separators": rng.choice([None, (",", "\t:")])}
    return json.dumps(dict(rng.sample([*record.items()], len(record))), **style).encode()


def awkward():
    numbers = "NaN -Infinity Infinity 1e999 -1e999 1e-999 -0 -0.0 01 1. .5 +1 1e 1E+2 - -1 1e308"
    numbers += " 5e-324 9007199254740993 9223372036854775808 -9223372036854775809 0x1 1_0 Inf"
    values = [*numbers.split(), "9" * 400, "9" * 5000, "0." + "3" * 900, "true", "null", '"4"', "٤"]
    values += ["[]", "[4]", "[4, 3]", "[1, 2, 3, 4, 5]", "[null, null]", "[1, null]", "[[1, 2]]"]
    values += ["[1, Infinity]", "[-Infinity, -Infinity]", "[1, 2,]", "{}", "[" * 40 + "]" * 40]
    values += [
        "[" * 10**5,
        r'"\ud800"',
        r'"\ud83d\ude00"',
        r'"\x"',
        '"\t"',
        "[true, 2]",
        "1.0",
        "2",
    ]
    for value in values:
        for old in '"id": 1', "[[1", "[4", '"demand": [6':
            yield GOOD.replace(old, old[:-1] + value)
        for key in "maximize", "version", "sources", "format", "capacity":
            yield GOOD.replace("{", f'{{"{key}": {value}, ')
        yield GOOD.replace("{", f'{{"maximize": true, "sources": [2, {value}], ')
    extras = ['"id": 1', '"supply": [4, 5]', r'"\u0069d": 1', '"note": 1', '"Sources": ["a", "b"]']
    extras += ['"sources": [7, "7"]', r'"sources": ["é", "\u00e9"]', '"sources": ["a"]']
    extras += ['"sources": null, "sources": null', '"format": "fuzzytransport-problem"']
    extras += ['"format": "fuzzytransport-solution", "version": 1', '"sources": [1, 0]', ""]
    yield from (GOOD.replace("{", f"{{{extra}, ") for extra in extras)
    shapes = "[1, 2, 3, 5]", "[[1, 2], [3]]", "[[1, 2]]", "[[], []]", "[[1, 2], 3]", "null"
    yield from (GOOD.replace("[[1, 2], [3, 5]]", costs) for costs in shapes)
    for edge in "\ufeff", "\x00", "\x1a", "\x0b", "\x0c", "\xa0", " \r", "x", ",", GOOD:
        yield from (edge, edge + GOOD, GOOD + edge)
    yield from ("{}", "[]", GOOD.replace("costs", r"co\u0073ts"), GOOD.replace("demand", "Demand"))


def mangled(rng, line):
    at = rng.randrange(len(line))
    other = bytes([rng.choice(b'[]{},:"\\-+.e019 nI\xff\xc3')]) * rng.randint(0, 1)
    return line[:at] + other + line[at + rng.randint(0, 1) :]


@pytest.fixture
def both_ways(tmp_path, capfdbinary, monkeypatch):
    """Checks that Python alone gives the same. Returns the records, and how many were Python's."""

    def refuse(*_):
        raise MemoryError

    def run(texts, *flags, encoding=None):
        data, path, left, answer = b"\n".join(texts), tmp_path / "in", [], lines._answer
        path.write_bytes(data.decode().encode(encoding) if encoding else data)
        with monkeypatch.context() as patch:
            patch.setattr(lines, "_answer", lambda *x: left.append(x) or answer(*x))
            status, printed = main(["batch", str(path), *flags]), capfdbinary.readouterr()
        with monkeypatch.context() as patch:
            patch.setattr(_core, "answer_lines", refuse)
            assert main(["batch", str(path), *flags]) == status
        expected = capfdbinary.readouterr()
        for found, wanted in zip(printed.out.splitlines(), expected.out.splitlines(), strict=True):
            assert found == wanted
        assert printed.err == expected.err
        return [*map(json.loads, printed.out.splitlines())], len(left)

    return run


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--threads 1 --maximize",
        "--threads 5 --minimize --ranking centroid",
        "--ranking 0,0.1,0.2,0.7 --start vogel",
        "--ranking yager --model feasible",
    ],
)
def test_python_gets_only_the_ordinary_lines_that_fail(both_ways, flags):
    rng = random.Random(flags)
    texts = [ordinary(rng, closed=rng.choice([0, 0.15])) for _ in range(250)]
    records, left = both_ways(texts, *flags.split())
    assert [x["line"] for x in records] == [*range(1, 251)]
    assert 0 < left == sum(x["status"] != "solved" for x in records) < 150


def test_a_leftover_that_only_the_centroid_makes_is_among_the_warnings(both_ways):
    line = (
        b'{"costs": [[1], [2]], "supply": [[0, 0, 1, 3], [1, 3, 3, 4]], "demand": [[1, 3, 4, %d]]}'
    )
    records, left = both_ways([line % 7, line % 8], "--ranking", "centroid")
    assert ["centroids do not add up" in str(x["warnings"]) for x in records] == [True, False]
    assert left == 1


def test_awkward_lines(both_ways):
    records, left = both_ways([text.encode() for text in awkward()])
    assert 20 < len(records) - left < sum(x["status"] == "solved" for x in records)


def test_lines_with_one_byte_changed(both_ways):
    rng = random.Random(1)
    texts = [mangled(rng, x) for x in (ordinary(rng) for _ in range(900)) if len(x) < 600]
    records, left = both_ways(texts)
    assert 20 < left < len(records) - 20


def test_every_kind_of_float_is_read_and_written_exactly(both_ways):
    rng = random.Random(2)
    numbers = [struct.unpack("d", rng.randbytes(8))[0] for _ in range(700)]
    powers = [float(f"{digits}e{k}") for k in range(-30, 30) for digits in ("1", "-1.25", "9.9")]
    numbers += powers + [math.nextafter(x, 0) for x in powers] + [2.0**k for k in range(-80, 80)]
    numbers = [abs(x) for x in numbers if abs(x) < 1e290]
    spelled = [rng.choice([repr(x), f"{x:.30e}"]) for x in numbers]
    texts = [f'{{"costs": [[-1]], "supply": [{x}], "demand": [{x}]}}'.encode() for x in spelled]
    records, left = both_ways(texts)
    assert ([x["total_supply"][0] for x in records], left) == (numbers, 0)


def test_the_optima_are_those_of_an_lp_solver(both_ways):
    rng = np.random.default_rng(0)
    sizes = rng.integers(1, 7, (25, 2))
    data = [[rng.integers(1, 30, shape) for shape in ((m, n), m, n)] for m, n in sizes]
    keys = "costs", "supply", "demand"
    records, left = both_ways(
        [json.dumps({key: x.tolist() for key, x in zip(keys, row)}).encode() for row in data]
    )
    assert [x["objective"] for x in records] == pytest.approx([highs(*row) for row in data])
    assert left == 0


@pytest.mark.parametrize(
    ("flags", "encoding", "left"), [("", "utf-16", 1), ("--capacity 4", "", 3)]
)
def test_wide_encodings_and_limits(both_ways, flags, encoding, left):
    texts = [GOOD.encode(), b"", b"{", GOOD.encode()]
    records, found = both_ways(texts, *flags.split(), encoding=encoding)
    assert ([x["line"] for x in records], found) == ([1, 3, 4], left)


def test_the_time_limit_is_for_each_line(both_ways):
    costs = np.random.default_rng(0).integers(0, 99, (300, 300)).tolist()
    large = json.dumps({"costs": costs, "supply": [1] * 300, "demand": [1] * 300})
    records, _ = both_ways([x.encode() for x in (GOOD, large, GOOD)], "--time-limit", "0")
    assert [x["status"] for x in records] == ["solved", "time-limit", "solved"]


def test_long_names_and_long_lines_are_left_to_python(both_ways):
    wide = {"costs": [[1] * 900], "supply": [900], "demand": [1] * 900, "sources": ["x" * 9000]}
    records, left = both_ways([json.dumps(wide).encode(), GOOD.encode() + b" " * 2**20])
    assert ([x["objective"] for x in records], left) == ([900, 22], 2)


@pytest.mark.parametrize("size", [1, 50, 73, 500])
def test_chunks_may_end_anywhere(both_ways, monkeypatch, size):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", size)
    monkeypatch.setattr(chunks, "LONGEST_LINE", 600)
    records, _ = both_ways([GOOD.encode(), b"", b"7", b" " * 2000, GOOD.encode()] * 5)
    expected = [(k + 1, 22 if k % 5 in (0, 4) else None) for k in range(25) if k % 5 != 1]
    assert [(x["line"], x.get("objective")) for x in records] == expected


def test_a_pipe_is_given_whole_lines_that_it_takes_at_once():
    class Pipe(io.RawIOBase):
        def write(self, piece):
            pieces.append(piece)
            return len(piece)

    pieces, text = [], b"".join(b"x" * k + b"\n" for k in [900] * 9 + [5000, 0, 4095, 3])
    chunks.write_lines(Pipe(), text)
    assert b"".join(pieces) == text
    assert [*map(len, pieces)] == [3604, 3604, 901, 5001, 1, 4096, 4]


def test_half_a_line_does_not_hold_up_the_answers_before_it():
    with subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for number, sent in enumerate([f"{GOOD}\n{GOOD[:9]}", f"{GOOD[9:]}\n7", "\n"], 1):
            process.stdin.write(sent.encode())
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["line"] == number
    assert process.returncode == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_leaves_whole_answers_in_order(tmp_path):
    def listen():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    (tmp_path / "in").write_text(f"{GOOD}\n" * 20_000)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*COMMAND, tmp_path / "in"], preexec_fn=listen, **pipes) as process:
        first = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        numbers = [json.loads(line)["line"] for line in (first, *process.stdout)]
    assert (process.returncode, numbers) == (130, [*range(1, len(numbers) + 1)])
    assert len(numbers) < 20_000
