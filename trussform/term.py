"""One solve: the job that asks for it, and the term that it leaves."""

from typing import Any

from pydantic import Field

from trussform.formula import Record, Resultant, Size


class Job(Record):
    """One exact solve of a family."""

    key: str = Field(description="A digest of everything that the term depends on")
    size: Size = Field(description="The value of each of the family's own parameters")
    values: dict[str, str] = Field({}, description="Symbols that are replaced before the solve")
    measures: list[str] = Field(description="The results to measure")

    @property
    def label(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.size.items()) or "one truss"


class Term(Record):
    """What a solve found, or why it could not be done."""

    failure: str | None = Field(None, description="Why the solve gave nothing")
    size: Size = {}
    bars: int = 0
    freedoms: int = Field(0, description="Independent free motions; above zero, a mechanism")
    redundants: int = 0
    singular: bool = Field(False, description="A mechanism only because of the values set")
    determinant: str | None = Field(None, description="The numeric factor of the determinant")
    conditions: list[dict[str, str]] = Field([], description="Its factors that may vanish")
    unlisted: bool = Field(False, description="There are too many of those to list")
    values: dict[str, Any] = Field({}, description="Of each measure, unless it is too long to keep")
    integrals: dict[str, tuple[float, float]] = Field({}, description="Value and error")
    warnings: list[str] = []
    resultants: list[Resultant] = []
    residuals: dict[str, list[float]] = {}
