"""How the built-in ions' diffusivities depend on the solution around them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ionflow.chemistry import water
from ionflow.chemistry.ions import BuiltInIon
from ionflow.constants import REFERENCE_TEMPERATURE


def diffusivity_ratios(
    ions: Sequence[BuiltInIon | None],
    valences: Sequence[int],
    molarities: Sequence[Any],
    temperature: Any,
    xp: Any = np,
) -> list[Any]:
    """Return each ion's D here over its `diffusivity`, and None for a species not built in."""
    strength = sum(0.5 * z * z * c for z, c in zip(valences, molarities, strict=True))
    root = xp.sqrt(strength + 1e-12)
    thinning = float(water.viscosity(REFERENCE_TEMPERATURE)) / water.viscosity(temperature, xp)
    warm = temperature / REFERENCE_TEMPERATURE * xp.exp(0.88 * xp.log(thinning))
    screening = root / (1 + 1.3 * root)
    return [
        ion and warm / (1 + abs(ion.valence) * (0.23 + 38 / ion.limiting_conductivity) * screening)
        for ion in ions
    ]
