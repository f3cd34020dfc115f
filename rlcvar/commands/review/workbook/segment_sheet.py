"""A segment's worksheet: its selection first, as formulas on the yellow cells and the workings below."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.segment_tables import segment_result
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.entries import Entries
from rlcvar.commands.review.workbook.loss_ratio_blocks import LossRatioBlocks
from rlcvar.commands.review.workbook.measure_blocks import MeasureBlocks, write_paid_over_incurred
from rlcvar.commands.review.workbook.method_blocks import MethodBlocks
from rlcvar.commands.review.workbook.munich_blocks import MunichBlocks, has_munich_formulas
from rlcvar.commands.review.workbook.sheets import AS_REVIEWED, CHANGED, Blocks, SheetBlock, SheetWriter
from rlcvar.commands.review.workbook.tail_blocks import TailBlocks
from rlcvar.commands.review.workings import factor_notes, factor_tables
from rlcvar.commands.shared.writers.workbook import CellFormula

HEADINGS = {
    "paid": "Paid to date",
    "case_reserve": "Case reserves",
    "ibnr": "IBNR",
    "reserve": layout.RESERVE,
    "ultimate": layout.ULTIMATE,
    "booked": "Booked reserve",
    "surplus": "Surplus",
    "reviewed": "Ultimate, as reviewed",
}
_PLACES = {key: place for place, key in enumerate(HEADINGS, start=1)}
_BASIS = len(HEADINGS) + 1
_WEIGHTED, _OWN, _RECOVERIES, _REASON = range(1, 5)
_REASON_COLUMNS = 7
GUIDE = (
    "Yellow cells are yours, and a blank one leaves the default. The reserve follows them. Save the "
    "workbook, and give it to rlcvar review as --choices. Type nowhere else: only yellow cells are read."
)


class SegmentCells(NamedTuple):
    """Where a segment's figures are, for the other sheets."""

    sheet: str
    selection: SheetBlock
    state_cell: str

    def figure(self, key: str, row: int | None = None) -> str:
        """By its key in `HEADINGS`: for one origin, or with None the total."""
        cell = self.selection.at(self.selection.rows - 1 if row is None else row, _PLACES[key], True)
        return f"'{self.sheet}'!{cell}"

    @property
    def state(self) -> str:
        return f"'{self.sheet}'!{self.state_cell}"


def amounts_by_origin(segment: Segment) -> dict[str, np.ndarray]:
    """By the keys of `HEADINGS`."""
    reserve = segment.reserve
    booked = np.full(len(reserve), np.nan) if segment.booked is None else segment.booked
    return {
        "paid": segment.paid,
        "case_reserve": segment.case,
        "ibnr": reserve - segment.case,
        "reserve": reserve,
        "ultimate": segment.ultimate,
        "booked": booked,
        "surplus": booked - reserve,
        "reviewed": segment.ultimate,
    }


def write_segment(
    sheet: SheetWriter, segment: Segment, entries: Entries, mark: str, findings: list[str]
) -> SegmentCells:
    sheet.prose([mark], "note")
    sheet.title(segment.name)
    if labels := [label for label in segment.triangle.names if label != segment.name]:
        sheet.prose([", ".join(labels)])
    sheet.prose([GUIDE], "note")
    count, blocks = len(segment.triangle.origins), Blocks(sheet.row + 1)
    selection, reason, overrides = blocks.add(count + 1), blocks.add(1), blocks.add(count)
    methods = MethodBlocks(segment, entries, blocks)
    loss_ratios = LossRatioBlocks(segment, blocks) if entries.cape_cod else None
    measures, tails = {}, {}
    for name in segment.selection.projections:
        measures[name] = MeasureBlocks(segment, name, blocks)
        tails[name] = TailBlocks(measures[name], blocks)

    for name, measure in measures.items():
        measure.write(sheet, entries.factors[name])
        tails[name].write(sheet, measures)
    if loss_ratios:
        loss_ratios.write(sheet, entries, measures)
    pages = [each.triangle.top for each in measures.values()]
    if segment.has_incurred:
        pages.append(blocks.top)
        write_paid_over_incurred(sheet, blocks, measures["paid"], measures["incurred"])
    munich = MunichBlocks(measures, blocks) if has_munich_formulas(measures) else None
    if munich:
        munich.write(sheet)
    assumptions: list[MeasureBlocks | LossRatioBlocks] = [*measures.values(), *filter(None, [loss_ratios])]
    state = blocks.add(2)
    _write_state(sheet, state, [each.unchanged() for each in assumptions], selection)

    sources: list[MeasureBlocks | LossRatioBlocks | MunichBlocks] = [*assumptions, *filter(None, [munich])]
    cells = [{key: cell for each in sources for key, cell in each.cells(row).items()} for row in range(count)]
    methods.write_ultimates(sheet, cells, f'{state.at(0, 1, True)}="{AS_REVIEWED}"')
    methods.write_own_weights(sheet)
    methods.write_weights(sheet, measures, tails["paid"], loss_ratios)
    sheet.start(reason, layout.SEGMENT_REASON, [layout.ORIGIN, layout.REASON], [layout.ALL_ORIGINS], [1])
    sheet.put_reason(reason, 0, 1, entries.reason, _REASON - 1 + _REASON_COLUMNS)
    _write_overrides(sheet, segment, entries, overrides, methods, selection)
    _write_selection(sheet, segment, entries, selection, overrides, methods, measures)
    _write_as_reviewed(sheet, segment, findings, f'{state.at(1, 1, True)}="{CHANGED}"')
    sheet.break_pages(pages)
    return SegmentCells(sheet.name, selection, state.at(1, 1, True))


