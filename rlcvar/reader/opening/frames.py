"""DataFrames and `chainladder` triangles as sheets, so that one reader serves them and files."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import Cell, Sheet, check_periods, trimmed

_ULTIMATE_AGE = 9999  # chainladder's name for the column of ultimates


def read_frame(frame: pd.DataFrame) -> Sheet:
    levels = frame.columns.nlevels
    headings: list[list[Any]] = [
        [*[None] * frame.index.nlevels, *frame.columns.get_level_values(level)] for level in range(levels)
    ]
    if levels > 1:  # as a spreadsheet shows a merged heading: once, at its left
        top = headings[0]
        headings[0] = [None if at and label == top[at - 1] else label for at, label in enumerate(top)]
    headings[-1][: frame.index.nlevels] = frame.index.names
    keys = frame.index if frame.index.nlevels > 1 else ((key,) for key in frame.index)
    body = ([*key, *values] for key, values in zip(keys, frame.to_numpy(dtype=object), strict=True))
    rows, lines = [], []
    for position, values in enumerate([*headings, *body], -levels):
        if cells := trimmed([_cell(value) for value in values]):
            rows.append(cells)
            lines.append(position)
    return Sheet(rows, lines, "frame", reading=("A DataFrame.",))


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value) if value == value else ""
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else str(value)


def read_chainladder(triangle: Any, options: ReadOptions) -> tuple[Sheet, ReadOptions]:
    """A long table of the triangle's cells, and the options with what the triangle knows about itself."""
    if triangle.is_pattern:
        raise RlcvarError("this chainladder Triangle holds development factors, not amounts")
    if triangle.is_val_tri:
        triangle = triangle.val_to_dev()
    check_periods(triangle.shape[2], "origins")
    check_periods(triangle.shape[3], "ages")
    values = triangle.values
    values = np.asarray(values.todense() if hasattr(values, "todense") else values, dtype=float)
    ages = np.asarray(triangle.ddims)
    valued = np.asarray(triangle.valuation <= triangle.valuation_date).reshape(values.shape[2:], order="F")
    cells = np.argwhere(valued & (ages < _ULTIMATE_AGE))
    # A table of the last diagonal or two is the one case in which the gaps are plainly not zeros.
    dates = np.asarray(triangle.valuation).reshape(values.shape[2:], order="F")
    filled = np.isfinite(values).any(axis=(0, 1))
    late = np.isin(dates, np.unique(dates[valued])[-2:])
    if (
        len(late) > 3
        and triangle.is_cumulative
        and not (filled & ~late).any()
        and np.nanmin(values, initial=1) > 0
    ):
        cells = np.argwhere(valued & (ages < _ULTIMATE_AGE) & np.isin(dates, dates[filled]))
    origins = [stamp.date() for stamp in pd.DatetimeIndex(triangle.odims)]
    rows: list[list[Cell]] = [["segment", "origin", "age in months", *map(str, triangle.columns)]]
    for keys, amounts in zip(triangle.index.to_numpy(), np.nan_to_num(values, posinf=np.inf), strict=True):
        segment = " / ".join(map(str, keys)) if len(values) > 1 else ""
        rows += [[segment, origins[i], float(ages[j]), *amounts[:, i, j].tolist()] for i, j in cells]
    reading = ["A chainladder Triangle."]
    if np.isnan(values[:, :, cells[:, 0], cells[:, 1]]).any():
        reading.append("chainladder stores zeros as missing, so its gaps up to the valuation date are zeros.")
    if not (options.incremental or options.cumulative) and triangle.is_cumulative is not None:
        known = bool(triangle.is_cumulative)
        options = replace(options, cumulative=known, incremental=not known)
    return Sheet(rows, list(range(-1, len(rows) - 1)), "frame", reading=tuple(reading)), options
