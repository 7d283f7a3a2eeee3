"""Cells in the (x, r) plane as a pore's layout has them, and requests for their sizes."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ionflow.axisymmetric.layout import Layout
from ionflow.axisymmetric.shape import Shape
from ionflow.constants import Array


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


@dataclass(frozen=True, eq=False)
class Grid:
    layout: Layout
    x: Array  # in the layout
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

    @cached_property
    def true_x(self) -> Array:
        return self.layout.fold(self.x, self.r)

    @property
    def stations(self) -> Array:
        """The true x of the nodes on the axis."""
        return np.unique(self.true_x[self.lines == 0])

    def stretched(self, shape: Shape) -> "Grid":
        """The same cells in a shape that the layout suits."""
        layout = Layout(shape, self.layout.steep)
        x, r = self.layout.flat.stretch(layout.flat, self.x, self.r)
        return replace(self, layout=layout, x=x, r=r)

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
