"""Every method of the review's table, and its default rule, as payments by lag. It runs on NumPy alone."""

from collections.abc import Iterator

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.mack import estimation_shares, mack_sigma
from rlcvar.reserving.methods import METHODS
from rlcvar.reserving.projection import Projection
from rlcvar.reserving.selection import Selection

DEFAULT_RULE = "selected"
FORECAST = "forecast"
CHAIN_LADDER = "paid_chain_ladder"


def textbook_names() -> list[str]:
    return [*(name for name in METHODS if name != FORECAST), DEFAULT_RULE]


def heading(name: str) -> str:
    return {DEFAULT_RULE: "The default rule", FORECAST: "Forecast"}.get(name) or METHODS[name].heading


def textbook_ultimates(selection: Selection, stand_ins: bool = True) -> Iterator[tuple[str, Floats]]:
    """Of each method that the book allows. An origin that it cannot serve takes the method's fallback.

    With `stand_ins`, so does a whole book.
    """
    for name in textbook_names():
        if name == DEFAULT_RULE:
            yield name, selection.ultimate
        elif (stand_ins or name in selection.ultimates) and (
            found := selection.with_fallback(name)
        ) is not None:
            yield name, np.where(np.isfinite(found), found, selection.ultimates[CHAIN_LADDER])


def payments_by_lag(ultimates: Floats, paid: Projection) -> Floats:
    """Origins by lags, up to the triangle's last: when the paid pattern would pay a method's reserves.

    The paid chain ladder gets its own payments back. Where link ratios under 1 all but cancel the others,
    the difference from it is spread by those above 1 alone, since it would be blown up otherwise.
    """
    ahead = paid.ahead > 0
    own = np.where(ahead, np.diff(paid.completed), 0)
    reached = np.cumprod(np.where(ahead, np.maximum(paid.ratios, 1), 1), axis=1)
    rises = np.diff(reached, prepend=1)
    to_come = reached[:, -1:] * max(paid.tail, 1) - 1
    shares = np.divide(rises, to_come, out=np.zeros(rises.shape), where=to_come > 0)
    return np.pad(own + (ultimates - paid.ultimate)[:, None] * shares, ((0, 0), (1, 0)))


def mack_error(paid: Projection, weights: Floats) -> float:
    """Mack's (1993) standard error for a weighted total of the chain ladder's payments (origins by lags).

    With every weight 1, it is that of the whole reserve without a tail.
    """
    # How far the total moves with each step's closing amount, which all later payments are in proportion to.
    moves = weights - np.pad(weights[:, 1:], ((0, 0), (0, 1)))
    for step in reversed(range(len(paid.ratios))):
        moves[:, step] += paid.ratios[step] * moves[:, step + 1]
    opening = np.where(paid.ahead > 0, np.nan_to_num(paid.completed[:, :-1]), 0)
    process = (np.abs(opening) * moves[:, 1:] ** 2).sum(axis=0)
    estimation = (opening * moves[:, 1:]).sum(axis=0) ** 2 * estimation_shares(paid)
    return float(np.sqrt(mack_sigma(paid).sigma ** 2 @ (process + estimation)))
