"""Artificial diffusion for advection-dominated elements (the article's S2)."""

from typing import Literal, TypeAlias

import numpy as np

from ionflow.constants import Array
from ionflow.differentiation.expression import with_slope

Stabilization: TypeAlias = Literal["none", "upwind", "sg"]

_AWAY_FROM_ZERO = 1e-300  # makes 0/0 the right limit, and rounds away everywhere else
_SLOPE_BLEND = 1e-15  # below |t| = 3e-8 the slope is its limit, -1/2; its error stays under 1e-8


def _bernoulli(t: Array) -> Array:
    shifted = t + _AWAY_FROM_ZERO
    return shifted / np.expm1(shifted)


def bernoulli(t: Array) -> Array:
    """B(t) = t / (e^t - 1), whose derivative is B(t) (1 - B(-t)) / t."""
    with np.errstate(over="ignore"):
        value = _bernoulli(t)

    def slope() -> Array:
        return value * ((1 - _bernoulli(-t)) * t - _SLOPE_BLEND / 2) / (t * t + _SLOPE_BLEND)

    return with_slope(value, t, slope)


def downstream_weight(advection: Array, stabilization: Stabilization) -> Array:
    """Return 1 + Φ(|Pe|) - Pe, where `advection` is v h / D = 2 Pe, with its sign.

    Φ is 0, |Pe| (eq:UP_peclet) or |Pe| - 1 + B(2|Pe|) (eq:SG_peclet). The sum is taken by hand,
    because for Scharfetter-Gummel it is exponentially small and would be lost to round-off.
    """
    if stabilization == "sg":
        return bernoulli(advection)
    if stabilization == "upwind":
        return 1 + np.maximum(-advection, 0)
    if stabilization == "none":
        return 1 - advection / 2
    raise ValueError(f"stabilization must be 'none', 'upwind' or 'sg', not {stabilization!r}")
