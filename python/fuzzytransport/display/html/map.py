"""A map as inline SVG.

All of it shrinks with the page. So it is lettered three times, in ever larger type and with ever
fewer names, and the style sheet shows the lettering that suits its width.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..._arguments.values import Floats
from ..pictures.maps.layout import GRID, INK, PAPER, RED, Lane, Map, Mark
from ..pictures.maps.lettering import Label, lettering, scale_line
from ..pictures.maps.surfaces import WIDTH
from ..rounding import rounded
from .tags import escape, tag

_TYPE_SIZES = {"ft-wide": 11.5, "ft-medium": 15.5, "ft-narrow": 21}


def map_figure(chart: Map) -> str:
    grid = _path(piece for rule in chart.rules for piece in rule.pieces)
    shapes = [
        f'<rect width="{WIDTH}" height="{chart.height}" fill="{PAPER}" stroke="{GRID}"/>',
        f'<path d="{grid}" fill="none" stroke="{GRID}" stroke-width=".7"/>',
        _group(
            'class="ft-lanes" fill="none" stroke-opacity=".7" stroke-linecap="round"',
            map(_lane, chart.lanes),
        ),
        _group('class="ft-marks"', map(_mark, chart.marks)),
    ]
    if line := scale_line(chart):
        shapes.append(f'<path d="{_path([line])}" fill="none" stroke="{INK}"/>')
    for kind, size in _TYPE_SIZES.items():
        halo = f'stroke="{PAPER}" stroke-width="{size / 4:g}" stroke-linejoin="round"'
        labels = map(_text, lettering(chart, size))
        shapes.append(_group(f'class="{kind}" {halo} paint-order="stroke"', labels))
    box = f'viewBox="0 0 {WIDTH} {chart.height}"'
    picture = f'<svg {box} role="img" aria-label="A map of the plan">{"".join(shapes)}</svg>'
    key = "".join(tag("span", text, f"ft-{symbol}") for symbol, text in chart.key)
    caption = f'<div class="ft-symbols">{key}</div>{escape(chart.note)}'
    return f'<figure class="ft-map">{picture}<figcaption>{caption}</figcaption></figure>'


def _group(attributes: str, shapes: Iterable[str]) -> str:
    return f"<g {attributes}>{''.join(shapes)}</g>"


def _path(pieces: Iterable[Floats | Sequence[tuple[float, float]]]) -> str:
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in piece) for piece in pieces)


def _lane(lane: Lane) -> str:
    title = tag("title", f"{lane.source.title} → {lane.destination.title}: {rounded(lane.amount)}")
    paint = f'stroke="{lane.source.colour}" stroke-width="{lane.width:.2f}"'
    return f'<path d="{_path(lane.pieces)}" {paint}>{title}</path>'


def _mark(mark: Mark) -> str:
    x, y, r = mark.x, mark.y, mark.radius
    short = f", {rounded(mark.short)} short" * bool(mark.short)
    title = tag("title", f"{mark.title}: {rounded(mark.amount)}{short}")
    paint = f'fill="{mark.fill}" stroke="{mark.outline}" stroke-width="{mark.outline_width:.1f}"'
    if mark.is_source:
        square = f'x="{x - r:.1f}" y="{y - r:.1f}" width="{2 * r:.1f}" height="{2 * r:.1f}"'
        return f"<rect {square} {paint}>{title}</rect>"
    centre = f'cx="{x:.1f}" cy="{y:.1f}"'
    disc = f'<circle {centre} r="{mark.short_radius:.1f}" fill="{RED}" pointer-events="none"/>'
    return f'<circle {centre} r="{r:.1f}" {paint}>{title}</circle>{disc * bool(mark.short)}'


def _text(label: Label) -> str:
    place = f'x="{label.x:.1f}" y="{label.y:.1f}" dy=".35em" text-anchor="{label.anchor}"'
    font = f'font-size="{label.size:.1f}"' + ' font-weight="600"' * label.is_bold
    return f'<text {place} {font} fill="{label.colour}">{escape(label.text)}</text>'
