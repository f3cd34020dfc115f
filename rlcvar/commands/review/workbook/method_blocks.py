"""Each method's ultimates in formulas, and their weights: the actuary's own, or else the default rule's."""

from collections.abc import Mapping, Sequence

import numpy as np

from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.entries import Entries
from rlcvar.commands.review.workbook.layout import NO_FIGURE
from rlcvar.commands.review.workbook.loss_ratio_blocks import LossRatioBlocks
from rlcvar.commands.review.workbook.measure_blocks import CDF, MeasureBlocks
from rlcvar.commands.review.workbook.sheets import Blocks, SheetWriter, figure
from rlcvar.commands.review.workbook.tail_blocks import TailBlocks
from rlcvar.commands.shared.result import Cell
from rlcvar.commands.shared.writers.workbook import CellFormula
from rlcvar.reserving.methods import METHODS
from rlcvar.reserving.selection import by_default_rule

_REASON_COLUMNS = 3


class MethodBlocks:
    def __init__(self, segment: Segment, entries: Entries, blocks: Blocks) -> None:
        self._segment, self._entries = segment, entries
        self._origins, self._names = segment.triangle.origins, list(segment.selection.ultimates)
        self._headings = [layout.ORIGIN, *(METHODS[name].heading for name in self._names)]
        count = len(self._origins)
        self._ultimates, self._own = blocks.add(count + 1), blocks.add(count + 1, notes=1)
        self._in_use = blocks.add(count)

    def has_own(self, row: int | None) -> str:
        """A test for weights of the actuary's own: for one origin, or with None for all."""
        return f"SUM({self._own.across(0 if row is None else row + 1, 1, len(self._names))})>0"

    def reason(self, row: int) -> str:
        return self._own.at(row + 1, len(self._names) + 1)

    def weighted(self, row: int, paid: str) -> CellFormula:
        """There is no figure if a method that has weight has none."""
        amounts, weights = (each.across(row, 1, len(self._names)) for each in (self._ultimates, self._in_use))
        mean = f"SUMPRODUCT({amounts},{weights})/SUM({weights})"
        ruled = f"IF(OR({self.has_own(row)},{self.has_own(None)}),{mean},MAX({paid},{mean}))"
        selection = self._segment.selection
        ultimates = selection.ultimates
        lacking = any(name not in ultimates or np.isnan(ultimates[name][row]) for name in self._chosen(row))
        return CellFormula(
            f'=IF(SUMPRODUCT({weights}*(1-ISNUMBER({amounts})))>0,"{NO_FIGURE}",{ruled})',
            NO_FIGURE if lacking else selection.ultimate[row],
        )

    def _chosen(self, row: int) -> dict[str, float]:
        own = self._entries.origins.get(self._origins[row])
        return (own and own.method) or self._entries.method

    def write_ultimates(self, sheet: SheetWriter, cells: Sequence[Mapping[str, str]], unchanged: str) -> None:
        """`cells` are each origin's by name, and `unchanged` tests that no assumption was edited."""
        block, ultimates = self._ultimates, self._segment.selection.ultimates
        sheet.start(block, layout.BY_METHOD, self._headings, self._origins)
        for row, named in enumerate(cells):
            others = {name: block.at(row, place) for place, name in enumerate(self._names, start=1)}
            for place, name in enumerate(self._names, start=1):
                cell = _method_cell(name, others | dict(named), ultimates[name][row], unchanged)
                sheet.put(block, row, place, cell, "money", "right")
        totals = {place: ultimates[name].sum() for place, name in enumerate(self._names, start=1)}
        sheet.total_row(block, len(self._origins), len(self._headings), totals)

    def write_own_weights(self, sheet: SheetWriter) -> None:
        block, labels, last = self._own, [layout.ALL_ORIGINS, *self._origins], len(self._names)
        sheet.start(block, layout.OWN_WEIGHTS, [*self._headings, layout.REASON], labels, [last + 1])
        for row, label in enumerate(labels):
            own = self._entries.origins.get(label) if row else None
            weights = (own and own.method) or {} if row else self._entries.method
            for place, name in enumerate(self._names, start=1):
                sheet.put(block, row, place, weights.get(name), "ratio", "input")
            if row:
                sheet.put_reason(
                    block, row, last + 1, own.reason if own and own.method else "", _REASON_COLUMNS
                )
        sheet.ask_for_number(block.area(len(labels), last), "A weight is a number, 0 or more.", ">=", 0)
        sheet.note(
            block,
            "An origin takes its own row, or else the first row, or else the default rule. Weights need "
            "not add up to 1. Only the default rule holds an ultimate at paid.",
        )

    def write_weights(
        self,
        sheet: SheetWriter,
        measures: Mapping[str, MeasureBlocks],
        paid_tail: TailBlocks,
        loss_ratios: LossRatioBlocks | None,
    ) -> None:
        block = self._in_use
        sheet.start(block, layout.WEIGHTS, self._headings, self._origins)
        own_ratios = np.array([origin in self._entries.loss_ratio for origin in self._origins])
        by_rule = by_default_rule(self._segment.selection.inputs, own_ratios).weights
        for row in range(len(self._origins)):
            rule, chosen = self._rule(row, measures, paid_tail.apart(row), loss_ratios), self._chosen(row)
            for place, name in enumerate(self._names, start=1):
                own, shared = self._own.at(row + 1, place), self._own.at(0, place)
                otherwise = f"IF({self.has_own(None)},N({shared}),{rule.get(name, 0)})"
                text = f"=IF({self.has_own(row)},N({own}),{otherwise})"
                weight = chosen.get(name, 0) if chosen or name not in by_rule else by_rule[name][row]
                sheet.put(block, row, place, CellFormula(text, weight), "ratio", "without_zeros")

    def _rule(
        self,
        row: int,
        measures: Mapping[str, MeasureBlocks],
        apart: str | None,
        loss_ratios: LossRatioBlocks | None,
    ) -> dict[str, str]:
        """One origin's weights, as `by_default_rule` gives them."""
        weights = {}
        for name, measure in measures.items():
            has_claims = measure.projection.latest.sum() > 0
            sound, with_premium = f"({measure.by_origin.at(row, CDF)}>0)" if has_claims else "0", "0"
            counts = f"*(1-{apart})" if apart and name == "paid" else ""
            if loss_ratios:
                amount = self._ultimates.at(row, self._names.index(f"{name}_bf") + 1)
                with_premium = f"ISNUMBER({amount})*({sound}+ISNUMBER({loss_ratios.own(row)})>0)"
                weights[f"{name}_bf"] = with_premium + counts
            weights[f"{name}_chain_ladder"] = (
                f"{sound}*({2 if name == 'incurred' else 1}-{with_premium}){counts}"
            )
        weights[f"{list(measures)[-1]}_chain_ladder"] += f"+({'+'.join(weights.values())}=0)"
        return weights


def _method_cell(name: str, cells: Mapping[str, str], amount: float, unchanged: str) -> Cell | CellFormula:
    """Without a formula, or without a cell that it names, the figure lasts until an assumption is edited."""
    if name == "forecast":  # it rests on the data alone
        return figure(amount)
    try:
        if (formula := METHODS[name].formula) is not None:
            return CellFormula(f'=IFERROR({formula.format_map(cells)},"{NO_FIGURE}")', figure(amount))
    except KeyError:
        pass
    if np.isnan(amount):
        return NO_FIGURE
    return CellFormula(f'=IF({unchanged},{float(amount)!r},"{NO_FIGURE}")', amount)
