"""Printing. Results go to standard output, and all else to standard error."""

import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from trussform.errors import InputError

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def emit(data: object, text: str, as_json: bool) -> None:
    """Print `data`, a record or plain JSON values, or else `text`."""
    if as_json:
        plain = data.to_json() if hasattr(data, "to_json") else data
        print(json.dumps(plain, indent=2), flush=True)
    else:
        print(_inert(text).rstrip("\n"), flush=True)


def write(data: bytes, path: Path | None) -> None:
    """Write a file, or else to standard output."""
    if path is None:
        sys.stdout.buffer.write(data)
        sys.stdout.flush()
        return
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}.", str(path)) from None


def say(text: str) -> None:
    print(_inert(text), file=sys.stderr, flush=True)


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _inert(text: str) -> str:
    """A name from a file must not drive the terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)
