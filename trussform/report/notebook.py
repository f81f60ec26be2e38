"""How trusses and formulas show themselves in Jupyter: a MIME bundle for each.

A bundle always has plain text, and leaves out a drawing that cannot be made.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from html import escape
from typing import TYPE_CHECKING, TypeAlias

from trussform.algebra.symbolic import write
from trussform.errors import InputError
from trussform.family.model import Family
from trussform.family.truss import Truss
from trussform.formula import Derivation, Formula
from trussform.report.exports import outline
from trussform.report.exports.outline import Block, Display, Math, Paragraph
from trussform.report.exports.page import html_blocks, image
from trussform.report.exports.tex import latex_blocks
from trussform.report.shape import tree_of
from trussform.report.text import derivation_text, formula_text
from trussform.report.typeset import Equation

if TYPE_CHECKING:
    from trussform.campaign.solution import Solution

Bundle: TypeAlias = dict[str, str]


def truss_bundle(truss: Truss) -> Bundle:
    from trussform.report.figures.trusses import built_figure  # Matplotlib takes long to load

    return _drawn(truss, lambda: built_figure(truss))


def family_bundle(family: Family) -> Bundle:
    """A small truss of the family."""
    from trussform.report.figures import truss_figure

    return _drawn(family, lambda: truss_figure(family))


def solution_bundle(solution: "Solution") -> Bundle:
    """The forces and the results, or the free motion of a mechanism."""
    from trussform.report.figures.trusses import built_figure

    truss = solution.truss
    kind = "mechanism" if solution.mechanism else "forces" if truss.family.loads else "truss"
    drawing = ""
    with suppress(InputError):
        drawing = image(built_figure(truss, kind), repr(solution))
    blocks: list[Block] = [
        Display([Equation(name, tree_of(write(v))) for name, v in solution.results.items()]),
        *(Paragraph(["It assumes ", Math(condition), "."]) for condition in solution.assumes),
        *(Paragraph([note]) for note in solution.notes),
    ]
    body = html_blocks(blocks) or f"<p>{escape(repr(solution))}</p>"
    return {"text/plain": repr(solution), "text/html": _boxed(drawing + body)}


def formula_bundle(formula: Formula) -> Bundle:
    """A formula does not know the name of its result, so it is called y."""
    return _written(formula_text("y", formula), list(_blocks("y", formula)))


def derivation_bundle(derivation: Derivation) -> Bundle:
    blocks: list[Block] = [Paragraph([outline.title_of(derivation)])]
    blocks += (block for pair in derivation.results.items() for block in _blocks(*pair))
    blocks += (Paragraph([note]) for note in derivation.notes)
    return _written(derivation_text(derivation), blocks)


def _blocks(name: str, formula: Formula) -> Iterator[Block]:
    yield Paragraph([f"{name}: {formula.statement}"])
    yield from outline.formula_blocks(name, formula, evidence=False)


def _written(text: str, blocks: list[Block]) -> Bundle:
    """A browser takes the HTML, and an export of the notebook to PDF takes the LaTeX."""
    html = _boxed(html_blocks(blocks))
    return {"text/plain": text, "text/html": html, "text/latex": latex_blocks(blocks)}


def _boxed(html: str) -> str:
    """The classes keep MathJax from reading a user's dollar signs as mathematics."""
    style = "line-height: 2.1; overflow-x: auto"
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{html}</div>'


def _drawn(subject: object, draw: Callable[[], bytes]) -> Bundle:
    bundle = {"text/plain": repr(subject)}
    with suppress(InputError):
        bundle["image/svg+xml"] = draw().decode()
    return bundle
