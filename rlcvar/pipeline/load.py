"""Finding the defaults, and checking a study's settings before anything runs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from rlcvar.config.overlay import checking, overlay
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.agents import AgentDefinitions
from rlcvar.pipeline.settings import Study
from rlcvar.resources import workflow_home


class _Loader(yaml.SafeLoader):
    """Refuses a key given twice, of which PyYAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in names[:index]:
                raise yaml.MarkedYAMLError(
                    problem=f"{key.value!r} is given twice", problem_mark=key.start_mark
                )
        return super().construct_mapping(node, deep)


# A value that looks like a date stays text, since PyYAML would fail on an impossible one.
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda loader, node: node.value)


def read_settings(path: Path) -> dict[str, Any]:
    """Read a YAML file, in UTF-8 or, where a byte-order mark says so, UTF-16."""
    try:
        settings = yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        raise RlcvarError(f"cannot read {path}: {error.strerror}") from error
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise RlcvarError(f"{path}{line}: not valid YAML: {error.problem}") from error
    except yaml.YAMLError as error:
        raise RlcvarError(f"{path} is not UTF-8 text; save it as UTF-8") from error
    if not isinstance(settings, dict | None):
        raise RlcvarError(f"{path} must hold settings as `name: value`")
    return settings or {}


def load_study(*overrides: Mapping[str, Any]) -> tuple[Study, AgentDefinitions]:
    """Lay each of `overrides` in turn over the defaults."""
    settings = read_settings(workflow_home() / "config.yaml")
    for override in overrides:
        settings = overlay(settings, override)
    with checking():
        study = Study.model_validate(settings)
    return study, AgentDefinitions(study)
