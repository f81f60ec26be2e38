"""A sequence of exact numbers, as people type, paste or export one."""

import re
from decimal import Decimal
from fractions import Fraction

from trussform import bounds
from trussform.algebra.parser import quoted
from trussform.algebra.typography import plain
from trussform.errors import InputError, LimitError

_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_NUMBER = re.compile(rf"({_DECIMAL})(?:/({_DECIMAL}))?")
_MOST_TERMS = 10_000


def read_terms(text: str) -> list[Fraction]:
    """Terms are separated by commas, spaces, semicolons or lines. Decimals are exact.

    Brackets, quotes, a header line and a closing "..." are passed over. What could be read in two
    ways, such as a decimal comma or a table of several columns, is refused.
    """
    if len(text) > bounds.FILE_BYTES:
        raise LimitError(f"the terms are longer than {bounds.FILE_BYTES:,} characters.")
    lines = list(enumerate(plain(text).splitlines(), 1))
    _refuse_spreadsheet_marks(lines)
    rows = [(number, row) for number, line in lines if (row := _bare(line))]
    if len(rows) > 1 and not any(map(_NUMBER.fullmatch, _words(rows[0][1]))):
        header, *rows = rows
        if len(rows) > 1 and len(_words(rows[0][1])) > 1 and re.search(r"[,;\t]", header[1]):
            _refuse_table(rows[0][0])
    _refuse_ambiguous(rows)
    terms = [_term(word, number) for number, row in rows for word in _words(row)]
    if not terms:
        raise InputError("there are no terms. Give some, as in 1, 4, 9, 16, 25, 36.")
    if len(terms) > _MOST_TERMS:
        raise LimitError(f"there are more than {_MOST_TERMS:,} terms.")
    return terms


def _refuse_spreadsheet_marks(lines: list[tuple[int, str]]) -> None:
    for number, line in lines:
        if re.fullmatch(r"""\s*(""|'')\s*""", line):
            raise InputError("a term is missing. Fill the empty cell.", line=number)
        if found := re.search(r"\(\s*[0-9.]+\s*\)", line):
            message = f'"{found[0]}" may be a negative number. Write it with or without a minus.'
            raise InputError(message, line=number)


def _bare(line: str) -> str:
    line = re.sub(r"""[\[\]{}()"']""", " ", re.sub(r"#(\s.*)?$", "", line))
    line = re.sub(r"\s*/\s*", "/", re.sub(r"^\s*[^\W\d]\w*\s*:?=", "", line))
    return re.sub(r"[,;\s]+\.{2,3}$", "", line.strip()).strip(",; \t")


def _words(row: str) -> list[str]:
    return re.split(r"\s*[,;]\s*|\s+", row)


def _refuse_table(line: int) -> None:
    raise InputError(
        "this looks like a table of several columns. Give the column of terms alone, and the "
        "first n with --start.",
        line=line,
    )


def _refuse_ambiguous(rows: list[tuple[int, str]]) -> None:
    """A comma between digits is a separator only where nothing else is one."""
    words = [_words(row) for _, row in rows]
    narrow = len(rows) > 2 and all(len(own) <= 2 for own in words)
    for number, row in rows:
        found = re.search(r"-?[0-9]+,[0-9]+", row)
        if found and (narrow or re.search(r"[0-9]\s*;|[0-9]\s+[-+0-9]", row)):
            raise InputError(
                f'"{found[0]}" may have a decimal comma or a thousands separator. '
                "Write a point or a fraction, and keep to one kind of separator.",
                line=number,
            )
    if narrow and all(len(own) == 2 for own in words):
        _refuse_table(rows[0][0])


def _term(word: str, line: int) -> Fraction:
    found = _NUMBER.fullmatch(word)
    if not found:
        what = f"{quoted(word)} is not an exact number" if word else "a term is missing"
        raise InputError(f"{what}. Write terms such as 12, -7/3 or 0.25.", line=line)
    if len(word) > bounds.DIGITS:
        raise LimitError(f"a term has more than {bounds.DIGITS:,} digits.", line=line)
    top, bottom = (Fraction(Decimal(part or 1)) for part in found.groups())
    if not bottom:
        raise InputError(f"{quoted(word)} divides by zero.", line=line)
    return top / bottom
