"""A drawing sheet measured in printer's points, which keeps its labels clear of each other."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from trussform.report.figures.canvas import INK, caption_text
from trussform.report.lettering import printable

Array: TypeAlias = NDArray[np.float64]
Spot: TypeAlias = tuple[Array, float]  # the middle of a label, and its angle in degrees

LABEL_SIZE = 7.0
_WIDTH, _HEIGHT = 420.0, 340.0  # with the margins, the width of a page's text
_MARGIN = 80
_LETTER = 0.62 * LABEL_SIZE
_SURVEYED = 1_500  # strokes; among more, no label finds room anyway
_LABEL_INK = 1000
_MOST_COVERED = 0.45  # ink to a square point, under a label that may be left out


def unit(vector: Array) -> Array:
    return vector / (np.linalg.norm(vector) or 1.0)


def label_width(text: str) -> float:
    return _LETTER * len(text)


class Sheet:
    """`extent` holds the points of the model that have to fit on the sheet. The rows of `view`
    are the model's axes as the eye sees them."""

    def __init__(self, figure: Figure, extent: Array, view: Array) -> None:
        self._view = view
        seen = self.project(extent)
        self._origin, span = seen.min(axis=0), np.ptp(seen, axis=0)
        self._scale = 1 / (max(span[0] / _WIDTH, span[1] / _HEIGHT) or 1.0)
        self.size: Array = span * self._scale
        self._low, self._high = np.zeros(2), self.size.copy()
        self._figure, self._axes = figure, figure.add_axes((0, 0, 1, 1))
        self._axes.set_axis_off()
        self._ink = np.zeros((self.size + 2 * _MARGIN).astype(int) + 1)

    def project(self, vectors: ArrayLike) -> Array:
        return np.asarray(np.asarray(vectors, dtype=float) @ self._view)

    def place(self, points: ArrayLike) -> Array:
        """Where points of the model are on the sheet."""
        placed: Array = (self.project(points) - self._origin) * self._scale
        return placed

    def strokes(
        self, segments: ArrayLike, colour: str, width: float, layer: float = 2, **style: Any
    ) -> None:
        """Straight lines, as one path however many they are."""
        ends = np.asarray(segments, dtype=float).reshape(-1, 2, 2)
        if not len(ends):
            return
        path = Path(ends.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(ends)))
        self._add(path, fill=False, ec=colour, lw=width, zorder=layer, capstyle="round", **style)
        if len(ends) <= _SURVEYED:
            shares = np.linspace(0, 1, 200)[:, None, None]
            points = ends[:, 0] + shares * (ends[:, 1] - ends[:, 0])
            self._mark(points.reshape(-1, 2), 1 + width)

    def polygons(self, outlines: Iterable[ArrayLike], layer: float = 3, **style: Any) -> None:
        corners = [np.asarray(outline, dtype=float) for outline in outlines]
        if corners:
            closed = (Path(np.vstack([each, each[:1]]), closed=True) for each in corners)
            self._add(Path.make_compound_path(*closed), zorder=layer, joinstyle="round", **style)

    def dots(self, points: Array, diameter: float, colour: str = INK, layer: float = 5) -> None:
        """Open circles, as for hinges."""
        style: dict[str, Any] = {"mfc": "white", "mec": colour, "mew": diameter / 5}
        self._axes.plot(*points.T, "o", ms=diameter, zorder=layer, clip_on=False, **style)

    def arrows(self, tails: Array, tips: Array, colour: str, width: float = 1.0) -> None:
        lengths = np.linalg.norm(tips - tails, axis=1, keepdims=True)
        along = (tips - tails) / np.maximum(lengths, 1e-9) * np.minimum(6 * width, lengths * 0.6)
        across = along[:, ::-1] * (-0.33, 0.33)
        self.strokes(np.stack([tails, tips - along], axis=1), colour, width, 4)
        heads = np.stack([tips, tips - along + across, tips - along - across], axis=1)
        self.polygons(heads, 4, fc=colour, lw=0)
        self._mark(heads.reshape(-1, 2), 8)

    def label(
        self,
        text: str,
        spots: Sequence[Spot],
        colour: str = INK,
        *,
        optional: bool = False,
        **style: Any,
    ) -> bool:
        """Write the text at the emptiest of the spots, and among equals at the first.

        An optional label is left out, and False returned, if it would not be legible there.
        """
        areas = [_area(text, *spot) for spot in spots]
        costs = [self._ink[self._cells(area)].sum() + at for at, area in enumerate(areas)]
        best = int(np.argmin(costs))
        if optional and costs[best] > _MOST_COVERED * len(areas[best]):
            return False
        (x, y), angle = spots[best]
        self._mark(areas[best], _LABEL_INK)
        self._axes.text(
            x,
            y,
            printable(text),
            size=LABEL_SIZE,
            color=colour,
            ha="center",
            va="center_baseline",
            rotation=angle,
            rotation_mode="anchor",
            zorder=6,
            bbox={"fc": "white", "alpha": 0.75, "lw": 0, "pad": 0.2},
            **style,
        )
        return True

    def label_beside(self, text: str, point: Array, colour: str = INK, **style: Any) -> None:
        angles = np.radians([45, 135, 90, -45, -135, -90, 0, 180, 20, 160, -20, -160])
        ways = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        half = np.array([label_width(text), LABEL_SIZE]) / 2
        middles = point + 3.5 * ways + half * np.clip(1.5 * ways, -1, 1)
        self.label(text, [(middle, 0.0) for middle in middles], colour, **style)

    def triad(self) -> None:
        """The directions of x, y and z, to the left of what is drawn."""
        corner = np.array([self._low[0] - 34, self._low[1] + 8])
        tips = corner + 22 * self._view
        self.arrows(np.tile(corner, (3, 1)), tips, INK, 0.6)
        for name, tip in zip("xyz", tips, strict=True):
            self.label(name, [(tip + 5 * unit(tip - corner), 0.0)], style="italic")

    def finish(self, caption: str) -> None:
        """Crop the sheet to what is drawn, and write the caption below."""
        low, high = self._low - 4, self._high + 4
        self._figure.set_size_inches(*(high - low) / 72)
        self._axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        text = caption_text(caption, max(60, int((high[0] - low[0]) / 4.3)))
        middle = (low[0] + high[0]) / 2
        self._axes.text(middle, low[1] - 4, text, size=8, ha="center", va="top", linespacing=1.4)

    def _add(self, path: Path, **style: Any) -> None:
        self._axes.add_artist(PathPatch(path, clip_on=False, **style))
        self._include(np.asarray(path.vertices))

    def _include(self, points: Array) -> None:
        self._low = np.minimum(self._low, points.min(axis=0))
        self._high = np.maximum(self._high, points.max(axis=0))

    def _mark(self, points: Array, weight: float) -> None:
        if len(points):
            self._ink[self._cells(points)] += weight
            self._include(points)

    def _cells(self, points: Array) -> tuple[NDArray[np.intp], ...]:
        cells = np.clip(points + _MARGIN, 0, np.array(self._ink.shape) - 1)
        return tuple(cells.astype(np.intp).T)


def _area(text: str, middle: Array, angle: float) -> Array:
    """A grid of points over a label."""
    half = label_width(text) / 2 + 0.5
    along, across = np.meshgrid(np.arange(-half, half + 1), np.arange(-3.0, 3.5))
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    offsets = np.stack([along * cos - across * sin, along * sin + across * cos], axis=-1)
    return np.asarray(middle + offsets.reshape(-1, 2))
