"""Reading a choices file: YAML as plain text values, with the line of each key."""

import re
from pathlib import Path
from typing import Any

import yaml

from rlcvar.errors import RlcvarError
from rlcvar.storage.files import check_format, user_path

VERSION = 1
MAX_BYTES = 2**20
_SECTIONS = ("defaults", "segments", "paid", "incurred", "link_ratios", "exclude", "origins", "risk_margin")
"""Keys that may stand with nothing under them, as when their lines are commented out."""
_NUMBER_WITH_COMMA = re.compile(r"[-+]?[\d.]+(,\d+)+(\.\d*)? ?%?")
_NUMBER_REMEDY = "Write a number without commas, as in 23500 or 1.05"

Place = tuple[str, ...]
"""The keys that lead to a value."""


def read_choices_file(path: Path) -> tuple[dict[str, Any], dict[Place, int]]:
    """Its content, and the line of each key."""
    lines: dict[Place, int] = {}
    try:
        with user_path(path).open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
        if len(raw) > MAX_BYTES:
            raise RlcvarError("a choices file is at most 1 MB")
        # Composed and not loaded, as YAML's own typing reads 2019:24 as a number and a segment NO as false.
        content = _plain(yaml.compose(raw, yaml.SafeLoader), (), lines, set())
    except OSError as error:
        raise RlcvarError(f"cannot read {path}: {error.strerror}") from error
    except yaml.MarkedYAMLError as error:
        mark, cause = error.problem_mark, error.problem
        if mark and re.search("[\t\N{NO-BREAK SPACE}]", mark.buffer or ""):
            cause = f"{cause}. The file has a tab or a no-break space: type plain spaces in their place."
        raise RlcvarError(f"{path}: line {mark and mark.line + 1} is not valid YAML: {cause}") from error
    except yaml.YAMLError as error:
        raise RlcvarError(f"{path} is not plain text in UTF-8: save it so") from error
    except (RlcvarError, RecursionError) as error:
        raise RlcvarError(f"{path}: {error}") from error
    if not isinstance(content, dict) or not str(content.get("version")).isdecimal():
        raise RlcvarError(
            f"{path} needs a line 'version: {VERSION}'. --write-choices writes a file to start from."
        )
    content["version"] = int(content["version"][:9])
    check_format(path, content["version"], VERSION)
    return content, lines


def _line(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1


def _plain(node: yaml.Node | None, place: Place, lines: dict[Place, int], seen: set[int]) -> Any:
    """Every value as text, or None."""
    if node is None or node.tag.endswith(":null"):
        return None
    if isinstance(node, yaml.ScalarNode):
        _check_text(node, place)
        return node.value
    if id(node) in seen:
        raise RlcvarError(f"line {_line(node)} is repeated by an alias: put it under 'defaults'")
    seen.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, place, lines, seen) for item in node.value]
    content = {}
    for key, value in node.value:
        if isinstance(key.value, str) and value.tag.endswith(":null") and not value.value:
            _check_empty(key, place, in_braces=bool(getattr(node, "flow_style", False)))
        if not isinstance(key.value, str) or key.value in content:
            raise RlcvarError(f"the key on line {_line(key)} comes twice, or is not a name")
        lines[*place, key.value] = _line(key)
        content[key.value] = _plain(value, (*place, key.value), lines, seen)
    return content


def _check_empty(key: yaml.Node, place: Place, in_braces: bool) -> None:
    """Within braces a comma ends a value, and YAML takes what follows for a key with no value."""
    if place == ("segments",) or (key.value in _SECTIONS and not in_braces):
        return
    if in_braces:
        remedy = f"Within braces, a comma ends a value. {_NUMBER_REMEDY}, and put text in quotes."
    else:
        remedy = "Give it one, or delete the line."
    raise RlcvarError(f"line {_line(key)}: {key.value!r} has no value. {remedy}")


def _check_text(node: yaml.ScalarNode, place: Place) -> None:
    if place[-1:] != ("reason",):
        if _NUMBER_WITH_COMMA.fullmatch(node.value):
            raise RlcvarError(f"line {_line(node)}: {node.value} is unclear. {_NUMBER_REMEDY}.")
        return
    end = node.end_mark
    if node.style is None and re.match(r" +#\d", (end.buffer or "")[end.pointer : end.pointer + 20]):
        raise RlcvarError(f"line {end.line + 1}: the reason would end at its #. Put it in quotes.")
