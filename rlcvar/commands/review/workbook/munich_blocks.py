"""The Munich chain ladder in formulas, as `reserving.munich` works it out.

Each of its steps is linear in paid and incurred. So an ultimate is paid times one factor plus incurred times
another, and those two factors are built up backwards from the tails.
"""

from collections.abc import Mapping

import numpy as np

from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.layout import NO_FIGURE, SELECTED
from rlcvar.commands.review.workbook.measure_blocks import MeasureBlocks
from rlcvar.commands.review.workbook.sheets import Blocks, SheetWriter
from rlcvar.commands.shared.writers.workbook import CellFormula
from rlcvar.reserving.averages import volume_average
from rlcvar.reserving.mack import mack_sigma
from rlcvar.reserving.munich import LEAST_PAIRS, fit_side

_LABELS = (
    "Volume average",
    "1 if sigma is measured",
    "Sigma, as measured",
    "Sigma",
    "Usual ratio of the other",
    "Its scatter",
    "Pairs of residuals",
    "Sum of their products",
    "Sum of squares",
    "Response to the other",
    "Its part of the ultimate",
)
_AVERAGE, _MEASURED, _OWN_SIGMA, _SIGMA, _USUAL, _RHO, _PAIRS, _PRODUCTS, _SQUARES, _RESPONSE, _CDF = range(
    11
)
_OTHER = {"paid": "incurred", "incurred": "paid"}


def has_munich_formulas(measures: Mapping[str, MeasureBlocks]) -> bool:
    """With `last: 1`, sigma is measured on other link ratios than those marked in the sheet."""
    selection = measures["paid"].segment.selection
    return "munich" in selection.ultimates and all(each.projection.last != 1 for each in measures.values())


