"""What goes into a spreadsheet: live formulas, and the exact terms."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

import sympy

from trussform import bounds
from trussform.algebra.symbolic import integer, positive, read_stored, write
from trussform.errors import InputError
from trussform.formula import Case, Derivation, Formula, Size
from trussform.report.exports.dialect import Dialect, Printer
from trussform.report.exports.routine import arguments_of, caveats, guarded_value
from trussform.report.lettering import printable
from trussform.report.text import plain_math

_LONGEST, _DEEPEST = 8_192, 64  # of a formula in Excel
_UPPER = ["sqrt", "sin", "cos", "tan", "atan", "exp", "sign", "Abs", "Max", "Min"]


def _piecewise(pairs: Sequence[tuple[str, str]]) -> str:
    code = "NA()"
    for value, when in reversed(pairs):
        code = value if when == "TRUE()" else f"IF({when},{value},{code})"
    return f"({code})" if pairs[0][1] == "TRUE()" else code


SPREADSHEET = Dialect(
    title="A spreadsheet",
    functions={name: f"{name.upper()}({{}})" for name in _UPPER}
    | {
        "pi": "PI()",
        "True": "TRUE()",
        "False": "FALSE()",
        "no value": "NA()",
        "ceiling": "(-INT(-({})))",
        "cot": "(1/TAN({}))",
        "floor": "INT({})",
        "log": "LN({})",
        "mod": "MOD({},{})",
    },
    operators={"!=": "<>", "^": "^", "and": "AND({})", "or": "OR({})", "not": "NOT({})"},
    piecewise=_piecewise,
    root_sum=None,
    exponent="E",
    comma=",",
    space="",
)


def inert(text: str) -> str:
    """Text that a spreadsheet does not take for a formula, even if it splits it at a semicolon."""
    text = printable(text).strip().replace('"', "'")
    return re.sub(r"(^|[;,])(?=\s*[=+\-@])", r"\1'", text)


def spreadsheet(derivation: Derivation) -> str:
    """Rows with tabs between the cells, to paste at A1: the inputs, then the results.

    A formula refers to the cells of its inputs by address, so no name can be mistaken for one.
    """
    inputs: dict[str, str] = {}
    for formula in derivation.results.values():
        inputs |= {name: value for name, value in _inputs(formula).items() if name not in inputs}
    printer = Printer(SPREADSHEET, {name: f"$B${row}" for row, name in enumerate(inputs, 2)})
    rows = [("name", "value", "note"), *((inert(k), value, "") for k, value in inputs.items())]
    for name, formula in derivation.results.items():
        notes = [f"{formula.statement}.", *caveats(formula)]
        try:
            code = _fitting(printer(guarded_value(formula)))
        except InputError as error:
            code, notes = "NA()", [error.message, *notes]
        rows.append((inert(name), f"={code}", inert(" ".join(notes))))
    return "".join("\t".join(row) + "\n" for row in rows)


def _fitting(code: str) -> str:
    depth = deepest = 0
    for letter in code:
        depth += {"(": 1, ")": -1}.get(letter, 0)
        deepest = max(deepest, depth)
    if len(code) >= _LONGEST or deepest > _DEEPEST:
        raise InputError("This formula is too long for a cell. Fix some of its names with --set.")
    return code


def _inputs(formula: Formula) -> dict[str, str]:
    """Values to start from, at which the formula has a value if it has any."""
    answered = (case.regions[0] for case in formula.cases if case.expression_text and case.regions)
    size = formula.parameters | {
        name: span.first + span.step * (span.last is None)
        for name, span in next(answered, {}).items()
    }
    values = {name: str(value) for name, value in size.items()}
    if index := formula.index:
        values[index.name] = write(_at(index.first, formula, size))
    for name in (name for name in arguments_of(formula) if name not in values):
        values[name] = _decimal(read_stored(formula.samples.get(name, "1")), formula)
    return values


def terms_csv(derivation: Derivation) -> str:
    """One row for each term of each coefficient, and for each size that was solved on its own."""
    parameters = list(dict.fromkeys(p for f in derivation.results.values() for p in f.parameters))
    rows = []
    for name, formula in derivation.results.items():
        own = (term for case in formula.cases for term in _terms(formula, case))
        for coefficient, of, size, status, value in sorted(
            own, key=lambda t: (t[0], *t[2].values())
        ):
            exact = "" if value is None else plain_math(write(value))
            # In brackets it is the same expression, but not a formula to a spreadsheet.
            exact = f"({exact})" if exact.startswith("-") and not exact[1:].isdigit() else exact
            decimal = "" if value is None else _decimal(value, formula)
            sizes = (size.get(parameter, "") for parameter in parameters)
            rows.append([inert(name), coefficient, inert(of), *sizes, status, exact, decimal])
    if not rows:
        raise InputError(
            "these results have no terms of their own. Export those that they are built from, or "
            "list sizes with --sizes."
        )
    file = io.StringIO()
    header = ["result", "coefficient", "of", *map(inert, parameters), "status", "exact", "decimal"]
    csv.writer(file, lineterminator="\n").writerows([header, *rows])
    return file.getvalue()


def _terms(formula: Formula, case: Case) -> Iterator[tuple[str, str, Size, str, sympy.Expr | None]]:
    for each in case.coefficients:
        for entry in each.terms:
            yield each.name, each.of, entry.size, "solved", _at(entry.value, formula, entry.size)
    for entry in case.terms:
        yield "", "", entry.size, "solved", _at(entry.value, formula, entry.size)
    listed = [entry.size for entry in case.terms]
    for size in (size for size in islice(_finite_sizes(case), bounds.SOLVES) if size not in listed):
        text = case.expression_text
        yield "", "", size, case.status, _at(text, formula, size) if text else None


def _finite_sizes(case: Case) -> Iterator[Size]:
    for box in case.regions:
        ranges = [range(s.first, s.last + 1, s.step) for s in box.values() if s.last is not None]
        if len(ranges) == len(box):
            yield from (dict(zip(box, values, strict=True)) for values in product(*ranges))


def _at(text: str, formula: Formula, size: Mapping[str, int]) -> sympy.Expr:
    values = {integer(name): sympy.Integer(value) for name, value in size.items()}
    return read_stored(text, formula.integers).xreplace(values)


def _decimal(value: sympy.Expr, formula: Formula) -> str:
    """At the samples, or "" if that leaves no number."""
    samples = {positive(name): read_stored(text) for name, text in formula.samples.items()}
    number = sympy.N(value.xreplace(samples), 17)
    return f"{float(number):.15g}" if number.is_Number and abs(number) < 1e300 else ""
