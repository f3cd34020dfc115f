"""What has been decided so far about a book's segments."""

from collections import defaultdict
from dataclasses import dataclass, field

from rlcvar.reader.portfolio.same_money import Candidate
from rlcvar.reader.sheet import listed

TOTAL = "a total of other segments"


@dataclass
class Decision:
    left_out: dict[str, str] = field(default_factory=dict)
    """For each segment that is not added, what it is instead."""
    doubts: list[str] = field(default_factory=list)
    sums: dict[str, list[str]] = field(default_factory=dict)
    """The parts of each segment that they add up to, whichever of the two is kept."""

    def keeps(self, *candidates: Candidate) -> bool:
        return not any(each.name in self.left_out for each in candidates)

    @property
    def warnings(self) -> list[str]:
        by_cause = defaultdict(list)
        for name, cause in self.left_out.items():
            by_cause[cause].append(name)
        told = [f"Left out, as {cause}: {listed(names, 12)}." for cause, names in by_cause.items()]
        return told + self.doubts