class MunichBlocks:
    def __init__(self, measures: Mapping[str, MeasureBlocks], blocks: Blocks) -> None:
        self._measures = measures
        self._blocks = {name: blocks.add(len(_LABELS)) for name in _OTHER}
        self._sides = {}
        for name, other in _OTHER.items():
            side = fit_side(measures[name].projection, measures[other].projection)
            assert side is not None
            self._sides[name] = side

    def cells(self, row: int) -> dict[str, str]:
        """One origin's, by the names that the method's formula gives them."""
        return {
            f"{name}_munich_cdf": self._blocks[name].at(_CDF, int(each.projection.age[row]) + 1)
            + each.to_year_end(row)
            for name, each in self._measures.items()
        }

    def write(self, sheet: SheetWriter) -> None:
        for name, measure in self._measures.items():
            headings = [layout.STEP, *measure.steps, layout.TAIL]
            sheet.start(self._blocks[name], f"Munich on {measure.name.lower()}", headings, _LABELS)
            self._write_fit(sheet, name)
        self._write_factors(sheet)

    def _write_fit(self, sheet: SheetWriter, name: str) -> None:
        measure, side, block = self._measures[name], self._sides[name], self._blocks[name]
        spread, (x, y) = mack_sigma(measure.projection), side.residuals
        values = {
            _AVERAGE: volume_average(*measure.projection.pairs),
            _MEASURED: spread.measured,
            _OWN_SIGMA: np.where(spread.measured, spread.sigma, 0),
            _SIGMA: spread.sigma,
            _PAIRS: np.count_nonzero(~np.isnan(x), axis=0),
            _PRODUCTS: np.nansum(x * y, axis=0),
            _SQUARES: np.nansum(x * x, axis=0),
            _RESPONSE: side.response,
        }
        for step in range(len(measure.steps)):
            sheet.put(block, _USUAL, step + 1, side.usual[step], "ratio")
            sheet.put(block, _RHO, step + 1, side.rho[step], "ratio")
            for row, text in self._fit_formulas(name, step + 1).items():
                formula = CellFormula(f"={text}", float(values[row][step]))
                sheet.put(block, row, step + 1, formula, "count" if row in (_MEASURED, _PAIRS) else "ratio")

    def _fit_formulas(self, name: str, place: int) -> dict[int, str]:
        measure, block = self._measures[name], self._blocks[name]
        counted, before, after = measure.pair(place)
        beside = self._measures[_OTHER[name]].pair(place)[1]
        at = [block.at(row, place) for row in range(len(_LABELS))]
        whole = [block.across(row, 1, len(measure.steps)) for row in range(len(_LABELS))]
        usable, paired = f"{counted}*({before}<>0)", f"{counted}*({before}>0)*({beside}>0)"
        error, gap = f"({after}-{at[_AVERAGE]}*{before})", f"({beside}-{at[_USUAL]}*{before})"
        size, fits = f"(ABS({before})+({before}=0))", f"{at[_OWN_SIGMA]}*{at[_RHO]}>0"
        scatter = f"SUMPRODUCT({usable}*(ABS{error}>1E-12*{size})*{error}^2/{size})/(SUMPRODUCT({usable})-1)"
        # Mack's rule, for a step that was seen once.
        borrowed = f"INDEX({whole[_OWN_SIGMA]},MATCH(1,{whole[_MEASURED]},0))"
        if place > 2:
            earlier, previous = block.at(_SIGMA, place - 2), block.at(_SIGMA, place - 1)
            rule = f"IF({earlier}>0,MIN({previous}^2/{earlier},{earlier},{previous}),0)"
            borrowed = f"IF(SUM({block.across(_MEASURED, 1, place - 2)})>0,{rule},{borrowed})"
        slope = f"SUM({whole[_PRODUCTS]})/SUM({whole[_SQUARES]})"
        volume = f"SUMPRODUCT({counted},{before})"
        return {
            _AVERAGE: f"IF({volume}=0,1,SUMPRODUCT({counted},{after})/{volume})",
            _MEASURED: f"IF(SUMPRODUCT({usable})>1,1,0)",
            _OWN_SIGMA: f"IF({at[_MEASURED]}=1,SQRT({scatter}),0)",
            _SIGMA: f"IF({at[_MEASURED]}=1,{at[_OWN_SIGMA]},{borrowed})",
            _PAIRS: f"IF({fits},SUMPRODUCT({paired}),0)",
            _PRODUCTS: f"IF({fits},SUMPRODUCT({paired}*{gap}*{error}/{size})/{at[_RHO]}/{at[_OWN_SIGMA]},0)",
            _SQUARES: f"IF({fits},SUMPRODUCT({paired}*{gap}^2/{size})/{at[_RHO]}^2,0)",
            _RESPONSE: f'IF(SUM({whole[_PAIRS]})<{LEAST_PAIRS},"{NO_FIGURE}",'
            f"IF({at[_RHO]}>0,{slope}*{at[_SIGMA]}/{at[_RHO]},0))",
        }

    def _write_factors(self, sheet: SheetWriter) -> None:
        last = self._measures["paid"].tail_place
        onward = {name: each.projection.tail / 2 for name, each in self._measures.items()}
        for name, measure in self._measures.items():
            half = (
                f"IF(COUNT({self._blocks[name].at(_RESPONSE, 1)})=1,{measure.factor(SELECTED, last)}/2,NA())"
            )
            sheet.put(self._blocks[name], _CDF, last, CellFormula(f"={half}", onward[name]), "ratio")
        for place in reversed(range(1, last)):
            later, step = dict(onward), place - 1
            for name, other in _OTHER.items():
                own, beside, side = self._blocks[name], self._blocks[other], self._sides[name]
                kept = self._measures[name].projection.ratios[step] - side.response[step] * side.usual[step]
                onward[name] = later[name] * kept + later[other] * self._sides[other].response[step]
                text = (
                    f"={own.at(_CDF, place + 1)}*({self._measures[name].factor(SELECTED, place)}"
                    f"-{own.at(_RESPONSE, place)}*{own.at(_USUAL, place)})"
                    f"+{beside.at(_CDF, place + 1)}*{beside.at(_RESPONSE, place)}"
                )
                sheet.put(own, _CDF, place, CellFormula(text, onward[name]), "ratio")
