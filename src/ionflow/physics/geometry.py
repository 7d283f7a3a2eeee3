"""The channel's shape and materials, integrated exactly over the cells of a mesh."""

from dataclasses import dataclass

import numpy as np

from ionflow.case.schema import Case, Region
from ionflow.constants import (
    BOLTZMANN,
    CHARGE,
    REFERENCE_TEMPERATURE,
    VACUUM_PERMITTIVITY,
    Array,
)
from ionflow.discretization.mesh import average, difference, subdivide
from ionflow.physics.electrolyte import Electrolyte


@dataclass(frozen=True)
class Cells:
    """Coefficients by element, or by interior node for the cell between two element midpoints."""

    BY_NODE = ("volume", "fixed_charge", "frictions", "inverse_areas_squared")
    BY_SPECIES = ("conductances", "frictions", "inverse_areas_squared")

    area: Array  # harmonic mean of A, by element
    node_area: Array  # A at every node, the ends included
    aperture: Array  # A/h, by element
    capacitance: Array  # ε A/h, by element
    conductances: list[Array]  # D(300 K) A/h, by species and element
    water_flow: Array  # A v_e, by element
    left_mouth: Array  # 1/A(0) in the first element, zero in the others
    right_mouth: Array  # 1/A(d) in the last element, zero in the others
    volume: Array  # ∫ A dx, by node
    fixed_charge: Array  # ∫ q P A dx, by node
    frictions: list[Array]  # ∫ A / b0(300 K) dx, by species and node
    inverse_areas_squared: list[Array]  # mean of 1/A² weighted by friction, by species and node

    @property
    def fixed_density(self) -> Array:
        """The mean of P, by node."""
        return self.fixed_charge / (CHARGE * self.volume)


def _frustum_volume(length: Array | float, left: Array | float, right: Array | float) -> Array:
    return np.asarray(np.pi * length * (left * left + left * right + right * right) / 3)


def _charge_densities(region: Region) -> tuple[float, float]:
    """Return the region's fixed charges per volume and per wall area."""
    form, amount = region.fixed_charge
    if form == "wall":
        return 0.0, amount
    if form == "total":
        return amount / float(_frustum_volume(region.length, *region.radius)), 0.0
    return amount, 0.0


class Geometry:
    """A row of conical regions, each of one material."""

    def __init__(self, case: Case, electrolyte: Electrolyte) -> None:
        regions = case.regions
        self.edges = np.concatenate([[0.0], np.cumsum([region.length for region in regions])])
        self.radii = np.array([region.radius for region in regions])
        self.permittivities = VACUUM_PERMITTIVITY * np.array([r.permittivity for r in regions])
        self._bulk_charge, self._wall_charge = np.array([_charge_densities(r) for r in regions]).T
        self._diffusivities = np.array(
            [
                [r.diffusivity.get(ion.name, case.species[ion.name].diffusivity) for r in regions]
                for ion in electrolyte.ions
            ]
        )

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    @property
    def narrowest_area(self) -> float:
        return float(np.pi * self.radii.min() ** 2)

    def region_at(self, x: Array) -> Array:
        """A point on a junction belongs to the region on its right."""
        return np.searchsorted(self.edges[1:-1], x, side="right")

    def radius(self, x: Array, region: Array) -> Array:
        fraction = (x - self.edges[region]) / difference(self.edges)[region]
        return self.radii[region, 0] + fraction * (self.radii[region, 1] - self.radii[region, 0])

    def fixed_density(self, x: Array, region: Array) -> Array:
        """P in elementary charges per volume; a wall density σ counts as 2σ/r."""
        return self._bulk_charge[region] + 2 * self._wall_charge[region] / self.radius(x, region)

    def mouth_densities(self) -> Array:
        """P at the left and the right end."""
        return self.fixed_density(self.edges[[0, -1]], np.array([0, len(self.radii) - 1]))

    def cells(self, nodes: Array) -> Cells:
        """Integrate piece by piece, so that a junction inside an element costs no accuracy."""
        halves = subdivide(nodes, 2)
        cuts = np.union1d(halves, self.edges)
        region, width = self.region_at(cuts[:-1]), difference(cuts)
        left, right = self.radius(cuts[:-1], region), self.radius(cuts[1:], region)
        volume = _frustum_volume(width, left, right)
        resistance = width / (np.pi * left * right)  # ∫ dx/A
        wall = np.pi * (left + right) * width
        charge = self._bulk_charge[region] * volume + self._wall_charge[region] * wall
        diffusivity = self._diffusivities[:, region]
        starts = np.searchsorted(cuts, halves[:-1])

        def by_element(pieces: Array) -> Array:
            return np.add.reduceat(pieces, starts[::2], axis=-1)

        def by_node(pieces: Array) -> Array:
            return np.add.reduceat(pieces, starts[1::2], axis=-1)[..., :-1]

        aperture = 1 / by_element(resistance)
        mouths = np.zeros((2, aperture.size))
        mouths[[0, 1], [0, -1]] = 1 / (np.pi * self.radii[[0, -1], [0, 1]] ** 2)
        friction = by_node(volume / diffusivity)
        return Cells(
            area=aperture * difference(nodes),
            node_area=np.pi * self.radius(nodes, self.region_at(nodes)) ** 2,
            aperture=aperture,
            capacitance=1 / by_element(resistance / self.permittivities[region]),
            conductances=list(1 / by_element(resistance / diffusivity)),
            water_flow=np.zeros_like(aperture),
            left_mouth=mouths[0],
            right_mouth=mouths[1],
            volume=by_node(volume),
            fixed_charge=CHARGE * by_node(charge),
            frictions=list(BOLTZMANN * REFERENCE_TEMPERATURE * friction),
            inverse_areas_squared=list(by_node(resistance / diffusivity) / friction),
        )

    def field(self, nodes: Array, cells: Cells, potential: Array) -> Array:
        """E at the nodes, from the displacement εAE, which unlike E is continuous at junctions."""
        displacement = -cells.capacitance * difference(potential)
        midpoints = average(nodes)
        at_nodes = np.interp(nodes, midpoints, displacement)
        # It has a kink at a junction, and interpolation across would cut off the peak.
        for edge in self.edges:
            node = int(np.abs(nodes - edge).argmin())
            pairs = [
                [a, b]
                for a, b in ((node - 1, node - 2), (node, node + 1))
                if 0 <= b < midpoints.size
            ]
            if pairs and abs(nodes[node] - edge) < 1e-12 * self.length:
                x, y = midpoints[pairs].T, displacement[pairs].T
                at_nodes[node] = np.mean(y[0] + (edge - x[0]) * (y[1] - y[0]) / (x[1] - x[0]))
        return at_nodes / (self.permittivities[self.region_at(nodes)] * cells.node_area)
