"""Everything but the plots and the completed triangle, at full precision."""

import json

from rlcvar.advice.result import Result


def render(result: Result) -> bytes:
    table = result.joined()[0]
    total = {column.key: column.total for column in table.columns if column.has_total}
    content = {"answer": result.answer, table.key: table.records(), "total": total, **result.context()}
    return (json.dumps(content, indent=2, allow_nan=False) + "\n").encode()
