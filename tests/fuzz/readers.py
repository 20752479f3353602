"""Fuzzes the readers: any input gives a problem that survives a round trip, or an InputError.

pip install atheris
mkdir corpus && python tests/fuzz/readers.py corpus tests/cases/*/ tests/fixtures -max_len=600

A mutation seldom survives a ZIP's checksums, so a sample that is the XML of a sheet, or of an .ods,
is packed first, as is one with Solver's names. Samples of .xls, Parquet and Arrow need a larger
-max_len.
"""

import functools
import io
import re
import sys
import warnings
import zipfile
from xml.sax.saxutils import escape

import atheris

with atheris.instrument_imports(include=["fuzzytransport.io.reading"]):
    import fuzzytransport as ft
    from fuzzytransport.io import read_costs

    # These are otherwise imported on first use, too late to be instrumented.
    from fuzzytransport.io.reading import dispatch  # noqa: F401
    from fuzzytransport.io.reading.cells.spreadsheets import ods, xls, xlsx, xlsx_sheet  # noqa: F401
    from fuzzytransport.io.writing.problem_files import write_problem
    from fuzzytransport.io.writing.xlsx import write_xlsx

SUPPLY = b"Depot,Supply\nLeeds,45\nGraz,60\nPorto,35\n"
DEMAND = "City,Demand\nOslo,30\nLyon,40\nKöln,25\nBari,45\n".encode()
ROUTES = b"From,To,Cost\nLeeds,Oslo,9\nGraz,Lyon,7\n"
SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
OPTIONS = [
    {"empty": "closed", "decimal": ","},
    {"layout": "amounts-first", "spaces": "thousands"},
    {"layout": "amounts-last", "labels": "both"},
    {"layout": "routes", "empty": "zero"},
    {"labels": "rows", "delimiter": "spaces"},
    {"costs": "B2:D3"},
    {"costs": "A1:B2,C1:D2", "supply": "E1:E2", "demand": "A3:B3"},
]
MATRIX = b",Oslo,Lyon\nLeeds,9,14\nGraz,12,7\n"


def attempt(reader, data, **options):
    sides = {key: io.BytesIO(x) for key, x in options.items() if isinstance(x, bytes)}
    try:
        return reader(io.BytesIO(data), **options | sides)
    except ft.InputError:
        return None


@functools.cache
def blank_workbook():
    write_problem(ft.Problem([[1]], [1], [1]), stream := io.BytesIO(), ".xlsx")
    with zipfile.ZipFile(stream) as archive:
        return {x: archive.read(x) for x in archive.namelist()}


def packed(data, names=b""):
    """The workbook round a sheet's XML. Anything else stays as it is."""
    if b"<sheetData" in data:
        book = blank_workbook()[BOOK].replace(b"</sheets>", b"</sheets>" + names)
        parts = blank_workbook() | {SHEET: data, BOOK: book}
    elif b"<office:" in data:
        parts = {"content.xml": data}
    else:
        return data
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for path, part in parts.items():
            archive.writestr(path, part)
    return stream.getvalue()


def as_sheets(data):
    """A workbook of comma-separated texts between form feeds, each under its sheet's title."""
    sheets = {}
    for k, text in enumerate(data.decode("ascii", "ignore").split("\f")[:5]):
        title, *lines = text.splitlines() or [""]
        title = "".join(filter(str.isalpha, title))[:20].title() or f"Sheet{k}"
        sheets[title] = [line.split(",") for line in lines]
    write_xlsx(stream := io.BytesIO(), sheets)
    return stream.getvalue()


def with_model(data):
    """A sheet of cells between bars, formulas too. A line `lhs1 B2:B3` is one of Solver's names."""
    rows, names = [], []
    for line in data.decode("ascii", "ignore").splitlines():
        if re.match(r"[a-z]{3}[0-9]? ", line):
            name, _, text = line.partition(" ")
            names.append(
                f'<definedName name="solver_{name}" localSheetId="0">{escape(text)}</definedName>'
            )
        else:
            rows.append(f"<row>{''.join(map(cell_xml, line.split('|')))}</row>")
    sheet = f"<worksheet><sheetData>{''.join(rows)}</sheetData></worksheet>"
    return packed(sheet.encode(), f"<definedNames>{''.join(names)}</definedNames>".encode())


def cell_xml(text):
    if text.startswith("="):
        return f"<c><f>{escape(text[1:])}</f><v>1</v></c>"
    return f'<c t="str"><v>{escape(text)}</v></c>'


def check(data):
    # The length picks the way, so that plain sample files serve as a corpus.
    way, data = len(data) % 6, with_model(data) if b"\nadj " in data else packed(data)
    if way == 0:
        problem = attempt(read_costs, data)
    elif way == 1:
        problem = attempt(ft.read, data, supply=SUPPLY, demand=DEMAND)
        problem = problem or attempt(ft.read, ROUTES, supply=data, demand=DEMAND)
        problem = problem or attempt(ft.read, MATRIX, supply=data, demand=b"30 40")
    elif way == 2:
        problem = attempt(ft.read, data, **OPTIONS[len(data) // 6 % len(OPTIONS)])
    else:
        problem = attempt(ft.read, as_sheets(data) if b"\f" in data else data)
    if problem is not None:
        assert problem.provenance
        stream = io.BytesIO()
        write_problem(problem, stream, (".csv", ".tsv", ".json", ".parquet")[sum(data) % 4])
        assert ft.read(io.BytesIO(stream.getvalue())) == problem


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", ft.InputWarning)
    # Small sheets too take the way of large ones.
    xlsx_sheet._LARGE = 0
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
