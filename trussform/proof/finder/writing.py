"""Regions and forces as the text of a certificate, in the parameters and not in the counters."""

from collections.abc import Mapping, Sequence

from flint import fmpq_mat

from trussform.proof.certificate import STEP, Region
from trussform.proof.checker.cones import ZERO, Affine
from trussform.proof.checker.domain import Domain
from trussform.proof.checker.loops import Row
from trussform.proof.checker.values import Polynomial, Value


class Writer:
    def __init__(self, domain: Domain) -> None:
        self._ring = domain.ring
        self._names = [*domain.cone.parameters, STEP, *domain.ring.symbols]
        self._images = list(domain.ring.variables)
        forms = list(domain.cone.parameters.values())
        moving = [at for at, bound in enumerate(domain.cone.bounds) if bound != 0]

        def matrix(rows: Sequence[int]) -> fmpq_mat:
            rates = [sum(forms[row].rates[at : at + 1]) for row in rows for at in moving]
            return fmpq_mat(len(rows), len(moving), rates)

        telling: list[int] = []  # parameters from which the counters can be told
        for row in range(len(forms)):
            telling += [row] if matrix([*telling, row]).rank() > len(telling) else []
        inverse = matrix(telling).inv()
        gaps = [domain.ring.variables[row] - forms[row].constant for row in telling]
        for at, place in enumerate(moving):
            self._images[place] = sum(gap * inverse[at, k] for k, gap in enumerate(gaps))

    def region(self, row: Row, forces: Mapping[str, Sequence[Value]]) -> Region:
        return Region(
            first=[self._affine(index.at(ZERO)) for index in row.indices],
            step=[index.slope for index in row.indices],
            count=self._affine(row.length),
            forces={state: list(map(self._value, own)) for state, own in forces.items() if own},
        )

    def _affine(self, form: Affine) -> str:
        return self._sum(self._ring.polynomial(form).compose(*self._images))

    def _value(self, value: Value) -> str:
        terms = []
        for roots, top in value.tops.items():
            radicands = (
                self._ring.radicands[name].compose(*self._images) for name in sorted(roots)
            )
            terms.append(
                "*".join([self._product(top), *(f"sqrt({self._sum(r)})" for r in radicands)])
            )
        text = " + ".join(terms) or "0"
        if value.bottom.is_one():
            return text
        return f"{f'({text})' if len(terms) > 1 else text}/({self._product(value.bottom)})"

    def _product(self, polynomial: Polynomial) -> str:
        content, factors = polynomial.compose(*self._images).factor()
        parts = [
            _raised(f"({self._sum(factor)})" if len(factor) > 1 else self._sum(factor), power)
            for factor, power in factors
        ]
        return _term(str(content), parts)

    def _sum(self, polynomial: Polynomial) -> str:
        terms = (
            _term(str(factor), [_raised(*p) for p in zip(self._names, powers, strict=True) if p[1]])
            for powers, factor in polynomial.terms()
        )
        return " + ".join(terms).replace("+ -", "- ") or "0"


def _raised(base: str, power: int) -> str:
    return base if power == 1 else f"{base}^{power}"


def _term(number: str, factors: Sequence[str]) -> str:
    if factors and number in ("1", "-1"):
        return number[:-1] + "*".join(factors)
    return "*".join([number, *factors])
