"""Plain text, for a terminal."""

import textwrap
from collections.abc import Iterable

from rlcvar.commands.shared.result import Kind, Result, Table
from rlcvar.commands.shared.writers.cells import decimals, printable, shown_rows, shown_title


def render(result: Result) -> bytes:
    places = decimals(result)
    lines = [printable(result.title), *_wrapped(result.answer, "")]
    for table in (each for each in result.tables if each.shown):
        lines += ["", shown_title(table), *_aligned(table, places), *_wrapped(table.notes)]
    if result.reading:
        lines += ["", "How the file was read", *_wrapped(result.reading)]
    return "".join(f"{line}\n" for line in lines).encode()


def _wrapped(sentences: Iterable[str], bullet: str = "- ") -> list[str]:
    return [
        textwrap.fill(
            printable(text), 100, initial_indent=bullet, subsequent_indent="  ", break_on_hyphens=False
        )
        for text in sentences
    ]


def _aligned(table: Table, places: dict[Kind, int]) -> list[str]:
    if not table.columns:  # notes under a heading
        return []
    rows = [[printable(column.heading) for column in table.columns], *shown_rows(table, places)]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    rule = ["-" * width for width in widths]
    if table.has_total:
        rows.insert(-1, rule)
    rows.insert(1, rule)
    return [
        "  ".join(
            cell.ljust(width) if column.kind == "text" else cell.rjust(width)
            for cell, width, column in zip(row, widths, table.columns, strict=True)
        ).rstrip()
        for row in rows
    ]
