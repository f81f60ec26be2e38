"""What the templates can do with a value."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from trussform.formula import Case, Formula, Recurrence
from trussform.report import typeset
from trussform.report.exports.routine import caveats
from trussform.report.text import duration, load_lines, pairs_text, plain_math, sizes_text

_TYPESET_CHARACTERS = 1_500  # a longer exact term is of more use as text


def _math(text: str) -> Markup:
    if len(text) > _TYPESET_CHARACTERS:
        return Markup('<code class="long" tabindex="0">{}</code>').format(plain_math(text))
    return Markup(typeset.mathml(text))


def _equations(case: Case, name: str, formula: Formula) -> list[Markup]:
    return [Markup(line) for line in typeset.case_mathml(name, formula, case)]


def _latex(case: Case, name: str, formula: Formula) -> str:
    return typeset.case_latex(name, formula, case)


def _recurrence(recurrence: Recurrence, name: str) -> Markup:
    return Markup(typeset.recurrence_mathml(name, recurrence))


FILTERS: dict[str, Callable[..., Any]] = {
    "caveats": caveats,
    "duration": duration,
    "equations": _equations,
    "latex": _latex,
    "load_lines": load_lines,
    "math": _math,
    "pairs": pairs_text,
    "plain": plain_math,
    "recurrence": _recurrence,
    "sizes": sizes_text,
}
