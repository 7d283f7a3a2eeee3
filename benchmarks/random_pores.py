"""Seeded random pores as labs describe them: real salts, baths, slits, angles and flow."""

from typing import Any

import numpy as np
from numpy.random import Generator

from benchmarks.random_cases import MODELS, log_uniform, with_random_voltage
from ionflow.case.schema import Case
from ionflow.physics.electrolyte import bath_conductivity

SEED = 20261221
SALTS = (
    *("KCl", "KCl", "NaCl", "LiCl", "CsCl", "KNO3", "HCl", "NaOH"),
    *("CaCl2", "MgCl2", "Na2SO4", "MgSO4", "LaCl3", "K3[Fe(CN)6]"),
)


def _concentrations(rng: Generator) -> dict[str, str]:
    salts = rng.choice(SALTS, size=rng.choice([1, 1, 2, 3]))
    return {str(salt): f"{log_uniform(rng, 1e-5, 3 / len(salts)):.4g} M" for salt in salts}


def _region(rng: Generator, length: float, size: float, is_slit: bool) -> dict[str, Any]:
    ends = [f"{size * log_uniform(rng, 1, 10):.4g} m" for _ in range(2)]
    region: dict[str, Any] = {"length": f"{length:.4g} m"}
    if is_slit:
        region["height"] = ends if rng.random() < 0.3 else ends[0]
        region["width"] = f"{size * log_uniform(rng, 10, 1e4):.4g} m"
    elif rng.random() < 0.3:
        region |= {"diameter": ends[0], "half_angle": f"{log_uniform(rng, 0.1, 30):.3g}°"}
    else:
        region["diameter"] = ends if rng.random() < 0.3 else ends[0]
    if rng.random() < 0.85:
        sign = rng.choice(["-", "-", "+"])
        region["fixed_charge"] = f"{sign}{log_uniform(rng, 1, 200):.3g} mC/m^2"
    return region


def _baths(rng: Generator, model: str, flows: bool) -> dict[str, Any]:
    both = {"temperature": f"{rng.uniform(5, 55):.1f} °C", "concentrations": _concentrations(rng)}
    left: dict[str, Any] = {}
    if rng.random() < 0.4:
        left["concentrations"] = _concentrations(rng)
    if model != "pnp" and rng.random() < 0.4:
        left["temperature"] = f"{rng.uniform(5, 55):.1f} °C"
    if flows and rng.random() < 0.4:
        left["pressure"] = f"{rng.uniform(-2, 2):.3g} bar"
    return {"both": both, "left": left}


def random_pore(index: int, seed: int = SEED) -> Case:
    """Return pore number `index`. The three models take turns."""
    rng, model = np.random.default_rng([seed, index]), MODELS[index % len(MODELS)]
    length, size = log_uniform(rng, 6e-10, 2e-5), log_uniform(rng, 8e-10, 4e-8)
    shares, is_slit = rng.uniform(0.1, 1, size=rng.choice([1, 1, 2, 3])), rng.random() < 0.2
    flows = rng.random() < 0.35
    case = Case.from_dict(
        {
            "name": f"pore_{index}",
            "model": model,
            "regions": [
                _region(rng, length * share, size, is_slit) for share in shares / shares.sum()
            ],
            "baths": _baths(rng, model, flows),
            "access_resistance": bool(rng.random() < 0.7),
            "fluid": {"flow": "stokes", "heat_capacity": "4.17 J/cm^3/K"} if flows else {},
            "voltage": "0 V",
        }
    )
    if rng.random() < 0.2:
        measured = bath_conductivity(case, case.baths.right) * rng.uniform(0.9, 1.1)
        case = case.replace({"baths.right.conductivity": f"{measured:.4g} S/m"})
    return with_random_voltage(case, rng)
