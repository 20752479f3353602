"""Small pieces of HTML. Each takes plain text, and escapes it."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Sequence

from .. import styles
from ..names import printable


def escape(text: str) -> str:
    """Text that stays text, in a browser and in a terminal that shows the file."""
    return html.escape(printable(text))


def tag(name: str, text: str, kind: str = "") -> str:
    """An element that holds only text, with `kind` as its class."""
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"


def with_options(text: str) -> str:
    """Text in which an option, such as `--model`, is not broken between its hyphens."""
    return re.sub(r"(?<![^\s(])--[a-z-]+", r"<code>\g<0></code>", escape(text))


def table(rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """A table with a header, whose first `left` columns are names and the rest numbers."""

    def line(name: str, row: Sequence[str]) -> str:
        cells = (tag(name, text, "ft-name" * (k < left)) for k, text in enumerate(row))
        return f"<tr>{''.join(cells)}</tr>"

    body = "\n".join(line("td", row) for row in rows[1:])
    return (
        '<div class="ft-table"><table>'
        f"<thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table></div>"
    )


def figures(pairs: Sequence[Sequence[str]]) -> str:
    """Headline numbers, each under its name."""
    items = (f"<div>{tag('dt', name)}{tag('dd', value)}</div>" for name, value in pairs)
    return f"<dl>{''.join(items)}</dl>"


def fragment(title: str, parts: Iterable[str]) -> str:
    """A result for a notebook, with its own styles. Unlike the title, `parts` are HTML already."""
    # The other two classes keep Jupyter from typesetting a name such as `$x$`.
    return (
        f'<div class="ft-result tex2jax_ignore mathjax_ignore"><style>{styles.RESULT}</style>'
        f"{tag('p', title, 'ft-title')}{''.join(parts)}</div>"
    )


def svg(title: str, height: float, shapes: Sequence[str]) -> str:
    size = f'width="100%" height="{height:.0f}"'
    return f'<svg {size} role="img" aria-label="{title}">{"".join(shapes)}</svg>'


def stretched(shapes: str, height: float) -> str:
    """Shapes whose x runs from 0 to 1 across the picture."""
    box = f'viewBox="0 0 1 {height:.0f}" preserveAspectRatio="none"'
    return f'<svg width="100%" height="{height:.0f}" {box}>{shapes}</svg>'


def captioned(content: str, caption: str) -> str:
    return f"<figure>{content}<figcaption>{with_options(caption.strip())}</figcaption></figure>"
