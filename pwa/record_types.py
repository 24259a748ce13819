"""Writes the pydantic record models as TypeScript: types, defaults and field limits."""

import json
import shutil
from pathlib import Path
from typing import Any

from fishtally_sync import limits
from fishtally_sync.catalogues import CATALOGUES
from fishtally_sync.fields import CLOCK_PATTERN, ONE_LINE, UUID_PATTERN
from fishtally_sync.records import KEY_NAMESPACE, Catalogue, Record, defaults

Schema = dict[str, Any]

HEADER = "// Generated from fishtally_sync by pwa/record_types.py. Do not edit.\n"
KEPT_KEYWORDS = (
    *("type", "title", "enum", "format", "pattern", "required", "refers", "labels"),
    *("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"),
    *("minLength", "maxLength", "minItems", "maxItems", "maxProperties"),
)
SCALARS = {"string": "string", "integer": "number", "number": "number", "boolean": "boolean"}


def rule(schema: Schema, definitions: Schema) -> Schema:
    """A JSON schema without its references, prose and nulls: the phone's `Rule`."""
    if choices := [choice for choice in schema.get("anyOf", []) if choice.get("type") != "null"]:
        rest = {name: value for name, value in schema.items() if name != "anyOf"}
        return rule({**choices[0], **rest} if len(choices) == 1 else rest, definitions)
    if "$ref" in schema:
        schema = {**definitions[schema["$ref"].rpartition("/")[2]], **schema}
    found = {name: schema[name] for name in KEPT_KEYWORDS if name in schema}
    if "const" in schema:
        found["enum"] = [schema["const"]]
    if "properties" in schema:
        found["fields"] = {
            name: rule(field, definitions) for name, field in schema["properties"].items()
        }
    patterned = schema.get("patternProperties", {}).values()
    for item in (schema.get("items"), schema.get("additionalProperties"), *patterned):
        if isinstance(item, dict):
            found["items"] = rule(item, definitions)
    return found


def typescript(found: Schema) -> str:
    if "enum" in found:
        return " | ".join(json.dumps(value) for value in found["enum"])
    if "fields" in found:
        return members(found, present=set(found.get("required", [])))
    item = typescript(found["items"]) if "items" in found else "unknown"
    types = {**SCALARS, "array": f"Array<{item}>", "object": f"Record<string, {item}>"}
    return types.get(found.get("type", ""), "unknown")


def members(found: Schema, present: set[str]) -> str:
    lines = [
        f"{json.dumps(name)}{'' if name in present else '?'}: {typescript(field)};"
        for name, field in found["fields"].items()
    ]
    return "{ " + " ".join(lines) + " }"


def record_rule(model: type[Record]) -> Schema:
    schema = model.model_json_schema()
    return rule(schema, schema.get("$defs", {}))


def description(model: type[Record]) -> Schema:
    """The phone's `RecordType`. It checks only what it may write."""
    described = {
        "noun": model.noun,
        "defaults": defaults(model),
        "key": model.key,
        "parent": model.parent,
        "rule": record_rule(model) if model.from_field else None,
    }
    return {name: value for name, value in described.items() if value is not None}


def kind_module(catalogue: Catalogue) -> str:
    lines = [HEADER]
    for model in catalogue.records:
        found = record_rule(model)
        present = {*found.get("required", []), *defaults(model)}
        lines.append(f"export type {model.__name__} = {members(found, present)};")
    by_type = " ".join(f"{name}: {model.__name__};" for name, model in catalogue.types.items())
    return "\n".join([*lines, f"export type Records = {{ {by_type} }};", ""])


def catalogues_module() -> str:
    described = {
        kind: {name: description(model) for name, model in catalogue.types.items()}
        for kind, catalogue in CATALOGUES.items()
    }
    constants = {
        "FORMAT_VERSION": limits.FORMAT_VERSION,
        "KEY_NAMESPACE": str(KEY_NAMESPACE),
        "UUID_PATTERN": UUID_PATTERN,
        "ONE_LINE": ONE_LINE,
        "CLOCK_PATTERN": CLOCK_PATTERN,
    }
    return "\n".join(
        [
            HEADER,
            'import type { Catalogue } from "../core/catalogue.ts";',
            *(f"export const {name} = {json.dumps(value)};" for name, value in constants.items()),
            f"export const CATALOGUES: Record<string, Catalogue> = {json.dumps(described)};",
            "",
        ]
    )


def write_record_types(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    modules = {kind: kind_module(catalogue) for kind, catalogue in CATALOGUES.items()}
    for name, text in {**modules, "catalogues": catalogues_module()}.items():
        (folder / f"{name}.ts").write_text(text, encoding="utf-8")
