import html
import json
import re
from pathlib import Path

import pytest

from rlcvar.errors import RlcvarError
from rlcvar.pipeline.load import load_study, read_settings
from rlcvar.pipeline.plan import Plan
from rlcvar.resources import workflow_home
from rlcvar.storage.files import write_record
from rlcvar.studies.paper.pages.inputs import Pages
from tests.paper.toy_study import ToyStudy, run_step
from tests.programs import chromium

MARKUP = '<img src="x"> & </table>.csv'

# The report allows no script, so a page around it takes the measurements.
PROBE = """<!doctype html><meta charset="utf-8">
<iframe src="report.html" width="WIDTH" height="800" onload="measure(this.contentDocument)"></iframe>
<pre id="found"></pre>
<script>
function measure(page) {
  const all = selector => [...page.querySelectorAll(selector)];
  const rows = () => all("tbody tr").filter(row => row.checkVisibility()).length;
  const folded = rows();
  all("summary").forEach(summary => summary.click());
  document.getElementById("found").textContent = JSON.stringify({
    headings: all("h2").map(heading => heading.innerText),
    headlineTop: all(".headlines li")[0].getBoundingClientRect().top,
    headlines: all(".headlines li").length,
    firstImageTop: all("img")[0].getBoundingClientRect().top,
    images: all("img").map(image => image.naturalWidth),
    addresses: all("[src], [href]").map(each => each.getAttribute("src") || each.getAttribute("href"))
      .filter(address => !address.startsWith("data:") && !(address[0] == "#" && page.querySelector(address))),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    rows: [folded, rows(), all("tbody tr").length],
    text: page.body.innerText,
  });
}
</script>"""


def write_report(toy, page, **replaced):
    toy.build("results/report.html")
    run_step("report", toy.pages.report(), **toy.pages.report_inputs() | replaced, page=page)


@pytest.mark.parametrize("width", [1200, 380])
def test_the_report_in_a_browser(toy, tmp_path, width):
    source = tmp_path / "own.json"
    write_record(source, {"lob": "motor", "edition": "own", "source": MARKUP, "sha256": "f" * 64})
    write_report(toy, tmp_path / "report.html", sources=[source])
    probe = tmp_path / "probe.html"
    probe.write_text(PROBE.replace("WIDTH", str(width)))
    dom = chromium(probe, "--dump-dom")
    found = json.loads(html.unescape(re.search('<pre id="found">(.*?)</pre>', dom, re.DOTALL)[1]))

    assert found["headings"] == [
        "Verdict",
        "A limit on the tail",
        "Methods and metrics",
        "Tables",
        "Figures",
        "Settings",
        "Data",
    ]
    assert found["headlines"] == 5 and found["firstImageTop"] < (450 if width > 1000 else 900)
    assert found["headlineTop"] < 600
    assert len(found["images"]) == 8 and min(found["images"]) > 500
    assert found["addresses"] == []
    assert found["overflow"] == 0
    folded, unfolded, every = found["rows"]
    assert 0 < folded < unfolded == every
    assert MARKUP in found["text"]
    assert "Casualty" not in found["text"]  # a user's own book owes the CAS no credit


def test_the_report_gives_its_provenance_and_settings(toy):
    page = toy.build("results/report.html").read_text(encoding="utf-8")
    for fact in (
        "Glenn Meyers and Peng Shi",
        "S&amp;P Global",
        "0" * 64,
        "numpy 9.0 and 9.1",
        "resamples: 10",
    ):
        assert fact in page


def test_a_table_cell_stays_text(toy, tmp_path):
    table = tmp_path / "data.csv"
    table.write_text("lob,sample,outcome,paths,premium_share\nNA,test,<b>kept</b>,3,0.12345\n")
    others = [file for file in toy.pages.report_inputs()["tables"] if Path(file).name != table.name]
    write_report(toy, tmp_path / "report.html", tables=[*others, table])
    row = '<td>NA</td><td>test</td><td>&lt;b&gt;kept&lt;/b&gt;</td><td class="number">3</td>'
    assert row in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_damaged_figure_is_named(toy, tmp_path):
    cut = tmp_path / "regimes.png"
    cut.write_bytes(toy.build("results/figures/regimes.png").read_bytes()[:5000])
    with pytest.raises(RlcvarError, match=r"regimes\.png is damaged"):
        write_report(toy, tmp_path / "report.html", figures=[cut])


def test_a_report_on_the_users_own_agent_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own = {"like": "hybrid", "curriculum": {"staged": False}}
    study = ToyStudy(compare=["mine"], agents={"mine": own}, seeds=[4, 2])
    page = study.build("results/report.html").read_text(encoding="utf-8")
    assert "The method mine against the rule." in page
    assert "The hybrid against" not in page


def test_the_results_page_shows_its_own_small_figures(toy):
    page = toy.docs().read_text(encoding="utf-8")
    links = re.findall(r"!\[.*\]\((.*)\)", page)
    assert sorted(links) == sorted(f"figures/{name}.png" for name in toy.pages.docs()["content"]["figures"])
    for link in links:
        assert Path("docs", link).stat().st_size < 0.6 * Path("results", link).stat().st_size
    assert "These are not the published results" in page
    assert str(Path.cwd()) not in page


def test_the_published_settings_retrain_on_the_papers_lines_only():
    plan = Plan(*load_study(read_settings(workflow_home() / "workflow/configs/published.yaml")))
    pages = Pages(plan)
    assert pages.docs()["published"]
    assert len(pages.tables["comparison"].inputs(plan).lobs) == 6
    for name in pages.docs()["content"]["tables"]:
        table = pages.tables[name]
        if table.target not in ("tables", "limit", "limit_checks"):  # one policy serves the limit's six
            assert table.inputs(plan).lobs == ["wkcomp", "othliab"]
