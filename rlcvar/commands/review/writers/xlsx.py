"""A workbook with a summary, and a sheet for each segment with live formulas from triangle to reserve."""

import numpy as np
from tqdm import tqdm

from rlcvar.commands.review.basis import RULES, choices_text, inputs_table, track_record
from rlcvar.commands.review.headlines import look_into, unit_note
from rlcvar.commands.review.run import Review
from rlcvar.commands.review.summary import summary
from rlcvar.commands.review.writers.segment_sheet import write_segment
from rlcvar.commands.review.writers.sheets import Block, Sheet
from rlcvar.commands.shared.result import Result, Table
from rlcvar.commands.shared.writers.cells import decimals, show
from rlcvar.commands.shared.writers.workbook import Formula, Workbook


def render(review: Review) -> bytes:
    result = summary(review)
    book = Workbook(decimals(result))
    widths = min(max(24, *(len(each.name) + 2 for each in review.segments)), 50), _width(review, result)
    front, others, basis = (Sheet(book, name, *widths) for name in ("Summary", "Methods and risk", "Basis"))
    front.sheet.set_landscape()
    totals, sheets = [], []
    for segment in tqdm(review.segments, "Writing", unit=" segments", delay=2, leave=False, disable=None):
        sheet = Sheet(book, book.free_sheet_name(segment.name), 18, widths[1])
        cells = write_segment(sheet, segment, [found.text for found in review.findings[segment.name]])
        sheets.append(sheet.name)
        totals.append({key: f"'{sheet.name}'!{cell}" for key, cell in cells.items()})

    front.title(result.title)
    front.prose([unit_note(review)], "note")
    front.prose(result.answer[:1], "bold")
    front.prose([*result.answer[1:], *result.warnings])
    front.row += 1
    front.prose(["To look into"], "bold")
    front.prose(look_into(review) or ["Nothing stands out."])
    front.row += 1
    _write_reserves(front, result.tables[0], totals, sheets)

    others.title("Methods and risk, as reviewed")
    others.row += 1
    for table in result.tables[1:]:
        others.table(table)
    others.break_pages()

    basis.title("The basis of this review")
    basis.prose(RULES)
    basis.row += 1
    basis.table(track_record())
    inputs = inputs_table(review)
    basis.prose(["Inputs"], "bold")
    basis.prose(
        [
            *(
                f"{role.capitalize()}: {name}, SHA-256 {digest or 'unknown'}"
                for role, name, digest in review.inputs
            ),
            *inputs.notes,
        ]
    )
    basis.row += 1
    basis.prose(["The actuary's choices"], "bold")
    basis.prose(choices_text(review).splitlines())
    return book.close()


def _width(review: Review, result: Result) -> float:
    """Of a column of figures. A spreadsheet shows #### for an amount that does not fit."""
    largest = 0.0
    for each in review.segments:
        columns = each.paid, each.ultimate, each.triangle.premium, *each.selection.ultimates.values()
        largest += max(float(np.nansum(np.abs(amounts))) for amounts in columns if amounts is not None)
    return max(12, len(show(-largest, "money", decimals(result))) + 1)


def _write_reserves(sheet: Sheet, table: Table, totals: list[dict[str, str]], sheets: list[str]) -> None:
    names, *columns = table.columns
    live = [column for column in columns if column.key in totals[0]]
    (reserve,) = (column for column in live if column.key == "reserve")
    fixed = [reserve, *(column for column in columns if column not in live)]
    headings = [
        names.heading,
        *(column.heading for column in live),
        *(f"{column.heading}, as reviewed" for column in fixed),
    ]
    count = len(totals)
    block = Block(sheet.row, count + 1)
    sheet.start(block, table.title, [*headings, "Change since the review"], ())
    for row, name in enumerate(names.values):
        sheet.link(block, row, str(name), sheets[row])
    sheet.put(block, count, 0, "Total", "text", "total")
    for place, column in enumerate(live, start=1):
        for row, value in enumerate(column.values):
            if value is not None:
                sheet.put(block, row, place, Formula(f"={totals[row][column.key]}", value), "money")
        sheet.sum_up(block, count, place, column.total, in_part=column.total is not None)
    for row in range(count + 1):
        styles = ["total"] if row == count else []
        for place, column in enumerate(fixed, start=len(live) + 1):
            sheet.put(block, row, place, (*column.values, column.total)[row], "money", *styles)
        change = f"=ROUND({block.at(row, live.index(reserve) + 1)}-{block.at(row, len(live) + 1)},4)"
        sheet.put(block, row, len(headings), Formula(change, 0), "money", *styles)
    sheet.row -= 1
    sheet.prose(
        [
            *table.notes,
            "This table follows the segments' sheets. The sentences on this sheet, and the next two "
            "sheets, stay as reviewed.",
        ],
        "note",
    )
    sheet.row += 1
