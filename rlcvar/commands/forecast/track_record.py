"""What the model was trained on, and how it did on books like this one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.commands.forecast.estimate import BookForecast
from rlcvar.commands.shared.result import Column, Kind, Result, Table, column
from rlcvar.reserving.calibration import ALL_LINES
from rlcvar.studies.forecast.model.books import LAGS
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.profile import size_class

_UNSCORED = "This model has no track record. The workflow's results/forecast/model.npz has one."
_ENOUGH = 20
"""A record on fewer books than this says little."""


@dataclass(frozen=True)
class PastBooks:
    books: str
    count: int
    error: float
    chain_ladder_error: float
    coverage: float
    """How often the reserve at the chosen confidence was enough."""
    coverage_95: float


def past_books(forecast: BookForecast) -> list[PastBooks]:
    """The scored groups that this book belongs to, the most alike first."""
    if not (scored := forecast.critic.about.get("track_record")):
        return []
    method = "forecast" if forecast.lob else "forecast_any_line"
    size, lob, found = size_class(forecast.books)[0], forecast.lob or ALL_LINES, []
    for group in dict.fromkeys([(lob, size), (lob, ALL_LINES), (ALL_LINES, size), (ALL_LINES, ALL_LINES)]):
        if record := scored["records"].get(
            " ".join([method, forecast.book.inputs, forecast.options.to, *group])
        ):
            name = " ".join(word for word in reversed(group) if word != ALL_LINES) or ALL_LINES
            held = np.interp([forecast.options.level, 0.95], scored["levels"], record["coverage"])
            found.append(
                PastBooks(name, record["triangles"], record["error"], record["chain_ladder_error"], *held)
            )
    return found


def most_alike(forecast: BookForecast) -> PastBooks | None:
    return next((group for group in past_books(forecast) if group.count >= _ENOUGH), None)


def provenance(critic: Critic) -> str:
    about = critic.about
    own = f", and from {', '.join(about['own_books'])}" if about.get("own_books") else ""
    upper = " It saw upper triangles only." * about["upper_triangles_only"]
    return (
        f"The model learned from US insurers' Schedule P data{own}: accident years "
        f"{about['years'][0]}–{about['years'][1]}, as known in {critic.valuation}.{upper} It was tested on "
        "insurers that survived, and knows nothing of other markets or of later inflation."
    )


def track_record(forecast: BookForecast) -> Result:
    if not (groups := past_books(forecast)):
        return Result(warnings=(_UNSCORED,))
    columns, notes = record_columns(groups, forecast.options.level), record_notes(forecast)
    return Result(tables=(Table("track_record", "Track record on books like this one", columns, notes),))


def record_columns(groups: Sequence[PastBooks | None], level: float) -> tuple[Column, ...]:
    shown: list[tuple[str, str, Kind]] = [
        ("books", "Books", "text"),
        ("count", "How many", "count"),
        ("error", "Median error", "share"),
        ("chain_ladder_error", "Chain ladder's", "share"),
        ("coverage", f"{percent(level)} reserve held", "share"),
        ("coverage_95", "95% bound held", "share"),
    ]
    return tuple(column(*each, [getattr(group, each[0], None) for group in groups]) for each in shown)


def record_notes(forecast: BookForecast) -> tuple[str, ...]:
    critic = forecast.critic
    if not (scored := critic.about.get("track_record")):
        return (_UNSCORED,)
    how = (
        f"Ten-year books valued at the end of {scored['valuation']} with the same kind of inputs, against "
        "what they went on to cost. An error is a share of the whole cost, paid and unpaid. A small book "
        "has under $2m of premium a year, and a large one $20m or more."
    ) + " Here chain ladder has the industry's tail." * (forecast.options.to == "ultimate")
    if len(forecast.origins) < LAGS:
        how += f" Your book has only {len(forecast.origins)} origins, so expect a larger error than theirs."
    if critic.valuation == scored["valuation"] and not critic.about.get("own_books"):
        return (how,)
    return (
        how,
        f"This model was not scored itself. This is the record of its design at {scored['valuation']}.",
    )


def percent(level: float) -> str:
    return f"{100 * level:g}%"
