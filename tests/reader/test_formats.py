"""Encodings, delimiters, numbers, workbooks and limits."""

import io
import re
import struct
import subprocess
import sys
import zipfile
from datetime import date

import openpyxl
import pytest

from rlcvar.console import spell_for_the_terminal
from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.numbers import amount
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_triangle
from tests.reader.saving import INCURRED, PAID, as_text, as_workbook, changed, long, only, wide


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_encodings_and_delimiters(read, encoding, delimiter):
    table = [["Payés, cumulés; en €"], *wide(corner="Année")]
    assert only(read(as_text(table, delimiter).encode(encoding))) == PAID


def test_a_declared_delimiter_and_old_line_ends(read):
    assert only(read("sep=~\r" + as_text(wide(), "~").replace("\n", ""))) == PAID


def test_columns_lined_up_with_spaces(read):
    assert only(read("\n".join("".join(f"{cell:>8}" for cell in row) for row in wide(corner="AY")))) == PAID


def test_a_given_encoding(read):
    content = as_text([["segment", *wide()[0]], *(["Łódź", *row] for row in wide()[1:])]).encode("cp1250")
    assert only(read(content, encoding="cp1250", segment="łódź")) == PAID
    with pytest.raises(RlcvarError, match="not utf-8"):
        read(content, encoding="utf-8")
    with pytest.raises(RlcvarError, match="no text encoding"):
        read(content, encoding="hex")


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("$1,234.50", ".", 1234.5),
        ("1.234,50 €", ",", 1234.5),
        ("1\u202f234,5", ",", 1234.5),
        ("CHF 1'234.50", ".", 1234.5),
        ("12,34,567", ".", 1234567),
        ("(1,234)", ".", -1234),
        ("$ (12)", ".", -12),
        ("-£12", ".", -12),
        ("−12", ".", -12),
        ("12-", ".", -12),
        ("1.5E+03", ".", 1500),
        ("$ -", ".", 0),
        ('="12"', ".", 12),
        ("1,23", ".", None),
        ("1.2.3", ",", None),
        ("12%", ".", None),
        ("(-12)", ".", None),
        ("(12", ".", None),
        ("inf", ".", None),
        ("1_000", ".", None),
        ("1 2", ".", None),
        ("12²", ".", None),
        ("１２", ".", 12),
    ],
)
def test_amounts(text, decimal, value):
    assert amount(text, decimal) == value


@pytest.mark.parametrize(
    ("delimiter", "spell"),
    [
        (",", "{:,}".format),
        (";", "{:,.2f}".format),
        (";", lambda value: f"{value:,}".replace(",", ".")),  # settled by the 990
        (",", lambda value: f"{value},0"),
        ("\t", lambda value: f"{value:,},00".replace(",", " ", value > 999)),
    ],
)
def test_the_decimal_mark_is_found(read, delimiter, spell):
    assert only(read(as_text(wide(spell=spell), delimiter))) == PAID


def test_a_mark_that_could_be_either_needs_the_flag(read):
    text = as_text(wide(INCURRED, spell=lambda value: f"{value / 1000:.3f}"), ";")
    with pytest.raises(RlcvarError, match=r"'3\.600'.*--decimal"):
        read(text)
    assert only(read(text, decimal=",")) == INCURRED
    assert only(read(text, decimal="."))[3] == (4.2,)


def test_mixed_decimal_marks_are_refused(read):
    with pytest.raises(RlcvarError, match=r"'2480,5'.*--decimal"):
        read(changed(wide(spell="{:.1f}".format), 2, 2, "2480,5"))


def test_sheets(read):
    content = as_workbook({"Now": wide(), "Old": wide(INCURRED)}, hidden=["Old"])
    assert only(read(content)) == PAID
    assert only(read(content, sheet="old")) == INCURRED
    with pytest.raises(RlcvarError, match="one of: 'Now', 'Old'"):
        read(content, sheet="New")


