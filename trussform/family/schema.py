"""The JSON Schema of a family file, with which editors complete and check its keys."""

from typing import Any

from trussform.family.reader import REQUIRED
from trussform.family.statements import EXAMPLES

_VALUE = {"type": ["string", "number"]}


def _statements(kind: str) -> dict[str, Any]:
    one = {"type": ["string", "integer"], "examples": [EXAMPLES[kind]]}
    return {"anyOf": [{"type": "array", "items": one}, one, {"type": "null"}]}


def _named(values: dict[str, Any]) -> dict[str, Any]:
    return {"type": ["object", "null"], "additionalProperties": values}


def family_schema() -> dict[str, Any]:
    keys: dict[str, tuple[str, dict[str, Any]]] = {
        "$schema": ("Where this schema is kept", {"type": "string"}),
        "name": ("A slug, such as warren-girder", {"type": "string"}),
        "title": ("A line of description", {"type": "string"}),
        "source": ("A citation", {"type": "string"}),
        "parameters": ("Integers, with their least values", _statements("parameter")),
        "symbols": ("Positive reals, each with a sample value", _named(_VALUE)),
        "let": ("Abbreviations", _named(_VALUE)),
        "lengths": ("Names under which bar lengths are printed", _named(_VALUE)),
        "joints": ("Joints, with two or three coordinates", _statements("joints")),
        "bars": ("Groups of bars", {"anyOf": [_named(_statements("bars")), _statements("bars")]}),
        "stiffness": (
            "One EF, or one for each group, or rigid",
            {"anyOf": [_VALUE, _named(_VALUE)]},
        ),
        "supports": ("The directions in which joints are held", _statements("supports")),
        "bodies": ("Joints that move as one rigid piece", _named(_statements("members"))),
        "solids": ("Volumes whose weight or wind loads a body", _named(_statements("solid"))),
        "loads": ("Load cases", _named(_statements("load"))),
        "results": ("What to find", _named(_VALUE | {"examples": [EXAMPLES["result"]]})),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Trussform family",
        "type": "object",
        "required": list(REQUIRED),
        "additionalProperties": False,
        "properties": {key: {"description": text} | shape for key, (text, shape) in keys.items()},
    }
