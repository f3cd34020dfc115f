"""Which cells of a workbook show a percent sign, which calamine does not tell.

Under the heading "Rate (%)", a cell that shows 0.2% and one that shows 0.002 hold the same number.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from rlcvar.errors import RlcvarError

_BUILT_IN = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_MOST_REPEATS = 1000

Place = tuple[int, int]
"""A cell's row, from 1, and its column, from 0."""


def percent_cells(path: Path, sheet: str) -> dict[Place, bool] | None:
    """For each such cell, whether its number is a fraction. None for XLS and XLSB, which do not show it.

    It is not a fraction where the format merely writes the sign after it, as 0.00"%" does.
    """
    try:
        if not (path.is_file() and zipfile.is_zipfile(path)):
            return None
        with zipfile.ZipFile(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return dict(_in_xlsx(archive, sheet))
            return dict(_in_ods(archive, sheet)) if "content.xml" in archive.namelist() else None
    except (KeyError, ValueError, IndexError, ElementTree.ParseError, zipfile.BadZipFile):
        return None
    except OSError as error:
        raise RlcvarError(f"cannot be read: {error.strerror}") from error


def _in_xlsx(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[Place, bool]]:
    def part(name: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(name))

    if "xl/styles.xml" not in archive.namelist():
        return
    styles = part("xl/styles.xml")
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {each.attrib["numFmtId"]: each.attrib["formatCode"] for each in own}
    formats = [codes.get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/{*}xf")]
    (sheet,) = (each for each in part("xl/workbook.xml").iterfind(".//{*}sheet") if each.get("name") == name)
    (link,) = (value for key, value in sheet.items() if key.endswith("}id"))
    (target,) = (
        each.attrib["Target"] for each in part("xl/_rels/workbook.xml.rels") if each.get("Id") == link
    )
    row = 0
    for cells in part(target[1:] if target.startswith("/") else f"xl/{target}").iterfind(".//{*}row"):
        row, column = int(cells.get("r", row + 1)), -1
        for cell in cells:
            column = _column(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            if "%" in (code := formats[int(cell.get("s", 0))]):
                yield (row, column), "%" in _LITERAL.sub("", code)


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789"):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _in_ods(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[Place, bool]]:
    tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{_TABLE}table")
    (table,) = (each for each in tables if each.get(f"{_TABLE}name") == name)
    row = 1
    for cells in table.iter(f"{_TABLE}table-row"):
        down, column = int(cells.get(f"{_TABLE}number-rows-repeated", 1)), 0
        for cell in cells:
            across = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            is_fraction = cell.get(f"{_OFFICE}value-type") == "percentage"
            if is_fraction or "".join(cell.itertext()).strip().endswith("%"):
                for step in range(min(down * across, _MOST_REPEATS)):
                    yield (row + step // across, column + step % across), is_fraction
            column += across
        row += down
