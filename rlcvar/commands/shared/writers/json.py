"""Everything but the plots and the completed triangle, at full precision."""

import json

from rlcvar.commands.shared.result import Result


def render(result: Result) -> bytes:
    table = result.joined()[0]
    content = {
        "answer": result.answer,
        table.key: table.records(),
        "total": table.totals(),
        **result.context(),
    }
    return (json.dumps(content, indent=2, allow_nan=False) + "\n").encode()
