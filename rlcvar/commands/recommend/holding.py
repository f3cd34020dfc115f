"""What to hold for each origin year so that next year's incurred is covered, by a trained policy."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.recommend.decision import ReplayedHistory
from rlcvar.commands.recommend.policy_info import PolicyInfo, choose_policy
from rlcvar.commands.shared import units
from rlcvar.commands.shared.result import Bars, Cell, Column, Result, Table, column, money
from rlcvar.commands.shared.triangle_checks import origins_where
from rlcvar.config.economy import REGIME_NAMES
from rlcvar.data.history import yearly_history
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_triangle
from rlcvar.reserving.chain_ladder import latest_diagonal, link_ratios, to_ultimate
from rlcvar.studies.paper.paths.path import DECISIONS, LAGS, Paths
from rlcvar.triangle import Triangle

_RECENT_LAGS = 3
_MAX_RATIO = 1e4  # of an amount to its premium; beyond it the two cannot be in one unit


def read_and_recommend(
    source: Any,
    reading: ReadOptions,
    lob: str | None,
    unit: str | float | None,
    regime: str | int,
    policy: str | os.PathLike[str] | None,
    limit: float | str | None = None,
) -> Result:
    usd_per_unit, policy_info = units.usd_per_unit(unit, "the policy"), choose_policy(lob, policy, limit)
    level = _level(regime, len(policy_info.about["regimes"]))
    book = _Book(read_triangle(source, reading), usd_per_unit, bool(policy_info.limit))
    basis: dict[str, Cell] = {"regime": REGIME_NAMES[level], "usd_per_unit": usd_per_unit}
    triangle = book.triangle
    opening = Result("One-year capital", reading=triangle.reading, warnings=triangle.warnings, basis=basis)
    result = opening + _advise(book, policy_info, level)
    if policy_info.limit:
        result += policy_info.limit.describe(book.premium[book.decided & ~book.closed])
    return result + policy_info.describe()


def _level(regime: str | int, trained: int) -> int:
    for level, name in enumerate(REGIME_NAMES[:trained]):
        if str(regime).lower() in (name, str(level)):
            return level
    raise RlcvarError(f"this policy has no regime {regime!r}; it knows {', '.join(REGIME_NAMES[:trained])}")


class _Book:
    """The triangle's latest figures in money, and as paths the years that get a decision."""

    def __init__(self, triangle: Triangle, usd_per_unit: float, under_limit: bool) -> None:
        self.triangle = triangle
        paid, incurred, self.premium = yearly_history(triangle, "a recommendation")
        self.incurred, self.t = latest_diagonal(incurred)
        self.paid, _ = latest_diagonal(paid)
        self.chain_ladder = self.incurred * to_ultimate(link_ratios(incurred))[self.t]
        self.booked = np.full(len(self.t), np.nan) if triangle.booked is None else triangle.booked
        self.nothing_unpaid = np.fmax(self.incurred, self.booked) <= self.paid
        self.young = self.t < DECISIONS
        self.decided = self.young & (self.premium > 0)
        # A limit was priced and scored with a decision on every year, since claims do reopen.
        self.closed = self.nothing_unpaid & ~(self.decided & under_limit)
        if not self.decided.any():
            raise RlcvarError(f"no origin year has both a positive premium and fewer than {LAGS} lags")

        premium = self.premium[self.decided]
        ratios = np.full((2, len(premium), LAGS), np.nan)
        ratios[..., : paid.shape[1]] = np.array([incurred, paid])[:, self.decided, :LAGS] / premium[:, None]
        if np.nanmax(np.abs(ratios)) > _MAX_RATIO:
            raise RlcvarError(
                f"some claims are over {_MAX_RATIO:,.0f} times their premium: use one unit for both"
            )
        self.paths = Paths(
            np.array(triangle.origins)[self.decided],
            np.flatnonzero(self.decided),
            premium * usd_per_unit / 1000,
            np.maximum(ratios[0], 0),
            ratios[1],
        )

    def spread(self, figures: Floats | Bools) -> Floats:
        """From a figure per decided year to one per origin."""
        every = np.full(len(self.t), np.nan)
        every[self.decided] = figures
        return every

    def money(self, shares: Floats, otherwise: Floats | float) -> Floats:
        return np.where(self.decided, self.spread(shares) * self.premium, otherwise)

    def where(self, marked: Bools) -> str:
        """Name the marked ones among the open years that get a decision."""
        return origins_where(self.triangle, (self.spread(marked) > 0) & ~self.closed)

    def ultimate(self, shares: Floats) -> Floats:
        """A closed year holds nothing, whatever margin or floor the policy would add."""
        return np.where(self.closed, self.paid, self.money(shares, self.incurred))


