"""The movement since the previous review as tables, a waterfall and a headline."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from rlcvar.commands.review.movement import Account, Movement
from rlcvar.commands.review.previous import Previous
from rlcvar.commands.review.roll_forward import CAUSES
from rlcvar.commands.review.segment_tables import summed
from rlcvar.commands.shared.result import Bridge, Result, Table, column, money

_HEADINGS = {
    "paid_since": "Paid since",
    "restated_payments": "Restated payments",
    "released": "Released",
    "unwinding": "Unwinding",
    "new_origins": "New origins",
    "change_in_ultimates": "Change in earlier origins",
    "change_in_estimates": "Change in estimates",
    "change_of_curve": "Change of curve",
    "change_of_confidence": "Change of confidence",
    "newly_reviewed": "Newly reviewed",
    "no_longer_reviewed": "No longer reviewed",
}
_ONLY_IF_ANY = "newly_reviewed", "no_longer_reviewed", "not_split"
_RESERVE = "paid_since", "restated_payments", "new_origins", "change_in_ultimates"
_DISCOUNTED = (
    "paid_since",
    "restated_payments",
    "unwinding",
    "new_origins",
    "change_in_estimates",
    "change_of_curve",
)
_RISK = (
    "released",
    "unwinding",
    "new_origins",
    "change_in_estimates",
    "change_of_curve",
    "change_of_confidence",
)
_NAMED = 3
"""The most amounts in the headline. The last may be of several causes."""

_CAUSES_NOTE = (
    "Restated data is what last time's choices would have made of today's figures for last time's cells. "
    "Experience is the new diagonal, on last time's factors, tails, loss ratios, methods and overrides. Then "
    "come today's factors, tails and loss ratios; today's methods and weights; and today's overrides. A new "
    "diagonal moves the averages, so there are new assumptions even if no choice has changed."
)
_FIRST_FORMAT_NOTE = (
    "The previous review's format kept only its last diagonal and premium, so a restatement of an earlier "
    "cell counts among the new assumptions."
)


def headline(moved: Movement, previous: Previous, beside: float) -> str:
    """`beside` is today's reserve, which sets how the amounts are rounded."""
    shown = partial(money, beside=beside)

    def signed(amount: float) -> str:
        return f"+{shown(amount)}" if amount > 0 else shown(amount)

    text = f"The previous review selected {shown(previous.reserve)}"
    if lacked := len(previous.missing):
        text += f", an incomplete total that lacked {lacked} of {lacked + len(previous.segments)} segments"
    change = sum(each.steps.get("change_in_ultimates", 0) for each in moved.reserve.values())
    way = f"{'risen' if change > 0 else 'fallen'} by {shown(abs(change))}" if change else "not moved"
    text += f". Since then, the ultimates of the earlier origins have {way}"
    parts = {cause: total for cause in CAUSES if cause != "not_split" and (total := moved.total(cause))}
    largest = sorted(parts, key=lambda cause: -abs(parts[cause]))
    rest = [CAUSES[each].lower() for each in largest[_NAMED - 1 :]] if len(largest) > _NAMED else []
    largest = largest[: len(largest) - len(rest)]
    if moved.total("not_split"):
        rest.append("causes that could not be split")
    named = [f"{signed(parts[each])} from {CAUSES[each].lower()}" for each in largest]
    if named and rest:
        named.append(f"{signed(change - sum(parts[each] for each in largest))} from {' and '.join(rest)}")
    return f"{text}: {', '.join(named)}." if named else f"{text}."


def movement_result(moved: Movement, previous: Previous, discounting: bool) -> Result:
    """`discounting` says whether today's review discounts."""
    which = f"review at {previous.valuation}" if previous.valuation else "previous review"
    reserve = _account_table(
        "movement",
        f"Movement since the {which}",
        moved.reserve,
        _RESERVE,
        ("reserve", "reserve", "Selected reserve"),
        "New origins are at their ultimate, and include the growth of one that had not ended at the previous "
        "review. Restated payments are changes to what had been paid by then.",
    )
    causes = _causes_table(moved, previous)
    tables = [reserve, causes]
    if discounting or any(previous.curve.rates):
        tables.append(
            _account_table(
                "discounted_movement",
                "Movement in the discounted reserve",
                moved.discounted,
                _DISCOUNTED,
                ("discounted_reserve", "discounted reserve", "Discounted reserve"),
                "Unwinding is the interest on the payments that the previous review expected, at its spot "
                "rates. Every step is on that curve until the change of curve. The change in estimates is in "
                "the earlier origins' amounts and timing.",
            )
        )
    tables.append(
        _account_table(
            "risk_adjustment_movement",
            "Movement in the risk adjustment",
            moved.risk_adjustment,
            _RISK,
            ("risk_adjustment", "risk adjustment", "Risk adjustment"),
            "The previous risk adjustment is released and unwinds with the payments that were then expected. "
            "New origins take their share of today's, by their discounted reserve. The change of confidence "
            "includes any change of the correlation.",
        )
    )
    return Result(tables=tuple(tables), plots=(_waterfall(moved),))


def _account_table(
    key: str,
    title: str,
    accounts: Mapping[str, Account],
    steps: tuple[str, ...],
    names: tuple[str, str, str],
    note: str,
) -> Table:
    """`names` are the figure's key, its name in a sentence, and the heading of today's."""
    figure, words, heading = names
    moves = {
        step: np.array([each.steps.get(step, 0.0) for each in accounts.values()])
        for step in (*steps, *_ONLY_IF_ANY)
    }
    columns = (
        column("segment", "Segment", "text", accounts),
        summed(
            f"previous_{figure}", f"Previous {words}", np.array([each.previous for each in accounts.values()])
        ),
        *(summed(step, _HEADINGS[step], each) for step, each in moves.items() if step in steps or each.any()),
        summed(figure, heading, np.array([each.today for each in accounts.values()])),
    )
    return Table(key, title, columns, (note,))


def _causes_table(moved: Movement, previous: Previous) -> Table:
    rows = [moved.causes.get(name, {}) for name in moved.reserve]
    change = np.array([each.steps.get("change_in_ultimates", 0.0) for each in moved.reserve.values()])
    columns = (
        column("segment", "Segment", "text", moved.reserve),
        *(
            summed(cause, heading, np.array([row.get(cause, 0.0) for row in rows]))
            for cause, heading in CAUSES.items()
            if cause not in _ONLY_IF_ANY or any(cause in row for row in rows)
        ),
        summed("change_in_ultimates", _HEADINGS["change_in_ultimates"], change),
    )
    notes = (_CAUSES_NOTE, _FIRST_FORMAT_NOTE) if previous.format == 1 else (_CAUSES_NOTE,)
    return Table("movement", "Why the earlier origins' ultimates changed", columns, notes)


def _waterfall(moved: Movement) -> Bridge:
    def totals(*steps: str) -> dict[str, float]:
        return {
            _HEADINGS[step]: sum(each.steps.get(step, 0) for each in moved.reserve.values()) for step in steps
        }

    steps = totals("paid_since", "restated_payments", "new_origins")
    steps |= {heading: moved.total(cause) for cause, heading in CAUSES.items()}
    steps |= totals("newly_reviewed", "no_longer_reviewed")
    start = "Previous", sum(each.previous for each in moved.reserve.values())
    shown = {heading: amount for heading, amount in steps.items() if amount}
    return Bridge("From the previous reserve to today's", start, shown, "Selected")
