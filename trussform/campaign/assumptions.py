"""The conditions on dimensions under which a case holds."""

from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr

from trussform.algebra.quantity import numbered
from trussform.algebra.symbolic import integer, read_stored, write
from trussform.campaign.shapes import quantity_expression
from trussform.induction import regions
from trussform.induction.channel import Piece
from trussform.induction.grouping import grouped
from trussform.induction.regions import Box


def nonzero(factors: Iterable[Expr], boxes: Sequence[Box] = ({},)) -> list[str]:
    """The condition that each factor is not zero, unless it plainly never is."""
    tops = (sympy.expand(sympy.fraction(sympy.together(factor))[0]) for factor in factors)
    kept = (top for top in tops if not all(_keeps_sign(top, box) for box in boxes))
    return [f"Ne({write(factor)}, 0)" for factor in kept]


def _keeps_sign(factor: Expr, box: Box) -> bool:
    moved = {
        integer(name): values.first
        + (sympy.Dummy(nonnegative=True) if name in regions.free(box) else 0)
        for name, values in box.items()
    }
    value = sympy.expand(factor.xreplace(moved))
    return bool(value.is_positive or value.is_negative)


def assumed(
    conditions: Sequence[Piece], boxes: Sequence[Box], parameters: dict[str, int]
) -> tuple[list[str], bool]:
    """The conditions that hold on some of the boxes, and whether there are more than are listed."""
    listed: list[list[str]] = []
    wheres, unlisted = [], False
    for group in grouped(conditions):
        shared = [
            both
            for a in group.boxes
            for b in boxes
            if (both := regions.intersect(a, b)) is not None
        ]
        if shared and group.rule is None:
            unlisted = True
        elif shared:
            tables = numbered(
                {key: closed.expression() for key, closed in (group.rule or {}).items()}
            )
            listed.append(nonzero(map(quantity_expression, tables), shared))
            wheres.append(regions.describe(regions.merge(shared), parameters))
    found = [
        text if all(text in other for other in listed) else _only_where(text, where, parameters)
        for own, where in zip(listed, wheres, strict=True)
        for text in own
    ]
    return list(dict.fromkeys(found)), unlisted


def _only_where(condition: str, where: str, parameters: dict[str, int]) -> str:
    elsewhere = sympy.Not(read_stored(where, parameters)).to_nnf(simplify=False)
    return f"{condition} | ({write(elsewhere)})"
