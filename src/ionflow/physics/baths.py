"""Boundary values at the channel's mouths, from what can be measured in the baths."""

from dataclasses import dataclass, replace

import numpy as np

from ionflow.case.schema import Case
from ionflow.constants import BOLTZMANN, CHARGE, Array
from ionflow.errors import ConvergenceError
from ionflow.physics.electrolyte import Electrolyte
from ionflow.physics.geometry import Geometry

# A species absent from one bath is given this share of the other's, so that log c exists.
TRACE = 1e-30


@dataclass(frozen=True)
class Forcing:
    """Everything that drives the channel. The first axis of each array is (left, right)."""

    concentrations: Array
    temperatures: Array
    water_flow: float
    voltage: float
    pressure: float = 0.0  # left minus right, where the flow is solved for

    @classmethod
    def of(cls, case: Case, electrolyte: Electrolyte, geometry: Geometry) -> "Forcing":
        baths = (case.baths.left, case.baths.right)
        given = np.array(
            [[bath.concentrations.get(ion.name, 0.0) for ion in electrolyte.ions] for bath in baths]
        )
        return cls(
            np.maximum(given, TRACE * given[::-1]),
            np.array([bath.temperature for bath in baths]),
            case.fluid.velocity * geometry.narrowest_area,
            case.voltage,
            baths[0].pressure - baths[1].pressure if electrolyte.stokes else 0.0,
        )

    def at_rest(self) -> "Forcing":
        """Equal baths midway between the two, no flow and no voltage: thermal equilibrium."""
        mixed = np.tile(self.concentrations.mean(axis=0), (2, 1))
        return Forcing(mixed, np.full(2, self.temperatures.mean()), 0.0, 0.0)

    def is_at_rest(self) -> bool:
        driven = self.water_flow or self.voltage or self.pressure
        return self.distance(self.at_rest()) == 0 and not driven

    @property
    def reduced_pressure(self) -> float:
        """p - Σ c k T, left minus right. Unlike p it does not jump at a charged mouth."""
        left, right = BOLTZMANN * self.temperatures * self.concentrations.sum(axis=1)
        return self.pressure - float(left - right)

    @property
    def thermal_voltages(self) -> Array:
        return BOLTZMANN * self.temperatures / CHARGE

    def distance(self, other: "Forcing") -> float:
        """The largest logarithm of a ratio of the baths' concentrations or temperatures."""
        ratios = [
            self.concentrations / other.concentrations,
            self.temperatures / other.temperatures,
        ]
        return max(float(np.abs(np.log(ratio)).max()) for ratio in ratios)

    def towards(self, other: "Forcing", share: float) -> "Forcing":
        """Go part of the way to `other`; concentrations move on a logarithmic scale."""
        return Forcing(
            self.concentrations ** (1 - share) * other.concentrations**share,
            (1 - share) * self.temperatures + share * other.temperatures,
            (1 - share) * self.water_flow + share * other.water_flow,
            (1 - share) * self.voltage + share * other.voltage,
            (1 - share) * self.pressure + share * other.pressure,
        )

    def at_voltage(self, voltage: float) -> "Forcing":
        return replace(self, voltage=voltage)


def donnan_potential(valences: Array, concentrations: Array, fixed_density: Array) -> Array:
    """Solve P + Σ z c exp(-z ψ) = 0 for ψ, in units of kT/q (eq:BI_L, eq:BI_R), for each P.

    Newton's method on the logarithm of positive over negative charge, which is nearly linear in
    ψ, inside a shrinking bracket.
    """
    psi = np.zeros_like(fixed_density)
    if not valences.any():
        return psi
    low, high = psi - np.inf, psi + np.inf
    cations, anions = np.maximum(valences, 0), np.maximum(-valences, 0)
    for _ in range(200):
        local = concentrations * np.exp(-np.outer(psi, valences))
        positive = local @ cations + np.maximum(fixed_density, 0)
        negative = local @ anions + np.maximum(-fixed_density, 0)
        slope = local @ cations**2 / positive + local @ anions**2 / negative
        step = np.clip(np.log(positive / negative) / slope, -10, 10)
        if np.abs(step).max() < 1e-9:
            return psi + step
        low, high = np.where(step > 0, psi, low), np.where(step < 0, psi, high)
        inside = (np.abs(step) < 1e-9) | (np.abs(step) < 0.9 * (high - low))
        psi = psi + np.where(inside, step, step.clip(-(high - low) / 2, (high - low) / 2))
    raise ConvergenceError(
        "Continuation could not start: no built-in potential balances the fixed charge with so "
        "little salt. Try more concentrated baths."
    )


def mouth_values(
    electrolyte: Electrolyte, geometry: Geometry, forcing: Forcing
) -> tuple[Array, Array]:
    """Return each mouth's potential over its bath's, and its concentrations (eq:bc_summary).

    Each built-in potential is taken at its own bath's temperature.
    """
    valences = electrolyte.valences
    psi = donnan_potential(valences, forcing.concentrations, geometry.mouth_densities())
    potentials = psi * forcing.thermal_voltages
    return potentials, forcing.concentrations * np.exp(-np.outer(psi, valences))
