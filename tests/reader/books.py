"""A random book, the ways in which people lay one out, and a chain ladder to check what comes back."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np


@dataclass
class Book:
    years: list[int]
    paid: list[list[int]]
    incurred: list[list[int]]
    premium: list[int]

    def __post_init__(self):
        self.size, self.last = len(self.years), self.years[-1]
        self.moves = [np.diff(row, prepend=0).tolist() for row in self.paid]
        self.case = [np.subtract(*rows).tolist() for rows in zip(self.incurred, self.paid, strict=True)]

    def wide(self, rows=None, origin=str, age=lambda lag: 12 * lag, corner="Accident year", future=""):
        lags = range(1, self.size + 1)
        body = zip(self.years, rows or self.paid, strict=False)
        return [
            [corner, *map(age, lags)],
            *([origin(y), *r, *[future] * (self.size - len(r))] for y, r in body),
        ]

    def calendar(self, label=str, rows=None, origin=str, before="", corner="Accident year"):
        body = enumerate(zip(self.years, rows or self.paid, strict=True))
        return [[corner, *map(label, self.years)], *([origin(y), *[before] * at, *r] for at, (y, r) in body)]

    def long(self, headings, *columns, labels=lambda year, lag: (year, lag)):
        return [
            headings.split(","),
            *(
                [*labels(year, lag + 1), *(column[row][lag] for column in columns)]
                for row, year in enumerate(self.years)
                for lag in range(self.size - row)
            ),
        ]

    def share(self, part, rows=None):
        return [[round(cell * part) for cell in row] for row in rows or self.paid]

    def rest(self, part):
        return [np.subtract(*rows).tolist() for rows in zip(self.paid, self.share(part), strict=True)]

    def payments(self, spell=str):
        """Each movement as two payments, on days throughout the year."""
        rows = []
        for row, (year, moves) in enumerate(zip(self.years, self.moves, strict=True)):
            for lag, move in enumerate(moves):
                for claim, part in enumerate((move // 3, move - move // 3)):
                    loss = date(year, 1, 13) + timedelta(row + 40 * claim)
                    day = date(year + lag, 12, 26) - timedelta(31 * claim + 2 * lag + row)
                    rows.append([f"C{year}-{claim}", spell(loss), spell(day), part])
        return rows


def random_book(seed, size=None):
    random = np.random.default_rng(seed)
    size, last = size or int(random.integers(5, 11)), int(random.integers(2012, 2031))
    pattern = random.uniform(0.45, 0.7) ** np.arange(size)
    scale = 10 ** random.uniform(3.3, 6)
    paid, incurred = [], []
    for row in range(size):
        moves = np.ceil(scale * random.uniform(0.7, 1.4) * pattern * random.uniform(0.85, 1.15, size))
        cumulative = moves.cumsum()
        paid.append(cumulative[: size - row].astype(int).tolist())
        incurred.append((0.3 * cumulative + 0.72 * cumulative[-1])[: size - row].astype(int).tolist())
    premium = [int(round(row[0] * 1.7, -3)) for row in incurred]
    return Book(list(range(last - size + 1, last + 1)), paid, incurred, premium)


def chain_ladder_reserve(rows):
    """Rows may be ragged, and NaN is unknown."""
    width = max(map(len, rows))
    values = np.array([[*row, *[np.nan] * (width - len(row))] for row in rows], dtype=float)
    pairs = [values[:, at : at + 2] for at in range(width - 1)]
    ratios = [np.divide(*pair[~np.isnan(pair).any(axis=1)].sum(axis=0)[::-1]) for pair in pairs]
    lasts = [np.flatnonzero(~np.isnan(row))[-1] for row in values]
    return sum(row[last] * (np.prod(ratios[last:]) - 1) for row, last in zip(values, lasts, strict=True))
