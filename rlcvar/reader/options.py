"""What a user can say about a file that the file does not say itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rlcvar.errors import RlcvarError

MEASURES = ("paid", "incurred")
COLUMN_ROLES = ("origin", "age", "valuation", *MEASURES, "case", "ibnr", "premium", "booked", "segment")
PERIOD_MONTHS = {"year": 12, "quarter": 3, "month": 1}
INCURRED_KINDS = ("case", "booked")


@dataclass(frozen=True)
class ReadOptions:
    """Each field is also a flag of the commands, a keyword of the Python functions and a config key."""

    measure: str | None = None
    """The one measure wanted, "paid" or "incurred", so that a fault in the other does not matter."""
    incremental: bool = False
    """The amounts are each period's movement."""
    cumulative: bool = False
    """The amounts are cumulative, however they look."""
    sheet: str | None = None
    segment: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The heading for a role, such as {"paid": "Net paid"}. The roles are in `COLUMN_ROLES`."""
    decimal: str | None = None
    """The decimal mark, "." or ","."""
    encoding: str | None = None
    as_of: str | int | None = None
    """Leave out what came after this year, quarter or date."""
    part_year: bool = False
    """Accept a last valuation part-way through a year, and give it apart, as `Triangle.part_year`."""
    period: str | None = None
    """Group dated rows, or a finer triangle, by "year", "quarter" or "month"."""
    sum: bool = False
    """Add up the rows and the segments that share a cell."""
    incurred_is: str | None = None
    """What the incurred amounts are, where the file does not tell: "case", or "booked" if with IBNR."""

    @property
    def adds_rows(self) -> bool:
        """Whether the file may be a listing, with many rows to a cell."""
        return self.sum or self.period is not None

    def __post_init__(self) -> None:
        if self.period not in (None, *PERIOD_MONTHS):
            raise RlcvarError(f"--period takes {', '.join(PERIOD_MONTHS)}, not {self.period!r}")
        if self.measure not in (None, *MEASURES):
            raise RlcvarError(f"the measure is 'paid' or 'incurred', not {self.measure!r}")
        if self.incremental and self.cumulative:
            raise RlcvarError("give --incremental or --cumulative, not both")
        if self.incurred_is not in (None, *INCURRED_KINDS):
            raise RlcvarError(f"--incurred-is takes 'case' or 'booked', not {self.incurred_is!r}")
        if self.decimal not in (None, ".", ","):
            raise RlcvarError(f"the decimal mark is '.' or ',', not {self.decimal!r}")
        if not isinstance(self.columns, Mapping):
            raise RlcvarError("columns maps roles to headings, such as {'paid': 'Net paid'}")
        for role in self.columns:
            if role not in COLUMN_ROLES:
                raise RlcvarError(f"{role!r} is no column role. The roles are: {', '.join(COLUMN_ROLES)}")
