"""The remedy for a name that is not known."""

from collections.abc import Collection
from difflib import get_close_matches

from trussform.algebra.typography import appearance, foreign_letter

_LISTED = 16


def suggestion(name: str, known: Collection[str], *, products: bool = False) -> str:
    """A sentence that offers the likeliest meaning of `name`, or lists the choices."""
    for other in known:
        if appearance(other) == appearance(name):
            odd = name if foreign_letter(name) else other
            return f'It looks like "{other}", but "{odd}" has {foreign_letter(odd)}. Retype it.'
    factors = _as_product(name, known) if products else None
    if factors:
        return f"For a product, write {'*'.join(factors)}."
    close = [other for other in known if other.lower() == name.lower()]
    if len(name) > 2:
        close += get_close_matches(name, list(known), n=1)
    if close:
        return f'Did you mean "{close[0]}"?'
    if not known:
        return "The file declares none."
    more = ", and more" if len(known) > _LISTED else ""
    return f"Choose from: {', '.join(list(known)[:_LISTED])}{more}."


def _as_product(name: str, known: Collection[str]) -> list[str] | None:
    splits: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(name), 40) + 1):
        for start, factors in list(splits.items()):
            if name[start:end] in known:
                splits.setdefault(end, [*factors, name[start:end]])
    return splits.get(len(name))
