"""How figures and labels are shown to people."""

import math
import re

from rlcvar.commands.shared.result import Cell, Kind, Result, Table

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
PERCENTAGES = ("share", "rate")


def printable(text: str) -> str:
    """Without the characters that steer a terminal or that XML forbids."""
    return _CONTROLS.sub(" ", text)


def short(label: str) -> str:
    """For a plot."""
    return printable(label if len(label) <= 22 else label[:21] + "…")


def decimals(result: Result) -> dict[Kind, int]:
    """The places for each kind of figure. Money has the same throughout, chosen by the largest amount."""
    amounts = [
        abs(value)
        for table in result.tables
        for column in table.columns
        if column.kind == "money"
        for value in (*column.values, column.total)
        if isinstance(value, float)
    ]
    largest = max(amounts, default=0) or 100
    money = 0 if largest >= result.whole_from else min(max(2, 4 - math.floor(math.log10(largest))), 10)
    return {"money": money, "ratio": 4, "share": 1, "rate": 3, "count": 0}


def show(value: Cell, kind: Kind, places: dict[Kind, int]) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, str):
        return printable(value)
    return f"{value:z,.{places[kind]}{'%' if kind in PERCENTAGES else 'f'}}"


def shown_rows(table: Table, places: dict[Kind, int]) -> list[list[str]]:
    kinds = [column.kind for column in table.columns]
    rows = table.rows()
    if table.excerpt is not None:
        rows = [rows[row] for row in table.excerpt]
    return [[show(value, kind, places) for value, kind in zip(row, kinds, strict=True)] for row in rows]


def shown_title(table: Table) -> str:
    if table.excerpt is None:
        return printable(table.title)
    count = f"{len(table.excerpt)} of the {len(table.rows())} rows"
    return f"{printable(table.title)} ({count}; JSON and XLSX have all)"
