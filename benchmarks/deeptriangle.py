"""The forecast at the end of 1997 beside DeepTriangle's published errors, on the same companies.

    python benchmarks/deeptriangle.py COMPANIES.csv [FOLDER]

COMPANIES.csv has the columns `lob` and `company` (the CAS's GRCODE): Kuo's 200, from the repository of his
paper. They are not the 200 of Meyers' monograph. FOLDER is where `snakemake forecast` ran, with the CAS's
full files.

Kevin Kuo, DeepTriangle: A Deep Learning Approach to Loss Reserving, Risks 7(3):97, 2019, table 1.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from tabulate import tabulate

from rlcvar.data.lines import read_lines
from rlcvar.errors import RlcvarError
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.forecaster import Forecaster, triangles_of
from rlcvar.studies.forecast.model.books import INPUTS, LAGS, Books, line_number
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.store import read_forecaster

VALUATION = 1997
PUBLISHED = {  # MAPE and RMSPE
    "comauto": {"Mack, published": (0.060, 0.080), "DeepTriangle, published": (0.043, 0.057)},
    "othliab": {"Mack, published": (0.134, 0.202), "DeepTriangle, published": (0.109, 0.150)},
    "ppauto": {"Mack, published": (0.038, 0.061), "DeepTriangle, published": (0.025, 0.039)},
    "wkcomp": {"Mack, published": (0.053, 0.079), "DeepTriangle, published": (0.046, 0.067)},
}


def errors(books: Books, model: Forecaster) -> dict[str, tuple[float, float]]:
    """Each method's MAPE and RMSPE, on paid at lag 10 summed over accident years."""
    known, outcome = books.known_at(VALUATION), books.final("lag10").sum(axis=1)
    reserves = {"Paid chain ladder": np.array([project(paid).reserve.sum() for paid in known.paid])}
    for inputs in INPUTS:
        payments = model.payments(triangles_of(known, inputs))
        reserves[f"Forecast, {inputs}"] = payments.expected(payments.share_by(LAGS)).sum(axis=1)
    paid = known.latest(known.paid).sum(axis=1)
    relative = {method: (paid + reserve) / outcome - 1 for method, reserve in reserves.items()}
    return {method: (np.abs(each).mean(), np.sqrt((each**2).mean())) for method, each in relative.items()}


def compare(companies: pd.DataFrame, folder: Path) -> pd.DataFrame:
    model = read_forecaster(folder / f"results/forecast/{VALUATION}/forecaster.npz")
    books = books_from_cells(
        read_lines(list(PUBLISHED), [folder / f"results/data/{lob}/cells.parquet" for lob in PUBLISHED])
    )
    books = books[(books.first_year < VALUATION) & np.isfinite(books.paid).all(axis=(1, 2))]
    table = {}
    for lob, published in PUBLISHED.items():
        listed = set(companies.loc[companies["lob"] == lob, "company"])
        chosen = books[(books.line == line_number(lob)) & np.isin(books.company, list(listed))]
        if not listed or len(chosen) != len(listed):
            raise RlcvarError(
                f"{lob}: {len(chosen)} of the {len(listed)} listed companies have a full run-off. Use the "
                "CAS's own files."
            )
        scores = published | errors(chosen, model)
        table[f"{lob} ({len(chosen)})"] = {
            name: "{:.3f} / {:.3f}".format(*each) for name, each in scores.items()
        }
    return pd.DataFrame(table).rename_axis("MAPE / RMSPE")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("companies", type=Path)
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    given = parser.parse_args()
    try:
        table = compare(pd.read_csv(given.companies, dtype=str, usecols=["lob", "company"]), given.folder)
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print(tabulate(table.reset_index().to_dict("list"), "keys", tablefmt="github"))


if __name__ == "__main__":
    main()
