"""The table of segments at full precision."""

from rlcvar.advice.review.run import Review
from rlcvar.advice.review.summary import summary
from rlcvar.advice.writers import csv


def render(review: Review) -> bytes:
    return csv.render(summary(review))
