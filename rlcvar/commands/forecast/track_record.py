"""What the model was trained on, and how it did on books like this one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.estimate import MixForecast
from rlcvar.commands.forecast.figures import percent
from rlcvar.commands.shared.result import Column, Kind, Result, Table, column
from rlcvar.reserving.calibration import ALL_LINES
from rlcvar.studies.forecast.model.books import LAGS

_UNSCORED = "This model has no track record. The workflow's results/forecast/model.npz has one."
_ENOUGH = 20
"""A track record on fewer books than this says little."""


@dataclass(frozen=True)
class PastBooks:
    books: str
    count: int
    error: float
    chain_ladder_error: float
    coverage: float
    """How often the reserve at the chosen confidence was enough."""
    coverage_95: float
    error_of_median: float | None
    mape: float | None
    bias: float | None
    """These three are unknown for a model of the first design, whose `error` is that of its median."""


def past_books(forecast: BookForecast) -> list[PastBooks]:
    """The scored groups that this book belongs to, the most alike first."""
    scored, method, size = forecast.scored_as()
    if not scored:
        return []
    size, lob, found = size or ALL_LINES, forecast.lob or ALL_LINES, []
    for group in dict.fromkeys([(lob, size), (lob, ALL_LINES), (ALL_LINES, size), (ALL_LINES, ALL_LINES)]):
        if record := scored["records"].get(
            " ".join([method, forecast.book.inputs, forecast.options.to, *group])
        ):
            name = " ".join(word for word in reversed(group) if word != ALL_LINES) or ALL_LINES
            held = np.interp([forecast.options.level, 0.95], scored["levels"], record["coverage"])
            errors = record["error"], record["chain_ladder_error"]
            others = (record.get(key) for key in ("error_of_median", "mape", "bias"))
            found.append(PastBooks(name, record["triangles"], *errors, *held, *others))
    return found


def most_alike(forecast: BookForecast) -> PastBooks | None:
    return next((group for group in past_books(forecast) if group.count >= _ENOUGH), None)


def provenance(forecast: BookForecast) -> str:
    critic = forecast.critic
    about = critic.about
    own = f", and from {', '.join(about['own_books'])}" if about.get("own_books") else ""
    upper = " It saw upper triangles only." if about["upper_triangles_only"] else ""
    if isinstance(forecast, MixForecast):
        limits = "It also learned from simulated books, and knows no inflation but your file's."
    else:
        limits = "It was tested on insurers that survived, and knows no other market or later inflation."
    return (
        f"The model learned from US insurers' Schedule P data{own}: accident years "
        f"{about['years'][0]}–{about['years'][1]}, as known in {critic.valuation}.{upper} {limits}"
    )


def track_record(forecast: BookForecast) -> Result:
    if not (groups := past_books(forecast)):
        return Result(warnings=(_UNSCORED,))
    columns, notes = record_columns(groups, forecast.options.level), record_notes(forecast)
    answer = []
    if alike := most_alike(forecast):
        books = "US books" if alike.books == ALL_LINES else f"{alike.books} US books"
        answer.append(
            f"In a back-test on {alike.count} {books} of ten years, the {percent(forecast.options.level)} "
            f"figure was enough for {alike.coverage:.0%}."
        )
    return Result(
        tables=(Table("track_record", "Track record on US books", columns, notes),), answer=tuple(answer)
    )


def record_columns(groups: Sequence[PastBooks | None], level: float) -> tuple[Column, ...]:
    shown: list[tuple[str, str, Kind]] = [
        ("books", "Books", "text"),
        ("count", "How many", "count"),
        ("error", "Typical error", "share"),
        ("error_of_median", "The median's", "share"),
        ("chain_ladder_error", "Chain ladder's", "share"),
        ("mape", "Mean error", "share"),
        ("bias", "Bias", "share"),
        ("coverage", f"{percent(level)} reserve held", "share"),
        ("coverage_95", "95% bound held", "share"),
    ]
    return tuple(column(*each, [getattr(group, each[0], None) for group in groups]) for each in shown)


def record_notes(forecast: BookForecast) -> tuple[str, ...]:
    critic = forecast.critic
    if not (scored := forecast.scored_as()[0]):
        return (_UNSCORED,)
    figure = "best estimate" if isinstance(forecast, MixForecast) else "median"
    how = (
        f"Ten-year US books valued at the end of {scored['valuation']} with the same kind of inputs, against "
        f"what they went on to cost. An error is that of the {figure}, as a share of the whole cost, paid "
        "and unpaid, and half the books had less than the typical one. Bias is a share of what was still to "
        "pay. A small book has under $2m of premium a year, and a large one $20m or more."
    )
    if forecast.options.to == "ultimate":
        how += " Here chain ladder has the industry's tail."
    if (origins := len(forecast.book.written.origins)) < LAGS:
        how += f" Your book has only {origins} origins, so expect a larger error than theirs."
    if critic.valuation == scored["valuation"] and not critic.about.get("own_books"):
        return (how,)
    return (
        how,
        f"This model was not scored itself. This is the track record of its design at {scored['valuation']}.",
    )
