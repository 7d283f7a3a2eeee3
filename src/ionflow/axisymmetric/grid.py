"""Cells in the (x, r) plane, graded towards walls and corners.

Nodes stand in columns of constant x, on lines that follow the wall. Each column takes only the
lines that it needs, from one nested family, so neighbours are joined by quadrilaterals and, where
a line ends, by a triangle. Cells can therefore be thousands of times longer than they are thick.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ionflow.axisymmetric.shape import Shape, follow
from ionflow.constants import Array

_RATIO = 3.0  # of the sizes of neighbouring cells, before any refinement
_GROWTH = 1.01 * (_RATIO - 1)  # the size that a cell may gain with distance
_SLIVER = 0.02  # of the allowed size; a line that would leave a thinner cell is left out


@dataclass(frozen=True, eq=False)
class Sizes:
    """How large cells may be, in nanometres."""

    walls: Array  # across the wall, by region
    corners: Array  # around the wall's corners, by edge
    reach: float  # of the baths and the membrane


@dataclass(frozen=True, eq=False)
class Splits:
    """Cells that were found too large. A slab is the space between two neighbouring columns."""

    slabs: Array = field(default_factory=lambda: np.empty((0, 2)))  # (from x, to x)
    layers: Array = field(default_factory=lambda: np.empty((0, 4)))  # and (from line, to line)

    def __or__(self, other: "Splits") -> "Splits":
        return Splits(np.r_[self.slabs, other.slabs], np.r_[self.layers, other.layers])

    def __bool__(self) -> bool:
        return bool(self.slabs.size or self.layers.size)


class Cell(NamedTuple):
    corners: tuple[int, int, int, int]  # anticlockwise from the inner left; a triangle repeats one
    region: int  # -1 in the left bath, and the number of regions in the right one
    solid: bool

    @property
    def nodes(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.corners))


@dataclass(frozen=True, eq=False)
class Grid:
    x: Array
    r: Array
    lines: Array  # the place of each node's line in the nested family
    cells: list[Cell]  # slab by slab, from the axis outwards

    @cached_property
    def corners(self) -> Array:
        return np.array([cell.corners for cell in self.cells])

    @cached_property
    def wet(self) -> Array:
        """Which cells hold water."""
        return np.array([not cell.solid for cell in self.cells])

    def splits(self, lengthwise: Array, across: Array) -> Splits:
        """The request to shorten the cells of one mask, and to thin those of another."""
        slabs = np.unique(self.x[self.corners[lengthwise, :2]], axis=0)
        corners = self.corners[across]
        # Between close columns a line cannot end at once, so it runs on for some of the height.
        margin = np.ptp(self.r[corners], axis=1) / 3
        span = np.column_stack([self.x[corners[:, 0]] - margin, self.x[corners[:, 1]] + margin])
        sides = np.r_[self.lines[corners[:, [0, 3]]], self.lines[corners[:, [1, 2]]]]
        layers = np.column_stack([np.r_[span, span], sides])
        return Splits(slabs, layers[sides[:, 0] < sides[:, 1]])


def _subdivide(anchors: Array, too_long: Callable[[float, float], bool]) -> list[float]:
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


def _at(place: float, anchors: Array) -> float:
    index = min(int(place), len(anchors) - 2)
    share = place - index
    return float((1 - share) * anchors[index] + share * anchors[index + 1])


def _columns(shape: Shape, sizes: Sizes, slabs: Array) -> Array:
    anchors = np.r_[-sizes.reach, shape.edges, shape.length + sizes.reach]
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
        anchors = (1 - share) * self._radii[region] + share * self._radii[region + 1]
        touching = np.flatnonzero((shape.edges[:-1] <= x) & (x <= shape.edges[1:]))
        walls = self.walls[touching].tolist()
        inner_lines, outer_lines = layers[(layers[:, 0] <= x) & (x <= layers[:, 1]), 2:].T
        thicknesses = sizes.walls[touching] * np.hypot(1, shape.slopes[touching])
        corners, along = shape.sides.T, shape.edges - x

        def allowed(low: float, high: float) -> float:
            inner, outer = _at(low, anchors), _at(high, anchors)
            across = np.maximum(np.maximum(inner - corners, corners - outer), 0)
            size = (sizes.corners + _GROWTH * np.hypot(along, across)).min()
            for wall, layer in zip(walls, thicknesses, strict=True):
                if high <= wall:
                    size = min(size, layer + _GROWTH * (anchors[wall] - outer))
                else:
                    size = min(size, _GROWTH * inner)
            return float(size)

        def too_long(low: float, high: float) -> bool:
            return (
                any(low < wall < high for wall in walls)
                or bool(((low <= inner_lines) & (outer_lines <= high)).any())
                or _at(high, anchors) - _at(low, anchors) > allowed(low, high)
            )

        places = _subdivide(anchors, too_long)
        needed = [*walls, places[-1]]
        kept = {0.0: 0.0}
        for place in places[1:]:
            radius, previous = _at(place, anchors), next(reversed(kept.values()))
            following = anchors[int(min(line for line in needed if line >= place))]
            room = min(radius - previous, following - radius)
            asked = ((inner_lines < place) & (place < outer_lines)).any()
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


def build_grid(shape: Shape, sizes: Sizes, splits: Splits) -> Grid:
    lines, positions = _Lines(shape, sizes), _columns(shape, sizes, splits.slabs)
    columns = [lines.column(x, splits.layers) for x in positions]
    firsts = np.cumsum([0, *map(len, columns)]).tolist()
    regions = (np.searchsorted(shape.edges, positions[:-1], side="right") - 1).tolist()
    cells = []
    for slab, region in enumerate(regions):
        left, right = list(columns[slab]), list(columns[slab + 1])
        wall = lines.walls[region] if 0 <= region < len(lines.walls) else math.inf
        for (i, j), (k, m) in pairwise(_join(left, right)):
            a, b = firsts[slab], firsts[slab + 1]
            cells.append(Cell((a + i, b + j, b + m, a + k), region, min(left[i], right[j]) >= wall))
    r = np.concatenate([list(column.values()) for column in columns])
    places = np.concatenate([list(column) for column in columns])
    return Grid(np.repeat(positions, np.diff(firsts)), r, places, cells)
