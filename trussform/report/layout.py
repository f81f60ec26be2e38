"""An expression tree as written mathematics, whole or in pieces between which a line may break."""

from typing import NamedTuple

from trussform.algebra.tree import COMPARISONS, Call, Name, Node, Number, Op, number
from trussform.report.notation import Notation
from trussform.report.shape import TRUE, branches_of, digits_of

_BINDING = {"or": 1, "and": 2, "not": 3, "mod": 5, "+": 6, "neg": 6, "*": 7, "/": 7, "^": 8}
_BINDING |= dict.fromkeys(COMPARISONS, 4)
_SUM, _PRODUCT, _ATOM = 6, 7, 9
_FENCES = {"Abs": "||", "floor": "⌊⌋", "ceiling": "⌈⌉"}
_FUNCTIONS = {"Max": "max", "Min": "min", "atan": "arctan", "log": "ln", "sign": "sgn"}


class Piece(NamedTuple):
    markup: str
    width: float  # roughly, in letters


def width_of(node: Node) -> float:
    match node:
        case Number():
            digits, exponent = digits_of(node)
            return len(digits) + 5 * bool(exponent)
        case Name(name):
            return min(len(name), 3) + 0.4
        case Op("/", (top, bottom)):
            return max(width_of(top), width_of(bottom)) + 0.5
        case Op("^", (base, exponent)):
            return width_of(base) + 0.7 * width_of(exponent)
        case Op("*" | "neg", args):
            return sum(map(width_of, args))
    return sum(width_of(arg) + 2 for arg in node.args)


def _binding(node: Node) -> int:
    if isinstance(node, Op):
        return _BINDING[node.op]
    if isinstance(node, Call) and node.function == "RootSum":
        return _SUM
    return _PRODUCT if isinstance(node, Number) and digits_of(node)[1] else _ATOM


def _starts_with_digit(node: Node) -> bool:
    """Or with a fraction, which after a number would read as a mixed number."""
    if isinstance(node, Op) and node.op in ("*", "^"):
        return _starts_with_digit(node.args[0])
    return isinstance(node, Number) or (isinstance(node, Op) and node.op == "/")


