"""A measure's tail in formulas, as `reserving.tail` and `reserving.selection` work it out, with its picture.

So a tail that was not chosen follows the factors, and the paid tail follows the incurred one.
"""

from collections.abc import Mapping

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.layout import NO_FIGURE, OWN, SELECTED
from rlcvar.commands.review.workbook.measure_blocks import AT_LAST_AGE, DEFAULT, ULTIMATE, MeasureBlocks
from rlcvar.commands.review.workbook.sheets import Blocks, SheetWriter, figure
from rlcvar.commands.shared.writers.cells import COLOURS
from rlcvar.commands.shared.writers.workbook import CellFormula
from rlcvar.reserving import tail as tails
from rlcvar.reserving.selection import LONGEST_CURVE, curve_tail, default_paid_tail

_CURVES = {"loglinear": ("Log-linear", "{}"), "inverse-power": ("Inverse power", "LN({})")}
"""The heading of each, and what its line is straight in."""
_BEYOND = 5
"""Steps that the picture goes on after the last age."""
_PICTURE_ROWS = 16
_NUMBER, _LOG_NUMBER, _RISE, _LOG_RISE, _FIRST_CURVE = range(1, 6)
_INTERCEPT, _SLOPE, _PRODUCT, _TAIL = range(1, 5)
_OLDEST, _FOLLOWING = range(2)
_REACHED, _INCURRED, _MATCH, _APART = range(1, 5)


