"""A segment's expected loss ratios in formulas: the actuary's own, or else Cape Cod's."""

from collections.abc import Mapping

import numpy as np

from rlcvar.commands.reserve.premium_methods import trend_per_origin
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.entries import Entries
from rlcvar.commands.review.workbook.layout import NO_FIGURE
from rlcvar.commands.review.workbook.measure_blocks import CDF, LATEST, MeasureBlocks
from rlcvar.commands.review.workbook.sheets import Blocks, SheetWriter, figure
from rlcvar.commands.shared.writers.workbook import CellFormula
from rlcvar.reserving.expected_loss import cape_cod_loss_ratios, usable_origins

_PREMIUM, _OWN, _FIRST_IN_USE = range(1, 4)
_NUMBER, _FIRST_WORKING = 1, 2
_TREND, _DECAY = range(2)


class LossRatioBlocks:
    def __init__(self, segment: Segment, blocks: Blocks) -> None:
        assert segment.triangle.premium is not None
        self._segment, self._premium = segment, segment.triangle.premium
        self._count, self._names = len(self._premium), list(segment.selection.loss_ratios)
        self._ratios, self._settings = blocks.add(self._count), blocks.add(2)
        self._workings = blocks.add(self._count)

    def own(self, row: int) -> str:
        return self._ratios.at(row, _OWN)

    def cells(self, row: int) -> dict[str, str]:
        """One origin's, by the names that a method's formula gives them."""
        in_use = {
            f"{name}_loss_ratio": self._ratios.at(row, place)
            for place, name in enumerate(self._names, start=_FIRST_IN_USE)
        }
        last = in_use[f"{self._names[-1]}_loss_ratio"]
        return in_use | {"premium": self._ratios.at(row, _PREMIUM), "loss_ratio": last}

    def unchanged(self) -> str:
        """A test that the loss ratios are as reviewed, by their sum over the origins' premium."""
        tests, premium = [], self._ratios.down(_PREMIUM, self._count)
        for place, name in enumerate(self._names, start=_FIRST_IN_USE):
            losses = float(np.nansum(self._premium * self._in_use(name)))
            now = f"SUMPRODUCT({premium},{self._ratios.down(place, self._count)})"
            tests.append(f"ABS({now}-({losses!r}))<=1E-9*{abs(losses)!r}")
        return ",".join(tests)

    def _in_use(self, name: str) -> np.ndarray:
        selection = self._segment.selection
        projection = selection.projections[name]
        usable = usable_origins(projection.latest, self._premium, projection.cdf)
        return np.where(usable, selection.loss_ratios[name], np.nan)

    def write(self, sheet: SheetWriter, entries: Entries, measures: Mapping[str, MeasureBlocks]) -> None:
        origins = self._segment.triangle.origins
        headings = [layout.ORIGIN, layout.PREMIUM, layout.OWN_LOSS_RATIO]
        in_use = [layout.LOSS_RATIO[name] for name in self._names]
        sheet.start(self._ratios, layout.LOSS_RATIOS, [*headings, *in_use], origins)
        sheet.start(
            self._settings, layout.CAPE_COD, [layout.SETTING, layout.VALUE], [layout.TREND, layout.DECAY]
        )
        sheet.put(self._settings, _TREND, 1, entries.cape_cod["trend"], "share", "input")
        sheet.put(self._settings, _DECAY, 1, entries.cape_cod["decay"], "ratio", "input")
        workings = [
            f"{what} on {name}"
            for name in self._names
            for what in ("Claims", "Premium used up", "Loss ratio")
        ]
        sheet.start(
            self._workings, "Cape Cod's loss ratios", [layout.ORIGIN, "Its number", *workings], origins
        )
        for row, origin in enumerate(origins):
            sheet.put(self._ratios, row, _PREMIUM, self._premium[row], "money")
            sheet.put(self._ratios, row, _OWN, entries.loss_ratio.get(origin), "share", "input")
            sheet.put(self._workings, row, _NUMBER, row + 1, "count")
        sheet.ask_for_number(
            self._ratios.down(_OWN, self._count), "A loss ratio is a number, such as 70%.", ">=", 0
        )
        for index, name in enumerate(self._names):
            self._write_measure(sheet, measures[name], index)

    def _write_measure(self, sheet: SheetWriter, measure: MeasureBlocks, index: int) -> None:
        block, projection, triangle = self._workings, measure.projection, self._segment.triangle
        claims, used_up, found = (_FIRST_WORKING + 3 * index + offset for offset in range(3))
        numbers = block.down(_NUMBER, self._count)
        trend, decay = (self._settings.at(row, 1, True) for row in (_TREND, _DECAY))
        choices, in_use = self._segment.choices, self._in_use(measure.measure)
        cape_cod = cape_cod_loss_ratios(
            projection.latest,
            self._premium,
            projection.cdf,
            trend_per_origin(triangle, choices.trend),
            choices.decay,
        )
        with_premium = usable_origins(projection.latest, self._premium, np.ones(self._count))
        for row in range(self._count):
            latest, cdf = (measure.by_origin.at(row, place) for place in (LATEST, CDF))
            number, own, sound = block.at(row, _NUMBER), self.own(row), projection.cdf[row] > 0
            # Excel has no value for 0 to the power of 0.
            weights = f"({decay}+({numbers}={number}))^ABS({numbers}-{number})"
            trended = f"(1+{trend})^(({number}-{numbers})*{triangle.origin_months / 12!r})"
            above = f"SUMPRODUCT({weights}*{trended}*{block.down(claims, self._count)})"
            below = f"SUMPRODUCT({weights}*{block.down(used_up, self._count)})"
            ratio = CellFormula(f'=IF({below}>0,{above}/{below},"{NO_FIGURE}")', figure(cape_cod[row]))
            sheet.put(block, row, found, ratio, "share", "right")
            chosen: str | CellFormula = NO_FIGURE
            if with_premium[row]:
                earned = self._premium[row] / projection.cdf[row] if sound else 0
                counted = CellFormula(f"=IF({cdf}>0,{latest},0)", projection.latest[row] if sound else 0)
                sheet.put(block, row, claims, counted, "money")
                premium = self._ratios.at(row, _PREMIUM)
                sheet.put(
                    block, row, used_up, CellFormula(f"=IF({cdf}>0,{premium}/{cdf},0)", earned), "money"
                )
                text = f'=IF({cdf}>0,IF(ISNUMBER({own}),{own},{block.at(row, found)}),"{NO_FIGURE}")'
                chosen = CellFormula(text, figure(in_use[row]))
            sheet.put(self._ratios, row, _FIRST_IN_USE + index, chosen, "share", "right")
