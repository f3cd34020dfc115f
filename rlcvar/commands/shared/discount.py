"""What every command discounts at: the flags, one rate or a file's curve, and the curve as it was read."""

import argparse
import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rlcvar.commands.shared.curves.read import HIGHEST_RATE, LOWEST_RATE, ReadCurve, read_curve_file
from rlcvar.commands.shared.rates import read_rate
from rlcvar.commands.shared.result import Cell, Result, Table, column
from rlcvar.errors import RlcvarError
from rlcvar.reserving.cash_flows import YieldCurve

_MOST_SHOWN = 15
_YEARS_SHOWN = (0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50)
"""Of a longer curve, a terminal or page shows the terms nearest to these, and the first and last."""


def add_discount_flags(flags: argparse._ActionsContainer) -> None:
    flags.add_argument(
        "--discount", metavar="R|FILE", help="a yearly rate, or a file of terms and spot rates"
    )
    flags.add_argument("--curve", metavar="NAME", help="the currency or column, in a file of several curves")
    flags.add_argument("--curve-sheet", metavar="NAME", help="the curve's sheet, such as RFR_spot_no_VA")


@dataclass(frozen=True)
class Discount:
    curve: YieldCurve
    path: Path | None = None
    read: ReadCurve | None = None
    """None, like `path`, for a single rate."""

    @property
    def description(self) -> str:
        """To follow "Discounted at"."""
        terms, rates = self.curve.terms, self.curve.rates
        if len(set(rates)) == 1:
            return f"{100 * rates[0]:g}% a year"
        return (
            f"spot rates from {rates[0]:.2%} to {rates[-1]:.2%}, for terms of {terms[0]:.3g} to "
            f"{terms[-1]:.3g} years"
        )

    def result(self) -> Result:
        """The part of a result that shows what it was discounted at."""
        rates = self.curve.rates
        basis: dict[str, Cell] = {"discount": rates[0] if len(rates) == 1 else str(self.path)}
        if self.read is None:
            return Result(basis=basis)
        basis |= {"curve": self.read.name, "curve_sheet": self.read.sheet}
        return Result(tables=(self._table(self.read),), warnings=tuple(self.read.warnings), basis=basis)

    def _table(self, read: ReadCurve) -> Table:
        terms = np.array(self.curve.terms)
        columns = (
            column("term_given", "Term in the file", "text", [each.term_given for each in read.points]),
            column("rate_given", "Figure in the file", "text", [each.rate_given for each in read.points]),
            column("term", "Term in years", "ratio", terms),
            column("rate", "Spot rate", "rate", self.curve.rates),
            column("discount_factor", "Discount factor", "ratio", self.curve.discount(terms)),
        )
        notes = [*read.reading, "The curve is straight between its terms, and flat beyond them."]
        excerpt = {0, len(terms) - 1, *(int(np.abs(terms - years).argmin()) for years in _YEARS_SHOWN)}
        shown = tuple(sorted(excerpt)) if len(terms) > _MOST_SHOWN else None
        return Table("discount_curve", "The yield curve as it was read", columns, tuple(notes), excerpt=shown)


def curve_file(discount: object) -> Path | None:
    """The file that `discount` names, unless it is a rate."""
    if isinstance(discount, str):
        return None if re.fullmatch(r"[-+\d.,\s]*(e[-+]?\d+)?\s*%?", discount) else Path(discount)
    return Path(discount) if isinstance(discount, os.PathLike) else None


def read_discount(discount: object, curve: object = None, curve_sheet: object = None) -> Discount | None:
    """None if there is to be no discounting.

    Args:
        discount: A yearly rate, the path of a yield curve, or None.
        curve: The currency or column, in a file of several curves.
        curve_sheet: The sheet, in a workbook with curves on several.
    """
    name, sheet = (None if each is None else str(each) for each in (curve, curve_sheet))
    if (path := curve_file(discount)) is None:
        if name is not None or sheet is not None:
            raise RlcvarError("--curve and --curve-sheet choose within a file: add --discount FILE")
        if discount is None:
            return None
        return Discount(
            YieldCurve((1.0,), (read_rate(discount, "--discount", LOWEST_RATE, HIGHEST_RATE, 0.03),))
        )
    try:
        read = read_curve_file(path, name, sheet)
    except RlcvarError as error:
        raise RlcvarError(f"the yield curve {path}: {error}") from error
    terms, rates = tuple(each.years for each in read.points), tuple(each.rate for each in read.points)
    return Discount(YieldCurve(terms, rates), path, read)
