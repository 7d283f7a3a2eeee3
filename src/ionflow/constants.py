"""Physical constants in SI units, and the array type that the package computes with."""

from typing import Any, TypeAlias

from numpy.typing import NDArray
from scipy import constants

Array: TypeAlias = NDArray[Any]

AVOGADRO: float = constants.Avogadro
BOLTZMANN: float = constants.Boltzmann
CHARGE: float = constants.elementary_charge
VACUUM_PERMITTIVITY: float = constants.epsilon_0
DALTON: float = constants.atomic_mass

MOLAR = 1000 * AVOGADRO  # particles per cubic metre in a 1 M solution
REFERENCE_TEMPERATURE = 300.0  # diffusivities are given at this temperature
THERMAL_VOLTAGE = BOLTZMANN * REFERENCE_TEMPERATURE / CHARGE
WATER_MASS = 18.015 * DALTON
BOILING_POINT = 373.0
