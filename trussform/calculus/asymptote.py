"""The leading term and the asymptote of an expression, as one parameter grows without bound."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy
from sympy import Expr

from trussform.algebra.symbolic import integer, rational, write
from trussform.calculus.approach import approaches
from trussform.calculus.deciding import NOT_ZERO, Condition, conditions_of, decide
from trussform.calculus.expansion import expand, has_rate
from trussform.calculus.precise import UndefinedError, roots_of
from trussform.calculus.radicals import Quotient, Radicals
from trussform.calculus.ring import NEGATIVE, POSITIVE, ZERO, OutOfReachError, Signs
from trussform.calculus.series import UNIT, Order, Term, split
from trussform.calculus.tidy import factors_of, presentable
from trussform.calculus.unrolling import unroll
from trussform.induction import regions
from trussform.induction.regions import Box

_POWER = sympy.Dummy("power")


@dataclass(frozen=True)
class Limit:
    """What an expression tends to on a box, or the `reason` why that is not known."""

    box: Box
    leading: Expr | None = None
    asymptote: Expr | None = None
    assumes: tuple[Condition, ...] = ()
    reason: str | None = None


def limits(
    expression: Expr, box: Box, parameter: str, assumes: Sequence[Condition] = ()
) -> list[Limit]:
    """The limit on each residue class of a box that has no end in `parameter`.

    The expression over `leading` tends to 1, and the expression minus `asymptote` to 0, while the
    other parameters stay fixed. Values of those that remove the leading term get limits of their
    own. Each limit has passed a numeric check at dimensions that meet `assumes`.

    For example, sqrt(n^2 + a*n) has the leading term n and the asymptote n + a/2.
    """
    try:
        classes = unroll(expression, box)
    except OutOfReachError as error:
        return [Limit(box, reason=f"no limit was found: {error}.")]
    found = []
    for part, steady in classes:
        try:
            for limit in _limits(steady, part, parameter, expression, assumes):
                found.append(
                    limit if limit.reason else _checked(limit, expression, parameter, assumes)
                )
        except (OutOfReachError, UndefinedError) as error:
            found.append(Limit(part, reason=f"no limit was found: {error}."))
    return found


def _checked(limit: Limit, whole: Expr, parameter: str, assumes: Sequence[Condition]) -> Limit:
    conditions = [*assumes, *limit.assumes]
    if approaches(whole, limit.leading, limit.asymptote, limit.box, parameter, conditions):
        return limit
    reason = f"the series gives {write(limit.leading)}, but a numeric check did not confirm it."
    return Limit(limit.box, reason=reason)


def _limits(
    steady: Expr, box: Box, parameter: str, whole: Expr, assumes: Sequence[Condition]
) -> list[Limit]:
    growth = _Growth(steady, box, parameter)
    found = [Limit(box, *growth.limit())]
    for condition in dict.fromkeys(growth.needs):
        before, found = found, []
        for limit in before:
            if limit.reason:
                found.append(limit)
                continue
            for part, truth in decide(condition, limit.box):
                if truth is False and len(regions.free(part)) < len(regions.free(box)):
                    found += limits(whole, part, parameter, assumes)
                elif truth is False:
                    reason = f"no limit was found: it needs {condition.text()}, which fails."
                    found.append(Limit(part, reason=reason))
                else:
                    more = () if truth is True or truth.follows_from(limit.assumes) else (truth,)
                    found.append(replace(limit, box=part, assumes=limit.assumes + more))
    return found


def eventually(condition: Condition, box: Box, parameter: str) -> bool | None:
    """Whether a condition holds for all large values of the parameter, if that can be told."""
    if not condition.expression.has(integer(parameter)):
        return None
    try:
        outcomes = set()
        for part, steady in unroll(condition.expression, box):
            growth = _Growth(steady, part, parameter)
            signs = growth.signs(growth.resolved(steady))[0]
            decided = signs <= condition.signs or not signs & condition.signs
            outcomes.add(signs <= condition.signs if decided and not growth.needs else None)
    except (OutOfReachError, UndefinedError):
        return None
    return bool(outcomes.pop()) if outcomes in ({True}, {False}) else None


class _Growth:
    """The expansion of an expression with no periodic part, and the conditions that it `needs`."""

    def __init__(self, expression: Expr, box: Box, parameter: str) -> None:
        self.n = integer(parameter)
        self.expression = expression
        self.field = Radicals([expression], regions.corner(box))
        self.needs: list[Condition] = []
        self.sums: dict[Expr, Expr] = {}  # sums over roots, each scaled so that it tends to zero

    def limit(self) -> tuple[Expr, Expr]:
        value = self.field.convert(self.resolved(self.expression))
        if value.is_zero():
            return sympy.S.Zero, sympy.S.Zero
        coefficient, monomial = self.lead(value)
        if not (value - coefficient * self.field.convert(monomial)).is_zero():
            self.require(coefficient, NOT_ZERO)
        terms = []
        for rate, weight in self.by_rate(value, lasting=True):
            if rate > UNIT:
                terms.append(sympy.Mul(*factors_of(weight), self.exponential(rate)))
                continue
            powers = expand(weight, self.n, self.require, split, rates=False)[0]
            terms += [sympy.Mul(*factors_of(c), self.power(order)) for order, c in powers]
        return sympy.Mul(*factors_of(coefficient), monomial), sympy.Add(*terms).xreplace(self.sums)

    def power(self, order: Order) -> Expr:
        return self.n ** rational(order.size)

    def exponential(self, order: Order) -> Expr:
        rate = order.rate if order.key else sympy.S.One
        return (rate if rate.is_Pow else sympy.expand(sympy.radsimp(rate))) ** self.n

    def by_rate(self, value: Quotient, *, lasting: bool) -> Sequence[Term]:
        """The terms r^n*f(n) that do not vanish, or only the greatest term."""
        used = self.field.used(value.top) | self.field.used(value.bottom)
        if not any(has_rate(each.expression, self.n) for each in used.values()):
            return [(UNIT, value)]
        if lasting:
            return expand(value, self.n, self.require, split, rates=True)[0]
        return [expand(value, self.n, self.require, lambda series: series.lead, rates=True)]

    def lead(self, value: Quotient) -> tuple[Quotient, Expr]:
        """The leading term of a nonzero value, as a coefficient and a function of n."""
        ((rate, weight),) = self.by_rate(value, lasting=False)
        order, coefficient = expand(weight, self.n, self.require, lambda s: s.lead, rates=False)
        if self.sums and coefficient.expression().has(*self.sums):
            raise OutOfReachError(
                "its fastest-growing term is a power of a root that has no form in square roots"
            )
        return coefficient, self.power(order) * self.exponential(rate)

    def require(self, value: Quotient, signs: Signs) -> None:
        """Note that the series is right only where a coefficient has one of these signs."""
        used = self.field.used(value.top) | self.field.used(value.bottom)
        if any(each.expression.has(self.n, *self.sums) for each in used.values()):
            value = self.lead(value)[0]
        possible = value.signs()
        if not possible & signs:
            raise UndefinedError(f"it is not real for large {self.n}")
        if not possible <= signs:
            self.needs.append(Condition(presentable(value), signs))

    def signs(self, expression: Expr) -> tuple[Signs, Expr]:
        """The signs that the expression may have for large n, and its sign as an expression."""
        value = self.field.convert(expression)
        if value.is_zero():
            return ZERO, sympy.S.Zero
        coefficient = self.lead(value)[0]
        self.require(coefficient, NOT_ZERO)
        signs = coefficient.signs() - ZERO
        if len(signs) == 1:
            return signs, sympy.Integer(min(signs))
        written = presentable(coefficient)
        return signs, sympy.Abs(written) / written

    def resolved(self, node: Expr) -> Expr:
        """The node with each Abs, Max, Min and Piecewise replaced by what it is for large n."""
        if not node.args or not node.has(self.n):
            return node
        if isinstance(node, sympy.RootSum):
            return self.root_sum(node)
        if isinstance(node, sympy.Piecewise):
            for piece, when in node.args:
                if self.holds(when):
                    return self.resolved(piece)
            raise UndefinedError(f"it has no branch for large {self.n}")
        args = [self.resolved(arg) for arg in node.args]
        if isinstance(node, sympy.Abs | sympy.sign):
            return self.signs(args[0])[1] * (args[0] if isinstance(node, sympy.Abs) else 1)
        if isinstance(node, sympy.Max | sympy.Min):
            best, side = args[0], 1 if isinstance(node, sympy.Max) else -1
            for other in args[1:]:
                signs, sign = self.signs(side * (other - best))
                chosen = {POSITIVE: other, NEGATIVE: best, ZERO: best}
                best = chosen.get(signs, (other + best + sign * (other - best)) / 2)
            return best
        node = node if tuple(args) == node.args else node.func(*args)
        if node.is_Pow and node.exp.is_Rational and not node.exp.is_Integer:
            value = self.field.convert(node)
            used = self.field.used(value.top) | self.field.used(value.bottom)
            kinks = (each.expression for each in used.values())
            if any(isinstance(kink, sympy.Abs) and kink.has(self.n) for kink in kinks):
                return self.resolved(value.expression())
        return node

    def holds(self, when: Expr) -> bool:
        if isinstance(when, sympy.Or):
            return any(map(self.holds, when.args))
        if isinstance(when, sympy.And):
            return all(map(self.holds, when.args))
        if when == sympy.true:
            return True
        if when.is_Relational:
            (condition,) = conditions_of(when)
            signs = self.signs(self.resolved(condition.expression))[0]
            if signs <= condition.signs or not signs & condition.signs:
                return signs <= condition.signs
        raise OutOfReachError(f"it depends on whether {write(when)} for large {self.n}")

    def root_sum(self, node: Expr) -> Expr:
        """A rate just above that of the sum, times a name for what is left, which tends to zero."""
        (root,) = node.fun.variables
        powers = [p for p in node.fun.expr.atoms(sympy.Pow) if p.exp.has(self.n)]
        slope = powers[0].exp.diff(self.n) if len(powers) == 1 else sympy.S.Zero
        coefficients = tuple(node.poly.all_coeffs())
        plain = slope.is_Rational and slope > 0 and powers[0].base == root
        if not plain or not all(c.is_Rational for c in coefficients):
            raise OutOfReachError(f"the growth of {write(node)} is not known")
        weight = sympy.cancel(node.fun.expr.xreplace({powers[0]: _POWER}) / _POWER)
        if weight.has(_POWER) or not weight.is_rational_function(self.n):
            raise OutOfReachError(f"the growth of {write(node)} is not known")
        largest = max(abs(each) for each in roots_of(coefficients, 30)) ** float(slope)
        rate = rational(int(largest * 10**9) + 2) / 10**9
        rest = sympy.Symbol(f"#{len(self.sums)}", real=True)
        self.sums[rest] = node / rate**self.n
        return rest * rate**self.n
