"""What all workbooks share: cells that keep labels as text, and formulas stored with their values."""

import io
import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import xlsxwriter

from rlcvar.commands.shared.result import Cell, Kind
from rlcvar.commands.shared.writers.cells import PERCENTAGES, printable
from rlcvar.commands.shared.writers.sheet_names import sheet_name

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "bold": {"bold": True},
    "heading": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    "link": {"font_color": "#1F5FA8", "underline": 1},
    "total": {"bold": True, "top": 1},
    "projected": {"italic": True, "font_color": "#1F5FA8"},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9DB", "border": 1, "border_color": "#E3D9A3"},
    "wrap": {"text_wrap": True, "valign": "top"},
    "as_text": {"num_format": "@"},
    "without_zeros": {"num_format": "0.0000;-0.0000;"},
    "box": {"border": 1},
    "note": {"font_color": "#4A555F"},
}


@dataclass(frozen=True)
class CellFormula:
    text: str
    value: Cell
    """What it comes to, for viewers that do not recalculate."""


class Workbook:
    def __init__(self, places: dict[Kind, int]) -> None:
        self._content = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self.book.set_properties({"created": datetime(2000, 1, 1)})  # the same input gives the same bytes
        self._numbers = {
            kind: f"#,##{0:.{count}f}" + ("%" if kind in PERCENTAGES else "")
            for kind, count in places.items()
        }
        self._formats: dict[tuple[str, ...], Any] = {}

    def format(self, kind: Kind, *styles: str) -> Any:
        if (kind, *styles) not in self._formats:
            properties = {"num_format": self._numbers.get(kind, "General")}
            for style in styles:
                properties |= STYLES[style]
            self._formats[kind, *styles] = self.book.add_format(properties)
        return self._formats[kind, *styles]

    def write(
        self, sheet: Any, row: int, place: int, value: Cell | CellFormula, kind: Kind, *styles: str
    ) -> None:
        look = self.format(kind, *styles)
        if isinstance(value, CellFormula):
            shown = printable(value.value) if isinstance(value.value, str) else value.value
            sheet.write_formula(row, place, value.text, look, "" if _blank(shown) else shown)
        elif isinstance(value, str):
            self._write_text(sheet, row, place, printable(value), look)
        elif not _blank(value):
            sheet.write_number(row, place, value, look)
        elif styles:
            sheet.write_blank(row, place, None, look)

    def _write_text(self, sheet: Any, row: int, place: int, text: str, look: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter 3.2.0 takes this for its own markup, unless it comes in pieces.
            sheet.write_rich_string(row, place, look, text[:1], look, text[1:], look)
        else:
            sheet.write_string(row, place, text, look)  # `write` would take =1+1 for a formula

    def free_sheet_name(self, label: str) -> str:
        return sheet_name(label, self.book.sheetnames)

    def close(self) -> bytes:
        self.book.close()
        return self._content.getvalue()


def _blank(value: Cell) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))
