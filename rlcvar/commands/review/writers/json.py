"""Every figure at full precision. A later review reads this format, as its previous one."""

import json
from collections.abc import Iterator
from typing import Any

import rlcvar
from rlcvar.commands.review.basis import choices_made, inputs_table, track_record
from rlcvar.commands.review.headlines import look_into
from rlcvar.commands.review.previous import FORMAT, KIND
from rlcvar.commands.review.run import Review
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.segment_tables import segment_result
from rlcvar.commands.review.stored_basis import basis_record
from rlcvar.commands.review.summary import summary
from rlcvar.commands.review.workings import factor_tables
from rlcvar.commands.shared.result import Result

_LEVELS = 3
_ENCODER = json.JSONEncoder(allow_nan=False, check_circular=False, default=str)


def render(review: Review) -> bytes:
    result = summary(review)
    table = result.joined()[0]
    content = {
        "format": FORMAT,
        "kind": KIND,
        "answer": result.answer,
        "total": table.totals(),
        "segments": table.records(),
    }
    return "".join([*_laid_out(content | record(review, result)), "\n"]).encode()


def _laid_out(value: Any, depth: int = 0) -> Iterator[str]:
    """With a line for each entry of the top three levels. `json`'s own indenting is several times slower."""
    if depth == _LEVELS or not value or not isinstance(value, dict | list | tuple):
        yield _ENCODER.encode(value)
        return
    indent = "\n" + " " * depth
    first, last = "{}" if isinstance(value, dict) else "[]"
    for place, entry in enumerate(value):
        yield f"{',' if place else first}{indent} {_ENCODER.encode(entry)}"
        if isinstance(value, dict):
            yield ": "
            yield from _laid_out(value[entry], depth + 1)
    yield indent + last


def record(review: Review, result: Result) -> dict[str, Any]:
    """All but the table of segments. `result` is the review's summary."""
    context = result.context()
    return {
        "look_into": look_into(review),
        "missing": review.missing,
        **{key: value for key, value in context.items() if key not in ("basis", "reading")},
        "valuation": review.valuations[-1] if review.valuations else None,
        "version": rlcvar.__version__,
        "inputs": inputs_table(review).records(),
        "reading_options": review.reading,
        "choices": choices_made(review),
        "yield_curve": {"terms": list(review.curve.terms), "rates": list(review.curve.rates)},
        "track_record": track_record().records(),
        "details": {
            each.name: _details(each) | {"findings": [found.text for found in review.findings[each.name]]}
            for each in review.segments
        },
    }


def _details(segment: Segment) -> dict[str, Any]:
    result = segment_result(segment)
    details: dict[str, Any] = {"origins": result.joined()[0].records()}
    details["unfinished_origin"] = segment.unfinished_origin
    for measure in segment.selection.projections:
        details[measure] = {table.key: table.records() for table in factor_tables(segment, measure)}
    return details | {
        "notes": result.notes,
        "warnings": list(result.warnings),
        "reading": list(result.reading),
        "basis": basis_record(
            segment.triangle, segment.choices, segment.chosen_ages, segment.selection, segment.overrides
        ),
    }
