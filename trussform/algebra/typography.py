"""Characters that word processors put in place of the plain ones, and letters that look alike."""

import re
import unicodedata

DASHES = "‐‑‒–—―−"

_PLAIN = str.maketrans(
    dict.fromkeys(DASHES, "-")
    | dict.fromkeys("×·⋅∗∙", "*")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad", "")
    | {"÷": "/", "⁄": "/", "≥": ">=", "≤": "<=", "⩾": ">=", "⩽": "<=", "≠": "!="}
    | {"→": "->", "∞": "oo", "…": "..", "√": "sqrt", "µ": "μ"}
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_LATIN = str.maketrans(
    "аеорсухіјѕкАВЕКМНОРСТХУІЈЅΑΒΕΖΗΙΚΜΝΟΡΤΥΧο",
    "aeopcyxijskABEKMHOPCTXYIJSABEZHIKMNOPTYXo",
)


def plain(text: str) -> str:
    """The statement with plain operators and spaces."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text).translate(_PLAIN)
    return re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda run: "^" + run[0].translate(_RAISED), text)


def appearance(name: str) -> str:
    """The Latin name that this one cannot be told from on a screen."""
    return name.translate(_LATIN)


def foreign_letter(name: str) -> str:
    """The first letter that only looks Latin, described, or "" if there is none."""
    for letter in name:
        if appearance(letter) != letter:
            return f'the {unicodedata.name(letter).split()[0].title()} letter "{letter}"'
    return ""
