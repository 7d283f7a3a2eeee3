"""Estimate the error of a time step, and from it how long the step could have been."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from ionflow.constants import MOLAR, REFERENCE_TEMPERATURE, Array
from ionflow.dynamics.history import HIGHEST_ORDER, History
from ionflow.dynamics.implicit import ImplicitStep

SAFETY = 0.8
_SCARCE = 1e-2  # of a species' bath concentration; below it the error in c is absolute
# A cell that a front has emptied need only be right beside the cells that it has yet to reach.
_FRONT_WIDTH = 0.02  # of the cells
_BEHIND_A_FRONT = 0.5  # of the highest concentration that near; below it the error is absolute too
_LEAST_WARMING = 0.01  # K; the error in T is relative to its span along the channel, plus this
_LEAST_FLOW = 1e-2  # of the thermal flow; below it the error in a flow is absolute
_UNMEASURABLE = 1e-17  # A, or 60 ions a second
_ROUND_OFF = 2e-15  # of each cell's charge; over a short step it is a large current
_HIDDEN = 5.0  # times the round-off: a smaller miss is noise, and shorter steps would add to it
_RESOLVED = 1e5  # times its round-off, which a polynomial through the steps amplifies
_CURRENTS_SHARE = 0.2  # of the tolerance; the extrapolation between passes amplifies its errors
_FLOWS_SHARE = 2.0
_FLOWS_ROUND_OFF = 4.0  # times the current's, in which much of it cancels

Factors = dict[int, float]  # by order


class StepControl:
    """Judges a new entry against the `history` that it is not yet part of."""

    def __init__(
        self, implicit: ImplicitStep, history: History, tolerance: float, strength: float
    ) -> None:
        self._implicit, self._history = implicit, history
        self._tolerance, self._strength = tolerance, strength
        valences = implicit.problem.model.electrolyte.valences
        self._ions = slice(-valences.size, None)
        self._charges = np.abs(implicit.observables.charges)
        self._carriers = self._charges * np.abs(valences)

    def least_flows(self) -> Array:
        """The flow of each species below which errors are absolute."""
        return _LEAST_FLOW * self._strength * self._implicit.thermal_flows()

    def least_current(self, step: float) -> float:
        """The same for the current, with what round-off lets a step of this length resolve."""
        return self._least_true_current() + _RESOLVED * self._round_off(step)

    def _least_true_current(self) -> float:
        return float(self.least_flows() @ self._carriers) + _UNMEASURABLE * self._strength

    def _round_off(self, step: float) -> float:
        """The pore's. The baths' cells hold far more, but hardly change."""
        pore = self._implicit.observables.pore
        held = self._charges @ self._history.get("contents")[self._ions, pore.start : pore.stop - 2]
        return _ROUND_OFF * float(np.linalg.norm(held)) / step

    def _state_weights(self, new: dict[str, Array]) -> tuple[Array, Array]:
        """What makes an error relative: in the cells' ions, and in each inner node's log T."""
        implicit, counts = self._implicit, new["contents"][self._ions]
        volume = implicit.problem.cells.volume
        nearby = maximum_filter1d(counts / volume, int(_FRONT_WIDTH * volume.size) + 3)
        scarce = (_SCARCE * MOLAR * implicit.bath_molarities + _BEHIND_A_FRONT * nearby) * volume
        per_count = 1 / (self._strength * (counts + scarce))
        warmth = new["state"][implicit.temperature_rows]
        if not warmth.size:
            return per_count, warmth
        spans = np.ptp(warmth, axis=1, keepdims=True) + _LEAST_WARMING / REFERENCE_TEMPERATURE
        per_warmth = np.ones_like(warmth[:, 1:-1]) / spans
        if len(warmth) > 1:
            per_warmth[1:] *= self._strength * per_count * counts
        return per_count, per_warmth

    def _state_miss(
        self, new: dict[str, Array], weights: list[float], per_count: Array, per_warmth: Array
    ) -> float:
        history, rows = self._history, self._implicit.temperature_rows
        misses = [(new["contents"] - history.combine("contents", weights))[self._ions] * per_count]
        if per_warmth.size:
            expected = history.combine("state", weights)
            misses.append((new["state"][rows] - expected[rows])[:, 1:-1] * per_warmth)
        return max(float(np.sqrt(np.einsum("ij,ij", miss, miss) / miss.size)) for miss in misses)

    def factors(
        self, new: dict[str, Array], time: float, order: int, charging_current: float
    ) -> tuple[Factors, Factors]:
        """By how much the step to `new` could have been longer, at this order and those beside.

        The first factors judge the state alone, and the second also the current and the ions' flows
        at the mouths. The error of order k is the distance from the polynomial through the last
        k + 1 steps, times this step's share of the time that they span.
        """
        history, readings = self._history, new["readings"]
        step, known = time - history.times[0], len(history.times)
        state_weights, round_off = self._state_weights(new), self._round_off(step)
        recent = [abs(history.get("readings", age)[0]) for age in range(min(known, order + 1))]
        current = max(abs(readings[0]), *recent) + abs(charging_current)
        current = self._strength * current + self._least_true_current()
        carried = current + self._strength * self._charges @ _by_mouth(readings).max(axis=1)

        of_state, of_all = {}, {}
        for k in range(max(order - 1, 1), min(order + 1, HIGHEST_ORDER, known - 1) + 1):
            weights = history.weights(k, time)
            per_error = step / (time - history.times[k]) / self._tolerance
            error = self._state_miss(new, weights, *state_weights)
            factor = max(error * per_error, 1e-10) ** (-1 / (k + 1))
            of_state[k] = SAFETY * factor
            misses = readings - history.combine("readings", weights)
            noise = _HIDDEN * round_off * sum(map(abs, weights))
            of_current = _factor_for_reading(
                abs(float(misses[0])), _CURRENTS_SHARE * current / per_error, noise, k
            )
            of_flows = _factor_for_reading(
                max((self._charges @ _by_mouth(misses)).tolist()),
                _FLOWS_SHARE * carried / per_error,
                _FLOWS_ROUND_OFF * noise,
                k,
            )
            of_all[k] = SAFETY * min(factor, of_current, of_flows)
        return of_state, of_all


def _by_mouth(readings: Array) -> Array:
    """The sizes of the flows, by species and mouth."""
    return np.abs(readings[1:]).reshape(-1, 2)


def _factor_for_reading(miss: float, allowed: float, noise: float, order: int) -> float:
    if not (miss and allowed):
        return np.inf
    # A longer step has less round-off, so a miss that it hides now would soon show.
    return float(max((allowed / miss) ** (1 / (order + 1)), (noise / miss) ** (1 / (order + 2))))
