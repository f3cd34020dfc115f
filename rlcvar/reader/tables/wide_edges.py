"""The rows and columns beside a wide table, which must not be left out if they are part of the triangle.

Their headings may be anything, so they are known by their shape: they are the staircase's next step.
"""

import re
from dataclasses import dataclass, replace

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import PER_ORIGIN_ROLES
from rlcvar.reader.cells.headings import has_word, is_projection, is_summary, is_total, measure_role, words
from rlcvar.reader.cells.numbers import amount, is_movement, is_number
from rlcvar.reader.cells.periods import age, is_label, is_period, is_prior, last_day, period, periods
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import Cell, Sheet, as_text, quoted
from rlcvar.reader.tables.wide_body import Section
from rlcvar.reader.tables.wide_header import WideHeader, is_ultimate_age

_CURRENT = re.compile(r"(current|this|ytd|now)( (year|quarter|month|period|valuation))?")


@dataclass(frozen=True)
class _Axis:
    """A table's rows or its columns, so that one rule serves both."""

    sheet: Sheet
    across: bool
    labelled_in: int
    """The row or column that holds the labels."""
    lines: list[int]
    """From the oldest period or the first age to the last."""
    edge: int | None = None
    """The line after those, if there is one."""

    def place(self, line: int, crossing: int) -> tuple[int, int]:
        return (crossing, line) if self.across else (line, crossing)

    def label(self, line: int) -> Cell:
        return self.sheet.cell(*self.place(line, self.labelled_in))

    def with_edge(self, spare: list[int]) -> "_Axis":
        ranks = _ranks(list(map(self.label, self.lines)))
        if len(set(ranks)) < max(len(self.lines), 2) or ranks not in (sorted(ranks), sorted(ranks)[::-1]):
            return self
        if ranks[0] < ranks[-1]:
            return replace(self, edge=min((at for at in spare if at > self.lines[-1]), default=None))
        edge = max((at for at in spare if at < self.lines[0]), default=None)
        return replace(self, lines=self.lines[::-1], edge=edge)


def take_next_period(
    sheet: Sheet, header: WideHeader, section: Section, options: ReadOptions
) -> tuple[WideHeader, list[str]]:
    """Relabel a row or column such as "Current" that holds one more period, and say so."""
    rows = [row for row in section.members if is_label(sheet.cell(row, header.label))]
    if not rows:
        return header, []
    next_to = [row for row in (rows[0] - 1, rows[-1] + 1) if header.row < row < len(sheet.rows)]
    down = _Axis(sheet, False, header.label, rows).with_edge(
        [row for row in next_to if sheet.cell(row, header.label) != ""]
    )
    spare = [at for at in header.span if at > header.label and at not in header.run]
    across = _Axis(sheet, True, header.row, header.run).with_edge(
        [at for at in spare[:50] if any(sheet.cell(row, at) != "" for row in (header.row, *rows))]
    )
    told = []
    for axis in [own for own, other in ((down, across), (across, down)) if _continues(own, other)]:
        place = axis.place(axis.edge or 0, axis.labelled_in)
        heading, label = as_text(sheet.cell(*place)), _next_label(axis)
        said = f"{quoted(heading) if heading else 'the empty heading'} at {sheet.place(*place)}"
        if is_period(label) and is_projection(heading) and options.as_of is None:
            raise RlcvarError(
                f"{said} continues the triangle, but may be a projection. Give --as-of {label} to take "
                f"it in, or --as-of {_next_label(axis, 0)} to leave it out."
            )
        # The word has the last check ask whether the period is whole.
        sheet.put(*place, label + (" YTD" if has_word(heading, "ytd") else " current") * is_period(label))
        told.append(f"Took {said} as {label}, since its amounts continue the triangle.")
        if axis.across:
            header = replace(header, run=sorted([*header.run, place[1]]))
    return header, told


def _ranks(labels: list[Cell]) -> list[float]:
    if dates := periods(labels):
        return [read.start for read in dates]
    return [found[0] for label in labels if (found := age(label))]


