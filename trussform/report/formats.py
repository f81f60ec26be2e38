"""The kinds of figure and of export. Naming them does not load Matplotlib or SymPy."""

from typing import Literal, NamedTuple

TrussKind = Literal["truss", "forces", "deflection", "mechanism", "solids"]
FigureFormat = Literal["svg", "png", "pdf"]
ExportFormat = Literal[
    "latex",
    "maple",
    "mathematica",
    "matlab",
    "python",
    "spreadsheet",
    "csv",
    "html-report",
    "latex-report",
]


class Export(NamedTuple):
    title: str
    media_type: str
    suffix: str


MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}
EXPORTS = {
    "latex": Export("LaTeX", "text/x-tex", ".tex"),
    "maple": Export("Maple", "text/plain", ".mpl"),
    "mathematica": Export("Mathematica", "text/plain", ".wl"),
    "matlab": Export("MATLAB", "text/plain", ".m"),
    "python": Export("Python", "text/x-python", ".py"),
    "spreadsheet": Export("Spreadsheet", "text/tab-separated-values", ".tsv"),
    "csv": Export("Terms as CSV", "text/csv", ".csv"),
    "html-report": Export("Report in HTML", "text/html", ".html"),
    "latex-report": Export("Report in LaTeX", "text/x-tex", ".tex"),
}
