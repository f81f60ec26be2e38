"""Formulas in the languages of other programs, and reports of a derivation."""

from collections.abc import Callable

from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.errors import InputError
from trussform.family.model import Family
from trussform.formula import Derivation
from trussform.report.exports.algebra_systems import maple_code, mathematica_code
from trussform.report.exports.matlab import matlab_code
from trussform.report.exports.page import html_report
from trussform.report.exports.python import python_code
from trussform.report.exports.sheets import spreadsheet, terms_csv
from trussform.report.exports.tex import latex_passage, latex_report
from trussform.report.formats import EXPORTS

_WRITERS: dict[str, Callable[[Derivation], str]] = {
    "latex": latex_passage,
    "maple": maple_code,
    "mathematica": mathematica_code,
    "matlab": matlab_code,
    "python": python_code,
    "spreadsheet": spreadsheet,
    "csv": terms_csv,
}
_REPORTS = {"html-report": html_report, "latex-report": latex_report}


def export(derivation: Derivation, format: str, family: Family | None = None) -> str:
    """All the results of a derivation in one of the `EXPORTS`. Only the reports use the family.

    Raises InputError for an unknown format, and for CSV of results that have no terms.
    """
    if format not in EXPORTS:
        raise InputError(f"{quoted(format)} is not a format. {suggestion(format, EXPORTS)}")
    if format in _REPORTS:
        return _REPORTS[format](derivation, family)
    return _WRITERS[format](derivation)
