"""The symbols that a result cannot stay symbolic in, and that are held at their samples."""

from contextlib import suppress
from functools import lru_cache

from sympy import Expr

from trussform.algebra.tree import names
from trussform.campaign.setting import Setting
from trussform.errors import LimitError
from trussform.family.build import count_parts
from trussform.family.parts import framework, values_in
from trussform.statics.equilibrium import redundancy
from trussform.statics.spread import solid_names, spread_loads

_MOST_SYMBOLIC_REDUNDANTS = 12


def solid_symbols(setting: Setting, case: str | None) -> list[str]:
    """The names that the solids of a load case use."""
    family = setting.family
    loads = spread_loads(family, case) if case else []
    return [name for load in loads for name in solid_names(family.solids[load.solid])]


@lru_cache(maxsize=16)
def redundant_symbols(setting: Setting) -> list[str]:
    """The names in the geometry, if there are many redundants or ever more.

    The flexibility matrix's determinant then grows past use as a polynomial. A stiffness that all
    groups share in proportion cancels from it, and stays free.
    """
    if not _has_many_redundants(setting):
        return []
    family = setting.family
    nodes = [node for statement in framework(family) for node in values_in(statement)]
    stiffness = [node for node in family.stiffness.values() if node is not None]
    values: list[Expr] = [setting.expression(node) for node in stiffness]
    shared = all(not any(s.is_positive for s in (v / values[0]).free_symbols) for v in values)
    return [
        name for name in names(*nodes, *([] if shared else stiffness)) if name in family.symbols
    ]


def _has_many_redundants(setting: Setting) -> bool:
    def most(*steps: int) -> int:
        sizes = ({p: least + step for p, least in setting.parameters.items()} for step in steps)
        return max(redundancy(count_parts(setting.family, setting.size(size))) for size in sizes)

    with suppress(LimitError):
        if not setting.parameters:
            return most(0) > _MOST_SYMBOLIC_REDUNDANTS
        early, late = most(3, 4, 5, 6), most(15, 16, 17, 18)
        return late > min(max(early, 0), _MOST_SYMBOLIC_REDUNDANTS)
    return False
