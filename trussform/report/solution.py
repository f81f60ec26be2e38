"""One solved truss as plain text for a terminal, from its JSON."""

from collections.abc import Iterator, Mapping
from typing import Any

from trussform.formula import Resultant
from trussform.report.text import load_lines, plain_condition, plain_math, wrapped


def _valued(name: str, entry: Mapping[str, Any]) -> str:
    text = f"{name} = {plain_math(entry['expression'])}"
    decimal = "" if entry["value"] is None else f"{entry['value']:.10g}"
    error = f" +- {entry['error']:.1e}" if "error" in entry else ""
    return (
        f"{text} = {decimal}{error}" if decimal not in ("", entry["expression"]) else text + error
    )


def _results(results: Mapping[str, Any]) -> Iterator[str]:
    for name, entry in results.items():
        yield wrapped(_valued(name, entry), 0)
        if "bars" in entry:
            yield wrapped(f"in {'; '.join(entry['bars'])}", 4)
        for each in entry.get("values", ()):
            yield wrapped(_valued(f"at {entry['index']} = {each['index']}, {name}", each), 4)
        if "pinned" in entry:
            held = ", ".join(f"{symbol} = {value}" for symbol, value in entry["pinned"].items())
            yield wrapped(f"held at their samples: {held}", 4)


def _table(title: str, entries: Mapping[str, Any]) -> str:
    width = max(map(len, entries), default=0)
    return "\n".join(
        [title, *(f"  {_valued(name.ljust(width), each)}" for name, each in entries.items())]
    )


def _motion(number: int, velocities: Mapping[str, list[str]]) -> str:
    width = max(map(len, velocities), default=0)
    rows = (f"  {joint:{width}}  ({plain_math(', '.join(v))})" for joint, v in velocities.items())
    return "\n".join([f"Velocities in free motion {number}; the other joints stand still", *rows])


def solution_text(solution: Mapping[str, Any]) -> str:
    """`solution` is what `Solution.to_json` gives."""
    given = solution["size"] | solution["settings"]
    size = "".join(f", {name} = {plain_math(str(value))}" for name, value in given.items())
    redundants = solution["redundants"]
    kind = (
        f"rigid with {redundants} redundant{'s' * (redundants > 1)}"
        if redundants
        else "determinate"
    )
    head = (
        f"{solution['family']}{size}: {solution['joints']} joints, {solution['bars']} bars, "
        f"{'a mechanism' if solution['mechanism'] else kind}"
    )
    samples = ", ".join(f"{name} = {value}" for name, value in solution["samples"].items())
    if samples and not solution["mechanism"]:
        head += "\n" + wrapped(f"Decimals are at the samples of the symbols not set: {samples}", 0)
    assumes = "; ".join(map(plain_condition, solution["assumes"]))
    resultants = map(Resultant.model_validate, solution["resultants"])
    blocks = [
        head,
        *(_motion(number, each) for number, each in enumerate(solution["motions"], 1)),
        *(_table(f"Forces under {case}", own) for case, own in solution["forces"].items()),
        *(_table(f"Reactions under {case}", own) for case, own in solution["reactions"].items()),
        "\n".join(load_lines(resultants, solution["residuals"])),
        "\n".join(_results(solution["results"])),
        assumes and wrapped(f"assumes: {assumes}", 0),
        "\n".join(wrapped(f"note: {note}", 0) for note in solution["notes"]),
    ]
    return "\n\n".join(filter(None, blocks))
