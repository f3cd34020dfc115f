"""The constrained agent and its opponents at each limit, and the checks on its training and pricing."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from rlcvar.config.constrained import Check
from rlcvar.config.economy import REGIME_NAMES
from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.pipeline.intervals import Interval
from rlcvar.pipeline.plan import Plan
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.paper.constrained import jobs
from rlcvar.studies.paper.constrained.controls import NAME
from rlcvar.studies.paper.constrained.policy import out_of_reach
from rlcvar.studies.paper.constrained.results import FIRST_REGIME, FIRST_SHOCK, RATIOS, LimitCase, LimitInputs

_RATIOS = (
    "capital_ratio is the capital over the rule's at the same tail on the test years, with the better of its "
    "two tunings. ratio_with_breaches adds to each the cost of its breaches of the floor. "
    "ratio_to_richer_rule is against a rule that also sees volatility and size."
)
_HELD = "The limit held, or did not, where the whole interval of cvar95 lies on one side of it."
_BRACKETS = "Brackets hold the interval from a bootstrap over insurers and seeds."
_FIGURES = "cvar95[] held rvr capital capital_ratio[]"
_PART = "A limit is set for the mix of the regimes, so a harsher condition may well exceed it."


@declare_table(
    LimitInputs.of,
    title="A limit on the tail",
    caption="Each method is asked to keep cvar95 under the limit, is set on the training years, and is "
    f"scored on the test years over the four regimes. {_HELD} {_RATIOS} {_BRACKETS}",
    columns=f"lob method limit {_FIGURES} ratio_with_breaches ratio_to_richer_rule",
    target="limit",
    when=jobs.has_lines,
)
def limit(inputs: LimitInputs) -> pd.DataFrame:
    frame = pd.DataFrame(case.labels | case.columns() for case in inputs.cases())
    frame.attrs["note"] = " ".join(
        f"For {row['method']}, {out_of_reach(row['limit'], row['lob'], row['tightest_limit'])}. "
        "That row is scored at that limit instead."
        for row in frame[frame["in_reach"] == "no"].to_dict("records")
    )
    return frame


def _by_condition(inputs: LimitInputs, column: str, first: int, values: Iterable[float]) -> pd.DataFrame:
    rows: list[dict[str, Any]] = [
        case.labels | {column: value} | case.columns()
        for condition, value in enumerate(values, first)
        for case in inputs.cases(condition)
    ]
    return pd.DataFrame(sorted(rows, key=lambda row: inputs.lobs.index(row["lob"])))


@declare_table(
    LimitInputs.of,
    title="The limit, by regime",
    caption=f"Regimes run from 0 (calm) to 3 (recession). {_PART} {_BRACKETS}",
    columns=f"lob regime method limit {_FIGURES}",
    target="limit",
    when=jobs.has_lines,
)
def limit_regimes(inputs: LimitInputs) -> pd.DataFrame:
    return _by_condition(inputs, "regime", FIRST_REGIME, range(len(REGIME_NAMES)))


@declare_table(
    LimitInputs.of,
    title="The limit, under fixed shocks",
    caption=f"A shock of 1 is real history. {_PART} {_BRACKETS}",
    columns=f"lob shock method limit {_FIGURES}",
    target="limit",
    when=jobs.has_lines,
)
def limit_shocks(inputs: LimitInputs) -> pd.DataFrame:
    return _by_condition(inputs, "shock", FIRST_SHOCK, inputs.shocks)


def _summaries(cases: Iterable[LimitCase], confidence: float) -> list[dict[str, Any]]:
    """A row for each method, over the cases that have a ratio."""
    by_method: dict[str, list[LimitCase]] = {}
    for case in cases:
        by_method.setdefault(case.labels["method"], []).append(case)
    rows = []
    for method, own in by_method.items():
        each = pd.DataFrame(case.labels | case.columns() for case in own)
        row = {"method": method, "cases": len(own), "cases_with_ratio": each["capital_ratio"].count()}
        for name in RATIOS:
            draws = pd.DataFrame([case.result.draws(name) for case in own]).mean().to_numpy()
            row |= Interval.of(draws, confidence).columns(name)
        over = each["cvar95"] / each["limit"]
        row |= {
            "rvr": each["rvr"].mean(),
            "tail_over_limit": over.median(),
            "worst_tail_over_limit": over.max(),
        }
        rows.append(row | {f"held_{word}": (each["held"] == word).sum() for word in ("yes", "unclear", "no")})
    return rows


@declare_table(
    LimitInputs.of,
    title="The limit, over all lines",
    caption=f"The means over every line and limit, and the count of those where the limit held. {_RATIOS} "
    f"tail_over_limit is the median of cvar95 over the limit. {_BRACKETS}",
    columns="method capital_ratio[] ratio_with_breaches[] ratio_to_richer_rule[] rvr tail_over_limit "
    "held_yes held_unclear held_no",
    target="limit",
    when=jobs.has_lines,
)
def limit_summary(inputs: LimitInputs) -> pd.DataFrame:
    return pd.DataFrame(_summaries(inputs.cases(), inputs.confidence))


class CheckInputs(LimitInputs):
    hindsight_files: list[Path]


def _check_inputs(plan: Plan) -> CheckInputs:
    trained = [who for check in get_args(Check) for who in jobs.seeded(plan, f"{check}/")]
    files = {
        "score_files": jobs.scores(*jobs.seeded(plan, "at_check_limit/"), *trained),
        "hindsight_files": jobs.scores("hindsight_curve"),
    }
    return CheckInputs.model_validate(LimitInputs.of(plan).model_dump() | {"shocks": [], **files})


@declare_table(
    _check_inputs,
    title="Checks on the constrained agent",
    caption="Means over the lines, at constrained.check_limit. lagrangian is ordinary PPO-Lagrangian for "
    "that limit alone, one_line trains on each line apart, and direct_gradient follows the cost's slope in "
    f"place of PPO. {_RATIOS} difference is capital_ratio less the agent's. ratio_to_hindsight is against a "
    f"rule tuned on the test years themselves. {_BRACKETS}",
    columns="method capital_ratio[] difference[] ratio_with_breaches ratio_to_richer_rule "
    "ratio_to_hindsight[] tail_over_limit held_no",
    target="limit_checks",
    when=jobs.has_lines,
)
def limit_checks(inputs: CheckInputs) -> pd.DataFrame:
    cases = list(inputs.cases())
    in_hindsight = CheckInputs.model_validate(inputs.model_dump() | {"curve_files": inputs.hindsight_files})

    def mean_ratio(among: Iterable[LimitCase], method: str) -> np.ndarray:
        draws = [case.result.draws("capital_ratio") for case in among if case.labels["method"] == method]
        return pd.DataFrame(draws).mean().to_numpy()

    rows = _summaries(cases, inputs.confidence)
    for row in rows:
        difference = mean_ratio(cases, row["method"]) - mean_ratio(cases, NAME)
        row |= Interval.of(difference, inputs.confidence).columns("difference")
        to_hindsight = mean_ratio(in_hindsight.cases(), row["method"])
        row |= Interval.of(to_hindsight, inputs.confidence).columns("ratio_to_hindsight")
    return pd.DataFrame(rows)


class RemedyInputs(Inputs):
    trials: list[Path]


@declare_table(
    lambda plan: RemedyInputs(
        trials=[Path(jobs.FOLDER, who, "remedies.parquet") for who in jobs.seeded(plan)]
    ),
    title="Ways to price a limit",
    caption="On the training years alone. Prices are set on the earlier calendar years or on some folds of "
    "the insurers, and judged on the rest. Over every line, limit and seed, within_limit is the share of "
    "cases that met the limit, and overshoot the mean share by which it was exceeded.",
    columns="trial remedy within_limit overshoot worst_tail_over_limit capital",
    target="limit_checks",
    when=jobs.has_lines,
)
def limit_remedies(inputs: RemedyInputs) -> pd.DataFrame:
    cases = pd.concat(map(read_parquet, inputs.trials))
    over = cases["cvar95"] / cases["limit"]
    cases = cases.assign(within=over <= 1, overshoot=(over - 1).clip(lower=0), over=over)
    return cases.groupby(["trial", "remedy"], as_index=False).agg(
        within_limit=("within", "mean"),
        overshoot=("overshoot", "mean"),
        worst_tail_over_limit=("over", "max"),
        capital=("capital", "mean"),
    )
