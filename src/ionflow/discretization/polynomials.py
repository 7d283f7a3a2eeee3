"""The polynomial through given values, for predictors and multistep methods."""

from typing import Any

from ionflow.constants import Array


def lagrange_weights(points: list[float], at: float | Array) -> list[Any]:
    """What each value at `points` counts in their polynomial's value `at` one point or several."""
    weights = []
    for known in points:
        weight: Any = 1.0
        for other in points:
            if other != known:
                weight = weight * (at - other) / (known - other)
        weights.append(weight)
    return weights
