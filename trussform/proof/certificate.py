"""The certificate: a claim about one result of a family, with the forces that bear it out.

Version 1 of the format is fixed, and docs/proofs.md describes it. A change of meaning needs a new
version.
"""

import json
from typing import Annotated, Any, Final, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from trussform import bounds
from trussform.errors import InputError, LimitError

FORMAT: Final = "trussform-certificate"
VERSION: Final = 1
MOST_BYTES = 32_000_000

STEP = "_t"  # counts the steps of a region from 0
OFFSET = "_i"  # how far the result's own index is past its first value

Text: TypeAlias = Annotated[str, Field(max_length=bounds.STATEMENT_CHARACTERS)]
Whole: TypeAlias = Annotated[int, Field(ge=-(10**15), le=10**15)]


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)


class Span(Entry):
    """The integers first, first + step, ... up to `last`, or without end."""

    first: Whole
    step: Annotated[Whole, Field(ge=1)] = 1
    last: Whole | None = None


class Region(Entry):
    """The steps of a loop whose indices are `first` + _t * `step`, for _t = 0..`count` - 1.

    `forces` has, for each state, one formula for each link of a chain of bars (the force per unit
    length) or for each direction of a support (the multiple of that direction).
    """

    first: list[Text]
    step: list[Whole]
    count: Text
    forces: dict[str, list[Text]] = {}


class Part(Entry):
    """The proof on one cone of sizes: the regions of each statement, by its label."""

    kind: Literal["part"] = "part"
    regions: dict[str, list[Region]] = {}


class Cut(Entry):
    """Two branches: the counter is below `at`, or it is not."""

    kind: Literal["cut"] = "cut"
    counter: str
    at: Whole
    branches: list["Proof"] = []


class Residues(Entry):
    """One branch for each residue of the counter."""

    kind: Literal["residues"] = "residues"
    counter: str
    modulus: Whole
    branches: list["Proof"] = []


class Comparison(Entry):
    """Two branches: the counter is at least the other one, or it is less."""

    kind: Literal["comparison"] = "comparison"
    counter: str
    other: str
    branches: list["Proof"] = []


Split: TypeAlias = Cut | Residues | Comparison
Proof: TypeAlias = Annotated[Part | Cut | Residues | Comparison, Field(discriminator="kind")]


class Claim(Entry):
    """That the result equals `formula` on a box of sizes."""

    sizes: dict[str, Span] = Field(max_length=bounds.PARAMETERS)
    formula: Text
    proof: Proof


class Certificate(Entry):
    format: Literal["trussform-certificate"]
    version: Literal[1]
    family: str = Field(max_length=bounds.FILE_BYTES, description="The text of the family file")
    result: str
    settings: dict[str, Text] = Field({}, description="Replaced names, in terms of the free ones")
    claims: list[Claim] = Field(min_length=1)


def read_certificate(data: bytes | str) -> Certificate:
    """The certificate that some JSON holds. Raises InputError if it holds none."""
    if len(data) > MOST_BYTES:
        raise LimitError(f"a certificate can have at most {MOST_BYTES:,} bytes.")
    try:
        plain = json.loads(data, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        cause = "it nests too deeply" if isinstance(error, RecursionError) else str(error)[:200]
        raise InputError(f"this is not a certificate, which is JSON: {cause}.") from None
    if not isinstance(plain, dict) or plain.get("format") != FORMAT:
        raise InputError(f'this is not a certificate: its "format" is not "{FORMAT}".')
    if plain.get("version") != VERSION:
        raise InputError(
            f"this Trussform reads certificates of version {VERSION} only. Try a newer one."
        )
    try:
        return Certificate.model_validate(plain)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        place = ".".join(map(str, first["loc"]))[:200]
        raise InputError(
            f"the certificate is malformed at {place}: {first['msg'][:200]}."
        ) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A key that is given twice would let a reader and the checker see different claims."""
    if len(found := dict(pairs)) != len(pairs):
        raise ValueError("an object has the same key twice")
    return found
