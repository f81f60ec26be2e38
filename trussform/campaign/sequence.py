"""The recurrence and the closed form of any sequence of exact numbers."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import sympy
from flint import fmpq
from sympy import Expr

from trussform.algebra.symbolic import to_fmpq, write
from trussform.campaign.engineering import engineer_text, recurrences
from trussform.formula import Case, Coefficient, Entry, Formula, Recurrence, Span
from trussform.induction import fitting, regions
from trussform.induction.channel import Channel, Key, Piece
from trussform.induction.closed import Table
from trussform.induction.grouping import Group, grouped
from trussform.induction.recurrence import shortest_recurrence
from trussform.induction.regions import Box

_NAME, _KEY = "n", "y"
_LEAST_HELD_BACK = 2  # terms of each class that are kept out of its fit
_LEAST_TERMS = 4
_MOST_FITTED = 120
_LONGEST_PERIOD = 60
_LATEST_START = 40
_SHORT = 8  # the order of a recurrence that is unrolled, to find its residue classes


def fit(terms: Sequence[Fraction | int], start: int = 1) -> Formula:
    """A formula in n for the terms, of which the first is at n = `start`.

    A formula is given only if it also reproduces terms that were held back from its fit. The first
    terms may break the rule, and are then cases of their own.
    """
    values = [to_fmpq(term) for term in terms]
    channel = _channel(values, start)
    pieces = _pieces(channel, start, len(values))
    if pieces[0].rule is None:
        pieces = _by_recurrence(values, start) or pieces
    weights = (
        shortest_recurrence(values[: 2 * _MOST_FITTED]) if pieces[0].rule is not None else None
    )
    if weights and weights[-1] and _obeyed(weights, values):
        whole = Recurrence(parameter=_NAME, step=1, weights=list(map(str, weights)))
    else:
        whole = None
    cases = [_case(group, channel, start, whole) for group in grouped(pieces, alternate=True)]
    return Formula(statement="", parameters={_NAME: start}, symbols=[_NAME], cases=cases)


def _channel(values: Sequence[fmpq], start: int) -> Channel:
    tables: dict[Key, Table] = {
        (start + at,): {_KEY: value} if value else {} for at, value in enumerate(values)
    }
    return Channel((_NAME,), tables)


def _by_recurrence(values: Sequence[fmpq], start: int) -> list[Piece] | None:
    """Terms too few for each residue class can still bear out one recurrence, as (-1)^n*n does."""
    weights = shortest_recurrence(values[: 2 * _MOST_FITTED], 2 * _LEAST_HELD_BACK)
    if not weights or not weights[-1] or len(weights) > _SHORT or not _obeyed(weights, values):
        return None
    longer = list(values)
    while len(longer) < len(values) + 12 * _SHORT:
        longer.append(sum((w * longer[-back] for back, w in enumerate(weights, 1)), fmpq(0)))
    pieces = _pieces(_channel(longer, start), start, len(longer))
    fitted = tuple((start + at,) for at in range(2 * len(weights)))
    return None if pieces[0].rule is None else [replace(each, fitted=fitted) for each in pieces]


def _obeyed(weights: Sequence[fmpq], values: Sequence[fmpq]) -> bool:
    order = len(weights)
    return all(
        values[at] == sum(w * values[at - back] for back, w in enumerate(weights, 1))
        for at in range(order, len(values))
    )


def _pieces(channel: Channel, start: int, count: int) -> list[Piece]:
    """The division into residue classes, after some first terms, that uses up the fewest terms."""
    best: list[Piece] = []
    for period in range(1, min(count // _LEAST_TERMS, _LONGEST_PERIOD) + 1):
        for skipped in range(min(count // 3, _LATEST_START) + 1):
            if best and skipped + period * 3 >= _cost(best):
                break
            found = []
            for values in regions.residues(Span(first=start + skipped), period):
                if (piece := _fitted(channel, {_NAME: values})) is None:
                    break
                found.append(piece)
            else:
                found += [_first_term(channel, found, start + at) for at in range(skipped)]
                best = min(filter(None, [best, found]), key=_cost)
                break
    return best or [Piece({_NAME: Span(first=start)}, reason=_refusal(count))]


def _cost(pieces: list[Piece]) -> int:
    return sum(
        len(piece.fitted) or 1 for piece in pieces if not piece.fitted or regions.free(piece.box)
    )


def _refusal(count: int) -> str:
    if count < 12:
        return (
            f"{count} term{'s are' if count > 1 else ' is'} too few to confirm anything: a rule "
            "must also predict terms that it was not fitted to. Give more"
        )
    return (
        f"the {count} terms fit no polynomial, rational function or recurrence, in any residue "
        "classes, that the rest of them confirm. A longer rule would need more terms"
    )


def _fitted(channel: Channel, box: Box) -> Piece | None:
    known = channel.known_in(box)
    depth = min(len(known) - _LEAST_HELD_BACK, _MOST_FITTED)
    tables: list[Table] = [channel.tables[key] for key in known[:depth]]
    found = fitting.fit_rule(box, depth, tables) if depth >= 3 else None
    if found is None or not all(channel.obeys(found[0], key) for key in known):
        return None
    return Piece(box, found[0], tuple(known[: max(found[1], 3)]))


def _first_term(channel: Channel, later: list[Piece], place: int) -> Piece:
    box = regions.point({_NAME: place})
    for piece in later:
        values = piece.box[_NAME]
        if (place - values.first) % values.step == 0 and channel.obeys(piece.rule or {}, (place,)):
            return Piece(box, piece.rule, piece.fitted)
    return Piece(box, fitting.constant_rule(channel.tables[place,], [_NAME]))


def _case(group: Group, channel: Channel, start: int, whole: Recurrence | None) -> Case:
    known = sorted(key for box in group.boxes for key in channel.known_in(box))
    entries = [
        Entry(size=channel.size(k), value=str(channel.tables[k].get(_KEY, 0))) for k in known
    ]
    facts = {
        "when": regions.describe(group.boxes, {_NAME: start}),
        "regions": group.boxes,
        "first": regions.corner(group.boxes[0]),
        "integers": [_NAME],
    }
    if group.rule is None:
        return Case(status="no-formula", reason=group.reason, terms=entries, **facts)
    closed = group.rule.get(_KEY)
    expression = closed.expression() if closed else sympy.S.Zero
    endless = [box for box in group.boxes if regions.count(box) is None]
    own = recurrences(closed, endless[0]) if closed and endless else []
    listed = [*own, *([whole] if whole and whole not in own else [])]
    coefficient = Coefficient(
        name=_KEY, of="1", expression=write(expression), terms=entries[:10], recurrences=listed
    )
    return Case(
        status="verified" if endless else "proved",
        expression=write(expression.replace(sympy.RootSum, _root_by_root)),
        written=engineer_text(expression) if expression.has(sympy.RootSum) else None,
        latex=sympy.latex(expression),
        coefficients=[coefficient] if endless else [],
        fitted=[channel.size(key) for key in sorted(group.fitted)],
        confirmed=[channel.size(key) for key in known if key not in group.fitted],
        **facts,
    )


def _root_by_root(polynomial: Expr, function: Expr, root: Expr) -> Expr:
    """SymPy takes minutes to put a number for n in a RootSum, and no time for this."""
    places = range(sympy.degree(polynomial, root))
    return sympy.Add(*(function(sympy.CRootOf(polynomial, place)) for place in places))
