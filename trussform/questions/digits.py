"""Comparing a claim with a formula to the digits that the claim gives."""

import re
from itertools import islice
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra import tree
from trussform.algebra.symbolic import to_sympy, write
from trussform.algebra.typography import plain
from trussform.calculus.placing import names_in
from trussform.derived.pieces import assumptions, float_at, number_of, sample_point
from trussform.family.model import Family
from trussform.formula import Case, Formula
from trussform.questions.answers import Comparison
from trussform.questions.counterexamples import Search

_QUADRATURE = 1e-9  # the relative error of a numeric coefficient
_NUMBER = re.compile(r"(?<![\w.])(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?")


def is_rounded(formula: Formula, case: Case, node: tree.Node, claim: Expr) -> bool:
    """Whether the claim is to be taken to its digits: a numeric result, or a plain decimal."""
    truth: Expr = case.expression
    if truth.has(sympy.Float):
        return True
    bare = node.args[0] if isinstance(node, tree.Op) and node.op == "neg" else node
    sized = names_in(truth) & {*formula.integers}
    return isinstance(bare, tree.Number) and bare.decimal and not sized and claim != truth


def nudged_texts(claim: str) -> list[str]:
    """The claim with each rounded number in turn raised by half a unit of its last digit."""
    claim = plain(claim)
    numbers = list(_NUMBER.finditer(claim))
    alone = len(numbers) == 1 and not re.search(r"[^\s+-]", _NUMBER.sub("", claim))
    found = []
    for number in numbers:
        if alone or not number[0].isdigit():
            mantissa, mark, exponent = number[0].lower().partition("e")
            raised = mantissa + ("5" if "." in mantissa else ".5") + mark + exponent
            found.append(claim[: number.start()] + raised + claim[number.end() :])
    return found


def to_digits(
    formula: Formula, family: Family, case: Case, claim: Expr, nudged: list[Expr]
) -> Comparison:
    """A bare number is compared at the samples, and anything else at generic dimensions too.

    `nudged` holds the claim as each text of `nudged_texts` gives it. For a limit, the claim may be
    the leading term or the asymptote.
    """
    truths = [case.leading, case.expression] if formula.limit else [case.expression]
    found = [_against(formula, family, case, claim, truth, nudged) for truth in truths]
    return next((each for each in found if each.outcome != "refuted"), found[0])


def _against(
    formula: Formula, family: Family, case: Case, claim: Expr, truth: Expr, nudged: list[Expr]
) -> Comparison:
    samples = {name: number_of(to_sympy(node, {})) for name, node in family.symbols.items()}
    samples |= sample_point(formula)
    terms = sympy.Add.make_args(sympy.expand_mul(truth))
    bare = claim.is_number and not truth.is_number
    where = " at the samples" if bare and names_in(truth) & samples.keys() else ""
    coarse = compared = False
    for box in case.regions:
        search = Search(box, formula.index, assumptions(case))
        for size in [*islice(search.sizes(), 12), *search.far_sizes()]:
            for generic in search.points(size, claim, truth):
                sized = {name: generic[name] for name in formula.integers}
                for point in [generic | samples | sized, *([] if bare else [generic])]:
                    claimed, expected = float_at(claim, point), float_at(truth, point)
                    if expected is None:
                        continue
                    compared = True
                    slack = sum(abs(float_at(each - claim, point) or 0) for each in nudged)
                    error = _QUADRATURE * sum(abs(float_at(term, point) or 0) for term in terms)
                    error = max(error, case.error or 0) if truth.has(sympy.Float) else 0
                    coarse |= 0 < slack < error / 1000
                    if claimed is None or abs(claimed - expected) > (slack + error) * (1 + 1e-12):
                        return Comparison.of(
                            case,
                            "refuted",
                            f"It is not right to the digits given{where}.",
                            difference=_rounded(claim - truth, point if bare else {}),
                            size=sized or None,
                            expected=_rounded(truth, point if bare else {}),
                        )
    if not compared:
        return Comparison.of(case, "undecided", "The formula has no decimal value to compare.")
    if coarse:
        return Comparison.of(case, "undecided", "It agrees, but gives more digits than are known.")
    return Comparison.of(case, "confirmed", f"It is right to the digits given{where}.")


def _rounded(expression: Expr, point: dict[str, Any]) -> str:
    value = float_at(expression, point)
    return write(expression) if value is None else f"{value:.9g}"
