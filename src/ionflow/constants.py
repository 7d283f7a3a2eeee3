"""Physical constants in SI units, and the array type that the package computes with."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# CODATA 2022, tested against scipy.constants. Written out, so that results do not move with
# SciPy's next revision and the jobs that only draw need not import it.
AVOGADRO = 6.02214076e23
BOLTZMANN = 1.380649e-23
CHARGE = 1.602176634e-19
VACUUM_PERMITTIVITY = 8.8541878188e-12
DALTON = 1.66053906892e-27

MOLAR = 1000 * AVOGADRO  # particles per cubic metre in a 1 M solution
REFERENCE_TEMPERATURE = 300.0  # diffusivities are given at this temperature
THERMAL_VOLTAGE = BOLTZMANN * REFERENCE_TEMPERATURE / CHARGE
WATER_MASS = 18.015 * DALTON
BOILING_POINT = 373.0
