"""Results against a parameter, an index or a dimension."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from trussform.algebra.symbolic import read_stored
from trussform.errors import InputError
from trussform.family.model import Family
from trussform.formula import Formula
from trussform.report.figures.canvas import (
    FAINT,
    INK,
    caption_text,
    check_format,
    decimal,
    equations,
    render,
)
from trussform.report.figures.series import Goal
from trussform.report.figures.sheet import Array
from trussform.report.figures.sweep import Curve, sweep
from trussform.report.lettering import printable, unicode_name
from trussform.report.text import plain_math
from trussform.statics.spectrum import masses_of

# They stay apart for colour-blind readers, and the markers keep them apart in grey.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#777777")
_MARKERS = "os^Dv<>p"
_DASHES = ("-", (0, (6, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (2, 1)))
_MOST_SPECTRA = 30


@dataclass(frozen=True)
class _Line:
    curve: Curve
    label: str
    extremes: Sequence[tuple[Goal, float, float]]
    asymptotes: Sequence[Array]


def curve_figure(
    formulas: Mapping[str, Formula],
    values: Mapping[str, str] | None = None,
    *,
    along: str | None = None,
    curves: str | None = None,
    asymptote: bool = False,
    family: Family | None = None,
    format: str = "svg",
) -> bytes:
    """A graph of the formulas, given by the names of their results.

    `along` is "h" or "h=1..10", and by default the index or the first parameter. `curves`, such
    as "h=2,3,4", draws one curve for each value. `values` are numbers or substitutions, such as
    {"a": "L/(2n)", "L": "60"}; other symbols take their samples, and other parameters a small
    rigid size. With the `family`, a bound on the first frequency is drawn beside the spectrum.
    Raises InputError for an argument that does not fit, or if there is no point to draw.
    """
    check_format(format)
    found = sweep(formulas, values or {}, along, curves, family)
    if not any(np.isfinite(each.series.heights).any() for each in found):
        raise InputError(
            f"there is no value to draw: at each {found[0].series.along} the truss is a mechanism, "
            "or no formula holds. Choose other values or another range."
        )
    lines = [_line(each, len(formulas) > 1, asymptote) for each in found]
    spectrum = _spectrum(found, family) if family else []

    def draw(figure: Figure) -> None:
        figure.set_size_inches(5.6, 3.4)
        axes = figure.add_subplot()
        if spectrum or _has_outliers(found):
            axes.set_yscale("log")
            axes.yaxis.set_minor_formatter(NullFormatter())
        _draw_spectrum(axes, spectrum)
        for at, line in enumerate(lines):
            _draw_curve(axes, line, at)
        axes.set_ylim(axes.get_ylim())  # an asymptote may stray far at small sizes
        _draw_asymptotes(axes, lines)
        _draw_mechanisms(axes, found)
        _dress(axes, found, family, frequency=bool(spectrum))

    return render(draw, format)


def _line(curve: Curve, named: bool, asymptote: bool) -> _Line:
    series = curve.series
    extremes = series.extremes()
    title = ", ".join(filter(None, [curve.result * named, equations(curve.choice)]))
    marks = "; ".join(
        f"{goal} {decimal(height, 4)} at {equations({series.along: decimal(place, 4)})}"
        for goal, place, height in extremes
    )
    label = ": ".join(filter(None, [title, marks]))
    return _Line(curve, printable(label), extremes, series.asymptotes() if asymptote else [])


def _has_outliers(curves: Sequence[Curve]) -> bool:
    """Whether a few great values would flatten the rest on a linear axis."""
    heights = np.concatenate([each.series.heights for each in curves])
    heights = heights[np.isfinite(heights)]
    return bool(heights.min() > 0 and heights.max() > 8 * np.quantile(heights, 0.75))


def _spectrum(curves: Sequence[Curve], family: Family) -> list[tuple[float, list[float]]]:
    """The trusses' frequencies, if all the curves are bounds for the same masses and values."""
    masses, *others = {masses_of(family, each.result) for each in curves}
    if masses is None or others or any(each.choice != curves[0].choice for each in curves):
        return []
    series = curves[0].series
    places = [x for x, y in zip(series.places, series.heights, strict=True) if np.isfinite(y)]
    chosen = places[:: -(-len(places) // _MOST_SPECTRA) or 1]
    return [(x, found) for x in chosen if (found := series.spectrum(family, masses, x))]


def _draw_spectrum(axes: Axes, spectrum: Sequence[tuple[float, list[float]]]) -> None:
    if not spectrum:
        return
    if higher := [(place, each) for place, found in spectrum for each in found[1:]]:
        axes.plot(
            *np.transpose(higher), "_", color=FAINT, ms=4, mew=0.6, label="higher frequencies"
        )
    lowest = np.transpose([(place, found[0]) for place, found in spectrum])
    axes.plot(*lowest, "+", color=INK, ms=7, mew=0.7, zorder=4, label="first frequency, numeric")


def _draw_curve(axes: Axes, line: _Line, at: int) -> None:
    series, colour = line.curve.series, _COLOURS[at]
    places, heights = np.array(series.places, dtype=float), series.heights
    if series.discrete:
        size = 3.6 if len(places) <= 60 else 1.6
        axes.plot(
            places, heights, marker=_MARKERS[at], ms=size, color=colour, lw=1, label=line.label
        )
    else:
        steps = np.diff(heights)
        against = np.flatnonzero((steps[1:-1] * steps[:-2] < 0) & (steps[1:-1] * steps[2:] < 0)) + 2
        broken = (np.insert(each, against, np.nan) for each in (places, heights))  # at poles
        axes.plot(*broken, ls=_DASHES[at % len(_DASHES)], color=colour, lw=1.3, label=line.label)
    for _, place, height in line.extremes:
        axes.plot(place, height, "o", ms=9, mfc="none", mec=colour, mew=1)


def _draw_asymptotes(axes: Axes, lines: Sequence[_Line]) -> None:
    for line, colour in zip(lines, _COLOURS, strict=False):
        for heights in line.asymptotes:
            axes.plot(line.curve.series.places, heights, "--", color=colour, lw=0.7, zorder=1.8)
    lasts = [y[-1] for line in lines for y in line.asymptotes if np.isfinite(y[-1])]
    if lasts:
        axes.plot([], [], "--", color=INK, lw=0.7, label="asymptote")
    if lasts and axes.get_yscale() == "linear":
        low, high = axes.get_ylim()
        margin = (high - low) / 20
        axes.set_ylim(min(low, min(lasts) - margin), max(high, max(lasts) + margin))


def _draw_mechanisms(axes: Axes, curves: Sequence[Curve]) -> None:
    """Crosses on the axis, at the sizes that are mechanisms in every curve."""
    places = sorted(set.intersection(*(set(each.series.mechanisms) for each in curves)))
    if places and curves[0].series.discrete:
        (crosses,) = axes.plot(places, [0] * len(places), "x", color="#666666", ms=3.5, mew=0.8)
        crosses.set(
            transform=axes.get_xaxis_transform(), label="mechanism", clip_on=False, zorder=3
        )


def _dress(axes: Axes, curves: Sequence[Curve], family: Family | None, frequency: bool) -> None:
    series, results = curves[0].series, list(dict.fromkeys(each.result for each in curves))
    axes.set_xlabel(unicode_name(series.along), style="italic", size=10)
    axes.set_ylabel("circular frequency" if frequency else caption_text(", ".join(results), 40))
    if series.discrete:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    low, high = axes.get_ylim()
    if axes.get_yscale() == "log" and high < 1e4 * low:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: decimal(y + 0.0, 6)))
    axes.grid(color="#e6e6e6", lw=0.5)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8)
    if shown := [line for line in axes.lines if not str(line.get_label()).startswith("_child")]:
        shown = [line for line in shown if line.get_label()]
        labels = [str(line.get_label()) for line in shown]
        above: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2}
        axes.legend(shown, labels, fontsize=7.5, frameon=False, **above)
    axes.annotate(
        caption_text(_caption(curves, family), 80),
        (0.5, 0),
        xycoords=axes.xaxis.label,
        xytext=(0, -6),
        textcoords="offset points",
        size=8,
        ha="center",
        va="top",
        linespacing=1.4,
    )


def _caption(curves: Sequence[Curve], family: Family | None) -> str:
    """What is held fixed."""
    fixed: dict[str, str] = {}
    for each in curves:
        formula = each.series.formula
        samples = {name: text for name, text in formula.samples.items() if name in formula.symbols}
        fixed |= {name: plain_math(text) for name, text in formula.substitutions.items()}
        fixed |= {k: f"{float(read_stored(v)):.6g}" for k, v in (samples | formula.pinned).items()}
        fixed |= each.series.values
    varied = (curves[0].series.along, *curves[0].choice)
    held = equations({name: text for name, text in fixed.items() if name not in varied})
    cases = (case for each in curves for case in each.series.formula.cases)
    rigid = ". The truss is taken to be rigid" * any(case.assumes_rigid for case in cases)
    return ": ".join(filter(None, [family.name if family else "", held])) + rigid
