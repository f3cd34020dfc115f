"""A path: one insurer's accident year over ten lags, as a share of that year's premium."""

import hashlib
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.data.cas import LAGS

DECISIONS = LAGS - 1


@dataclass(frozen=True)
class Paths:
    """One row per path. `incurred` and `paid` have a column per lag, and NaN where it is not yet known."""

    company: NDArray[np.str_]
    accident_year: Ints
    premium: Floats
    incurred: Floats
    paid: Floats

    def __len__(self) -> int:
        return len(self.premium)

    def __getitem__(self, rows: Ints | Bools) -> Self:
        return type(self)(**{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    def sha256(self) -> str:
        amounts = np.column_stack([self.premium, self.incurred, self.paid])
        return hashlib.sha256(amounts.astype("<f8").tobytes()).hexdigest()
