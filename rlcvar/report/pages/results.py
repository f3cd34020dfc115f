"""The results page of the docs: a selection from the tables, with small copies of the figures."""

from pathlib import Path

from PIL import Image

from rlcvar.config.report import Tolerance
from rlcvar.data import cas
from rlcvar.report.pages.claim_summary import papers_lines
from rlcvar.report.pages.exhibits import Tables, render
from rlcvar.report.pages.report import principal_methods
from rlcvar.report.pages.verdict import at_equal_capital
from rlcvar.storage.files import reading, replacing

_PALETTE = 128  # colours: enough for plots, at a fraction of the bytes


def results_page(tables: Tables, published: bool, calm: Tolerance, stressed: Tolerance) -> str:
    """The template picks each table's rows and columns."""
    lobs = tables.content.lobs
    return render(
        "results.md",
        content=tables.content,
        published=published,
        verdict=tables.verdict(),
        principal=principal_methods(tables),
        equal_capital=at_equal_capital(tables.frames["equal_capital"]),
        calm=calm,
        stressed=stressed,
        show=tables.show,
        paper_lobs=papers_lines(lobs),
        cold_agents=[f"{agent}_cold" for agent in tables.content.agents],
        from_cas=any(lob in cas.LINES for lob in lobs),
    )


def shrink(png: Path, copy: Path) -> None:
    with reading(png), Image.open(png) as image:
        # The default method gives the palette to the commonest colours, and would recolour thin lines.
        small = image.convert("RGB").quantize(_PALETTE, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    with replacing(copy) as scratch:
        small.save(scratch, optimize=True)
