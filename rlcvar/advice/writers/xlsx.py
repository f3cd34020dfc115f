"""A workbook with a sheet for each table, the completed triangle and the notes."""

import io
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from rlcvar.advice.result import Cell, Kind, Result
from rlcvar.advice.writers.cells import decimals, printable

_BOLD = Font(bold=True)
_PROJECTED = Font(italic=True, color="1F5FA8")
_RIGHT = Alignment(horizontal="right")


def render(result: Result) -> bytes:
    book = Workbook(write_only=True)
    formats: dict[Kind, str] = {"text": "@"}
    for kind, places in decimals(result).items():
        formats[kind] = f"#,##{0:.{places}f}" + ("%" if kind == "share" else "")

    for table in result.joined():
        sheet = _sheet(book, table.key, [max(14, len(column.key) + 3) for column in table.columns])
        sheet.append([_heading(sheet, column.key, column.kind != "text") for column in table.columns])
        rows = table.rows()
        for row in rows:
            font = _BOLD if table.has_total and row is rows[-1] else None
            cells = zip(row, table.columns, strict=True)
            sheet.append([_cell(sheet, value, formats[column.kind], font) for value, column in cells])

    if grid := result.grid:
        sheet = _sheet(book, "completed_triangle", [14] * (len(grid.ages) + 1))
        sheet.append([_heading(sheet, "origin", False), *(_heading(sheet, age, True) for age in grid.ages)])
        for origin, amounts, observed in zip(grid.origins, grid.amounts, grid.observed, strict=True):
            figures = (
                _cell(sheet, amount, formats["money"], None if age < observed else _PROJECTED)
                for age, amount in enumerate(amounts)
            )
            sheet.append([_cell(sheet, origin), *figures])

    sheet = _sheet(book, "notes", [14, 150])
    sheet.append([_cell(sheet, result.title, font=_BOLD)])
    for topic, texts in ("warning", result.warnings), ("reading", result.reading), ("note", result.notes):
        for text in texts:
            sheet.append([_cell(sheet, topic), _cell(sheet, text)])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _sheet(book: Workbook, name: str, widths: Iterable[int]) -> Any:
    sheet = book.create_sheet(name)
    for place, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.freeze_panes = "B2"
    return sheet


def _heading(sheet: Any, text: str, over_figures: bool) -> Any:
    cell = _cell(sheet, text, font=_BOLD)
    if over_figures:
        cell.alignment = _RIGHT
    return cell


def _cell(sheet: Any, value: Cell, number_format: str = "@", font: Font | None = None) -> Any:
    cell = WriteOnlyCell(sheet, printable(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"  # or openpyxl takes =1+1 for a formula
    cell.number_format = number_format
    if font:
        cell.font = font
    return cell
