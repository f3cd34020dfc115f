"""The methods of the study, and what sets one fit of a method apart."""

from typing import Literal

from rlcvar.config.base import Settings
from rlcvar.config.group import Scenario

ESTIMATES = {"booked": "booked", "chain_ladder": "case"}
"""The methods that hold one of the views as it stands."""
RULES = {
    "classical_rule": ("paid", "case", "cape_cod", "booked"),
    "booked_rule": ("booked",),
    "forecast_rule": ("median",),
    "pooled_rule": ("median",),
}
"""The band rules, each with the views that it blends, as far as its inputs have them."""
UNTRAINED = "agent_untrained"
"""Where every training starts. It is already a band rule, so this shows what the training adds."""
AGENTS = ("agent_alone", "agent")
OTHER_SCENARIO = "agent_other_scenario"
"""`agent`, scored in the scenario that it was not trained in."""
METHODS = (*ESTIMATES, *RULES, UNTRAINED, *AGENTS, OTHER_SCENARIO)
NEED_BOOKED = ("booked", "booked_rule")
"""These see the booked figure whatever the inputs, so that both halves of a table can show them."""

Trial = Literal["test", "held_out", "frontier"]
"""On the newer groups; cross-validated over the older; or on the newer, with another weight on shortfalls."""


class Fit(Settings):
    method: str
    scenario: Scenario = "history"
    trial: Trial = "test"
    short_weight: float | None = None

    def name(self, part: int = 0) -> str:
        """In a file of policies. A cross-validation has a part for each fold."""
        weight = [] if self.short_weight is None else [f"{self.short_weight:g}"]
        return "/".join([self.trial, *weight, self.scenario, self.method, str(part)])
