"""One thing to be induced, such as a result or the pattern of mechanisms, and its terms so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from trussform.formula import Size, Span
from trussform.induction.closed import Rule, Table, predict
from trussform.induction.regions import Box

Key = tuple[int, ...]  # a size, in the order of the parameters


def key_of(size: Size) -> Key:
    return tuple(size.values())


@dataclass(frozen=True)
class Channel:
    names: tuple[str, ...]
    tables: Mapping[Key, Table]
    failures: Mapping[Key, str] = field(default_factory=dict)
    # Whether predicted coefficients stand for the same value as the term at a size.
    same: Callable[[Table, Key], bool] | None = None
    constant: bool = False  # look only for values that stay the same

    def size(self, key: Key) -> Size:
        return dict(zip(self.names, key, strict=True))

    def obeys(self, rule: Rule, key: Key) -> bool:
        predicted = predict(rule, self.size(key))
        if predicted is None:
            return False
        return predicted == self.tables[key] or bool(self.same and self.same(predicted, key))

    def known_in(self, box: Box) -> list[Key]:
        spans = list(box.values())
        return sorted(key for key in self.tables if all(map(Span.__contains__, spans, key)))


@dataclass(frozen=True)
class Piece:
    """What is known of one box: a confirmed rule, or the sizes to solve next, or why neither."""

    box: Box
    rule: Rule | None = None
    fitted: tuple[Key, ...] = ()
    needs: tuple[Key, ...] = ()
    reason: str | None = None
