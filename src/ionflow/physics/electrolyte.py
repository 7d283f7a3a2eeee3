"""The ions and the water: everything about a case that does not depend on position."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ionflow.case.schema import Case
from ionflow.constants import BOLTZMANN, REFERENCE_TEMPERATURE, Array


class Ion(NamedTuple):
    name: str
    valence: int
    mass: float


@dataclass(frozen=True)
class Electrolyte:
    model: str
    ions: tuple[Ion, ...]
    mobility_law: str
    activation_energy: float
    saturation_velocity: float
    thermal_conductivity: float
    water_density: float

    @classmethod
    def of(cls, case: Case) -> "Electrolyte":
        """Species that are in neither bath are nowhere, and are left out."""
        left, right = case.baths.left.concentrations, case.baths.right.concentrations
        ions = tuple(
            Ion(name, species.valence, species.mass or 0.0)
            for name, species in case.species.items()
            if left.get(name) or right.get(name)
        )
        return cls(
            case.model,
            ions,
            case.mobility.law,
            case.mobility.activation_energy or 0.0,
            case.saturation_velocity,
            case.fluid.thermal_conductivity,
            case.fluid.number_density,
        )

    @property
    def valences(self) -> Array:
        return np.array([ion.valence for ion in self.ions], dtype=float)

    def mobility_ratio(self, fluid_temperature: Array) -> Array | float:
        """The low-field mobility b0 at the water's temperature, over its value at 300 K."""
        if self.mobility_law == "constant_diffusivity":
            return REFERENCE_TEMPERATURE / fluid_temperature
        if self.mobility_law == "arrhenius":
            coldness = 1 / fluid_temperature - 1 / REFERENCE_TEMPERATURE
            return np.exp(-self.activation_energy / BOLTZMANN * coldness)
        return 1.0

    def diffusivity_ratio(self, fluid_temperature: Array) -> Array:
        """D = b k T = b0 k T_e (eq:tau_p, eq:Einstein), over its value at 300 K."""
        return self.mobility_ratio(fluid_temperature) * fluid_temperature / REFERENCE_TEMPERATURE


@dataclass(frozen=True)
class Fields:
    """The unknowns at the nodes, and each species' flow (particles per second) by element."""

    potential: Array
    concentrations: list[Array]
    flows: list[Array]
    ion_temperatures: list[Array]
    fluid_temperature: Array


class Balance(NamedTuple):
    """A discrete equation, residual = 0, with the size of its terms for scaling its matrix row."""

    residual: Array
    magnitude: Array
