"""From the chain ladder's reserve to the best estimate, by showing the critic one more thing at a time."""

from collections.abc import Mapping

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.estimate import BookForecast
from rlcvar.commands.forecast.figures import summed
from rlcvar.commands.shared.result import Bridge, Column, Result, Table, column
from rlcvar.studies.forecast.model.totals import MEDIAN

_CAUSES = {
    "industry_pattern": ("Industry's pattern", "what the industry went on to pay from such paid and premium"),
    "own_record": ("Own record", "the book's own past payments, and its credibility"),
    "case_reserves": ("Case reserves", "case incurred and its record"),
    "booked_reserves": ("Booked reserves", "booked incurred and its record"),
    "tail": ("After lag 10", "what is paid after lag 10, less what the chain ladder has for it"),
    "skew": ("Mean over median", "large outcomes, which lift each origin's mean above its median"),
}


def bridge_steps(forecast: BookForecast) -> dict[str, Floats]:
    """Each cause's change by origin. With the chain ladder, they add up to the best estimate."""
    stages = {
        "industry_pattern": forecast.quantiles("paid", "lag10", own_record=False),
        "own_record": forecast.quantiles("paid", "lag10"),
    }
    if "case" in forecast.book.amounts:
        stages["case_reserves"] = forecast.quantiles("case", "lag10")
    if "booked" in forecast.book.amounts:
        stages["booked_reserves"] = forecast.quantiles("booked", "lag10")
    horizon = forecast.options.to
    later = forecast.chain_ladder(horizon) - forecast.chain_ladder("lag10")
    reached: dict[str, Floats] = {cause: quantiles[:, MEDIAN] + later for cause, quantiles in stages.items()}
    if horizon == "ultimate":
        reached["tail"] = forecast.quantiles(forecast.book.inputs, horizon)[:, MEDIAN]
    reached["skew"] = forecast.draws.mean(axis=1)
    return dict(
        zip(reached, np.diff([forecast.chain_ladder(horizon), *reached.values()], axis=0), strict=True)
    )


def bridge(forecast: BookForecast) -> Result:
    origins = column("origin", "Origin", "text", forecast.origins)
    return bridge_result(origins, forecast.chain_ladder(forecast.options.to), bridge_steps(forecast))


def bridge_result(labels: Column, start: Floats, steps: Mapping[str, Floats]) -> Result:
    causes = {cause: words for cause, words in _CAUSES.items() if cause in steps}
    columns = (
        labels,
        summed("chain_ladder", "Chain ladder", start),
        *(summed(cause, heading, steps[cause]) for cause, (heading, _) in causes.items()),
        summed("best_estimate", "Best estimate", start + sum(steps.values())),
    )
    meanings = " ".join(f"{heading}: {meaning}." for heading, meaning in causes.values())
    note = f"Each step is the change from allowing for one more thing, so it depends on the order. {meanings}"
    title = "From chain ladder to the best estimate"
    totals = {heading: float(steps[cause].sum()) for cause, (heading, _) in causes.items()}
    plot = Bridge(title, ("Chain ladder", float(start.sum())), totals, "Best estimate")
    return Result(tables=(Table("bridge", title, columns, (note,)),), plots=(plot,))
