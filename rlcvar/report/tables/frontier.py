"""Capital against tail shortfall, and methods compared at equal capital."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.evaluation.intervals import Interval, Result
from rlcvar.evaluation.judge import MIX
from rlcvar.policies.names import HYBRID
from rlcvar.report.tables.evidence import Evidence

Curves = dict[str, dict[float, Result]]  # by method, then by appetite or margin
_EQUAL_CAPITAL = ["lob", "method", "scenarios", "appetite", "capital", "against", "cvar95", "cvar95_against"]


def _curves(evidence: Evidence) -> Iterator[tuple[str, str, Curves]]:
    for lob in evidence.brief.lobs:
        for scenarios, scores, condition in (
            ("mix", evidence.stochastic, MIX),
            ("history", evidence.fixed_shock, 1),
        ):
            if condition not in scores.conditions():  # evaluation.shocks leaves out real history
                continue
            names = {f"{HYBRID}@{appetite}": name for appetite, name in evidence.brief.roles.items()}
            names |= {name: name for name in scores.methods(lob) if "@" in name}
            curves: Curves = {}
            for point, name in names.items():
                method, setting = point.split("@")
                curves.setdefault(method, {})[float(setting)] = scores.get(lob, name, condition)
            yield lob, scenarios, curves


def frontier(evidence: Evidence) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "lob": lob,
            "method": method,
            **curve[setting].columns("shortfall_rate"),
            "scenarios": scenarios,
            "setting": setting,
        }
        for lob, scenarios, curves in _curves(evidence)
        for method, curve in curves.items()
        for setting in sorted(curve)
    )


def equal_capital(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for lob, scenarios, curves in _curves(evidence):
        for appetite, ours in sorted(curves.pop(HYBRID).items()):
            for against, curve in curves.items():
                capitals = [result["capital"] for result in curve.values()]
                if not min(capitals) <= ours["capital"] <= max(capitals):
                    continue
                theirs = tail_at(ours.draws("capital"), list(curve.values()))
                difference = Interval.of(ours.draws("cvar95") - theirs, ours.confidence)
                figures = (
                    lob,
                    HYBRID,
                    scenarios,
                    appetite,
                    ours["capital"],
                    against,
                    ours["cvar95"],
                    theirs[0],
                )
                rows.append(
                    dict(zip(_EQUAL_CAPITAL, figures, strict=True))
                    | difference.columns("cvar95_difference")
                    | {"cvar95_verdict": difference.verdict("cvar95")}
                )
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=_EQUAL_CAPITAL)


def tail_at(capital: Floats, curve: list[Result]) -> Floats:
    """The curve's tail at `capital`, resample by resample.

    Tails fall about geometrically with capital. A straight line between two points would lie above
    the curve, and flatter the hybrid.
    """
    capitals = np.column_stack([result.draws("capital") for result in curve])
    log_tails = np.log(np.column_stack([result.draws("cvar95") for result in curve]).clip(1e-9))
    order = capitals.argsort(axis=1)
    points = zip(
        capital, np.take_along_axis(capitals, order, 1), np.take_along_axis(log_tails, order, 1), strict=True
    )
    return np.exp([np.interp(*point) for point in points])
