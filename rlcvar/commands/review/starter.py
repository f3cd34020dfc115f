"""A choices file to start from, which names the segments and changes nothing until it is edited."""

import json
import os
import textwrap
from importlib.resources import files
from pathlib import Path

import yaml

from rlcvar.commands.review.basis import choices_made
from rlcvar.commands.review.run import Review
from rlcvar.commands.shared.yield_curve import curve_file
from rlcvar.reserving.methods import METHODS


def starter(review: Review, folder: Path) -> str:
    """With the choices already made, as by flags. It is to be kept in `folder`."""
    made = choices_made(review)
    if curve := curve_file(made.get("discount")):
        made["discount"] = os.path.relpath(curve, folder)
    own = made.pop("segments", {})
    names = [*(each.name for each in review.segments), *review.missing]
    text = (files("rlcvar.commands.review") / "choices.yaml").read_text("utf-8")
    text += textwrap.fill(
        f"The methods are {', '.join(METHODS)}.", 100, initial_indent="# ", subsequent_indent="# "
    )
    text += "\n" + yaml.safe_dump(made, sort_keys=False, allow_unicode=True) + "segments:\n"
    for name in names:
        text += f"  {json.dumps(name, ensure_ascii=not name.isprintable())}:\n"
        if name in own:
            lines = yaml.safe_dump(own[name], sort_keys=False, allow_unicode=True).splitlines()
            text += "".join(f"    {line}\n" for line in lines)
    return text
