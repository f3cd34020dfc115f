"""Made-up books for the review's tests."""

import numpy as np
import pandas as pd

from rlcvar.resources import PACKAGE

LINES = PACKAGE / "shipped" / "example_lines.csv"
MARKUP = ("=1+1", "<img src=x onerror=alert(1)>", "Marine's [a/b]")


def lines(names=None):
    """The shipped book of three lines, under other names if they are given."""
    rows = pd.read_csv(LINES)
    return rows.replace({"line": dict(zip(rows["line"].unique(), names, strict=True))}) if names else rows


def at_mid_year():
    """Its first line at 30 June 2025, halfway between the two last year-ends."""
    rows = lines()
    rows = rows[rows["line"] == rows["line"][0]]
    amounts = ["paid", "case_incurred", "ibnr"]
    year = rows["accident_year"] + rows["lag"] - 1
    last = year == 2025
    earlier = rows.groupby("accident_year")[amounts].shift(fill_value=0)
    rows = rows.assign(valuation=np.where(last, "2025-06-30", year.astype(str) + "-12-31"))
    rows.loc[last, amounts] = (rows[amounts] + earlier)[last] // 2
    rows.loc[rows["accident_year"] == 2025, "premium"] //= 2
    return rows.drop(columns="lag")


def by_quarter():
    """Twelve quarters of a made-up line, by quarter of origin and of age."""
    random, size = np.random.default_rng(3), 12
    pattern = np.diff(1 - np.exp(-np.arange(size + 1) / 4))
    paid = np.cumsum(700 * pattern * random.gamma(30, 1 / 30, (size, size)), axis=1)
    case = 500 * np.exp(-np.arange(1, size + 1) / 4) * random.gamma(20, 1 / 20, (size, size))
    origins = pd.period_range(end="2025-12", periods=size, freq="Q").astype(str)
    rows = [
        (origin, 3 * (age + 1), paid[row, age], paid[row, age] + case[row, age], 1000 + 10 * row)
        for row, origin in enumerate(origins)
        for age in range(size - row)
    ]
    return pd.DataFrame(rows, columns=["origin", "age_months", "paid", "case_incurred", "premium"]).round(2)
