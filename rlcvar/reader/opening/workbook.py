"""The sheets of an XLSX workbook."""

import io
import warnings
import zipfile
from datetime import date, datetime
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import MAX_BYTES, UNSAVED_FORMULA, Cell, Sheet, listed, printable, quoted

# Counts the gaps before a row's last cell, which a small file can make enormous.
_MAX_CELLS = 20_000_000


class _SavedValues(WorkSheetParser):
    """openpyxl's public rows are padded to the sheet's size, and show an unsaved formula as an empty cell."""

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if cell["value"] is None and element.get("t") != "str" and element.find(FORMULA_TAG) is not None:
            cell["value"] = UNSAVED_FORMULA
        return cell


def read_workbook(content: bytes, wanted: str | None) -> list[Sheet]:
    try:
        _check_archive(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no amounts
            return _read_sheets(content, wanted)
    except RlcvarError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parsers and openpyxl share no narrower base
        cause = printable(str(error)) or type(error).__name__
        raise RlcvarError(f"the workbook is damaged ({cause}). Save it again as XLSX or CSV.") from error


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        # zipfile never yields more than a member declares, so the declared sizes are a true bound.
        size = sum(member.file_size for member in archive.infolist())
    if size > MAX_BYTES:
        raise RlcvarError(
            f"it unzips to {size / 2**20:,.1f} MB, and the limit is {MAX_BYTES >> 20} MB. "
            "Save the triangle's sheets on their own."
        )
    if "content.xml" in names:
        raise RlcvarError("this is an OpenDocument (.ods) file. Save it as XLSX or CSV.")
    if "xl/workbook.bin" in names:
        raise RlcvarError("this is a binary (.xlsb) workbook. Save it as XLSX or CSV.")
    if "[Content_Types].xml" not in names:
        raise RlcvarError("this is a zip archive, not an XLSX workbook. Unzip it first.")


def _read_sheets(content: bytes, wanted: str | None) -> list[Sheet]:
    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    reader.read()
    book: Any = reader.wb
    everything = list(book.worksheets)
    if wanted is None:
        chosen = [sheet for sheet in everything if sheet.sheet_state == "visible"]
    else:
        name = str(wanted).strip().casefold()
        chosen = [sheet for sheet in everything if sheet.title.strip().casefold() == name]
        if not chosen:
            names = listed((quoted(sheet.title) for sheet in everything), 20)
            raise RlcvarError(f"there is no sheet {quoted(str(wanted))}. --sheet takes one of: {names}")
    reading = ["An XLSX workbook."]
    if wanted is None and (hidden := [quoted(sheet.title) for sheet in everything if sheet not in chosen]):
        reading.append(f"Left out hidden sheets, which --sheet can name: {listed(hidden)}.")
    sheets, room = [], _MAX_CELLS
    for sheet in chosen:
        rows, lines = [], []
        with sheet._get_source() as source:
            dates = {"epoch": book.epoch, "date_formats": book._date_formats}
            for line, found in _SavedValues(source, reader.shared_strings, data_only=True, **dates).parse():
                cells = {cell["column"]: value for cell in found if (value := _cell(cell["value"])) != ""}
                if not cells:
                    continue
                room -= max(cells)
                if room < 0:
                    raise RlcvarError(
                        f"sheet {quoted(sheet.title)} takes the workbook past {_MAX_CELLS:,} cells. "
                        "Name the triangle's --sheet, or clear the cells far to its right."
                    )
                row: list[Cell] = [""] * max(cells)
                for column, value in cells.items():
                    row[column - 1] = value
                rows.append(row)
                lines.append(line)
        sheets.append(Sheet(rows, lines, "workbook", sheet.title, reading=tuple(reading)))
    return sheets


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
