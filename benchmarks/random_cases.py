"""Seeded random channels over the whole range that the solver is meant for."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ionflow.case.schema import Case
from ionflow.constants import BOLTZMANN, CHARGE, MOLAR, REFERENCE_TEMPERATURE
from ionflow.solvers.problem import Channel

SEED = 20150101
MODELS = ("pnp", "et", "thd")
LEAST_MOLAR, MOST_MOLAR = 1e-6, 3.0
MOST_HEATING = 20.0  # K, on top of baths of up to 330 K; salt that piles up can double it


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _valences(rng: Generator) -> list[int]:
    """A cation, an anion, and up to two more species, which may be neutral."""
    salt = [int(rng.choice([1, 1, 2, 3])), -int(rng.choice([1, 1, 2, 3]))]
    return salt + [int(z) for z in rng.integers(-3, 4, size=rng.integers(0, 3))]


def _bath(rng: Generator, valences: list[int], may_lack_one: bool) -> dict[str, str]:
    molar = np.array([log_uniform(rng, LEAST_MOLAR, MOST_MOLAR) for _ in valences])
    molar[1] = molar[0] * valences[0] / -valences[1]
    if may_lack_one and len(valences) > 2 and rng.random() < 0.4:
        molar[-1] = 0
    excess = molar @ valences
    counterion = 1 if excess > 0 else 0
    molar[counterion] += abs(excess / valences[counterion])
    molar *= min(1, MOST_MOLAR / molar.max())
    return {f"S{i}": f"{float(c)!r} M" for i, c in enumerate(molar)}


def _region(
    rng: Generator, length: float, typical_radius: float, names: list[str]
) -> dict[str, Any]:
    radii = [typical_radius * log_uniform(rng, 1, 10) for _ in range(2)]
    if rng.random() < 0.6:
        radii[1] = radii[0]
    molar = float(rng.choice([-1, 1])) * log_uniform(rng, 1e-3, 10)
    volume = np.pi * length * (radii[0] ** 2 + radii[0] * radii[1] + radii[1] ** 2) / 3
    charges = [
        "0 M",
        f"{molar!r} M",
        f"{molar * MOLAR * volume!r} e",
        f"{np.sign(molar) * log_uniform(rng, 0.01, 1):.4g} e/nm^2",
    ]
    slowed = names if rng.random() < 0.3 else []
    return {
        "length": f"{length!r} m",
        "radius": [f"{radius!r} m" for radius in radii],
        "permittivity": log_uniform(rng, 2, 80) if rng.random() < 0.5 else 80,
        "fixed_charge": charges[rng.integers(4)],
        "diffusivity": {name: f"{log_uniform(rng, 1e-10, 2e-9)!r} m^2/s" for name in slowed},
    }


def liquid_voltage(case: Case) -> float:
    """The voltage at which σV²/8κ is MOST_HEATING, for the largest conductivity to be expected."""
    channel = Channel.of(case)
    geometry, valences = channel.geometry, channel.model.electrolyte.valences
    regions = np.arange(geometry.edges.size - 1)
    ends = np.array([geometry.edges[:-1], geometry.edges[1:]])
    carriers = (channel.forcing.concentrations @ valences**2).max()
    carriers += np.abs(valences).max() * np.abs(geometry.fixed_density(ends, regions)).max()
    fastest = max(species.diffusivity for species in case.species.values())
    conductivity = CHARGE**2 * fastest * carriers / (BOLTZMANN * REFERENCE_TEMPERATURE)
    return float(np.sqrt(8 * case.fluid.thermal_conductivity * MOST_HEATING / conductivity))


def with_random_voltage(case: Case, rng: Generator) -> Case:
    most = 2.0 if case.model == "pnp" else min(2.0, liquid_voltage(case))
    return case.replace(voltage=f"{rng.uniform(-most, most)!r} V")


def random_case(index: int, seed: int = SEED) -> Case:
    """Return case number `index`. The three models take turns."""
    rng, model = np.random.default_rng([seed, index]), MODELS[index % len(MODELS)]
    valences = _valences(rng)
    species = {
        f"S{i}": {
            "valence": valence,
            "diffusivity": f"{log_uniform(rng, 3e-10, 5e-9)!r} m^2/s",
            "mass": f"{log_uniform(rng, 7, 150)!r} u",
        }
        for i, valence in enumerate(valences)
    }
    length, radius = log_uniform(rng, 1e-9, 1e-5), log_uniform(rng, 2e-10, 2e-8)
    shares = rng.uniform(0.1, 1, size=rng.integers(1, 7))
    left = _bath(rng, valences, may_lack_one=False)
    right = _bath(rng, valences, may_lack_one=True) if rng.random() < 0.6 else left
    temperatures = rng.uniform(275, 330, size=2)
    if model == "pnp" or rng.random() < 0.5:
        temperatures[1] = temperatures[0]
    case = Case.from_dict(
        {
            "name": f"random_{index}",
            "model": model,
            "species": species,
            "regions": [
                _region(rng, float(length * share), radius, list(species))
                for share in shares / shares.sum()
            ],
            "baths": {
                "left": {"temperature": f"{temperatures[0]:.2f} K", "concentrations": left},
                "right": {"temperature": f"{temperatures[1]:.2f} K", "concentrations": right},
            },
            "fluid": {"velocity": f"{rng.uniform(-0.01, 0.01) * (rng.random() < 0.25)!r} m/s"},
            "voltage": "0 V",
        }
    )
    return with_random_voltage(case, rng)
