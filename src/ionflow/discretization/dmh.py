"""The DMH method for J' + c u = g, J = v u - D u', with u given at both ends.

On each element u is a constant u_K and J is linear, from J1 to J2; λ approximates u at the nodes.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_banded

from ionflow.constants import Array
from ionflow.discretization.stabilization import Stabilization, downstream_weight


class Transfer(NamedTuple):
    """An element's flux in the absence of sources: forward·λ1 - backward·λ2."""

    forward: Array
    backward: Array

    def flux(self, nodal: Array) -> Array:
        return self.forward * nodal[:-1] - self.backward * nodal[1:]


def transfer(conductance: Array, advection: Array, stabilization: Stabilization) -> Transfer:
    """Return the weights D_h/h ± v/2 from `conductance` = D/h and `advection` = v h / D.

    Every flux in the package, in the model problems and in the channels, is built from these.
    """
    return Transfer(
        conductance * downstream_weight(-advection, stabilization),
        conductance * downstream_weight(advection, stabilization),
    )


@dataclass(frozen=True)
class Elements:
    """The element equations after static condensation (eq:uk, eq:DMH_JK).

    Testing eq:DMH_1 with the sum and the difference of the two basis functions gives

        (J1 + J2)/2 = v u_K - D_h (λ2 - λ1)/h        J2 - J1 = stiffness·(u_K - (λ1 + λ2)/2)

    with stiffness 12 D_h/h for the consistent mass matrix and 4 D_h/h for the lumped one.
    Conservation, J2 - J1 + c h u_K = g h, then fixes u_K.
    """

    weights: Transfer
    velocity: Array
    stiffness: Array
    reaction: Array  # c h
    load: Array  # g h

    def _excess(self, mean: Array) -> Array:
        """u_K less the mean of λ1 and λ2."""
        return (self.load - self.reaction * mean) / (self.stiffness + self.reaction)

    def recover(self, nodal: Array) -> "DmhSolution":
        """Return u_K, J1 and J2 for the nodal values λ."""
        mean = (nodal[:-1] + nodal[1:]) / 2
        excess = self._excess(mean)
        middle = self.weights.flux(nodal) + self.velocity * excess
        half_rise = self.stiffness * excess / 2
        return DmhSolution(nodal, mean + excess, middle - half_rise, middle + half_rise)

    def tridiagonal(self) -> tuple[Array, Array, Array, Array]:
        """Return the three diagonals and the load of flux continuity (eq:DMH_tridiagonal).

        One entry for each interior node; the first `lower` and the last `upper` multiply the
        boundary values.
        """
        forward, backward = self.weights
        into_right = (self.stiffness / 2 + self.velocity) / (self.stiffness + self.reaction)
        into_left = (self.stiffness / 2 - self.velocity) / (self.stiffness + self.reaction)
        sink_right, sink_left = into_right * self.reaction / 2, into_left * self.reaction / 2
        lower = (sink_right - forward)[:-1]
        diagonal = (sink_right + backward)[:-1] + (sink_left + forward)[1:]
        upper = (sink_left - backward)[1:]
        return lower, diagonal, upper, (into_right * self.load)[:-1] + (into_left * self.load)[1:]

    def solve(self, left: float, right: float) -> "DmhSolution":
        """Solve for λ with the given boundary values, and recover the rest."""
        lower, diagonal, upper, load = self.tridiagonal()
        load[0] -= lower[0] * left
        load[-1] -= upper[-1] * right
        bands = np.array([np.roll(upper, 1), diagonal, np.roll(lower, -1)])
        return self.recover(np.concatenate([[left], solve_banded((1, 1), bands, load), [right]]))


@dataclass(frozen=True)
class DmhSolution:
    nodal: Array  # λ
    elementwise: Array  # u_K
    flux_left: Array  # J1
    flux_right: Array  # J2


def condense(
    nodes: Array,
    *,
    diffusion: ArrayLike,
    velocity: ArrayLike = 0.0,
    reaction: ArrayLike = 0.0,
    source: ArrayLike = 0.0,
    lumped: bool = False,
    stabilization: Stabilization = "none",
) -> Elements:
    """Condense every element. Each coefficient is one number, or one for each element."""
    h = np.diff(nodes)
    if h.size < 2 or not np.all(h > 0):
        raise ValueError("the mesh needs at least three nodes, in increasing order")
    d, v, c, g = (np.broadcast_to(x, h.shape) for x in (diffusion, velocity, reaction, source))
    if not np.all(d > 0):
        raise ValueError("the diffusion coefficient must be positive in every element")
    weights = transfer(d / h, v * h / d, stabilization)
    stabilized_conductance = (weights.forward + weights.backward) / 2
    return Elements(weights, v, (4 if lumped else 12) * stabilized_conductance, c * h, g * h)
