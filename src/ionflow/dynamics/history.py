"""The last few steps, and the polynomials through them on which the BDF methods are built."""

from typing import Any

import numpy as np

from ionflow.constants import Array
from ionflow.discretization.polynomials import lagrange_weights

HIGHEST_ORDER = 5
_DEPTH = HIGHEST_ORDER + 2


class History:
    """Several named arrays at the last times, newest first. Its size never grows."""

    def __init__(self, **arrays: Array) -> None:
        self.times: list[float] = []
        self._shapes = {name: array.shape for name, array in arrays.items()}
        self._rings = {name: np.zeros((_DEPTH, array.size)) for name, array in arrays.items()}
        self._newest = 0

    def restart(self, time: float) -> None:
        """Forget all but the newest entry, and call its time `time`."""
        self.times = [time]

    def push(self, time: float, **arrays: Array) -> None:
        self._newest = (self._newest + 1) % _DEPTH
        self.times = [time, *self.times[: _DEPTH - 1]]
        for name, array in arrays.items():
            self._rings[name][self._newest] = array.reshape(-1)

    def pop(self) -> None:
        self._newest = (self._newest - 1) % _DEPTH
        del self.times[0]

    def get(self, name: str, age: int = 0) -> Array:
        return np.asarray(self._rings[name][self._newest - age].reshape(self._shapes[name]))

    def combine(self, name: str, weights: list[Any]) -> Array:
        """Weigh the newest entries. Weights that are arrays add a first axis to the result."""
        by_slot = np.zeros((_DEPTH, *np.shape(weights[0])))
        for age, weight in enumerate(weights):
            by_slot[self._newest - age] = weight
        combined = by_slot.T @ self._rings[name]
        return np.asarray(combined.reshape(*by_slot.shape[1:], *self._shapes[name]))

    def weights(self, degree: int, at: float | Array) -> list[Any]:
        return lagrange_weights(self.times[: degree + 1], at)

    def polynomial(self, name: str, degree: int, at: float | Array) -> Array:
        return self.combine(name, self.weights(degree, at))

    def backward_difference(self, name: str, order: int, time: float) -> tuple[float, Array]:
        """Return rate and past, such that rate·(y - past) is BDF's dy/dt for a new y at `time`."""
        times = self.times[:order]
        rate = sum(1 / (time - known) for known in times)
        weights = lagrange_weights(times, time)
        shares = [w / (time - known) / rate for w, known in zip(weights, times, strict=True)]
        return rate, self.combine(name, shares)
