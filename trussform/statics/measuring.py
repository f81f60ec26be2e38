"""A result's statement -> its exact value in one truss."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

from sympy import Expr

from trussform.algebra.field import Part, Swollen
from trussform.algebra.forms import Linear, step_of
from trussform.algebra.quantity import Quantity
from trussform.errors import located
from trussform.family import model
from trussform.family.build import directions, joint_forces, scalar
from trussform.family.model import Measure
from trussform.family.parts import is_indexed, load_case
from trussform.family.places import Vector
from trussform.family.steps import steps_of
from trussform.family.truss import JointForces, Truss
from trussform.statics.analysis import Analysis, force_at, product
from trussform.statics.extremes import Extremes, extremes
from trussform.statics.structure import Densities


@dataclass(frozen=True)
class Line:
    """The values of a result along its index, from `first` on."""

    first: int
    values: list[Quantity]


Value: TypeAlias = Quantity | Line | Extremes


class Question:
    """A measure with its joints, bars and directions found in one truss.

    They are found before the solve, so that a mistake in a result shows in a mechanism too.
    """

    def __init__(self, truss: Truss, measure: Measure) -> None:
        self._truss, self._measure = truss, measure
        self._steps = steps = steps_of(measure, truss.size)
        self._places: list[int] = []  # a joint or a bar for each step
        self._directions: list[Vector] = []
        self._areas: dict[str, Linear] = {}
        self._moving: JointForces | None = None
        match measure:
            case model.BarForce():
                self._places = self._bars(measure)
            case model.TotalLength(groups):
                self._areas = {g: scalar(a, measure, truss.size, truss.symbols) for g, a in groups}
            case model.Extreme(_, group):
                if not any(run.bars for run in truss.runs if run.group == group):
                    raise steps.mistake(None, f"finds no bar in {group}")
            case _:
                self._places = truss.joints.find(measure.joint, steps)
                self._directions = directions(measure.direction, steps, truss.symbols)
        if isinstance(measure, model.Reaction):
            self._check_supported()
        if isinstance(loading := getattr(measure, "loading", None), model.Forces):
            self._moving = joint_forces(loading, steps, truss.joints, truss.symbols)

    def _bars(self, measure: model.BarForce) -> list[int]:
        truss, steps = self._truss, self._steps
        starts, ends = (
            truss.joints.find(measure.start, steps),
            truss.joints.find(measure.end, steps),
        )
        bars = list(map(truss.bar_between, starts, ends))
        if None in bars:
            step = bars.index(None)
            bar = f"{truss.joints.name(starts[step])} -- {truss.joints.name(ends[step])}"
            raise steps.mistake(step, f"needs the bar {bar}", ", but no bar joins those joints.")
        return [bar for bar in bars if bar is not None]

    def _check_supported(self) -> None:
        supported = {support.joint for support in self._truss.supports}
        for step, joint in enumerate(self._places):
            if joint not in supported:
                problem = f"needs a support at {self._truss.joints.name(joint)}"
                raise self._steps.mistake(step, problem, ", but there is none.")

    def units(self) -> Iterator[Expr]:
        moving = self._moving.components if self._moving else ()
        parts = [*(part for vector in self._directions for part in vector), *self._areas.values()]
        return (unit for part in (*parts, *moving) for unit in part)

    def answer(self, analysis: Analysis) -> Value:
        match measure := self._measure:
            case model.TotalLength():
                areas = {group: analysis.field.of(area) for group, area in self._areas.items()}
                return analysis.total_length(areas)
            case model.Extreme(sign, group, case):
                return extremes(analysis, analysis.under(case), group, sign)
            case model.Flexibility():
                return self._flexibility(analysis, measure.kind)
        values = [self._at_step(analysis, step) for step in range(self._steps.count)]
        if not is_indexed(measure):
            return values[0]
        [indices] = self._steps.indices.values()
        return Line(indices[0] if indices else 0, values)

    def _at_step(self, analysis: Analysis, step: int) -> Quantity:
        loaded, place = self._loaded(analysis, step), self._places[step]
        if isinstance(self._measure, model.BarForce):
            return analysis.force(loaded, place)
        if isinstance(self._measure, model.Reaction):
            return analysis.reaction(loaded, place, self._directions[step])
        parts = analysis.displacement(loaded, place, self._directions[step])
        return analysis.field.quantity(parts, analysis.most_factors)

    def _loaded(self, analysis: Analysis, step: int) -> Densities:
        if self._moving is None:
            return analysis.under(load_case(self._measure) or "")
        force = tuple(step_of(component, step) for component in self._moving.components)
        return analysis.compatible(analysis.balance([force_at(self._moving.joints[step], force)]))

    def _flexibility(self, analysis: Analysis, kind: str) -> Quantity:
        targets = list(zip(self._places, self._directions, strict=True))
        if kind == "own":
            own = (part for target in targets for part in analysis.own_flexibility(*target))
            return analysis.field.quantity(own, analysis.most_factors)
        if any(direction != self._directions[0] for direction in self._directions):
            raise self._steps.mistake(None, "needs one direction for all its masses")
        loaded = analysis.compatible(analysis.balance(force_at(*target) for target in targets))
        parts: list[Part] = []
        for joint, direction in targets:
            moved = analysis.displacement(loaded, joint, direction)
            own_parts = list(product(moved, [analysis.per_length(direction)]))
            parts += product(own_parts, own_parts) if kind == "squares" else own_parts
        return analysis.field.quantity(parts, analysis.most_factors)


def check_measures(truss: Truss, measures: Mapping[str, Measure]) -> dict[str, Question]:
    with located(truss.family.filename):
        return {name: Question(truss, measure) for name, measure in measures.items()}


def analyse(
    truss: Truss,
    measures: Mapping[str, Measure],
    cases: tuple[str, ...] = (),
    most_factors: int | None = None,
) -> tuple[Analysis, dict[str, Value]]:
    """Solve for the measures, and for any further load cases. A mechanism has no values.

    In a determinate truss, a value with over `most_factors` factors below the line is left out.
    """
    questions = check_measures(truss, measures)
    with located(truss.family.filename):
        needed = dict.fromkeys([*filter(None, map(load_case, measures.values())), *cases])
        analysis = Analysis(truss, needed, [u for q in questions.values() for u in q.units()])
        analysis.most_factors = None if analysis.redundants else most_factors
        values = {}
        for name, question in () if analysis.freedoms else questions.items():
            with suppress(Swollen):
                values[name] = question.answer(analysis)
        return analysis, values
