"""`snakemake --report`, which takes its tables and figures from their declarations."""

import base64
import json
import re
from html import unescape

import pandas as pd
import pytest

from rlcvar.pipeline.declarations import find_declarations
from rlcvar.pipeline.formats import Layout, write_table
from tests.programs import chromium
from tests.workflow.harness import EVERY_TARGET


@pytest.fixture(scope="module")
def page(built, tmp_path_factory):
    page = tmp_path_factory.mktemp("report") / "report.html"
    outcome = built.build(*EVERY_TARGET, "--report", str(page))
    assert "downloading" not in outcome.text and not outcome.started
    return page


def variable(page, name):
    script = rf'<script id="{name}">\s*var {name} = (.*);'
    return json.loads(re.search(script, page.read_text("utf-8"))[1])


def test_every_table_and_figure_is_there_with_its_title_and_caption(page, built):
    results, (tables, figures) = variable(page, "results"), find_declarations()
    declared = {f"results/tables/{name}.html": each for name, each in tables.items()}
    declared |= {f"results/figures/{name}.png": each for name, each in figures.items()}
    assert set(results) == {*declared, "results/report.html"}
    for file, each in declared.items():
        found = results[file]
        assert found["labels"] == {"Title": each.layout.title}
        assert unescape(found["caption"]).strip() == f"<p>{' '.join(each.layout.caption.split())}</p>"
        assert base64.b64decode(found["data_uri"].partition(",")[2]) == (built.folder / file).read_bytes()


def test_they_are_sorted_by_study(page):
    studies = variable(page, "categories")
    assert set(studies) == {"The paper study", "The forecast study", "The group study"}
    assert "results/tables/comparison.html" in studies["The paper study"]["Tables"]
    assert "results/tables/backtest.html" in studies["The forecast study"]["Tables"]
    assert "results/figures/group_frontier.png" in studies["The group study"]["Figures"]


def test_a_browser_shows_it_without_a_network(page):
    assert not re.search(r"<(script|link|img)\b[^<>]*\b(src|href)=\"http", page.read_text("utf-8"))
    shown = re.sub(r"<script.*?</script>", "", chromium(page, "--dump-dom"), flags=re.DOTALL)
    assert "The group study" in shown and "Casualty Actuarial Society" in shown


def test_no_two_of_a_kind_share_a_title():
    """The report would show only one of them."""
    for declared in find_declarations():
        titles = [(each.study, each.layout.title) for each in declared.values()]
        assert len(set(titles)) == len(titles)


def test_a_tables_page_is_rounded_and_keeps_text_as_text(tmp_path):
    frame = pd.DataFrame({"lob": ["<b>a & b"], "cost": [1 / 3]})
    frame.attrs["note"] = "A note."
    files = [tmp_path / f"table.{ending}" for ending in ("csv", "md", "tex", "html")]
    write_table(frame, Layout("<i>", "1 < 2.", "lob cost"), 2, *files)
    text = files[-1].read_text()
    assert "<h1>&lt;i&gt;</h1>\n<p>1 &lt; 2. A note.</p>" in text
    assert '<tr><td>&lt;b&gt;a &amp; b</td><td class="number">0.33</td></tr>' in text
