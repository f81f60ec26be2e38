"""Formulas as plain text for a terminal. It needs only the records, so it starts quickly."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

from trussform.formula import Case, Coefficient, Derivation, Formula, Recurrence, Resultant, Size

_WIDTH = 100
_LISTED_SIZES = 12
_LISTED_TERMS = 6


def plain_math(text: str) -> str:
    """An expression in SymPy's syntax, as a family file would have it."""
    return text.replace("**", "^")


def plain_condition(text: str) -> str:
    """A condition in SymPy's syntax, in words: "n mod 3 = 1 and n >= 4"."""
    text = re.sub(r"Mod\((\w+), (\d+)\)", r"\1 mod \2", text)
    while found := re.search(r"\b(Eq|Ne)\(", text):
        end = _closing(text, found.end())
        left, _, right = text[found.end() : end].rpartition(", ")
        sign = "=" if found[1] == "Eq" else "!="
        text = f"{text[: found.start()]}{left} {sign} {right}{text[end + 1 :]}"
    text = re.sub(r"\((\w+ [<>]=? -?\d+)\)", r"\1", text)
    return plain_math(text).replace(" & ", " and ").replace(" | ", " or ")


def _closing(text: str, start: int) -> int:
    depth = 1
    for at in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[at], 0)
        if not depth:
            return at
    return len(text)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("h", 3_600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} s"


