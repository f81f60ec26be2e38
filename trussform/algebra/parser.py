"""Text -> expression tree."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from trussform import bounds
from trussform.algebra.tree import FUNCTIONS, Call, Name, Node, Number, Op, depth, spell
from trussform.algebra.typography import foreign_letter, plain
from trussform.errors import InputError, LimitError

GRAMMAR = files("trussform.algebra").joinpath("expression.lark").read_text(encoding="utf-8")

_SPELLINGS = {"==": "=", "<>": "!=", "%": "mod"}


@v_args(inline=True)
class ExpressionBuilder(Transformer[Token, Any]):
    """Builds the tree of each rule in expression.lark."""

    digits = bounds.DIGITS

    def number(self, token: Token) -> Node:
        mantissa, _, exponent = token.lower().partition("e")
        if len(exponent) > 7 or len(mantissa) + abs(int(exponent or 0)) > self.digits:
            raise LimitError(f"the number {quoted(token)} has more than {self.digits:,} digits.")
        return Number(Fraction(Decimal(str(token))), decimal=not token.isdigit())

    def name(self, token: Token) -> Node:
        return Name(str(token))

    def call(self, token: Token, *args: Node) -> Node:
        return Call(token.lower() if token.lower() in FUNCTIONS else str(token), args)

    def bracket(self, node: Node) -> Node:
        return replace(node, bare=False) if isinstance(node, Op) else node

    def pair(self, *args: Node) -> Node:
        return Op("pair", args)

    def scale(self, factor: Node, node: Node) -> Node:
        return Op("*", (factor, node), bare=True)

    def power(self, base: Node, exponent: Node) -> Node:
        return _binary("^", base, exponent)

    def plus(self, _: Token, node: Node) -> Node:
        return node

    def minus(self, _: Token, node: Node) -> Node:
        return Op("neg", (node,), bare=isinstance(node, Op) and node.bare)

    def multiply(self, first: Node, *rest: Any) -> Node:
        factors = [first]
        for sign, node in zip(rest[::2], rest[1::2], strict=True):
            if sign == "*":
                factors.append(node)
            else:
                factors = [_binary(_SPELLINGS.get(sign, sign.lower()), _product(factors), node)]
        return _product(factors)

    def add(self, first: Node, *rest: Any) -> Node:
        pairs = zip(rest[::2], rest[1::2], strict=True)
        return Op("+", (first, *(n if sign == "+" else Op("neg", (n,)) for sign, n in pairs)))

    def compare(self, *parts: Any) -> Node:
        links = tuple(
            Op(_SPELLINGS.get(parts[at], str(parts[at])), (parts[at - 1], parts[at + 1]))
            for at in range(1, len(parts), 2)
        )
        return links[0] if len(links) == 1 else Op("and", links)

    def negate(self, node: Node) -> Node:
        return Op("not", (node,))

    def all_of(self, *args: Node) -> Node:
        return Op("and", args)

    def any_of(self, *args: Node) -> Node:
        return Op("or", args)


class _StoredBuilder(ExpressionBuilder):
    digits = bounds.RESULT_DIGITS


def _product(factors: list[Node]) -> Node:
    """One flat product, so that 2i*a and 2*i*a are the same tree."""
    if len(factors) == 1:
        return factors[0]
    groups = (f.args if isinstance(f, Op) and f.op == "*" else (f,) for f in factors)
    return Op("*", tuple(factor for group in groups for factor in group))


def _binary(op: str, left: Node, right: Node) -> Node:
    if op != "mod" and isinstance(right, Op) and right.bare:
        check_depth(left, right)
        product = right
        while product.op == "neg" and isinstance(product.args[0], Op):
            product = product.args[0]
        factor, rest = product.args
        factor = factor if product is right else Op("neg", (factor,))
        whole, first = spell(Op(op, (left, right))), spell(Op(op, (left, factor)))
        raise InputError(
            f"this has two readings, {whole} and ({first})*{spell(rest, 7)}. "
            "Write the one that you mean."
        )
    return Op(op, (left, right))


def check_depth(*nodes: Node) -> None:
    if any(depth(node) > bounds.EXPRESSION_DEPTH for node in nodes):
        raise LimitError(f"the expression nests more than {bounds.EXPRESSION_DEPTH} levels deep.")


def quoted(text: str, width: int = 90) -> str:
    """The text in quotes, cut short for a message."""
    return f'"{text}"' if len(text) <= width else f'"{text[:width]}..."'


def parse_with(parser: Lark, text: str, start: str, example: str) -> Any:
    """Parse one statement. An error quotes it, and shows `example` as the form to follow."""
    if len(text) > bounds.STATEMENT_CHARACTERS:
        raise LimitError(f"a statement is over {bounds.STATEMENT_CHARACTERS:,} characters long.")
    return _parse(parser, plain(text).strip(), start, example)


def _parse(parser: Lark, text: str, start: str, example: str) -> Any:
    try:
        return parser.parse(text, start=start)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        cause = _cause(text, len(text) if ended else error.pos_in_stream or 0)
        raise InputError(f"cannot read {quoted(text)}: {cause} Example: {example}") from None
    except InputError as error:
        raise type(error)(f"in {quoted(text)}, {error.message}") from None


def _cause(text: str, at: int) -> str:
    before, rest = text[:at].rstrip(), text[at:].strip()
    if re.search(r"\d$", before) and re.match(r",\d", rest):
        return "it has a decimal comma. Write a point, as in 0.5."
    for opening, closing in ("()", "[]"):
        if text.count(opening) != text.count(closing):
            return f'"{opening}" and "{closing}" do not pair up.'
    if not rest:
        return "it ends too soon."
    word = re.match(r"\w+|.", rest, re.DOTALL)
    found = word[0] if word else rest
    where = f"after {quoted(before[-30:])}" if before else "at its start"
    if foreign_letter(found):
        return f"{quoted(found)} {where} has {foreign_letter(found)}. Retype it."
    if re.search(r"[\w)]$", before) and (found == "(" or (found.isalpha() and len(found) == 1)):
        return f"{quoted(found)} does not fit {where}. If it is a factor, put * before it."
    return f"{quoted(found)} does not fit {where}."


@cache
def _parser(builder: type[ExpressionBuilder]) -> Lark:
    return Lark(GRAMMAR, parser="lalr", start="expression", transformer=builder())


def parse(text: str) -> Node:
    """The tree of an expression that a user wrote."""
    node: Node = parse_with(_parser(ExpressionBuilder), text, "expression", "3(n-1)^2*a/2")
    check_depth(node)
    return node


def parse_stored(text: str) -> Node:
    """The tree of an expression that Trussform printed, which may be of any length."""
    node: Node = _parse(_parser(_StoredBuilder), text, "expression", "3*(n - 1)**2")
    return node
