"""Put the constrained agent's record on the test years in one file with it, for `rlcvar recommend`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from rlcvar.pipeline.intervals import Interval
from rlcvar.studies.paper.constrained.controls import PRICES
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy, price_at
from rlcvar.studies.paper.constrained.scores import Examination, LineScorer
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.paths.ranges import ranges_of

_FINER = 3  # than `PRICES`, so that a figure read between two is right to about 0.1% of premium


def run(
    examination: Examination,
    confidence: float,
    policy: Path,
    completed: list[Path],
    test: list[Path],
    exported: Path,
) -> None:
    """The record is only shown, and has no say in any price."""
    prices = [price_at(place / _FINER) for place in range(_FINER * (len(PRICES) - 1) + 1)]
    agent = ConstrainedPolicy.load(policy)
    records, ranges = {}, {}
    for lob, learned, judged in zip(agent.lobs, completed, test, strict=True):
        paths = read_paths(judged)
        scorer = LineScorer(paths, examination)
        by_price = np.array([scorer(agent.at_price(price, lob)) for price in prices])
        scenarios = {}
        for name, figures in zip(("mix", "history"), by_price.swapaxes(0, 1), strict=True):
            rows = [
                Interval.of(tail, confidence).columns("cvar95") | {"rvr": rvr[0], "capital": capital[0]}
                for tail, rvr, capital in figures
            ]
            scenarios[name] = {key: [round(float(row[key]), 7) for row in rows] for key in rows[0]}
        records[lob] = {
            "insurers": len(np.unique(paths.company)),
            "accident_years": [int(paths.accident_year.min()), int(paths.accident_year.max())],
            "confidence": confidence,
            "prices": np.round(prices, 4).tolist(),
            "scenarios": scenarios,
        }
        ranges[lob] = ranges_of(read_paths(learned))
    replace(agent, about=agent.about | {"track_record": records, "trained_ranges": ranges}).save(exported)
