"""An expression tree as code. A `Dialect` says how one language spells each part.

SymPy's own printers are not used: they reorder what was written, and take a symbol named E or I,
or with an underscore, for something else.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy

from trussform.algebra.symbolic import symbols_for, to_sympy, write
from trussform.algebra.tree import COMPARISONS, Call, Name, Node, Number, Op
from trussform.errors import InputError
from trussform.report.lettering import GREEK, printable
from trussform.report.shape import branches_of, digits_of, tree_of

_LOGIC, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(1, 7)
_LETTER_NAMES = {letter: name for name, letter in GREEK.items()}


@dataclass(frozen=True)
class RootSum:
    """The sum of `body` over the roots of a polynomial, all as code."""

    root: str
    polynomial: str
    coefficients: str  # from the highest power down, with commas between
    body: str


@dataclass(frozen=True)
class Dialect:
    title: str
    # A template for each function and constant. "{}" takes the arguments, with commas between.
    functions: Mapping[str, str]
    # For "=", "!=", "^", "and", "or" and "not": a sign, or a template as above.
    operators: Mapping[str, str]
    piecewise: Callable[[Sequence[tuple[str, str]]], str]  # from values and their conditions
    root_sum: Callable[[RootSum], str] | None
    exponent: str = "e"
    comma: str = ", "
    space: str = " "


class Printer:
    """`names` gives the code for each name. It must also hold a free one for the key "", a root."""

    def __init__(self, dialect: Dialect, names: Mapping[str, str]) -> None:
        self._dialect, self._names = dialect, names

    def __call__(self, node: Node, binding: int = 0) -> str:
        code, own = self._code(node)
        return f"({code})" if own < binding else code

    def _code(self, node: Node) -> tuple[str, int]:
        dialect, space = self._dialect, self._dialect.space
        match node:
            case Number():
                digits, exponent = digits_of(node)
                return (
                    (f"{digits}{dialect.exponent}{exponent}", _SUM) if exponent else (digits, _ATOM)
                )
            case Name(name):
                return self._names.get(name) or dialect.functions[name], _ATOM
            case Call("Piecewise", _):
                branches = [(self(v), self(when, _COMPARISON)) for v, when in branches_of(node)]
                return dialect.piecewise(branches), _ATOM
            case Call("RootSum", (polynomial, Call("Lambda", (Name(root), body)))):
                return self._root_sum(polynomial, root, body), _ATOM
            case Call(function, args):
                if function not in dialect.functions:
                    raise InputError(f"{dialect.title} has no counterpart of {function}.")
                return self._applied(dialect.functions[function], args), _ATOM
            case Op("mod", (top, bottom)):
                return dialect.functions["mod"].format(
                    self(top, _POWER), self(bottom, _POWER)
                ), _ATOM
            case Op("neg", (body,)):
                return f"-{self._negated(body)}", _SUM
            case Op("+", (first, *rest)):
                return self(first, _SUM) + "".join(map(self._summand, rest)), _SUM
            case Op("*" | "/" as op, (first, *rest)):
                return op.join([self(first, _PRODUCT), *(self(a, _POWER) for a in rest)]), _PRODUCT
            case Op("^", (base, exponent)):
                if "real power" in dialect.functions and not isinstance(exponent, Number):
                    return self._applied(dialect.functions["real power"], node.args), _ATOM
                return self(base, _ATOM) + dialect.operators["^"] + self(exponent, _ATOM), _POWER
        sign = dialect.operators.get(node.op, node.op)
        if "{}" in sign:
            return self._applied(sign, node.args), _ATOM
        own = _COMPARISON if node.op in COMPARISONS else _LOGIC
        return f"{space}{sign}{space}".join(self(arg, own + 1) for arg in node.args), own

    def _negated(self, body: Node) -> str:
        """A spreadsheet reads -x^2 as (-x)^2, so a power never stands bare after a minus sign."""
        first = body
        while isinstance(first, Op) and first.op in ("*", "/"):
            first = first.args[0]
        return self(body, _ATOM if isinstance(first, Op) and first.op == "^" else _PRODUCT)

    def _summand(self, node: Node) -> str:
        space = self._dialect.space
        if isinstance(node, Op) and node.op == "neg":
            return f"{space}-{space}{self(node.args[0], _PRODUCT)}"
        return f"{space}+{space}{self(node, _PRODUCT)}"

    def _applied(self, template: str, args: Iterable[Node]) -> str:
        return template.format(self._dialect.comma.join(map(self, args)))

    def _root_sum(self, polynomial: Node, root: str, body: Node) -> str:
        if self._dialect.root_sum is None:
            raise InputError(f"{self._dialect.title} cannot sum over the roots of a polynomial.")
        inner = Printer(self._dialect, {**self._names, root: self._names[""]})
        symbols = symbols_for(polynomial, ())
        weights = sympy.Poly(to_sympy(polynomial, symbols), symbols[root]).all_coeffs()
        listed = ", ".join(inner(tree_of(write(weight))) for weight in weights)
        if "real power" in self._dialect.functions:  # the roots may be complex
            functions = {k: v for k, v in self._dialect.functions.items() if k != "real power"}
            inner = Printer(replace(self._dialect, functions=functions), inner._names)
        return self._dialect.root_sum(
            RootSum(self._names[""], inner(polynomial), listed, inner(body))
        )


def ascii_name(name: str) -> str:
    """An identifier in ASCII: a Greek or Cyrillic letter is spelt out, and a hyphen becomes _."""
    spelt = "".join(map(_ascii_letter, name))[:56]
    return spelt if spelt[:1].isalpha() else f"v{spelt}"


def _ascii_letter(letter: str) -> str:
    if letter.isascii():
        return letter if letter.isalnum() else "_"
    if letter in _LETTER_NAMES:
        return _LETTER_NAMES[letter]
    found = re.search(r"LETTER (?:\w+ )??(\w+)(?: WITH|$)", unicodedata.name(letter, ""))
    if not found:
        return f"u{ord(letter):x}"
    return found[1].capitalize() if letter.isupper() else found[1].lower()


def renamed(
    names: Iterable[str], legal: Callable[[str], str], taken: Collection[str] = ()
) -> dict[str, str]:
    """A distinct identifier for each name. Those that need no change get theirs first."""
    wanted = {name: legal(ascii_name(name or "root")) for name in names}
    given: dict[str, str] = {}
    for name in sorted(wanted, key=lambda name: wanted[name] != name):
        candidate, count = wanted[name], 1
        while candidate in taken or candidate in given.values():
            count += 1
            candidate = f"{wanted[name]}v{count}"
        given[name] = candidate
    return {name: given[name] for name in wanted}


def remark(text: str) -> str:
    """Text that cannot end a comment or carry it on to the next line, in any of the languages."""
    return printable(text).replace("\\", "/").replace("(*", "( *").replace("*)", "* )")
