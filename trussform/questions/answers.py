"""The answers to questions about a stored formula. Importing them does not import SymPy."""

import re
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field

from trussform.formula import Case, Record, Size, Status

if TYPE_CHECKING:
    from sympy import Expr

_READABLE = 200  # characters
Outcome = Literal["confirmed", "refuted", "undecided", "skipped"]


def _read(text: str | None, integers: list[str]) -> "Expr | None":
    from trussform.algebra.symbolic import read_stored

    return None if text is None else read_stored(text, integers)


class Evaluation(Record):
    """A formula at one size and one set of dimensions."""

    status: Status
    when: str = Field(description="The case that the size falls in")
    expression_text: str | None = Field(None, alias="expression")
    value: float | None = None
    reason: str | None = Field(None, description="Why there is no value, or what limits it")

    @property
    def expression(self) -> "Expr | None":
        """The exact value."""
        return _read(self.expression_text, [])


class Comparison(Record):
    """A claim against one case of a formula."""

    when: str
    outcome: Outcome
    status: Status = Field(description="Of the case that the claim is compared with")
    difference: str | None = Field(None, description="The claim minus the formula")
    size: Size | None = Field(None, description="Where the claim fails")
    first: bool = Field(True, description="Whether every smaller size of the case was compared")
    expected: str | None = Field(None, description="What the formula gives at that size")
    claimed: str | None = Field(None, description="What the claim gives at that size")
    reason: str | None = None

    @classmethod
    def of(cls, case: Case, outcome: Outcome, reason: str | None = None, **more: Any) -> Self:
        return cls(when=case.when, status=case.status, outcome=outcome, reason=reason, **more)


class Verdict(Record):
    """A claim against a whole formula. `difference` and `size` are those of its first failure."""

    claim: str
    outcome: Literal["confirmed", "refuted", "undecided"]
    confirmed: bool
    difference: str | None = None
    size: Size | None = None
    symbols: list[str] = Field([], description="Every name in the expressions")
    cases: list[Comparison]


class Optimum(Record):
    """The best value of one name. `at` is empty if there is none, and `reason` then says why."""

    over: str
    goal: Literal["min", "max"]
    status: Status = Field(description="The weakest among the cases that were searched")
    at: list[str] = Field([], description="The best values, ties included")
    points: list[float] = Field([], description="`at` as decimals, unless symbols were left free")
    exact: bool = Field(False, description="Whether `at` is exact, and not rounded")
    equation: str | None = Field(None, description="A polynomial that is zero at a rounded `at`")
    expression_text: str | None = Field(None, alias="expression")
    value: float | None = None
    toward: str | None = Field(None, description="Where the formula keeps improving")
    bound: str | None = Field(None, description="What it tends to there")
    complete: bool = Field(True, description="Whether the search provably covers the whole range")
    fixed: dict[str, str] = Field({}, description="The values of the other names")
    integers: list[str] = []
    reason: str | None = None
    notes: list[str] = []

    @property
    def expression(self) -> "Expr | None":
        """The exact best value of the formula, where `at` is exact."""
        return _read(self.expression_text, self.integers)


def bare_claim(text: str) -> str:
    """The formula in "sag := ...;", as it is pasted from a worksheet."""
    return re.sub(r"^\s*(\w+\s*:|\w{2,}\s*)=(?!=)", "", text).strip().rstrip(";:")


def size_text(size: Size) -> str:
    return ", ".join(f"{name} = {value}" for name, value in size.items())


def verdict_text(verdict: Verdict) -> str:
    """The verdict for a terminal: one line of outcome, then what was found in each case."""
    lines = [f"{verdict.outcome.capitalize()}: {verdict.claim}"]
    for case in verdict.cases:
        where = "" if case.when == "True" else f" where {case.when}"
        basis = "" if case.status == "no-formula" else f" the {case.status} formula"
        summary = {
            "confirmed": f"Agrees with{basis or ' every solved size'}{where}.",
            "refuted": f"Differs from{basis or ' a solved size'}{where}.",
            "undecided": f"Not decided{where}.",
            "skipped": f"Skipped{where}.",
        }
        lines.append(f"  {summary[case.outcome]} {case.reason or ''}".rstrip())
        if case.difference is not None:
            lines.append(f"    claim - formula = {case.difference}")
        if case.size:
            lines.append(f"    It {'first ' * case.first}fails at {size_text(case.size)}.")
        if case.claimed is not None:
            lines.append(f"    claimed: {case.claimed}")
        if case.expected is not None:
            lines.append(f"    correct: {case.expected}")
    return "\n".join(lines).replace("**", "^")


def optimum_text(found: Optimum) -> str:
    """The optimum for a terminal."""
    word = "minimum" if found.goal == "min" else "maximum"
    if not found.at:
        lines = [f"No {word}: {found.reason}"]
    else:
        places = list(found.at)
        for at, point in enumerate(found.points):
            if found.exact and not places[at].lstrip("-").isdigit():
                places[at] += f" (about {point:.10g})"
        value = found.expression_text if found.value is None else f"{found.value:.10g}"
        tie = ", which tie" if len(places) > 1 else ""
        lines = [f"The {word} is {value}, at {found.over} = {' and '.join(places)}{tie}."]
        if found.value is not None and found.expression_text not in (None, value):
            lines.append(f"  Exactly, it is {found.expression_text}.")
        if found.equation and len(found.equation) <= _READABLE:
            lines.append(f"  {found.over} is a root of {found.equation}.")
    if found.fixed:
        lines.append("  With " + ", ".join(f"{n} = {v}" for n, v in found.fixed.items()) + ".")
    return "\n".join([*lines, *(f"  {note}" for note in found.notes)]).replace("**", "^")
