"""`rlcvar.evaluate`: a researcher's own policy, scored as the workflow scores its methods."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from rlcvar.config.economy import Floor
from rlcvar.config.names import PAPER_AGENT
from rlcvar.data import cas
from rlcvar.errors import RlcvarError, one_of
from rlcvar.pipeline.intervals import MethodScores
from rlcvar.pipeline.load import load_study
from rlcvar.studies.group.own_policy import evaluate_group
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy, checked_limit
from rlcvar.studies.paper.evaluation.scoring import MIX, Method, Scorer
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.load import load_policy
from rlcvar.studies.paper.policies.network import Network
from rlcvar.studies.paper.policies.own import as_policy
from rlcvar.studies.paper.problem.episodes import controls_of
from rlcvar.studies.paper.research.line import packaged_paths, regime_level


def evaluate(
    policy: Any,
    lob: str | None = None,
    agent: str | None = None,
    *,
    problem: str = "line",
    regime: int | str | None = None,
    shock: float | None = None,
    limit: float | str | None = None,
    inputs: str | None = None,
    scenario: str | None = None,
    fold: int | None = None,
    settings: Mapping[str, Any] | None = None,
    data: str | os.PathLike[str] | None = None,
    name: str | None = None,
) -> pd.DataFrame:
    """Score a policy on the test scenarios of the `comparison` table. No earlier run is needed.

    With `problem="group"`, score it on the insurers of the `group` table (docs/group-study.md).
    The policy is then anything with `predict`, a function of the position that returns the funds, a path,
    or "shipped".

    Args:
        policy: Anything with Stable-Baselines3's `predict`; the result of `load_policy`, or its path; or an
            object with `next_reserve(state)`, or a function of the state, that returns next year's reserves.
        lob: A CAS line. By default a loaded policy's own, or else "wkcomp".
        agent: Whose observations and actions `predict` uses, and whose floor applies; by default "rl_cvar".
            A loaded policy has its own observations and actions, and by default its own floor.
        regime: Score this regime alone, by name or level, as in the `regimes` table.
        shock: Hold the shock at this level, as in the `fixed_shock` table. 1 is real history.
        limit: Required for the constrained agent, and for it alone: the cvar95 that it is to keep under.
            "constrained" as the policy is the one that the package ships.
        inputs: For a group, "case" (the default) or "booked".
        scenario: For a group, "history" (the default) or "stress".
        fold: For a group, score only the insurers that the environment leaves out when given this `fold`.
        settings: Laid over the defaults of config.yaml.
        data: A run's `results/data/{lob}` folder, or its `results/group`, in place of the packaged CAS data.
        name: For the `method` column.

    Returns:
        One row, with the columns of the `comparison` or `group` table. Intervals are over insurers.

    >>> row = evaluate(lambda state: 1.2 * state.loss + 0.7, shock=1)
    >>> float(row.loc[0, "rvr"])
    0.0
    """
    others: dict[str, dict[str, Any]] = {
        "line": {"inputs": inputs, "scenario": scenario, "fold": fold},
        "group": {"lob": lob, "agent": agent, "regime": regime, "shock": shock, "limit": limit},
    }
    for keyword, value in others[one_of("problem", problem, others)].items():
        if value is not None:
            raise RlcvarError(f"{keyword} does not apply to problem={problem!r}")
    if problem == "group":
        return evaluate_group(policy, inputs or "case", scenario or "history", fold, settings, data, name)
    if regime is not None and shock is not None:
        raise RlcvarError("give a regime or a shock, not both: a fixed shock sets the regime")
    fixed = {} if shock is None else {"evaluation": {"shocks": [shock]}}
    study, definitions = load_study(settings or {}, fixed)
    chosen = definitions.agents[one_of("agent", agent or PAPER_AGENT, definitions.agents)]
    condition: dict[str, float] = {"regime": regime_level(regime)} if regime is not None else {}
    if isinstance(policy, str | os.PathLike):
        policy = load_policy(policy)
    constrained = isinstance(policy, ConstrainedPolicy)
    if constrained != (limit is not None):
        raise RlcvarError("give a limit, such as 0.05, with the constrained agent's policy and with no other")
    about = policy.about if constrained or isinstance(policy, Network) else {}
    floor = chosen.floor
    if about and agent is None and "floor" not in (settings or {}):
        floor = Floor(**about.get("agent", about)["floor"])

    if data is None:
        lob = lob or about.get("lob", cas.LINES[0])
        completed, test = packaged_paths(str(lob), study)
    else:
        lob = lob or Path(data).resolve().name
        completed, test = (read_paths(Path(data, f"{sample}.parquet")) for sample in ("completed", "test"))
    name = name or about.get("name") or getattr(policy, "__name__", type(policy).__name__)
    if constrained:
        policy, condition = policy.at_limit(limit, lob), {"limit": checked_limit(limit), **condition}
    method = Method.of(str(name), as_policy(policy, controls_of(chosen, completed)), floor)
    scorer = Scorer(str(lob), test, [method], study.losses, study.floor, study.evaluation.scoring())
    regimes, labels = study.regimes.by_level(), {"lob": lob, "method": name, **condition}
    if shock is None:
        rows = scorer.stochastic(regimes, study.evaluation.draws)
        rows = rows[rows["regime"] == condition.get("regime", MIX)]
    else:
        rows = scorer.fixed_shock(study.evaluation.shocks, [each.mean for each in regimes])
        labels["shock"] = study.evaluation.shocks[0]
    return pd.DataFrame([labels | MethodScores(rows, study.report.confidence).columns("shortfall_rate")])
