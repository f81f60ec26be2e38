"""The solids of a load case: their surfaces and their shadows, with the resultants."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from trussform.errors import InputError, LimitError
from trussform.family.model import AXES, Weight, Wind
from trussform.formula import Resultant
from trussform.report.figures.canvas import BODY, INK, TENSION, caption_text, decimal, equations
from trussform.report.figures.drawings import Drawing
from trussform.report.figures.frame import load_direction
from trussform.report.figures.sheet import Array
from trussform.report.figures.subject import Subject
from trussform.report.lettering import printable
from trussform.statics import quadrature
from trussform.statics.spread import solid_values, spread_loads

_MOST_PANELS = 12
_MESH = 30
_HEIGHTS = LinearSegmentedColormap.from_list("heights", ["#cfc3a1", "#faf7ef"])


@dataclass(frozen=True)
class _Panel:
    """`mesh` ends with the bottom and the top. It starts with the coordinates named in `axes`."""

    resultant: Resultant
    axes: str
    mesh: Sequence[Array]


def solids(subject: Subject, names: bool) -> Drawing:
    """One panel for each weight and each wind."""
    family, case = subject.truss.family, subject.case
    loads = spread_loads(family, case) if case else []
    if not loads or case is None:
        others = [name for name in family.loads if spread_loads(family, name)]
        remedy = f"Choose from: {', '.join(others)}." if others else "Draw another kind."
        raise InputError(f"no solid loads {family.name} in this load case. {remedy}")
    if len(loads) > _MOST_PANELS:
        raise LimitError(f"a figure shows up to {_MOST_PANELS} loads from solids. Split the case.")
    resultants = [each.resultant for each in subject.analysis.spreads[case]]
    panels = [_panel(subject, *pair) for pair in zip(loads, resultants, strict=True)]

    def draw(figure: Figure) -> None:
        columns = min(len(panels), 2)
        rows = -(-len(panels) // columns)
        figure.set_size_inches(3.3 * columns, 3.3 * rows)
        figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)
        for at, panel in enumerate(panels, 1):
            spatial = len(panel.axes) == 3
            axes = figure.add_subplot(rows, columns, at, projection="3d" if spatial else None)
            (_surface if spatial else _area)(axes, panel)
            axes.set_title(_title(panel), size=8, linespacing=1.4)
        figure.supxlabel(printable(f"{subject.title}, load case {case}"), size=8)

    return draw


def _panel(subject: Subject, load: Weight | Wind, resultant: Resultant) -> _Panel:
    truss = subject.truss
    solid, axes = truss.family.solids[load.solid], AXES[: truss.dimension]
    values = solid_values(truss, solid)
    if isinstance(load, Weight) or truss.dimension == 2:
        points = _MESH if truss.dimension == 3 else 200
        return _Panel(resultant, axes, quadrature.surfaces(solid, values, points))
    along = int(np.flatnonzero(load_direction(truss, load))[0])
    return _Panel(
        resultant, axes.replace(AXES[along], ""), quadrature.outline(solid, values, along)
    )


def _title(panel: _Panel) -> str:
    each = panel.resultant
    volume = "volume" if len(panel.axes) == 3 else "area"
    measure = f"{volume if each.kind == 'weight' else 'shadow'} {decimal(each.measure, 5)}"
    point = equations({axis: decimal(value, 4) for axis, value in each.point.items()})
    lines = (each.statement, f"{measure}, force {decimal(each.force, 5)}", point and f"at {point}")
    return "\n".join(caption_text(line, 48) for line in lines if line)


def _surface(axes: Any, panel: _Panel) -> None:
    x, y, bottom, top = panel.mesh
    axes.computed_zorder = False
    axes.grid(False)
    axes.plot_surface(x, y, bottom, rcount=9, ccount=9, color=BODY, alpha=0.5, lw=0, shade=False)
    for rim in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
        wall = [np.stack([part[rim], part[rim]]) for part in (x, y)]
        heights = np.stack([bottom[rim], top[rim]])
        axes.plot_surface(*wall, heights, color=BODY, alpha=0.4, lw=0, shade=False)
        axes.plot(x[rim], y[rim], bottom[rim], color=INK, lw=0.4)
    axes.plot_surface(x, y, top, cmap=_HEIGHTS, edgecolor="#6b6350", lw=0.15, alpha=0.95)
    spans = np.array([np.ptp(x), np.ptp(y), np.ptp([bottom, top])])
    axes.set_box_aspect(np.clip(spans / (spans[:2].max() or 1), 0.35, (1, 1, 0.75)), zoom=0.95)
    if panel.resultant.point:
        cx, cy, cz = panel.resultant.point.values()
        start = top.max() + 0.3 * spans[2]
        axes.plot([cx, cx], [cy, cy], [start, cz], color=TENSION, lw=1.6, zorder=10)
        axes.plot([cx], [cy], [cz], "v", color=TENSION, ms=6, zorder=10)
    axes.set(xlabel="x", ylabel="y", zlabel="z")
    axes.tick_params(labelsize=7, pad=0)
    axes.locator_params(nbins=4)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.labelpad = -4
        axis.pane.fill = False


def _area(axes: Axes, panel: _Panel) -> None:
    places, bottom, top = panel.mesh
    axes.fill_between(places, bottom, top, fc=BODY, ec=INK, lw=0.8)
    point = panel.resultant.point
    if len(point) == 2:
        axes.plot(*point.values(), "v" if panel.resultant.kind == "weight" else "o", color=TENSION)
    elif point:  # wind in the plane has a line of action, and no point on it
        axes.axhline(*point.values(), color=TENSION, lw=1.2)
    axes.set(xlabel=panel.axes[0], ylabel=panel.axes[1])
    axes.tick_params(labelsize=7)
    axes.spines[["top", "right"]].set_visible(False)
