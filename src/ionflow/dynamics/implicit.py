"""Newton's method for one implicit step, from a good prediction."""

from dataclasses import replace

import numpy as np

from ionflow.constants import MOLAR, Array
from ionflow.dynamics.observables import Observables
from ionflow.physics.models import POTENTIAL
from ionflow.physics.transport import SONIC_MACH_SQUARED
from ionflow.solvers.problem import Problem
from ionflow.solvers.storing import StoringSystem

_LARGEST_FALL = 1e-3  # the least that one update leaves of a concentration
_LARGEST_WARMING = 0.5  # of log T in one update
_NEGLIGIBLE = 1e-12  # of a species' bath concentration; less need not converge
_REUSE_FACTORS_BELOW = 0.05


class ImplicitStep:
    """Solves steady balance + rate·(content - past) = 0 in place, to within `accuracy`.

    Updates are linear in c, though the state holds log c. Gauss's law and the conservation of ions
    are linear in c too, so every iterate keeps them to round-off.
    """

    def __init__(self, problem: Problem, accuracy: float) -> None:
        self.problem, self.accuracy = problem, accuracy
        self.system, self.observables = StoringSystem(problem), Observables(problem)
        model = problem.model
        self.temperature_rows = slice(model.temperature_rows.start, model.temperature_rows.stop)
        self.concentration_rows = slice(
            model.concentration_rows.start, model.concentration_rows.stop
        )
        self.bath_molarities = problem.forcing.concentrations.max(axis=0)[:, None] / MOLAR
        self._has_inertia = model.electrolyte.model == "thd"
        # An ion's own temperature depends on ratios of its c, however small that is.
        self._negligible = _NEGLIGIBLE * self.bath_molarities * (not self._has_inertia)
        self._temperatures = problem.forcing.temperatures.tolist()

    def impose(self, drives: Array) -> None:
        """Set the voltage and the baths' temperatures."""
        voltage, *temperatures = drives.tolist()
        if temperatures != self._temperatures:
            self._temperatures = temperatures
            self.problem.impose(replace(self.problem.forcing, temperatures=drives[1:].copy()))
        self.problem.impose_voltage(voltage)

    def thermal_flows(self) -> Array:
        """About the flow of each species that 2kT drives through the channel as it is now."""
        return np.asarray(1 / self.system.scale[:-1, self.observables.flow_rows].sum(axis=0))

    def solve(self, rate: float, past: Array, most_iterations: int = 7) -> bool:
        """False if Newton's method fails, or ends outside the model with supersonic ions."""
        system, state = self.system, self.problem.state
        system.rate[:], system.past[:] = rate, past
        system.prepare()
        fresh, previous = True, np.inf
        for iteration in range(most_iterations):
            if fresh:
                system.linearize()
                if not system.factorize():
                    return False
                linearized = np.exp(state[self.concentration_rows])
            else:
                system.evaluate()
            system.solve()
            change, of_fields, limited = self._update(linearized)
            if not change + of_fields < 1e8:
                return False
            size = max(change, of_fields)
            # A full step squares the error. With old factors it shrinks at the observed rate.
            shrinkage = size if fresh else 2 * size / previous
            if not limited and size * min(shrinkage, 1) < self.accuracy:
                subsonic = self.problem.peak_mach_squared() < SONIC_MACH_SQUARED
                return subsonic and bool(np.isfinite(state.sum()))
            # Behind a front the prediction of c is poor, but where the balances are nearly linear
            # in c that does not spoil the factors.
            moved = of_fields if iteration == 0 and not self._has_inertia else size
            fresh = moved > _REUSE_FACTORS_BELOW or (not fresh and shrinkage > 0.3)
            previous = min(size, 1.0)
        return False

    def _update(self, linearized: Array) -> tuple[float, float, bool]:
        """Apply the correction. Returns its sizes in c and in φ and T, and if it was limited."""
        state, correction = self.problem.state, self.system.correction
        warming = float(np.abs(correction[self.temperature_rows]).max(initial=0))
        if limited := warming > _LARGEST_WARMING:
            correction *= _LARGEST_WARMING / warming
        molar = np.exp(state[self.concentration_rows])
        falls = correction[self.concentration_rows] * linearized / molar
        correction[self.concentration_rows] = -np.log1p(-np.minimum(falls, 1 - _LARGEST_FALL))
        state -= correction
        # The fluxes depend on differences of the potential, and not on its level.
        field = float(np.abs(correction[POTENTIAL, 1:] - correction[POTENTIAL, :-1]).max())
        change = np.abs(falls) * molar / (molar + self._negligible)
        return float(change.max()), max(field, 10 * warming), limited
