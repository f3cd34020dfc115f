"""The tests behind the `claims` table, on one line."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, nan

import numpy as np

from rlcvar.config.agent import Agent
from rlcvar.config.names import PAPER_AGENT
from rlcvar.config.report import Claims, ColdRegime
from rlcvar.pipeline.intervals import MethodScores
from rlcvar.studies.paper.claims.inputs import PaperInputs
from rlcvar.studies.paper.evaluation.scoring import MIX

VERDICTS = ("not tested", "fails", "unclear", "holds")  # a claim gets the first that any opponent gives it
_CALM, _RECESSION = 0, 3


class ClaimInputs(PaperInputs):
    claims: Claims
    cold_regime: ColdRegime


@dataclass(frozen=True)
class ClaimResult:
    ours: float
    theirs: float
    """The opponent's figure, or the limit where there is no opponent."""
    room: float
    """By how much the test is passed; below 0 it is failed."""
    verdict: str


NOT_TESTED = ClaimResult(nan, nan, nan, "not tested")


def _finding(ours: float, theirs: float, room: float, clear: bool = True) -> ClaimResult:
    return ClaimResult(ours, theirs, room, "fails" if room < 0 else "holds" if clear else "unclear")


def _strictly(ours: float, theirs: float, room: float) -> ClaimResult:
    """For a test that a tie fails."""
    return ClaimResult(ours, theirs, room, "holds" if room > 0 else "fails")


def _at_most(ours: float, limit: float) -> ClaimResult:
    return _finding(ours, limit, limit - ours)


def _below(ours: float, limit: float) -> ClaimResult:
    return _strictly(ours, limit, limit - ours)


def _lower(ours: MethodScores, theirs: MethodScores, metric: str, factor: float = 1) -> ClaimResult:
    room = factor * theirs[metric] - ours[metric]
    return _finding(ours[metric], theirs[metric], room, ours.minus(theirs, metric).clear_sign < 0)


def _higher(ours: MethodScores, theirs: MethodScores, metric: str) -> ClaimResult:
    room = ours[metric] - theirs[metric]
    return _finding(ours[metric], theirs[metric], room, ours.minus(theirs, metric).clear_sign > 0)


def _growth(before: float, after: float) -> float:
    return after / before if before else inf if after else 1.0


def _change(before: float, after: float) -> float:
    """As a share of the size of `before`, since ces can be negative."""
    return (after - before) / abs(before) if before else inf if after > 0 else 0.0