def _continues(axis: _Axis, other: _Axis) -> bool:
    if axis.edge is None:
        return False
    heading = as_text(axis.label(axis.edge))
    if measure_role(heading, {}) in PER_ORIGIN_ROLES or (is_prior(heading) and not has_word(heading, "year")):
        return False
    crossing = list(other.lines)
    if other.edge is not None:  # the newest origin and the last valuation may both be "Current"
        label = other.label(other.edge)
        crossing += [other.edge] * (is_label(label) or (label == heading and not is_total(label)))

    def figures(line: int) -> dict[int, float]:
        cells = {at: axis.sheet.cell(*axis.place(line, at)) for at in crossing}
        return {at: amount(cell, ".") or 0 for at, cell in cells.items() if is_movement(cell)}

    if is_ultimate_age(heading) or not (own := figures(axis.edge)):
        return False
    *_, before, last = lines = list(map(figures, axis.lines))
    if len(last) <= len(lines[0]):  # origins or ages: each has fewer amounts than the last
        return set(own) < set(last) and len(last) - len(own) == len(before) - len(last)
    if not is_period(_next_label(axis)):
        return False
    # Valuations: each brings in one more origin, unless the book is in run-off.
    if new := [
        at for at in set(own).difference(*lines) if at == other.edge or _begins_later(at, axis, other)
    ]:
        derived = measure_role(heading, {}) in ("derived", "case") and not is_projection(heading)
        return len(own) > len(new) and (not derived or has_word(heading, "latest"))
    totals = {at: sum(line.get(at, 0) for line in lines) for at in own}
    moves = {at: last.get(at, 0) - before.get(at, 0) for at in own}
    return is_current(heading) and own not in (last, totals, moves)


def _begins_later(origin: int, valuations: _Axis, origins: _Axis) -> bool:
    dates = periods(list(map(valuations.label, valuations.lines)))
    start = period(origins.label(origin))
    return bool(dates and start and start.start >= dates[-1].end)


def is_current(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_CURRENT.fullmatch(words(cell)))


def _next_label(axis: _Axis, steps: int = 1) -> str:
    return next_label(list(map(axis.label, axis.lines)), steps)


def next_label(labels: list[Cell], steps: int = 1) -> str:
    """The label that follows these, which are in order."""
    *_, before, last = _ranks(labels)
    following = last + steps * (last - before)
    if not (dates := periods(labels)):
        return re.sub(r"\d+", f"{following:g}", as_text(labels[-1]), count=1)
    year, month = divmod(int(following), 12)
    if dates[-1].day:
        return f"{year}-{month + 1:02}-01" if dates[-1].day == 1 else str(last_day(following + 1))
    parts = {12: "", 6: f"H{month // 6 + 1}", 3: f"Q{month // 3 + 1}", 1: f"-{month + 1:02}"}
    return f"{year}{parts[dates[-1].months]}"


def check_neighbours(sheet: Sheet, header: WideHeader, rows: list[int], spare: list[int]) -> None:
    """Refuse a column that continues the triangle under a heading that could not be read."""
    run = header.run
    first = None if is_period(sheet.cell(header.row, run[0])) else age(sheet.cell(header.row, run[0]))
    second = age(sheet.cell(header.row, run[1]))
    starts_late = bool(first and second and first[0] > second[0] - first[0] > 0)

    def filled(column: int) -> set[int]:
        return {row for row in rows if is_number(sheet.cell(row, column))}

    for at in spare:
        heading = sheet.cell(header.row, at)
        if (
            not run[0] - 1 <= at <= run[-1] + 1
            or is_summary(heading)
            or is_prior(heading)
            or is_ultimate_age(heading)
        ):
            continue
        own = filled(at)
        if at < run[0]:
            dated = is_period(sheet.cell(header.row, run[0]))
            continues = at > header.label and (
                starts_late or (own != set(rows) if dated else own > filled(run[0]))
            )
        else:
            continues = at < run[-1] or (len(own) < len(rows) and own <= filled(run[-1]))
        if own and continues:
            raise RlcvarError(
                f"the heading at {sheet.place(header.row, at)} is {quoted(heading) if heading else 'empty'}, "
                "which is no age or date, but the amounts under it look like part of the triangle"
            )
