"""The last check: whatever the layout was, does the triangle make sense as a book of claims?"""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, Block
from rlcvar.reader.cells.headings import has_word
from rlcvar.reader.cells.periods import period, remark
from rlcvar.reader.measures.sizes import scale_of
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import as_text, quoted
from rlcvar.triangle import Triangle, latest_ages

_PLAUSIBLE_LOSS_RATIOS = (0.01, 20)
_FULL_YEAR_SHARE = 0.8


def checked(triangle: Triangle, chosen: dict[str, list[Block]], options: ReadOptions) -> Triangle:
    """The triangle with warnings for what is doubtful. What has two plausible readings is refused."""
    values = next(iter(triangle.amounts.values()))
    block = next(found[0] for name, found in chosen.items() if name in LOSS_ROLES)
    doubt = _loss_ratio_doubt(triangle, values)
    warnings = (
        *_nothing_to_come(triangle, values, options),
        *([] if any((np.abs(v) > 0).any() for v in triangle.amounts.values()) else ["Every amount is zero."]),
        *_last_valuation(values, block, options),
        *_dated_otherwise(triangle, values, block, options),
        *_measures_agree(triangle, chosen),
        *([f"The premium is doubtful: {doubt}."] if doubt else []),
    )
    return replace(triangle, warnings=triangle.warnings + warnings, premium_doubt=doubt)


def _latest(values: Floats) -> Floats:
    return values[np.arange(len(values)), latest_ages(values)]


def _nothing_to_come(triangle: Triangle, values: Floats, options: ReadOptions) -> Iterator[str]:
    """A reserve of nil, since every origin is at the last age."""
    if min(values.shape) < 2 or np.isnan(values[:, -1]).any():
        return
    steps = np.diff((np.nan_to_num(values) != 0).sum(axis=1))
    if len(steps) > 2 and abs(steps.sum()) == len(steps) == np.count_nonzero(steps):
        raise RlcvarError(
            "the amounts form a triangle, but as they are labelled every origin is at its last age, which "
            "would make the reserve nil. If the columns are calendar periods, head them with years or dates. "
            "If the origins are numbered, let the newest have the highest number."
        )
    # A study may simulate whole squares, but a reserve of one measure cannot rest on years yet to come.
    unseen = triangle.valuation is not None and triangle.valuation.year > date.today().year
    if unseen and options.measure and options.as_of is None and (values[:, -1] != values[:, -2]).any():
        raise RlcvarError(
            f"the amounts run on to {triangle.valuation}, so the later ones must be projections, and would "
            f"make the reserve nil. Give the valuation date, such as --as-of {triangle.origins[-1]}."
        )
    yield (
        "Every origin has an amount at the last age, so nothing is left to develop. "
        "If the later amounts are projections or hindsight, give the valuation date with --as-of."
    )


def _share_of_usual(values: Floats) -> float:
    """The latest diagonal's movements, over what the earlier diagonals lead one to expect."""
    ages, moved, expected = latest_ages(values), 0.0, 0.0
    for row in np.flatnonzero((ages > 0) & (ages < values.shape[1] - 1)):
        before, after = values[ages > ages[row], ages[row] - 1 : ages[row] + 1].T
        known = ~np.isnan(before + values[row, ages[row] - 1])
        if before[known].sum() > 0:
            moved += values[row, ages[row]] - values[row, ages[row] - 1]
            expected += values[row, ages[row] - 1] * (after[known].sum() / before[known].sum() - 1)
    return moved / expected if expected > 0 else np.nan


def _last_valuation(values: Floats, block: Block, options: ReadOptions) -> Iterator[str]:
    """A last period with a word beside it, as in "2025 YTD", may not be like the others."""
    if options.as_of is not None:
        return
    labels = [
        as_text(cell)
        for cell in dict.fromkeys((*block.ages, *block.origins, *block.valuations))
        if remark(cell)
    ]
    if len({remark(label) for label in labels}) == 1 and len(labels) > 2:  # said of them all
        return
    label = next((label for label in labels if has_word(label, "ytd", "date", "current", "part")), None)
    if label is None:
        yield from (f"{quoted(label)} is read as a whole period, like the others." for label in labels[-1:])
        return
    share = _share_of_usual(values)
    if share < _FULL_YEAR_SHARE:
        raise RlcvarError(
            f"{quoted(label)} may be part of a period: its movements are {share:.0%} of the usual. Give the "
            "last valuation its date, and add --part-year if it is short; or leave it out with --as-of."
        )
    yield f"{quoted(label)} is read as a whole period. If it is less, give it its date and add --part-year."


