"""One page that needs no other file and no network."""

from base64 import b64encode
from functools import partial
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

import rlcvar
from rlcvar.advice.result import Grid, Kind, Plot, Residuals, Result, Spans, Stacks
from rlcvar.advice.writers import charts
from rlcvar.advice.writers.cells import decimals, printable, show, shown_rows


class Image(NamedTuple):
    title: str
    address: str
    """The image itself, as a data address."""
    wide: bool


def render(result: Result) -> bytes:
    return fill(
        "page.html", decimals(result), result=result, plots=[*result.plots, *filter(None, [result.grid])]
    )


def fill(template: str, places: dict[Kind, int], **content: Any) -> bytes:
    templates = Environment(
        loader=PackageLoader("rlcvar.advice"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        printable=printable,
        money=partial(show, kind="money", places=places),
        shown_rows=partial(shown_rows, places=places),
        drawn=_drawn,
    )
    page = templates.get_template(template).render(version=rlcvar.__version__, **content)
    return page.encode(errors="replace")


def _drawn(plot: Plot | Grid) -> Image:
    if isinstance(plot, Residuals | Spans | Stacks):
        image = charts.draw(plot)
    else:
        from rlcvar.advice.writers import plots  # Matplotlib is slow to import

        image = plots.draw(plot)
    title = "Development by origin; dashed where projected" if isinstance(plot, Grid) else plot.title
    return Image(title, f"data:image/svg+xml;base64,{b64encode(image).decode()}", isinstance(plot, Residuals))