def _money(key: str, heading: str, amounts: Floats) -> Column:
    """A year without the figure adds nothing to its total."""
    return column(
        key, heading, "money", amounts, np.nansum(amounts) if np.isfinite(amounts).any() else np.nan
    )


def _advise(book: _Book, policy_info: PolicyInfo, level: int) -> Result:
    t = book.t[book.decided]
    given = book.booked[book.decided] / book.premium[book.decided]
    replay = ReplayedHistory(policy_info, book.paths, t, given)
    decisions = [replay.decide(each) for each in range(len(policy_info.about["regimes"]))]
    # Nothing in a network makes it hold more in a worse regime, but a worse regime never needs less.
    ultimates = np.maximum.accumulate([book.ultimate(decision.ultimate) for decision in decisions])
    holds, decision, ultimate = ultimates - book.paid, decisions[level], ultimates[level]
    hold = holds[level]

    expected = book.ultimate(decision.expected)
    floor = np.where(book.closed, np.nan, book.money(decision.floor, np.nan))
    booked = np.where(np.isnan(book.booked), book.incurred, book.booked)
    at_paid = np.isclose(ultimate, book.paid, 1e-9, 0) & bool(policy_info.limit)
    decided_by = np.select(
        [~book.young, ~book.decided, book.closed, at_paid, floor > expected],
        ["untrained lag", "no premium", "nothing unpaid", "paid", "floor"],
        "margin",
    )
    origin = column("origin", "Origin", "text", book.triangle.origins)
    build_up = (
        origin,
        column("lag", "Lag", "count", book.t + 1),
        _money("incurred", "Incurred", book.incurred),
        _money("chain_ladder_ultimate", "CL ultimate", book.chain_ladder),
        _money("expected_incurred", "In a year", expected),
        column("volatility", "Volatility", "ratio", book.spread(decision.volatility)),
        _money("floor", "Floor", floor),
        _money("margin", "Margin", ultimate - np.fmax(expected, floor)),
        _money("ultimate_to_book", "To book", ultimate),
        column("decided_by", "Decided by", "text", decided_by),
    )
    holding = [
        origin,
        _money("paid", "Paid", book.paid),
        _money("reserve_to_hold", "Reserve to hold", hold),
        _money("booked", "Booked ultimate", booked),
        _money("change", "Change", ultimate - booked),
    ]
    if policy_info.formula:
        by_formula = book.ultimate(decision.formula) - book.paid
        holding.append(_money("formula_reserve", "By the formula", by_formula))
    if policy_info.limit:
        tolerated = np.where(book.decided & ~book.closed, policy_info.limit.share * book.premium, np.nan)
        holding.append(_money("limit_amount", "Limit", tolerated))
    by_regime = dict(zip(REGIME_NAMES, holds, strict=False))
    regimes = (
        origin,
        *(_money(f"reserve_{name}", name.capitalize(), held) for name, held in by_regime.items()),
    )

    name = REGIME_NAMES[level]
    unpaid, change = (booked - book.paid).sum(), (ultimate - booked).sum()
    aim = "to keep next year's shortfalls within the limit"
    if not policy_info.limit:
        aim = "to cover next year's incurred with a margin"
    side = "less" if change < 0 else "more"
    return Result(
        answer=(
            f"Hold {money(hold.sum())} {aim}, in the {name} regime.",
            f"That is {money(abs(change))} {side} than the {money(unpaid)} now booked.",
            "It is a one-year capital figure. For what the claims will still cost, use `rlcvar forecast`.",
        ),
        tables=(
            Table(
                "origins",
                f"The ultimate to book, {name} regime",
                build_up,
                _build_up_notes(book, policy_info),
            ),
            Table(
                "origins",
                f"The reserve to hold, {name} regime",
                tuple(holding),
                _holding_notes(book, policy_info),
            ),
            Table(
                "origins",
                "The reserve to hold in each regime",
                regimes,
                ("Each is at its mean shock, and is at least that of a milder regime.",),
            ),
        ),
        warnings=(
            *_warnings(book, hold, (ultimate < expected) & bool(policy_info.limit)),
            *policy_info.outside_training(book.paths, t, book.where),
        ),
        plots=(
            Bars(
                "Reserve",
                book.triangle.origins,
                {"Chain ladder\nless paid": book.chain_ladder - book.paid, "To hold": hold},
            ),
        ),
    )


