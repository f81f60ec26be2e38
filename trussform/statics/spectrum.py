"""The natural frequencies of equal masses at some joints, in floats at the sample values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trussform.algebra.field import Element
from trussform.algebra.forms import as_sympy
from trussform.algebra.tree import Call, Name, Node, Op
from trussform.errors import InputError, located
from trussform.family.build import directions, scalar
from trussform.family.model import Derived, Family, Flexibility
from trussform.family.steps import steps_of
from trussform.statics.analysis import Analysis, force_at
from trussform.statics.motion import sample
from trussform.statics.structure import Densities

_IMMOBILE = 1e-12  # of the greatest singular value: below it, a support holds the mass


@dataclass(frozen=True)
class Masses:
    """Equal masses, each of which moves along one direction only."""

    mass: Node
    places: Flexibility


def masses_of(family: Family, result: str) -> Masses | None:
    """The masses of a result that is a bound on the first frequency."""
    match family.results.get(result):
        case Derived(Call("sqrt", (Op("/", (_, Op("*", (mass, Name(bottom))))),))):
            if isinstance(own := family.internal.get(bottom), Flexibility):
                return Masses(mass, Flexibility(own.joint, own.direction, loop=own.loop))
    return None


def sampled_densities(analysis: Analysis, loaded: Densities) -> NDArray[np.float64]:
    """Each bar's force per unit length. What is exactly zero stays so."""
    exact = (analysis.density(loaded, bar) for bar in range(len(analysis.truss.starts)))
    return np.array([_float(analysis, density) for density in exact])


def frequencies(analysis: Analysis, masses: Masses) -> list[float]:
    """The circular frequencies of a rigid truss, from the lowest up.

    The flexibility matrix is G'G, where a column of G holds the bars' forces under one unit
    force, each times the root of l/EF. Its eigenvalues are 1/(mass*omega^2). They are taken from
    the singular values of G, which keeps the high frequencies of a long truss accurate. A mass
    that cannot move has no frequency.
    """
    truss = analysis.truss
    with located(truss.family.filename):
        steps = steps_of(masses.places, truss.size)
        joints = truss.joints.find(masses.places.joint, steps)
        vectors = directions(masses.places.direction, steps, truss.symbols)
        exact_mass = scalar(masses.mass, masses.places, truss.size, truss.symbols)
    mass = float(truss.at_samples(as_sympy(exact_mass)))
    if mass <= 0:
        raise InputError(f"the mass is {mass:g} at these values, but it must be positive.")
    if not joints or not truss.starts:
        return []
    columns = [
        sampled_densities(analysis, analysis.compatible(analysis.balance([force_at(*target)])))
        / np.linalg.norm(truss.sample(target[1]))
        for target in zip(joints, vectors, strict=True)
    ]
    values = np.linalg.svd(np.array(columns) * np.sqrt(_compliances(analysis)), compute_uv=False)
    return [float(1 / (each * np.sqrt(mass))) for each in values if each > _IMMOBILE * values[0]]


def _compliances(analysis: Analysis) -> list[float]:
    kinds = [(run.group, abs(analysis.shapes[b])) for run in analysis.truss.runs for b in run.bars]
    values = {kind: sample(analysis, analysis.compliance(kind)) for kind in set(kinds)}
    return [values[kind] for kind in kinds]


def _float(analysis: Analysis, value: Element) -> float:
    return float(value) if hasattr(value, "numerator") else sample(analysis, (value, {}))
