"""How the joints move: freely in a mechanism, or elastically under a load."""

from collections.abc import Iterator

import sympy
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.field import ONE, Element, Part
from trussform.algebra.symbolic import positive
from trussform.family.truss import Point
from trussform.statics.analysis import Analysis


def free_motions(analysis: Analysis) -> Iterator[dict[int, tuple[Expr, ...]]]:
    """The exact velocities of the joints that move, in each independent motion of a mechanism.

    A motion's speed is arbitrary. It is chosen so that the velocities are whole multiples of the
    dimensions where they can be.
    """
    truss, field = analysis.truss, analysis.field
    dimension, scales = truss.dimension, analysis.equilibrium.scales
    for weights in analysis.factors.left_null_vectors():
        moving = {
            row: weight * (ONE / scales[row % dimension])
            for row, weight in enumerate(weights[: dimension * truss.joints.count])
            if weight
        }
        tables = {row: field.quantity([(value, {})]) for row, value in moving.items()}
        tops = [quantity.halves(table)[0] for table in tables.values()]
        common = quantity.common_key(key for top in tops for key in top)
        speed = quantity.expression({common: quantity.content(v for t in tops for v in t.values())})
        velocities = {row: quantity.expression(table) / speed for row, table in tables.items()}
        yield {
            joint: tuple(
                velocities.get(dimension * joint + at, sympy.S.Zero) for at in range(dimension)
            )
            for joint in sorted({row // dimension for row in moving})
        }


def sample(analysis: Analysis, *parts: Part) -> float:
    """The sum in floats, at the sample values."""
    exact = quantity.expression(analysis.field.quantity(parts))
    integrals = {positive(atom): value for atom, (value, _) in analysis.integrals.items()}
    return float(analysis.truss.at_samples(sympy.S.One * exact.xreplace(integrals)))


def displacements(analysis: Analysis, case: str) -> list[Point]:
    """Every joint's displacement in floats, at the sample values, from the bars' exact stretch."""
    truss, dimension = analysis.truss, analysis.truss.dimension
    kinds: dict[tuple[str, int], list[int]] = {}
    for run in truss.runs:
        for bar in run.bars:
            kinds.setdefault((run.group, abs(analysis.shapes[bar])), []).append(bar)
    total = [0.0] * (dimension * truss.joints.count)
    scales = [sample(analysis, (scale, {})) for scale in analysis.equilibrium.scales]
    for factor, densities in analysis.under(case):
        for kind, bars in kinds.items():
            stretch: list[Element] = [0] * analysis.factors.width
            for bar in bars:
                stretch[bar] = -densities[bar]
            compliance, atoms = analysis.compliance(kind)
            if not compliance or not any(stretch):
                continue
            size = sample(analysis, (factor * compliance, atoms))
            for row, value in enumerate(analysis.factors.solve_transposed(stretch)[: len(total)]):
                if value:
                    total[row] += size * _float(analysis, value) / scales[row % dimension]
    return [tuple(total[row : row + dimension]) for row in range(0, len(total), dimension)]


def _float(analysis: Analysis, value: Element) -> float:
    return float(value) if hasattr(value, "numerator") else sample(analysis, (value, {}))
