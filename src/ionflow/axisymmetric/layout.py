"""Lay a pore out so that no wall is steep, and fold the layout back into the pore's true shape.

Lines that follow a steep cone would meet the columns at a small angle, and such sheared cells are
far too stiff. So a steep cone is laid out as two cylinders, with a step between. Folding leans that
step over into the cone's wall, and squeezes the narrow cylinder's water and the wide one's solid to
nothing. The cells stay nearly rectangular, and the regions keep their exact boundaries.
"""

import numpy as np

from ionflow.axisymmetric.shape import Shape
from ionflow.constants import Array

_STEEP = 2.0  # dr/dx


class Layout:
    """`flat` is the shape as laid out. `steep` marks the regions to lay out as steps."""

    def __init__(self, shape: Shape, steep: Array | None = None) -> None:
        self.shape = shape
        self.steep = np.abs(shape.slopes) > _STEEP if steep is None else steep
        self.regions = np.repeat(np.arange(self.steep.size), 1 + self.steep)  # of each flat one
        self._firsts = np.searchsorted(self.regions, np.arange(self.steep.size))
        self.folds = self._firsts[self.steep]  # the first flat region of each steep one
        radii = shape.radii[self.regions]
        radii[self.folds, 1], radii[self.folds + 1, 0] = radii[self.folds].T
        self.flat = shape
        if self.folds.size:
            self.flat = Shape(np.r_[0, np.cumsum(np.diff(shape.edges)[self.regions])], radii)

    def suits(self, other: Shape) -> bool:
        """Whether a grid on this layout can be stretched to another shape."""
        if not self.shape.stretches_to(other):
            return False
        ours, theirs = (
            np.sign(np.diff(Layout(s, self.steep).flat.sides)) for s in (self.shape, other)
        )
        return not self.folds.size or bool((ours == theirs).all())

    def fold(self, x: Array, r: Array) -> Array:
        """The true x of places in the layout."""
        flat, share = self.flat.locate(x)
        region = self.regions[flat]
        first = flat == self._firsts[region]
        start, crease, end = self._bounds(region, r)
        low, high = np.where(first, start, crease), np.where(first, crease, end)
        beyond = x - np.clip(x, 0, self.flat.length)
        return np.asarray(np.where(share == 1, high, low + share * (high - low)) + beyond)

    def unfold(self, x: Array, r: Array) -> Array:
        region, _ = self.shape.locate(x)
        start, crease, end = self._bounds(region, r)
        inside = np.clip(x, start, end)
        second = inside > crease
        low, high = np.where(second, crease, start), np.where(second, end, crease)
        flat, share = self._firsts[region] + second, (inside - low) / np.maximum(high - low, 1e-300)
        laid_out = self.flat.edges[flat] + share * np.diff(self.flat.edges)[flat]
        past = x - self.shape.length
        return np.select([x < 0, past > 0], [x, self.flat.length + past], laid_out)

    def _bounds(self, region: Array, r: Array) -> tuple[Array, Array, Array]:
        """Where a region starts, where its first flat part ends at radius r, and where it ends."""
        start, end, steep = (
            self.shape.edges[region],
            self.shape.edges[region + 1],
            self.steep[region],
        )
        left, right = self.shape.radii[region].T
        share = np.where(steep, (r - left) / np.where(steep, right - left, 1), 1)
        crease = np.select(
            [share < 1e-9, share > 1 - 1e-9], [start, end], start + share * (end - start)
        )
        return start, crease, end
