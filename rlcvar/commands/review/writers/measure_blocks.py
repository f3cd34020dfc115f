"""One measure's live workings in a workbook: from its triangle to what the methods' formulas name."""

import numpy as np

from rlcvar.commands.reserve.factors import unseen_steps
from rlcvar.commands.reserve.premium_methods import trend_per_origin
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.writers.sheets import Block, Sheet
from rlcvar.commands.shared.writers.workbook import Formula
from rlcvar.reserving.averages import origin_ratios
from rlcvar.reserving.chain_ladder import development_pairs, to_ultimate
from rlcvar.reserving.expected_loss import usable_origins

AVERAGE, SELECTED, TO_ULTIMATE = range(3)
LATEST, CDF, PREMIUM, NUMBER, LOSSES, USED_UP, LOSS_RATIO = range(1, 8)


class MeasureBlocks:
    def __init__(self, segment: Segment, measure: str, top: int) -> None:
        self.segment, self.measure = segment, measure
        self.projection = segment.selection.projections[measure]
        self.name = "Case incurred" if measure == "incurred" else "Paid"
        self.count = len(segment.triangle.origins)
        self.triangle = Block(top, self.count)
        self.ratios = Block(self.triangle.next, self.count)
        self.used = Block(self.ratios.next, self.count)
        self.factors = Block(self.used.next, 3)
        self.cape_cod = Block(self.factors.next, 2)
        self.by_origin = Block(
            self.cape_cod.next if segment.selection.loss_ratios else self.factors.next, self.count + 1
        )

    def cells(self, row: int) -> dict[str, str]:
        """One origin's, by the names that a method's formula gives them."""
        places = {self.measure: LATEST, f"{self.measure}_cdf": CDF}
        if self.segment.selection.loss_ratios:
            places |= {"premium": PREMIUM, f"{self.measure}_loss_ratio": LOSS_RATIO, "loss_ratio": LOSS_RATIO}
        return {name: self.by_origin.at(row, place) for name, place in places.items()}

    def write(self, sheet: Sheet) -> None:
        triangle = self.segment.triangle
        steps = [f"{start} to {end}" for start, end in zip(triangle.ages, triangle.ages[1:], strict=False)]
        sheet.start(
            self.triangle, f"{self.name}, cumulative by age", ["Origin", *triangle.ages], triangle.origins
        )
        for (row, age), amount in np.ndenumerate(triangle.amounts[self.measure]):
            sheet.put(self.triangle, row, age + 1, float(amount), "money")
        self._write_ratios(sheet, steps)
        self._write_factors(sheet, steps)
        self._write_origins(sheet)

    def _write_ratios(self, sheet: Sheet, steps: list[str]) -> None:
        origins, headings = self.segment.triangle.origins, ["Origin", *steps]
        sheet.start(self.ratios, f"{self.name} link ratios", headings, origins)
        sheet.start(
            self.used, f"{self.name} link ratios in the average: 1 for yes, 0 for no", headings, origins
        )
        before, after = development_pairs(self.projection.cumulative)
        ratios, used = origin_ratios(before, after), ~np.isnan(self.projection.pairs[0])
        for row, step in np.argwhere(~np.isnan(before)).tolist():
            start, end = self.triangle.at(row, step + 1), self.triangle.at(row, step + 2)
            ratio = Formula(f'=IF({start}=0,"",{end}/{start})', ratios[row, step])
            sheet.put(self.ratios, row, step + 1, ratio, "ratio")
            sheet.put(self.used, row, step + 1, int(used[row, step]), "count", "input")

    def _write_factors(self, sheet: Sheet, steps: list[str]) -> None:
        projection, block, average = self.projection, self.factors, self.segment.options[self.measure].average
        labels = f"{average.capitalize()} average", "Selected", "To ultimate"
        sheet.start(block, f"{self.name} factors", ["Step", *steps, "Tail"], labels)
        own = self.segment.options[self.measure].link_ratios or [None] * len(steps)
        unseen, cdf = unseen_steps(projection), to_ultimate(projection.ratios, projection.tail)
        for step in range(len(steps)):
            place = step + 1
            used, ratios = self.used.down(place, self.count), self.ratios.down(place, self.count)
            before, after = (self.triangle.down(each, self.count) for each in (place, place + 1))
            formula = f"=IFERROR(SUMPRODUCT({used},{after})/SUMPRODUCT({used},{before}),1)"
            if average == "simple":
                formula = f"=IFERROR(AVERAGEIF({used},1,{ratios}),1)"
            mean = projection.averages[step]
            # A step seen only in part has no whole link ratio to average.
            sheet.put(
                block, AVERAGE, place, mean if unseen[step] and mean != 1 else Formula(formula, mean), "ratio"
            )
            selected = Formula(f"={block.at(AVERAGE, place)}", mean) if own[step] is None else own[step]
            sheet.put(block, SELECTED, place, selected, "ratio", "input")
            onward = Formula(f"={block.at(SELECTED, place)}*{block.at(TO_ULTIMATE, place + 1)}", cdf[step])
            sheet.put(block, TO_ULTIMATE, place, onward, "ratio")
        last = len(steps) + 1
        sheet.put(block, SELECTED, last, projection.tail, "ratio", "input")
        sheet.put(block, TO_ULTIMATE, last, Formula(f"={block.at(SELECTED, last)}", projection.tail), "ratio")

    def _write_origins(self, sheet: Sheet) -> None:
        projection, block = self.projection, self.by_origin
        headings = ["Origin", "Latest", "To ultimate"]
        if self.segment.selection.loss_ratios:
            headings += (
                "Premium",
                "Origin's number",
                "Claims counted",
                "Premium used up",
                "Expected loss ratio",
            )
        sheet.start(block, f"{self.name} by origin", headings, self.segment.triangle.origins)
        sheet.put(block, self.count, 0, "Total", "text", "total")
        for row, age in enumerate(projection.age.tolist()):
            factor, step = self.factors.at(TO_ULTIMATE, age + 1), max(age - 1, 0)
            if projection.observed[row] == age and projection.ratios.size and projection.ratios[step] > 0:
                power = float(projection.ahead[row, step]) - (age == 0)
                factor += f"*{self.factors.at(SELECTED, step + 1)}^{power!r}"
            latest = Formula(f"={self.triangle.at(row, age + 1)}", projection.latest[row])
            sheet.put(block, row, LATEST, latest, "money")
            sheet.put(block, row, CDF, Formula(f"={factor}", projection.cdf[row]), "ratio")
        sheet.sum_up(block, self.count, LATEST, projection.latest.sum())
        if self.segment.selection.loss_ratios:
            self._write_loss_ratios(sheet)

    def _write_loss_ratios(self, sheet: Sheet) -> None:
        segment, projection, block = self.segment, self.projection, self.by_origin
        premium, choices = segment.triangle.premium, segment.choices
        assert premium is not None
        sheet.start(
            self.cape_cod, f"Cape Cod on {self.name.lower()}", ["Setting", "Per origin"], ["Trend", "Decay"]
        )
        sheet.put(self.cape_cod, 0, 1, trend_per_origin(segment.triangle, choices.trend), "share", "input")
        sheet.put(self.cape_cod, 1, 1, choices.decay, "ratio", "input")
        trend, decay = (self.cape_cod.at(row, 1, True) for row in (0, 1))
        numbers, losses, used_up = (block.down(place, self.count) for place in (NUMBER, LOSSES, USED_UP))
        usable = usable_origins(projection.latest, premium, projection.cdf)
        for row, origin in enumerate(segment.triangle.origins):
            latest, cdf, earned, number = (block.at(row, place) for place in (LATEST, CDF, PREMIUM, NUMBER))
            sheet.put(block, row, PREMIUM, premium[row], "money")
            sheet.put(block, row, NUMBER, row + 1, "count")
            expected = segment.selection.loss_ratios[self.measure][row]
            if not usable[row] or np.isnan(expected):
                continue
            sheet.put(block, row, LOSSES, Formula(f"={latest}", projection.latest[row]), "money")
            sheet.put(
                block, row, USED_UP, Formula(f"={earned}/{cdf}", premium[row] / projection.cdf[row]), "money"
            )
            weights = f"{decay}^ABS({numbers}-{number})"
            trended = f"(1+{trend})^({number}-{numbers})*{losses}"
            cape_cod = f"=SUMPRODUCT({weights}*{trended})/SUMPRODUCT({weights}*{used_up})"
            given = origin in choices.loss_ratio or "all" in choices.loss_ratio
            sheet.put(
                block, row, LOSS_RATIO, expected if given else Formula(cape_cod, expected), "share", "input"
            )
        sheet.sum_up(block, self.count, PREMIUM, premium.sum())
