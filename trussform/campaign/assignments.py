"""The `--set` options of a command, before any family is known."""

from collections.abc import Sequence

from trussform.errors import InputError


def split_settings(pairs: Sequence[str]) -> dict[str, str]:
    """["m=1", "b=h, c=h/2"] -> {"m": "1", "b": "h", "c": "h/2"}"""
    settings: dict[str, str] = {}
    for pair in pairs:
        parts = pair.split(",")
        for part in parts if all("=" in part for part in parts) else [pair]:
            name, _, value = (piece.strip() for piece in part.partition("="))
            if not name or not value:
                raise InputError(f'--set "{part}" must be NAME=EXPRESSION, such as n=4 or c=h/2.')
            if settings.setdefault(name, value) != value:
                raise InputError(f"--set gives {name} twice: {settings[name]} and {value}.")
    return settings
