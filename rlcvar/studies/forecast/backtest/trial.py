"""One edition's triangles, with all that a method may know about them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import pandas as pd

from rlcvar.data.cas import EDITIONS
from rlcvar.errors import RlcvarError
from rlcvar.reserving.calibration import SIZE
from rlcvar.studies.forecast.backtest.calibration import PastErrors, past_errors
from rlcvar.studies.forecast.backtest.cases import Case, cases
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.model.books import Books, Horizon, Inputs
from rlcvar.studies.forecast.model.critic import Critic

OLDER, NEWER = (edition.years.start for edition in EDITIONS.values())
"""The editions' first accident years."""
KNOWN_AT = NEWER + SIZE - 1
_Worked = TypeVar("_Worked")


def edition_name(first_year: int) -> str:
    return f"{first_year}-{first_year + SIZE - 1}"


@dataclass(frozen=True)
class Trial:
    cases: list[Case]
    past: PastErrors | None
    """Mack's errors that were known by the valuation date, if any were."""
    draws: int
    seed: int
    """With `draws`, of each triangle's bootstrap."""
    horizon: Horizon | Literal["next_year"] = "lag10"
    inputs: Inputs = "paid"
    known: Books | None = None
    """The same triangles as books, at the valuation date. Mack and the bootstrap need none to lag 10."""
    model: Forecaster | Critic | None = None
    """Trained up to the valuation date. Its critic also holds the lines' patterns."""
    shared: dict[Any, Any] = field(default_factory=dict, compare=False)
    """Work that serves several methods or horizons. Copies of the trial share it."""

    @property
    def books(self) -> Books:
        assert self.known is not None, "this method needs books"
        return self.known.seen_with(self.inputs)

    @property
    def critic(self) -> Critic:
        assert self.model is not None, "this method needs a model"
        return self.model.critic if isinstance(self.model, Forecaster) else self.model

    def once(self, key: Any, work: Callable[[], _Worked]) -> _Worked:
        if key not in self.shared:
            self.shared[key] = work()
        return self.shared[key]


def trial_of(cells: pd.DataFrame, first_year: int, draws: int, seed: int) -> Trial:
    """It has no cases where the data lack the older edition's outcomes. `cells` has a `lob` column."""
    fitted = list(cases(cells, first_year, SIZE))
    if first_year == OLDER:  # the learned bounds would cover this edition by construction
        return Trial(fitted, None, draws, seed)
    if not fitted:
        raise RlcvarError(f"no insurer has a complete, positive triangle for {edition_name(NEWER)}")
    run_off = next(cases(cells, OLDER, SIZE), None)
    return Trial(fitted, past_errors(cells, (OLDER, NEWER), KNOWN_AT) if run_off else None, draws, seed)
