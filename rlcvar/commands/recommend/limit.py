"""What a limit on the tail means for the user's book, and how it held on the line's test years."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.shared.result import Result, Table, column, money
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy, checked_limit, held

_SCENARIOS = {"mix": "all four regimes", "history": "as it was"}
_OUTCOMES = {
    "yes": "this limit held",
    "no": "this limit did not hold",
    "unclear": "it is unclear whether this limit held",
}
_SHARES = {
    "cvar95": "Worst 5% short by",
    "cvar95_low": "From",
    "cvar95_high": "To",
    "rvr": "Under floor",
    "capital": "Held",
}


@dataclass(frozen=True)
class AskedLimit:
    lob: str
    share: float
    price: float
    loosest: float
    """Every limit above this gets the policy's lowest price."""
    record: dict[str, Any] | None
    """The policy's record on this line, with a figure for each of its `prices`."""

    @classmethod
    def of(cls, policy: ConstrainedPolicy, limit: float | str, lob: str) -> Self:
        record = policy.about.get("track_record", {}).get(lob)
        return cls(lob, checked_limit(limit), policy.price(limit, lob), policy.tails[lob][0], record)

    def describe(self, premium: Floats) -> Result:
        """`premium` is that of the open years that get a decision."""
        percent = f"{100 * self.share:g}%"
        meaning = f"The limit: in the worst 1 in 20 of such decisions, fall short by at most {percent} of "
        meaning += "the origin year's premium on average"
        if len(premium):
            meaning += f", which is {money(self.share * premium.mean())} for your average open year"
        too_loose = (
            f"The loosest limit that the policy knows on {self.lob} is {self.loosest:.1%}, so this is the "
            "figure for that one."
        )
        result = Result(
            answer=(f"{meaning}.",),
            warnings=(too_loose,) if self.share > self.loosest else (),
            basis={"limit": self.share, "price": self.price},
        )
        return result + self._track_record(self.record, percent) if self.record else result

    def _track_record(self, record: dict[str, Any], percent: str) -> Result:
        rows = {
            name: {
                key: np.interp(np.log(self.price), np.log(record["prices"]), each)
                for key, each in figures.items()
            }
            for name, figures in record["scenarios"].items()
        }
        outcomes = {
            name: held(row["cvar95_low"], row["cvar95_high"], self.share) for name, row in rows.items()
        }
        tail, (first, last) = rows["mix"]["cvar95"], record["accident_years"]
        sentence = (
            f"On {record['insurers']} {self.lob} insurers of {first} to {last}, "
            f"{_OUTCOMES[outcomes['mix']]}: that shortfall was {tail:.1%} of premium over the four regimes. "
            "It is a target, not a guarantee."
        )
        columns = (
            column("scenarios", "Scenarios", "text", [_SCENARIOS[name] for name in rows]),
            column("limit", "Limit", "share", [self.share] * len(rows)),
            *(
                column(key, heading, "share", [row[key] for row in rows.values()])
                for key, heading in _SHARES.items()
            ),
            column("held", "Limit held", "text", outcomes.values()),
        )
        notes = (
            "The limit is for the mean over many insurers, lags and the four regimes together. One book, or "
            "one regime, can do better or worse.",
            f"From and to bound a {record['confidence']:.0%} interval over insurers. Under floor is a "
            "share of the yearly decisions; the other figures are shares of premium.",
        )
        exceeded = (
            f"On the test years of {self.lob}, the tail was {tail:.1%} of premium, above the limit of "
            f"{percent}, so this figure may be too low for it."
        )
        return Result(
            answer=(sentence,),
            tables=(Table("limit_record", f"How the limit held on {self.lob}", columns, notes),),
            warnings=(exceeded,) if tail > self.share else (),
        )
