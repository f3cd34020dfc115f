"""The sheets of a workbook: XLSX, XLS, XLSB or OpenDocument."""

import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from rlcvar.errors import RlcvarError
from rlcvar.reader.opening import error_cells
from rlcvar.reader.opening.spans import ods_span, xlsb_span
from rlcvar.reader.opening.xlsx import prepared
from rlcvar.reader.sheet import (
    Cell,
    Limits,
    Sheet,
    Since1904,
    check_size,
    listed,
    printable,
    quoted,
    trimmed,
    with_progress,
)

# Each format's part that says from when days are counted, and how it says 1904.
_FORMATS = {
    "xl/workbook.xml": ("An XLSX workbook.", rb"date1904=.(1|true)"),
    "xl/workbook.bin": ("An XLSB workbook.", rb"(?s)\A.{0,400}?\x99\x01.[\x01\x21\x09\x29]"),
    "content.xml": ("An OpenDocument spreadsheet.", rb"null-date [^>]*1904"),
}
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00"


def read_workbook(
    content: bytes, wanted: str | None, limits: Limits, with_hidden: bool = False
) -> list[Sheet]:
    try:
        if content.startswith(b"PK"):
            content, reading, from_1904 = _unzipped(content, limits)
        else:
            reading, from_1904 = ["An XLS workbook."], _XLS_1904 in content
            content = error_cells.in_xls(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            del content
            names = _chosen(book, wanted, reading, with_hidden)
            hidden = tuple(
                f"hidden sheet {quoted(n)}" for n in book.sheet_names if n not in names and not wanted
            )
            sheets = _read_sheets(book, names, tuple(reading), from_1904, limits)
            return [replace(sheet, hidden=hidden) for sheet in sheets]
    except (RlcvarError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError as error:
        raise RlcvarError("the workbook has a password. Save it without one.") from error
    except BaseException as error:  # a panic in calamine is no Exception
        cause = printable(str(error)) or type(error).__name__
        raise RlcvarError(f"the workbook is damaged ({cause}). Save it again as XLSX or CSV.") from error


def _unzipped(content: bytes, limits: Limits) -> tuple[bytes, list[str], bool]:
    """The workbook as calamine should see it, what to tell the user, and whether days count from 1904."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never yields more than a member declares, so the declared sizes are a true bound.
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.bytes:
            raise RlcvarError(
                f"it unzips to {size / 2**20:,.1f} MB, and the limit is {limits.bytes >> 20} MB. "
                f"Save the triangle's sheets on their own.{limits.advice}"
            )
        part = next((name for name in _FORMATS if name in archive.namelist()), None)
        if part is None:
            raise RlcvarError("this is a zip archive, not a workbook. Unzip it first.")
        description, pattern = _FORMATS[part]
        from_1904, remarks = bool(re.search(pattern, archive.read(part))), list[str]()
        if part == "xl/workbook.xml":
            content, remarks = prepared(archive, limits)
        else:
            sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]*\.bin", name)]
            spans = [xlsb_span(archive.read(name)) for name in sheets] or [ods_span(archive.read(part))]
            check_size(max(spans), limits.cells, "cells between the corners of its sheets", limits)
            mend = error_cells.in_xlsb if sheets else error_cells.in_ods
            content = _mended(archive, sheets or [part], mend)
    return content, [description, *remarks], from_1904


def _mended(archive: zipfile.ZipFile, parts: list[str], mend: Callable[[bytes], bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, mend(archive.read(name)) if name in parts else archive.read(name))
    return content.getvalue()


def _chosen(book: CalamineWorkbook, wanted: str | None, reading: list[str], with_hidden: bool) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if with_hidden:
        return [sheet.name for sheet in sheets]
    if wanted is None:
        if hidden := [quoted(sheet.name) for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]:
            reading.append(f"Left out hidden sheets, which --sheet can name: {listed(hidden)}.")
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    key = str(wanted).strip().casefold()
    if names := [sheet.name for sheet in sheets if sheet.name.strip().casefold() == key]:
        return names
    choices = listed((quoted(sheet.name) for sheet in sheets), 20)
    raise RlcvarError(f"there is no sheet {quoted(str(wanted))}. --sheet takes one of: {choices}")


def _read_sheets(
    book: CalamineWorkbook, names: list[str], reading: tuple[str, ...], from_1904: bool, limits: Limits
) -> list[Sheet]:
    sheets, cells = [], 0
    for name in names:
        found = book.get_sheet_by_name(name)
        rows, lines = [], []
        if found.start and found.end:
            margin: list[Cell] = [""] * found.start[1]
            cells += (found.end[0] + 1) * (found.end[1] + 1)
            check_size(cells, limits.cells, f"cells up to the end of sheet {quoted(name)}", limits)
            # The rows start at the top of the sheet, but their cells at the first column in use.
            for line, values in enumerate(with_progress(found.iter_rows(), found.end[0], "Reading"), 1):
                if values.count("") < len(values) and (row := trimmed([_cell(v, from_1904) for v in values])):
                    rows.append(margin + row)
                    lines.append(line)
        sheets.append(Sheet(rows, lines, "workbook", name, reading=reading))
    return sheets


def _cell(value: Any, from_1904: bool) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Since1904(value) if from_1904 else float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return str(value).strip()
