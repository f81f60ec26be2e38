"""The `--sizes` of a campaign."""

import re
from collections.abc import Mapping

from trussform import bounds
from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.algebra.typography import plain
from trussform.errors import InputError, LimitError

_RANGE = re.compile(r"\s*(\w+)\s*=\s*(-?[0-9]{1,30})\s*(?:\.{2,3}\s*(-?[0-9]{1,30})\s*)?")


def listed_sizes(text: str, parameters: Mapping[str, int]) -> dict[str, range]:
    """The values of each free parameter, from text such as "n=1..500, m=2"."""
    ranges = {}
    for part in plain(text).split(","):
        found = _RANGE.fullmatch(part)
        if not found:
            raise InputError(
                f"--sizes {quoted(text)} must give each parameter one range, as in n=1..500, m=2."
            )
        name, first, last = found[1], int(found[2]), int(found[3] or found[2])
        if name not in parameters:
            remedy = suggestion(name, parameters) if parameters else "None is left free."
            raise InputError(f'--sizes: "{name}" is not a free parameter. {remedy}')
        if name in ranges:
            raise InputError(f"--sizes gives {name} twice.")
        if first < parameters[name] or last < first:
            raise InputError(
                f"--sizes {quoted(part)} must run upward from {parameters[name]} or more."
            )
        if last > bounds.BARS:
            raise LimitError(f"--sizes {quoted(part)} goes past {bounds.BARS:,}.")
        ranges[name] = range(first, last + 1)
    for name in (name for name in parameters if name not in ranges):
        raise InputError(f"--sizes has no values for {name}. Give some, or fix it with --set.")
    return {name: ranges[name] for name in parameters}
