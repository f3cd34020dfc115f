"""The policy behind a recommendation: what it learned from, its formula and its track record."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.commands.recommend.limit import AskedLimit
from rlcvar.commands.shared.result import Result, Table, column
from rlcvar.data import cas
from rlcvar.errors import RlcvarError
from rlcvar.resources import PACKAGE
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.paths.ranges import COVERED, traits
from rlcvar.studies.paper.policies.load import SHIPPED_CONSTRAINED, load_policy
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.policies.rules import REFERENCE_PREMIUM, Formula
from rlcvar.studies.paper.policies.store import rebuild
from rlcvar.studies.paper.problem.state import State

SHIPPED = PACKAGE / "shipped" / "policies"
_TRAITS = {
    "premium": ("Premium", " Check --unit."),
    "incurred_ratio": ("The incurred loss ratio", ""),
    "unpaid_ratio": ("The unpaid share of premium", ""),
}


@dataclass(frozen=True)
class PolicyInfo:
    policy: Policy
    estimate: Callable[[State], Floats]
    """The incurred that the policy expects a year on."""
    about: dict[str, Any]
    """As in its file, with its `floor`, and for the one line."""
    formula: Formula | None
    warnings: tuple[str, ...]
    limit: AskedLimit | None = None

    def outside_training(self, paths: Paths, t: Ints, where: Callable[[Bools], str]) -> Iterator[str]:
        if "trained_ranges" not in self.about:
            return
        for name, values in traits(paths).items():
            latest = values[np.arange(len(t)), t]
            lowest, highest = np.array(self.about["trained_ranges"][name])[t].T
            trait, hint = _TRAITS[name]
            for side, outside in ("below", latest < lowest), ("above", latest > highest):
                if origins := where(outside):
                    yield (
                        f"{trait} is {side} the range of {COVERED:.0%} of the policy's training paths "
                        f"({origins}), so the figure is an extrapolation.{hint}"
                    )

    def describe(self) -> Result:
        about = self.about
        tables = [self._formula(self.formula)] if self.formula else []
        warnings = self.warnings
        if self.limit:
            if not self.limit.record:
                warnings += (
                    "This policy comes with no track record. The workflow's `policies` target writes "
                    "results/constrained/policy.npz, which has one.",
                )
        elif "track_record" in about:
            tables.append(self._track_record())
        else:
            warnings += (
                "This policy comes with no formula and no track record. "
                "The workflow's `policies` target writes ones that have both.",
            )
        basis = {
            "lob": about["lob"],
            "agent": about["name"],
            "seed": about["seed"],
            "data_sha256": about["data_sha256"],
        }
        return Result(tables=tuple(tables), warnings=warnings, basis=basis)

    def _formula(self, formula: Formula) -> Table:
        columns = (
            column("lag", "Lag", "count", range(1, DECISIONS + 1)),
            column("growth", "Growth", "ratio", formula.estimate.growth[:DECISIONS]),
            column("payout", "Payout", "ratio", formula.estimate.payout[:DECISIONS]),
            column("rate", "Rate", "ratio", formula.by_lag),
        )
        notes = (
            "In a year = incurred × growth + (shock − 1) × unpaid × payout.",
            "Base = that figure or the floor, whichever is more.",
            f"Margin = ((rate + {formula.per_volatility:g} × volatility) × base"
            f" + {formula.per_unpaid:g} × unpaid)"
            f" × (premium / {REFERENCE_PREMIUM / 1000:g} million US dollars) ^ {formula.size_exponent:g}.",
        )
        return Table("formula", "The formula", columns, notes)

    def _track_record(self) -> Table:
        record = self.about["track_record"]
        methods = record["methods"]
        headings = {
            "shortfall_rate": "Fell short",
            "cvar95": "Worst 5% short by",
            "rvr": "Under floor",
            "capital": "Held",
        }
        columns = (
            column("method", "Method", "text", methods),
            *(
                column(key, heading, "share", [row[key] for row in methods.values()])
                for key, heading in headings.items()
            ),
            column("cost", "Cost", "ratio", [row["cost"] for row in methods.values()]),
        )
        first, last = record["accident_years"]
        simulated = ("Their lags after the latest are simulated, from the held-out segments' own steps.",)
        notes = (
            f"{record['paths']:,} held-out insurer-years of {first} to {last}, without shocks. Fell short "
            "and under floor are shares of the yearly decisions; the two amounts are shares of premium.",
            *(simulated if record["completed"] else ()),
            "Cost weighs shortfall, idle capital and breaches; lower is better. The policy is hybrid, "
            "rule is a four-number margin rule, and chain_ladder has no margin.",
            "The record is of the policy alone, which also holds a margin on a year with nothing unpaid. "
            "Here such a year holds nothing, so claims that reopen are not covered.",
        )
        return Table("track_record", f"Track record on {self.about['lob']}", columns, notes)


def choose_policy(
    lob: str | None, path: str | os.PathLike[str] | None, limit: float | str | None = None
) -> PolicyInfo:
    lob = lob and str(lob).lower()
    if path is None and lob not in cas.LINES:
        given = f"there is no policy for {lob!r}; " if lob else ""
        raise RlcvarError(f"{given}give --lob ({', '.join(cas.LINES)}), or --policy with one of your own")
    if path is None:
        path = SHIPPED / f"{lob}.npz" if limit is None else SHIPPED_CONSTRAINED
    policy = load_policy(path)
    if isinstance(policy, ConstrainedPolicy):
        return _at_limit(policy, lob, limit)
    if limit is not None:
        raise RlcvarError(f"--limit needs the constrained agent's policy, and {path} is another agent's")
    about = policy.about | {"floor": policy.about["agent"]["floor"]}
    mismatch = lob and lob != about["lob"].lower()
    warnings = (f"The policy was trained on {about['lob']}, not on {lob}.",) if mismatch else ()
    return PolicyInfo(policy, policy.controls.estimate.now, about, rebuild(about.get("formula")), warnings)


def _at_limit(policy: ConstrainedPolicy, lob: str | None, limit: float | str | None) -> PolicyInfo:
    if limit is None:
        raise RlcvarError("this is the constrained agent's policy, so give --limit too, such as 0.05")
    lines = {name.lower(): name for name in policy.lobs}
    if lob not in lines:
        raise RlcvarError(f"give --lob with one of this policy's lines: {', '.join(policy.lobs)}")
    line = lines[lob]
    asked = AskedLimit.of(policy, limit, line)
    by_line = [key for key in ("data_sha256", "trained_ranges") if key in policy.about]
    about = policy.about | {"lob": line} | {key: policy.about[key][line] for key in by_line}
    priced = policy.at_price(asked.price, line)
    return PolicyInfo(priced, priced.estimate, about, None, (), asked)
