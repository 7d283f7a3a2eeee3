"""Build a grid that is graded towards walls and corners.

Nodes stand in columns of constant x, on lines that follow the wall. Each column takes only the
lines that it needs, from one nested family, so neighbours are joined by quadrilaterals and, where
a line ends, by a triangle. Cells can therefore be thousands of times longer than they are thick.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ionflow.axisymmetric.grid import Cell, Grid, Sizes, Splits
from ionflow.axisymmetric.layout import Layout
from ionflow.axisymmetric.shape import Shape, follow
from ionflow.constants import Array

_RATIO = 3.0  # of the sizes of neighbouring cells, before any refinement
_GROWTH = 1.01 * (_RATIO - 1)  # the size that a cell may gain with distance
_NEAR_EDGES = 8  # whose corners a column looks at
_SLIVER = 0.02  # of the allowed size; a line that would leave a thinner cell is left out


def _subdivide(anchors: list[float], too_long: Callable[[float, float], bool]) -> list[float]:
    """Cut the span of the anchors until no piece is too long, and return the cuts.

    A place is an anchor's index plus a share of the gap to the next. Where a piece is cut depends
    on its ends alone, so the results for different demands are nested.
    """
    cuts, pieces = [0.0], [(0.0, len(anchors) - 1.0)]
    while pieces:
        low, high = pieces.pop()
        if not too_long(low, high) or high - low < 1e-12:
            cuts.append(high)
            continue
        start = math.floor(low)
        if high - low >= 1:
            cut = (low + high) // 2 if high - low > 1 else low + 0.5
        else:
            anchor = start if high - start <= 0.5 else start + 1
            near, far = sorted((low - anchor, high - anchor), key=abs)
            cut = anchor + (far * math.sqrt(near / far) if near else far / _RATIO)
        pieces += [(cut, high), (low, cut)]
    return cuts


def _at(place: float, anchors: list[float]) -> float:
    index = min(int(place), len(anchors) - 2)
    share = place - index
    return (1 - share) * anchors[index] + share * anchors[index + 1]


def _columns(shape: Shape, sizes: Sizes, slabs: Array) -> Array:
    anchors = [-sizes.reach, *shape.edges.tolist(), shape.length + sizes.reach]
    slopes = np.abs(np.r_[0, shape.slopes, 0])
    narrowest = np.r_[0, shape.radii.min(axis=1), 0]

    def too_long(low: float, high: float) -> bool:
        if high - low > 1:
            return True
        left, right, slope = _at(low, anchors), _at(high, anchors), slopes[int(low)]
        if ((left <= slabs[:, 0]) & (slabs[:, 1] <= right)).any():
            return True
        distances = np.maximum(left - shape.edges, shape.edges - right)
        allowed = (sizes.corners / math.hypot(1, slope) + _GROWTH * distances).min()
        if slope:  # the field varies on the scale of the distance to the cone's apex
            radius = max(shape.wall(np.array([left, right])).min(), narrowest[int(low)])
            allowed = min(allowed, _GROWTH * radius / slope)
        return bool(right - left > allowed)

    return np.array([_at(place, anchors) for place in _subdivide(anchors, too_long)])


class _Lines:
    """The lines through the axis, every wall and the far boundary, which anchor all others."""

    def __init__(self, shape: Shape, sizes: Sizes) -> None:
        self._shape, self._sizes = shape, sizes
        origins = shape.radii[:, 0].copy()  # of each region's wall, followed back to x = 0
        for region in reversed(range(len(origins) - 1)):
            origins[region + 1 :] = follow(origins[region + 1 :], *shape.radii[region, ::-1])
        ordered = np.sort(origins)
        distinct = ordered[np.r_[True, np.diff(ordered) > 1e-9 * ordered[1:]]]
        self.walls = np.searchsorted(distinct, origins, side="right")
        self._radii = [np.r_[0, distinct, distinct[-1] + sizes.reach]]
        for left, right in shape.radii:
            self._radii.append(follow(self._radii[-1], left, right))

    def column(self, x: float, layers: Array) -> dict[float, float]:
        """The radius of each line that the column at x needs, by the line's place."""
        shape, sizes = self._shape, self._sizes
        region, share = (item.item() for item in shape.locate(np.array([x])))
        anchors = ((1 - share) * self._radii[region] + share * self._radii[region + 1]).tolist()
        touching = np.flatnonzero((shape.edges[:-1] <= x) & (x <= shape.edges[1:]))
        walls = self.walls[touching].tolist()
        split = layers[(layers[:, 0] <= x) & (x <= layers[:, 1]), 2:].tolist()
        thicknesses = sizes.walls[touching] * np.hypot(1, shape.slopes[touching])
        nearest = np.argsort(sizes.corners + _GROWTH * np.abs(shape.edges - x))[:_NEAR_EDGES]
        corners = {
            (float(sizes.corners[edge]), float(shape.edges[edge] - x), radius)
            for edge in nearest
            for radius in shape.sides[edge].tolist()
        }

        def allowed(low: float, high: float) -> float:
            inner, outer = _at(low, anchors), _at(high, anchors)
            size = min(
                least + _GROWTH * math.hypot(along, max(inner - radius, radius - outer, 0))
                for least, along, radius in corners
            )
            for wall, layer in zip(walls, thicknesses, strict=True):
                if high <= wall:
                    size = min(size, layer + _GROWTH * (anchors[wall] - outer))
                else:
                    size = min(size, _GROWTH * inner)
            return float(size)

        def too_long(low: float, high: float) -> bool:
            return (
                any(low < wall < high for wall in walls)
                or any(low <= inner and outer <= high for inner, outer in split)
                or _at(high, anchors) - _at(low, anchors) > allowed(low, high)
            )

        places = _subdivide(anchors, too_long)
        needed = [*walls, places[-1]]
        kept = {0.0: 0.0}
        for place in places[1:]:
            radius, previous = _at(place, anchors), next(reversed(kept.values()))
            following = anchors[int(min(line for line in needed if line >= place))]
            room = min(radius - previous, following - radius)
            asked = any(inner < place < outer for inner, outer in split)
            if place in needed or asked or room > _SLIVER * allowed(place, place):
                kept[place] = radius
        return kept


