"""A workbook with a summary, and a sheet for each segment with live formulas from triangle to reserve."""

import numpy as np
from tqdm import tqdm

import rlcvar
from rlcvar.commands.review.basis import RULES, choices_made, choices_text, inputs_table, track_record
from rlcvar.commands.review.run import Review
from rlcvar.commands.review.summary import summary
from rlcvar.commands.review.workbook.layout import sheet_mark
from rlcvar.commands.review.workbook.segment_sheet import write_segment
from rlcvar.commands.review.workbook.sheets import SheetWriter
from rlcvar.commands.review.workbook.stored import STORED_SHEET, StoredReview, stored_segment, write_stored
from rlcvar.commands.review.workbook.summary_sheets import write_by_origin, write_summary
from rlcvar.commands.shared.result import Result
from rlcvar.commands.shared.writers.cells import decimals, show
from rlcvar.commands.shared.writers.workbook import Workbook


def render(review: Review) -> bytes:
    result = summary(review)
    book = Workbook(decimals(result))
    widths = min(max(24, *(len(each.name) + 2 for each in review.segments)), 50), _width(review, result)
    names = "Summary", "By origin", "Methods and risk", "Basis"
    front, origins, others, basis = (SheetWriter(book, name, *widths) for name in names)
    front.sheet.set_landscape()
    stored = _stored(review)
    write_stored(book.book.add_worksheet(STORED_SHEET), stored)
    cells = []
    segments = tqdm(review.segments, "Writing", unit=" segments", delay=2, leave=False, disable=None)
    for index, segment in enumerate(segments):
        sheet = SheetWriter(book, book.free_sheet_name(segment.name), 24, widths[1])
        mark, entries = sheet_mark(index + 1, len(review.segments)), stored.segments[index].entries
        findings = [found.text for found in review.findings[segment.name]]
        cells.append(write_segment(sheet, segment, entries, mark, findings))
    changed = write_summary(front, review, result, cells)
    write_by_origin(origins, review, cells)

    others.title("Methods and risk")
    with others.as_reviewed(changed):
        others.row += 1
        for table in result.tables[1:]:
            others.table(table)
    others.break_pages()
    _write_basis(basis, review, changed)
    return book.close()


def _stored(review: Review) -> StoredReview:
    return StoredReview(
        rlcvar_version=rlcvar.__version__,
        choices=choices_made(review),
        reading_options=", ".join(f"{key} = {value}" for key, value in review.reading.items()),
        curve_sha256=next((each.sha256 for each in review.inputs if each.role == "yield curve"), None),
        segments=[stored_segment(each) for each in review.segments],
        missing=list(review.missing),
    )


def _write_basis(basis: SheetWriter, review: Review, changed: str) -> None:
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
    with basis.as_reviewed(changed):
        basis.prose(["The actuary's choices"], "bold")
        basis.prose(choices_text(review).splitlines())


def _width(review: Review, result: Result) -> float:
    """Of a column of figures. A spreadsheet shows #### for an amount that does not fit."""
    largest = 0.0
    for each in review.segments:
        columns = each.paid, each.ultimate, each.triangle.premium, *each.selection.ultimates.values()
        largest += max(float(np.nansum(np.abs(amounts))) for amounts in columns if amounts is not None)
    return max(13, len(show(-largest, "money", decimals(result))) + 1)
