"""From a user's words to the curves that they ask for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy

from trussform.algebra.parser import parse, quoted
from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import read_stored, to_sympy, write
from trussform.algebra.tree import names
from trussform.algebra.typography import plain
from trussform.calculus.placing import put
from trussform.derived.reading import read_value
from trussform.derived.substitution import substitute_text
from trussform.errors import InputError, LimitError
from trussform.family.model import Family
from trussform.formula import Formula
from trussform.report.figures.series import Series

MOST_CURVES = 8
MOST_SIZES = 1_000
_USUAL_SIZES = 25
_USUAL_SIZE = 4
_SMOOTH = 121  # points of a curve along a dimension


@dataclass(frozen=True)
class Curve:
    result: str
    choice: dict[str, str]  # the value that sets it apart from the result's other curves
    series: Series


def sweep(
    formulas: Mapping[str, Formula],
    values: Mapping[str, str],
    along: str | None,
    curves: str | None,
    family: Family | None,
) -> list[Curve]:
    """One curve for each formula and each of the values that `curves` lists."""
    choices = _choices(curves)
    if not 1 <= len(formulas) * len(choices) <= MOST_CURVES:
        raise LimitError(
            f"a figure shows 1 to {MOST_CURVES} curves. Choose other results or values."
        )
    ties = {name: text for name, text in values.items() if not _is_number(name, text)}
    numbers = {name: text for name, text in values.items() if name not in ties}
    tied = {name: _tied(formula, ties, family) for name, formula in formulas.items()}
    name, ends = _along(along, list(tied.values()))
    _check_names([*ties, *numbers, *choices[0]], [*formulas.values(), *tied.values()])
    if name in (*numbers, *choices[0]):
        raise InputError(f'"{name}" cannot both have a value and run along the axis. Drop one.')
    found = [
        Curve(result, choice, Series(formula, name, _own(formula, numbers | choice, name), ()))
        for result, formula in tied.items()
        for choice in choices
    ]
    places = _places([each.series for each in found], ends)
    return [replace(each, series=replace(each.series, places=places)) for each in found]


def _is_number(name: str, text: str) -> bool:
    try:
        return not set(names(parse(text))) - {"pi"}
    except InputError as error:
        raise type(error)(f"the value of {quoted(name)}: {error.message}") from None


def _known(formula: Formula) -> list[str]:
    return [*formula.integers, *formula.symbols, *formula.samples, *formula.pinned]


def _check_names(given: Sequence[str], formulas: Sequence[Formula]) -> None:
    known = list(dict.fromkeys(name for formula in formulas for name in _known(formula)))
    for name in (name for name in given if name not in known):
        if gone := [each.substitutions[name] for each in formulas if name in each.substitutions]:
            raise InputError(
                f'"{name}" is replaced by {gone[0]} here. Use the names that are left.'
            )
        remedy = suggestion(name, known) if known else "It has no names."
        raise InputError(f"the result has no {quoted(name)}. {remedy}")


def _tied(formula: Formula, ties: Mapping[str, str], family: Family | None) -> Formula:
    for name, text in ties.items():
        formula = substitute_text(formula, {name: text}) if name in _known(formula) else formula
    symbols = family.symbols if family else {}
    samples = {k: write(to_sympy(symbols[k], {})) for k in formula.symbols if k in symbols}
    return formula.model_copy(update={"samples": samples | formula.samples})


def _choices(curves: str | None) -> list[dict[str, str]]:
    if not curves:
        return [{}]
    name, _, listed = (part.strip() for part in plain(curves).partition("="))
    texts = [text.strip() for text in listed.split(",")]
    if not name or not all(text and _is_number(name, text) for text in texts):
        raise InputError(f"the curves {quoted(curves)} must be NAME=NUMBERS, as in h=2,3,4.")
    return [{name: text} for text in dict.fromkeys(texts)]


def _along(text: str | None, formulas: Sequence[Formula]) -> tuple[str, list[sympy.Expr]]:
    first = formulas[0]
    if not text:
        usual = [first.index.name] if first.index else list(first.parameters)
        if not usual:
            example = f", such as {first.symbols[0]}" if first.symbols else ""
            raise InputError(f"the result has no parameter. Name a symbol to plot along{example}.")
        return usual[0], []
    name, given, span = (part.strip() for part in plain(text).partition("="))
    _check_names([name], formulas)
    ends = span.split("..") if given else []
    if given and (len(ends) != 2 or not all(end and _is_number(name, end) for end in ends)):
        raise InputError(f"along {quoted(text)} must be NAME or NAME=FIRST..LAST, as in h=1..10.")
    numbers = [read_value(first, end) for end in ends]
    if numbers and not -1e100 < numbers[0] < numbers[1] < 1e100:
        raise InputError(f"along {quoted(text)} must run upward, between numbers of usual size.")
    return name, numbers


def _own(formula: Formula, numbers: Mapping[str, str], along: str) -> dict[str, str]:
    """The numbers that concern the formula, and a rigid size for each parameter that has none."""
    own = {name: text for name, text in numbers.items() if name in _known(formula)}
    boxes = [box for case in formula.cases if case.expression_text for box in case.regions]
    box = max(boxes, key=lambda box: sum(span.last is None for span in box.values()), default={})
    for name, least in formula.parameters.items():
        if name not in (along, *own):
            span = box.get(name)
            steps = -(min(span.first - _USUAL_SIZE, 0) // span.step) if span else 0
            own[name] = str(span.first + steps * span.step * (span.last is None) if span else least)
    for name in (name for name in formula.integers if name != along):
        if name not in own:
            raise InputError(
                f"the result runs over {name}. Plot along it, or set it, as in {name}=1."
            )
        if not read_value(formula, own[name]).is_Integer:
            raise InputError(f"{name} must be a whole number, and {own[name]} is not.")
    return own


def _places(series: Sequence[Series], ends: Sequence[sympy.Expr]) -> list[float]:
    first = series[0]
    if not any(each.discrete for each in series):
        low, high = map(float, ends) if ends else _usual_stretch(series)
        if high <= 0:
            raise InputError(f"{first.along} is positive, and the range is not. Give another.")
        places = np.linspace(low if low > 0 else high / _SMOOTH, high, _SMOOTH)
        return [float(f"{place:.12g}") for place in places]
    if ends:
        least, most = int(sympy.ceiling(ends[0])), int(sympy.floor(ends[1]))
    else:
        spans = [_usual_sizes(each) for each in series if each.discrete]
        least, most = min(span[0] for span in spans), max(span[1] for span in spans)
    if most - least >= MOST_SIZES:
        raise LimitError(f"a curve has up to {MOST_SIZES:,} values of {first.along}. Give a range.")
    return list(range(least, most + 1))


def _usual_sizes(series: Series) -> tuple[int, int]:
    formula = series.formula
    if formula.index and formula.index.name == series.along:
        size = {name: read_value(formula, series.values[name]) for name in formula.parameters}
        first, last = (read_stored(e, size) for e in (formula.index.first, formula.index.last))
        return int(put(first, size)), int(put(last, size))
    least = formula.parameters[series.along]
    return least, least + _USUAL_SIZES - 1


def _usual_stretch(series: Sequence[Series]) -> tuple[float, float]:
    """Around the least values, if there are any not far from the sample; else around the sample."""
    samples = (each.formula.samples.get(each.along) for each in series)
    sample = float(read_stored(next(filter(None, samples), "1")))
    places = [float(f"{sample * 1.25**step:.4g}") for step in range(-16, 22)]
    scans = (np.abs(replace(each, places=places).heights) for each in series)
    lows = (int(np.nanargmin(scan)) for scan in scans if np.isfinite(scan).any())
    centres = [places[at] for at in lows if 0 < at < len(places) - 1] or [sample]
    return float(f"{min(centres) / 3:.1g}"), float(f"{max(centres) * 2.5:.2g}")
