"""The marks of written mathematics, in LaTeX and in MathML. Both escape all text they are given."""

from collections.abc import Sequence
from html import escape
from typing import Protocol

from trussform.algebra.typography import appearance
from trussform.report.lettering import GREEK, name_parts, printable

# The key, then the sign in LaTeX and in Unicode.
_SIGNS = {
    "+": (" + ", "+"),
    "-": (" - ", "−"),
    "neg": ("-", "−"),
    "beside": (r"\,", "\u2062"),
    "*": (r" \cdot ", "⋅"),
    "/": (r" \big/ ", "/"),
    "slash": ("/", "/"),
    ",": (r",\ ", ","),
    "=": (" = ", "="),
    "!=": (r" \ne ", "≠"),
    "<": (" < ", "<"),
    "<=": (r" \le ", "≤"),
    ">": (" > ", ">"),
    ">=": (r" \ge ", "≥"),
    "~": (r" \sim ", "∼"),
    "mod": (r" \bmod ", "mod"),
}
_FENCES = {"⌊": r"\lfloor ", "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil "}
_SPECIALS = {letter: "\\" + letter for letter in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": "'",
    "[": "{[}",
    "]": "{]}",
    "-": "-{}",
}
GREEK_COMMANDS = {letter: "\\" + name for name, letter in GREEK.items()} | {"ς": r"\varsigma"}
GREEK_COMMANDS |= {letter: rf"\mathrm{{{appearance(letter)}}}" for letter in "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο"}


def latex_text(text: str) -> str:
    """Any text, as LaTeX that prints it and does nothing else."""
    escaped = "".join(_SPECIALS.get(letter, letter) for letter in printable(text))
    return escaped.replace("-{}-", "-\0-").replace("-{}", "-").replace("\0", "{}")


class Notation(Protocol):
    def name(self, name: str) -> str: ...
    def number(self, digits: str) -> str: ...
    def words(self, text: str) -> str: ...
    def function(self, name: str) -> str: ...
    def sign(self, key: str) -> str: ...
    def fraction(self, top: str, bottom: str) -> str: ...
    def power(self, base: str, exponent: str) -> str: ...
    def root(self, body: str) -> str: ...
    def fenced(self, body: str, fences: str = "()") -> str: ...
    def fence(self, fence: str) -> str:
        """One half of a pair that a line break may come between."""

    def summation(self, over: str) -> str: ...
    def branches(self, rows: Sequence[tuple[str, str]]) -> str: ...


class Latex:
    """Needs the amsmath package."""

    def name(self, name: str) -> str:
        stem, subscript = name_parts(name)
        lowered = subscript if subscript.isdigit() else self._letters(subscript)
        return self._letters(stem) + (f"_{{{lowered}}}" if subscript else "")

    def _letters(self, text: str) -> str:
        if text in GREEK_COMMANDS:
            return GREEK_COMMANDS[text]
        if text.isascii() and text.replace("_", "").isalnum():
            return text if len(text) == 1 and text != "_" else rf"\mathit{{{latex_text(text)}}}"
        letters = (
            rf"\ensuremath{{{GREEK_COMMANDS[each]}}}"
            if each in GREEK_COMMANDS
            else latex_text(each)
            for each in text
        )
        return rf"\text{{{''.join(letters)}}}"

    def number(self, digits: str) -> str:
        return digits

    def words(self, text: str) -> str:
        return rf"\text{{{latex_text(text)}}}"

    def function(self, name: str) -> str:
        return rf"\operatorname{{{latex_text(name)}}}"

    def sign(self, key: str) -> str:
        return _SIGNS[key][0]

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"

    def root(self, body: str) -> str:
        return rf"\sqrt{{{body}}}"

    def fenced(self, body: str, fences: str = "()") -> str:
        left, right = (_FENCES.get(fence, fence) for fence in fences)
        return rf"\left{left}{body}\right{right}"

    def fence(self, fence: str) -> str:
        return rf"\Big{_FENCES.get(fence, fence)}"

    def summation(self, over: str) -> str:
        return rf"\sum_{{{over}}}"

    def branches(self, rows: Sequence[tuple[str, str]]) -> str:
        body = r" \\ ".join(f"{value} & {condition}" for value, condition in rows)
        return rf"\begin{{cases}} {body} \end{{cases}}"


class MathML:
    """MathML Core, which browsers show without scripts or fonts from elsewhere."""

    def name(self, name: str) -> str:
        stem, subscript = name_parts(name)
        if not subscript:
            return self._letters(stem)
        lowered = self.number(subscript) if subscript.isdigit() else self._letters(subscript)
        return f"<msub>{self._letters(stem)}{lowered}</msub>"

    def _letters(self, text: str) -> str:
        """A word is set upright, so it needs room around it to be told from its neighbours."""
        letters = f"<mi>{escape(printable(text))}</mi>"
        room = '<mspace width="0.1em"></mspace>'
        return letters if len(text) == 1 else f"<mrow>{room}{letters}{room}</mrow>"

    def number(self, digits: str) -> str:
        return f"<mn>{escape(digits)}</mn>"

    def words(self, text: str) -> str:
        return f"<mtext>{escape(printable(text)).replace(' ', '&#160;')}</mtext>"

    def function(self, name: str) -> str:
        return f"<mi>{escape(name)}</mi>"

    def sign(self, key: str) -> str:
        form = {"neg": ' form="prefix"', "+": ' form="infix"', "-": ' form="infix"'}.get(key, "")
        return f"<mo{form}>{escape(_SIGNS[key][1])}</mo>"

    def fraction(self, top: str, bottom: str) -> str:
        return f"<mfrac><mrow>{top}</mrow><mrow>{bottom}</mrow></mfrac>"

    def power(self, base: str, exponent: str) -> str:
        return f"<msup><mrow>{base}</mrow><mrow>{exponent}</mrow></msup>"

    def root(self, body: str) -> str:
        return f"<msqrt>{body}</msqrt>"

    def fenced(self, body: str, fences: str = "()") -> str:
        return f"<mrow><mo>{fences[0]}</mo><mrow>{body}</mrow><mo>{fences[1]}</mo></mrow>"

    def fence(self, fence: str) -> str:
        return f'<mo stretchy="false" lspace="0" rspace="0">{fence}</mo>'

    def summation(self, over: str) -> str:
        return f"<munder><mo>∑</mo><mrow>{over}</mrow></munder>"

    def branches(self, rows: Sequence[tuple[str, str]]) -> str:
        body = "".join(f"<mtr><mtd>{value}</mtd><mtd>{when}</mtd></mtr>" for value, when in rows)
        return f"<mrow><mo>{{</mo><mtable>{body}</mtable></mrow>"
