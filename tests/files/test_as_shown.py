"""Workbooks as other programs write them, and cells as Excel shows them."""

import io
import zipfile

import pytest

from app.files.load import Upload
from app.files.open.number_formats import number_format
from tests.files.making import load, metres, refusal, trips, warned, workbook

FLOWS = "from,to,trips\nEyes,Ears,10\nEars,Skin,5"


def formatted(sheets, table=None, merged=(), **formats):
    """`formats` gives a range's number format on the first sheet, with A2_A4 for A2:A4."""

    def dress(book):
        for cells, code in formats.items():
            for row in book.worksheets[0][cells.replace("_", ":")]:
                for cell in row:
                    cell.number_format = code
        for cells in merged:
            book.worksheets[0].merge_cells(cells)

    return Upload("book.xlsx", workbook(sheets, dress), table)


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ("000", 7, "007"),
        ("0.00", 1.1, "1.10"),
        ("00.0#", 1.0, "01.0"),
        ('"R"000', 12, "R012"),
        (r"0\-00;[Red]0", 1204, "12-04"),
        ("000", 1234, None),
        ("0.00", 1.234, None),
        ("#,##0.00", 1.1, None),
        ("0.0%", 0.5, None),
        ("General", 1.5, None),
    ],
)
def test_a_number_format_shows_a_name(code, value, shown):
    known = number_format(code)
    assert (known.apply(float(value)) if known else value) == ((value, shown, "") if shown else value)


def test_names_keep_their_zeros_and_figures_all_their_digits():
    rooms = [["room", "area"], [1.1, 12.345], [1.1, 20], [7, 9.5]]
    book = formatted({"Rooms": rooms}, A2_A2="0.00", A4_A4="000", B2_B4="0.00")
    loaded = load(book, distances="from,to,metres\n1.10,1.1,5\n1.1,7,6")
    assert {room.name: room.area for room in loaded.project.rooms} == {"1.10": 12.345, "1.1": 20, "007": 9.5}
    assert metres(loaded) == {("1.10", "1.1"): 5, ("1.1", "007"): 6}


def test_units_in_number_formats():
    sheet = {"Sheet1": "from,to,value\nA,B,100\nB,C,2500\nC,D,7\nD,E,2"}
    book = formatted(sheet, C2_C2='#,##0.0" ft"', C3_C3="0.0,\\k\\m", C5_C5='0 "min"')
    loaded = load(book)
    assert metres(loaded) == {("A", "B"): 30.48, ("B", "C"): 2500, ("C", "D"): 7, ("D", "E"): 120}
    assert warned(loaded, '"ft"')
    assert load(formatted({"Flows": FLOWS}, C2_C3='0" / week"')).project.trips == 15 * 52
    assert 'cell C2: It is shown as "10 ft"' in refusal(formatted({"Flows": FLOWS}, C2_C3='0 "ft"'))


def test_a_merged_cell_belongs_to_all_its_rows_but_an_amount_counts_once():
    rows = "from,to,trips,kind\nA,B,1,staff\n,C,2,\nB,C,4,beds\nA,D,8,staff\n,E,,"
    project = load(formatted({"Flows": rows}, merged=["A2:A3", "D2:D3", "A5:A6", "C5:C6", "D5:D6"])).project
    assert {kind.name: kind.trips for kind in project.flows} == {
        "staff": {"A": {"B": 1, "C": 2, "D": 8}},
        "beds": {"B": {"C": 4}},
    }


def test_an_opendocument_sheet_is_read_as_shown_too():
    def cell(text, value=None, more=""):
        kind = f'"float" office:value="{value}"' if value else '"string"'
        return f"<table:table-cell office:value-type={kind} {more}><text:p>{text}</text:p></table:table-cell>"

    rows = [
        cell("from") + cell("to") + cell("distance"),
        cell("007", 7, 'table:number-rows-spanned="2"') + cell("1.10", 1.1) + cell("100 ft", 100),
        "<table:covered-table-cell/>" + cell("B") + cell("5", 5),
    ]
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = f'<table:table table:name="Distances">{table}</table:table>'
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    assert metres(load(Upload("d.ods", file.getvalue()))) == {("007", "1.10"): 30.48, ("007", "B"): 5}


@pytest.mark.parametrize(
    "changes",
    [
        {"workbook.xml": "workbook2.xml", "sharedStrings": "words", "styles.xml": "looks.xml"},
        {"xl/": "book/", "worksheets/sheet1": "first"},
        {"A1:C3": "A0:C3"},
        {"backslashes": ""},
    ],
)
def test_parts_are_found_through_relationships(changes):
    file, data = io.BytesIO(), formatted({"Flows": FLOWS.replace("Skin", "7")}, B3_B3="000").data
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for before, after in changes.items():
                name = name.replace(before, after)
                text = text.replace(before, after).replace(
                    "relationships/words", "relationships/sharedStrings"
                )
            new.writestr(name.replace("/", "\\") if "backslashes" in changes else name, text)
    assert trips(load(Upload("book.xlsx", file.getvalue()))) == {("Eyes", "Ears"): 10, ("Ears", "007"): 5}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x89PNG\r\n\x1a\n" + bytes(range(128, 256)) * 9, "It is a picture"),
        (b"GIF89a" + bytes(range(128, 256)), "It is a picture"),
        (b'<?xml version="1.0"?>\n<svg></svg>', "It is a picture"),
        (b"0\nSECTION\n2\nHEADER\n0\nENDSEC\n", "It is a drawing (DXF)"),
        (b"ISO-10303-21;\nHEADER;", "It is a drawing (IFC)"),
    ],
)
def test_a_picture_or_drawing_is_never_read_as_text(data, message):
    assert message in refusal(Upload("flows.csv", data, "flows"))
