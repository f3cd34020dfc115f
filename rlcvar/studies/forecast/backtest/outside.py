"""Real books from outside the CAS database: a file of them, or those in the `chainladder` package."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import pandas as pd

from rlcvar.data.cas import LINES
from rlcvar.errors import RlcvarError
from rlcvar.studies.forecast.backtest.own_history import SCOPES, Scope, Tested, back_test
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.books import line_number

_NEEDED = ["book", "origin", "lag", "paid"]
_NUMBERS = ["origin", "lag", "paid", "case_incurred", "premium", "usd_per_unit"]
_MOST_YEARS = 100
_ORIGIN, _VALUED = (
    ["origin", "AccidentYear", "Accident Year"],
    ["development", "DevelopmentYear", "Calendar Year"],
)
_HEADINGS = {
    "paid": ["values", "paid", "Paid", "Paid Claims"],
    "case_incurred": ["incurred", "Incurred", "Reported Claims"],
    "premium": ["Earned Premium", "Premium"],
    "segment": ["lob", "LOB"],
}
PACKAGED = {
    "abc": "Barnett and Zehnwirth",
    "berqsherm": "Berquist and Sherman",
    "genins": "Taylor and Ashe",
    "mcl": "Quarg and Mack",
    "mortgage": "Mack",
    "mw2008": "Merz and Wüthrich",
    "mw2014": "Merz and Wüthrich",
    "ukmotor": "Christofides",
    "xyz": "Friedland",
    "friedland_auto_salsub": "Friedland",
    "friedland_autoprop": "Friedland",
    "friedland_gl_insurer": "Friedland",
    "friedland_us_industry_auto": "Friedland",
}
"""The package's yearly paid triangles that are not the CAS's, each with its compiler.

Its simulated and made-up ones are left out, and so are those of incurred alone and copies of these.
"""


@dataclass(frozen=True)
class OutsideBook:
    source: str
    name: str
    triangles: Triangles


def outside_books(file: Path | None) -> list[OutsideBook]:
    """From a CSV with a row for each `book`, `origin` and `lag`, and cumulative `paid`.

    It may also have `case_incurred`, `premium`, `source`, `line` and `usd_per_unit`.
    """
    rows = pd.concat(_packaged(), ignore_index=True) if file is None else _read(file)
    rows = rows.reindex(columns=[*_NUMBERS, "book", "source", "line"])
    rows["source"] = rows["source"].where(rows["source"].notna(), rows["book"])
    books = rows.dropna(subset="paid").groupby(["source", "book"], sort=False)
    return [OutsideBook(str(source), str(name), _triangles(cells)) for (source, name), cells in books]


def outside_rows(
    model: Forecaster, books: list[OutsideBook], scopes: Sequence[Scope] = SCOPES, textbook: bool = True
) -> pd.DataFrame:
    """The back-test's rows, with each book's source and name."""
    found = back_test(model, [book.triangles for book in books], scopes, textbook)
    rows = [
        (book.source, book.name, *row) for book, tested in zip(books, found, strict=True) for row in tested
    ]
    if not rows:
        raise RlcvarError(
            "forecast.outside: no book has five origins and a later diagonal, so none can be tested"
        )
    return pd.DataFrame(rows, columns=["source", "book", *Tested._fields])


def _read(file: Path) -> pd.DataFrame:
    try:
        rows = pd.read_csv(file, dtype={"book": str, "source": str}).rename(
            columns=lambda name: name.strip().lower()
        )
    except (OSError, ValueError) as error:
        raise RlcvarError(f"forecast.outside: cannot read {file} as a UTF-8 CSV file: {error}") from error
    if missing := [name for name in _NEEDED if name not in rows]:
        raise RlcvarError(f"forecast.outside: {file} needs the comma-separated columns {', '.join(missing)}")
    for name in rows.columns.intersection(_NUMBERS):
        numbers = pd.to_numeric(rows[name], errors="coerce")
        wrong = ~np.isfinite(numbers) & rows[name].notna()
        if name in ("origin", "lag"):
            wrong |= (numbers % 1 != 0) | (numbers < 1)
        if wrong.any():
            what = "a whole number from 1" if name in ("origin", "lag") else "a number"
            raise RlcvarError(f"forecast.outside: {file}, row {wrong.argmax() + 2}: {name} is not {what}")
        rows[name] = numbers
    if (again := rows.duplicated(rows.columns.intersection(["source", *_NEEDED[:3]]))).any():
        raise RlcvarError(
            f"forecast.outside: {file}, row {again.argmax() + 2} repeats a book, origin and lag"
        )
    return rows


def _packaged() -> Iterator[pd.DataFrame]:
    package = distribution("chainladder")  # found without importing it, which takes seconds
    names = dict.fromkeys(_ORIGIN, "origin") | dict.fromkeys(_VALUED, "valued")
    names |= {heading: name for name, headings in _HEADINGS.items() for heading in headings}
    for name, compiler in PACKAGED.items():
        rows = pd.read_csv(str(package.locate_file(f"chainladder/utils/data/{name}.csv"))).rename(
            columns=names
        )
        if name == "berqsherm":  # its auto book has the other book's incurred
            rows["case_incurred"] = rows["case_incurred"].mask(rows["segment"] == "Auto")
        book = f"{name} " + rows["segment"] if "segment" in rows else name
        yield rows.assign(source=compiler, book=book, lag=rows["valued"] - rows["origin"] + 1)


def _triangles(cells: pd.DataFrame) -> Triangles:
    origin, lag = (cells["origin"] - cells["origin"].min()).to_numpy(int), cells["lag"].to_numpy(int) - 1
    if max(origin.max(), lag.max()) >= _MOST_YEARS:
        raise RlcvarError(
            f"forecast.outside: {cells['book'].iloc[0]} spans over {_MOST_YEARS} origins or lags"
        )
    paid, incurred = np.full((2, 1, origin.max() + 1, lag.max() + 1), np.nan)
    paid[0, origin, lag], incurred[0, origin, lag] = cells["paid"], cells["case_incurred"]
    premium = (
        cells["premium"].groupby(origin).first().reindex(range(origin.max() + 1)).fillna(0).clip(lower=0)
    )
    line, unit = cells["line"].iloc[0], cells["usd_per_unit"].iloc[0]
    return Triangles.of(
        paid,
        incurred,
        premium.to_numpy(float)[None],
        False,
        line_number(line if line in LINES else None),
        unit if unit > 0 else None,
    )
