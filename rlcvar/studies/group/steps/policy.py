"""Choose the policy behind `hold`: the agent or `forecast_rule`, whichever did better on held-out groups."""

from pathlib import Path

import pandas as pd

from rlcvar.config.group import GROUP_INPUTS, GroupWeights
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.group.methods import Fit
from rlcvar.studies.group.model.store import Policies, read_policies, write_policies
from rlcvar.studies.group.scores import cost_by_group, largest_quarter, reserves


def run(weights: GroupWeights, scores: list[Path], fitted: list[Path], policy: Path) -> None:
    """The agent is the first seed's, never the best one's."""
    rows = pd.concat(map(read_parquet, scores)).query("scenario == 'history'")
    shared_calendar = bool(rows["shared_calendar"].any())
    # Without the older edition, the test is itself a cross-validation, and the first fold's fit is taken.
    choosing = "test" if shared_calendar else "held_out"
    batches = sorted(map(read_policies, fitted), key=lambda batch: batch.about["seed"])
    named, records = {}, {}
    for inputs in GROUP_INPUTS:
        runs = dict(iter(rows[rows["inputs"] == inputs].groupby(["trial", "method"])))
        held_out = {
            name: cost_by_group(runs[choosing, name], weights).mean() for name in ("forecast_rule", "agent")
        }
        method = min(held_out, key=held_out.__getitem__)
        name = Fit(method=method).name()
        batch = next(each for each in batches if each.about["inputs"] == inputs and name in each.named)
        tested = runs["test", method][runs["test", method]["seed"] == batch.about["seed"]]
        named[str(inputs)] = batch.named[name]
        own, booked = cost_by_group(tested, weights), cost_by_group(runs["test", "booked"], weights)
        largest = largest_quarter(tested)
        records[inputs] = {
            "method": method,
            "held_out_costs": held_out,
            "groups": len(tested),
            "cost": own.mean(),
            "booked_cost": booked.mean(),
            "largest_ratio": own[largest].sum() / booked[largest].sum(),
            "largest_from": reserves(tested)[largest].min(),
            "opening_covered": tested["opening_covered"].mean(),
        }
        print(f"{inputs} inputs: {records[inputs]}")
    about = {"weights": weights.model_dump(), "shared_calendar": shared_calendar, "records": records}
    write_policies(policy, Policies(named, about))
