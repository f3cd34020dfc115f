"""The sheets for the whole book: the summary with its block to sign, and the reserve by origin."""

import re
from collections.abc import Sequence

import numpy as np

from rlcvar.commands.review.headlines import look_into, unit_note
from rlcvar.commands.review.run import Review
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.segment_sheet import HEADINGS, SegmentCells, amounts_by_origin
from rlcvar.commands.review.workbook.sheets import AS_REVIEWED, CHANGED, SheetBlock, SheetWriter
from rlcvar.commands.shared.result import Result, Table
from rlcvar.commands.shared.writers.cells import decimals, show
from rlcvar.commands.shared.writers.workbook import CellFormula

_SIGNERS = "Prepared by", "Checked by", "Approved by"
_BY_ORIGIN = "paid", "case_reserve", "ibnr", "reserve", "ultimate", "booked", "surplus"


def write_summary(
    sheet: SheetWriter, review: Review, result: Result, segments: Sequence[SegmentCells]
) -> str:
    """Returns a test, for any sheet, that something has changed since the review."""
    sheet.title(result.title)
    sheet.prose([unit_note(review)], "note")
    # The sentences come first, but point to the table under them.
    headline, sentences, findings = sheet.row, result.answer[1:], look_into(review) or ["Nothing stands out."]
    block = SheetBlock(
        headline + len(result.warnings) + len(sentences) + len(findings) + 5, len(segments) + 1
    )
    totals = _write_reserves(sheet, block, result.tables[0], segments)
    changed, end = f'{totals["state"]}="{CHANGED}"', sheet.row
    sheet.prose_at(headline, _headline(review, result, totals), "bold")
    sheet.row = headline + 1
    dated = _with_figures(review, result.warnings)
    sheet.prose(warning for warning in result.warnings if warning not in dated)
    with sheet.as_reviewed(changed):
        sheet.prose([*sentences, *dated])
        sheet.row += 1
        sheet.prose(["To look into"], "bold")
        sheet.prose(findings)
    sheet.row = end
    _write_signatures(sheet, CellFormula(f"={totals['reserve']}", review.risk.spread.mean))
    sheet.break_pages()
    return f"'{sheet.name}'!{changed}"


def _with_figures(review: Review, warnings: Sequence[str]) -> list[str]:
    """Those that quote a segment's figures, such as a stale tail's, which an edit may put out of date."""
    texts = tuple({text for each in review.segments for text in each.assumptions if re.search(r"\d", text)})
    return [warning for warning in warnings if warning.endswith(texts)]


def _headline(review: Review, result: Result, totals: dict[str, str]) -> CellFormula:
    places, reserve = decimals(result), review.risk.spread.mean
    case = sum(float(each.case.sum()) for each in review.segments)
    amounts = {"reserve": reserve, "case_reserve": case, "ibnr": reserve - case}
    sentence = "The selected reserve is {reserve}"
    if all(each.has_incurred for each in review.segments):
        sentence += ": {case_reserve} of case reserves and {ibnr} of IBNR"
    if lacking := len(review.missing):
        sentence += (
            f". This total is incomplete: it lacks {lacking} of {lacking + len(review.segments)} segments"
        )
    live = sentence.format_map({key: f'"&FIXED({cell},{places["money"]})&"' for key, cell in totals.items()})
    shown = {key: show(amount, "money", places) for key, amount in amounts.items()}
    return CellFormula(
        f'=IF(ISNUMBER({totals["reserve"]}),"{live}."&IF({totals["state"]}="{CHANGED}",'
        f'" It was {shown["reserve"]} when reviewed.",""),"There is no total, as a segment lacks a figure.")',
        f"{sentence.format_map(shown)}.",
    )


