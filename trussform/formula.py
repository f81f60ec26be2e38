"""What a campaign finds, as records that are stored, served and printed as they are.

Every expression is kept as text in SymPy's syntax, with named lengths written out. The properties
that return SymPy objects read that text back with the project's own parser, and only they import
SymPy.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from trussform.algebra.suggest import suggestion
from trussform.errors import InputError

if TYPE_CHECKING:
    from sympy import Expr

Status = Literal["proved", "verified", "numeric", "mechanism", "no-formula"]
Size = dict[str, int]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, serialize_by_alias=True, validate_by_name=True)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


class Span(Record):
    """The integers first, first + step, ... up to `last`, or without end."""

    first: int
    step: int = 1
    last: int | None = None

    def __contains__(self, value: int) -> bool:
        within = value >= self.first and (self.last is None or value <= self.last)
        return within and (value - self.first) % self.step == 0


class Entry(Record):
    """An exact value at one size."""

    size: Size
    value: str


class Recurrence(Record):
    """C(p) = weights[0]*C(p - step) + weights[1]*C(p - 2*step) + ..., for the parameter p."""

    parameter: str
    step: int
    weights: list[str]


class Coefficient(Record):
    """One coefficient of a formula, with the sequence that it was found from."""

    name: str
    of: str = Field(description="What the coefficient multiplies, such as a^3")
    expression: str
    terms: list[Entry] = []
    recurrences: list[Recurrence] = Field([], description="One for each parameter that has one")


class Critical(Record):
    """The bars that carry a greatest or least force, at the sizes `when`."""

    when: str
    bars: list[str]
    force: str | None = Field(None, description="Given where the formula is a Max or a Min")


class Case(Record):
    """What holds on one set of sizes."""

    when: str
    regions: list[dict[str, Span]] = Field(description="`when`, as a union of boxes")
    status: Status
    expression_text: str | None = Field(None, alias="expression")
    leading_text: str | None = Field(None, alias="leading")
    latex: str | None = None
    assumes: list[str] = []
    assumes_rigid: bool = Field(
        False, description="Further dimensions are singular, and `assumes` cannot list them all"
    )
    certified: bool = Field(False, description="Proved by a certificate, and not size by size")
    reason: str | None = Field(None, description="Why there is no formula, or no proof")
    written: str | None = Field(None, description="The formula over its named coefficients")
    coefficients: list[Coefficient] = []
    first: Size = Field({}, description="The least size of the case")
    fitted: list[Size] = []
    confirmed: list[Size] = Field([], description="Solved sizes that took no part in the fit")
    terms: list[Entry] = Field([], description="The exact terms, where there is no formula")
    critical: list[Critical] = []
    value: float | None = Field(None, description="At the samples, where no parameter is left")
    error: float | None = Field(None, description="The estimated error of a numeric `value`")
    integers: list[str] = Field([], description="The names that stand for integers")

    @property
    def expression(self) -> "Expr | None":
        """The formula; for a limit, the asymptote."""
        return self._read(self.expression_text)

    @property
    def leading(self) -> "Expr | None":
        """The fastest-growing term of a limit."""
        return self._read(self.leading_text)

    @property
    def endless(self) -> bool:
        return any(span.last is None for box in self.regions for span in box.values())

    def rank(self) -> tuple[bool, bool, list[int]]:
        """For sorting: formulas for endlessly many sizes come first."""
        return self.expression_text is None, not self.endless, list(self.first.values())

    def covers(self, size: Mapping[str, int]) -> bool:
        return any(all(size[p] in span for p, span in box.items()) for box in self.regions)

    @property
    def grounds(self) -> str | None:
        """What a proof of this case amounts to."""
        if self.status != "proved":
            return None
        if not self.certified:
            return "each of these sizes was solved exactly"
        return (
            "a checked certificate shows it at every one of these sizes where the truss is rigid; "
            "rigidity at the sizes not solved is assumed"
        )

    def _read(self, text: str | None) -> "Expr | None":
        from trussform.algebra.symbolic import read_stored

        return None if text is None else read_stored(text, self.integers)


class Index(Record):
    """The index of a result that is given for a range of bars, joints or loads."""

    name: str
    first: str
    last: str


class Formula(Record):
    """One result of a family, as cases that cover all its sizes without overlap."""

    statement: str = Field(description="The result as the family file states it")
    parameters: dict[str, int] = Field(description="The free parameters, with their least values")
    symbols: list[str] = Field(description="Every name in the cases, parameters included")
    samples: dict[str, str] = {}
    lengths: dict[str, str] = Field({}, description="The lengths that `written` uses by name")
    pinned: dict[str, str] = Field({}, description="Symbols that were held at their samples")
    substitutions: dict[str, str] = Field(
        {}, description="The family's parameters and symbols that were replaced, and by what"
    )
    index: Index | None = None
    limit: str | None = Field(None, description="The parameter that grows without bound")
    notes: list[str] = []
    cases: list[Case]

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from trussform.report.notebook import formula_bundle

        return formula_bundle(self)

    @property
    def integers(self) -> list[str]:
        """The names of the parameters and of the index."""
        return [*self.parameters, *([self.index.name] if self.index else [])]

    @property
    def answered(self) -> bool:
        return all(case.status != "no-formula" for case in self.cases)


class Resultant(Record):
    """The force that a solid's weight, or the wind on it, amounts to."""

    load_case: str
    statement: str
    solid: str
    kind: Literal["weight", "wind"]
    measure: float = Field(description="The volume, or the area of the shadow")
    force: float
    point: dict[str, float] = Field(description="The centroid")
    error: float = Field(description="The estimated error of `force`")


class Derivation(Record):
    """Everything that one campaign found."""

    campaign: str | None = None
    family: str
    settings: dict[str, str] = {}
    symbols: list[str]
    results: dict[str, Formula]
    notes: list[str] = Field([], description="Warnings, and the results left out")
    resultants: list[Resultant] = []
    residuals: dict[str, list[float]] = Field(
        {}, description="What is left of each body's equations, by load case and body"
    )
    solves: int

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from trussform.report.notebook import derivation_bundle

        return derivation_bundle(self)

    def only(self, names: Sequence[str]) -> "Derivation":
        """The same with only these results; with none named, all."""
        for name in (name for name in names if name not in self.results):
            why = (note for note in self.notes if note.startswith(f"{name} "))
            remedy = next(why, None) or suggestion(name, self.results)
            raise InputError(f'there is no result "{name}". {remedy}')
        kept = {name: self.results[name] for name in names or self.results}
        return self.model_copy(update={"results": kept})

    @property
    def unproved(self) -> bool:
        """Whether some case is only verified."""
        return any(c.status == "verified" for each in self.results.values() for c in each.cases)

    @property
    def answered(self) -> bool:
        """False if there is no result, one has no formula, or the only truss is a mechanism."""
        return bool(self.results) and all(
            formula.answered and (formula.parameters or formula.cases[0].status != "mechanism")
            for formula in self.results.values()
        )
