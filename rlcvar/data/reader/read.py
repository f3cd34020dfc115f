"""Read a triangle, or many, from a file or a table."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.data.reader.options import ReadOptions
from rlcvar.data.triangle import Triangle


def read_triangle(source: Any, options: ReadOptions) -> Triangle:
    head, *rows = csv.reader(Path(source).read_text().splitlines())
    if head[1] != "lag":
        values = np.array([[float(cell or "nan") for cell in row[1:]] for row in rows])
        values = values.cumsum(axis=1) if options.incremental else values
        return Triangle(tuple(row[0] for row in rows), tuple(head[1:]), {"amount": values})
    origins = sorted({row[0] for row in rows})
    cube = np.full((len(head) - 2, len(origins), max(int(row[1]) for row in rows)), np.nan)
    for row in rows:
        cube[:, origins.index(row[0]), int(row[1]) - 1] = [float(cell) for cell in row[2:]]
    named = dict(zip(head[2:], cube, strict=True))
    premium = named.pop("premium")[:, 0] if "premium" in named else None
    booked = named.pop("booked")[:, 0] if "booked" in named else None
    ages = tuple(str(lag + 1) for lag in range(cube.shape[2]))
    return Triangle(tuple(origins), ages, named, premium, booked, reading=("Read as a long table.",))


def read_segments(source: Any, options: ReadOptions) -> dict[str, Triangle]:
    return {"": read_triangle(source, options)}