def rezipped(content, edit, part="sheet1.xml"):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name.endswith(part) else old.read(name))
    return result.getvalue()


def test_a_formula_is_read_only_by_its_saved_value(read):
    content = as_workbook({"Paid": changed(wide(), 4, 1, "=700*2")})
    with pytest.raises(RlcvarError, match=r"cell B5 of sheet 'Paid'.*formula with no saved value"):
        read(content)
    saved = rezipped(content, lambda xml: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>1400</v>", xml))
    assert only(read(saved)) == PAID


def test_a_stray_cell_in_the_far_corner_costs_nothing(read):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook({"Paid": wide()})))
    book.active["XFD1048576"] = "x"
    content = io.BytesIO()
    book.save(content)
    assert only(read(content.getvalue())) == PAID


def archive(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as zipped:
        for name, member in members.items():
            zipped.writestr(name, member)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged"),
        (archive({"content.xml": ""}), "damaged"),
        (archive({"book.csv": ""}), "Unzip"),
        (as_workbook({"Paid": wide()})[:900], "damaged"),
        (b"<html><table>", "HTML"),
        (b"\x89PNG\x00\x01\x02\x03\x04\x05", "neither text"),
        (b'origin,1,2\n2021,"5,6\n2022,7\n2023,8\n2024,9\n', "line 2 opens a quotation mark"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named(read, content, message):
    with pytest.raises(RlcvarError, match=message):
        read(content)


def test_missing_files_and_folders(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(RlcvarError, match="cannot be read"):
            read_triangle(path, ReadOptions())


def test_size_limits(read, tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(50 * 2**20 + 1)
    with pytest.raises(RlcvarError, match="limit of 50 MB"):
        read_triangle(tmp_path / "large", ReadOptions())
    with pytest.raises(RlcvarError, match=r"unzips to 51\.0 MB"):
        read(rezipped(as_workbook({"Paid": wide()}), lambda xml: xml + b" " * 51 * 2**20))


@pytest.mark.parametrize("step", [1, 3, 12])
def test_400_periods_a_side_are_read(read, step):
    rows = [range(1000, 1400 - row) for row in range(400)]
    values = read(wide(rows, range(1, 401), range(step, 401 * step, step))).amounts["amount"]
    assert (values.shape, values[0, 399], values[399, 0]) == ((400, 400), 1399, 1000)


@pytest.mark.parametrize(
    "table",
    [
        wide([[5, 6]] * 401, range(1600, 2001), (1, 2)),
        wide([[5] * 401], [2020], range(1, 402)),
        [["origin", "lag", "paid"], *([2020, lag, 5] for lag in range(1, 402))],
        [["origin", "lag", "paid"], *([year, 1, 5] for year in range(1, 402))],
    ],
)
def test_401_are_refused(read, table):
    with pytest.raises(RlcvarError, match=r"401 .* limit is 400"):
        read(table)


def test_text_needs_no_slow_library(save):
    script = (
        "import sys; from rlcvar.reader.read import ReadOptions, read_triangle;"
        "read_triangle(sys.argv[1], ReadOptions());"
        "print(*{'pandas', 'openpyxl', 'pydantic', 'chainladder', 'numpy'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, save(wide())], capture_output=True, text=True, check=True
    )
    assert done.stdout == "numpy\n"


def as_ods(table):
    def cell(value):
        if isinstance(value, int):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in table)
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f'<office:document-content><table:table table:name="Paid">{rows}</table:table>'
            "</office:document-content>",
        }
    )


def as_xlsb(table, from_1904=False):
    """No library writes the format, so these are the fewest records that make a workbook."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = (
        record(129) + record(148, struct.pack("<4I", 0, len(table) - 1, 0, len(table[0]) - 1)) + record(145)
    )
    for row, cells in enumerate(table):
        sheet += record(0, struct.pack("<I", row) + bytes(13))
        for column, cell in enumerate(cells):
            body = text(cell) if isinstance(cell, str) else struct.pack("<d", cell)
            sheet += record(6 if isinstance(cell, str) else 5, struct.pack("<2I", column, 0) + body)
    book = record(131) + record(153, struct.pack("<3I", 0x20 + from_1904, 0, 0)) + record(143)
    book += record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("Paid")) + record(144) + record(132)
    link = '<Relationships><Relationship Id="rId1" Type="{}/{}" Target="{}"/></Relationships>'.format
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    return archive(
        {
            "_rels/.rels": link(kinds, "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": link(kinds, "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


@pytest.mark.parametrize("saved", [as_ods, as_xlsb])
def test_other_workbooks(read, saved):
    assert only(read(saved(wide()))) == PAID


def test_unformatted_dates_count_from_1904_where_the_workbook_does(read):
    table = long(
        ("AY", "Valuation", "Paid"),
        age=lambda year, lag: (date(year + lag - 1, 12, 31) - date(1904, 1, 1)).days,
    )
    book = openpyxl.load_workbook(io.BytesIO(as_workbook({"Data": table})))
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.save(content := io.BytesIO())
    for saved in (content.getvalue(), as_xlsb(table, from_1904=True)):
        triangle = read(saved)
        assert (only(triangle), triangle.valuation) == (PAID, date(2024, 12, 31))


def test_an_error_in_a_workbook_is_not_taken_for_no_movement(read):
    with pytest.raises(RlcvarError, match=r"cell D3 of sheet 'Paid'.*'#REF!'"):
        read({"Paid": [["", *row] for row in changed(wide(), 2, 2, "#REF!")]}, incremental=True)


@pytest.mark.parametrize(
    ("part", "end", "filling", "message"),
    [("sheet1.xml", b"</row>", b"<c/>", "empty cells"), ("styles.xml", b"</cellXfs>", b"<xf/>", "styles")],
)
def test_a_small_workbook_that_swells_is_refused(read, part, end, filling, message):
    content = rezipped(
        as_workbook({"Paid": wide()}), lambda xml: xml.replace(end, filling * 6_000_000 + end, 1), part
    )
    with pytest.raises(RlcvarError, match=message):
        read(content)


@pytest.mark.parametrize(("piece", "message"), [(b"a,b\n", "lines"), (b",,,,,", "cells")])
def test_too_many_lines_or_cells_are_refused(read, piece, message):
    with pytest.raises(RlcvarError, match=f"{message}, and the limit"):
        read(b"a,1\n" + piece * 2_500_000)


def test_signs_that_a_code_page_lacks_are_spelled_out(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    spell_for_the_terminal()
    print("1 − 2 × σ ≥ é Łódź", end="", flush=True)
    assert sys.stdout.buffer.getvalue().decode("cp1252") == "1 - 2 × sigma >= é Lódz"


def test_a_sheet_that_spans_too_many_cells_is_refused(read):
    cell = b"<c><v>1</v></c>"
    rows = b"<row>%b</row>%b</sheetData>" % (cell * 16_000, b"<row>%b</row>" % cell * 6000)
    repeated = (
        b'<table:table-row table:number-rows-repeated="6000"><table:table-cell office:value="1" '
        b'table:number-columns-repeated="16000" office:value-type="float"/></table:table-row></table:table>'
    )
    for content in (
        rezipped(as_workbook({"Paid": wide()}), lambda xml: xml.replace(b"</sheetData>", rows)),
        rezipped(as_ods(wide()), lambda xml: xml.replace(b"</table:table>", repeated), "content.xml"),
    ):
        with pytest.raises(RlcvarError, match="cells between the corners"):
            read(content)


def test_too_many_lines_are_not_offered_a_flag_that_would_not_help(tmp_path):
    (path := tmp_path / "long.csv").write_text("a,b\n" * 2_000_001)
    with pytest.raises(RlcvarError, match=r"2,000,001 lines, and the limit is 2,000,000\. Add up its rows"):
        read_triangle(path, ReadOptions())
