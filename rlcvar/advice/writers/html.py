"""One page that needs no other file and no network."""

from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

import rlcvar
from rlcvar.advice.result import Result
from rlcvar.advice.writers.cells import decimals, printable, show, shown_rows
from rlcvar.advice.writers.plots import draw_all


def render(result: Result) -> bytes:
    places = decimals(result)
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
    )
    plots = draw_all([*result.plots, *filter(None, [result.grid])])
    page = templates.get_template("page.html").render(result=result, plots=plots, version=rlcvar.__version__)
    return page.encode(errors="replace")