def _write_reserves(
    sheet: SheetWriter, block: SheetBlock, table: Table, segments: Sequence[SegmentCells]
) -> dict[str, str]:
    """Returns the cells of the totals, by their columns' keys."""
    names, *columns = table.columns
    live = [column for column in columns if column.key in (*HEADINGS, "not_split")]
    (reserve,) = (column for column in live if column.key == "reserve")
    fixed = [column for column in columns if column not in live]
    count, then, change, state = len(segments), *range(len(live) + 1, len(live) + 4)
    headings = [layout.SEGMENT, *(column.heading for column in live)]
    headings += "Reserve, as reviewed", "Change since the review", "State"
    sheet.start(
        block, layout.RESERVES, [*headings, *(f"{each.heading}, as reviewed" for each in fixed)], (), [state]
    )
    for row, (name, segment) in enumerate(zip(names.values, segments, strict=True)):
        sheet.link(block, row, str(name), segment.sheet)
        sheet.put(block, row, state, CellFormula(f"={segment.state}", AS_REVIEWED), "text")
        for place, column in enumerate(live, start=1):
            if column.values[row] is not None:
                cell = segment.figure("reserve" if column.key == "not_split" else column.key)
                sheet.put(block, row, place, CellFormula(f"={cell}", column.values[row]), "money")
    totals = {place: column.total for place, column in enumerate(live, start=1)}
    sheet.total_row(block, count, then, totals, in_part=True)
    any_change = f'=IF(COUNTIF({block.down(state, count)},"{CHANGED}")>0,"{CHANGED}","{AS_REVIEWED}")'
    sheet.put(block, count, state, CellFormula(any_change, AS_REVIEWED), "text", "total")
    for row in range(count + 1):
        styles = ["total"] if row == count else []
        for place, column in (then, reserve), *enumerate(fixed, start=state + 1):
            sheet.put(block, row, place, (*column.values, column.total)[row], column.kind, *styles)
        difference = f"=ROUND({block.at(row, live.index(reserve) + 1)}-{block.at(row, then)},4)"
        sheet.put(block, row, change, CellFormula(difference, 0), "money", *styles)
    if fixed:
        cells = f"{block.at(0, state + 1)}:{block.at(count, state + len(fixed))}"
        sheet.strike_out(cells, f'${block.at(0, state)}="{CHANGED}"')
    sheet.stress(block.down(state, count + 1), CHANGED)
    sheet.row -= 1
    sheet.prose(table.notes, "note")
    sheet.row += 1
    found = {column.key: block.at(count, place, True) for place, column in enumerate(live, start=1)}
    return found | {"state": block.at(count, state, True)}


def _write_signatures(sheet: SheetWriter, reserve: CellFormula) -> None:
    block = SheetBlock(sheet.row, len(_SIGNERS))
    headings = ["Role", "Reserve", "Name", "", "", "Date", "Signature", "", ""]
    sheet.start(block, "Sign-off", headings, _SIGNERS, range(2, len(headings)))
    for row in range(len(_SIGNERS)):
        sheet.put(block, row, 1, reserve, "money")
        sheet.leave_room(block, row, {2: 3, 5: 1, 6: 3})


def write_by_origin(sheet: SheetWriter, review: Review, segments: Sequence[SegmentCells]) -> None:
    """All segments together for each origin, and then a row for each segment and origin, to sort or pivot."""
    sheet.title("Reserve by origin")
    sheet.prose([f"{unit_note(review)} These figures follow the segments' sheets."], "note")
    rows = [
        (segment.name, origin, cells, row, amounts)
        for segment, cells in zip(review.segments, segments, strict=True)
        for amounts in [amounts_by_origin(segment)]
        for row, origin in enumerate(segment.triangle.origins)
    ]
    values = {key: np.array([amounts[key][row] for *_, row, amounts in rows]) for key in _BY_ORIGIN}
    values = {key: each for key, each in values.items() if not np.isnan(each).all()}
    labels = np.array([origin for _, origin, *_ in rows])
    origins = _in_order([each.triangle.origins for each in review.segments])
    together = SheetBlock(sheet.row + 1, len(origins) + 1)
    apart = SheetBlock(together.next + 1, len(rows) + 1)
    headings = [HEADINGS[key] for key in values]
    sheet.start(together, "All segments", [layout.ORIGIN, "", *headings], origins)
    sheet.start(
        apart, "Each segment", [layout.SEGMENT, layout.ORIGIN, *headings], (each[0] for each in rows), [1]
    )
    for line, (_, origin, *_) in enumerate(rows):
        sheet.put(apart, line, 1, origin, "text")
    for place, (key, amounts) in enumerate(values.items(), start=2):
        for line, (_, _, cells, row, _) in enumerate(rows):
            if not np.isnan(amounts[line]):
                sheet.put(
                    apart, line, place, CellFormula(f"={cells.figure(key, row)}", amounts[line]), "money"
                )
        for row, origin in enumerate(origins):
            same = f"--EXACT({apart.down(1, len(rows))},{together.at(row, 0)})"
            text = f"=SUMPRODUCT({same},{apart.down(place, len(rows))})"
            sheet.put(together, row, place, CellFormula(text, np.nansum(amounts[labels == origin])), "money")
    totals = {place: np.nansum(amounts) for place, amounts in enumerate(values.values(), start=2)}
    for block in together, apart:
        sheet.total_row(block, block.rows - 1, len(headings) + 2, totals, in_part=True)
    if partial := [HEADINGS[key] for key, amounts in values.items() if np.isnan(amounts).any()]:
        sheet.note(together, f"Only some segments have these columns: {', '.join(partial)}.")


def _in_order(each_segments: Sequence[Sequence[str]]) -> list[str]:
    """Every origin once, with each segment's in their own order, as labels need not sort by date."""
    merged: list[str] = []
    for origins in dict.fromkeys(map(tuple, each_segments)):
        place = len(merged)
        for origin in reversed(origins):
            if origin in merged:
                place = merged.index(origin)
            else:
                merged.insert(place, origin)
    return merged
