"""The best value of one dimension or size, with the others fixed."""

from collections.abc import Mapping, Sequence
from math import isfinite
from typing import Literal

import sympy
from sympy import Expr

from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import read_stored, write
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import value_at
from trussform.calculus.tidy import tidy_number
from trussform.calculus.turning import Place
from trussform.derived.pieces import Piece, pieces_of, weakest
from trussform.derived.reading import read_value
from trussform.derived.substitution import substitute, substitute_text
from trussform.errors import InputError
from trussform.formula import Formula, Span
from trussform.induction import regions
from trussform.questions.answers import Optimum, optimum_text
from trussform.questions.candidates import (
    Candidate,
    Survey,
    close,
    survey_dimension,
    survey_sizes,
)
from trussform.questions.closed_optimum import closed_form

__all__ = ["Optimum", "optimum", "optimum_text"]

_TIES = 20


def optimum(
    formula: Formula,
    over: str,
    values: Mapping[str, str],
    *,
    goal: Literal["min", "max"] = "min",
    between: tuple[str, str] | None = None,
    symbolic: bool = False,
) -> Optimum:
    """The global optimum over one name, among rigid sizes and where the formula's conditions hold.

    `values` are substitutions, from left to right, so a = L/(2n) and L = 100 ask for the best n for
    a span. Other symbols take their samples; with `symbolic`, they stay free if the optimum then
    has a closed form. `between` is a range that includes its ends; the upper one may be oo.
    """
    if goal not in ("min", "max"):
        raise InputError(f'the goal is "min" or "max", and not "{goal}".')
    if over in values:
        raise InputError(f'"{over}" cannot both have a value and be searched. Leave its value out.')
    known = [*formula.symbols]
    formula = substitute_text(formula, values)
    if over in formula.pinned:
        raise InputError(f'"{over}" is held at {formula.pinned[over]} in this result.')
    if over not in known and over not in formula.symbols:
        remedy = suggestion(over, formula.symbols) if formula.symbols else "It has no names."
        raise InputError(f'the formula has no "{over}". {remedy}')
    found = Optimum(over=over, goal=goal, status="proved", fixed=dict(values))
    if symbolic and between is None and (closed := closed_form(formula, found)):
        return closed
    notes = ["No closed form was found, so the other symbols take their samples."] * symbolic
    if missing := [name for name in formula.integers if name != over]:
        lead = "no closed form was found, and " * symbolic
        raise InputError(
            f"{lead}there is no value for {', '.join(missing)}. Give one, as in {missing[0]}=4."
        )
    ends = [sympy.oo if end.strip() == "oo" else read_value(formula, end) for end in between or ()]
    samples = {name: read_stored(text) for name, text in formula.samples.items() if name != over}
    others = [name for name in formula.symbols if name != over]
    if missing := [name for name in others if name not in samples]:
        raise InputError(f"{missing[0]} has no sample. Give it a value, as in {missing[0]}=10.")
    for name in others:
        formula = substitute(formula, name, samples[name])
    fixed = found.fixed | {name: write(samples[name]) for name in others}
    found = found.model_copy(update={"fixed": fixed, "notes": notes})
    return _searched(formula, found, _range([put(end, samples) for end in ends]))


def _range(ends: Sequence[Expr]) -> tuple[Expr, Expr] | None:
    if not ends:
        return None
    if names_in(*ends):
        raise InputError(f'the range holds "{min(names_in(*ends))}". Give two numbers.')
    low, high = ends
    if low == sympy.oo or (high != sympy.oo and value_at(high - low, {}) < 0):
        raise InputError(f"the range from {write(low)} to {write(high)} is empty. Swap its ends.")
    return low, high