class ClaimTests:
    def __init__(self, inputs: ClaimInputs, lob: str) -> None:
        self.inputs, self.lob, self.limits, self.cold = inputs, lob, inputs.claims, inputs.cold_regime
        self.agent = self._result(PAPER_AGENT)
        self.usual = inputs.variants[PAPER_AGENT]
        self.variants = {name: inputs.variants[name] for name in inputs.agents if lob in inputs.variant_lobs}

    def _result(self, method: str, regime: int = MIX, checkpoint: int | None = None) -> MethodScores:
        return self.inputs.stochastic.get(self.lob, method, regime, checkpoint)

    # On the regime mix

    def lower(self, method: str, metric: str, factor: float) -> ClaimResult:
        return _lower(self.agent, self._result(method), metric, factor)

    def efficiency(self, method: str, allowance: float) -> ClaimResult:
        theirs = self._result(method)
        gain = self.agent.minus(theirs, "ces")
        return _finding(self.agent["ces"], theirs["ces"], gain.value + allowance, gain.low > -allowance)

    def largest_gains(self, method: str) -> ClaimResult:
        theirs = self._result(method)
        change = {
            metric: _change(theirs[metric], self.agent[metric]) for metric in ("cvar95", "rvr", "rar", "ces")
        }
        lead = -max(change["cvar95"], change["rvr"]) - max(change["rar"], change["ces"], 0)
        return _strictly(nan, lead, lead)

    # Under fixed shocks

    def _by_shock(self, method: str, metric: str, judge: Callable[[list[float]], ClaimResult]) -> ClaimResult:
        scores = self.inputs.fixed_shock
        figures = [scores.get(self.lob, method, shock)[metric] for shock in scores.conditions()]
        return judge(figures) if len(figures) > 1 else NOT_TESTED

    def adequacy_declines(self) -> ClaimResult:
        return self._by_shock(PAPER_AGENT, "rar", lambda rar: _below(float(np.diff(rar).max()), 0))

    def tail_controlled(self) -> ClaimResult:
        return self._by_shock(
            PAPER_AGENT, "cvar95", lambda tail: _below(_growth(tail[0], tail[-1]), self.limits.sharp)
        )

    def breaches_bounded(self) -> ClaimResult:
        return self._by_shock(PAPER_AGENT, "rvr", lambda rvr: _at_most(max(rvr), self.limits.bounded_rvr))

    def breaches_rise(self, method: str) -> ClaimResult:
        return self._by_shock(method, "rvr", lambda rvr: self._sharp(_growth(rvr[0], rvr[-1])))

    def _sharp(self, growth: float) -> ClaimResult:
        return _finding(nan, growth, growth - self.limits.sharp)

    # Across the curriculum

    def _cold(self) -> MethodScores:
        return self._result(PAPER_AGENT, self.cold.scored_on, self.cold.trained_through)

    def cold_tail(self) -> ClaimResult:
        cold, full = self._cold()["cvar95"], self._result(PAPER_AGENT, self.cold.scored_on)["cvar95"]
        return _finding(cold, full, self.limits.sharp * full - cold)

    def cold_breaches(self) -> ClaimResult:
        return _at_most(self._cold()["rvr"], self.limits.bounded_rvr)

    def both_rise(self, method: str) -> ClaimResult:
        calm, stressed = self._result(method, _CALM), self._result(method, self.cold.scored_on)
        return self._sharp(min(_growth(calm[metric], stressed[metric]) for metric in ("cvar95", "rvr")))

    def no_forgetting(self) -> ClaimResult:
        last, first = (self._result(PAPER_AGENT, _CALM, checkpoint)["cvar95"] for checkpoint in (None, 0))
        return _finding(last, first, (1 + self.limits.material) * first - last)

    # Among the retrained variants, which are found by their settings, whatever they are called

    def _fixed_alphas(self) -> dict[str, Agent]:
        return {
            name: agent
            for name, agent in self.variants.items()
            if not agent.reward.alpha_slope and agent.reward.weights == self.usual.reward.weights
        }

    def higher_alpha(self, metric: str) -> ClaimResult:
        names = {
            agent.reward.alpha: name
            for name, agent in self._fixed_alphas().items()
            if agent.floor == self.usual.floor
        }
        if len(names) < 2:
            return NOT_TESTED
        return _lower(self._result(names[max(names)]), self._result(names[min(names)]), metric)

    def stricter_floor(self) -> ClaimResult:
        for strict, agent in self.variants.items():
            for usual, twin in self.variants.items():
                if (
                    agent.floor.base > twin.floor.base
                    and agent.model_copy(update={"floor": twin.floor}) == twin
                ):
                    return _lower(self._result(strict), self._result(usual), "ces")
        return NOT_TESTED

    def stable_gains(self, method: str) -> ClaimResult:
        worst = max(
            map(self._result, self._fixed_alphas()), key=lambda result: result["cvar95"], default=None
        )
        return _lower(worst, self._result(method), "cvar95") if worst else NOT_TESTED

    def _reweighted(self, weight: str) -> dict[float, str]:
        """The variants that differ from the usual agent in this weight alone, by its value."""
        found = {}
        for name, agent in self.variants.items():
            settings = agent.model_dump()
            value = settings["reward"]["weights"][weight]
            settings["reward"]["weights"][weight] = getattr(self.usual.reward.weights, weight)
            if settings == self.usual.model_dump():
                found[value] = name
        return found

    def tail_penalty(self) -> ClaimResult:
        without = self._reweighted("tail").get(0, PAPER_AGENT)
        return NOT_TESTED if without == PAPER_AGENT else _lower(self.agent, self._result(without), "cvar95")

    def _raised(self, weight: str, metric: str, regime: int) -> ClaimResult:
        names = self._reweighted(weight)
        if not names or names[max(names)] == PAPER_AGENT:
            return NOT_TESTED
        return _higher(self._result(names[max(names)], regime), self._result(PAPER_AGENT, regime), metric)

    def more_cautious(self) -> ClaimResult:
        return self._raised("tail", "capital", _RECESSION)

    def oscillates(self) -> ClaimResult:
        return self._raised("inefficiency", "reversal_rate", MIX)
