"""The summary as plain text. The other formats have each segment's detail."""

from dataclasses import replace

from rlcvar.commands.review.basis import inputs_table
from rlcvar.commands.review.headlines import look_into
from rlcvar.commands.review.run import Review
from rlcvar.commands.review.summary import summary
from rlcvar.commands.shared.result import Table
from rlcvar.commands.shared.writers import table


def render(review: Review) -> bytes:
    result = summary(review)
    first, *others = result.tables
    findings = Table("look_into", "To look into", (), tuple(look_into(review)) or ("Nothing stands out.",))
    inputs = inputs_table(review)
    inputs = replace(
        inputs, notes=(*inputs.notes, "For each segment's detail, add --output review.html or review.xlsx.")
    )
    return table.render(replace(result, tables=(first, findings, *others, inputs)))
