"""A published formula, held against the one that was derived."""

from dataclasses import replace
from functools import partial
from itertools import islice

import sympy
from sympy import Expr

from trussform.algebra import tree
from trussform.algebra.parser import parse, quoted
from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import integer, positive, read_stored, to_sympy, write
from trussform.calculus.asymptote import limits
from trussform.calculus.deciding import decide
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import UndefinedError
from trussform.calculus.radicals import Radicals
from trussform.calculus.ring import NOT_NEGATIVE, NOT_POSITIVE, OutOfReachError
from trussform.calculus.tidy import tidy
from trussform.calculus.unrolling import unroll
from trussform.derived.pieces import assumptions, guards
from trussform.derived.reading import CONSTANTS, as_value, resolved, user_tree
from trussform.errors import InputError, LimitError
from trussform.family.model import Family
from trussform.formula import Case, Formula, Size
from trussform.induction import regions
from trussform.questions.answers import Comparison, Verdict, bare_claim, size_text, verdict_text
from trussform.questions.counterexamples import Search
from trussform.questions.digits import is_rounded, nudged_texts, to_digits

__all__ = ["Verdict", "check", "verdict_text"]

_SEARCHED = 300  # sizes of a box that are compared one by one
_NO_VALUE = "no value"


def check(formula: Formula, claim: str, family: Family) -> Verdict:
    """Confirm a claim in the syntax of family files, or find where and by how much it fails.

    A claim is confirmed only if it equals the formula at every rigid size. Where there is no
    formula, solved sizes can refute it but not confirm it. A limit is compared by its leading
    term, and a decimal number or a numeric result to the digits given.
    """
    read, claim = partial(_meaning, formula, family), bare_claim(claim)
    node = user_tree(claim)
    expression = read(node)
    found = []
    for case in formula.cases:
        if case.status == "mechanism":
            found.append(Comparison.of(case, "skipped", "These sizes are mechanisms."))
        elif case.expression is None:
            found.append(_with_terms(formula, case, expression))
        elif is_rounded(formula, case, node, expression):
            nudged = [read(parse(text)) for text in nudged_texts(claim)]
            found.append(to_digits(formula, family, case, expression, nudged))
        elif formula.limit:
            found.append(_by_leading_term(formula, case, expression))
        else:
            found.append(_exactly(formula, case, expression, case.expression))
    refuted = [each for each in found if each.outcome == "refuted"]
    first = min(refuted, key=lambda each: _rank(each.size), default=None)
    confirmed = {each.outcome for each in found} - {"skipped"} == {"confirmed"}
    return Verdict(
        claim=claim,
        outcome="refuted" if first else "confirmed" if confirmed else "undecided",
        confirmed=confirmed,
        difference=first.difference if first else None,
        size=first.size if first else None,
        symbols=list(dict.fromkeys([*formula.symbols, *sorted(names_in(expression))])),
        cases=found,
    )


def _rank(size: Size | None) -> tuple[int, ...]:
    return (sum((size or {}).values()), *(size or {}).values())


def _meaning(formula: Formula, family: Family, node: tree.Node) -> Expr:
    """The claim in the formula's own names."""
    own = {name: resolved(formula, name) for name in (*family.parameters, *family.symbols)}
    scope = own | {name: positive(name) for name in formula.symbols}
    scope |= {name: integer(name) for name in formula.integers}
    for name in tree.names(node):
        if name not in scope and name in family.abbreviations:
            scope[name] = to_sympy(family.abbreviations[name], own)
        elif name not in scope and name not in CONSTANTS:
            remedy = suggestion(name, [*scope, *family.abbreviations], products=True)
            raise InputError(f"the name {quoted(name)} in the claim is not known. {remedy}")
    expression = as_value(node, scope)
    try:
        return put(expression, {name: read_stored(text) for name, text in formula.pinned.items()})
    except UndefinedError as error:
        raise InputError(f"the claim has no value where the result holds: {error}.") from None


def _vanishes(difference: Expr, search: Search) -> bool:
    """Whether it is zero on the whole box, by exact algebra on each residue class."""
    for kink in difference.atoms(sympy.Abs):
        for condition in search.assumes:
            sign = (condition.signs <= NOT_NEGATIVE) - (condition.signs <= NOT_POSITIVE)
            ratio = sympy.cancel(kink.args[0] / condition.expression) if sign else sympy.nan
            if ratio.is_Rational:
                difference = difference.xreplace({kink: abs(ratio) * sign * condition.expression})
    try:
        return all(
            Radicals([steady], regions.corner(part)).convert(steady).is_zero()
            for part, steady in unroll(difference, search.box)
        )
    except (OutOfReachError, UndefinedError):
        return False


def _exactly(formula: Formula, case: Case, claim: Expr, truth: Expr) -> Comparison:
    searches = [Search(box, formula.index, assumptions(case)) for box in case.regions]
    return _compared(case, [(search, claim, truth) for search in searches])


def _compared(case: Case, parts: list[tuple[Search, Expr, Expr]]) -> Comparison:
    """The outcome over boxes, each with the claim and the truth on it."""
    failures, settled = [], True
    for search, claim, truth in parts:
        proofs = (_vanishes, _vanishes_at_each, _vanishes_on_each_side)
        equal = any(proof(claim - truth, search) for proof in proofs)
        near = _first_undefined(claim, search) if equal else None
        if near is None:
            near = search.failure(claim, truth, islice(search.sizes(), 4 if equal else _SEARCHED))
        far = search.failure(claim, truth, search.far_sizes()) if near is None else None
        size = near if far is None else far
        if equal and size is not None and not _written(claim, size, {}).startswith(_NO_VALUE):
            return Comparison.of(case, "undecided", "Exact and numeric comparison disagree.")
        if size is not None:
            failures.append((size, far is None, claim, truth))
        settled &= equal
    if not failures and settled:
        return Comparison.of(case, "confirmed")
    if not failures:
        reason = "It agrees at every size and dimension tried, but no identity was found."
        return Comparison.of(case, "undecided", reason)
    size, first, claim, truth = min(failures, key=lambda failure: _rank(failure[0]))
    least = {name: min(box[name].first for box in case.regions) for name in case.regions[0]}
    return Comparison.of(
        case,
        "refuted",
        difference=_written(claim - truth, {}, least),
        size=size,
        first=first,
        expected=_written(truth, size, least),
        claimed=_written(claim, size, least),
    )


