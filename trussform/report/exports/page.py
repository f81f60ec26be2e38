"""A derivation as one HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from contextlib import suppress
from html import escape

from trussform.errors import InputError
from trussform.family.model import Family
from trussform.formula import Derivation
from trussform.report import typeset
from trussform.report.exports import outline
from trussform.report.exports.outline import Block, Display, Inline, Math, Recurs
from trussform.report.lettering import printable

_MOST_CURVES = 24
_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { max-width: 48rem; margin: 2rem auto; padding: 0 1rem; color: #1a1a1a; background: white;
       font: 1rem/1.5 Georgia, serif; overflow-wrap: anywhere; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc; font-size: 1.25rem; break-after: avoid; }
img { display: block; max-width: 100%; margin: 1rem auto; }
math { font-size: 1.08em; }
p, .equation, pre { overflow: auto hidden; }
.equation { margin-left: 1.5rem; padding: 0.3rem 0; line-height: 2.1; }
.minor { margin: 0.3rem 0; color: #444; font-size: 0.88rem; }
pre { padding: 0.8rem; background: #f5f5f5; font-size: 0.8rem; }
</style>"""


def html_report(derivation: Derivation, family: Family | None) -> str:
    """Without the family, it has no drawing and no family file."""
    title = _text(outline.title_of(derivation))
    parts = [_HEAD, f"<title>{title}</title>", f"<h1>{title}</h1>"]
    if family:
        parts += [f"<p>{_text(line)}</p>" for line in (family.title, family.source) if line]
        parts += _drawings(derivation, family)
    parts += ["<h2>Method</h2>", html_blocks(outline.method_blocks(derivation))]
    for at, (name, formula) in enumerate(derivation.results.items()):
        parts += [f"<h2>{_text(name)}</h2>", f"<p><code>{_text(formula.statement)}</code></p>"]
        parts.append(html_blocks(outline.formula_blocks(name, formula, evidence=True)))
        parts += _curve(name, derivation, family) if at < _MOST_CURVES else ()
    if family:
        parts += ["<h2>The family file</h2>", f"<pre>{escape(family.text)}</pre>"]
    return "\n".join([*parts, "</html>\n"])


def html_blocks(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Display):
            lines = typeset.equations_mathml(block.equations)
            parts += [f'<div class="equation">{line}</div>' for line in lines]
        else:
            kind = ' class="minor"' * block.minor
            parts.append(f"<p{kind}>{''.join(map(_inline, block.parts))}</p>")
    return "\n".join(parts)


def image(svg: bytes, description: str) -> str:
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    return f'<img alt="{_text(description)}" src="{source}">'


def _inline(part: Inline) -> str:
    match part:
        case Math(text):
            return typeset.mathml(text)
        case Recurs(name, recurrence):
            return typeset.recurrence_mathml(name, recurrence)
    return _text(part)


def _text(text: str) -> str:
    return escape(printable(text))


def _drawings(derivation: Derivation, family: Family) -> Iterator[str]:
    from trussform.report.figures import truss_figure  # Matplotlib takes long to load

    for kind in ("truss", "forces", "solids"):
        with suppress(InputError):  # too large, a mechanism, or without solids
            svg = truss_figure(family, derivation.settings, kind=kind)
            yield image(svg, f"{family.name}: {kind}")


def _curve(name: str, derivation: Derivation, family: Family | None) -> Iterator[str]:
    from trussform.report.figures import curve_figure

    formula = derivation.results[name]
    if not formula.limit:
        with suppress(InputError):  # it has no parameter, or no value to draw
            yield image(curve_figure({name: formula}, family=family), f"A graph of {name}")
