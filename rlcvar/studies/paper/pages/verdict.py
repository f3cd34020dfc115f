"""The verdict in plain words, computed from the `comparison`, `intervals` and `claims` tables.

A difference is called better, worse, more or less only where its interval leaves out 0 and, for
better and worse, every seed agrees.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from rlcvar.config.economy import Weights
from rlcvar.config.names import HYBRID, PAPER_AGENT
from rlcvar.studies.paper.evaluation.metrics import TAIL_LEVEL
from rlcvar.studies.paper.pages.claim_summary import ClaimGroup, claim_groups, claim_tally
from rlcvar.studies.paper.pages.wording import listed, on_lines, sentence, span

_NAMES = {
    PAPER_AGENT: "the paper's agent",
    HYBRID: "the hybrid",
    "rule": "the rule",
    "chain_ladder": "chain ladder re-estimated yearly",
    "chain_ladder_capped": "chain ladder under the paper's cap",
}
_METRICS = {"cvar95": "tail shortfall", "cost": "cost"}
_VERDICTS = {"better": "better", "worse": "worse", "unclear": "not clearly different"}
_PAPER_WEIGHTS = (5, 8, 1)  # λ₁ to λ₃


@dataclass(frozen=True)
class Verdict:
    summary: list[str]
    """Up to three plain sentences, for the top of a page."""
    caution: str
    """What the weights imply, without which the tails would mislead."""
    contests: list[tuple[str, str]]
    """Who met whom, and how it went."""
    tally: str
    claims: list[ClaimGroup]


def verdict(
    comparison: pd.DataFrame,
    intervals: pd.DataFrame,
    claims: pd.DataFrame,
    agents: Sequence[str],
    weights: Weights,
    decimals: int,
) -> Verdict:
    def contest(method: str, against: str) -> Contest:
        return Contest(comparison, intervals, method, against, decimals)

    challengers = [agent for agent in agents if agent != PAPER_AGENT]
    foremost = dict.fromkeys([agents[0], *challengers[:1]])
    summary = [contest(agent, "chain_ladder").in_plain_words() for agent in foremost]
    summary.append(_learning([contest(agent, "rule") for agent in agents]))

    pairs = [(agent, against) for agent in agents for against in ("chain_ladder", "rule")]
    if PAPER_AGENT in agents:
        pairs.insert(pairs.index((PAPER_AGENT, "chain_ladder")), (PAPER_AGENT, "chain_ladder_capped"))
    contests = [contest(*pair).in_full() for pair in [*pairs, ("rule", "chain_ladder")]]
    return Verdict(summary, caution(weights), contests, claim_tally(claims), claim_groups(claims))


def _name(method: str) -> str:
    return _NAMES.get(method, f"the method {method}")


class Contest:
    """One method against another, on every line."""

    def __init__(
        self, comparison: pd.DataFrame, intervals: pd.DataFrame, method: str, against: str, decimals: int
    ) -> None:
        self.method, self.against, self.decimals = method, against, decimals
        pair = (intervals["method"] == method) & (intervals["against"] == against)
        self.rows = intervals[pair].set_index("lob")
        self.lobs = list(self.rows.index)
        self.ours, self.theirs = (
            comparison[comparison["method"] == name].set_index("lob") for name in (method, against)
        )

    def lines_where(self, metric: str, outcome: str) -> list[str]:
        return list(self.rows.index[self.rows[f"{metric}_verdict"] == outcome])

    def _outcomes(self, metric: str) -> str:
        return "; ".join(
            f"{words} {on_lines(lobs, self.lobs)}{self._ratio(metric, lobs, 'as large')}"
            for outcome, words in _VERDICTS.items()
            if (lobs := self.lines_where(metric, outcome))
        )

    def _ratio(self, metric: str, lobs: list[str], words: str) -> str:
        ours, theirs = self.ours.loc[lobs, metric], self.theirs.loc[lobs, metric]
        if (theirs <= 0).any() or (ours < 0).any():
            return ""
        return f" ({span(list(ours / theirs), '.2f')} times {words})"

    def _capitals(self) -> Iterator[str]:
        more, less = self.rows["capital_difference_low"] > 0, self.rows["capital_difference_high"] < 0
        for word, where in (("more", more), ("less", less)):
            if lobs := list(self.rows.index[where]):
                amount = span(list(self.rows.loc[lobs, "capital_difference"].abs()), f".{self.decimals}f")
                ratio = self._ratio("capital", lobs, "as much")
                yield f"{word} capital {on_lines(lobs, self.lobs)}, by {amount} of premium{ratio}"
        if lobs := list(self.rows.index[~more & ~less]):
            yield f"neither clearly more nor less capital {on_lines(lobs, self.lobs)}"

    def _capital(self) -> str:
        return sentence(f"it holds {'; '.join(self._capitals())}")

    def _its(self, *metrics: str) -> list[str]:
        return [sentence(f"its {_METRICS[metric]} is {self._outcomes(metric)}") for metric in metrics]

    def in_plain_words(self) -> str:
        tail, capital = (self._ratio(metric, self.lobs, "").strip("( )") for metric in ("cvar95", "capital"))
        subject, opponent = _name(self.method), _name(self.against)
        if not tail:
            return " ".join(self.in_full())
        holding = f", and it holds {capital} the capital" if capital else ""
        return sentence(f"in its worst years, {subject} falls short by {tail} as much as {opponent}{holding}")

    def in_full(self) -> tuple[str, str]:
        heading = sentence(f"{_name(self.method)} against {_name(self.against)}")
        return heading, " ".join([*self._its(*_METRICS), self._capital()])


def _learning(against_rule: list[Contest]) -> str:
    """Whether any agent has a lower cost than the rule, line by line."""
    lobs = against_rule[0].lobs
    wins = [lob for lob in lobs if any(lob in each.lines_where("cost", "better") for each in against_rule)]
    losses = [lob for lob in lobs if all(lob in each.lines_where("cost", "worse") for each in against_rule)]
    draws = [lob for lob in lobs if lob not in wins + losses]
    findings = [
        ("wins {}", wins),
        ("is not clearly different {}", draws),
        ("loses {}", losses),
    ]
    clauses = [words.format(on_lines(where, lobs)) for words, where in findings if where]
    return sentence(f"against a tuned four-number rule, on overall cost, learning {'; '.join(clauses)}")


def at_equal_capital(table: pd.DataFrame) -> list[str]:
    """How the hybrid's frontier lies against the rule's, from the `equal_capital` table."""
    findings = []
    for scenarios, setting in (("mix", "on the regime mix"), ("history", "on real history")):
        rows = table[(table["scenarios"] == scenarios) & (table["against"] == "rule")]
        if len(rows):
            counts = rows["cvar95_verdict"].value_counts()
            tally = listed(
                f"{words} at {counts[each]}" for each, words in _VERDICTS.items() if each in counts
            )
            findings.append(
                f"At equal capital {setting}, the hybrid's tail against the rule's is {tally} of the "
                f"points compared ({len(rows)}, on {listed(rows['lob'].unique())})."
            )
    return findings


def cheapest_quantile(weights: Weights) -> float:
    """The quantile of next year's loss at which one more unit of reserve costs as much as it saves.

    With a share p of decisions short, that unit costs λ₃·(1 − p) and saves (λ₁ + λ₃)·p + λ₂·min(p/0.05, 1).
    """
    if not weights.inefficiency:
        return 1
    spread = weights.shortfall + 2 * weights.inefficiency
    within_tail = weights.inefficiency / (spread + weights.tail / (1 - TAIL_LEVEL))
    beyond_tail = (weights.inefficiency - weights.tail) / spread
    return 1 - max(within_tail, beyond_tail)


def caution(weights: Weights) -> str:
    chosen = (weights.shortfall, weights.tail, weights.inefficiency)
    whose = "The paper's weights" if chosen == _PAPER_WEIGHTS else "The weights in cost"
    quantile = cheapest_quantile(weights)
    implied = (
        f"imply reserving near the {_ordinal(100 * quantile)} percentile of next year's loss ({quantile:.1%})"
        if quantile < 1
        else "charge nothing for a reserve that is too high"
    )
    return (
        "Anyone can shrink a tail by holding more, so read each tail beside its capital. "
        f"{whose} (λ₁ = {chosen[0]:g}, λ₂ = {chosen[1]:g}, λ₃ = {chosen[2]:g}) {implied}. "
        "Chain ladder aims at the mean, and carries no margin."
    )


def _ordinal(percent: float) -> str:
    whole = min(round(percent), 99)  # never under 50, so the teens do not arise
    return str(whole) + {1: "st", 2: "nd", 3: "rd"}.get(whole % 10, "th")
