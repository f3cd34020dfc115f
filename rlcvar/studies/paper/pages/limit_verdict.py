"""The verdict on the constrained agent in plain words, from the `limit` and `limit_summary` tables."""

from dataclasses import dataclass

import pandas as pd

from rlcvar.studies.paper.constrained.controls import NAME, UNTRAINED
from rlcvar.studies.paper.constrained.opponents import RULE
from rlcvar.studies.paper.constrained.policy import out_of_reach
from rlcvar.studies.paper.pages.wording import listed, sentence, span


@dataclass(frozen=True)
class LimitVerdict:
    summary: list[str]
    """What it saves, and whether the limit held."""
    details: list[str]


def limit_verdict(limit: pd.DataFrame, summary: pd.DataFrame) -> LimitVerdict:
    means, ours = summary.set_index("method").to_dict("index"), limit[limit["method"] == NAME]
    agent, details = means[NAME], []
    if pd.notna(agent["capital_ratio"]):
        details.append(
            f"With breaches of the floor counted in, the agent's ratio to the rule is "
            f"{agent['ratio_with_breaches']:.2f}. Before training, its two ratios were "
            f"{means[UNTRAINED]['capital_ratio']:.2f} and {means[UNTRAINED]['ratio_with_breaches']:.2f}."
        )
    details.append(f"Given the same limits, the rule {_tally(means[RULE])}.")
    details += [
        sentence(out_of_reach(row["limit"], row["lob"], row["tightest_limit"]))
        for row in ours[ours["in_reach"] == "no"].to_dict("records")
    ]
    return LimitVerdict([_saving(agent), _holding(agent, ours)], details)


def _saving(agent: dict) -> str:
    opening = "Given a limit on its tail, the constrained agent"
    if pd.isna(agent["capital_ratio"]):
        return (
            f"{opening} leaves tails that the tuned rule's curve does not cover, so the two are not compared."
        )
    text = "{} holds {} capital than a tuned rule needs for the same tail {}.".format(
        opening, *_gap(agent, "capital_ratio")
    )
    if pd.notna(agent["ratio_to_richer_rule"]):
        text += " Against a richer rule, which also sees volatility and size, it holds {} {}.".format(
            *_gap(agent, "ratio_to_richer_rule")
        )
    return text


def _gap(agent: dict, name: str) -> tuple[str, str]:
    """A ratio in words, and then in figures."""
    ratio, low, high = (agent[f"{name}{part}"] for part in ("", "_low", "_high"))
    doubt = ", which is not a clear difference" if low <= 1 <= high else ""
    return (
        f"{abs(1 - ratio):.0%} {'less' if ratio < 1 else 'more'}",
        f"({ratio:.2f} times as much, between {low:.2f} and {high:.2f}){doubt}",
    )


def _tally(means: dict) -> str:
    return (
        f"clearly met the limit in {means['held_yes']} of {means['cases']} cases, "
        f"and clearly exceeded it in {means['held_no']}"
    )


def _holding(agent: dict, ours: pd.DataFrame) -> str:
    text = f"The limit is no guarantee: on the test years the agent {_tally(agent)}."
    over = (ours["cvar95"] / ours["limit"])[ours["held"] == "no"]
    if len(over):
        lobs = ours.loc[over.index, "lob"].unique()
        text += f" Those are on {listed(lobs)}, where the tail was {span(list(over), '.1f')} times the limit."
    return text
