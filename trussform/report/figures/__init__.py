"""Figures of trusses and of results, as the bytes of an SVG, a PNG or a PDF.

The functions take a user's words as text, raise InputError for those that do not fit, and may be
called from any thread.
"""

from trussform.report.figures.curves import curve_figure
from trussform.report.figures.trusses import truss_figure

__all__ = ["curve_figure", "truss_figure"]
