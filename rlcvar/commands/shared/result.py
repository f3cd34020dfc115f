"""What a command found, in a form that every output format can write."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from rlcvar.arrays import Floats

Cell = str | int | float | None
Kind = Literal["text", "money", "ratio", "share", "rate", "count"]
TOTAL = "Total"
NAMED_TOTAL = "Total (segment)"
"""How a real segment of that name is shown above the total."""
WIDE_TABLES_WHOLE_FROM = 1e4


@dataclass(frozen=True)
class Column:
    key: str
    """Its name in JSON, CSV and DataFrames."""
    heading: str
    kind: Kind
    values: tuple[Cell, ...]
    total: Cell = None
    has_total: bool = False
    """True also where the total is blank because it could not be worked out."""


def column(key: str, heading: str, kind: Kind, values: Iterable[Any], total: Any = None) -> Column:
    """A column of plain Python values, in which NaN becomes a blank."""
    if isinstance(values, np.ndarray):
        values = values.tolist()  # Python's own numbers are quicker, one by one
    if kind == "text" or kind == "count":
        cells = tuple([_plain(value, kind) for value in values])
    else:  # the same, without a call for each of a large result's cells
        cells = tuple([None if value is None or value != value else float(value) + 0.0 for value in values])
    return Column(key, heading, kind, cells, _plain(total, kind), total is not None)


def _plain(value: Any, kind: Kind) -> Cell:
    if value is None or kind == "text":
        return value if value is None else str(value)
    if math.isnan(value):
        return None
    return int(value) if kind == "count" else float(value) + 0.0  # adding zero turns -0.0 into 0.0


def money(amount: float, beside: float | None = None) -> str:
    """An amount for a sentence: whole, unless it, or the figure that it stands `beside`, is small."""
    size = abs(amount if beside is None else beside)
    places = 0 if not 0 < size < 1000 else min(max(2, 2 - math.floor(math.log10(size))), 10)
    return f"{amount:z,.{places}f}"


@dataclass(frozen=True)
class Table:
    """The first column labels the rows. Tables with the same key have the same rows, and can be joined."""

    key: str
    title: str
    columns: tuple[Column, ...]
    notes: tuple[str, ...] = ()
    struck: frozenset[tuple[int, int]] = frozenset()
    """The rows and columns of the cells that a page shows as left out."""
    footer: int = 0
    """How many of the last rows sum up the others."""
    shown: bool = True
    """Whether a page and a terminal have it. The formats for programs always do."""
    excerpt: tuple[int, ...] | None = None
    """The only rows that a terminal or a page shows, of a long table that is there for checking."""

    @property
    def has_total(self) -> bool:
        return any(column.has_total for column in self.columns)

    def rows(self) -> list[tuple[Cell, ...]]:
        """Every row, with the total last if there is one."""
        rows = list(zip(*(column.values for column in self.columns), strict=True))
        if not self.has_total:
            return rows
        rows = [(NAMED_TOTAL, *row[1:]) if row[0] == TOTAL else row for row in rows]
        return [*rows, (TOTAL, *(column.total for column in self.columns[1:]))]

    def totals(self) -> dict[str, Cell]:
        return {column.key: column.total for column in self.columns if column.has_total}

    def records(self) -> list[dict[str, Cell]]:
        """The rows without the total."""
        keys = [column.key for column in self.columns]
        rows = zip(*(column.values for column in self.columns), strict=True)
        return [dict(zip(keys, row, strict=True)) for row in rows]


@dataclass(frozen=True)
class Grid:
    """A completed triangle, for the formats with room for it."""

    title: str
    origins: tuple[str, ...]
    ages: tuple[str, ...]
    amounts: list[list[float]]
    observed: list[int]
    """Where each row's projected cells start. Of those before, the ones that the file lacks are NaN."""


@dataclass(frozen=True)
class Bars:
    """A plot with a bar for each label and series."""

    title: str
    labels: tuple[str, ...]
    series: Mapping[str, Iterable[float]]


@dataclass(frozen=True)
class Histogram:
    title: str
    draws: Iterable[float]
    marks: Mapping[str, float]


@dataclass(frozen=True)
class Fan:
    """A plot of what has happened so far, and then of a median with bands around it."""

    title: str
    labels: tuple[str, ...]
    """The history's periods, and then the future's."""
    history: Sequence[float]
    median: Sequence[float]
    """For each future period. It and the bands are drawn on from the last point of the history."""
    bands: Mapping[str, tuple[Sequence[float], Sequence[float]]]
    """The lows and highs of each band by its name, the widest first."""
    lines: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """Other views of the future, drawn dashed."""


@dataclass(frozen=True)
class Bridge:
    """A plot of the steps from one figure to another, which is the start plus the steps."""

    title: str
    start: tuple[str, float]
    steps: Mapping[str, float]
    end: str


@dataclass(frozen=True)
class Residuals:
    """A plot of residuals against origin, age and calendar period, side by side."""

    title: str
    values: Sequence[float]
    panels: Mapping[str, tuple[Sequence[str], Sequence[int]]]
    """For each panel's name: its labels, and each residual's place among them."""


class Span(NamedTuple):
    """A figure, its range, and another to compare it with. Each may be NaN."""

    value: float
    low: float = math.nan
    high: float = math.nan
    beside: float = math.nan


@dataclass(frozen=True)
class Spans:
    title: str
    rows: Mapping[str, Span]
    beside: str = ""
    """The name of the figures to compare with, if they need a key."""
    labelled: bool = True
    """Whether each figure is also written out."""


@dataclass(frozen=True)
class Stacks:
    """A plot with a bar of up to three parts for each label, and up to two marks on it."""

    title: str
    labels: tuple[str, ...]
    parts: Mapping[str, Floats]
    marks: Mapping[str, Floats]


Plot = Bars | Histogram | Fan | Bridge | Residuals | Spans | Stacks


@dataclass(frozen=True)
class Result:
    """Results add up, so that each method can make its own part."""

    title: str = ""
    tables: tuple[Table, ...] = ()
    """The first one's key is the main one, whose rows make the CSV and the DataFrame."""
    reading: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    basis: Mapping[str, Cell] = field(default_factory=dict)
    """The choices behind the figures, by name."""
    grid: Grid | None = None
    plots: tuple[Plot, ...] = ()
    """The first two stand under the answer, and the others after the tables."""
    answer: tuple[str, ...] = ()
    """The few sentences that every format puts first."""
    whole_from: float = 1e6
    """Money is shown without decimals once the largest amount is this large."""

    def __add__(self, other: "Result") -> "Result":
        return Result(
            self.title or other.title,
            self.tables + other.tables,
            self.reading + other.reading,
            self.warnings + other.warnings,
            {**self.basis, **other.basis},
            self.grid or other.grid,
            self.plots + other.plots,
            self.answer + other.answer,
            min(self.whole_from, other.whole_from),
        )

    @property
    def notes(self) -> list[str]:
        return [note for table in self.tables for note in table.notes]

    def joined(self) -> list[Table]:
        """One table for each key, with the main one first."""
        columns: dict[str, dict[str, Column]] = {}
        for table in self.tables:
            columns.setdefault(table.key, {}).update({column.key: column for column in table.columns})
        return [Table(key, key, tuple(named.values())) for key, named in columns.items()]

    def context(self) -> dict[str, Any]:
        """Everything but the main table, as plain values."""
        return {
            "answer": list(self.answer),
            **{table.key: table.records() for table in self.joined()[1:]},
            "basis": dict(self.basis),
            "reading": list(self.reading),
            "notes": self.notes,
            "warnings": list(self.warnings),
        }
