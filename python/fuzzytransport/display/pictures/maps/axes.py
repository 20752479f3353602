"""A map on matplotlib's axes. Only `plot` imports this, once it knows that matplotlib is there."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle, Patch, Rectangle
from matplotlib.patheffects import withStroke

from .layout import GRID, INK, PAPER, RED, Map, Mark
from .lettering import lettering, scale_line
from .surfaces import WIDTH

_FONT_POINTS = 8
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}
_GLYPHS = {"source": "■", "idle": "□", "destination": "○", "unmet": "◉", "lane": "—"}


def draw_map(ax: Axes, chart: Map) -> None:
    width, height = (72 * pixels / ax.figure.dpi for pixels in ax.bbox.size)
    # The points to one unit of the frame.
    unit = min(width / WIDTH, height / chart.height)
    ax.set(xlim=(0, WIDTH), ylim=(chart.height, 0), xticks=[], yticks=[])
    ax.set(aspect="equal", facecolor=PAPER)
    ax.spines[:].set_color(GRID)
    grid = [piece for rule in chart.rules for piece in rule.pieces]
    ax.add_collection(LineCollection(grid, colors=GRID, linewidths=0.7 * unit, zorder=1))
    drawn = [(lane, piece) for lane in chart.lanes for piece in lane.pieces]
    lanes = LineCollection(
        [piece for _, piece in drawn],
        colors=[lane.source.colour for lane, _ in drawn],
        linewidths=[lane.width * unit for lane, _ in drawn],
    )
    lanes.set(alpha=0.7, capstyle="round", zorder=2, gid="lanes")
    ax.add_collection(lanes)
    patches = [patch for mark in chart.marks for patch in _patches(mark, unit)]
    ax.add_collection(PatchCollection(patches, match_original=True, zorder=3, gid="marks"))
    if line := scale_line(chart):
        ax.add_collection(LineCollection([line], colors=INK, linewidths=unit, zorder=3))
    for label in lettering(chart, _FONT_POINTS / unit):
        ax.text(
            label.x,
            label.y,
            label.text,
            color=label.colour,
            fontsize=label.size * unit,
            fontweight="bold" if label.is_bold else "normal",
            horizontalalignment=_ALIGNMENTS[label.anchor],
            verticalalignment="center_baseline",
            path_effects=[withStroke(linewidth=2, foreground=PAPER)],
            parse_math=False,
            usetex=False,
            zorder=4,
        )
    # A line may break between two entries, but not within one.
    entries = (f"{_GLYPHS[x]} {text}".replace(" ", "\N{NO-BREAK SPACE}") for x, text in chart.key)
    caption = "\n".join(filter(None, ["    ".join(entries), chart.note]))
    ax.set_xlabel(caption, fontsize=_FONT_POINTS, usetex=False, wrap=True)


def _patches(mark: Mark, unit: float) -> list[Patch]:
    x, y, r = mark.x, mark.y, mark.radius
    shape = Rectangle((x - r, y - r), 2 * r, 2 * r) if mark.is_source else Circle((x, y), r)
    shape.set(facecolor=mark.fill, edgecolor=mark.outline, linewidth=mark.outline_width * unit)
    if not mark.short:
        return [shape]
    return [shape, Circle((x, y), mark.short_radius, facecolor=RED, linewidth=0)]
