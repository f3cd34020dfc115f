"""One measure's live workings in a workbook: from its triangle to each origin's factor to ultimate."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.entries import COUNTS, NO_RATIO, FactorEntries
from rlcvar.commands.review.workbook.layout import NO_FIGURE, OWN, SELECTED
from rlcvar.commands.review.workbook.sheets import Blocks, SheetWriter
from rlcvar.commands.shared.writers.workbook import CellFormula
from rlcvar.reserving.averages import origin_ratios
from rlcvar.reserving.chain_ladder import development_pairs, link_ratios, to_ultimate

_SPANS = {"All-year average": None, "Five-year average": 5, "Three-year average": 3}
_LAST_TIME, _REVIEWED, _TO_LAST_AGE = "Last time's choice", "Selected, as reviewed", "To the last age"
DEFAULT, TO_ULTIMATE = "By default", "To ultimate"
LATEST, AT_LAST_AGE, CDF, ULTIMATE = range(1, 5)


class MeasureBlocks:
    def __init__(self, segment: Segment, measure: str, blocks: Blocks) -> None:
        self.segment, self.measure = segment, measure
        self.projection = segment.selection.projections[measure]
        self.name = layout.MEASURES[measure]
        self.count = len(segment.triangle.origins)
        self.steps = layout.step_headings(segment.triangle.ages)
        self.tail_place = len(self.steps) + 1
        self._last_time = _last_time(segment, measure)
        self._labels = [*_SPANS, _LAST_TIME, DEFAULT, OWN, SELECTED, _TO_LAST_AGE, TO_ULTIMATE, _REVIEWED]
        if self._last_time is None:
            self._labels.remove(_LAST_TIME)
        self.triangle, self.ratios, self.counted = (blocks.add(self.count) for _ in range(3))
        self.factors = blocks.add(len(self._labels), notes=1)
        self.by_origin = blocks.add(self.count + 1)

    def factor(self, label: str, place: int) -> str:
        return self.factors.at(self._labels.index(label), place)

    def factor_row(self, label: str, with_tail: bool = False) -> str:
        return self.factors.across(self._labels.index(label), 1, len(self.steps) + with_tail)

    def put_factor(
        self, sheet: SheetWriter, label: str, place: int, value: float | CellFormula, *styles: str
    ) -> None:
        sheet.put(self.factors, self._labels.index(label), place, value, "ratio", *styles)

    def pair(self, place: int) -> tuple[str, str, str]:
        """One step's columns: which link ratios count, and the amounts before and after."""
        before, after = (self.triangle.down(each, self.count) for each in (place, place + 1))
        return self.counted.down(place, self.count), before, after

    def cells(self, row: int) -> dict[str, str]:
        """One origin's, by the names that a method's formula gives them."""
        return {
            self.measure: self.by_origin.at(row, LATEST),
            f"{self.measure}_cdf": self.by_origin.at(row, CDF),
        }

    def to_year_end(self, row: int) -> str:
        """What to multiply by, for an origin that is part-way through a step. Otherwise nothing."""
        projection, age = self.projection, int(self.projection.age[row])
        if projection.observed[row] != age or not self.steps:
            return ""
        step = max(age - 1, 0)
        ratio, power = self.factor(SELECTED, step + 1), float(projection.ahead[row, step]) - (age == 0)
        return f"*IF({ratio}>0,{ratio},1)^{power!r}"

    def unchanged(self) -> str:
        """A test that the factors, and the link ratios that count, are as reviewed."""
        now, then = (self.factor_row(label, with_tail=True) for label in (SELECTED, _REVIEWED))
        test = f"SUMPRODUCT(ABS({now}/({then}+({then}=0))-({then}<>0)))<1E-9"
        if not self.steps:
            return test
        # The sum of the amounts that count changes even if a factor of your own hides the average.
        counted, before = (each.area(self.count, len(self.steps)) for each in (self.counted, self.triangle))
        volume = float(np.nansum(np.abs(self.projection.pairs[0])))
        return f"{test},ABS(SUMPRODUCT({counted}*ABS({before}))-{volume!r})<=1E-12*{volume!r}"

    def write(self, sheet: SheetWriter, entries: FactorEntries) -> None:
        """All but the default and the selected tail."""
        triangle = self.segment.triangle
        sheet.start(
            self.triangle, layout.TRIANGLE[self.measure], [layout.ORIGIN, *triangle.ages], triangle.origins
        )
        for (row, age), amount in np.ndenumerate(triangle.amounts[self.measure]):
            sheet.put(self.triangle, row, age + 1, float(amount), "money")
        self._write_ratios(sheet, entries)
        headings = [layout.STEP, *self.steps, layout.TAIL]
        sheet.start(self.factors, layout.FACTORS[self.measure], headings, self._labels)
        self._write_comparisons(sheet)
        self._write_factors(sheet, entries)
        self._write_origins(sheet)

    def _write_ratios(self, sheet: SheetWriter, entries: FactorEntries) -> None:
        origins, headings = self.segment.triangle.origins, [layout.ORIGIN, *self.steps]
        sheet.start(self.ratios, f"{self.name} link ratios", headings, origins)
        sheet.start(self.counted, layout.COUNTED[self.measure], headings, origins)
        ratios = origin_ratios(*development_pairs(self.projection.cumulative))
        for row, letters in enumerate(entries.counted.values()):
            for place, letter in enumerate(letters, start=1):
                if letter != NO_RATIO:
                    start, end = self.triangle.at(row, place), self.triangle.at(row, place + 1)
                    ratio = CellFormula(f'=IF({start}=0,"",{end}/{start})', ratios[row, place - 1])
                    sheet.put(self.ratios, row, place, ratio, "ratio")
                    sheet.put(self.counted, row, place, int(letter == COUNTS), "count", "input")
        if self.steps:
            sheet.ask_yes_or_no(self.counted.area(self.count, len(self.steps)))

    def _write_comparisons(self, sheet: SheetWriter) -> None:
        cumulative = self.projection.cumulative
        for label, years in _SPANS.items():
            last = years and max(1, round(12 * years / self.segment.triangle.origin_months))
            averages, seen = link_ratios(cumulative, last), ~np.isnan(development_pairs(cumulative, last)[0])
            for step in np.flatnonzero(seen.any(axis=0)).tolist():
                rows = np.flatnonzero(seen[:, step]).tolist()
                before, after = (self.triangle.total_of(rows, place) for place in (step + 1, step + 2))
                formula = CellFormula(f"=IF({before}=0,1,{after}/{before})", averages[step])
                self.put_factor(sheet, label, step + 1, formula)
        if self._last_time is not None:
            for place, ratio in enumerate(self._last_time, start=1):
                self.put_factor(sheet, _LAST_TIME, place, ratio)
        for place, ratio in enumerate([*self.projection.ratios, self.projection.tail], start=1):
            self.put_factor(sheet, _REVIEWED, place, ratio, "note")

    def _write_factors(self, sheet: SheetWriter, entries: FactorEntries) -> None:
        projection, own_row = self.projection, self._labels.index(OWN)
        to_last_age, tail = to_ultimate(projection.ratios), self.factor(SELECTED, self.tail_place)
        for step, ratio in enumerate(entries.link_ratios):
            place = step + 1
            own, default = self.factor(OWN, place), self.factor(DEFAULT, place)
            self.put_factor(sheet, DEFAULT, place, self._average(step), "right")
            sheet.put(self.factors, own_row, place, ratio, "ratio", "input")
            selected = CellFormula(f"=IF(ISNUMBER({own}),{own},{default})", projection.ratios[step])
            self.put_factor(sheet, SELECTED, place, selected, "bold", "right")
            onward = f"={self.factor(SELECTED, place)}*{self.factor(_TO_LAST_AGE, place + 1)}"
            self.put_factor(sheet, _TO_LAST_AGE, place, CellFormula(onward, to_last_age[step]))
        self.put_factor(sheet, _TO_LAST_AGE, self.tail_place, 1.0)
        for place, factor in enumerate(to_last_age, start=1):
            whole = CellFormula(f"={self.factor(_TO_LAST_AGE, place)}*{tail}", factor * projection.tail)
            self.put_factor(sheet, TO_ULTIMATE, place, whole)
        sheet.put(self.factors, own_row, self.tail_place, entries.tail, "ratio", "input", "right")
        if self.steps:
            sheet.ask_for_number(self.factor_row(OWN), "A factor is a number above 0.", ">", 0)
        kind = "simple" if self.segment.options[self.measure].average == "simple" else "volume-weighted"
        sheet.note(
            self.factors,
            f"The first three averages are by volume, with nothing left out. The default is the {kind} "
            "average of the link ratios marked 1. Your own tail is a number, loglinear or inverse-power.",
        )

    def _average(self, step: int) -> float | CellFormula:
        projection, (counted, before, after) = self.projection, self.pair(step + 1)
        mean, none_counts = projection.averages[step], projection.unseen_steps[step]
        if none_counts and np.isnan(development_pairs(projection.cumulative)[0][:, step]).all():
            return float(mean)  # seen only in part, or not at all
        above, below = f"SUMPRODUCT({counted},{after})", f"SUMPRODUCT({counted},{before})"
        if self.segment.options[self.measure].average == "simple":
            above = f"SUMPRODUCT({counted}*({before}<>0)*{after}/({before}+({before}=0)))"
            below = f"SUMPRODUCT({counted}*({before}<>0))"
        formula = f"IF({below}=0,1,{above}/{below})"
        if not projection.ahead[:, step].any():
            return CellFormula(f"={formula}", mean)
        return CellFormula(
            f'=IF(SUM({counted})=0,"{NO_FIGURE}",{formula})', NO_FIGURE if none_counts else mean
        )

    def _write_origins(self, sheet: SheetWriter) -> None:
        projection, block = self.projection, self.by_origin
        headings = [layout.ORIGIN, "Latest", "At the last age", "To ultimate", "Chain ladder ultimate"]
        sheet.start(block, f"{self.name} by origin", headings, self.segment.triangle.origins)
        amounts = {
            LATEST: projection.latest,
            AT_LAST_AGE: projection.completed[:, -1],
            ULTIMATE: projection.ultimate,
        }
        for row, age in enumerate(projection.age.tolist()):
            latest, rest = block.at(row, LATEST), self.to_year_end(row)
            formulas = {
                LATEST: self.triangle.at(row, age + 1),
                AT_LAST_AGE: f"{latest}*{self.factor(_TO_LAST_AGE, age + 1)}{rest}",
                ULTIMATE: f"{latest}*{block.at(row, CDF)}",
            }
            for place, text in formulas.items():
                sheet.put(block, row, place, CellFormula(f"={text}", amounts[place][row]), "money")
            cdf = CellFormula(f"={self.factor(TO_ULTIMATE, age + 1)}{rest}", projection.cdf[row])
            sheet.put(block, row, CDF, cdf, "ratio")
        sheet.total_row(block, self.count, len(headings), {key: each.sum() for key, each in amounts.items()})


def _last_time(segment: Segment, measure: str) -> Floats | None:
    """The previous review's factor for each of today's steps, and then its tail."""
    if not segment.since or measure not in segment.since.last_ratios:
        return None
    return np.append(segment.since.last_ratios[measure], segment.since.last_tails[measure])


def write_paid_over_incurred(
    sheet: SheetWriter, blocks: Blocks, paid: MeasureBlocks, incurred: MeasureBlocks
) -> None:
    triangle, block = paid.segment.triangle, blocks.add(paid.count)
    sheet.start(block, "Paid over case incurred", [layout.ORIGIN, *triangle.ages], triangle.origins)
    amounts = triangle.amounts
    shares = origin_ratios(amounts["incurred"], amounts["paid"])
    for row, age in np.argwhere(~np.isnan(amounts["paid"] + amounts["incurred"])).tolist():
        above, below = paid.triangle.at(row, age + 1), incurred.triangle.at(row, age + 1)
        sheet.put(
            block, row, age + 1, CellFormula(f'=IF({below}=0,"",{above}/{below})', shares[row, age]), "share"
        )
