"""The back-test's table and PP plot."""

import sys
from pathlib import Path

from rlcvar.evaluation.backtest_scores import NEWER_ONLY, summarise
from rlcvar.parquet import read_parquet
from rlcvar.report.figures.backtest import pp_plot
from rlcvar.report.figures.style import house_style, save
from rlcvar.report.formats import Layout, write_table

_CAPTION = (
    "Upper bounds on what each insurer had still to pay, up to lag 10. coverage is the share of outcomes "
    "at or under the bound. width is the median margin as a share of the chain-ladder reserve; total_width "
    "is the sum of margins over the sum of reserves. interval_coverage is of the range from the bound at "
    "1 − level to that at level. ks is the Kolmogorov–Smirnov distance."
)
_COLUMNS = "lob method edition level triangles coverage width total_width interval_coverage ks"


def run(
    levels: list[float],
    decimals: int,
    curves: Path,
    csv: Path,
    markdown: Path,
    latex: Path,
    png: Path,
    pdf: Path,
) -> None:
    scored = read_parquet(curves)
    caption = _CAPTION
    if scored["edition"].nunique() == 1:
        print(f"warning: {NEWER_ONLY}", file=sys.stderr)
        caption += f" {NEWER_ONLY}"
    write_table(
        summarise(scored, levels), Layout("Back-test", caption, _COLUMNS), decimals, csv, markdown, latex
    )
    with house_style():
        save(pp_plot(scored), png, pdf)
