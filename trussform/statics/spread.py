"""Loads spread over solids -> wrenches on bodies.

Each integral stays an atom through the exact solve, so its error can be carried to the results.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy import Expr

from trussform.algebra.forms import Linear, as_sympy, form_of, step_of
from trussform.algebra.symbolic import positive, to_sympy
from trussform.algebra.tree import names
from trussform.family.build import scalar
from trussform.family.model import AXES, Family, Forces, Solid, Weight, Wind
from trussform.family.steps import Steps
from trussform.family.truss import Truss
from trussform.formula import Resultant
from trussform.statics.equilibrium import moment_axes


@dataclass(frozen=True)
class Spread:
    body: str
    wrench: tuple[Linear, ...]
    integrals: dict[str, tuple[float, float]]  # the value and the error of each atom
    resultant: Resultant
    warnings: tuple[str, ...]


def spread_loads(family: Family, case: str) -> list[Weight | Wind]:
    return [load for load in family.loads[case] if not isinstance(load, Forces)]


def solid_names(solid: Solid) -> list[str]:
    """The parameters and symbols that a solid uses."""
    found: list[str] = []
    for at, each in enumerate(solid.ranges):
        found += (name for name in names(each.first, each.last) if name not in list(AXES[:at]))
    return found


def solid_values(truss: Truss, solid: Solid) -> dict[str, Expr]:
    """A number for each name in the solid: its setting, or its sample."""
    return {
        name: sympy.Integer(truss.size[name])
        if name in truss.size
        else truss.at_samples(as_sympy(step_of(truss.symbols[name], 0)))
        for name in solid_names(solid)
    }


def spreads(truss: Truss, case: str) -> Iterator[Spread]:
    for load in spread_loads(truss.family, case):
        yield _spread(truss, case, load)


def _spread(truss: Truss, case: str, load: Weight | Wind) -> Spread:
    from trussform.statics import quadrature  # it needs NumPy, and few families have solids

    solid, dimension = truss.family.solids[load.solid], truss.dimension
    stem = f"_{list(truss.family.solids).index(load.solid)}"
    with Steps(solid, truss.size, {}).blamed():
        if isinstance(load, Weight):
            axis, sign = dimension - 1, -1
            found = quadrature.volume_of(solid, solid_values(truss, solid))
        else:
            signs = [int(to_sympy(part, {})) for part in load.direction]
            axis, sign = next((at, sign) for at, sign in enumerate(signs) if sign)
            found = quadrature.shadow_of(solid, solid_values(truss, solid), axis, load.columns)
            stem += f"_across_{AXES[axis]}_{load.columns or 0}"
    atoms = [f"{stem}_{name}" for name in ("measure", *AXES[:dimension])]
    measure, *arms = map(positive, atoms)
    intensity = as_sympy(scalar(load.intensity, load, truss.size, truss.symbols))
    push = [sign * intensity * int(at == axis) for at in range(dimension)]
    wrench = [measure * part for part in push]
    wrench += [arms[u] * push[v] - arms[v] * push[u] for u, v in moment_axes(dimension)]
    (size, error), strength = found.measure, float(truss.at_samples(intensity))
    centroid = {
        AXES[at]: moment / size
        for at, (moment, _) in enumerate(found.moments)
        if size and (isinstance(load, Weight) or at != axis)
    }
    return Spread(
        load.body,
        tuple(step_of(form_of(sympy.expand(part)), 0) for part in wrench),
        dict(zip(atoms, (found.measure, *found.moments), strict=True)),
        Resultant(
            load_case=case,
            statement=load.text,
            solid=load.solid,
            kind="weight" if isinstance(load, Weight) else "wind",
            measure=size,
            force=strength * size,
            point=centroid,
            error=abs(strength) * error,
        ),
        tuple(f"{load.solid}: {warning}" for warning in found.warnings),
    )
