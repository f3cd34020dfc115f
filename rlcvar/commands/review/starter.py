"""A choices file to start from, which names the segments and changes nothing until it is edited."""

import json
import os
import textwrap
from importlib.resources import files
from pathlib import Path

import yaml

from rlcvar.commands.review.basis import choices_made
from rlcvar.commands.review.run import Review
from rlcvar.commands.shared.discount import curve_file
from rlcvar.reserving.methods import METHODS
from rlcvar.storage.files import user_path


def starter(review: Review, folder: Path) -> str:
    """With the choices already made, as by flags. It is to be kept in `folder`."""
    made = choices_made(review)
    if curve := curve_file(made.get("discount")):
        made["discount"] = _path_from(folder, curve)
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


def _path_from(folder: Path, file: Path) -> str:
    real = user_path(file).absolute()
    real = real.parent.resolve() / real.name  # a link to this quarter's curve stays a link
    try:
        return Path(os.path.relpath(real, folder)).as_posix()
    except ValueError:  # on Windows, it is on another drive
        return str(real)
