"""The columns beside a wide table's ages, which must not be left out if they are part of the triangle."""

import re

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import PER_ORIGIN_ROLES, Notes
from rlcvar.reader.cells.headings import has_word, is_summary, measure_role, words
from rlcvar.reader.cells.numbers import amount, is_movement, is_number
from rlcvar.reader.cells.periods import age, is_period, is_prior, last_day, period, periods
from rlcvar.reader.sheet import Cell, Sheet, as_text, listed, quoted
from rlcvar.reader.tables.wide_header import WideHeader, is_ultimate_age

_CURRENT = re.compile(r"(current|this|ytd|now)( (year|quarter|month|period|valuation))?")


def next_valuation(sheet: Sheet, header: WideHeader, rows: list[int], top: list[Cell], notes: Notes) -> str:
    """A label for a column such as "Current" that follows the last date, if it holds one more valuation."""
    last, dates = header.run[-1], periods(top)
    heading = as_text(sheet.cell(header.row, last + 1))
    if not dates or dates[-1].start < dates[0].start or last + 1 not in header.span:
        return ""
    new = [row for row in rows if is_movement(sheet.cell(row, last + 1))]
    # An origin that began after the last date can have an amount only at a later valuation.
    starts = {row: period(sheet.cell(row, header.label)) for row in new}
    later = [row for row, found in starts.items() if found and found.start >= dates[-1].end]
    if any(is_movement(sheet.cell(row, at)) for row in later for at in header.run):
        return ""  # the dates across the top are the origins
    role = measure_role(heading, {})
    if all(sheet.cell(row, last + 1) == sheet.cell(row, last) for row in new) or role in PER_ORIGIN_ROLES:
        return ""
    projected = role in ("derived", "case") and not has_word(heading, "latest")
    if not (_CURRENT.fullmatch(words(heading)) or (later and len(new) > len(later) and not projected)):
        if later:
            origins = listed(quoted(sheet.cell(row, header.label)) for row in later)
            notes.warnings.append(f"Left out {origins}, with an amount only under {quoted(heading)}.")
        return ""
    sums = [
        sum(amount(sheet.cell(row, at), ".") or 0 for at in header.run if is_number(sheet.cell(row, at)))
        for row in new
    ]
    if not later and sums == [amount(sheet.cell(row, last + 1), ".") for row in new]:
        return ""  # the total of movements to date
    start = 2 * dates[-1].start - dates[-2].start
    if dates[-1].months == 12:
        label = f"{start // 12}"
    else:
        label = str(last_day(start + dates[-1].end - dates[-1].start))
    notes.warnings.append(
        f"The column at {sheet.place(header.row, last + 1)}, {quoted(heading)}, is taken as {label}."
    )
    return f"{label} {'YTD' if has_word(heading, 'ytd') else 'current'}"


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
