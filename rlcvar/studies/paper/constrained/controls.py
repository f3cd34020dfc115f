"""What the constrained agent sees, what its action books, and what a decision costs.

By Rockafellar and Uryasev (2000), CVaR is the least over v of v + mean(max(S − v, 0))/0.05. So the Lagrangian
of the constraint is a price for each unit of shortfall beyond a threshold v. The agent does not see the
price. Its action is a curve of reserves against the price, which can only rise.
"""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.paper.problem.state import State

NAME, UNTRAINED = "constrained", "untrained"
LOWEST_PRICE, HIGHEST_PRICE = 5, 30_000  # in training
# At this price, it pays to fall short in 1 decision of 20. At any higher one, the VaR at 95% is 0.
NO_THRESHOLD_PRICE = 20
# The prices at which tails are measured. They lie closer where the threshold makes the tail move fast. The
# last ones carry the learned curves on, for lines whose worst years would put a tight limit out of reach.
PRICES = np.concatenate(
    [
        np.geomspace(LOWEST_PRICE, NO_THRESHOLD_PRICE, 14, endpoint=False),
        np.geomspace(NO_THRESHOLD_PRICE, HIGHEST_PRICE, 26),
        np.geomspace(1e5, 1e7, 7),
    ]
)
ACTIONS = ("margin", "margin_slope", "floor_buffer")
ACTION_BOUND = 4

# Each input's centre and spread, near those of the CAS's training years, and its noise in training, in
# spreads. Size and line nearly identify an insurer, so they get the most.
INPUTS = {
    "loss": (0.7, 0.3, 0.2),
    "root_unpaid": (0.35, 0.25, 0.16),
    "volatility": (0.3, 0.25, 0.2),
    "shock": (1.4, 0.4, 0.2),
    "regime": (1.5, 1.1, 0.18),
    "lag": (4, 2.6, 0.2),
    "first_lag": (0.1, 0.3, 0),
    "size": (9.3, 1.8, 0.4),
    "estimate_above_loss": (0.04, 0.1, 0.16),
    "estimate_above_floor": (0.15, 0.18, 0.17),
    "settled_volatility": (0.2, 0.22, 0.22),
}
LINE_INPUT = (0.17, 0.6, 0.8)  # one for each line, which is 1 on that line
_INPUT_BOUND = 10  # spreads
_FAR_FROM_FLOOR = 0.3

_THRESHOLD_SLOPE = 0.3  # for each unit of log price under NO_THRESHOLD_PRICE
_LEAST_SCALE = 0.1  # of a margin: a year with nothing unpaid can still reopen
_FLOOR_BUFFER, _FLOOR_BUFFER_STEP = 0.1, 0.05  # at an action of 0, and for each unit of it
_LARGEST_EXPONENT = 5  # a margin of 74 times its scale


@dataclass(frozen=True)
class Observer:
    """`window` and `scale` are those of the volatility."""

    lines: int
    window: int
    scale: float

    @property
    def scaling(self) -> Floats:
        """Three rows: each input's centre, spread and noise."""
        return np.array([*INPUTS.values(), *[LINE_INPUT] * self.lines], np.float32).T

    def observe(self, state: State, estimate: Floats, line: Ints | int) -> Floats:
        """Return a row per episode and a column per input, in spreads from its centre."""
        count = len(estimate)
        # Next year's volatility, and so its floor, if the loss stays where it is.
        changes = np.diff(state.known.loss[max(state.t + 1 - self.window, 0) :], axis=0)
        settled = np.minimum(np.sqrt(np.square(changes).sum(axis=0) / (len(changes) + 1)) / self.scale, 1)
        inputs: dict[str, Floats | Ints | int] = {
            "loss": state.loss,
            "root_unpaid": np.sqrt(state.unpaid),
            "volatility": state.volatility,
            "shock": state.shock,
            "regime": state.regime,
            "lag": state.t,
            "first_lag": state.t == 0,
            "size": np.log(state.premium),
            "estimate_above_loss": estimate - state.loss,
            "estimate_above_floor": (estimate - state.floor).clip(-_FAR_FROM_FLOOR, _FAR_FROM_FLOOR),
            "settled_volatility": settled,
        }
        seen = np.zeros((count, len(INPUTS) + self.lines), np.float32)
        for column, name in enumerate(INPUTS):
            seen[:, column] = inputs[name]
        seen[np.arange(count), len(INPUTS) + line] = 1
        centre, spread, _ = self.scaling
        return ((seen - centre) / spread).clip(-_INPUT_BOUND, _INPUT_BOUND)


def threshold_at(price: Floats | float) -> Floats:
    """The shortfall that costs nothing. It stands for the VaR, which is 0 unless the limit is loose."""
    return _THRESHOLD_SLOPE * np.maximum(np.log(NO_THRESHOLD_PRICE / price), 0)


def book(actions: Floats, state: State, estimate: Floats, price: Floats | float) -> Floats:
    """The reserve at `price`. `actions` has a row for each of `ACTIONS`, and episodes in its last axis.

    Whatever the actions, a higher price never books less, and nothing is booked under what has been paid.
    """
    level, slope, buffer = actions.clip(-ACTION_BOUND, ACTION_BOUND)
    # These constants only size the actions, so that 0 is a sensible start and 1 a sensible change.
    exponent = level / 2 + np.exp(slope / 2) * np.log(price / 2) / 8
    margin = (state.unpaid + _LEAST_SCALE) * np.sinh(np.minimum(exponent, _LARGEST_EXPONENT))
    least = np.maximum(state.floor + _FLOOR_BUFFER + _FLOOR_BUFFER_STEP * buffer, state.paid)
    return np.maximum(estimate + margin - threshold_at(price), least)


def lagrangian(after: State, price: Floats, threshold: Floats, breach: float) -> Floats:
    """What the decision that led to `after` costs. No action moves the loss, so R − L serves for capital."""
    cost = (
        after.reserve
        - after.loss
        + price * np.maximum(after.shortfall - threshold, 0)
        + breach * after.breach
    )
    # This moves no price's optimum, and keeps the rare large costs of high prices from drowning the rest.
    return cost / (1 + price / NO_THRESHOLD_PRICE)
