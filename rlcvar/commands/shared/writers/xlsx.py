"""A workbook with the answer, a sheet for each table, the completed triangle and the notes."""

from typing import Any

from rlcvar.commands.shared.result import Grid, Result, Table
from rlcvar.commands.shared.writers.cells import decimals
from rlcvar.commands.shared.writers.workbook import Workbook


def render(result: Result) -> bytes:
    book = Workbook(decimals(result))
    main, *others = result.joined()
    # The workbook opens at the answer. The main table stays the first sheet, where programs look for it.
    _table(book, main)
    if result.answer:
        sheet = book.book.add_worksheet("answer")
        sheet.set_column(0, 0, 110)
        sheet.activate()
        book.write(sheet, 0, 0, result.title, "text", "title")
        for row, text in enumerate(result.answer, start=2):
            book.write(sheet, row, 0, text, "text", "wrap", "bold")
        for row, text in enumerate(result.warnings, start=3 + len(result.answer)):
            book.write(sheet, row, 0, f"Warning: {text}", "text", "wrap")
    for table in others:
        _table(book, table)
    if result.grid:
        _grid(book, result.grid)

    sheet = _sheet(book, "notes", [14, 150])
    book.write(sheet, 0, 0, result.title, "text", "bold")
    topics = {"warning": result.warnings, "note": result.notes, "reading": result.reading}
    for row, line in enumerate(((topic, text) for topic in topics for text in topics[topic]), start=1):
        for place, text in enumerate(line):
            book.write(sheet, row, place, text, "text")
    return book.close()


def _sheet(book: Workbook, name: str, widths: list[int]) -> Any:
    sheet = book.book.add_worksheet(name)
    for place, width in enumerate(widths):
        sheet.set_column(place, place, width)
    sheet.freeze_panes(1, 1)
    return sheet


def _table(book: Workbook, table: Table) -> None:
    sheet = _sheet(book, table.key, [max(14, len(column.key) + 3) for column in table.columns])
    for place, column in enumerate(table.columns):
        side = [] if column.kind == "text" else ["right"]
        book.write(sheet, 0, place, column.key, "text", "bold", *side)
    rows = table.rows()
    for row, cells in enumerate(rows, start=1):
        styles = ["bold"] if table.has_total and row == len(rows) else []
        for place, (value, column) in enumerate(zip(cells, table.columns, strict=True)):
            book.write(sheet, row, place, value, column.kind, *styles)


def _grid(book: Workbook, grid: Grid) -> None:
    sheet = _sheet(book, "completed_triangle", [14] * (len(grid.ages) + 1))
    book.write(sheet, 0, 0, "origin", "text", "bold")
    for place, age in enumerate(grid.ages, start=1):
        book.write(sheet, 0, place, age, "text", "bold", "right")
    for row, (origin, amounts, observed) in enumerate(
        zip(grid.origins, grid.amounts, grid.observed, strict=True), start=1
    ):
        book.write(sheet, row, 0, origin, "text")
        for place, amount in enumerate(amounts, start=1):
            styles = ["projected"] if place > observed else []
            book.write(sheet, row, place, amount, "money", *styles)
