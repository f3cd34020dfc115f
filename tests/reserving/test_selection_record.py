"""The back-test of the review's default rule."""

from pathlib import Path

import pandas as pd
import pytest

from rlcvar.commands.review.basis import TRACK_RECORD
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.studies.forecast.backtest.default_rule import selection_record
from tests.forecast.market import market
from tests.made_up import STUDY


def test_no_later_figure_reaches_an_estimate():
    cells = market(6).eval("accident_year = accident_year + 10")
    later = cells["accident_year"] + cells["lag"] - 1 > 2007
    changed = cells.assign(
        **{key: cells[key].mask(later, 2 * cells[key]) for key in ("paid", "incurred", "bulk")}
    )
    first, second = (selection_record(each, 0).query("method == 'selected'") for each in (cells, changed))
    assert first["width"].tolist() == second["width"].tolist()
    assert (second["bias"] < -0.5).all() and (first["bias"].abs() < 0.3).all()


def test_the_shipped_record_is_what_the_code_gives(reference):
    cells = pd.concat(
        parse_cas(reference(f"cas/{cas.file_name(lob, edition)}").read_bytes()).assign(lob=lob)
        for lob in cas.LINES
        for edition in cas.EDITIONS
    )
    found, shipped = selection_record(cells, STUDY.backtest.seed), pd.read_csv(TRACK_RECORD)
    assert found["method"].tolist() == shipped["method"].tolist()
    figures = shipped.select_dtypes("number")
    assert found[figures.columns].to_numpy(float) == pytest.approx(figures.to_numpy(), nan_ok=True)


def test_the_manual_quotes_the_shipped_record():
    manual = (Path(__file__).parents[2] / "docs" / "review.md").read_text("utf-8")
    record = pd.read_csv(TRACK_RECORD).set_index(["lob", "method", "valuation"]).sort_index()

    def row(lob, method, keys, style):
        return " | ".join(f"{figure:{style}}" for key in keys for figure in record.loc[(lob, method), key])

    for method in record.loc["all"].index.unique("method"):
        bias = record.loc[("all", method, 2007), "bias"]
        assert f"`{method}` | {row('all', method, ['mape', 'money_error'], '.1%')} | {bias:.1%} |" in manual
    for place in ("all", "selected"), ("all", "selected_paid_only"), ("insurer_totals", "selected"):
        assert row(*place, ["interval_coverage", "coverage_75"], ".0%") in manual