def _searched(formula: Formula, found: Optimum, ends: tuple[Expr, Expr] | None) -> Optimum:
    name, sign = found.over, 1 if found.goal == "min" else -1
    survey, searched = Survey(), []
    for piece in pieces_of(formula):
        if name in formula.integers:
            span = _span(formula, piece, name, ends)
            if span is None:
                continue
            if piece.expression is not None:
                survey_sizes(survey, sign * piece.expression, piece.assumes, name, span)
            elif piece.status == "no-formula":
                _survey_terms(survey, piece, name, span, sign)
        elif piece.expression is not None or piece.source.terms:
            function = piece.expression
            if function is None:
                function = read_stored(piece.source.terms[0].value)
            low, high = ends or (sympy.S.Zero, sympy.oo)
            if high != sympy.oo and value_at(high, {}) <= 0:
                raise InputError(f"{name} is positive, and the range is not. Give another.")
            low = sympy.Max(low, 0)
            survey_dimension(survey, sign * function, piece.assumes, name, low, high)
        searched.append(piece)
    rigid = [piece.status for piece in searched if piece.status != "mechanism"]
    notes = [*found.notes, *dict.fromkeys(survey.gaps)]
    if any(piece.source.assumes_rigid for piece in searched):
        notes.append("Some dimensions make the truss singular. Solve this one to be sure of it.")
    update = {
        "status": weakest(rigid) or "mechanism",
        "complete": not survey.gaps and "no-formula" not in rigid,
        "notes": notes,
    }
    found = found.model_copy(update=update)
    if survey.candidates:
        return _best(found, survey, sign)
    reason = next((piece.reason for piece in searched if piece.reason), None)
    if not searched:
        raise InputError("the result has no size in that range. Choose other values.")
    if not rigid:
        reason = reason or "the truss is a mechanism at every size that is left."
    elif set(rigid) != {"no-formula"}:
        reason = f"no {name} in the range meets what the formula assumes."
    return found.model_copy(update={"reason": reason or "there is no formula."})


def _span(formula: Formula, piece: Piece, name: str, ends: tuple[Expr, Expr] | None) -> Span | None:
    span = piece.box.get(name)
    if formula.index and formula.index.name == name:
        first, last = (int(read_stored(end)) for end in (formula.index.first, formula.index.last))
        span = regions.span(first, 1, last)
    if span is None or ends is None:
        return span
    most = None if ends[1] == sympy.oo else int(sympy.floor(ends[1]))
    return regions.clip(span, int(sympy.ceiling(ends[0])), most)


def _survey_terms(survey: Survey, piece: Piece, name: str, span: Span, sign: int) -> None:
    terms = [term for term in piece.source.terms if name in term.size and term.size[name] in span]
    for term in terms:
        value = sign * read_stored(term.value)
        survey_sizes(survey, value, (), name, regions.single(term.size[name]))
    if regions.length(span) != len(terms):
        survey.gaps.append(
            f"Where {piece.source.when} there is no formula. Only the sizes that were solved are "
            "compared there, and others may be better."
        )


def _text(place: Place) -> str:
    return f"{float(place.number):.12g}" if place.exact is None else write(place.exact)


def _best(found: Optimum, survey: Survey, sign: int) -> Optimum:
    least = min(candidate.value for candidate in survey.candidates)
    digits = 80 if found.complete else 40
    best = [each for each in survey.candidates if close(each.value, least, digits)]
    bounds = [each for each in best if not each.reached]
    ties = sorted((each for each in best if each.reached), key=lambda each: each.place.number)
    if bounds and bounds[0].exact is not None:
        # What approaches its bound as fast as 2^-n does is soon equal to it in every digit.
        ties = [
            e
            for e in ties[: _TIES + 1]
            if _exact_value(e, found.over, bounds[0].exact) in (None, 0)
        ]
    if not ties:
        return _unreached(found, bounds[0], sign)
    notes = [f"It is the same at {where}." for value, where in survey.level if close(value, least)]
    notes += [f"More than {_TIES} values tie."] * (len(ties) > _TIES)
    places = [each.place for each in ties[:_TIES]]
    exact = all(place.exact is not None for place in places)
    expression = _exact_value(ties[0], found.over)
    update = {
        "at": [_text(place) for place in places],
        "points": [float(place.number) for place in places],
        "exact": exact and found.status != "numeric",
        "equation": None if places[0].equation is None else write(places[0].equation),
        "expression_text": None if expression is None else write(sign * expression),
        "value": float(sign * least) if isfinite(float(least)) else None,
        "notes": [*found.notes, *dict.fromkeys(notes)],
    }
    return found.model_copy(update=update)


def _exact_value(candidate: Candidate, name: str, less: Expr | int = 0) -> Expr | None:
    if candidate.exact is None or candidate.place.exact is None:
        return None
    return tidy_number(put(candidate.exact, {name: candidate.place.exact}) - less)


def _unreached(found: Optimum, best: Candidate, sign: int) -> Optimum:
    if best.exact is not None:
        bound = write(sign * best.exact)
    else:
        bound = f"{float(sign * best.value):.9g}".replace("inf", "oo")
    toward = _text(best.place)
    excluded = "" if toward in ("0", "oo") else ", where the formula does not hold"
    way = "falling" if sign > 0 else "rising"
    reason = f"it keeps {way} toward {bound} as {found.over} -> {toward}{excluded}."
    return found.model_copy(update={"toward": toward, "bound": bound, "reason": reason})
