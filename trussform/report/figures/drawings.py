"""Drawings of one truss: as built, its forces, its deflected shape, and its free motion."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from matplotlib.figure import Figure

from trussform.report.figures.canvas import COMPRESSION, FAINT, TENSION, decimal
from trussform.report.figures.frame import Frame
from trussform.report.figures.sheet import LABEL_SIZE, Array, Sheet, label_width, unit
from trussform.report.figures.subject import Subject
from trussform.statics.motion import displacements, free_motions
from trussform.statics.spectrum import sampled_densities

# A drawing is worked out first, so that only the strokes wait for their turn with Matplotlib.
Drawing: TypeAlias = Callable[[Figure], None]

_WIDEST = 4.0
_MOST_VALUES = 250  # bars
_SAG = 0.07  # the greatest displacement as drawn, over the extent of the truss


def outline(subject: Subject, names: bool) -> Drawing:
    def draw(figure: Figure) -> None:
        frame = _frame(figure, subject)
        frame.draw_bars()
        _dress(frame, subject.case, names)
        under = f", load case {subject.case}" if subject.case else ""
        _finish(frame, subject.title + under)

    return draw


def bar_forces(subject: Subject) -> Array:
    """Each bar's force at the samples. Tension is positive."""
    analysis, truss, points = subject.analysis, subject.truss, subject.points
    lengths = np.linalg.norm(points[truss.ends] - points[truss.starts], axis=1)
    return np.asarray(sampled_densities(analysis, analysis.under(subject.case or "")) * lengths)


def forces(subject: Subject, names: bool) -> Drawing:
    values = bar_forces(subject)

    def draw(figure: Figure) -> None:
        frame = _frame(figure, subject)
        shares = np.abs(values) / (np.abs(values).max(initial=0) or 1)
        widths = np.round(np.maximum(_WIDEST * shares, 0.55) * max(frame.detail, 0.4), 2)
        frame.sheet.strokes(frame.bars[values == 0], FAINT, 0.4, 1.5)
        for sign, colour in ((1, TENSION), (-1, COMPRESSION)):
            own = np.sign(values) == sign
            for width in np.unique(widths[own]):
                frame.sheet.strokes(frame.bars[own & (widths == width)], colour, width)
        _dress(frame, subject.case, names)
        every = _write_forces(frame, values, widths)
        at = subject.at(loaded=True, elastic=bool(subject.analysis.redundants))
        key = "Red is tension, blue compression" + ", grey zero" * bool((values == 0).any())
        more = "" if every else " Values are written where they fit."
        _finish(frame, f"{subject.title}: forces under {subject.case}{at}. {key}.{more}")

    return draw


def deflection(subject: Subject, names: bool) -> Drawing:
    points = subject.points
    moves = np.array(displacements(subject.analysis, subject.case or ""))
    sizes = np.linalg.norm(moves, axis=1)
    joint = int(np.argmax(sizes >= sizes.max() * (1 - 1e-9)))
    factor = (
        float(f"{_SAG * np.ptp(points, axis=0).max() / sizes[joint]:.1g}") if moves.any() else 1
    )
    moved = points + factor * moves

    def draw(figure: Figure) -> None:
        sheet = Sheet(figure, np.vstack([points, moved]), subject.view)
        before, after = Frame(sheet, subject.truss, points), Frame(sheet, subject.truss, moved)
        before.draw_bars(FAINT, 0.6, 1.5)
        before.draw_bodies("none", FAINT)
        after.draw_bars()
        _dress(after, subject.case, names)
        most = f"{decimal(sizes[joint], 4)} at {subject.truss.joints.name(joint)}"
        _finish(
            after,
            f"{subject.title}: deflected shape under {subject.case}"
            f"{subject.at(loaded=True, elastic=True)}. Displacements are drawn "
            f"{decimal(factor)} times their size; the greatest is {most}.",
        )

    return draw


def mechanism(subject: Subject, names: bool) -> Drawing:
    velocities = np.zeros_like(subject.points)
    for joint, velocity in next(free_motions(subject.analysis)).items():
        velocities[joint] = [float(part) for part in velocity]
    count = subject.analysis.freedoms

    def draw(figure: Figure) -> None:
        frame = _frame(figure, subject)
        moving, seen = np.asarray(velocities.any(axis=1)), frame.sheet.project(velocities)
        turning = moving[subject.truss.starts] | moving[subject.truss.ends]
        frame.sheet.strokes(frame.bars[~turning], FAINT, 0.9 * frame.detail, 1.5)
        frame.sheet.strokes(frame.bars[turning], "#4d4d4d", 1.1 * frame.detail)
        reach = 28 * max(frame.detail, 0.4) / (np.linalg.norm(seen, axis=1).max() or 1)
        tails = frame.joints[moving]
        frame.sheet.arrows(tails, tails + reach * seen[moving], TENSION, 1.2 * frame.detail)
        _dress(frame, None, names)
        which = "its free motion" if count == 1 else f"the first of its {count} free motions"
        _finish(frame, f"{subject.title} is a mechanism: velocities in {which}{subject.at()}.")

    return draw


def _frame(figure: Figure, subject: Subject) -> Frame:
    return Frame(Sheet(figure, subject.points, subject.view), subject.truss, subject.points)


def _dress(frame: Frame, case: str | None, names: bool) -> None:
    frame.draw_bodies()
    frame.draw_supports()
    frame.draw_hinges()
    frame.draw_loads(case)
    frame.draw_resultants(case)
    if names:
        frame.draw_names()


def _finish(frame: Frame, caption: str) -> None:
    if frame.truss.dimension == 3:
        frame.sheet.triad()
    frame.sheet.finish(caption)


def _write_forces(frame: Frame, values: Array, widths: Array) -> bool:
    """The two extremes always, then the others from the greatest down. True if all found room."""
    order = [int(bar) for bar in np.argsort(-np.abs(values), kind="stable") if values[bar]]
    extremes = [b for sign in (1, -1) for b in [b for b in order if sign * values[b] > 0][:1]]
    others = [bar for bar in order if bar not in extremes] if len(order) <= _MOST_VALUES else []
    written = [
        _write_force(frame.sheet, frame.bars[bar], values[bar], widths[bar], bar not in extremes)
        for bar in (*extremes, *others)
    ]
    return sum(written) == len(order)


def _write_force(sheet: Sheet, bar: Array, value: float, width: float, optional: bool) -> bool:
    """Along the bar, and on whichever side and stretch of it has room."""
    text, span = decimal(value), bar[1] - bar[0]
    along = unit(span if (round(span[0], 6), span[1]) > (0, 0) else -span)
    aside = np.array([-along[1], along[0]]) * (width / 2 + LABEL_SIZE / 2 + 1.2)
    spare = float(np.linalg.norm(span)) - label_width(text)
    if optional and spare < 2:
        return False
    slack = max(spare - 8, 0) / 2
    angle = float(np.degrees(np.arctan2(along[1], along[0])))
    spots = [
        (bar.mean(axis=0) + shift * slack * along + side * aside, angle)
        for shift in (0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75)
        for side in (1, -1)
    ]
    return sheet.label(text, spots, TENSION if value > 0 else COMPRESSION, optional=optional)
