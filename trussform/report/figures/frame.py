"""The parts of a truss on a sheet: bars, hinges, bodies, supports, loads and names."""

from collections import Counter
from functools import cached_property

import numpy as np
import sympy

from trussform.algebra.forms import Linear, as_sympy
from trussform.algebra.symbolic import to_sympy, write
from trussform.errors import LimitError
from trussform.family.model import AXES, Weight, Wind
from trussform.family.truss import Truss
from trussform.report.figures.canvas import BODY, INK, LOAD, decimal
from trussform.report.figures.sheet import Array, Sheet, unit
from trussform.report.lettering import unicode_name
from trussform.report.text import plain_math
from trussform.statics.spread import spread_loads, spreads

MOST_NAMED = 300  # joints
_MOST_LOAD_LABELS = 24
_CLEAR = np.cos(np.radians(50))  # a symbol wants no bar within this angle
_WAYS = np.array([(0.0, -1.0), (-1.0, 0.0), (1.0, 0.0), (0.0, 1.0)])


class Frame:
    """`points` are the joints in the model's coordinates, displaced or not."""

    def __init__(self, sheet: Sheet, truss: Truss, points: Array) -> None:
        self.sheet, self.truss, self._points = sheet, truss, points
        self.joints = sheet.place(points)
        self.bars: Array = np.stack([self.joints[truss.starts], self.joints[truss.ends]], axis=1)
        lengths = np.linalg.norm(self.bars[:, 1] - self.bars[:, 0], axis=1)
        usual = float(np.quantile(lengths, 0.3)) if len(lengths) else 40.0
        self.detail = float(np.clip(usual / 30, 0.2, 1))  # symbols shrink with the panels

    def draw_bars(self, colour: str = INK, width: float = 1.1, layer: float = 2) -> None:
        self.sheet.strokes(self.bars, colour, max(width * self.detail, 0.25), layer)

    def draw_hinges(self, colour: str = INK) -> None:
        if self.detail > 0.2:
            self.sheet.dots(self.joints, 3.6 * self.detail, colour)

    def draw_bodies(self, colour: str = BODY, edge: str = INK) -> None:
        outlines = [
            _hull(self.joints[members]) for members in self.truss.bodies.values() if members
        ]
        self.sheet.polygons(outlines, 1, fc=colour, ec=edge, lw=1.6, alpha=0.8)

    def draw_names(self) -> None:
        if len(self.joints) > MOST_NAMED:
            raise LimitError(
                f"a figure names up to {MOST_NAMED} joints, and this truss has "
                f"{len(self.joints):,}. Choose a smaller size, or leave the names out."
            )
        for joint, point in enumerate(self.joints):
            self.sheet.label_beside(self.truss.joints.name(joint), point)

    def draw_supports(self) -> None:
        """A triangle on the ground holds every direction. One that holds a single direction stands
        on rollers in the plane; in space, each direction has a link."""
        held: dict[int, list[Array]] = {}
        for support in self.truss.supports:
            direction = unit(np.array(self.truss.sample(support.direction)))
            held.setdefault(support.joint, []).append(np.nan_to_num(direction))
        dimension, size = self.truss.dimension, 11 * max(self.detail, 0.55)
        pins = {j for j, own in held.items() if np.linalg.matrix_rank(own) == dimension}
        free = (way for way in _WAYS if all(self._is_clear(joint, way) for joint in pins))
        footing = next(free, _WAYS[0]) if dimension == 2 else _WAYS[0]
        marks = _Marks(size)
        for joint, directions in held.items():
            if joint in pins:
                marks.pin(self.joints[joint], footing)
                continue
            for direction in directions:
                draw = marks.roller if dimension == 2 else marks.link
                draw(self.joints[joint], self._away(joint, unit(self.sheet.project(direction))))
        self.sheet.polygons(marks.triangles, fc="white", ec=INK, lw=0.8)
        self.sheet.strokes(marks.lines, INK, 0.8, 3)
        self.sheet.strokes(marks.hatching, INK, 0.45, 3)
        self.sheet.dots(np.reshape(marks.wheels, (-1, 2)), 0.27 * size, layer=3.5)

    def draw_loads(self, case: str | None) -> None:
        """Arrows in proportion. One hangs from its joint if bars are in its way above."""
        loads = _joint_loads(self.truss, case) if case else {}
        forces = {j: np.nan_to_num(self.truss.sample(load)) for j, load in loads.items()}
        sizes = {j: float(np.linalg.norm(force)) for j, force in forces.items() if force.any()}
        if not sizes:
            return
        reach, greatest = 24 * max(self.detail, 0.5), max(sizes.values())
        arrows, free_ends = [], []
        for joint, size in sizes.items():
            way, point = unit(self.sheet.project(forces[joint])), self.joints[joint]
            near, far = 2.2 * self.detail * way, reach * max(size / greatest, 0.4) * way
            ahead = self._crowding(joint, way)
            hangs = self._crowding(joint, -way) > max(ahead, 0.3) and ahead < _CLEAR
            arrows.append((point + near, point + far) if hangs else (point - far, point - near))
            free_ends.append(point + 0.85 * (far if hangs else -far))
        tails, tips = np.swapaxes(arrows, 0, 1)
        self.sheet.arrows(tails, tips, LOAD, max(self.detail, 0.4))
        if len(sizes) <= _MOST_LOAD_LABELS:
            for (joint, size), end in zip(sizes.items(), free_ends, strict=True):
                self.sheet.label_beside(_magnitude(loads[joint], size), end, LOAD, style="italic")

    def draw_resultants(self, case: str | None) -> None:
        """The loads from solids, each as one arrow. Wind ends at the windward side of its body."""
        loads = spread_loads(self.truss.family, case) if case else []
        for load, spread in zip(loads, spreads(self.truss, case) if case else (), strict=True):
            resultant, way = spread.resultant, load_direction(self.truss, load)
            body = self._points[self.truss.bodies[load.body]]
            if resultant.point and len(body):
                windward = body[np.argmin(body @ way)]
                place = [
                    resultant.point.get(x, windward[at]) for at, x in enumerate(AXES[: len(way)])
                ]
                tip = self.sheet.place([place])
                tail = tip - 26 * np.sign(resultant.force) * unit(self.sheet.project(way))
                self.sheet.arrows(tail, tip, LOAD)
                self.sheet.label_beside(decimal(abs(resultant.force)), tail[0], LOAD)

    @cached_property
    def _neighbours(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for start, end in zip(self.truss.starts, self.truss.ends, strict=True):
            found.setdefault(start, []).append(end)
            found.setdefault(end, []).append(start)
        return found

    def _crowding(self, joint: int, way: Array) -> float:
        """The cosine of the angle between the way and the nearest bar."""
        spokes = self.joints[self._neighbours.get(joint, [])] - self.joints[joint]
        lengths = np.maximum(np.linalg.norm(spokes, axis=1), 1e-9)
        return float((spokes @ way / lengths).max(initial=-1))

    def _is_clear(self, joint: int, way: Array) -> bool:
        return bool(self._crowding(joint, way) < _CLEAR)

    def _away(self, joint: int, line: Array) -> Array:
        """Which way along a line a support stands: below or to the left, unless bars are there."""
        way = -line if (round(line[1], 6), line[0]) > (0, 0) else line
        better = self._crowding(joint, -way) < self._crowding(joint, way)
        upright = self.truss.dimension == 3 and abs(way[0]) < 1e-6
        return -way if better and not upright and not self._is_clear(joint, way) else way


class _Marks:
    """The strokes of support symbols. Each stands from a joint along a unit vector."""

    def __init__(self, size: float) -> None:
        self._size = size
        self.triangles: list[Array] = []
        self.lines: list[Array] = []
        self.hatching: list[Array] = []
        self.wheels: list[Array] = []

    def pin(self, joint: Array, way: Array) -> None:
        self.triangles.append(self._placed(joint, way, [(0, 0), (-0.58, 1), (0.58, 1)]))
        self._ground(joint, way, 1, 0.9)

    def roller(self, joint: Array, way: Array) -> None:
        self.triangles.append(self._placed(joint, way, [(0, 0), (-0.58, 0.85), (0.58, 0.85)]))
        self.wheels += list(self._placed(joint, way, [(-0.33, 1.03), (0.33, 1.03)]))
        self._ground(joint, way, 1.21, 0.9)

    def link(self, joint: Array, way: Array) -> None:
        self.lines.append(self._placed(joint, way, [(0, 0), (0, 1.2)]))
        self.wheels += list(self._placed(joint, way, [(0, 1.2)]))
        self._ground(joint, way, 1.36, 0.45)

    def _ground(self, joint: Array, way: Array, depth: float, half: float) -> None:
        self.lines.append(self._placed(joint, way, [(-half, depth), (half, depth)]))
        for across in np.arange(0.25 - half, half + 0.01, 0.3):
            stroke = [(float(across), depth), (float(across) - 0.25, depth + 0.28)]
            self.hatching.append(self._placed(joint, way, stroke))

    def _placed(self, joint: Array, way: Array, points: list[tuple[float, float]]) -> Array:
        basis = np.array([(-way[1], way[0]), way])
        return np.asarray(joint + self._size * np.array(points) @ basis)


def load_direction(truss: Truss, load: Weight | Wind) -> Array:
    if isinstance(load, Weight):
        return np.asarray(-np.eye(truss.dimension)[-1])
    return np.array([float(to_sympy(part, {})) for part in load.direction])


def _joint_loads(truss: Truss, case: str) -> dict[int, tuple[Linear, ...]]:
    totals: dict[int, list[Counter[sympy.Expr]]] = {}
    for statement in truss.loads[case]:
        for step, joint in enumerate(statement.joints):
            own = totals.setdefault(joint, [Counter() for _ in statement.components])
            for total, component in zip(own, statement.components, strict=True):
                total.update({factor: values[step] for factor, values in component.items()})
    return {joint: tuple(map(dict, own)) for joint, own in totals.items()}


def _magnitude(force: tuple[Linear, ...], value: float) -> str:
    """The size of a force in its symbols, if that is short."""
    size = sympy.sqrt(sum(as_sympy(part) ** 2 for part in force))
    text = unicode_name(plain_math(write(size)).replace("*", ""))
    return text if size.free_symbols and len(text) <= 6 else decimal(value)


def _hull(points: Array) -> Array:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return np.asarray(points[ConvexHull(points).vertices])
    except QhullError:  # the joints are in one line
        return np.asarray(points[np.lexsort(points.T)])
