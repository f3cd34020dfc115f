"""The policy behind a recommendation: what it learned from, its formula and its track record."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Bools, Ints
from rlcvar.commands.shared.result import Result, Table, column
from rlcvar.data import cas
from rlcvar.errors import RlcvarError
from rlcvar.resources import PACKAGE
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.paths.ranges import COVERED, traits
from rlcvar.studies.paper.policies.network import Network, load_policy
from rlcvar.studies.paper.policies.rules import REFERENCE_PREMIUM, Formula
from rlcvar.studies.paper.policies.store import rebuild

SHIPPED = PACKAGE / "shipped" / "policies"
_TRAITS = {
    "premium": ("Premium", " Check --unit."),
    "incurred_ratio": ("The incurred loss ratio", ""),
    "unpaid_ratio": ("The unpaid share of premium", ""),
}


@dataclass(frozen=True)
class PolicyInfo:
    network: Network
    formula: Formula | None
    warnings: tuple[str, ...]

    def outside_training(self, paths: Paths, t: Ints, where: Callable[[Bools], str]) -> Iterator[str]:
        for name, values in traits(paths).items():
            latest = values[np.arange(len(t)), t]
            lowest, highest = np.array(self.network.about["trained_ranges"][name])[t].T
            trait, hint = _TRAITS[name]
            for side, outside in ("below", latest < lowest), ("above", latest > highest):
                if origins := where(outside):
                    yield (
                        f"{trait} is {side} the range of {COVERED:.0%} of the policy's training paths "
                        f"({origins}), so the figure is an extrapolation.{hint}"
                    )

    def describe(self) -> Result:
        about = self.network.about
        tables = [self._formula(self.formula)] if self.formula else []
        warnings = self.warnings
        if "track_record" in about:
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
        record = self.network.about["track_record"]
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
        )
        return Table("track_record", f"Track record on {self.network.about['lob']}", columns, notes)


def choose_policy(lob: str | None, path: str | os.PathLike[str] | None) -> PolicyInfo:
    lob = lob and str(lob).lower()
    if path is None and lob not in cas.LINES:
        given = f"there is no policy for {lob!r}; " if lob else ""
        raise RlcvarError(f"{given}give --lob ({', '.join(cas.LINES)}), or --policy with one of your own")
    network = load_policy(SHIPPED / f"{lob}.npz" if path is None else path)
    about = network.about
    mismatch = lob and lob != about["lob"].lower()
    warnings = (f"The policy was trained on {about['lob']}, not on {lob}.",) if mismatch else ()
    return PolicyInfo(network, rebuild(about.get("formula")), warnings)
