"""What the words on a sheet add to its model: the nodes' names, and which way the goods go."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from ...cells.areas import Area
from ...cells.grid import TEXT
from ...cells.references import Reference
from ...survey.blocks import Sheet
from ...survey.headings import role_of
from ...survey.parts import Part
from ...vocabulary import words
from ..cell_ranges import part_at
from .formulas import Cell
from .graph import Node, Route
from .model import Model, around

_SIDES = ("source", "destination")


class Labels:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.part = cache(self._find_part)
        # The cells that hold names.
        self.areas: list[Area] = []

    def _find_part(self, reference: Reference) -> Part | None:
        area = self._model.formulas.area(reference)
        if not area.i.size:
            return None
        box = range(area.i[0, 0], area.i[-1, 0] + 1), range(area.j[0, 0], area.j[0, -1] + 1)
        part = part_at(Sheet(area.grid), box)
        self.areas += [x.area for x in part.labels if x and len(x.texts) > 1]
        return part

    def _in_line(self, cells: Sequence[Cell], axis: int) -> dict[int, str]:
        """The names of the rows (axis 0) or the columns of the range round some cells."""
        part = self.part(around([*cells]))
        if not part or not (labels := part.labels[axis]) or len({x.sheet for x in cells}) > 1:
            return {}
        grid, area = part.area.grid, part.area
        lines = grid.columns[area.j[0]] if axis else grid.rows[area.i[:, 0]]
        return dict(zip(lines.tolist(), labels.texts))

    def _listed(self, routes: Sequence[Route], end: int) -> tuple[int, str, Area] | None:
        """The column of a list that names one end of each route, with its index and header."""
        plan = self._model.formulas.area(around([x.cell for x in routes]))
        grid, nodes, rows = plan.grid, [x.ends[end] for x in routes], [x.cell.row for x in routes]
        if self._model.is_matrix or len(set(grid.rows.tolist()) & set(rows)) < len(rows):
            return None
        found, top = [], grid.rows.searchsorted(self._model.plan[0].row) - 1
        for j in range(len(grid.columns)):
            area = Area.line(grid, 0, grid.rows.searchsorted(rows), j)
            texts = [x.casefold() for x in grid.texts(area.ids)]
            if all(texts) and len(set(texts)) == len(set(nodes)) == len(set(zip(texts, nodes))):
                header = grid.texts(grid.ids[top, j])[0] if top >= 0 else ""
                says = [words.mentions(header, x) for x in _SIDES]
                if (is_text := (grid.kinds(area.ids) == TEXT).all()) or any(says):
                    found.append(((says[end], any(says), is_text), (j, header, area)))
        return max(found, key=lambda x: x[0])[1] if found else None

    def _role(self, nodes: Sequence[Node]) -> str:
        """Whether the nearest caption that tells calls their quantities "supply" or "demand"."""
        parts = (self.part(around(x)) for x in list(_quantities(nodes))[:2])
        roles = (role_of(x)[0] for part in parts if part for x in part.captions)
        return next((x for x in roles if x in ("supply", "demand")), "")

    def orient(self, routes: Sequence[Route]) -> None:
        """A network with all its routes reversed is the same program, so only words can tell."""
        if self._is_reversed(routes):
            for node in {x for route in routes for x in route.nodes}:
                node.turn()

    def _is_reversed(self, routes: Sequence[Route]) -> bool:
        columns = [self._listed(routes, end) for end in (0, 1)]
        for step in 1, -1:
            if all(x and words.mentions(x[1], side) for x, side in zip(columns, _SIDES[::step])):
                return step < 0
        nodes = dict.fromkeys(x for route in routes for x in route.nodes)
        sides = [x for x in nodes if not x.receives], [x for x in nodes if not x.sends]
        signs = [{x.sign * k for x in side} for side, k in zip(sides, (1, -1))]
        # Only a demand has `≥`.
        if (1 in signs[0]) != (1 in signs[1]):
            return 1 in signs[0]
        # Goods usually go from the left column of a list, and from the rows of a matrix.
        first, second = routes[0], routes[:2][-1]
        is_reversed = first.cell.row == second.cell.row and first.ends[0] is not second.ends[0]
        if columns[0] and columns[1]:
            is_reversed = columns[0][0] > columns[1][0]
        step = -1 if is_reversed else 1
        roles = [self._role(x) for x in sides[::step]]
        # One word is not enough, as a destination may have a `Capacity` and a worker a `Required`.
        is_told = all(roles) or (any(roles) and signs[::step] == [{0}, {-1}])
        return is_reversed != (is_told and roles[0] != "supply" and roles[1] != "demand")

    def names(self, nodes: Sequence[Node], routes: Sequence[Route]) -> list[str] | None:
        """The first labels that tell some nodes apart."""
        ways = [[x.get(node, "") for node in nodes] for x in self._ways(nodes, routes)]
        return next((x for x in ways if len(set(x) - {""}) == len(nodes)), None)

    def _ways(self, nodes: Sequence[Node], routes: Sequence[Route]) -> Iterator[dict[Node, str]]:
        listed: dict[Node, str] = {}
        for end in 1, 0:
            if column := self._listed(routes, end):
                self.areas.append(area := column[2])
                listed |= zip((x.ends[end] for x in routes), area.grid.texts(area.ids))
        yield listed
        # In a matrix, a node is named in line with its routes' costs, or with their shipments.
        own = set(nodes)
        for is_cost in (True, False) if self._model.is_matrix else ():
            for end in 0, 1:
                pairs = [(x.ends[end], x.cost.origin if is_cost else x.cell) for x in routes]
                yield from self._by_line([(x, cell) for x, cell in pairs if cell and x in own])
        for cells in _quantities(nodes):
            yield from self._by_line(list(zip(nodes, cells)))

    def _by_line(self, pairs: list[tuple[Node, Cell]]) -> Iterator[dict[Node, str]]:
        for axis in 0, 1:
            lines = {(node, cell.column if axis else cell.row) for node, cell in pairs}
            if pairs and len(lines) == len(dict(lines)):
                texts = self._in_line([cell for _, cell in pairs], axis)
                yield {node: texts.get(line, "") for node, line in lines}


def _quantities(nodes: Sequence[Node]) -> Iterator[list[Cell]]:
    """The cells of the nodes' limits, those that these repeat, and those of their sums."""
    for cells in zip(*((x.constraint.limit, x.origin, x.constraint.cell) for x in nodes)):
        if all(cells):
            yield list(cells)
