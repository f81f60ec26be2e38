"""A rule as an engineer writes it: a common factor, and a coefficient for each cubed length."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

import sympy
from flint import fmpq
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.quantity import key_of, monomial_expression, monomial_of
from trussform.algebra.symbolic import rational, read_stored, to_fmpq, write
from trussform.formula import Coefficient, Entry, Recurrence, Size
from trussform.induction import fitting, regions
from trussform.induction.closed import Closed, Exponential, Rule, quotients
from trussform.induction.polynomials import factored, ring
from trussform.induction.recurrence import shortest_recurrence
from trussform.induction.regions import Box

_SHOWN_TERMS = 10


def engineer_text(expression: Expr) -> str:
    return write(expression).replace("**", "^")


@dataclass
class LengthNames:
    """Lengths go by the names that the family gives them, or else by new ones."""

    declared: Mapping[str, Expr]
    taken: set[str]
    used: dict[str, Expr] = field(default_factory=dict)

    def of(self, atom: str) -> tuple[str, fmpq]:
        """A name for the atom, and the atom's ratio to what is so named."""
        value = read_stored(atom)
        if not atom.startswith("sqrt(") or value.is_Symbol:
            return engineer_text(value), fmpq(1)
        for name, length in (*self.declared.items(), *self.used.items()):
            square = sympy.cancel(value**2 / length**2)
            if square.is_Rational and sympy.sqrt(square).is_Rational and not length.is_Rational:
                self.used[name] = length
                return name, to_fmpq(sympy.sqrt(square))
        if value.is_number:
            return atom, fmpq(1)
        name = next(f"l{j}" for j in count(1) if f"l{j}" not in {*self.taken, *self.used})
        self.used[name] = value
        return name, fmpq(1)


@dataclass(frozen=True)
class Written:
    expression: Expr
    text: str
    coefficients: list[Coefficient]


class Writer:
    """Writes the rules of one case. `solved` are its solved sizes, in order."""

    def __init__(self, box: Box, solved: Sequence[Size], lengths: LengthNames) -> None:
        self._box, self._solved, self._lengths = box, solved, lengths
        self._coefficients: list[Coefficient] = []
        self._names: dict[str, tuple[str, fmpq]] = {}

    def write(self, rule: Rule) -> Written:
        top, bottom = quantity.halves(rule)
        if not top:
            return Written(sympy.S.Zero, "0", [])
        number, above, below, expression = self._half(top)
        if bottom:
            divisor, under, over, denominator = self._factored(bottom) or self._half(bottom)
            number, above, below = number / divisor, above + over, below + under
            expression /= denominator
        sign, size = "-" * (number < 0), abs(number)
        text = "*".join([str(size.p)] * (size.p != 1 or not above) + above)
        below = [str(size.q)] * (size.q != 1) + below
        if below:
            text += f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
        elif number == 1 and re.fullmatch(r"\([^()]*\)", text):
            text = text[1:-1]
        return Written(rational(number) * expression, sign + text, self._coefficients)

    def _factored(self, terms: Rule) -> tuple[fmpq, list[str], list[str], Expr] | None:
        """A denominator such as (n*b + m*h)^2, if it has factors and holds only plain symbols."""
        if not all(atom.isidentifier() for key in terms for atom in monomial_of(key)):
            return None
        total = sympy.Add(*(form.expression() * self._value(key) for key, form in terms.items()))
        number, product = sympy.factor(total).as_coeff_Mul()
        factors = sympy.Mul.make_args(product)
        if product.is_Add or any(factor.as_base_exp()[1].is_negative for factor in factors):
            return None
        return to_fmpq(number), list(map(_bracketed, factors)), [], product

    def _half(self, terms: Rule) -> tuple[fmpq, list[str], list[str], Expr]:
        """A number, the other factors above and below the line as text, and their quotient."""
        common = _common(list(terms))
        terms = {quantity.divided(key, common): closed for key, closed in terms.items()}
        common = key_of(*({_simplest(atom): k} for atom, k in monomial_of(common).items()))
        terms = {key: closed.times(self._ratio(key)) for key, closed in terms.items()}
        terms, divisor = self._without_denominators(terms)
        number = self._content(terms)
        by_length: dict[str, list[tuple[str, Closed]]] = {}
        for key in sorted(terms, key=self._order):
            length, rest = _length_part(key)
            by_length.setdefault(length, []).append((rest, terms[key].times(1 / number)))
        texts, values = zip(*(self._summand(*each) for each in by_length.items()), strict=True)
        total = _sum(texts)
        above, below = self._powers(common, 1), self._powers(common, -1)
        above += [] if total == "1" else [f"({total})" if len(texts) > 1 else total]
        below += [_bracketed(factor) for factor in sympy.Mul.make_args(divisor) if factor != 1]
        value = sympy.Mul(self._value(common), sympy.Add(*values), 1 / divisor)
        return number * self._ratio(common), above, below, value

    def _summand(self, length: str, terms: list[tuple[str, Closed]]) -> tuple[str, Expr]:
        texts, values = [], []
        for rest, closed in terms:
            formula = closed.expression()
            of = [*self._powers(length), *self._powers(rest)]
            name = self._coefficient(closed, formula, "*".join(of) or "1")
            texts.append(_product(name, of if len(terms) == 1 else self._powers(rest)))
            values.append(formula * self._value(rest))
        text = (
            texts[0] if len(terms) == 1 else "*".join([f"({_sum(texts)})", *self._powers(length)])
        )
        return text, sympy.Add(*values) * self._value(length)

    def _coefficient(self, closed: Closed, formula: Expr, of: str) -> str:
        """The name of a new coefficient, or the number if it does not vary."""
        if formula.is_Rational:
            return write(formula)
        name = f"C{len(self._coefficients) + 1}"
        while name in self._lengths.taken:
            name += "_"
        shown = self._solved[:_SHOWN_TERMS]
        self._coefficients.append(
            Coefficient(
                name=name,
                of=of,
                expression=write(formula),
                terms=[Entry(size=size, value=str(closed.at(size))) for size in shown],
                recurrences=recurrences(closed, self._box),
            )
        )
        return name

    def _name(self, atom: str) -> tuple[str, fmpq]:
        if atom not in self._names:
            self._names[atom] = self._lengths.of(atom)
        return self._names[atom]

    def _ratio(self, key: str) -> fmpq:
        ratio = fmpq(1)
        for atom, power in monomial_of(key).items():
            ratio *= self._name(atom)[1] ** power
        return ratio

    def _value(self, key: str) -> Expr:
        return monomial_expression(key) / rational(self._ratio(key))

    def _order(self, key: str) -> tuple[list[str], str]:
        length, rest = _length_part(key)
        return [self._name(atom)[0] for atom in monomial_of(length)], rest

    def _powers(self, key: str, sign: int = 0) -> list[str]:
        """The factors of a monomial. With a sign, only those above or below the line."""
        found = []
        for atom, power in monomial_of(key).items():
            if power * sign >= 0:
                name, shown = self._name(atom)[0], power * (sign or 1)
                found.append(name if shown == 1 else f"{name}^{shown}")
        return sorted(found, key=lambda text: (text[0].isupper() == (sign < 0), text))

    def _without_denominators(self, terms: Rule) -> tuple[Rule, Expr]:
        """The terms times their common denominator in the parameters, and that denominator."""
        common = ring(len(self._box)).constant(1)
        if any(isinstance(closed, Exponential) for closed in terms.values()):
            return terms, sympy.S.One
        for part in (part for closed in terms.values() for part in quotients(closed)):
            common *= part.bottom / part.bottom.gcd(common)
        common /= quantity.content(common.coeffs())
        divisor = factored(common, common.context().constant(1), list(self._box))
        return {key: closed.times(common) for key, closed in terms.items()}, divisor

    def _content(self, terms: Rule) -> fmpq:
        """The number that leaves whole terms with no common factor, and a positive last one."""
        sizes = fitting.grid(self._box, 8 if len(regions.free(self._box)) < 3 else 5)
        values = [[closed.at(size) or fmpq(0) for size in sizes] for closed in terms.values()]
        number = quantity.content(value for own in values for value in own) or fmpq(1)
        if number.height_bits() > 24 and len(sizes) > 1:
            number = fmpq(1)
        return -number if all(own[-1] < 0 for own in values) else number


