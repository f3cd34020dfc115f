"""The code blocks of a page of the docs."""

import re
from pathlib import Path


def code_blocks(page):
    """By the file that a block's first line names, or by "" for the one that names none. Not shell."""
    text = (Path(__file__).parents[1] / "docs" / page).read_text("utf-8")
    blocks = re.findall(r"^```(?!sh\n)\w+\n(?:# ([\w/.]+)\n)?(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert len(dict(blocks)) == len(blocks)
    return dict(blocks)
