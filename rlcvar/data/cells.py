"""The normal form of all data: one row per insurer, accident year and lag, in thousands of US dollars."""

import io

import pandas as pd
import pyarrow as pa

SCHEMA = pa.schema(
    [
        pa.field("company", pa.string(), nullable=False),
        pa.field("accident_year", pa.int64(), nullable=False),
        pa.field("lag", pa.int64(), nullable=False),  # 1 at the end of the accident year, as in Schedule P
        pa.field("incurred", pa.float64(), nullable=False),
        pa.field("paid", pa.float64(), nullable=False),
        pa.field("premium", pa.float64(), nullable=False),
        pa.field("bulk", pa.float64()),  # the IBNR within `incurred`; null where it is not known
    ]
)
KEY = ["company", "accident_year", "lag"]
AMOUNTS = ["incurred", "paid", "premium", "bulk"]

# The older edition adds a suffix that differs by line. Insurers go by code, since names are shared.
_CAS_HEADINGS = {
    "GRCODE": "company",
    "AccidentYear": "accident_year",
    "DevelopmentLag": "lag",
    "IncurLoss": "incurred",
    "IncurredLosses": "incurred",
    "CumPaidLoss": "paid",
    "BulkLoss": "bulk",
    "EarnedPremNet": "premium",
}


def parse_cas(content: bytes) -> pd.DataFrame:
    rows = pd.read_csv(io.BytesIO(content)).rename(
        columns=lambda name: _CAS_HEADINGS.get(name.split("_")[0], name)
    )
    return rows[SCHEMA.names].astype({"company": str} | dict.fromkeys(AMOUNTS, float))


def known_at(cells: pd.DataFrame, valuation_year: int) -> pd.DataFrame:
    return cells[cells["accident_year"] + cells["lag"] - 1 <= valuation_year]
