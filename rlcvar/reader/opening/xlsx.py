"""Making an XLSX workbook ready for calamine.

Calamine shows an error, or a formula with no saved value, as an empty cell, which could pass for nil. So
could the 0 that some libraries store for every formula, in a workbook that asks to be recalculated. Calamine
also sets memory aside for the whole rectangle that a sheet's cells span.
"""

import io
import re
import zipfile

from rlcvar.errors import RlcvarError
from rlcvar.reader.opening.spans import xlsx_span
from rlcvar.reader.sheet import UNSAVED_FORMULA, Limits, check_size, listed

_MOST_STYLE_ELEMENTS = 500_000  # Excel allows about 65,000 styles, of a few elements each
_MOST_BARE_CELLS = 2_000_000  # with no place, style or value: no spreadsheet writes these
_MOST_STRAYS = 20
_ERROR = re.compile(rb"""\st=["']e["']""")
_FORMULA = re.compile(rb"[<:]f[ >/]")
_UNSAVED = re.compile(
    rb"<((?:\w+:)?)c( [^<>]*)><\1f(?: [^<>]*)?(?:/>|>[^<]*</\1f>)(?:<\1v ?/>|<\1v></\1v>)?</\1c>"
)
_RECALCULATES = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_FORMULA_AND_VALUE = re.compile(
    rb"<((?:\w+:)?)c( [^<>]*)><\1f(?: [^<>]*)?(?:/>|>[^<]*</\1f>)<\1v>([^<]+)</\1v></\1c>"
)
# A cell with something in it, past column ZZ or row 9,999.
_FAR_CELL = re.compile(
    rb'(?s)<((?:\w+:)?c) [^<>]*?\br="([A-Z]{3}\d+|[A-Z]+\d{5,})"[^<>]*(?<!/)>.{0,2000}?</\1>'
)


def prepared(archive: zipfile.ZipFile, limits: Limits) -> tuple[bytes, list[str]]:
    """The workbook with those cells as text and without stray cells, and what to tell the user."""
    content, remarks = io.BytesIO(), list[str]()
    recalculates = _RECALCULATES.search(archive.read("xl/workbook.xml"))
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=0) as copy:
        for name in dict.fromkeys(archive.namelist()):
            if not name.endswith((".xml", ".rels")):
                continue
            xml = archive.read(name)
            elements = xml.count(b"<") - xml.count(b"</")
            if name.endswith("styles.xml") and elements > _MOST_STYLE_ELEMENTS:
                raise RlcvarError("it has more styles than a spreadsheet can use. Save the triangle as CSV.")
            if elements > limits.bytes // 10 or xml.count(b"<c/>") > _MOST_BARE_CELLS:
                raise RlcvarError(
                    "it has millions of empty cells. Copy the triangle to a new workbook, or save it as CSV."
                )
            if b"sheetData" in xml:
                xml = _without_strays(_ERROR.sub(b' t="str"', xml), limits, remarks)
                if _FORMULA.search(xml):
                    xml = _UNSAVED.sub(_marked, xml)
                    if recalculates and all(cell[3] == b"0" for cell in _FORMULA_AND_VALUE.finditer(xml)):
                        xml = _FORMULA_AND_VALUE.sub(_marked, xml)
            copy.writestr(name, xml)
    return content.getvalue(), remarks


def _marked(cell: re.Match[bytes]) -> bytes:
    prefix, attributes = cell[1], cell[2]
    if b't="str"' in attributes:  # its value is empty text
        return cell[0]
    attributes = re.sub(rb' t="\w+"', b"", attributes)
    value = b"<%bv>%b</%bv>" % (prefix, UNSAVED_FORMULA.encode(), prefix)
    return b'<%bc%b t="str">%b</%bc>' % (prefix, attributes, value, prefix)


def _without_strays(xml: bytes, limits: Limits, remarks: list[str]) -> bytes:
    if xlsx_span(xml) <= limits.cells:
        return xml
    xml = re.sub(rb"<(?:\w+:)?c [^<>]*/>", b"", xml)  # formatted, but empty
    if xlsx_span(xml) <= limits.cells:
        return xml
    strays = [cell[2].decode() for _, cell in zip(range(_MOST_STRAYS), _FAR_CELL.finditer(xml), strict=False)]
    xml = _FAR_CELL.sub(b"", xml, _MOST_STRAYS)
    check_size(xlsx_span(xml), limits.cells, "cells between the corners of one sheet", limits)
    remarks.append(f"Left out cells far from all others: {listed(strays)}.")
    return xml