def _join(left: list[float], right: list[float]) -> list[tuple[int, int]]:
    """The rungs of the ladder between two columns, from the axis outwards."""
    shared = sorted(set(left) & set(right))
    rungs = [(0, 0)]
    for place in shared[1:]:
        (i, j), last_i, last_j = rungs[-1], left.index(place), right.index(place)
        while (i, j) != (last_i, last_j):
            moves = [(i + 1, j + 1), (i + 1, j), (i, j + 1)]
            i, j = min(
                (move for move in moves if move[0] <= last_i and move[1] <= last_j),
                key=lambda move: abs(left[move[0]] - right[move[1]]),
            )
            rungs.append((i, j))
    return rungs


def _flat_sizes(layout: Layout, sizes: Sizes) -> Sizes:
    """The step of a steep cone has the cone's wall, and both of its corners."""
    corners = sizes.corners[np.r_[layout.regions, -1]]
    ends = [sizes.corners[:-1], sizes.corners[1:], sizes.walls]
    corners[layout.folds + 1] = np.min(ends, axis=0)[layout.steep]
    return Sizes(sizes.walls[layout.regions], corners, sizes.reach)


def _tie(columns: list[dict[float, float]], inner: float, outer: float) -> bool:
    """Give all the columns each line between two places that one has; tell if any lacked one."""
    lines = {p: r for column in columns for p, r in column.items() if inner <= p <= outer}
    lacking = any(lines.keys() - column.keys() for column in columns)
    for column in columns:
        column |= lines
    return lacking


def build_grid(shape: Shape, sizes: Sizes, splits: Splits) -> Grid:
    layout = Layout(shape)
    flat, sizes = layout.flat, _flat_sizes(layout, sizes)
    lines, positions = _Lines(flat, sizes), _columns(flat, sizes, splits.slabs)
    columns = [lines.column(x, splits.layers) for x in positions]

    # Columns that folding leans or lays on one another must have the same lines there.
    ties: list[tuple[list[dict[float, float]], float, float]] = []
    squeezed, at_edge = set(), np.searchsorted(positions, flat.edges)
    for fold in layout.folds:
        narrow, wide = sorted((fold, fold + 1), key=lambda region: lines.walls[region])
        squeezed |= {(narrow, False), (wide, True)}
        near, far = (columns[at_edge[n] : at_edge[n + 1] + 1] for n in (narrow, wide))
        ties += [(near, 0, lines.walls[wide]), (far, lines.walls[narrow], math.inf)]
    while sum(_tie(*tie) for tie in ties):
        pass
    columns = [dict(sorted(column.items())) for column in columns]

    firsts = np.cumsum([0, *map(len, columns)]).tolist()
    true_regions, cells = [*layout.regions.tolist(), len(shape.radii), -1], []
    for slab, region in enumerate(
        (np.searchsorted(flat.edges, positions[:-1], "right") - 1).tolist()
    ):
        (left, right), (a, b) = map(list, columns[slab : slab + 2]), firsts[slab : slab + 2]
        wall = lines.walls[region] if 0 <= region < len(lines.walls) else math.inf
        for (i, j), (k, m) in pairwise(_join(left, right)):
            solid = bool(min(left[i], right[j]) >= wall)
            if (region, solid) not in squeezed:
                cells.append(Cell((a + i, b + j, b + m, a + k), true_regions[region], solid))
    r = np.concatenate([list(column.values()) for column in columns])
    places = np.concatenate([list(column) for column in columns])
    return Grid(layout, np.repeat(positions, np.diff(firsts)), r, places, cells)
