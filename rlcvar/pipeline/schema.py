"""The JSON schema by which an editor completes and checks config.yaml.

`python -m rlcvar.pipeline.schema` writes it again. Types and limits come from the settings' classes, and
descriptions and defaults from config.yaml. What relates one setting to another is checked only by a run.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import yaml
from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from rlcvar.config.agent import OBSERVATION_NAMES, Agent
from rlcvar.data import cas
from rlcvar.pipeline.load import read_settings
from rlcvar.pipeline.settings import Study
from rlcvar.reader.options import ReadOptions
from rlcvar.resources import SETTINGS_SCHEMA, workflow_home
from rlcvar.storage.files import write_text

Schema = dict[str, Any]
Place = tuple[str, ...]
_SECTIONS = "#/definitions/"


class _ForEditors(GenerateJsonSchema):
    """Draft 7, which every editor reads."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def tuple_schema(self, schema: Any) -> Schema:
        made = super().tuple_schema(schema)
        if "prefixItems" in made:
            made["items"] = made.pop("prefixItems")
        return made


def settings_schema() -> Schema:
    models: list[Any] = [(each, "validation", TypeAdapter(each)) for each in (Study, Agent, ReadOptions)]
    sections: dict[str, Schema] = TypeAdapter.json_schemas(
        models, ref_template=_SECTIONS + "{model}", schema_generator=_ForEditors
    )[1]["$defs"]
    for section in sections.values():
        # A file is laid over the defaults, so it may leave out any setting, or leave a section empty.
        for key in ("required", "title", "description"):
            section.pop(key, None)
        section.update(type=["object", "null"], additionalProperties=False)
    _as_written(sections)
    _describe(sections)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "$comment": "Written by: python -m rlcvar.pipeline.schema",
        "title": "rlcvar's settings",
        **sections.pop("Study"),
        "definitions": sections,
    }


def _section(name: str) -> Schema:
    return {"$ref": _SECTIONS + name}


def _as_written(sections: dict[str, Schema]) -> None:
    """Put what a user may write where the classes hold something else, or check it only later."""
    settings = {name: section["properties"] for name, section in sections.items()}
    study = settings["Study"]
    study["version"] = {"enum": [1, "1"]}
    study["lobs"]["items"]["examples"] = list(cas.LINES)
    study["compare"]["anyOf"].insert(0, {"const": "all"})
    study["methods"]["additionalProperties"] = {"anyOf": [{"type": "string"}, _section("OwnMethod")]}
    study["agents"]["additionalProperties"] = _section("NamedAgent")
    settings["Book"]["read"] = _section("ReadOptions") | {"description": "the options of docs/files.md"}
    del settings["ReadOptions"]["measure"]
    settings["Agent"]["observations"]["items"] = {"enum": list(OBSERVATION_NAMES)}
    settings["Variants"]["variants"]["items"] = _section("AgentVariant")
    settings["Forecast"]["lobs"]["items"] = {"enum": list(cas.LINES)}
    settings["Forecast"]["variants"]["items"] = _section("CriticVariant")

    like = {"type": "string", "description": "the agent whose settings this one starts from"}
    agent = sections.pop("Agent")
    sections["NamedAgent"] = agent | {"properties": {"like": like, **agent["properties"]}}
    name = {"type": "string", "description": "the variant's name in the table"}
    for variant, base in ("AgentVariant", agent), ("CriticVariant", sections["CriticSettings"]):
        sections[variant] = base | {"properties": {"name": name, **base["properties"]}, "required": ["name"]}


def _describe(sections: dict[str, Schema]) -> None:
    """Sections of one class share their settings' schemas, so a setting takes the first comment on it."""
    file = workflow_home() / "config.yaml"
    comments = _comments(file.read_text("utf-8"))
    uses: dict[int, list[tuple[Place, Schema, Any]]] = defaultdict(list)
    for use in _settings(sections["Study"], read_settings(file), (), sections):
        uses[id(use[1])].append(use)
    for same in uses.values():
        places, (schema, *_), (default, *others) = zip(*same, strict=True)
        if described := [comments[place] for place in places if place in comments]:
            schema["description"] = described[0]
        if isinstance(default, dict):
            if schema.get("type") == "object":  # a section of the user's own names may be left empty too
                schema["type"] = ["object", "null"]
        elif all(other == default for other in others):
            schema["default"] = default


def _settings(
    section: Schema, values: dict[str, Any], above: Place, sections: dict[str, Schema]
) -> Iterator[tuple[Place, Schema, Any]]:
    """Each setting under `values`, at any depth: its place, its schema and its value."""
    if "$ref" in section:
        section = sections[section["$ref"].removeprefix(_SECTIONS)]
    for key, value in values.items():
        if schema := section.get("properties", {}).get(key):
            yield (*above, key), schema, value
        else:  # a name that the user chooses
            schema = section.get("additionalProperties")
        if isinstance(value, dict) and isinstance(schema, dict):
            yield from _settings(schema, value, (*above, key), sections)


def _comments(text: str) -> dict[Place, str]:
    """Each key's comment: the lines just above it, and the end of its own line."""
    lines, found = text.splitlines(), {}

    def visit(mapping: Any, above: Place) -> None:
        for key, value in mapping.value:
            row = first = key.start_mark.line
            while first and lines[first - 1].lstrip().startswith("#"):
                first -= 1
            parts = [re.sub(r"^ *# ?", "", line) for line in lines[first:row]]
            if comment := "\n".join([*parts, *lines[row].split("  # ", 1)[1:]]):
                found[(*above, key.value)] = comment
            if isinstance(value, yaml.MappingNode):
                visit(value, (*above, key.value))

    visit(yaml.compose(text, yaml.SafeLoader), ())
    return found


if __name__ == "__main__":
    text = json.dumps(settings_schema(), indent=1, ensure_ascii=False)
    write_text(workflow_home() / SETTINGS_SCHEMA, text + "\n")
