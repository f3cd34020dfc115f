"""Finding a wide table's heading row: a run of ages or periods, with labelled rows under it."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from rlcvar.reader.block import PER_ORIGIN_ROLES
from rlcvar.reader.cells.headings import column_role, is_summary, measure_role
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.cells.periods import age, is_label, is_period, period, periods, remark
from rlcvar.reader.sheet import Cell, Sheet, as_text, check_periods

_LOOK_AHEAD = 6
_SPREADSHEET_COLUMNS = 16_384


@dataclass(frozen=True)
class WideHeader:
    row: int
    run: list[int]
    """The columns that are headed by ages or periods."""
    label: int
    """The column that labels the rows."""
    span: range
    """All the columns that belong to this table and not to one beside it."""


def wide_headers(sheet: Sheet, row: int, columns: Mapping[str, str]) -> list[WideHeader]:
    """The tables that this row heads, from left to right."""
    cells = sheet.rows[row][:_SPREADSHEET_COLUMNS]
    below = range(row + 1, min(row + 1 + _LOOK_AHEAD, len(sheet.rows)))
    runs = [run for run in (_runs(cells) if below else []) if not _dates_below(sheet, below, run[0])]
    found: list[tuple[list[int], int]] = []
    for run in runs:
        start = found[-1][0][-1] + 1 if found else 0
        beside = [*range(max(start, run[0] - 20), run[0])]
        if len(runs) == 1:
            beside += [
                at for at in range(run[-1] + 1, len(cells)) if column_role(cells[at], columns) == "origin"
            ]
        label = _label_column(sheet, row, below, run, beside, columns, shared=found[-1][1] if found else None)
        if label is not None:
            check_periods(len(run), f"periods across {sheet.place(row)}")
            found.append((run, label))
    starts = [0] + [label if label > left[-1] else run[0] for (left, _), (run, label) in pairwise(found)]
    spans = pairwise([*starts, len(cells) + 1])
    return [WideHeader(row, *table, range(*span)) for table, span in zip(found, spans, strict=False)]


def _dates_below(sheet: Sheet, below: range, column: int) -> bool:
    """Whether dates run on down the column: the row is then one of a listing's, and heads nothing."""
    cells = [sheet.cell(row, column) for row in below[:3]]
    return all(is_period(cell) and not is_number(cell) for cell in cells)


def is_ultimate_age(cell: Cell) -> bool:
    return as_text(cell) in ("999", "9999")


def _whole(cell: Cell) -> int | None:
    text = as_text(cell)
    return int(text) if len(text) < 6 and text.isascii() and text.isdecimal() else None


def _kind(cell: Cell) -> str | None:
    if is_period(cell):
        return "period"
    found = age(cell)
    if not found or is_ultimate_age(cell):
        return None
    # "paid_1" and "incurred_1" belong to different runs, but "108" and "120 months" to the same.
    return column_role(found[1], {}) if is_summary(found[1]) else "age"


def _runs(cells: list[Cell]) -> list[list[int]]:
    runs: list[list[int]] = []
    kind = None
    for at, cell in enumerate(cells):
        if cell == "":
            continue
        previous, kind = kind, _kind(cell)
        if previous == "age" != kind:
            # Ages in months can count on into numbers that would otherwise be years.
            last, number = _whole(cells[runs[-1][-1]]), _whole(cell)
            kind = "age" if last and number and 0 < number - last <= 12 else kind
        if previous == "period" and kind == "age" and period(cell, "months"):
            kind = "period"  # 12/24 after 11/24
        if kind == previous == "period" and remark(cell) and period(cell) == period(cells[runs[-1][-1]]):
            kind = None  # "2025 movement" after 2025
        if kind is None:
            continue
        if kind == previous and cell != cells[runs[-1][0]]:
            runs[-1].append(at)
        else:
            runs.append([at])
    return [run for run in runs if len(run) > 1 and _evenly_spaced([cells[at] for at in run])]


def _evenly_spaced(labels: list[Cell]) -> bool:
    """Whether these look like an axis rather than amounts. Gaps are allowed, and are judged later."""
    dated = is_period(labels[0])
    if dated:
        values = sorted({float(found.start) for found in periods(labels) or ()})
    else:
        values = sorted({found[0] if (found := age(label)) else _whole(label) or 0 for label in labels})
    if len(values) < 2 or 2 * len(values) <= len(labels):
        return False
    steps = sorted(later - earlier for earlier, later in pairwise(values))
    usual = steps[(len(steps) - 1) // 2]
    if dated:
        return usual <= 12 and steps[-1] <= 60
    whole = all(value * 4 % 1 == 0 for value in values)
    return whole and usual <= 12 and values[0] <= 36 and steps[-1] <= 60


def _label_column(
    sheet: Sheet,
    row: int,
    below: range,
    run: list[int],
    beside: list[int],
    columns: Mapping[str, str],
    shared: int | None,
) -> int | None:
    counts = {r: sum(is_number(sheet.cell(r, at)) for at in run) for r in below}
    filled = [r for r in below if counts[r]]
    if not filled or any(is_period(sheet.cell(row, at)) for at in beside[-1:]):
        return None
    ranked = []
    for at in beside:
        role = column_role(sheet.cell(row, at), columns)
        labels = [sheet.cell(r, at) for r in filled]
        if is_number(sheet.cell(row, at)) or role not in ("origin", "age", "valuation", "period", ""):
            # A title in the corner cell, such as "Paid", may still stand over the origins.
            if not is_number(sheet.cell(row, at)) and _counts_on(labels) and any(map(is_period, labels)):
                ranked.append((1, at))
        elif role == "origin" and any(label != "" for label in labels):
            ranked.append((0, at))
        elif is_period(sheet.cell(row, run[0])) and measure_role(labels[0], columns) in PER_ORIGIN_ROLES:
            ranked.append((3, at))
        elif _counts_on(labels):
            ranked.append((2 if role or any(map(is_period, labels)) else 3, at))
    if ranked or shared is not None:
        label = min(ranked)[1] if ranked else shared
        # Of two heading rows, such as lags over months, the lower is used unless the upper names the origins.
        doubled = (
            label is not None and (0, label) not in ranked and not is_label(sheet.cell(filled[0], label))
        )
        under = [sheet.cell(filled[0], at) for at in run]
        dated = [cell for cell in under if is_period(cell)]
        numbers_columns = len(dated) > max(2, len(run) / 2) and _is_axis(dated)
        return None if doubled and (_is_axis(under) or numbers_columns) else label
    staircase = len(filled) > 1 and all(
        counts[upper] > counts[lower] for upper, lower in pairwise(filled[:3])
    )
    at = run[0] - 1
    if staircase and at in beside and not is_number(sheet.cell(row, at)) and sheet.cell(filled[0], at) != "":
        return at
    return None


def _is_axis(cells: list[Cell]) -> bool:
    return all(map(is_label, cells)) and _evenly_spaced(cells)


def _counts_on(cells: list[Cell]) -> bool:
    """Whether most of the cells are labels that step like an axis, or repeat one label."""
    labels = [cell for cell in cells if is_label(cell)]
    labels = [cell for cell in labels if is_period(cell)] or labels
    if not labels or 2 * len(labels) < sum(cell != "" and not is_summary(cell) for cell in cells):
        return False
    distinct = list(dict.fromkeys(labels))
    if len(distinct) == 1 or is_period(labels[0]):
        return len(distinct) == 1 or _evenly_spaced(distinct)
    values = sorted(found[0] for label in distinct if (found := age(label)))
    return min(later - earlier for earlier, later in pairwise(values)) in (1, 3, 6, 12)
