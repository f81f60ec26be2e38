"""Finding a family by its catalog name or its path."""

import os
from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files
from pathlib import Path

from trussform import bounds
from trussform.algebra.suggest import suggestion
from trussform.errors import InputError
from trussform.family.encoding import decode
from trussform.family.model import Family

__all__ = ["Source", "catalog_names", "decode", "find", "load", "read"]

_CATALOG = files("trussform").joinpath("catalog")


@dataclass(frozen=True)
class Source:
    text: str
    filename: str


def catalog_names() -> list[str]:
    entries = (entry.name for entry in _CATALOG.iterdir())
    return sorted(name.removesuffix(".yaml") for name in entries if name.endswith(".yaml"))


def find(family: str | os.PathLike[str]) -> Source:
    """The text of a family. A catalog name wins over a file of that very name."""
    if isinstance(family, str) and family in catalog_names():
        filename = f"{family}.yaml"
        return Source(_CATALOG.joinpath(filename).read_text(encoding="utf-8"), filename)
    filename = os.fspath(family)
    try:
        with Path(filename).open("rb") as file:
            data = file.read(bounds.FILE_BYTES + 1)
    except FileNotFoundError:
        near = [filename + end for end in (".yaml", ".yml") if os.path.isfile(filename + end)]
        remedy = f'Did you mean "{near[0]}"?' if near else suggestion(filename, catalog_names())
        raise InputError(
            f'"{filename}" is neither a file nor a family of the catalog. {remedy}'
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot open the file: {cause}.", filename) from None
    return Source(decode(data, filename), filename)


@lru_cache(maxsize=64)
def read(text: str, filename: str) -> Family:
    """The family that `text` describes. `filename` is for messages."""
    from trussform.family.reader import read_family

    return read_family(text, filename)


def load(family: str | os.PathLike[str] | Family) -> Family:
    """Read a family, given its name in the catalog or the path of its file.

    Raises InputError, with the file and the line, if the file has a mistake.
    """
    if isinstance(family, Family):
        return family
    source = find(family)
    return read(source.text, source.filename)
