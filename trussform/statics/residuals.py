"""A check in floats that each body is in equilibrium, apart from the elimination that solved it."""

from collections.abc import Iterator
from math import dist

import sympy

from trussform.algebra.forms import as_sympy, step_of
from trussform.algebra.symbolic import positive
from trussform.family.truss import Point
from trussform.statics.analysis import Analysis
from trussform.statics.equilibrium import moment_axes
from trussform.statics.motion import sample


def residuals(analysis: Analysis, case: str) -> dict[str, list[float]]:
    """The sum of the forces, then of the moments, on each body, at the sample values.

    A body that shares a joint with another is left out: the force at the hinge is not a result.
    """
    truss, found = analysis.truss, {}
    integrals = {positive(atom): value for atom, (value, _) in analysis.integrals.items()}
    for body, joints in truss.bodies.items():
        if any(other != body and set(joints) & set(own) for other, own in truss.bodies.items()):
            continue
        wrenches = [
            [float(truss.at_samples(sympy.S.One * as_sympy(p).xreplace(integrals))) for p in w]
            for w in (each.wrench for each in analysis.spreads[case] if each.body == body)
        ]
        for joint, force in _forces_on(analysis, case, set(joints)):
            arm = truss.points[joint]
            axes = moment_axes(truss.dimension)
            wrenches.append([*force, *(arm[u] * force[v] - arm[v] * force[u] for u, v in axes)])
        found[f"{case}: {body}"] = [sum(parts) for parts in zip(*wrenches, strict=True)]
    return found


def _forces_on(analysis: Analysis, case: str, joints: set[int]) -> Iterator[tuple[int, Point]]:
    truss, loaded, points = analysis.truss, analysis.under(case), analysis.truss.points
    for bar, ends in enumerate(zip(truss.starts, truss.ends, strict=True)):
        for here, there in (ends, ends[::-1]):
            if here in joints:
                length, atoms = analysis.length(analysis.shapes[bar])
                force = sample(analysis, (analysis.density(loaded, bar) * length, atoms))
                pull = force / dist(points[here], points[there])
                yield (
                    here,
                    tuple(pull * (b - a) for a, b in zip(points[here], points[there], strict=True)),
                )
    for number, support in enumerate(truss.supports, len(truss.starts)):
        if support.joint in joints:
            amount, scales = analysis.density(loaded, number), analysis.equilibrium.scales
            entries = zip(
                analysis.equilibrium.support_column(support.direction), scales, strict=True
            )
            yield support.joint, tuple(sample(analysis, (amount * e * s, {})) for e, s in entries)
    for forces in truss.loads[case]:
        for step, joint in enumerate(forces.joints):
            if joint in joints:
                yield joint, truss.sample(tuple(step_of(part, step) for part in forces.components))
