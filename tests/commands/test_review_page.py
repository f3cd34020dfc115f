"""The review's page, on screen and in print, in Chromium."""

import html
import json
import re

import pandas as pd
import pytest

from rlcvar.cli import main
from tests.commands.books import MARKUP, lines
from tests.programs import chromium, installed, output_of

REASON = "</pre><script>document.title = 1</script>"
# The review allows no script, so a page around it takes the measurements.
PROBE = """<!doctype html><meta charset="utf-8">
<iframe src="review.html" width="1366" height="768"></iframe>
<iframe src="review.html" width="380" height="768"></iframe>
<pre id="found"></pre>
<script>
onload = () => found.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const bottom = selector => all(selector)[0].getBoundingClientRect().bottom;
  return {
    firstScreen: [".answer", "table", ".lead"].map(bottom),
    segments: all("section > h2").map(heading => heading.innerText),
    images: all("img").map(image => image.naturalWidth),
    addresses: all("[src], [href]").map(each => each.getAttribute("src") || each.getAttribute("href"))
      .filter(address => !address.startsWith("data:") && !(address[0] == "#" && page.querySelector(address))),
    scripts: all("script").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    text: page.body.innerText,
  };
}));
</script>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    book, earlier, choices = (str(folder / name) for name in ("book.csv", "earlier.json", "choices.yaml"))
    lines(MARKUP).to_csv(book, index=False)
    own = {MARKUP[0]: {"reason": REASON, "paid": {"exclude": "high"}}}
    (folder / "choices.yaml").write_text(json.dumps({"version": 1, "discount": "3%", "segments": own}))
    assert main(["review", book, "--as-of", "2024", "--output", earlier]) == 0
    outputs = [f"--output={folder / name}" for name in ("review.html", "review.json")]
    assert main(["review", book, "--choices", choices, "--previous", earlier, *outputs]) == 0
    return folder


def measured(folder):
    """On a laptop and on a phone."""
    (folder / "probe.html").write_text(PROBE)
    dom = chromium(folder / "probe.html", "--dump-dom")
    return json.loads(html.unescape(re.search('<pre id="found">(.*?)</pre>', dom, re.DOTALL)[1]))


def test_five_lines_and_their_warnings_fit_the_first_screen(tmp_path, command):
    book, earlier, choices = (tmp_path / name for name in ("book.csv", "earlier.json", "choices.yaml"))
    others = lines(["Marine", "Property", "Aviation"]).query("line != 'Aviation'")
    others["paid"] = (others["paid"] * (0.9 - others["accident_year"] % 7 / 50)).round()
    pd.concat([lines(), others]).to_csv(book, index=False)
    tails = {
        "Marine": {"paid": {"tail": 1.06}, "incurred": {"tail": 1.02}},
        "Property": {"paid": {"tail": 1.1}},
    }
    choices.write_text(json.dumps({"version": 1, "discount": "3%", "segments": tails}))
    given = "review", book, "--choices", choices
    assert command(*given, "--as-of", 2024, "--output", earlier)[0] == 0
    status, _, err = command(*given, "--previous", earlier, "--output", tmp_path / "review.html")
    assert status == 0 and err.count("warning:") == 3
    laptop, phone = measured(tmp_path)
    assert len(laptop["segments"]) == 5 + 1 and max(laptop["firstScreen"]) <= 768 and phone["overflow"] == 0


def test_on_screen(folder):
    laptop, phone = measured(folder)
    assert max(laptop["firstScreen"]) <= 768
    assert laptop["segments"] == [*MARKUP, "The basis of this review"]
    assert len(laptop["images"]) == 2 + 4 * 3 and min(laptop["images"]) > 0
    assert (laptop["addresses"], laptop["scripts"], laptop["overflow"], phone["overflow"]) == ([], 0, 0, 0)
    review = json.loads((folder / "review.json").read_text())
    for text in (*review["answer"], *review["look_into"], REASON, review["inputs"][0]["sha256"]):
        assert text in laptop["text"]


def test_in_print(folder):
    chromium(folder / "review.html", f"--print-to-pdf={folder / 'review.pdf'}", "--no-pdf-header-footer")
    pages = output_of(installed("pdftotext"), "-layout", folder / "review.pdf", "-").split("\f")[:-1]
    review = json.loads((folder / "review.json").read_text())
    assert f"{review['total']['reserve']:,.0f}" in pages[0] and "To look into" in pages[0]
    openings = [page.strip().splitlines()[0] for page in pages]
    assert [line for line in openings if line in MARKUP] == list(MARKUP) and len(pages) <= 15
    assert all(f"{number} of {len(pages)}" in page for number, page in enumerate(pages, start=1))
    # The last columns of the widest tables are not cut off, and no table is parted from its total.
    (first,) = (page for page in pages if page.strip().startswith(MARKUP[0]))
    assert f"{review['details'][MARKUP[0]]['origins'][-1]['incurred_expected_loss_ratio']:.1%}" in first
    assert first.count("Default rule") == 10 and first.count("Total") == 2


def test_a_large_triangle_is_shown_whole_in_parts(tmp_path, command):
    cells = [(1990 + row, lag) for row in range(30) for lag in range(1, 31 - row)]
    rows = "".join(f"{year},{lag},{year * 100 + lag}\n" for year, lag in cells)
    (tmp_path / "book.csv").write_text(f"accident_year,lag,paid\n{rows}")
    (choices := tmp_path / "choices.yaml").write_text("version: 1\ndefaults: {paid: {exclude: 1993:20}}")
    page = command("review", tmp_path / "book.csv", "--choices", choices, "--format", "html")[1]
    assert all(f"<td>{year * 100 + lag:,}</td>" in page for year, lag in cells)
    assert max(row.count("<td") for row in page.split("<tr")) <= 13
    (struck,) = (row for row in page.split("<tr") if "<s>" in row)
    assert ">1993<" in struck and struck.split("<s>")[0].count("<td") == 1 + 20 - 12
