"""The `claims` table in words: one entry per claim, whatever the number of lines."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from rlcvar.config.names import WAYS
from rlcvar.studies.paper.pages.wording import listed, sentence

PAPER_LINES = ("wkcomp", "othliab")
_NOT_TESTED = "not tested"
_MIXED = "mixed"
# Each group's heading, and how the tally counts one claim of it and several.
_GROUPS = {
    "holds": ("Hold throughout", "holds throughout", "hold throughout"),
    _MIXED: (
        "Depend on the baseline or the line",
        "depends on the baseline or the line",
        "depend on the baseline or the line",
    ),
    "unclear": ("Unclear: the figures pass, but could be chance", "is unclear", "are unclear"),
    "fails": ("Fail throughout", "fails throughout", "fail throughout"),
    _NOT_TESTED: ("Not tested", "is not tested", "are not tested"),
}
_VERBS = {"holds": "holds", "unclear": "is unclear", "fails": "fails"}


@dataclass(frozen=True)
class ClaimGroup:
    outcome: str
    heading: str
    claims: list[str]


def papers_lines(lobs: Iterable[str]) -> list[str]:
    """The paper speaks of two lines only. A study with neither tries its claims on the lines that it has."""
    lobs = list(dict.fromkeys(lobs))
    return [lob for lob in lobs if lob in PAPER_LINES] or lobs


def claim_groups(claims: pd.DataFrame) -> list[ClaimGroup]:
    lobs = papers_lines(claims["lob"])
    found: dict[str, list[str]] = {}
    for statement, rows in claims[claims["lob"].isin(lobs)].groupby("claim", sort=False):
        by_line = {row["lob"]: [row[f"verdict_{way}"] for way in WAYS] for row in rows.to_dict("records")}
        tested = {lob: verdicts for lob, verdicts in by_line.items() if _NOT_TESTED not in verdicts}
        outcomes = {verdict for verdicts in tested.values() for verdict in verdicts} or {_NOT_TESTED}
        text = str(statement)
        if tested and len(tested) < len(by_line):
            text += f" (tested on {listed(tested)} only)"
        if len(outcomes) == 1:
            found.setdefault(outcomes.pop(), []).append(f"{text}.")
        else:
            found.setdefault(_MIXED, []).append(f"{text}. {_split(tested)}")
    return [
        ClaimGroup(outcome, _GROUPS[outcome][0], found[outcome]) for outcome in _GROUPS if outcome in found
    ]


def _split(by_line: dict[str, list[str]]) -> str:
    lines_by_story: dict[str, list[str]] = {}
    for lob, verdicts in by_line.items():
        ways: dict[str, list[str]] = {}
        for way, verdict in zip(WAYS, verdicts, strict=True):
            ways.setdefault(_VERBS[verdict], []).append(way)
        story = "; ".join(
            verb if len(ways) == 1 else f"{verb} for {listed(names)} baselines"
            for verb, names in ways.items()
        )
        lines_by_story.setdefault(story, []).append(lob)
    return " ".join(
        sentence(f"this {story}" if len(lines_by_story) == 1 else f"on {listed(lobs)} this {story}")
        for story, lobs in lines_by_story.items()
    )


def claim_tally(claims: pd.DataFrame) -> str:
    groups = claim_groups(claims)
    counts = [
        f"{len(group.claims)} {_GROUPS[group.outcome][1 + (len(group.claims) > 1)]}" for group in groups
    ]
    total = sum(len(group.claims) for group in groups)
    return f"Of the paper's {total} claims, on {listed(papers_lines(claims['lob']))}, {listed(counts)}."
