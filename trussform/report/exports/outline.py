"""What a report says, apart from how HTML or LaTeX sets it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from trussform import __version__
from trussform.formula import Case, Coefficient, Derivation, Entry, Formula, Recurrence
from trussform.report.exports.routine import caveats
from trussform.report.text import load_lines, pairs_text, sizes_text
from trussform.report.typeset import Equation, case_equations

_LISTED_TERMS = 8
_METHOD = (
    "Each size of the family was solved in exact arithmetic: the equilibrium of the joints gives "
    "the forces in the bars, and Mohr's sum gives the displacements. Tension is positive. A size "
    "whose equations lose rank is a mechanism. Where the family has parameters, each result was "
    "split into sequences of coefficients, and each sequence was fitted by its shortest linear "
    "recurrence or by a rational function."
)
_STATUSES = {
    "proved": "holds at every size of the case where the truss is rigid",
    "verified": "was fitted, then confirmed on sizes that took no part in the fit",
    "numeric": "rests on quadrature",
}


@dataclass(frozen=True)
class Math:
    """A stored expression or condition within a line of text."""

    text: str


@dataclass(frozen=True)
class Recurs:
    name: str
    recurrence: Recurrence


Inline: TypeAlias = str | Math | Recurs


@dataclass(frozen=True)
class Paragraph:
    parts: Sequence[Inline]
    minor: bool = False


@dataclass(frozen=True)
class Display:
    equations: Sequence[Equation]


Block: TypeAlias = Paragraph | Display


def title_of(derivation: Derivation) -> str:
    settings = pairs_text(derivation.settings)
    return f"{derivation.family} with {settings}" if settings else derivation.family


def method_blocks(derivation: Derivation) -> Iterator[Block]:
    yield Paragraph([_METHOD])
    found = {case.status for formula in derivation.results.values() for case in formula.cases}
    meanings = (f"A {k} formula {meaning}." for k, meaning in _STATUSES.items() if k in found)
    count = f"{derivation.solves} exact solve{'s' * (derivation.solves != 1)}"
    spent = f", from {count}" if derivation.solves else ""
    yield Paragraph([" ".join([*meanings, f"Written by Trussform {__version__}{spent}."])])
    for line in (*load_lines(derivation.resultants, derivation.residuals), *derivation.notes):
        yield Paragraph([" ".join(line.split())], minor=True)


def formula_blocks(name: str, formula: Formula, *, evidence: bool) -> Iterator[Block]:
    """With `evidence`, also the sequences, their recurrences, and the sizes that were solved."""
    for case in formula.cases:
        yield from _case_blocks(name, formula, case)
        if evidence:
            yield from _evidence(case)
    if index := formula.index:
        first, last = Math(index.first), Math(index.last)
        yield Paragraph(["Here ", Math(index.name), " runs from ", first, " to ", last, "."])
    yield from (Paragraph([line], minor=True) for line in caveats(formula))


def _case_blocks(name: str, formula: Formula, case: Case) -> Iterator[Block]:
    where: list[Inline] = ["For ", Math(case.when)]
    if case.when == "True":
        where = ["For every size" if formula.parameters else "For this truss"]
    if case.status == "mechanism":
        yield Paragraph([*where, ", the truss is a mechanism."])
    elif case.expression_text is None:
        yield Paragraph([*where, ", no formula was found."])
    else:
        yield Paragraph([*where, f" ({case.status}):"])
        yield Display(case_equations(name, formula, case))
    if case.value is not None:
        error = "" if case.error is None else f", with an estimated error of {case.error:.1e}"
        yield Paragraph([f"At the samples it is {case.value:.10g}{error}."])
    for condition in case.assumes:
        yield Paragraph(["It assumes ", Math(condition), "."], minor=True)
    for each in case.critical:
        sizes: list[Inline] = [] if each.when == case.when else [" for ", Math(each.when)]
        force: list[Inline] = [", with the force ", Math(each.force)] if each.force else []
        yield Paragraph(["Critical bars", *sizes, *force, f": {'; '.join(each.bars)}."], minor=True)
    if case.grounds and formula.parameters:
        yield Paragraph([f"Proof: {case.grounds}."], minor=True)
    if case.reason:
        lead = "Not proved" if case.status == "verified" else "Reason"
        yield Paragraph([f"{lead}: {case.reason.removesuffix('.')}."], minor=True)


def _evidence(case: Case) -> Iterator[Block]:
    for coefficient in case.coefficients:
        yield from _sequence(coefficient)
    if case.terms:
        yield Paragraph(["The exact terms", *_terms(case.terms[:3]), "."], minor=True)
    if case.fitted:
        confirmed = f" Confirmed on {sizes_text(case.confirmed)}." if case.confirmed else ""
        yield Paragraph([f"Fitted on {sizes_text(case.fitted)}.{confirmed}"], minor=True)


def _sequence(coefficient: Coefficient) -> Iterator[Block]:
    parts: list[Inline] = []
    if coefficient.terms:
        parts += ["The terms of ", Math(coefficient.name), *_terms(coefficient.terms), ". "]
    for recurrence in coefficient.recurrences:
        parts += ["Recurrence: ", Recurs(coefficient.name, recurrence), ". "]
    if parts:
        yield Paragraph(parts, minor=True)


def _terms(entries: Sequence[Entry]) -> list[Inline]:
    shown = entries[:_LISTED_TERMS]
    sizes = [entry.size for entry in shown]
    values: list[Inline] = [part for entry in shown for part in (", ", Math(entry.value))]
    return [f" at {sizes_text(sizes)} are " if sizes[0] else " are ", *values[1:]]
