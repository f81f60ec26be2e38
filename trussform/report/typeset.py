"""Stored expressions, conditions and cases as LaTeX and as MathML.

Expressions keep the shape that they were written in, and users' names are escaped. What the MathML
functions return is HTML that is safe to put in a page as it is. A long expression comes as several
<math> elements, between which a browser breaks the line.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from trussform.algebra.tree import Name, Node, Op, names, number
from trussform.formula import Case, Formula, Recurrence
from trussform.report.layout import Layout, Piece, led
from trussform.report.notation import Latex, MathML, Notation
from trussform.report.shape import TRUE, branches_of, tree_of

_LINE = 56  # letters on a printed line, after the left-hand side
_LATEX = Layout(Latex(), _LINE - 6)
_MATHML = Layout(MathML(), 34)


@dataclass(frozen=True)
class Equation:
    """`name` = `value`, or with the sign "~", an asymptotic equality."""

    name: str
    value: Node
    sign: str = "="


def latex(text: str) -> str:
    """A stored expression or condition, on one line, for math mode."""
    return _LATEX.whole(tree_of(text))


def mathml(text: str) -> str:
    """A stored expression or condition."""
    return _elements(_MATHML.pieces(tree_of(text)))


def case_equations(name: str, formula: Formula, case: Case) -> list[Equation]:
    """A case as an engineer writes it: the result, its coefficients, then its lengths.

    A limit gives its asymptote, then its leading term if that is less. A case with no formula
    gives nothing.
    """
    if case.expression_text is None:
        return []
    if formula.limit:
        texts = dict.fromkeys(filter(None, [case.expression_text, case.leading_text]))
        return [Equation(name, tree_of(text), "~") for text in texts]
    if not case.written:
        return [Equation(name, tree_of(case.expression_text))]
    written = tree_of(case.written)
    used = names(written)
    return [
        Equation(name, written),
        *(Equation(each.name, tree_of(each.expression)) for each in case.coefficients),
        *(Equation(k, tree_of(text)) for k, text in formula.lengths.items() if k in used),
    ]


def case_latex(name: str, formula: Formula, case: Case) -> str:
    """An align* environment, or "" for a case with no formula."""
    return equations_latex(case_equations(name, formula, case))


def case_mathml(name: str, formula: Formula, case: Case) -> list[str]:
    """One line of HTML for each equation, and for each branch of a piecewise one."""
    return equations_mathml(case_equations(name, formula, case))


def equations_latex(equations: Sequence[Equation]) -> str:
    rows = []
    for equation in equations:
        left = _LATEX.notation.name(equation.name) + " &" + _LATEX.notation.sign(equation.sign)[1:]
        for pieces in _branches(_LATEX, equation.value):
            first, *rest = _lines(pieces)
            rows += [left + first, *(rf"&\qquad {{}}{line}" for line in rest)]
    body = " \\\\\n  ".join(rows)
    return f"\\begin{{align*}}\n  {body}\n\\end{{align*}}" if rows else ""


def equations_mathml(equations: Sequence[Equation]) -> list[str]:
    write = _MATHML.notation
    return [
        _elements([Piece(write.name(each.name) + write.sign(each.sign), 0), *pieces])
        for each in equations
        for pieces in _branches(_MATHML, each.value)
    ]


def condition_latex(text: str) -> str:
    """A condition with its own dollar signs, in parts between which a paragraph may break."""
    parts = (line.strip() for line in _lines(_LATEX.pieces(tree_of(text))))
    return " ".join(f"${part}$" if at == 0 else f"${{}}{part}$" for at, part in enumerate(parts))


def recurrence_latex(name: str, recurrence: Recurrence) -> str:
    return "".join(piece.markup for piece in _recurrence(_LATEX, name, recurrence))


def recurrence_mathml(name: str, recurrence: Recurrence) -> str:
    return _elements(_recurrence(_MATHML, name, recurrence))


def _recurrence(layout: Layout, name: str, recurrence: Recurrence) -> list[Piece]:
    write: Notation = layout.notation

    def term(back: int) -> str:
        size: Node = Name(recurrence.parameter)
        size = Op("+", (size, Op("neg", (number(back * recurrence.step),)))) if back else size
        return write.name(name) + write.fenced(layout.whole(size))

    pieces: list[Piece] = []
    for back, text in enumerate(recurrence.weights, 1):
        weight, sign = tree_of(text), write.sign("+") * bool(pieces)
        if isinstance(weight, Op) and weight.op == "neg":
            weight, sign = weight.args[0], write.sign("-" if pieces else "neg")
        factor = layout.whole(Op("*", (weight,))) + write.sign("beside")
        if weight != number(0):
            pieces.append(Piece(sign + factor * (weight != number(1)) + term(back), 12))
    return led(term(0) + write.sign("="), pieces or [Piece(write.number("0"), 1)])


def _branches(layout: Layout, value: Node) -> Iterator[list[Piece]]:
    branches = branches_of(value)
    for position, (body, condition) in enumerate(branches):
        guard = layout.notation.words("   ") + layout.guard(condition, position)
        alone = len(branches) == 1 and condition == TRUE
        yield [*layout.pieces(body), *([] if alone else [Piece(guard, 16)])]


def _lines(pieces: Sequence[Piece]) -> list[str]:
    lines, used = [""], 0.0
    for markup, width in pieces:
        if used and used + width > _LINE:
            lines.append("")
            used = 0
        lines[-1] += markup
        used += width
    return lines


def _elements(pieces: Sequence[Piece]) -> str:
    return "<wbr>".join(f'<math displaystyle="true">{piece.markup}</math>' for piece in pieces)
