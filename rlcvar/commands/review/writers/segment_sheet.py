"""A segment's worksheet: its selection first, as formulas on the workings below."""

import numpy as np

from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.segment_tables import bases, factor_notes, factor_tables, segment_result
from rlcvar.commands.review.writers.measure_blocks import MeasureBlocks
from rlcvar.commands.review.writers.sheets import Block, Sheet
from rlcvar.commands.shared.result import Cell
from rlcvar.commands.shared.writers.workbook import Formula
from rlcvar.reserving.methods import METHODS

_HEADINGS = {
    "paid": "Paid to date",
    "case_reserve": "Case reserves",
    "ibnr": "IBNR",
    "reserve": "Selected reserve",
    "ultimate": "Selected ultimate",
    "override": "Your own ultimate",
    "booked": "Booked reserve",
    "surplus": "Surplus",
    "basis": "Basis, as reviewed",
}
_PLACES = {key: place for place, key in enumerate(_HEADINGS, start=1)}
GUIDE = (
    "Yellow cells are yours to change: selected factors, tails, the link ratios that count, loss ratios, "
    "weights and ultimates. The reserve follows. Tails are not fitted again, and a method without a "
    "formula, such as Munich or the learned forecast, stays as reviewed."
)


def write_segment(sheet: Sheet, segment: Segment, findings: list[str]) -> dict[str, str]:
    """Returns the cells of its totals, by their keys in the table of segments."""
    sheet.title(segment.name)
    if labels := [label for label in segment.triangle.names if label != segment.name]:
        sheet.prose([", ".join(labels)])
    sheet.prose([GUIDE], "note")
    count = len(segment.triangle.origins)
    selection = Block(sheet.row + 1, count + 1)
    methods = Block(selection.next, count + 1)
    weights = Block(methods.next, count)
    measures, top = {}, weights.next
    for measure in segment.selection.projections:
        measures[measure] = blocks = MeasureBlocks(segment, measure, top)
        blocks.write(sheet)
        top = blocks.by_origin.next
    names = list(segment.selection.ultimates)
    _write_methods(sheet, segment, names, methods, weights, measures)
    _write_selection(sheet, segment, len(names), selection, methods, weights, measures)

    result = segment_result(segment)
    sheet.prose(["What follows is as reviewed, and does not recalculate."], "bold")
    sheet.prose([*findings, *(note for table in result.tables[:2] for note in table.notes)])
    sheet.row += 1
    for table in result.tables[2:]:
        sheet.table(table)
    for measure, blocks in measures.items():
        sheet.prose([f"On {blocks.name.lower()}"], "bold")
        sheet.prose(factor_notes(segment, measure))
        sheet.table(factor_tables(segment, measure)[1])
    sheet.prose([*result.warnings, " ".join(result.reading)], "note")
    sheet.break_pages([*(each.triangle.top for each in measures.values()), top])
    totals = {key: selection.at(count, place, True) for key, place in _PLACES.items()}
    return totals | {"not_split": totals["reserve"]}


def _write_methods(
    sheet: Sheet,
    segment: Segment,
    names: list[str],
    methods: Block,
    weights: Block,
    measures: dict[str, MeasureBlocks],
) -> None:
    origins, selection = segment.triangle.origins, segment.selection
    headings = ["Origin", *(METHODS[name].heading for name in names)]
    sheet.start(methods, "Ultimate by each method", headings, origins)
    sheet.start(weights, "Weight of each method", [*headings, "At least paid"], origins)
    sheet.put(methods, len(origins), 0, "Total", "text", "total")
    cells = [
        {name: methods.at(row, place) for place, name in enumerate(names, start=1)}
        | {name: cell for blocks in measures.values() for name, cell in blocks.cells(row).items()}
        for row in range(len(origins))
    ]
    for place, name in enumerate(names, start=1):
        for row, amount in enumerate(selection.ultimates[name]):
            cell = _method_cell(METHODS[name].formula, cells[row], amount)
            sheet.put(methods, row, place, cell, "money")
            if not np.isnan(amount):
                sheet.put(weights, row, place, selection.weights[name][row], "ratio", "input")
        sheet.sum_up(methods, len(origins), place, selection.ultimates[name].sum())
    for row, floor in enumerate(selection.floor):
        sheet.put(weights, row, len(names) + 1, int(np.isfinite(floor)), "count", "input")


def _method_cell(formula: str | None, cells: dict[str, str], amount: float) -> Cell | Formula:
    """A plain value, unless the method has a formula and this sheet has every cell that it names."""
    if formula is None or np.isnan(amount):
        return amount
    try:
        return Formula(f"={formula.format_map(cells)}", amount)
    except KeyError:
        return amount


def _write_selection(
    sheet: Sheet,
    segment: Segment,
    width: int,
    block: Block,
    methods: Block,
    weights: Block,
    measures: dict[str, MeasureBlocks],
) -> None:
    origins, reserve = segment.triangle.origins, segment.reserve
    sheet.start(block, "Selection", ["Origin", *_HEADINGS.values()], origins, [_PLACES["basis"]])
    booked = np.full(len(origins), np.nan) if segment.booked is None else segment.booked
    values = {
        "paid": segment.paid,
        "case_reserve": segment.case,
        "ibnr": reserve - segment.case,
        "reserve": reserve,
        "ultimate": segment.ultimate,
        "booked": booked,
        "surplus": booked - reserve,
    }
    for row, basis in enumerate(bases(segment)):
        at = {key: block.at(row, place) for key, place in _PLACES.items()}
        shares = weights.across(row, 1, width)
        weighted = f"SUMPRODUCT({methods.across(row, 1, width)},{shares})/SUM({shares})"
        ruled = f"IF({weights.at(row, width + 1)}=1,MAX({at['paid']},{weighted}),{weighted})"
        formulas = {
            "paid": measures["paid"].cells(row)["paid"],
            "reserve": f"{at['ultimate']}-{at['paid']}",
            "ultimate": f"IF(ISNUMBER({at['override']}),{at['override']},{ruled})",
        }
        if "incurred" in measures:
            formulas["case_reserve"] = f"{measures['incurred'].cells(row)['incurred']}-{at['paid']}"
            formulas["ibnr"] = f"{at['reserve']}-{at['case_reserve']}"
        if segment.booked is not None:
            formulas["surplus"] = f"{at['booked']}-{at['reserve']}"
        for key, text in formulas.items():
            sheet.put(block, row, _PLACES[key], Formula(f"={text}", values[key][row]), "money")
        sheet.put(block, row, _PLACES["booked"], booked[row], "money")
        sheet.put(block, row, _PLACES["override"], segment.overrides[row], "money", "input")
        sheet.put(block, row, _PLACES["basis"], basis, "text")
    sheet.put(block, len(origins), 0, "Total", "text", "total")
    sheet.put(block, len(origins), _PLACES["override"], None, "money", "total")
    for key, amounts in values.items():
        sheet.sum_up(block, len(origins), _PLACES[key], amounts.sum())