def recurrences(closed: Closed, box: Box) -> list[Recurrence]:
    """The shortest recurrence along each parameter, whatever the values of the others."""
    if isinstance(closed, Exponential):
        weights = list(map(str, closed.weights))
        return [Recurrence(parameter=closed.name, step=closed.step, weights=weights)]
    found = []
    for at, name in enumerate(box):
        parts = quotients(closed)
        if name not in regions.free(box) or any(part.bottom.degrees()[at] > 0 for part in parts):
            continue
        most = sum(int(part.top.degrees()[at]) + 1 for part in parts if part.top)
        others = {p: s.first + s.step * 1009 * (j + 1) for j, (p, s) in enumerate(box.items())}
        sizes = (others | {name: box[name].first + j * box[name].step} for j in range(2 * most + 2))
        if own := shortest_recurrence([closed.at(size) or fmpq(0) for size in sizes]):
            found.append(
                Recurrence(parameter=name, step=box[name].step, weights=list(map(str, own)))
            )
    return found


def _bracketed(factor: Expr) -> str:
    return f"({engineer_text(factor)})" if factor.is_Add else engineer_text(factor)


def _is_length(atom: str) -> bool:
    return atom.startswith("sqrt(")


def _simplest(atom: str) -> str:
    """A length that is a plain symbol, as that symbol, so that a^3/a becomes a^2."""
    value = read_stored(atom)
    return str(value.name) if value.is_Symbol else atom


def _common(keys: list[str]) -> str:
    """The common factor. A length joins it only where every term has the same power of it."""
    shared = monomial_of(quantity.common_key(keys))
    return key_of(
        {
            atom: power
            for atom, power in shared.items()
            if not _is_length(atom) or all(monomial_of(key).get(atom) == power for key in keys)
        }
    )


def _length_part(key: str) -> tuple[str, str]:
    lengths = key_of({atom: k for atom, k in monomial_of(key).items() if _is_length(atom)})
    return lengths, quantity.divided(key, lengths)


def _product(coefficient: str, factors: list[str]) -> str:
    if factors and coefficient in ("1", "-1"):
        return coefficient[:-1] + "*".join(factors)
    return "*".join([coefficient, *factors])


def _sum(texts: Sequence[str]) -> str:
    return " + ".join(texts).replace("+ -", "- ")