class TailBlocks:
    def __init__(self, measure: MeasureBlocks, blocks: Blocks) -> None:
        self._measure, self._ratios = measure, measure.projection.ratios
        self._fitted = len(self._ratios) > 1
        if self._fitted:
            self._curves = blocks.add(len(_CURVES))
            self._points = blocks.add(max(len(self._ratios) + _BEYOND, _PICTURE_ROWS))
        self._matched = measure.measure == "paid" and measure.segment.has_incurred
        if self._matched:
            self._match = blocks.add(2, notes=1)

    def apart(self, row: int) -> str | None:
        """A cell that is 1 if this origin's open claims keep paid out of the default rule."""
        age = self._measure.projection.age
        return self._match.at(_OLDEST, _APART) if self._matched and age[row] == age.max() else None

    def write(self, sheet: SheetWriter, measures: Mapping[str, MeasureBlocks]) -> None:
        measure, place = self._measure, self._measure.tail_place
        default, value, curves = "1", curve_tail(measure.projection), dict.fromkeys(_CURVES, f'"{NO_FIGURE}"')
        if self._fitted:
            self._write_curves(sheet)
            self._write_points(sheet)
            self._draw(sheet)
            curves = {name: self._curves.at(row, _TAIL) for row, name in enumerate(_CURVES)}
            curve, rising = curves["loglinear"], f"{measure.factor(SELECTED, place - 1)}>1"
            default = f"IF(AND(ISNUMBER({curve}),{rising}),IF({curve}>{LONGEST_CURVE},1,{curve}),1)"
        if self._matched:
            match = self._write_match(sheet, measures["incurred"])
            default = (
                f"IF(ISNUMBER({match}),IF({match}<{tails.LONGEST_MATCH},MAX(1,{match}),{default}),{default})"
            )
            value = default_paid_tail(measure.projection, measures["incurred"].projection)
        measure.put_factor(sheet, DEFAULT, place, CellFormula(f"={default}", value))
        own, selected = measure.factor(OWN, place), measure.factor(DEFAULT, place)
        for name, curve in curves.items():
            selected = f'IF(LOWER(TRIM({own}))="{name}",{curve},{selected})'
        formula = CellFormula(f"=IF(ISNUMBER({own}),{own},{selected})", measure.projection.tail)
        measure.put_factor(sheet, SELECTED, place, formula, "bold", "right")

    def _write_curves(self, sheet: SheetWriter) -> None:
        block, count, factors = self._curves, len(self._ratios), self._measure.factor_row(SELECTED)
        headings = [layout.SETTING, "Intercept", "Slope", f"Next {tails.STEPS} factors", layout.TAIL]
        sheet.start(
            block, f"{self._measure.name} tail curves", headings, (each[0] for each in _CURVES.values())
        )
        rises, later = self._points.down(_LOG_RISE, count), ",".join(map(str, range(1, tails.STEPS + 1)))
        for row, (name, (_, straight)) in enumerate(_CURVES.items()):
            places = self._points.down(_NUMBER if name == "loglinear" else _LOG_NUMBER, count)
            intercept, slope, product = (block.at(row, place) for place in (_INTERCEPT, _SLOPE, _PRODUCT))
            falls = f"IF(COUNT({rises})>1,SLOPE({rises},{places}),0)<-1E-9"
            logs = f"LN(1+EXP({intercept}+{slope}*{straight.format(f'({count}+{{{later}}})')}))"
            noise = (
                f"AND(MAX({factors})-1<{tails.SETTLED},1-MIN({factors})<{tails.SETTLED},"
                f"SUMPRODUCT(ISNUMBER({factors})*({factors}<1))/{count}>={tails.OFTEN_FALLING},"
                f"{product}-1>MAX({tails.MOST_OF_RISE}*(PRODUCT({factors})-1),{tails.SMALL_TAIL}))"
            )
            formulas = {
                _INTERCEPT: f'IF(ISNUMBER({slope}),INTERCEPT({rises},{places}),"{NO_FIGURE}")',
                _SLOPE: f'IF({falls},SLOPE({rises},{places}),"{NO_FIGURE}")',
                _PRODUCT: f'IFERROR(EXP(SUMPRODUCT({logs})),"{NO_FIGURE}")',
                _TAIL: f'IF(ISNUMBER({product}),IF(OR({product}>{tails.LONGEST_FIT},{noise}),"{NO_FIGURE}",'
                f'{product}),"{NO_FIGURE}")',
            }
            line = tails.fitted_line(self._ratios, name) or (np.nan, np.nan)
            with np.errstate(over="ignore"):
                whole = float(np.prod(1 + self._rises(name, count + np.arange(1.0, tails.STEPS + 1))))
                fits = tails.curve_ratios(self._ratios, name) is not None and whole <= tails.LONGEST_FIT
            for (place, text), value in zip(
                formulas.items(), (*line, whole, whole if fits else np.nan), strict=True
            ):
                sheet.put(block, row, place, CellFormula(f"={text}", figure(value)), "ratio", "right")

    def _rises(self, name: str, numbers: Floats) -> Floats:
        """The curve's factors at these steps, less 1."""
        intercept, slope = tails.fitted_line(self._ratios, name) or (np.nan, np.nan)
        return np.exp(intercept + slope * tails.CURVES[name](numbers))

    def _write_points(self, sheet: SheetWriter) -> None:
        block, measure = self._points, self._measure
        headings = [layout.STEP, "Its number", "ln(number)", "Selected, less 1", "Its logarithm"]
        headings += (heading for heading, _ in _CURVES.values())
        labels = [*measure.steps, *(f"Tail, step {number}" for number in range(1, _BEYOND + 1))]
        sheet.start(block, f"{measure.name} tail's fit", headings, labels)
        for row, ratio in enumerate(self._ratios):
            factor, rise = measure.factor(SELECTED, row + 1), block.at(row, _RISE)
            sheet.put(block, row, _LOG_NUMBER, float(np.log(row + 1)), "ratio")
            sheet.put(block, row, _RISE, CellFormula(f"={factor}-1", ratio - 1), "ratio")
            logarithm = np.log(ratio - 1) if ratio > 1 + tails.FLAT else None
            text = f'=IF({factor}>1+{tails.FLAT:f},LN({rise}),"")'
            sheet.put(block, row, _LOG_RISE, CellFormula(text, logarithm), "ratio")
        numbers = np.arange(1.0, len(labels) + 1)
        for row, number in enumerate(numbers):
            sheet.put(block, row, _NUMBER, int(number), "count")
        for curve, (name, (_, straight)) in enumerate(_CURVES.items()):
            intercept, slope = (self._curves.at(curve, place, True) for place in (_INTERCEPT, _SLOPE))
            for row, value in enumerate(np.nan_to_num(self._rises(name, numbers))):
                line = f"{intercept}+{slope}*{straight.format(block.at(row, _NUMBER))}"
                formula = CellFormula(f"=IF(ISNUMBER({slope}),EXP({line}),0)", value)
                sheet.put(block, row, _FIRST_CURVE + curve, formula, "ratio")

    def _draw(self, sheet: SheetWriter) -> None:
        """From a third of the way along, as the first factors would flatten the rest."""
        block, count = self._points, len(self._ratios)
        first, chart = count // 3, sheet.book.book.add_chart({"type": "scatter"})

        def cells(place: int, end: int) -> list[str | int]:
            return [sheet.name, block.top + 2 + first, place, block.top + 1 + end, place]

        dots = {"type": "circle", "size": 6, "fill": {"color": "black"}, "border": {"none": True}}
        chart.add_series(
            {
                "name": SELECTED,
                "categories": cells(_NUMBER, count),
                "values": cells(_RISE, count),
                "marker": dots,
            }
        )
        for curve, (heading, _) in enumerate(_CURVES.values()):
            chart.add_series(
                {
                    "name": heading,
                    "categories": cells(_NUMBER, count + _BEYOND),
                    "values": cells(_FIRST_CURVE + curve, count + _BEYOND),
                    "marker": {"type": "none"},
                    "line": {
                        "color": COLOURS[curve],
                        "width": 1.5,
                        "dash_type": "dash" if curve else "solid",
                    },
                }
            )
        small = {"bold": False, "size": 8}
        fonts = {"name_font": small, "num_font": small}
        grid = {"visible": True, "line": {"color": "#DDDDDD"}}
        chart.set_title({"name": f"{self._measure.name} factors, less 1", "name_font": {"size": 10}})
        steps = {"name": "Step's number", "min": first, "max": count + _BEYOND, "label_position": "low"}
        chart.set_x_axis(fonts | steps)
        chart.set_y_axis(fonts | {"num_format": "0.000", "major_gridlines": grid})
        chart.set_legend({"position": "bottom", "font": small})
        sheet.add_chart(block, _FIRST_CURVE + len(_CURVES), chart, _PICTURE_ROWS)

    def _write_match(self, sheet: SheetWriter, incurred: MeasureBlocks) -> str:
        """Returns the ratio that the default tail takes."""
        block, paid = self._match, self._measure
        projection = paid.projection
        headings = [
            layout.SETTING,
            "Paid at the last age",
            "Incurred ultimate",
            "Their ratio",
            "1 if set apart",
        ]
        sheet.start(block, "Paid tail from incurred", headings, ["Oldest origin", "The next origins"])
        for row, among in enumerate((projection.age == projection.age.max(), tails.following(projection))):
            rows = np.flatnonzero(among).tolist()
            reached, ultimate = projection.completed[rows, -1].sum(), incurred.projection.ultimate[rows].sum()
            sheet.put(
                block,
                row,
                _REACHED,
                CellFormula(f"={paid.by_origin.total_of(rows, AT_LAST_AGE)}", reached),
                "money",
            )
            sheet.put(
                block,
                row,
                _INCURRED,
                CellFormula(f"={incurred.by_origin.total_of(rows, ULTIMATE)}", ultimate),
                "money",
            )
            below, above = block.at(row, _REACHED), block.at(row, _INCURRED)
            ratio = CellFormula(
                f'=IF({below}>0,{above}/{below},"{NO_FIGURE}")',
                ultimate / reached if reached > 0 else NO_FIGURE,
            )
            sheet.put(block, row, _MATCH, ratio, "ratio", "right")
        own, usual, apart = block.at(_OLDEST, _MATCH), block.at(_FOLLOWING, _MATCH), block.at(_OLDEST, _APART)
        test = "0"
        if tails.is_steady(projection):
            larger = f"AND({own}-1>{tails.LARGE_OPEN_SHARE},{own}-1>{tails.TIMES_THE_USUAL}*({usual}-1))"
            test = f"IF(ISNUMBER({usual}),IF(ISNUMBER({own}),IF({larger},1,0),1),0)"
        found = int(tails.with_old_open_claims(projection, incurred.projection).any())
        sheet.put(block, _OLDEST, _APART, CellFormula(f"={test}", found), "count")
        sheet.note(
            block,
            "The default paid tail is the oldest origin's ratio. If that origin has far more left open "
            "than the next ones, it is set apart, and the tail is their ratio.",
        )
        return f"IF({apart}=1,{usual},{own})"
