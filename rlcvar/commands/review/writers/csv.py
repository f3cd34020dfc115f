"""The table of segments at full precision."""

from dataclasses import replace

from rlcvar.commands.review.run import Review
from rlcvar.commands.review.summary import summary
from rlcvar.commands.shared.result import Column, Result, Table
from rlcvar.commands.shared.writers import csv


def render(review: Review) -> bytes:
    table = summary(review).joined()[0]
    return csv.render(Result(tables=(_with_missing(table, review.missing) if review.missing else table,)))


def _with_missing(table: Table, missing: dict[str, str]) -> Table:
    """A CSV has no room for warnings, so each missing segment gets a row, and the total a remark."""
    names, *figures = table.columns
    causes = (*(None for _ in names.values), *missing.values())
    columns = (
        replace(names, values=(*names.values, *missing)),
        *(replace(each, values=(*each.values, *(None for _ in missing))) for each in figures),
        Column("missing", "Missing", "text", causes, f"lacks {len(missing)} of {len(causes)} segments", True),
    )
    return replace(table, columns=columns)
