import numpy as np
import pandas as pd
import pytest

from rlcvar.pipeline.formats import Layout, as_latex, as_markdown, latex_text, markdown_text, write_table

FRAME = pd.DataFrame(
    {
        "method": ["rl_cvar", "rule"],
        "paths": [1200, 7],
        "cost": [1.23456, -0.0001],
        "cost_sd": [0.0449, np.nan],
        "cost_low": [1.1, np.nan],
        "cost_high": [1.996, np.nan],
    }
)


@pytest.mark.parametrize(
    ("column", "decimals", "cells"),
    [
        ("cost", 2, ["1.23", "0.00"]),  # never −0.00
        ("cost", 4, ["1.2346", "-0.0001"]),
        ("cost", 0, ["1", "0"]),
        ("cost±", 2, ["1.23 ± 0.04", "0.00"]),
        ("cost[]", 2, ["1.23 [1.10, 2.00]", "0.00"]),
        ("cost_sd", 3, ["0.045", ""]),
        ("paths", 2, ["1200", "7"]),
    ],
)
def test_cells(column, decimals, cells):
    assert Layout("", "", column).show(FRAME, decimals).iloc[:, 0].tolist() == cells


@pytest.mark.parametrize(
    ("text", "markdown", "latex"),
    [
        ("rl_cvar", "rl_cvar", r"rl\_cvar"),
        ("_own_", r"\_own\_", r"\_own\_"),
        ("a|b\nc", r"a\|b c", "a$|$b c"),
        ("<b>&", r"\<b\>\&", r"$<$b$>$\&"),
        ("[a](b)", r"[a]\(b)", "{[}a](b)"),
        ("5% of $1 #2", r"5% of \$1 #2", r"5\% of \$1 \#2"),
        (r"\x{y}", r"\\x{y}", r"\textbackslash{}x\{y\}"),
        ("λ₂ ± α", "λ₂ ± α", r"$\lambda$$_2$ $\pm$ $\alpha$"),
    ],
)
def test_text_stays_text(text, markdown, latex):
    assert markdown_text(text) == markdown
    assert latex_text(text) == latex


def test_a_table_keeps_its_trailing_zeros():
    shown = pd.DataFrame({"lob_name": ["a|b"], "cost": ["1.50"]})
    assert [cell.strip() for cell in as_markdown(shown).splitlines()[2].split(" | ")] == [
        r"| a\|b",
        "1.50   |",
    ]
    assert as_latex(shown).splitlines()[2:5] == [r"lob\_name & cost \\", r"\midrule", r"a$|$b & 1.50 \\"]


def test_only_the_csv_keeps_full_precision(tmp_path):
    csv, markdown, latex = (tmp_path / name for name in ("t.csv", "t.md", "t.tex"))
    write_table(FRAME.assign(cost=1 / 3), Layout("", "A caption.", "method cost"), 2, csv, markdown, latex)
    assert pd.read_csv(csv)["cost"].tolist() == [1 / 3, 1 / 3]
    assert "0.33 " in markdown.read_text() and markdown.read_text().endswith("\n\nA caption.\n")
    assert r"rule & 0.33 \\" in latex.read_text()
