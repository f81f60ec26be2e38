"""Bytes -> text, for files as editors on any system save them."""

import codecs
import re

from trussform import bounds
from trussform.errors import InputError, LimitError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that are letters in both code pages. 0xD7 and 0xF7 are × and ÷ in Windows-1252.
_LETTER = rb"[\xc0-\xd6\xd8-\xf6\xf8-\xff]"


def check_length(length: int, filename: str) -> None:
    if length > bounds.FILE_BYTES:
        raise LimitError(f"the file is larger than {bounds.FILE_BYTES:,} bytes.", filename)


def decode(data: bytes, filename: str) -> str:
    """The text, from UTF-8, UTF-16, UTF-32, Windows-1251 or Windows-1252, with plain newlines."""
    check_length(len(data), filename)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"this is not text in {encoding}. Save the file as UTF-8.", filename, line
        ) from None
    return re.sub(r"\r+\n|\r", "\n", text)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 5:
        return "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Cyrillic letters stand beside each other, and accented ones beside plain Latin letters."""
    cyrillic = len(re.findall(_LETTER + rb"(?=" + _LETTER + rb")", data))
    western = len(re.findall(rb"[A-Za-z]" + _LETTER + rb"|" + _LETTER + rb"[A-Za-z]", data))
    if cyrillic != western:
        return "cp1251" if cyrillic > western else "cp1252"
    statements = re.sub(rb"(?im)^\W*(title|source)\b.*|#.*", b"", data)
    return "cp1251" if re.search(_LETTER, statements) else "cp1252"
