"""One page that needs no other file and no network, and prints with a segment to a set of pages."""

from tqdm import tqdm

from rlcvar.commands.review.basis import RULES, choices_text, inputs_table, track_record
from rlcvar.commands.review.headlines import look_into, unit_note
from rlcvar.commands.review.run import Review
from rlcvar.commands.review.segment_tables import segment_result
from rlcvar.commands.review.summary import summary
from rlcvar.commands.review.workings import workings
from rlcvar.commands.shared.writers.cells import decimals
from rlcvar.commands.shared.writers.html import fill


def render(review: Review) -> bytes:
    result = summary(review)
    sections = (
        (
            segment_result(each),
            [label for label in each.triangle.names if label != each.name],
            [found.text for found in review.findings[each.name]],
            [workings(each, measure) for measure in each.selection.projections],
        )
        for each in tqdm(review.segments, "Writing", unit=" segments", delay=2, leave=False, disable=None)
    )
    return fill(
        "review.html",
        decimals(result),
        result=result,
        unit=unit_note(review),
        look_into=look_into(review),
        sections=sections,
        count=len(review.segments),
        rules=RULES,
        track_record=track_record(),
        inputs=inputs_table(review),
        choices=choices_text(review).splitlines(),
    )