class Layout:
    """`room` is the width, in letters, beyond which an expression is cut into pieces."""

    def __init__(self, notation: Notation, room: float) -> None:
        self.notation, self._room = notation, room

    def whole(self, node: Node, binding: int = 0) -> str:
        markup = self._bare(node)
        return self.notation.fenced(markup) if _binding(node) < binding else markup

    def pieces(self, node: Node, binding: int = 0) -> list[Piece]:
        if width_of(node) <= self._room:
            return [Piece(self.whole(node, binding), width_of(node) + 2)]
        cut = self._cut(node)
        return self._fenced(cut) if _binding(node) < binding else cut

    def _bare(self, node: Node) -> str:
        write = self.notation
        match node:
            case Number():
                digits, exponent = digits_of(node)
                if not exponent:
                    return write.number(digits)
                size = write.sign("neg") * (exponent < 0) + write.number(str(abs(exponent)))
                return (
                    write.number(digits) + write.sign("*") + write.power(write.number("10"), size)
                )
            case Name("True" | "False" as truth):
                return write.words("always" if truth == "True" else "never")
            case Name(name):
                return write.name(name)
            case Call():
                return self._call(node)
            case Op("/", (top, bottom)):
                return write.fraction(self.whole(top), self.whole(bottom))
            case Op("^", (base, exponent)):
                return write.power(self.whole(base, _ATOM), self._exponent(exponent))
        return "".join(sign + self.whole(arg, binding) for sign, arg, binding in self._links(node))

    def _exponent(self, node: Node) -> str:
        match node:
            case Op("/", (Number() as top, Number() as bottom)):
                return self.whole(top) + self.notation.sign("slash") + self.whole(bottom)
        return self.whole(node)

    def _links(self, node: Op) -> list[tuple[str, Node, int]]:
        """Each operand, with the sign before it and how tightly it must bind."""
        write, (first, *rest) = self.notation, node.args
        match node.op:
            case "neg":
                return [(write.sign("neg"), first, _PRODUCT)]
            case "not":
                return [(write.words("not "), first, _ATOM)]
            case "+":
                return [("", first, _SUM), *map(self._summand, rest)]
            case "*":
                signs = [write.sign("*" if _starts_with_digit(arg) else "beside") for arg in rest]
                return [(s, arg, _PRODUCT) for s, arg in zip(["", *signs], node.args, strict=True)]
            case "and" | "or":
                sign, binding = write.words(f" {node.op} "), _BINDING["not"]
            case "mod":
                sign, binding = write.sign("mod"), _ATOM
            case _:
                sign, binding = write.sign(node.op), _BINDING["mod"]
        return [("", first, binding), *((sign, arg, binding) for arg in rest)]

    def _summand(self, node: Node) -> tuple[str, Node, int]:
        if isinstance(node, Op) and node.op == "neg":
            return self.notation.sign("-"), node.args[0], _PRODUCT
        return self.notation.sign("+"), node, _SUM

    def _call(self, node: Call) -> str:
        write = self.notation
        match node:
            case Call("pi", ()):
                return write.name("pi")
            case Call("sqrt", (body,)):
                return write.root(self.whole(body))
            case Call(function, (body,)) if function in _FENCES:
                return write.fenced(self.whole(body), _FENCES[function])
            case Call("RootSum", (polynomial, Call("Lambda", (_, body)))):
                over = self.whole(Op("=", (polynomial, number(0))))
                return write.summation(over) + self.whole(body, _PRODUCT)
            case Call("Piecewise", _):
                rows = enumerate(branches_of(node))
                return write.branches([(self.whole(v), self.guard(c, at)) for at, (v, c) in rows])
        args = write.sign(",").join(map(self.whole, node.args))
        return write.function(_FUNCTIONS.get(node.function, node.function)) + write.fenced(args)

    def guard(self, condition: Node, position: int) -> str:
        """The condition of a branch, which counts only where those before it fail."""
        if condition == TRUE:
            return self.notation.words("otherwise")
        return self.notation.words("else if " if position else "if ") + self.whole(condition)

    def _cut(self, node: Node) -> list[Piece]:
        write = self.notation
        match node:
            case Op("/", (top, bottom)):
                return self._cut_fraction(top, bottom)
            case Call("sqrt", (body,)):
                return self._cut(Op("^", (body, Op("/", (number(1), number(2))))))
            case Op("^", (base, exponent)) if width_of(base) > self._room / 2:
                *start, last = led(write.fence("("), self.pieces(base))
                closing = write.power(write.fence(")"), self._exponent(exponent))
                return [*start, Piece(last.markup + closing, last.width + 3)]
            case Call(function, (body,)) if function in _FENCES:
                return self._fenced(self.pieces(body), _FENCES[function])
            case Call("Max" | "Min" as function, (first, *rest)):
                others = (piece for arg in rest for piece in led(write.sign(","), self.pieces(arg)))
                listed = self._fenced([*self.pieces(first), *others])
                return led(write.function(_FUNCTIONS[function]), listed)
            case Op(op) if op != "^":
                links = self._links(node)
                return [p for sign, arg, own in links for p in led(sign, self.pieces(arg, own))]
        return [Piece(self.whole(node), width_of(node))]

    def _cut_fraction(self, top: Node, bottom: Node) -> list[Piece]:
        """A long sum comes out from above the line, as it does in a paper."""
        if width_of(bottom) > self._room:
            below = led(self.notation.sign("/"), self.pieces(bottom, _ATOM))
            return self._fenced([*self.pieces(top, _PRODUCT), *below], "[]")
        factors = top.args if isinstance(top, Op) and top.op == "*" else (top,)
        long = [each for each in factors if _binding(each) < _PRODUCT or width_of(each) > 8]
        short = [each for each in factors if each not in long] or [number(1)]
        front = Op("/", (Op("*", tuple(short)) if short[1:] else short[0], bottom))
        after = (led(self.notation.sign("beside"), self.pieces(each, _PRODUCT)) for each in long)
        return [Piece(self.whole(front), width_of(front)), *(p for own in after for p in own)]

    def _fenced(self, pieces: list[Piece], fences: str = "()") -> list[Piece]:
        *start, last = led(self.notation.fence(fences[0]), pieces)
        return [*start, Piece(last.markup + self.notation.fence(fences[1]), last.width + 1)]


def led(markup: str, pieces: list[Piece], width: float = 0.5) -> list[Piece]:
    """The pieces, with some markup at the front of the first."""
    first, *rest = pieces
    return [Piece(markup + first.markup, first.width + width), *rest]
