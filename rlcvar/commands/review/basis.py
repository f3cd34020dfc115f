"""What a review rests on: the default rule and its record, the choices, the inputs and the version."""

import csv
from typing import Any

import yaml

import rlcvar
from rlcvar.commands.review.ages import in_months
from rlcvar.commands.review.run import Review
from rlcvar.commands.shared.result import Table, column
from rlcvar.reserving.ranges import MODEL_ERROR, WIDENING
from rlcvar.resources import PACKAGE

TRACK_RECORD = PACKAGE / "shipped" / "selection.csv"
"""A copy of the workflow's `selection` table."""
RULES = (
    "Unless the actuary chose otherwise, each origin's ultimate is the average of three: the incurred "
    "chain ladder, and Bornhuetter-Ferguson on incurred and on paid. "
    "Without premium, each Bornhuetter-Ferguson gives way to its chain ladder; without incurred, paid "
    "stands alone. The ultimate is never below paid. Incurred means paid plus case reserves.",
    "By default the incurred tail is from a log-linear curve, and the paid tail brings the oldest origin "
    "up to its incurred ultimate. Without incurred, the paid tail is from the curve.",
    f"By default the standard error is {WIDENING:g} × √(M² + ({MODEL_ERROR:g} × reserve)²), where M is "
    "the smaller of Mack's errors on paid and on incurred. The range is from a lognormal with that error, "
    "shifted where the error exceeds half the reserve. "
    "The one-year error is this error times the ratio of Merz and Wüthrich's error to Mack's.",
    "Munich is the average of its paid and incurred ultimates. It, Benktander and the learned forecast "
    "are cross-checks, and count only where chosen.",
)
_LATEST = "2007"
_NAMES = {
    "selected": "Default rule",
    "selected_paid_only": "The same, on paid alone",
    "paid_chain_ladder": "Paid chain ladder",
    "incurred_chain_ladder": "Incurred chain ladder",
    "paid_bf": "Paid BF",
    "incurred_bf": "Incurred BF",
    "booked": "As the insurers booked",
}


def track_record() -> Table:
    with TRACK_RECORD.open(encoding="utf-8", newline="") as file:
        tested = [row for row in csv.DictReader(file) if row["valuation"] == _LATEST]
    rows = {row["method"]: row for row in tested if row["lob"] == "all"}
    (totals,) = (row for row in tested if row["lob"] == "insurer_totals" and row["method"] == "selected")
    headings = {
        "mape": "Mean error",
        "median_ape": "Median error",
        "money_error": "Summed error",
        "bias": "Bias",
        "interval_coverage": "In the 90% range",
        "coverage_75": "Under the 75% point",
    }
    figures = (
        column(key, heading, "share", [float(rows[name][key] or "nan") for name in _NAMES])
        for key, heading in headings.items()
    )
    note = (
        f"On {rows['selected']['books']} US books at the end of {totals['valuation']}, against what they "
        "had paid and still reserved at ten years. Mean and median errors are shares of a book's "
        "ultimate. Summed error and bias are shares of all books' true reserves, so large books weigh more. "
        f"For the diversified totals of {totals['books']} insurers, the 90% range held "
        f"{float(totals['interval_coverage']):.0%} of outcomes, and the 75% point covered "
        f"{float(totals['coverage_75']):.0%}. "
        "These insurers all survived. Other books, other times and the actuary's own choices are not covered."
    )
    return Table(
        "track_record",
        "Track record of the default rule",
        (column("method", "Method", "text", _NAMES.values()), *figures),
        (note,),
    )


def inputs_table(review: Review) -> Table:
    roles, names, hashes = zip(*review.inputs, strict=True)
    columns = (
        column("role", "Input", "text", roles),
        column("name", "Name", "text", names),
        column("sha256", "SHA-256", "text", hashes),
    )
    options = ", ".join(f"{key} = {value}" for key, value in review.reading.items()) or "none"
    notes = [f"Made by rlcvar {rlcvar.__version__}. Reading options: {options}."]
    return Table("inputs", "Inputs", columns, tuple(notes))


def choices_made(review: Review) -> dict[str, Any]:
    """As a choices file has them: all those for the whole review, and the segments' where they were made."""
    whole = review.choices.model_dump(exclude={"defaults", "segments"}, exclude_none=True)
    made = review.choices.model_dump(include={"defaults", "segments"}, exclude_unset=True)
    # An age that only the previous review explains is written in months, so that the choices stand alone.
    shared: dict[str, set[str]] = {}
    for each in (each for each in review.segments if each.chosen_ages):
        steps = in_months(each.chosen_ages, each.triangle)
        _rename_ages(made.get("segments", {}).get(each.name, {}), steps)
        for age in each.chosen_ages:
            shared.setdefault(age, set()).add(steps.get(age, age))
    _rename_ages(made.get("defaults", {}), {age: min(own) for age, own in shared.items() if len(own) == 1})
    return whole | made


def _rename_ages(choices: dict[str, Any], names: dict[str, str]) -> None:
    for factors in (choices[measure] for measure in ("paid", "incurred") if measure in choices):
        if "link_ratios" in factors:
            factors["link_ratios"] = {names.get(age, age): own for age, own in factors["link_ratios"].items()}
        for place, entry in enumerate(factors.get("exclude", ())):
            origin, _, age = entry.rpartition(":")
            if age.strip() in names:
                factors["exclude"][place] = f"{origin}:{names[age.strip()]}"


def choices_text(review: Review) -> str:
    return yaml.safe_dump(
        choices_made(review), sort_keys=False, allow_unicode=True, width=100, default_flow_style=None
    )
