"""Encodings, delimiters, numbers, workbooks and limits."""

import io
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.numbers import amount
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_triangle
from tests.reader.saving import INCURRED, PAID, as_text, as_workbook, changed, only, wide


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


def rezipped(content, edit):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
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


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (zipped("content.xml"), r"\.ods"),
        (zipped("book.csv"), "Unzip"),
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
