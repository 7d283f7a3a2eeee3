"""Small axisymmetric cases with round numbers."""

import numpy as np
from helpers import CASES, build

import ionflow
from ionflow.constants import BOLTZMANN, CHARGE, MOLAR

KT = BOLTZMANN * 300
VISCOSITY = 1e-3
STOKES = {"flow": "stokes", "viscosity": f"{VISCOSITY} Pa s"}
SALT = {"K": (1, 2), "Cl": (-1, 2)}


def pore(regions, molar=0.1, species=SALT, left=None, right=None, **keys):
    left = left or {"K": molar, "Cl": molar}
    return build(species, regions, left, right, **{"geometry": "axisymmetric", **keys})


def reference(name):
    return ionflow.load_case(CASES / "axisymmetric" / f"{name}.yaml")


def conductivity(molar):
    return 2 * CHARGE**2 * 2e-9 * molar * MOLAR / KT


def passage(length, radius):
    """Length over area of a long cylinder, with Rayleigh's correction for its two ends."""
    return (length + 2 * 0.82167 * radius) / (np.pi * radius**2)
