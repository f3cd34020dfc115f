"""A result as the Python functions return it."""

import warnings

import numpy as np
import pandas as pd

from rlcvar.commands.shared.result import Result


def to_frame(result: Result) -> pd.DataFrame:
    """The main table, indexed by its first column, with all else in `attrs`. Issues the result's warnings."""
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=3)  # at the line that called the public function
    table = result.joined()[0]
    labels, *values = zip(*table.rows(), strict=True)
    frame = pd.DataFrame(
        {
            column.key: list(cells) if column.kind == "text" else np.array(cells, dtype=float)
            for column, cells in zip(table.columns[1:], values, strict=True)
        },
        index=pd.Index(labels, name=table.columns[0].key),
    )
    frame.attrs.update(result.context())
    return frame
