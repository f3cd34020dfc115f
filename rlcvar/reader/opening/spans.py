"""How many cells lie between a sheet's corners, known before calamine sets memory aside for them all."""

import re
import struct

_CHUNK = 1 << 22
_UNPLACED_CELL = re.compile(rb'[<:]c(?:/?>| (?![^<>]*?\br="))')
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell([^<>]*)>")


def xlsx_span(xml: bytes) -> int:
    width = height = 0
    for start in range(0, len(xml), _CHUNK):
        part = xml[start : start + _CHUNK + 30]
        for letters in set(re.findall(rb' r="([A-Z]{1,7})\d', part)):
            width = max(width, sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])))
        height = max(height, *map(int, set(re.findall(rb' r="[A-Z]+(\d{1,12})"', part))), 0)
    if _UNPLACED_CELL.search(xml):  # it follows the cell before it
        rows = xml.split(b"row>")
        width += max(len(_UNPLACED_CELL.findall(row)) for row in rows)
        numbered = max(map(int, re.findall(rb'row [^<>]*?\br="(\d{1,12})"', xml)), default=0)
        height = max(height, numbered) + len(re.findall(rb'[<:]row(?:/?>| (?![^<>]*?\br="))', xml))
    return width * height


def ods_span(xml: bytes) -> int:
    """Over all the sheets, since calamine reads them at once."""

    def repeats(attributes: bytes) -> int:
        found = re.search(rb'-repeated="(\d{1,12})"', attributes)
        return int(found[1]) if found else 1

    total = 0
    for sheet in xml.split(b"</table:table>"):
        width = height = rows = 0
        for row in re.split(rb"<table:table-row\b", sheet)[1:]:
            rows, columns = rows + repeats(row[: row.find(b">")]), 0
            for attributes in _ODS_CELL.findall(row):
                columns += repeats(attributes)
                if b"value" in attributes or b"formula" in attributes:
                    width, height = max(width, columns), rows
        total += width * height
    return total


def xlsb_span(records: bytes) -> int:
    """As the sheet declares it."""
    found = re.search(rb"(?s)\x94\x01\x10(.{16})", records[:1000])
    _, last_row, _, last_column = struct.unpack("<4I", found[1]) if found else (0, 0, 0, 0)
    return (last_row + 1) * (last_column + 1)
