"""Workbooks as other programs store them: unusual XLSX, .ods and .xls."""

import datetime
import io
import re
import struct
import zipfile
from random import Random

import pytest
import xlsxwriter
import xlwt

from file_samples import NAMED, ROWS, read, refusal, workbook
from fuzzytransport.io import limits
from fuzzytransport.io.reading.cells.workbook import Workbook

SHEET = "xl/worksheets/sheet1.xml"


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, part in parts.items():
            archive.writestr(path, part)
    return stream.getvalue()


def xlsx(change=None):
    """With shared texts, as Excel writes them."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet("My plan")
        for i, row in enumerate(ROWS):
            sheet.write_row(i, 0, row)
        if change:
            change(book, sheet)
    return stream.getvalue()


def edited(path, old, new, data=None):
    with zipfile.ZipFile(io.BytesIO(data or xlsx())) as archive:
        parts = {x: archive.read(x) for x in archive.namelist()}
    parts[path], count = re.subn(old, new, parts[path], flags=re.DOTALL)
    assert count
    return zipped(parts)


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("xl/styles.xml", rb'<family val="2"/>', rb'<family val="34"/>'),
        ("xl/styles.xml", rb"<fill>.*?</fill>", rb"<fill/>"),
        ("xl/workbook.xml", rb"<workbookView ", rb'<workbookView WindowWidth="9" '),
        ("xl/sharedStrings.xml", rb"<t>Oslo</t>", rb"<r><t>Os</t></r><r><t>l_x006F_</t></r>"),
        ("xl/sharedStrings.xml", rb"Oslo</t>", rb'Oslo</t><rPh sb="0" eb="1"><t>o</t></rPh>'),
        (SHEET, rb' r="([B-E][2-4]|A\d|\d)"', rb""),
        (SHEET, rb'<c r="(\w+)"( t="s")?', rb"<c\2 r='\1'"),
        (SHEET, rb"<(/?)(c|v|row|sheetData)\b", rb"<\1x:\2"),
        (SHEET, rb"><", rb">\n  <"),
        (SHEET, rb"</sheetData>", rb'<!-- <c r="B2"><v>1</v></c> --></sheetData>'),
        (SHEET, rb"</v></c>", rb"</v><extLst><ext/></extLst></c>"),
        (SHEET, rb'ref="A1:E4"', rb'ref="A1:XFD1048576"'),
        (SHEET, rb".+", lambda x: x[0].decode().replace("UTF-8", "UTF-16").encode("utf-16")),
    ],
)
def test_valid_workbooks_are_not_called_damaged(path, old, new):
    assert read(edited(path, old, new)) == NAMED


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (rb'<c r="C2" t="e"><v>#SPILL!</v></c>', "the spreadsheet error #SPILL!"),
        (rb'<c r="C2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "the spreadsheet error #DIV/0!"),
        (rb'<c r="C2" t="e"/>', "the spreadsheet error"),
        (rb'<c r="C2" t="d"><v>2026-03-01</v></c>', "got the date"),
        (rb'<c r="C2" t="s"><v>99</v></c>', "is damaged"),
        (rb'<c r="C2"><v>14</c>', "is damaged"),
        (rb'<c r="C2"><v>14</v></c><c r="C9999999"><v>1</v></c>', "limit of 1,048,576 rows"),
    ],
)
def test_no_fault_passes_for_an_empty_cell(new, message):
    assert message in refusal(edited(SHEET, rb'<c r="C2">.*?</c>', new), empty="closed")


@pytest.mark.parametrize("value", [1e300, -1e300, 1e9, 46000])
@pytest.mark.parametrize("style", ["yyyy-mm-dd", "[h]:mm"])
def test_any_number_shown_as_a_date_is_refused(value, style, capfd):
    data = xlsx(
        lambda book, sheet: sheet.write("C2", value, book.add_format({"num_format": style}))
    )
    assert re.search("column C .*date", refusal(data))
    assert not capfd.readouterr().err


@pytest.mark.parametrize(
    "style", ["[$€-407]#,##0.00", '0.0 "days"', "#,##0_);[Red](#,##0)", "0.00E+00", "0\\ \\k\\m"]
)
def test_other_formats_leave_a_number_alone(style):
    data = xlsx(lambda book, sheet: sheet.write("C2", 14, book.add_format({"num_format": style})))
    assert read(data) == NAMED


def test_texts_with_escapes_among_blanks():
    rows = [[None if (i + j) % 7 == 0 else f"{i}&{j}" for j in range(50)] for i in range(50)]
    grid = Workbook(workbook(Plan=rows), "").peek("Plan")
    assert grid.texts(grid.ids) == [str(x or "") for row in rows for x in row]


def test_texts_inside_their_cells():
    runs = b'<c r="B1" t="inlineStr"><is><r><t>O</t></r><r><t>&#115;l_x006F_</t></r></is></c>'
    assert read(edited(SHEET, rb'<c r="B1".*?</c>', runs)) == NAMED


def test_one_long_text_in_many_cells(monkeypatch):
    data = xlsx(lambda _, sheet: sheet.write_column("G1", ["a" * 30_000] * 100))
    monkeypatch.setattr(limits, "SHEET_TEXT", 10**6)
    assert "limit of 1,000,000 characters" in refusal(data)


def test_names_and_formulas_of_xlsx():
    def change(book, sheet):
        book.define_name("'My plan'!solver_adj", "='My plan'!$B$2:$D$3")
        book.define_name("rate", "=2")
        sheet.write_column("G2", ["=1", "=2"])

    data = edited(
        SHEET, b"<f>1</f>", b'<f t="shared" ref="G2:G3" si="0">SUM(B2:D$2)</f>', xlsx(change)
    )
    book = Workbook(edited(SHEET, b"<f>2</f>", b'<f t="shared" si="0"/>', data), "")
    assert book.defined_names == [
        ("rate", None, "2"),
        ("solver_adj", "My plan", "'My plan'!$B$2:$D$3"),
    ]
    assert book.formulas("My plan") == {(1, 6): "=SUM(B2:D$2)", (2, 6): "=SUM(B3:D$2)"}


def test_other_zipped_files():
    assert "not a workbook" in refusal(zipped({"plan.csv": "1,2"}))
    assert "save it as .xlsx" in refusal(edited("_rels/.rels", b"workbook.xml", b"workbook.bin"))
    entity = b'<!DOCTYPE w [<!ENTITY a "1">]><worksheet'
    assert "declares XML entities" in refusal(edited(SHEET, b"<worksheet", entity))


def ods_cell(value, more=""):
    if isinstance(value, int):
        return f'<table:table-cell office:value-type="float" office:value="{value}" {more}/>'
    if value is None:
        return f"<table:table-cell {more}/>"
    return f"<table:table-cell {more}>\n <text:p>{value}</text:p>\n</table:table-cell>"


def ods(*changes, after=""):
    rows = "".join(f"<table:table-row>{''.join(map(ods_cell, x))}</table:table-row>" for x in ROWS)
    content = f"""<office:document-content>
        <style:style style:name="h"><style:table-properties table:display="false"/></style:style>
        <table:table table:name="Old" table:style-name="h">{rows}</table:table>
        <table:table table:name="My plan">{rows}{after}</table:table></office:document-content>"""
    for old, new in changes:
        assert old in content
        content = content.replace(old, new)
    return zipped({"content.xml": content})


def repeated(cell, rows):
    return f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'


def test_ods():
    comment = "<office:annotation><text:p>ask</text:p></office:annotation><text:p>Oslo"
    blanks = ods_cell(None, 'table:number-columns-repeated="16383"')
    far_off = repeated(blanks, 1_000_000) + repeated(blanks + ods_cell("end"), 1)
    problem = read(ods(("<text:p>Oslo", comment), after=far_off))
    assert problem == NAMED
    assert "sheet 'Old' was not used" in " ".join(problem.notes)
    twice = ods_cell(9, 'table:number-columns-repeated="2"')
    merged = ods_cell(9, 'table:number-columns-spanned="2"') + "<table:covered-table-cell/>"
    for cells in twice, merged:
        assert read(ods((ods_cell(9) + ods_cell(14), cells))).costs[0].tolist() == [9, 9, 6]
    flood = repeated(ods_cell(1, 'table:number-columns-repeated="16000"'), 1_000_000)
    assert "limit of 50,000,000 cells" in refusal(ods(after=flood))
    assert "repeated cells" in refusal(ods(after=flood.replace("1000000", "1000")))


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (ods_cell("#REF!", 'office:string-value="" calcext:value-type="error"'), "error #REF!"),
        (ods_cell(None, 'table:formula="of:=1+2"'), "a formula with no stored value"),
        (ods_cell("1", 'office:value-type="date" office:date-value="2026-03-01"'), "the date"),
        (ods_cell("1", 'office:value-type="time" office:time-value="PT07H30M00S"'), "time 07:30"),
        ("<table:table-cell>", "is damaged"),
    ],
)
def test_faults_in_ods(cell, message):
    assert message in refusal(ods((ods_cell(14), cell)), empty="closed")


def test_names_and_formulas_of_ods():
    name = (
        """<table:named-range table:name="x" table:cell-range-address="$'My plan'.$B$2:.$D$3"/>"""
    )
    formula = ods_cell(45, 'table:formula="of:=SUM([.B2:.D2];[$Old.A1])"')
    book = Workbook(ods((ods_cell(45), formula), after=name), "")
    assert book.defined_names == [("x", "My plan", "'My plan'!$B$2:$D$3")]
    assert book.formulas("My plan") == {(1, 4): "=SUM(B2:D2,Old!A1)"}


def xls(change=None):
    book, stream = xlwt.Workbook(), io.BytesIO()
    for title in "Old", "Plan":
        sheet = book.add_sheet(title, cell_overwrite_ok=True)
        sheet.visibility = int(title == "Old")
        for i, row in enumerate(ROWS):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    if change:
        change(sheet)
    book.save(stream)
    return stream.getvalue()


def test_xls():
    problem = read(xls(lambda sheet: sheet.write(65535, 255, "end")))
    assert problem == NAMED
    assert "sheet 'Old' was not used" in " ".join(problem.notes)
    assert read(xls(lambda sheet: sheet.write_merge(1, 1, 1, 2, 9))).costs[0].tolist() == [9, 9, 6]
    assert "is damaged" in refusal(xls()[:900])
    # The record that names the code page becomes the one that asks for a password.
    locked = xls().replace(struct.pack("<3H", 0x42, 2, 1200), struct.pack("<3H", 0x2F, 2, 0))
    assert "password-protected" in refusal(locked)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda sheet: sheet.row(1).set_cell_error(2, "#REF!"), "the spreadsheet error #REF!"),
        (lambda sheet: sheet.write(1, 2, xlwt.Formula("1+2")), "a formula with no stored value"),
        (lambda sheet: sheet.write(1, 2, True), "got 'True'"),
        (
            lambda x: x.write(1, 2, datetime.date(2026, 3, 1), xlwt.easyxf("", "yyyy-mm-dd")),
            "the date or time 2026-03-01",
        ),
    ],
)
def test_faults_in_xls(change, message):
    assert message in refusal(xls(change), empty="closed")


def test_runs_of_numbers_are_read_as_single_cells_are(monkeypatch):
    random = Random(0)
    pool = [0, -3, 17, 2.5, 0.1 + 0.2, 1e-7, 1e17, 123456.789, None, "Oslo", "=1+1", True]
    rows = [random.choices(pool, [9] * 8 + [1] * 4, k=30) for _ in range(12)]

    def change(sheet):
        for cell in sheet[3][4:9]:
            cell.value, cell.number_format = 45_000, "yyyy-mm-dd"
        for cell in sheet[4][:20]:
            cell.number_format = "0.00"
        sheet["ZZ1000"], sheet["AAA1000"] = 5, 6

    def cells(data):
        grid = Workbook(data, "plan").peek("Plan")
        texts = grid.texts(grid.ids)
        figures = [float(x) if k == 1 else x for x, k in zip(texts, grid.kinds(grid.ids).flat)]
        return figures, grid.rows.tolist(), grid.columns.tolist(), len(grid.faults)

    plain = [[7 if x == "=1+1" else x for x in row] for row in rows]
    books = [workbook(change, Plan=x) for x in (rows, plain)]
    expected = list(map(cells, books))
    monkeypatch.setattr("fuzzytransport.io.reading.cells.spreadsheets.xlsx_sheet._LARGE", 0)
    assert list(map(cells, books)) == expected
    assert len(Workbook(books[1], "plan")._book.sheet("Plan").numbers.texts) > 100


def test_merged_cells_that_are_repeated_count_for_more():
    merged = ods_cell(1, 'table:number-columns-spanned="2"')
    assert "repeated cells" in refusal(ods(after=repeated(merged, 100_000)))


@pytest.mark.parametrize("number", [14, 22, 27, 31, 36, 46, 50, 58, 71, 81])
def test_built_in_dates_of_any_region_are_refused(number):
    data = xlsx(lambda book, sheet: sheet.write("C2", 14, book.add_format({"num_format": 1})))
    assert read(data) == NAMED
    dated = edited("xl/styles.xml", b'<xf numFmtId="1"', b'<xf numFmtId="%d"' % number, data)
    assert re.search("column C .*date", refusal(dated))


@pytest.mark.parametrize(
    "tag", ["draw:rect", "draw:ellipse", "draw:caption", "draw:g", "dr3d:scene"]
)
def test_text_in_a_shape_is_no_cell(tag):
    shape = f"<{tag}><svg:title>Box</svg:title><text:p>5</text:p></{tag}>"
    anchored = f"<table:table-cell>{shape}</table:table-cell>"
    assert "empty" in refusal(ods((ods_cell(14), anchored)))
    within = f"{shape}<text:p>O<text:span>s</text:span>{shape}lo"
    assert read(ods(("<text:p>Oslo", within))) == NAMED


def hide_in_xlsx(_, sheet):
    sheet.set_column("C:D", options={"hidden": True})
    for row in 2, 8:
        sheet.set_row(row, options={"hidden": True})


def hide_in_xls(sheet):
    sheet.row(2).hidden = sheet.row(8).hidden = sheet.col(2).hidden = sheet.col(3).hidden = True


def hidden_in_ods():
    column = '<table:table-column table:number-columns-repeated="2" table:visibility="{}"/>'
    columns = column.format("visible") + column.format("collapse")
    row = f"<table:table-row>{ods_cell('Graz')}"
    filtered = row.replace("row>", 'row table:visibility="filter">')
    return ods((row, filtered), ('"My plan">', f'"My plan">{columns}'))


@pytest.mark.parametrize(
    "data",
    [
        lambda: xlsx(hide_in_xlsx),
        lambda: edited(SHEET, b' r="[1-4]"', b"", xlsx(hide_in_xlsx)),
        lambda: edited(SHEET, b'r="3"([^>]*)hidden="1"', rb'r="3"\1ht="0"', xlsx(hide_in_xlsx)),
        lambda: xls(hide_in_xls),
        hidden_in_ods,
    ],
)
def test_hidden_rows_and_columns_are_read_with_a_note(data):
    problem = read(data())
    assert problem == NAMED
    notes = [re.search("hidden (.*) read", x)[1] for x in problem.notes if "hidden" in x]
    assert notes == ["row 3 was", "columns C, D were"]


def test_signs_of_comparison_do_not_join_the_cells_of_a_text():
    problem = read(",<2,3,>10t,Supply\nLeeds,9,14,6,45\nGraz,12,7,13,60\nDemand,30,40,35,\n")
    assert problem.destinations == ("<2", 3, ">10t")
