"""From the chain ladder's reserve to the best estimate, and the estimates that were mixed on the way."""

from collections.abc import Mapping

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.estimate import MixForecast
from rlcvar.commands.forecast.figures import summed
from rlcvar.commands.shared.result import Bridge, Column, Result, Table, column
from rlcvar.studies.forecast.mix.estimates import ESTIMATES
from rlcvar.studies.forecast.model.patterns import ratio

CAUSES_OF_MIX = {
    "own_record": ("Recent and smoothed", "other readings of the paid triangle's own link ratios"),
    "expected_loss": (
        "Other origins",
        "what the neighbouring origins cost, per unit of premium if there is any",
    ),
    "case_reserves": ("Case reserves", "case incurred, and how it has developed"),
    "booked_reserves": ("Booked reserves", "booked incurred, and how it has developed"),
    "industry_pattern": ("US industry", "what US insurers of this size and speed went on to pay"),
    "tail": ("Tail", "what is paid after the triangle's last lag"),
    "skew": ("Model's adjustment", "the model's own adjustment, from the mix of estimates to the mean"),
}
_OF_CRITIC = {
    "industry_pattern": ("Industry's pattern", "what the industry went on to pay from such paid and premium"),
    "own_record": ("Own history", "the book's own past payments, and its credibility"),
    "case_reserves": CAUSES_OF_MIX["case_reserves"],
    "booked_reserves": CAUSES_OF_MIX["booked_reserves"],
    "tail": ("After lag 10", "what is paid after lag 10, less what the chain ladder has for it"),
    "skew": ("Mean over median", "large outcomes, which lift each origin's mean above its median"),
}


def bridge(forecast: BookForecast) -> Result:
    origins = column("origin", "Origin", "text", forecast.origins)
    found = bridge_result(origins, forecast.chain_ladder, forecast.bridge_steps())
    return found + Result(tables=(_mix(forecast),)) if isinstance(forecast, MixForecast) else found


def bridge_result(labels: Column, start: Floats, steps: Mapping[str, Floats]) -> Result:
    if "expected_loss" in steps:
        known, how = (
            CAUSES_OF_MIX,
            "A kind of estimate moves the figure by its weight times its distance from chain ladder.",
        )
    else:
        known, how = (
            _OF_CRITIC,
            "Each step is the change from allowing for one more thing, so it depends on the order.",
        )
    causes = {cause: words for cause, words in known.items() if cause in steps}
    columns = (
        labels,
        summed("chain_ladder", "Chain ladder", start),
        *(summed(cause, heading, steps[cause]) for cause, (heading, _) in causes.items()),
        summed("best_estimate", "Best estimate", start + sum(steps.values())),
    )
    meanings = " ".join(f"{heading}: {meaning}." for heading, meaning in causes.values())
    title = "From chain ladder to the best estimate"
    totals = {
        heading: float(steps[cause].sum()) for cause, (heading, _) in causes.items() if steps[cause].any()
    }
    plot = Bridge(title, ("Chain ladder", float(start.sum())), totals, "Best estimate")
    return Result(tables=(Table("bridge", title, columns, (f"{how} {meanings}",)),), plots=(plot,))


def _mix(forecast: MixForecast) -> Table:
    payments, within = forecast.payments, forecast.weights
    size = payments.scale * within
    weights = ratio(np.tensordot(size, payments.weights, 3), np.array(size.sum()))
    figures, used = np.tensordot(within, payments.estimates, 3), np.flatnonzero(weights > 0)
    names, titles = list(ESTIMATES), [each.title for each in ESTIMATES.values()]
    columns = (
        column("estimate", "Estimate", "text", [names[place] for place in used]),
        column("meaning", "What it is", "text", [titles[place] for place in used]),
        column("still_to_pay", "Still to pay", "money", figures[used]),
        column("weight", "Weight", "share", weights[used]),
    )
    notes = [
        "Each estimate is carried past the triangle's last lag by the decay of its late payments. The "
        "weights differ from cell to cell, with how each estimate did on this book's last three diagonals; "
        "these are their averages."
    ]
    if forecast.critic_weight:
        notes.append(
            f"The mix is then drawn {forecast.critic_weight:.0%} of the way to a network that knows US "
            "lines. It gets less weight the larger the book is, and the less its payments are like that "
            "line's."
        )
    return Table("mix", "The estimates that were mixed", columns, tuple(notes))
