"""The README's figures are the workflow's and the commands', and the docs' links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from rlcvar.cli import main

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
    quoted = rows(README.split("## The paper's agent")[1].split("\n## ")[0].replace("*", ""))[1:]
    methods = ["chain_ladder_static", "chain_ladder_capped", "chain_ladder", "rl_cvar"]
    for method, (_, *cells) in zip([*methods, "hindsight_capped", "rule", "hybrid"], quoted, strict=True):
        source = [figures["wkcomp", method][name].split(" ± ")[0] for name in ("cvar95", "rvr", "capital")]
        assert cells == [f"{float(each):.1%}" for each in source]


def test_the_readmes_forecast_figures_are_those_of_the_study():
    study = (ROOT / "docs" / "forecast-study.md").read_text("utf-8")
    heading, *published = rows(study.split("Valued in 2007, to lag 10:")[1].split("\n\n")[1].replace("*", ""))
    figures = {(row[0], row[1]): dict(zip(heading, row, strict=True)) for row in published}
    quoted = rows(README.split("valued at the end of 2007:")[1].split("\n## ")[0].replace("*", ""))[1:]
    methods = [
        ("mack", "paid"),
        *((name, "case") for name in ("paid_bf", "incurred_bf", "selected", "forecast")),
    ]
    names = ["mape", "median_ape", "money_error", "bias", "coverage", "width"]
    for method, (_, *cells) in zip(methods, quoted, strict=True):
        for name, cell in zip(names, cells, strict=True):
            source, rounding = figures[method][name], 0.0051 if name == "width" else 1e-9
            assert cell == source == "" or abs(float(cell.rstrip("%")) / 100 - float(source)) < rounding


def test_the_readmes_outside_figures_are_those_of_the_study():
    study = {row[0]: row for row in rows((ROOT / "docs" / "forecast-study.md").read_text("utf-8"))}
    forecast, rule, packaged = (
        [cell.strip("*").split("*")[0].split(" ")[0] for cell in study[name]]
        for name in ("**Forecast**", "The review's default rule", "Later payments up to lag 10")
    )
    quoted = rows(README.split("## The forecast")[1])[1:3]
    assert [row[1:] for row in quoted] == [[forecast[2], forecast[3], rule[2]], packaged[1:4]]


def test_the_readmes_example_gives_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, commands, after = README.split("## For actuaries")[1].split("```", 2)
    for command in re.findall(r"^rlcvar (.*)", commands, re.MULTILINE):
        assert main(shlex.split(command, comments=True)) == 0
    answer = [line.strip() for line in after.strip("\n").split("\n\n")[0].splitlines()]
    printed = " ".join(capsys.readouterr().out.split())
    assert len(answer) >= 2 and all(line in printed for line in answer)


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
