"""Formulas in the languages of other programs, and reports of a derivation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.errors import InputError
from trussform.family.model import Family
from trussform.formula import Derivation, Formula
from trussform.report.exports.algebra_systems import maple_code, mathematica_code
from trussform.report.exports.matlab import matlab_code
from trussform.report.exports.page import html_report
from trussform.report.exports.python import python_code
from trussform.report.exports.sheets import spreadsheet, terms_csv
from trussform.report.exports.tex import latex_passage, latex_report

__all__ = ["FORMATS", "Format", "alone", "export"]


@dataclass(frozen=True)
class Format:
    title: str
    media_type: str
    suffix: str


FORMATS = {
    "latex": Format("LaTeX", "text/x-tex", ".tex"),
    "maple": Format("Maple", "text/plain", ".mpl"),
    "mathematica": Format("Mathematica", "text/plain", ".wl"),
    "matlab": Format("MATLAB", "text/plain", ".m"),
    "python": Format("Python", "text/x-python", ".py"),
    "spreadsheet": Format("Spreadsheet", "text/tab-separated-values", ".tsv"),
    "csv": Format("Terms as CSV", "text/csv", ".csv"),
    "html-report": Format("Report in HTML", "text/html", ".html"),
    "latex-report": Format("Report in LaTeX", "text/x-tex", ".tex"),
}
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
    """All the results of a derivation in one of the `FORMATS`. Only the reports use the family.

    Raises InputError for an unknown format, and for CSV of results that have no terms.
    """
    if format not in FORMATS:
        raise InputError(f"{quoted(format)} is not a format. {suggestion(format, FORMATS)}")
    if format in _REPORTS:
        return _REPORTS[format](derivation, family)
    return _WRITERS[format](derivation)


def alone(
    family: str, result: str, formula: Formula, settings: Mapping[str, str] | None = None
) -> Derivation:
    """One formula as a derivation, for `export`."""
    return Derivation(
        family=family,
        settings=dict(settings or {}),
        symbols=formula.symbols,
        results={result: formula},
        solves=0,
    )
