"""The labels by which cells are found again, wherever they have been moved to.

They belong to the stored format. To change one, raise `FORMAT` and keep reading the old label.
"""

from collections.abc import Sequence
from itertools import pairwise

from rlcvar.commands.shared.writers.cells import printable

FORMAT = 1
KIND = "rlcvar review workbook"
NO_FIGURE = "n/a"

# The first heading of a block.
ORIGIN, STEP, SETTING, SEGMENT = CORNERS = "Origin", "Step", "Setting", "Segment"

# The titles of blocks.
RESERVES = "Reserve by segment"
SELECTION = "Selection"
SEGMENT_REASON = "Your reason for this segment's choices"
OWN_ULTIMATES = "Your own ultimates"
BY_METHOD = "Ultimate by each method"
OWN_WEIGHTS = "Your own weights"
WEIGHTS = "Weights in use"
LOSS_RATIOS = "Expected loss ratios"
CAPE_COD = "Cape Cod's settings"
MEASURES = {"paid": "Paid", "incurred": "Case incurred"}
TRIANGLE = {key: f"{name}, cumulative by age" for key, name in MEASURES.items()}
COUNTED = {key: f"{name} link ratios in the average: 1 for yes, 0 for no" for key, name in MEASURES.items()}
FACTORS = {key: f"{name} factors" for key, name in MEASURES.items()}
TITLES = {
    *(RESERVES, SELECTION, SEGMENT_REASON, OWN_ULTIMATES, BY_METHOD, OWN_WEIGHTS, WEIGHTS, LOSS_RATIOS),
    *(CAPE_COD, *TRIANGLE.values(), *COUNTED.values(), *FACTORS.values()),
}

# The labels of rows.
ALL_ORIGINS, TOTAL = "All origins", "Total"
OWN, SELECTED = "Your own", "Selected"
TREND, DECAY = "Trend a year", "Decay"

# The headings of columns.
RESERVE, ULTIMATE = "Selected reserve", "Selected ultimate"
OWN_ULTIMATE, RECOVERIES, REASON = "Your own ultimate", "1 if below paid", "Reason"
PREMIUM, OWN_LOSS_RATIO, VALUE, TAIL = "Premium", "Your own loss ratio", "Value", "Tail"
LOSS_RATIO = {"paid": "In use on paid", "incurred": "In use on incurred"}

_LONGEST_TEXT = 32_767


def sheet_mark(number: int, count: int) -> str:
    """Ties a sheet to its segment, whatever the sheet is called."""
    return f"Segment {number} of {count} in this review"


def step_headings(ages: Sequence[str]) -> list[str]:
    return [f"{start} to {end}" for start, end in pairwise(ages)]


def as_in_cell(text: str) -> str:
    """As it comes back from a cell."""
    return printable(text)[:_LONGEST_TEXT].strip()
