"""How a user's name is lettered: gamma1 is a gamma with the subscript 1."""

import re

_NAMES = """
    alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau
    upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
"""
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def name_parts(name: str) -> tuple[str, str]:
    """The stem, with a Greek letter in place of its name, and the subscript, if any."""
    found = re.fullmatch(r"([^\W\d_]+)(?:([0-9]+)|_([^\W_]+))?", name)
    if not found or (found[3] and len(GREEK.get(found[1], found[1])) > 2):
        return name, ""
    return GREEK.get(found[1], found[1]), found[2] or found[3] or ""


def unicode_name(name: str) -> str:
    """The name as plain text, for a figure."""
    stem, subscript = name_parts(name)
    if subscript.isdigit():
        return stem + subscript.translate(_LOWERED)
    return f"{stem}_{subscript}" if subscript else stem


def printable(text: str) -> str:
    """The text on one line, with a space for each control character."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
