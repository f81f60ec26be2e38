"""The look that all figures share, and their way out as bytes."""

import io
import textwrap
import threading
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.errors import InputError
from trussform.report.formats import MEDIA_TYPES
from trussform.report.lettering import printable, unicode_name

INK = "#1a1a1a"
FAINT = "#a6a6a6"
TENSION = "#c1272d"
COMPRESSION = "#1f5fae"
LOAD = "#1b7837"
BODY = "#e4ddcb"

_STYLE = {
    "font.size": 9,
    "text.parse_math": False,  # names and titles are text, whatever dollar signs they hold
    "text.color": INK,
    "svg.hashsalt": "trussform",  # else the ids in an SVG are random
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "agg.path.chunksize": 2_000,
}
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": "Trussform", "Producer": None},
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_DPI = 300
_CAPTION_CHARACTERS = 400

# Matplotlib's settings and font caches belong to the whole process.
_TURN = threading.Lock()


def check_format(format: str) -> None:
    if format not in MEDIA_TYPES:
        remedy = suggestion(format, MEDIA_TYPES)
        raise InputError(f"{quoted(format)} is not a format for figures. {remedy}")


def render(draw: Callable[[Figure], None], format: str) -> bytes:
    """What `draw` puts on a white figure. The same drawing always gives the same bytes."""
    file = io.BytesIO()
    with _TURN, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure()
        draw(figure)
        figure.savefig(
            file,
            format=format,
            dpi=_DPI,
            bbox_inches="tight",
            pad_inches=0.08,
            metadata=_UNDATED[format],
        )
    return file.getvalue()


def caption_text(text: str, width: int) -> str:
    """Lines of at most `width` characters, which never break beside an equals sign."""
    text = printable(text)[:_CAPTION_CHARACTERS].replace(" = ", "\xa0=\xa0")
    return textwrap.fill(text, width, break_on_hyphens=False)


def decimal(value: float, digits: int = 3) -> str:
    """A number with a true minus sign, and with a power of ten only at unusual sizes."""
    whole = 10**digits <= abs(value) + 0.5 < 10**6
    text, _, exponent = (f"{value:.0f}" if whole else f"{value:.{digits}g}").partition("e")
    power = f"×10{str(int(exponent)).translate(_RAISED)}" if exponent else ""
    return text.replace("-", "−") + power


def equations(values: Mapping[str, object]) -> str:
    """Such as "n = 4, γ₁ = 2"."""
    return ", ".join(f"{unicode_name(name)} = {value}" for name, value in values.items())
