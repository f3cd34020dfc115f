"""The README's figures are the workflow's and the commands', and the docs' links lead somewhere."""

import re
from pathlib import Path

import pytest

import rlcvar
from rlcvar.resources import PACKAGE

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8")


def rows(markdown):
    return [
        [cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in markdown.splitlines()
        if line[:2] == "| "
    ]


def test_the_readmes_comparison_is_that_of_the_results_page():
    section = (ROOT / "docs" / "results.md").read_text("utf-8").split("### Every method")[1].split("###")[0]
    heading, *published = rows(section)
    figures = {(row[0], row[1]): dict(zip(heading, row, strict=True)) for row in published}
    quoted = rows(README.split("## What we found")[1].split("## Manual")[0])[1:]
    assert len(quoted) > 5
    for method, *cells in quoted:
        assert cells == [
            figures[lob, method][metric].split(" ± ")[0]
            for lob in ("wkcomp", "othliab")
            for metric in ("cvar95", "rvr", "cost", "capital")
        ]


def test_the_readmes_example_gives_what_it_says():
    example = PACKAGE / "shipped" / "example.csv"
    total = rlcvar.reserve(example).loc["Total"]
    assert f"{total['reserve']:,.0f} ± {total['mack_se']:,.0f}" in README
    held = rlcvar.recommend(example, lob="wkcomp", unit="thousands").loc["Total", "reserve_to_hold"]
    assert f"hold {held:,.0f}" in README


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
