"""The one truss that a drawing shows, chosen from a family by a user's settings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trussform.algebra.forms import as_sympy, step_of
from trussform.algebra.symbolic import read_stored, write
from trussform.algebra.tree import names
from trussform.campaign.setting import Setting, resolve
from trussform.errors import InputError, LimitError
from trussform.family.build import build, count_parts
from trussform.family.model import Family
from trussform.family.parts import framework, stiffnesses, values_in
from trussform.family.results import require
from trussform.family.truss import Truss
from trussform.report.figures.canvas import equations
from trussform.report.figures.sheet import Array
from trussform.report.figures.view import clearest_view
from trussform.statics.analysis import Analysis
from trussform.statics.equilibrium import redundancy

MOST_DRAWN = 50_000  # bars, or joints
MOST_SOLVED = 10_000
MOST_REDUNDANTS = 100
_USUAL_STEPS = (3, 2, 1, 4, 5, 0)  # above the least size
_LEGIBLE = 75  # bars


@dataclass(frozen=True)
class Subject:
    """`truss` keeps its symbols, for the labels. `analysis` has them at their samples."""

    truss: Truss
    case: str | None

    @cached_property
    def points(self) -> Array:
        try:
            points = np.array(self.truss.points, dtype=float).reshape(-1, self.truss.dimension)
        except OverflowError:
            points = np.array([np.inf])
        if not len(points):
            raise InputError(f"{self.title} has no joints to draw. Choose a larger size.")
        if not (np.abs(points) < 1e100).all():
            raise InputError(
                f"{self.title} has a joint that is not real and finite at the samples of its "
                "symbols. Change them with --set."
            )
        return points

    @cached_property
    def view(self) -> Array:
        return clearest_view(self.points, self.truss.starts, self.truss.ends)

    @cached_property
    def numbers(self) -> dict[str, str]:
        """The value of each symbol."""
        forms = self.truss.symbols.items()
        return {k: write(self.truss.at_samples(as_sympy(step_of(v, 0)))) for k, v in forms}

    @cached_property
    def analysis(self) -> Analysis:
        return analyse_at(self.truss.family, self.truss.size, self.numbers, self.case)

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.truss.family.name, equations(self.truss.size)]))

    def at(self, *, loaded: bool = False, elastic: bool = False) -> str:
        """Such as " at a = 3, h = 2", with the symbols that the figure depends on."""
        family = self.truss.family
        statements = [*framework(family)]
        statements += family.loads[self.case] if loaded and self.case else ()
        statements += stiffnesses(family) if elastic else ()
        used = names(*(node for statement in statements for node in values_in(statement)))
        shown = {name: _short(value) for name, value in self.numbers.items() if name in used}
        return f" at {equations(shown)}" if shown else ""


def _short(text: str) -> str:
    return f"{float(read_stored(text)):.6g}"


def analyse_at(
    family: Family, size: Mapping[str, int], numbers: Mapping[str, str], case: str | None = None
) -> Analysis:
    """The exact solve with a number for each symbol, refused if it would hold a figure up."""
    counts = count_parts(family, size)
    if max(counts.bars, counts.joints) > MOST_SOLVED or redundancy(counts) > MOST_REDUNDANTS:
        raise LimitError(
            f"a figure solves trusses of up to {MOST_SOLVED:,} bars and {MOST_REDUNDANTS} "
            f"redundants, and this one has {counts.bars:,} and {max(redundancy(counts), 0):,}. "
            "Choose a smaller size."
        )
    return Analysis(build(family, size, numbers), [case] if case else [])


def subjects(family: Family, settings: Mapping[str, object], case: str | None) -> Iterator[Subject]:
    """The truss that the settings give. If they leave the size open, a few usual ones."""
    if case is not None:
        require("load case", case, family.loads)
    setting = resolve(family, settings)
    free = setting.parameters
    usual = [{p: least + step for p, least in free.items()} for step in _USUAL_STEPS]
    usual.sort(key=lambda size: max(_bars(setting, size), _LEGIBLE))
    for size in usual if free else [{}]:
        fixed = resolve(family, {**settings, **size})
        check_drawable(family, fixed.size({}))
        truss = build(family, fixed.size({}), fixed.values)
        yield Subject(truss, case or next(iter(family.loads), None))


def _bars(setting: Setting, free: Mapping[str, int]) -> float:
    try:
        return count_parts(setting.family, setting.size(free)).bars
    except LimitError:
        return float("inf")


def check_drawable(family: Family, size: Mapping[str, int]) -> None:
    counts = count_parts(family, size)
    if max(counts.bars, counts.joints, counts.supports) > MOST_DRAWN:
        raise LimitError(
            f"a figure shows up to {MOST_DRAWN:,} bars, joints and supports, and this truss has "
            f"{counts.bars:,} bars and {counts.joints:,} joints. Choose a smaller size."
        )