def _build_up_notes(book: _Book, policy_info: PolicyInfo) -> tuple[str, ...]:
    floor = policy_info.about["floor"]
    aim = (
        "It is the least that the policy finds for the limit"
        if policy_info.limit
        else "The shipped policies aim near its 99th percentile"
    )
    notes = [
        "CL ultimate is chain ladder on your own incurred triangle, shown only for comparison.",
        "In a year is the incurred expected one year on, by the factors of the policy's training data. "
        "For the shipped policies, incurred must include IBNR: case incurred alone grows far more.",
        "To book is that figure or the floor, whichever is more, plus the margin. The margin is for one "
        f"year's adverse development, not for the whole run-off. {aim}, origin by origin, and the total "
        "takes no credit for diversification.",
        f"The floor is premium × ({floor['base']:.0%} + {floor['slope']:.0%} × volatility). "
        "It is a stylised one, not a regulator's.",
    ]
    if not book.young.all():
        notes.append(f"Years at lag {LAGS} or later have no trained decision, and hold their incurred.")
    return tuple(notes)


def _holding_notes(book: _Book, policy_info: PolicyInfo) -> tuple[str, ...]:
    notes = ["The reserve to hold is the ultimate to book less paid. The change is from the booked ultimate."]
    if (missing := np.isnan(book.booked)).any():
        which = "any year" if missing.all() else origins_where(book.triangle, missing)
        notes.append(f"There is no booked figure for {which}. In its place stands the incurred.")
    if policy_info.limit:
        notes.append("Limit is the limit in money: its share of the year's premium.")
    if policy_info.formula:
        notes.append(
            "The formula is the network in a form that can be checked by hand; its figures are below."
        )
    return tuple(notes)


def _warnings(book: _Book, hold: Floats, under_expected: Bools) -> Iterator[str]:
    triangle = book.triangle
    sign = triangle.sign_of_no_ibnr
    if not sign and triangle.incurred_is == "case":
        sign = "it is given as case incurred"
    if sign and triangle.booked_incurred is None:
        yield (
            f"The incurred may leave out IBNR, since {sign}. The shipped policies need it included, and "
            "would hold too little without it. If so, add it in, or pick a column that has it with "
            "--column incurred=HEADING."
        )
    recent = book.nothing_unpaid & (book.t < _RECENT_LAGS) & (book.premium > 0)
    doubts = {
        "Without a positive premium there is no decision, and the incurred is held": book.young
        & ~book.decided,
        "Nothing is unpaid in a recent year, so nothing is held. Check that it has its IBNR": recent
        & book.closed,
        "Nothing is unpaid in a recent year. Check that it has its IBNR": recent & ~book.closed,
        "The ultimate to book is under the incurred that is expected in a year, so a shortfall is likely. "
        "A tighter limit holds more": under_expected,
        "Paid exceeds the ultimate to book, so the reserve is negative": hold < 0,
        "Paid exceeds incurred, so check that the two are not swapped": book.paid > 1.05 * book.incurred,
        "The booked figure is below paid, but should be the ultimate: paid plus held": book.booked
        < book.paid,
    }
    for doubt, rows in doubts.items():
        if rows.any():
            yield f"{doubt} ({origins_where(book.triangle, rows)})."
