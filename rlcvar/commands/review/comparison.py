"""Whether a segment can be set against the previous review's, and what makes that less than exact."""

from collections.abc import Iterator

import numpy as np

from rlcvar.commands.review.ages import cell_months
from rlcvar.commands.review.choices import SegmentChoices
from rlcvar.commands.review.previous import PreviousSegment
from rlcvar.commands.review.stored_basis import StoredBasis, cells_at
from rlcvar.commands.shared.result import money
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.errors import RlcvarError
from rlcvar.triangle import Triangle

_ANOTHER_UNIT = 300
"""No restatement changes every cell by this many times."""


class NotComparableError(RlcvarError):
    """The previous review is of other data. It ends the review, as any movement would be false."""


def check_comparable(previous: PreviousSegment, basis: StoredBasis | None, triangle: Triangle) -> None:
    then, now = previous.origins, triangle.origins
    if not set(then) & set(now):
        raise NotComparableError(
            f"it has the origins {then[0]} to {then[-1]}, and this review has {now[0]} to {now[-1]}, so none "
            "can be compared. Give both the same periods, as --period does, or leave out --previous."
        )
    if basis is None:
        return
    before = basis.triangle.amounts["paid"]
    today = cells_at(triangle, "paid", then, cell_months(basis.triangle))
    both = (before > 0) & (today > 0)
    ratios = today[both] / before[both]
    if len(ratios) > 1 and (ratios.min() > _ANOTHER_UNIT or ratios.max() < 1 / _ANOTHER_UNIT):
        raise NotComparableError(
            f"today's paid amounts are {np.median(ratios):,.7g} times its own for the same cells, so the two "
            "seem to be in different units. Use one unit for both."
        )


def comparison_warnings(
    previous: PreviousSegment, basis: StoredBasis | None, triangle: Triangle, choices: SegmentChoices
) -> Iterator[str]:
    reserves = dict(zip(previous.origins, previous.ultimate - previous.paid, strict=True))
    gone = [origin for origin, reserve in reserves.items() if reserve and origin not in triangle.origins]
    if gone:
        held = money(sum(reserves[each] for each in gone), previous.reserve)
        yield (
            f"The data no longer has {listing(gone)}, for which the previous review held {held}. Nothing is "
            "held for that now."
        )
    if basis is None:
        return
    had = "incurred" in basis.triangle.amounts, basis.triangle.premium is not None
    has = "incurred" in triangle.amounts, triangle.premium is not None
    for name, then, now in zip(("case incurred", "premium"), had, has, strict=True):
        if then != now:
            text = (
                f"The data has {'gained' if now else 'lost'} its {name} since the previous review, which "
                "changes the default rule. That counts among the new methods"
            )
            yield (
                f"{text}, and so does any experience on incurred."
                if then and name != "premium"
                else f"{text}."
            )
    if basis.choices.made and not choices.made:
        yield "The previous review had choices, and this one has none. To keep them, give --choices again."
