"""Sorting the rows under a wide table's headings into periods, titles and summaries."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.headings import is_summary, is_total, measure_role
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.cells.periods import age, is_label, is_period, is_prior, remark
from rlcvar.reader.sheet import MOST_IDLE_ROWS, Cell, Sheet, as_text, check_periods
from rlcvar.reader.tables.long_header import long_header
from rlcvar.reader.tables.wide_header import WideHeader, wide_headers


@dataclass
class Section:
    """One triangle's rows. Several can share a heading row, each under its own title."""

    titles: tuple[str, ...] = ()
    members: list[int] = field(default_factory=list)
    others: list[int] = field(default_factory=list)
    """Rows with numbers that are no period's: totals, factors, premiums."""


def read_body(sheet: Sheet, header: WideHeader, columns: Mapping[str, str]) -> tuple[list[Section], int]:
    """The sections under the headings, and the row after the last that holds numbers."""
    sections = [Section()]
    titles: list[str] = []
    seen: set[Cell] = set()
    end, interrupted = header.row + 1, False
    first: Cell = ""
    for row in range(header.row + 1, len(sheet.rows)):
        label, section = sheet.cell(row, header.label), sections[-1]
        count = _count(sheet, header, row)
        member = (is_period(label) and (count > 0 or not remark(label))) or (
            _counts_like(label, first) and (count > 0 or is_number(label))
        )
        if member or (label == "" and section.members and _continues(sheet, header, row, columns)):
            if label in seen and interrupted:
                sections.append(Section(tuple(reversed(titles))))
                seen.clear()
            sections[-1].members.append(row)
            seen.add(label)
            check_periods(len(seen) - ("" in seen), f"periods under {sheet.place(header.row)}")
            titles, end, interrupted, first = [], row + 1, False, label if first == "" else first
        elif seen and _heads_table(sheet, row, columns):
            break
        elif count and not (row > header.row + 1 and not seen and _repeats(sheet, header, row)):
            section.others.append(row)
            titles, end, interrupted = [], row + 1, True
        elif text := row_text(sheet, row, header.span):
            titles.append(text)
            interrupted = True
            if not seen and not section.others:
                section.titles = tuple(reversed(titles))
        elif count:
            break
        if max(row - end, len(section.others)) > MOST_IDLE_ROWS and not member:
            break
    for section in sections:
        _adopt_named_rows(sheet, header, section)
    return sections, end


def _counts_like(label: Cell, first: Cell) -> bool:
    """Whether the label is of a kind with the first, as "Note 1" and "3-year" are not with 2020 or 1."""
    own, model = age(label), age(first)
    return is_label(label) and (first == "" or bool(own and model and own[1] == model[1]))


def row_text(sheet: Sheet, row: int, span: range) -> str:
    cells = sheet.rows[row][span.start : span.stop]
    return " ".join(as_text(cell) for cell in cells if cell != "")[:300]


def _heads_table(sheet: Sheet, row: int, columns: Mapping[str, str]) -> bool:
    return bool(wide_headers(sheet, row, columns) or long_header(sheet, row, columns))


def _repeats(sheet: Sheet, header: WideHeader, row: int) -> bool:
    return all(sheet.cell(row, at) == sheet.cell(header.row, at) for at in header.run)


def _count(sheet: Sheet, header: WideHeader, row: int) -> int:
    width = len(sheet.rows[row])
    return sum(is_number(sheet.rows[row][at]) for at in header.run if at < width)


def _continues(sheet: Sheet, header: WideHeader, row: int, columns: Mapping[str, str]) -> bool:
    """Whether an unlabelled row gives another measure for the origin above it."""
    beside = sheet.rows[row][header.span.start : header.run[0]]
    named = any(measure_role(cell, columns) in ("paid", "incurred", "case") for cell in beside)
    return named and not any(map(is_total, beside)) and _count(sheet, header, row) > 0


def _adopt_named_rows(sheet: Sheet, header: WideHeader, section: Section) -> None:
    """Make origins of rows with labels such as "2025 YTD", where they take their place in the staircase."""
    members = section.members
    unknown = [
        row
        for row in section.others
        if not any(map(is_summary, sheet.rows[row][header.span.start : header.run[0]]))
        and not is_prior(sheet.cell(row, header.label))
    ]
    adopted = {row for row in unknown if not members or members[0] < row < members[-1]}
    if members:
        counts = [_count(sheet, header, row) for row in (members[0], members[-1])]
        direction = -1 if counts[0] >= counts[1] else 1
        candidates = set(unknown)
        for edge, step in ((members[0], -1), (members[-1], 1)):
            while edge + step in candidates:
                change = _count(sheet, header, edge + step) - _count(sheet, header, edge)
                if change * step * direction <= 0 or (
                    direction == 1 and sheet.cell(edge + step, header.label) == ""
                ):
                    break
                edge += step
                adopted.add(edge)
    for row in sorted(adopted):
        if sheet.cell(row, header.label) == "":
            if members:
                raise RlcvarError(
                    f"{sheet.place(row)} has amounts but no label. Label the row, or remove it."
                )
            adopted.remove(row)
    section.members = sorted([*members, *adopted])
    section.others = [row for row in section.others if row not in adopted]
