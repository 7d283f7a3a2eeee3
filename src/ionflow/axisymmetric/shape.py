"""The outline of a round pore, and the lines that follow its wall through the membrane."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ionflow.constants import Array


@dataclass(frozen=True, eq=False)
class Shape:
    """A row of conical regions, in nanometres."""

    edges: Array  # x of the mouths and the junctions
    radii: Array  # by region, (left, right)

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    @cached_property
    def slopes(self) -> Array:
        return np.asarray((self.radii[:, 1] - self.radii[:, 0]) / np.diff(self.edges))

    @cached_property
    def sides(self) -> Array:
        """By edge, the wall's radius on its left and on its right; they differ at a step."""
        left, right = self.radii.T
        return np.column_stack([np.r_[left[0], right], np.r_[left, right[-1]]])

    def locate(self, x: Array) -> tuple[Array, Array]:
        """The nearest region of each x, and the share of that region which lies before x."""
        region = np.searchsorted(self.edges[1:-1], x, side="right")
        return region, np.clip((x - self.edges[region]) / np.diff(self.edges)[region], 0, 1)

    def wall(self, x: Array) -> Array:
        """The radius at x: at a step that on its right, and in a bath that of the mouth."""
        region, share = self.locate(x)
        return np.asarray((1 - share) * self.radii[region, 0] + share * self.radii[region, 1])

    def stretch(self, other: "Shape", x: Array, r: Array) -> tuple[Array, Array]:
        """Move points to their places in a similar shape, smoothly in its dimensions.

        Where only `other` has a step, the wall passes through the middle of it.
        """
        region, share = self.locate(x)
        wall, moved = self.wall(x), np.zeros_like(r)
        for end, weight in enumerate((1 - share, share)):
            at_edge = follow(r, wall, self.radii[region, end])
            for edge, (old, new) in enumerate(zip(self.sides, other.sides, strict=True)):
                here = region + end == edge
                if old[0] == old[1]:
                    before, after = old[:1], new.mean(keepdims=True)
                else:
                    before, after = np.sort(old), np.sort(new)
                inside = np.interp(at_edge[here], np.r_[0, before], np.r_[0, after])
                moved[here] += weight[here] * (inside + np.maximum(at_edge[here] - before[-1], 0))
        beyond = x - np.clip(x, 0, self.length)
        return np.interp(x, self.edges, other.edges) + beyond, moved

    def stretches_to(self, other: "Shape") -> bool:
        """Whether `other`, which has as many regions, keeps the direction of every step."""
        steps, others = (np.sign(np.diff(shape.sides)) for shape in (self, other))
        return bool(((steps == 0) | (steps == others)).all())


def follow(r: Array, wall: Array | float, next_wall: Array | float) -> Array:
    """Carry radii along a cone: in proportion inside its wall, and parallel to it outside."""
    return np.where(r <= wall, r * (next_wall / wall), r + (next_wall - wall))