def sizes_text(sizes: Sequence[Size], most: int = _LISTED_SIZES) -> str:
    """Such as "n = 1..6, 64", or "(n, m) = (1, 1), (1, 2), ... (30 sizes)"."""
    names = list(sizes[0])
    if len(names) == 1:
        parts = list(_runs([size[names[0]] for size in sizes]))
    else:
        parts = [f"({', '.join(map(str, size.values()))})" for size in sizes]
    head = names[0] if len(names) == 1 else f"({', '.join(names)})"
    if len(parts) <= most:
        return f"{head} = {', '.join(parts)}"
    shown = [*parts[: most // 3], "...", *parts[-(most // 3) :]]
    return f"{head} = {', '.join(shown)} ({len(sizes)} sizes)"


def _runs(values: list[int]) -> Iterator[str]:
    at = 0
    while at < len(values):
        end = at + 1
        while end < len(values) and values[end] - values[end - 1] == values[at + 1] - values[at]:
            end += 1
        step = values[at + 1] - values[at] if end - at > 3 else 0
        if not step:
            yield str(values[at])
        else:
            second = "" if step == 1 else f", {values[at + 1]}, "
            yield f"{values[at]}{second}..{'' if step == 1 else '., '}{values[end - 1]}"
        at = end if step else at + 1


def recurrence_text(name: str, recurrence: Recurrence) -> str:
    p, terms = recurrence.parameter, []
    for back, weight in enumerate(recurrence.weights, 1):
        factor = {"1": "", "-1": "-"}.get(weight, f"{weight}*")
        terms += [f"{factor}{name}({p}-{back * recurrence.step})"] if weight != "0" else []
    return f"{name}({p}) = {' + '.join(terms).replace('+ -', '- ') or 0}"


def wrapped(text: str, indent: int) -> str:
    margin = " " * indent
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=margin,
        subsequent_indent=margin + "    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def pairs_text(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {plain_math(value)}" for name, value in values.items())


def _coefficient_lines(coefficient: Coefficient, name: str) -> Iterator[str]:
    if coefficient.name != name:
        yield wrapped(f"{coefficient.name} = {plain_math(coefficient.expression)}", 6)
    terms = coefficient.terms[:_LISTED_TERMS]
    if terms:
        where = sizes_text([entry.size for entry in terms])
        yield wrapped(f"terms: {', '.join(entry.value for entry in terms)} at {where}", 10)
    for recurrence in coefficient.recurrences:
        yield wrapped(f"recurrence: {recurrence_text(coefficient.name, recurrence)}", 10)


def _value_lines(name: str, formula: Formula, case: Case) -> Iterator[str]:
    text = case.written or plain_math(case.expression_text or "")
    if formula.limit:
        yield wrapped(f"leading term: {plain_math(case.leading_text or text)}", 4)
        yield wrapped(f"asymptote:    {text}", 4)
    else:
        yield wrapped(f"{name} = {text}", 4)
    for coefficient in case.coefficients:
        yield from _coefficient_lines(coefficient, name)
    if case.value is not None and case.written != str(case.value).removesuffix(".0"):
        error = f" +- {case.error:.1e}" if case.error is not None else ""
        used = {symbol: v for symbol, v in formula.samples.items() if symbol in formula.symbols}
        samples = f" at {pairs_text(used)}" if used else ""
        yield wrapped(f"= {case.value:.10g}{error}{samples}", 5 + len(name))
    for critical in case.critical:
        where = "" if critical.when == case.when else f", for {plain_condition(critical.when)}"
        force = f" with the force {plain_math(critical.force)}" if critical.force else ""
        yield wrapped(f"bars{force}{where}: {'; '.join(critical.bars)}", 4)
    more = ["the truss is rigid at the dimensions used"] * case.assumes_rigid
    if assumes := [*map(plain_condition, case.assumes), *more]:
        yield wrapped(f"assumes: {'; '.join(assumes)}", 4)


def _case_lines(name: str, formula: Formula, case: Case) -> Iterator[str]:
    if not formula.parameters:
        where = "this truss"
    else:
        where = plain_condition(case.when) if case.when != "True" else "all sizes"
    yield wrapped(f"{where}: {case.status}", 2)
    if case.expression_text is not None:
        yield from _value_lines(name, formula, case)
    if case.certified:
        yield wrapped(f"proof: {case.grounds}", 4)
    if case.reason:
        yield wrapped("not proved: " * (case.status == "verified") + case.reason, 4)
    for entry in case.terms[: _LISTED_TERMS // 2]:
        yield wrapped(f"at {sizes_text([entry.size])}: {plain_math(entry.value)}", 4)
    if case.fitted:
        yield wrapped(f"fitted on {sizes_text(case.fitted)}", 4)
        if case.confirmed:
            yield wrapped(f"confirmed on {sizes_text(case.confirmed)}", 4)


def formula_text(name: str, formula: Formula) -> str:
    lines = [wrapped(f"{name}: {formula.statement}" if formula.statement else name, 0)]
    for case in formula.cases:
        lines += _case_lines(name, formula, case)
    if formula.lengths and any(case.written for case in formula.cases):
        lines.append(wrapped(f"where {pairs_text(formula.lengths)}", 2))
    if formula.pinned:
        lines.append(wrapped(f"held at their samples: {pairs_text(formula.pinned)}", 2))
    return "\n".join([*lines, *(wrapped(f"note: {note}", 2) for note in formula.notes)])


def load_lines(resultants: Iterable[Resultant], residuals: Mapping[str, list[float]]) -> list[str]:
    """The resultants of solids, and what is left of each body's equations."""
    lines = []
    for each in resultants:
        point = ", ".join(f"{axis} = {value:.7g}" for axis, value in each.point.items())
        measure = f"{'volume' if each.kind == 'weight' else 'shadow'} {each.measure:.8g}"
        force = f"force {each.force:.8g} +- {each.error:.1e}"
        lines.append(
            wrapped(f"{each.load_case}: {each.statement}: {measure}, {force} at {point}", 0)
        )
    for name, sums in residuals.items():
        lines.append(wrapped(f"{name}: residuals {', '.join(f'{s:.1e}' for s in sums)}", 0))
    return lines


def derivation_text(derivation: Derivation) -> str:
    settings = f" with {pairs_text(derivation.settings)}" if derivation.settings else ""
    count = f"{derivation.solves} exact solve{'s' * (derivation.solves != 1)}"
    blocks = [
        f"{derivation.family}{settings}, from {count}",
        "\n".join(load_lines(derivation.resultants, derivation.residuals)),
        *(formula_text(name, formula) for name, formula in derivation.results.items()),
        "\n".join(wrapped(f"note: {note}", 0) for note in derivation.notes),
    ]
    return "\n\n".join(filter(None, blocks))
