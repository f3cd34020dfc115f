"""Reading one segment's yellow cells."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rlcvar.commands.reserve.options import read_link_ratio, read_loss_ratio, read_option
from rlcvar.commands.review.choices import OriginChoice
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.entries import COUNTS, LEFT_OUT, NO_RATIO, Entries, FactorEntries
from rlcvar.commands.review.workbook.saved import SavedCell, SavedSheet
from rlcvar.commands.review.workbook.stored import StoredSegment
from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import quoted
from rlcvar.reserving.tail import CURVES


class YellowCells:
    def __init__(self, sheet: SavedSheet, stored: StoredSegment) -> None:
        self.sheet, self.stored = sheet, stored
        self._sources: dict[str, SavedCell] = {}
        """By the words with which the review's errors name a choice."""
        written = stored.entries
        self.entries = Entries(
            factors={measure: self._factors(measure) for measure in written.factors},
            loss_ratio=self._loss_ratios() if written.cape_cod else {},
            cape_cod=self._cape_cod() if written.cape_cod else {},
            origins={origin: own for origin in stored.origins if (own := self._origin(origin))},
            method=self._weights(layout.ALL_ORIGINS),
            reason=sheet.block(layout.SEGMENT_REASON).cell(layout.ALL_ORIGINS, layout.REASON).text(),
        )

    def source_of(self, error: str) -> str:
        """The cell with the choice that an error of the review is about, or else the sheet."""
        cell = next((cell for words, cell in self._sources.items() if words in error), None)
        return cell.place if cell else f"sheet {quoted(self.sheet.name)}"

    def _factors(self, measure: str) -> FactorEntries:
        block, ages = self.sheet.block(layout.FACTORS[measure]), self.stored.ages
        counted, written = self.sheet.block(layout.COUNTED[measure]), self.stored.entries.factors[measure]
        letters, ratios = dict.fromkeys(self.stored.origins, ""), []
        for step, heading in enumerate(layout.step_headings(ages)):
            own = block.cell(layout.OWN, heading)
            for origin, before in written.counted.items():
                if before[step] == NO_RATIO:
                    letters[origin] += NO_RATIO
                else:
                    letters[origin] += COUNTS if _yes(counted.cell(origin, heading)) else LEFT_OUT
            ratios.append(_checked(own, read_link_ratio))
            if ratios[-1] is None and all(each[step] != COUNTS for each in letters.values()):
                self._sources.setdefault(f"{measure}.link_ratios", own)
        tail = self._sources[f"{measure}.tail"] = block.cell(layout.OWN, layout.TAIL)
        word = tail.text().lower()
        if isinstance(tail.value, str) and word and word not in CURVES:
            raise RlcvarError(
                f"{tail.place} takes a number, {' or '.join(CURVES)}, and holds the text {quoted(tail.value)}"
            )
        chosen = word if word in CURVES else _checked(tail, partial(read_option, "tail"))
        return FactorEntries(counted=letters, link_ratios=ratios, tail=chosen)

    def _loss_ratios(self) -> dict[str, float]:
        block, ratios = self.sheet.block(layout.LOSS_RATIOS), {}
        for origin in self.stored.origins:
            cell = block.cell(origin, layout.OWN_LOSS_RATIO)
            if (ratio := _checked(cell, read_loss_ratio)) is not None:
                ratios[origin] = ratio
                self._sources.setdefault("loss_ratio ", cell)
        return ratios

    def _cape_cod(self) -> dict[str, float]:
        settings = {}
        for name, label in ("trend", layout.TREND), ("decay", layout.DECAY):
            cell = self.sheet.block(layout.CAPE_COD).cell(label, layout.VALUE)
            settings[name] = _checked(cell, partial(read_option, name))
            if settings[name] is None:
                raise RlcvarError(f"{cell.place} is blank, and needs Cape Cod's {name}")
        return settings

    def _weights(self, label: str) -> dict[str, float]:
        block, weights = self.sheet.block(layout.OWN_WEIGHTS), {}
        for name, heading in self.stored.methods.items():
            cell = block.cell(label, heading)
            if weight := cell.number():
                if weight < 0:
                    raise RlcvarError(f"{cell.place} is a weight of 0 or more, not {weight:g}")
                weights[name] = weight
                lacking = any(self._shows_no_figure(origin, heading) for origin in self._origins_of(label))
                if lacking or f"method {name} " not in self._sources:
                    self._sources[f"method {name} "] = cell
        return weights

    def _origins_of(self, label: str) -> list[str]:
        return self.stored.origins if label == layout.ALL_ORIGINS else [label]

    def _shows_no_figure(self, origin: str, heading: str) -> bool:
        return self.sheet.block(layout.BY_METHOD).cell(origin, heading).value == layout.NO_FIGURE

    def _origin(self, origin: str) -> OriginChoice | None:
        """An ultimate takes the place of weights, as it does in the sheet."""
        block, weights = self.sheet.block(layout.OWN_ULTIMATES), self._weights(origin)
        cell = self._sources[f"origins.{origin}.ultimate"] = block.cell(origin, layout.OWN_ULTIMATE)
        if (ultimate := cell.number()) is not None:
            reason = _reason(block.cell(origin, layout.REASON), f"your own ultimate of {origin}")
            recoveries = _yes(block.cell(origin, layout.RECOVERIES))
            return OriginChoice(ultimate=ultimate, recoveries=recoveries, reason=reason)
        if weights:
            cell = self.sheet.block(layout.OWN_WEIGHTS).cell(origin, layout.REASON)
            return OriginChoice(method=weights, reason=_reason(cell, f"your own weights of {origin}"))
        return None


def _checked(cell: SavedCell, check: Callable[[Any, str], Any]) -> Any:
    """The cell's number, within the limits that a choices file has. None if it is blank."""
    number = cell.number()
    return None if number is None else check(number, cell.place)


def _yes(cell: SavedCell) -> bool:
    number = cell.number()
    if number not in (None, 0, 1):
        raise RlcvarError(f"{cell.place} is 1 for yes or 0 for no, not {number:g}")
    return number == 1


def _reason(cell: SavedCell, subject: str) -> str:
    if not (reason := cell.text()):
        raise RlcvarError(f"{cell.place} needs a reason for {subject}")
    return reason
