"""Build one table, as CSV, Markdown and LaTeX."""

from pathlib import Path

from rlcvar.config.evidence import Report
from rlcvar.report.formats import write_table
from rlcvar.report.layouts import LAYOUTS
from rlcvar.report.tables import calibration, claims, comparisons, frontier, listings, replication, variants
from rlcvar.report.tables.evidence import Brief, Evidence

_BUILDERS = {
    builder.__name__: builder
    for builder in (
        calibration.calibration,
        claims.claims,
        comparisons.cold_regime,
        comparisons.comparison,
        comparisons.fixed_shock,
        comparisons.forgetting,
        comparisons.intervals,
        comparisons.regimes,
        comparisons.validation,
        frontier.equal_capital,
        frontier.frontier,
        listings.data,
        listings.formula,
        replication.replication,
        variants.ablation,
        variants.design_claims,
        variants.sensitivity,
    )
}


def run(
    name: str,
    brief: Brief,
    report: Report,
    stochastic: list[Path],
    fixed_shock: list[Path],
    files: list[Path],
    csv: Path,
    markdown: Path,
    latex: Path,
) -> None:
    evidence = Evidence.read(brief, report.confidence, stochastic, fixed_shock, files)
    write_table(_BUILDERS[name](evidence), LAYOUTS[name], report.decimals, csv, markdown, latex)