def _vanishes_at_each(difference: Expr, search: Search) -> bool:
    if (regions.count(search.box) or _SEARCHED + 1) > _SEARCHED or not regions.free(search.box):
        return False
    return all(_vanishes(difference, replace(search, box=regions.point(s))) for s in search.sizes())


def _vanishes_on_each_side(difference: Expr, search: Search) -> bool:
    """Whether it is zero before, at and after an index where one of its branches ends."""
    if search.index is None:
        return False
    i, step = integer(search.index.name), sympy.Symbol("#", integer=True, positive=True)
    switches = [r.lhs - r.rhs for r in difference.atoms(sympy.core.relational.Relational)]
    switches += [k.args[0] - k.args[-1] for k in difference.atoms(sympy.Max, sympy.Min)]
    switches += [kink.args[0] for kink in difference.atoms(sympy.Abs)]
    places = {sympy.expand(i - s / s.diff(i)) for s in switches if s.diff(i).is_nonzero}
    try:
        return any(
            all(_vanishes(put(difference, {i.name: place + s}), search) for s in (-step, 0, step))
            for place in places
            if place.is_integer and not place.has(i)
        )
    except UndefinedError:
        return False


def _first_undefined(claim: Expr, search: Search) -> Size | None:
    """The least size at which the claim divides by zero, though it is right at all the others."""
    corners = [
        regions.corner(box)
        for condition, _ in guards(claim)
        for box, truth in decide(condition, search.box)
        if truth is False
    ]
    return min(corners, key=_rank, default=None)


def _written(expression: Expr, size: Size, least: Size) -> str:
    try:
        return write(tidy(put(expression, size), least))
    except LimitError:
        return write(expression)
    except UndefinedError as error:
        return f"{_NO_VALUE}: {error}"


def _with_terms(formula: Formula, case: Case, claim: Expr) -> Comparison:
    terms = [] if formula.limit else sorted(case.terms, key=lambda term: _rank(term.size))
    agreed = 0
    for term in terms:
        truth = read_stored(term.value, case.integers)
        if truth.has(sympy.Float):
            continue
        search = Search(regions.point(term.size), formula.index, assumptions(case))
        found = _compared(case, [(search, claim, truth)])
        if found.outcome == "refuted":
            return found.model_copy(
                update={
                    "difference": _written(claim - truth, term.size, {}),
                    "first": _all_solved(case, term.size),
                }
            )
        agreed += found.outcome == "confirmed"
    counts = [regions.count(box) for box in case.regions]
    if None not in counts and agreed == sum(count or 0 for count in counts):
        return Comparison.of(case, "confirmed")
    if not agreed:
        return Comparison.of(
            case, "undecided", "There is no formula, and no solved size to compare with."
        )
    return Comparison.of(
        case,
        "undecided",
        f"There is no formula. The claim agrees with all {agreed} solved sizes, up to "
        f"{size_text(terms[-1].size)}, which does not show that it holds at others.",
    )


def _all_solved(case: Case, size: Size) -> bool:
    """Whether every size of the case before this one has a term."""
    solved = [term.size for term in case.terms]
    for box in case.regions:
        unsolved = next((s for s in Search(box, None, ()).sizes() if s not in solved), None)
        if unsolved is not None and _rank(unsolved) < _rank(size):
            return False
    return True


def _by_leading_term(formula: Formula, case: Case, claim: Expr) -> Comparison:
    parameter, assumes = formula.limit or "", assumptions(case)
    found = [limit for box in case.regions for limit in limits(claim, box, parameter, assumes)]
    if unknown := next((limit for limit in found if limit.reason), None):
        return Comparison.of(case, "undecided", f"For the claim, {unknown.reason}")
    if claim == 0 and case.expression == 0:
        return Comparison.of(case, "confirmed", f"It tends to 0 as {case.leading_text}.")
    asymptote: Expr = case.expression
    searches = [Search(limit.box, formula.index, [*assumes, *limit.assumes]) for limit in found]
    pairs = list(zip(searches, found, strict=True))
    outcome = _compared(case, [(search, limit.leading, case.leading) for search, limit in pairs])
    if outcome.outcome != "confirmed":
        size = {name: value for name, value in (outcome.size or {}).items() if name != parameter}
        wrong = (
            limit for limit in found if outcome.size and regions.contains(limit.box, outcome.size)
        )
        update = {
            "reason": outcome.reason or "Their leading terms differ.",
            "size": size or None,
            "expected": case.leading_text,
            "claimed": next((write(limit.leading) for limit in wrong), None),
        }
        return outcome.model_copy(update=update)
    if all(_vanishes(limit.asymptote - asymptote, search) for search, limit in pairs):
        return Comparison.of(
            case, "confirmed", "It has the same leading term and the same asymptote."
        )
    reason = f"Only the leading term agrees. The whole asymptote is {case.expression_text}."
    if all(_vanishes(claim - case.leading, search) for search in searches):
        reason = "It is the leading term."
    return Comparison.of(case, "confirmed", reason)
