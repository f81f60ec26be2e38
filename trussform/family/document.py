"""YAML or JSON -> lists, mappings and text, each with its line. No value is ever converted."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from trussform import bounds
from trussform.algebra.typography import DASHES
from trussform.errors import InputError, LimitError

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")


@dataclass(frozen=True)
class Text:
    line: int
    text: str


@dataclass(frozen=True)
class Listing:
    line: int
    items: list["Part"] = field(default_factory=list)


@dataclass(frozen=True)
class Table:
    line: int
    entries: list[tuple[Text, "Part"]] = field(default_factory=list)


Part: TypeAlias = Text | Listing | Table


def read_document(text: str) -> Part:
    """The one document in `text`. An error has a line, but no file yet."""
    stream = YAML(typ="safe", pure=True).parse(_tidy(text))
    try:
        with warnings.catch_warnings(action="ignore"):
            documents = _Composer(stream).documents()
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        for number, line in list(enumerate(text.splitlines()[: mark.line + 1], 1))[-2:]:
            if found := re.match(r"\s*(\w+:)[^\s/]", line):
                message = f'"{found[1]}" needs a space after its colon.'
                raise InputError(message, line=number) from None
        start = error.context_mark
        begun = f" ({error.context} that begins at line {start.line + 1})" if start else ""
        raise InputError(
            f"this is not valid YAML: {error.problem}{begun}. "
            "Check the indentation, the brackets and the quotes.",
            line=mark.line + 1,
        ) from None
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:
        raise InputError(f"this is not valid YAML: {error}", line=1) from None
    if not documents:
        raise InputError("the file is empty. It needs a name, joints, bars and supports.", line=1)
    if len(documents) > 1:
        raise InputError("a second document starts. Keep one to a file.", line=documents[1].line)
    return documents[0]


def _tidy(text: str) -> str:
    text = _SPACES.sub(" ", re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff")))
    _refuse_control(text, 1)
    tab = re.search(r"(?m)^ *\t[ \t]*[^\s#]", text)
    if tab and not text.lstrip().startswith("{"):
        line = text.count("\n", 0, tab.start()) + 1
        raise InputError("the line is indented with a tab. Use spaces.", line=line)
    return re.sub(rf"(?m)^( *)[{DASHES}•] ", r"\1- ", text.replace("\t", " "))


def _refuse_control(text: str, line: int) -> None:
    if found := _CONTROL.search(text):
        raise InputError(
            f"there is a control character, U+{ord(found[0]):04X}. Delete it.",
            line=line + text.count("\n", 0, found.start()),
        )


class _Composer:
    def __init__(self, stream: Iterator[Any]) -> None:
        self._stream = stream
        self._anchors: dict[str, tuple[Part, int]] = {}
        self._weight = 0

    def documents(self) -> list[Part]:
        parts = [
            self._part(next(self._stream), 0)
            for event in self._stream
            if isinstance(event, events.DocumentStartEvent)
        ]
        return [part for part in parts if not isinstance(part, Text) or part.text]

    def _part(self, event: Any, depth: int) -> Part:
        line, before = event.start_mark.line + 1, self._weight
        if depth > bounds.YAML_DEPTH:
            raise LimitError(f"the file nests over {bounds.YAML_DEPTH} levels deep.", line=line)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(f'the alias "*{event.anchor}" has no anchor before it.', line=line)
            part, weight = self._anchors[event.anchor]
            self._weigh(weight, line)
            return part
        if event.ctag is not None:
            raise InputError("a family file takes no YAML tags. Delete this one.", line=line)
        self._weigh(1, line)
        if isinstance(event, events.ScalarEvent):
            part = self._text(event, line)
        else:
            items = [self._part(item, depth + 1) for item in self._until_end()]
            listed = isinstance(event, events.SequenceStartEvent)
            part = Listing(line, items) if listed else _table(line, items)
        if event.anchor:
            self._anchors[event.anchor] = (part, self._weight - before)
        return part

    def _text(self, event: Any, line: int) -> Text:
        # JSON writes a character beyond U+FFFF as two escapes.
        text = event.value.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
        _refuse_control(text, line)
        self._weigh(len(text) // 10, line)
        return Text(line, "" if not event.style and text in ("~", "null") else text.strip())

    def _until_end(self) -> Iterator[Any]:
        while not isinstance(event := next(self._stream), events.CollectionEndEvent):
            yield event

    def _weigh(self, weight: int, line: int) -> None:
        self._weight += weight
        if self._weight > bounds.YAML_NODES:
            raise LimitError(
                f"with its aliases written out, the file has over {bounds.YAML_NODES:,} items.",
                line=line,
            )


def _table(line: int, items: list[Part]) -> Table:
    table = Table(line)
    seen: dict[str, int] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, Text):
            raise InputError("a key must be a name, not a list or a mapping.", line=key.line)
        if key.text.isdigit() and isinstance(value, Text) and not value.text and table.entries:
            raise InputError(
                f'the value of "{table.entries[-1][0].text}" seems to have a decimal comma. '
                "Write a point, as in 0.5.",
                line=key.line,
            )
        if key.text in seen:
            raise InputError(
                f'the key "{key.text}" is repeated; line {seen[key.text]} has it too. '
                "Join the two, or rename one.",
                line=key.line,
            )
        seen[key.text] = key.line
        table.entries.append((key, value))
    return table


def entries(part: Part | None, what: str, example: str) -> list[tuple[Text, Part]]:
    """The entries of a mapping, which may be absent or empty."""
    if isinstance(part, Table):
        return part.entries
    if part is None or part in (Text(part.line, ""), Listing(part.line)):
        return []
    raise InputError(f"{what} must be a mapping, such as {example}.", line=part.line)


def texts(part: Part | None, what: str) -> list[Text]:
    """The statements of a list. One statement may stand for a list of one."""
    if part is None:
        return []
    items = part.items if isinstance(part, Listing) else [part]
    return [item for item in (scalar(item, f"each item of {what}") for item in items) if item.text]


def scalar(part: Part, what: str) -> Text:
    if not isinstance(part, Text):
        kind = "a list" if isinstance(part, Listing) else 'a mapping (is there a stray ": "?)'
        raise InputError(f"{what} must be one line of text, but this is {kind}.", line=part.line)
    return part
