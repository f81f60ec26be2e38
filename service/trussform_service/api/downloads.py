"""Responses that are files: figures, exports and certificates."""

import re
from typing import Any

from fastapi import Response

from trussform.report.formats import EXPORTS, MEDIA_TYPES

# A browser that opens one of these files as a page may run nothing, and fetch nothing.
_INERT = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; sandbox"


def _described(*media_types: str) -> dict[str, Any]:
    content: dict[str, Any] = {media_type: {} for media_type in media_types}
    return {"response_class": Response, "responses": {200: {"content": content}}}


FIGURES = _described(*MEDIA_TYPES.values())
TEXTS = _described(*(each.media_type for each in EXPORTS.values()))
JSON = _described("application/json")


def file_response(data: bytes | str, stem: str, suffix: str, media_type: str) -> Response:
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", stem)[:100] + suffix
    headers = {
        "Content-Disposition": f'inline; filename="{name}"',
        "Content-Security-Policy": _INERT,
        "X-Content-Type-Options": "nosniff",
    }
    return Response(data, headers=headers, media_type=media_type)


def figure_response(data: bytes, stem: str, format: str) -> Response:
    return file_response(data, stem, f".{format}", MEDIA_TYPES[format])
