"""Formulas as LaTeX: a passage to paste into a paper, or a whole document."""

import unicodedata
from collections.abc import Iterable, Iterator

from trussform.family.model import Family
from trussform.formula import Derivation
from trussform.report import typeset
from trussform.report.exports import outline
from trussform.report.exports.outline import Block, Display, Inline, Math, Recurs
from trussform.report.notation import GREEK_COMMANDS, latex_text

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath}
\allowdisplaybreaks
\sloppy
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}"""
# The Cyrillic font of the AMS comes with every TeX, unlike the T2A encoding.
_CYRILLIC_FONT = r"\DeclareFontFamily{U}{wncy}{}\DeclareFontShape{U}{wncy}{m}{n}{<->wncyr10}{}"
_CYRILLIC = dict(zip("АБВГДЕЗИКЛМНОПРСТУФХЦЧШЩЫЬЪ", b"ABVGDEZIKLMNOPRSTUFHCQXWY^_", strict=True))
_CYRILLIC |= {letter.lower(): code + 32 for letter, code in _CYRILLIC.items()}
_CYRILLIC |= dict(
    zip(
        "ЭІЄэієЮЖЙЁюжйёЯя",
        (3, 4, 5, 11, 12, 13, 16, 17, 18, 19, 24, 25, 26, 27, 23, 31),
        strict=True,
    )
)
_BUILT_IN = "ßæÆøØœŒłŁ–—‘’“”"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c"


def latex_passage(derivation: Derivation) -> str:
    """It needs the amsmath package."""
    passages = []
    for name, formula in derivation.results.items():
        heading = rf"\paragraph{{{latex_text(name)}}} {latex_text(formula.statement)}"
        blocks = outline.formula_blocks(name, formula, evidence=False)
        passages.append(f"{heading}\n\n{latex_blocks(blocks)}")
    return "\n\n".join(passages) + "\n"


def latex_report(derivation: Derivation, family: Family | None) -> str:
    """For pdfLaTeX."""
    about = [latex_text(text) for text in (family.title, family.source) if text] if family else []
    parts = [
        rf"\section*{{{latex_text(outline.title_of(derivation))}}}",
        *about,
        r"\subsection*{Method}",
        latex_blocks(outline.method_blocks(derivation)),
    ]
    for name, formula in derivation.results.items():
        parts += [rf"\subsection*{{{latex_text(name)}}}", latex_text(formula.statement)]
        parts.append(latex_blocks(outline.formula_blocks(name, formula, evidence=True)))
    body = "\n\n".join(parts)
    return "\n".join([_PREAMBLE, *_letters(body), r"\begin{document}", body, "\\end{document}\n"])


def latex_blocks(blocks: Iterable[Block]) -> str:
    text = ""
    for block in blocks:
        if isinstance(block, Display):
            text += "\n" + typeset.equations_latex(block.equations)
        else:
            text += "\n\n" + "".join(map(_inline, block.parts)).strip()
    return text.strip()


def _inline(part: Inline) -> str:
    match part:
        case Math(text):
            return typeset.condition_latex(text)
        case Recurs(name, recurrence):
            return f"${typeset.recurrence_latex(name, recurrence)}$"
    return latex_text(part)


def _letters(text: str) -> Iterator[str]:
    """A definition for each character that pdfLaTeX would stop at. The rarest show their code."""
    letters = sorted(letter for letter in set(text) if not _is_built_in(letter))
    if any(letter in _CYRILLIC for letter in letters):
        yield _CYRILLIC_FONT
    for letter in letters:
        code = f"{ord(letter):04X}"
        if letter in GREEK_COMMANDS:
            meaning = rf"\ensuremath{{{GREEK_COMMANDS[letter]}}}"
        elif letter in _CYRILLIC:
            meaning = rf"{{\usefont{{U}}{{wncy}}{{m}}{{n}}\char{_CYRILLIC[letter]}}}"
        else:
            meaning = f"[U+{code}]"
        yield rf"\DeclareUnicodeCharacter{{{code}}}{{{meaning}}}"


def _is_built_in(letter: str) -> bool:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    accented = ord(letter) < 0x180 and base.isascii() and all(mark in _ACCENTS for mark in marks)
    return accented or letter in _BUILT_IN
