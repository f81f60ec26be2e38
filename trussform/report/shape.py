"""Stored expressions as trees in the shape that they were written in, for all that prints them."""

from decimal import Context, Decimal
from functools import lru_cache

from flint import fmpz

from trussform.algebra.parser import parse_stored
from trussform.algebra.tree import PI, Call, Name, Node, Number, Op

TRUE = Name("True")
_OPERATORS = {"Eq": "=", "Ne": "!=", "Mod": "mod"}


@lru_cache(maxsize=1024)
def tree_of(text: str) -> Node:
    """Eq, Ne and Mod become operators, and a product's minus sign moves to its front."""
    return _tidied(parse_stored(text))


def _tidied(node: Node) -> Node:
    match node:
        case Name("pi"):
            return PI
        case Call(function, args):
            args = tuple(map(_tidied, args))
            return (
                Op(_OPERATORS[function], args) if function in _OPERATORS else Call(function, args)
            )
        case Op("//", args):
            return Call("floor", (_tidied(Op("/", args)),))
        case Op(op, args):
            first, *rest = map(_tidied, args)
            if op in ("*", "/") and isinstance(first, Op) and first.op == "neg":
                return Op("neg", (Op(op, (first.args[0], *rest)),))
            return Op(op, (first, *rest))
    return node


def digits_of(number: Number) -> tuple[str, int]:
    """The digits of a number as they were written, and the power of ten that goes with them."""
    value = number.value
    if not number.decimal:
        return str(fmpz(value.numerator)), 0
    rounded = Context(prec=17).divide(Decimal(value.numerator), Decimal(value.denominator))
    exponent = 0 if not value or -5 < rounded.adjusted() < 12 else rounded.adjusted()
    digits = f"{rounded.scaleb(-exponent).normalize():f}"
    return digits if "." in digits else f"{digits}.0", exponent


def branches_of(node: Node) -> list[tuple[Node, Node]]:
    """The value and the condition of each branch of a Piecewise. The first that fits holds."""
    if isinstance(node, Call) and node.function == "Piecewise":
        return [(pair.args[0], pair.args[1]) for pair in node.args if isinstance(pair, Op)]
    return [(node, TRUE)]
