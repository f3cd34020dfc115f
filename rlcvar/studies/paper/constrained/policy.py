"""The trained constrained agent, run with NumPy alone."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError, one_of
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import reading
from rlcvar.studies.paper.constrained.controls import NAME, PRICES, Observer, book
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.state import State

# Weights and tails mean nothing apart from the inputs, actions and prices in `controls`, which this numbers.
_DESIGN = 1
LEAST_TAIL = 1e-9  # a logarithm needs more than 0


def place_of(limit: float, tails: Sequence[float] | Floats) -> float:
    """Where falling `tails` first meet `limit`, as an index with a fraction; the last if they never do."""
    logs = np.log(np.maximum(tails, LEAST_TAIL))
    wanted = np.log(max(limit, LEAST_TAIL))
    meeting = np.flatnonzero(logs <= wanted)
    if not len(meeting):
        return len(logs) - 1
    if not (first := int(meeting[0])):
        return 0
    return float(first - (wanted - logs[first]) / (logs[first - 1] - logs[first]))


def price_at(place: float) -> float:
    return float(np.exp(np.interp(place, np.arange(len(PRICES)), np.log(PRICES))))


def checked_limit(limit: Any) -> float:
    """A share of premium, from a number or from text such as 0.05 or 5%."""
    text = str(limit).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = np.nan
    if not 0 < share < 1:
        raise RlcvarError(
            f"the limit is a share of premium between 0 and 1, such as 0.05 or 5%, not {limit!r}"
        )
    return share


@dataclass(frozen=True)
class FoldNetwork:
    """Trained with one fold of the insurers left out."""

    observer: Observer
    estimates: list[BestEstimate]
    """One for each line."""
    layers: list[Floats]
    """A matrix per layer, with a row per unit and its bias in the last column."""

    def actions(self, observations: Floats) -> Floats:
        units = observations.T
        for layer in self.layers[:-1]:
            units = np.maximum(layer[:, :-1] @ units + layer[:, -1:], 0)
        return self.layers[-1][:, :-1] @ units + self.layers[-1][:, -1:]

    def reserves(self, state: State, line: int, price: Floats | float) -> Floats:
        """A column of prices gives a row for each."""
        estimate = self.estimates[line].now(state)
        actions = self.actions(self.observer.observe(state, estimate, line))
        return book(actions.astype(float), state, estimate, price)


@dataclass(frozen=True)
class ConstrainedPolicy:
    """Books the mean of its networks' reserves. CVaR is convex, so its tail is at most their mean tail."""

    lobs: list[str]
    networks: list[FoldNetwork]
    about: dict[str, Any]
    """Its settings and library versions, and the hashes of its training paths."""
    tails: dict[str, list[float]] = field(default_factory=dict)
    """For each line, the limit that each of `PRICES` meets on training insurers that a network left out."""

    def tightest_limit(self, lob: str) -> float:
        if not self.tails:
            raise RlcvarError(
                "this policy is from part-way through training, and has no prices for limits. "
                "Use results/constrained/seed{seed}/policy.npz or results/constrained/policy.npz."
            )
        return self.tails[one_of("lob", lob, self.lobs)][-1]

    def price(self, limit: float | str, lob: str) -> float:
        """The least price of a unit of shortfall that meets `limit`, a share of premium, on `lob`."""
        if (share := checked_limit(limit)) < (tightest := self.tightest_limit(lob)):
            raise RlcvarError(out_of_reach(share, lob, tightest))
        return price_at(place_of(share, self.tails[lob]))

    def at_limit(self, limit: float | str, lob: str) -> "PricedPolicy":
        """The policy for one line and limit. Its `next_reserve(state)` gives the ultimates to book."""
        return self.at_price(self.price(limit, lob), lob)

    def at_price(self, price: float, lob: str) -> "PricedPolicy":
        return PricedPolicy(self.networks, self.lobs.index(one_of("lob", lob, self.lobs)), price)

    def save(self, path: Path) -> None:
        arrays = {
            f"fold{fold}.layer{depth}": layer
            for fold, network in enumerate(self.networks)
            for depth, layer in enumerate(network.layers)
        }
        description = {
            "agent": NAME,
            "lobs": self.lobs,
            "observer": asdict(self.networks[0].observer),
            "estimates": [[asdict(each) for each in network.estimates] for network in self.networks],
            "design": _DESIGN,
            "tails": self.tails,
            "about": self.about,
        }
        write_archive(path, "policy", arrays, description)

    @classmethod
    def from_archive(cls, arrays: dict[str, np.ndarray], saved: dict[str, Any]) -> Self:
        if saved["design"] > _DESIGN:
            raise RlcvarError("this constrained policy comes from a later release. Upgrade rlcvar to use it.")
        depths = range(len(arrays) // len(saved["estimates"]))
        networks = [
            FoldNetwork(
                Observer(**saved["observer"]),
                [BestEstimate(**each) for each in estimates],
                [arrays[f"fold{fold}.layer{depth}"] for depth in depths],
            )
            for fold, estimates in enumerate(saved["estimates"])
        ]
        return cls(saved["lobs"], networks, saved["about"], saved["tails"])

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays, saved = read_archive(path, "policy")
        with reading(path):
            return cls.from_archive(arrays, saved)


@dataclass(frozen=True)
class PricedPolicy:
    networks: list[FoldNetwork]
    line: int
    price: float

    def next_reserve(self, state: State) -> Floats:
        return self._mean(lambda network: network.reserves(state, self.line, self.price))

    def estimate(self, state: State) -> Floats:
        """The incurred expected a year on."""
        return self._mean(lambda network: network.estimates[self.line].now(state))

    def _mean(self, figure: Callable[[FoldNetwork], Floats]) -> Floats:
        return np.mean([figure(network) for network in self.networks], axis=0)


def held(low: float, high: float, limit: float) -> str:
    """Whether the limit held: "unclear" unless the tail's whole interval lies on one side of it."""
    return "yes" if high <= limit else "no" if low > limit else "unclear"


def out_of_reach(limit: float, lob: str, tightest: float) -> str:
    # Rounded up, so that the figure that is named can be asked for.
    return (
        f"a limit of {limit:g} is out of reach on {lob}: the tightest that the training insurers "
        f"support there is {np.ceil(round(tightest * 1e4, 9)) / 1e4:g}"
    )