def _write_state(
    sheet: SheetWriter, block: SheetBlock, assumptions: list[str], selection: SheetBlock
) -> None:
    """`assumptions` are tests that they are as reviewed."""
    labels = "Factors and loss ratios", "Those, or any ultimate"
    sheet.start(block, "Since the review", [layout.SETTING, "State"], labels, [1])
    now, then = (selection.down(_PLACES[key], selection.rows - 1) for key in ("ultimate", "reviewed"))
    whole = f'{block.at(0, 1)}="{AS_REVIEWED}",SUMPRODUCT(ABS({now}-{then}))<=1E-10*SUMPRODUCT(ABS({then}))'
    for row, tests in enumerate((",".join(assumptions), whole)):
        text = f'=IF(IFERROR(AND({tests}),FALSE),"{AS_REVIEWED}","{CHANGED}")'
        sheet.put(block, row, 1, CellFormula(text, AS_REVIEWED), "text")


def _write_overrides(
    sheet: SheetWriter,
    segment: Segment,
    entries: Entries,
    block: SheetBlock,
    methods: MethodBlocks,
    selection: SheetBlock,
) -> None:
    origins = segment.triangle.origins
    headings = [layout.ORIGIN, "By the methods", layout.OWN_ULTIMATE, layout.RECOVERIES, layout.REASON]
    sheet.start(block, layout.OWN_ULTIMATES, headings, origins, [_REASON])
    for row, origin in enumerate(origins):
        own = entries.origins.get(origin)
        own = own if own and own.ultimate is not None else None
        sheet.put(
            block, row, _WEIGHTED, methods.weighted(row, selection.at(row, _PLACES["paid"])), "money", "right"
        )
        sheet.put(block, row, _OWN, own.ultimate if own else None, "money", "input")
        sheet.put(block, row, _RECOVERIES, 1 if own and own.recoveries else None, "count", "input")
        sheet.put_reason(block, row, _REASON, own.reason if own else "", _REASON_COLUMNS)
    sheet.ask_for_number(block.down(_OWN, len(origins)), "An ultimate is a number.")
    sheet.ask_yes_or_no(block.down(_RECOVERIES, len(origins)))


def _write_selection(
    sheet: SheetWriter,
    segment: Segment,
    entries: Entries,
    block: SheetBlock,
    overrides: SheetBlock,
    methods: MethodBlocks,
    measures: Mapping[str, MeasureBlocks],
) -> None:
    origins, amounts = segment.triangle.origins, amounts_by_origin(segment)
    sheet.start(block, layout.SELECTION, [layout.ORIGIN, *HEADINGS.values(), "Basis"], origins, [_BASIS])
    for row, origin in enumerate(origins):
        at = {key: block.at(row, place) for key, place in _PLACES.items()}
        own, weighted = overrides.at(row, _OWN), overrides.at(row, _WEIGHTED)
        formulas = {
            "paid": measures["paid"].cells(row)["paid"],
            "reserve": f"{at['ultimate']}-{at['paid']}",
            "ultimate": f"IF(ISNUMBER({own}),{own},IF(ISNUMBER({weighted}),{weighted},NA()))",
        }
        if "incurred" in measures:
            formulas["case_reserve"] = f"{measures['incurred'].cells(row)['incurred']}-{at['paid']}"
            formulas["ibnr"] = f"{at['reserve']}-{at['case_reserve']}"
        if segment.booked is not None:
            formulas["surplus"] = f"{at['booked']}-{at['reserve']}"
        for key, text in formulas.items():
            sheet.put(block, row, _PLACES[key], CellFormula(f"={text}", amounts[key][row]), "money")
        sheet.put(block, row, _PLACES["booked"], amounts["booked"][row], "money")
        sheet.put(block, row, _PLACES["reviewed"], amounts["reviewed"][row], "money", "note")
        sheet.put(block, row, _BASIS, _basis(entries, origin, row, overrides, methods), "text")
    totals = {_PLACES[key]: each.sum() for key, each in amounts.items()}
    sheet.total_row(block, len(origins), _BASIS, totals)
    sheet.stress(block.down(_BASIS, len(origins)), "Needs")


def _basis(
    entries: Entries, origin: str, row: int, overrides: SheetBlock, methods: MethodBlocks
) -> CellFormula:
    by_hand, by_weights, by_rule = "Your own ultimate", "Your own weights", "Default rule"
    own = entries.origins.get(origin)
    shown = by_hand if own and own.ultimate is not None else by_weights if own or entries.method else by_rule
    text = (
        f'=IF(ISNUMBER({overrides.at(row, _OWN)}),IF(TRIM({overrides.at(row, _REASON)})="","Needs a reason",'
        f'"{by_hand}"),IF(NOT(ISNUMBER({overrides.at(row, _WEIGHTED)})),"Needs other weights",'
        f'IF({methods.has_own(row)},IF(TRIM({methods.reason(row)})="","Needs a reason","{by_weights}"),'
        f'IF({methods.has_own(None)},"{by_weights}","{by_rule}"))))'
    )
    return CellFormula(text, shown)


def _write_as_reviewed(sheet: SheetWriter, segment: Segment, findings: list[str], changed: str) -> None:
    result = segment_result(segment)
    with sheet.as_reviewed(changed):
        sheet.prose([*findings, *(note for table in result.tables[:2] for note in table.notes)])
        sheet.row += 1
        for table in result.tables[2:]:
            sheet.table(table)
        for measure in segment.selection.projections:
            sheet.prose([f"On {layout.MEASURES[measure].lower()}"], "bold")
            sheet.prose(factor_notes(segment, measure))
            sheet.table(factor_tables(segment, measure)[1])
    sheet.prose([*result.warnings, " ".join(result.reading)], "note")