def _dated_otherwise(triangle: Triangle, values: Floats, block: Block, options: ReadOptions) -> Iterator[str]:
    """A title, or a column with one date, that puts the latest diagonal earlier than the ages do."""
    if triangle.valuation is None or triangle.part_year or options.as_of is not None:
        return
    titled = (re.split(r"(?i)\bas (?:at|of)\b|\bvalued(?: at)?\b", title)[1:] for title in block.table.titles)
    end = 12 * triangle.valuation.year + triangle.valuation.month
    for cell in (*(parts[-1].strip(" :)") for parts in titled if parts), *block.valuations[-1:]):
        found = period(cell) or period(cell, "day first")
        if found and 0 < end - found.end < (triangle.step_months or 0):
            clash = f"file is dated {quoted(cell)}, but by its ages the last diagonal is {triangle.valuation}"
            elapsed = 1 - (end - found.end) / (triangle.step_months or 1)
            if (share := _share_of_usual(values)) < min(_FULL_YEAR_SHARE, (1 + elapsed) / 2):
                raise RlcvarError(
                    f"the {clash}, and its movements are {share:.0%} of the usual. If it is a whole period, "
                    f"give --as-of {triangle.valuation}. If not, give valuation dates and --part-year."
                )
            yield f"The {clash}. If that diagonal is short, give valuation dates and --part-year."


def _measures_agree(triangle: Triangle, chosen: dict[str, list[Block]]) -> Iterator[str]:
    """Paid and incurred in different units, or one of them no amount at all."""
    if not {"paid", "incurred"} <= set(triangle.amounts):
        return
    paid, incurred = triangle.amounts["paid"], triangle.amounts["incurred"]
    other = chosen["case" if "case" in chosen else "incurred"][0]
    pair = [np.abs(v[~np.isnan(v)]) for v in (paid, incurred - paid if "case" in chosen else incurred)]
    ours, theirs = (v.max(initial=0) for v in pair)
    if not (ours and theirs) or 1 / 200 < theirs / ours < 50:
        if incurred[~np.isnan(incurred)].sum() < 0.5 * paid[~np.isnan(paid)].sum() > 0:
            yield f"{quoted(other.heading)} is far below paid, so check that it holds incurred amounts."
        return
    cause = (
        f"{quoted(other.heading)} is {max(theirs / ours, ours / theirs):,.0f} times "
        f"{'larger' if theirs > ours else 'smaller'} than {quoted(chosen['paid'][0].heading)}"
    )
    sparse = np.mean(pair[int(theirs < ours)] > 0) < 0.75  # a book of a few claims can be this lopsided
    if "case" in chosen and not sparse and not (scale_of(other) and scale_of(chosen["paid"][0])):
        raise RlcvarError(
            f"{cause}, so they may be in different units, and are not added. Put the unit in each heading, "
            "such as 'thousands', or project paid alone with --measure paid."
        )
    yield f"{cause}. Check that they are in the same unit."


def _loss_ratio_doubt(triangle: Triangle, values: Floats) -> str:
    if triangle.premium is None or not (written := triangle.premium > 0).any():
        return ""
    ratio = _latest(values)[written].sum() / triangle.premium[written].sum()
    if ratio <= 0 or _PLAUSIBLE_LOSS_RATIOS[0] <= ratio <= _PLAUSIBLE_LOSS_RATIOS[1]:
        return ""
    return (
        f"the losses so far are {ratio:,.2%} of it, so the two may be in different units. "
        "If so, put the unit in the headings, such as 'Premium (thousands)'"
    )
