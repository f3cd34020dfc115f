"""The results page of the docs: a selection from the tables."""

from rlcvar.config.report import Tolerance
from rlcvar.data import cas
from rlcvar.studies.paper.pages.claim_summary import papers_lines
from rlcvar.studies.paper.pages.exhibits import Tables, render
from rlcvar.studies.paper.pages.report import principal_methods
from rlcvar.studies.paper.pages.verdict import at_equal_capital


def results_page(tables: Tables, published: bool, calm: Tolerance, stressed: Tolerance) -> str:
    """The template picks each table's rows and columns."""
    lobs = tables.content.lobs
    return render(
        "results.md",
        content=tables.content,
        published=published,
        verdict=tables.verdict(),
        limit=tables.limit_verdict(),
        principal=principal_methods(tables),
        equal_capital=at_equal_capital(tables.frames["equal_capital"]),
        calm=calm,
        stressed=stressed,
        show=tables.show,
        paper_lobs=papers_lines(lobs),
        cold_agents=[f"{agent}_cold" for agent in tables.content.agents],
        from_cas=any(lob in cas.LINES for lob in lobs),
    )
