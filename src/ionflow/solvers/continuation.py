"""Follow the solution from thermal equilibrium to the conditions that were asked for."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ionflow.constants import THERMAL_VOLTAGE
from ionflow.errors import ConvergenceError
from ionflow.physics.baths import Forcing, donnan_potential
from ionflow.physics.transport import SONIC_MACH_SQUARED
from ionflow.solvers.gummel import Gummel, NonlinearPoisson
from ionflow.solvers.newton import CoupledNewton

Corrector: TypeAlias = CoupledNewton | Gummel

_LONGEST_MEMORY = 9
_SMALLEST_STEP = 1e-4  # of the first step
_RELAXATION_ROUNDS, _SWEEPS_A_ROUND = 60, 25
_NEARLY_SONIC = 0.5
_VERY_HOT = 3000.0


class Path:
    """Solutions along one parameter, with adaptive steps and a polynomial predictor.

    The predictor is the secant while steps are hard or changing, and gains one degree with each
    easy step of the same length, as in a sweep.
    """

    def __init__(
        self,
        corrector: Corrector,
        impose: Callable[[float], None],
        first_step: float,
        describe: Callable[[float, float], str],
    ) -> None:
        self._corrector, self._impose, self._describe = corrector, impose, describe
        self._state = corrector.problem.state.reshape(-1)
        self._step = self._first_step = first_step
        # A ring of the last solutions; `_positions[-1]` belongs to row `_newest`.
        self._history = np.zeros((_LONGEST_MEMORY, self._state.size))
        self._weights = np.zeros(_LONGEST_MEMORY)
        self._history[0], self._newest, self._positions = self._state, 0, [0.0]

    def advance(self, target: float) -> None:
        """Leave the solution at `target` in the problem, or raise `ConvergenceError`."""
        effort = self._corrector.effort
        if self._positions[-1] == target:
            self._restore()
        while (here := self._positions[-1]) != target:
            steps_left = max(1, math.ceil(abs(target - here) / self._step - 1e-9))
            position = target if steps_left == 1 else here + (target - here) / steps_left
            step = abs(position - here)
            self._predict(position)
            self._impose(position)
            before = effort.iterations
            if settle(self._corrector):
                self._remember(position)
                easy = effort.iterations - before <= self._corrector.easy_iterations
                self._step = max(self._step, (2 if easy else 1.2) * step)
            else:
                self._step = step / 3
                del self._positions[:-2]
            stuck = self._step < _SMALLEST_STEP * self._first_step or effort.exhausted
            if stuck and self._positions[-1] != target:
                self._switch_branch(target)

    def _switch_branch(self, target: float) -> None:
        """Where the branch of steady states turns back, relax to the one that lies beyond.

        A p-n-p-n channel does this as a thyristor does. Raises if there is no such state.
        """
        here, problem = self._positions[-1], self._corrector.problem
        progress = self._describe(here, target)
        position = float(np.clip(target, here - self._first_step / 2, here + self._first_step / 2))
        self._restore()
        if problem.peak_mach_squared() < _NEARLY_SONIC:
            self._impose(position)
            if _relax(self._corrector):
                warnings.warn(
                    f"The channel switched to another branch of steady states after {progress}. "
                    "It may have several there; the result is the one reached from equilibrium",
                    stacklevel=1,
                )
                self._remember(position)
                del self._positions[:-1]
                self._step = self._first_step / 8
                return
        self._restore()
        raise failure(self._corrector, progress)

    def _restore(self) -> None:
        self._state[:] = self._history[self._newest]
        self._impose(self._positions[-1])

    def _predict(self, position: float) -> None:
        """Lagrange extrapolation through the remembered solutions."""
        positions = self._positions
        if len(positions) > 1:
            ratio = (position - positions[-1]) / (positions[-1] - positions[-2])
            if not 0 < ratio < 100:
                del positions[:-1]
            elif ratio > 1.5:
                del positions[:-2]
        self._weights.fill(0)
        for age, known in enumerate(reversed(positions)):
            weight = 1.0
            for other in positions:
                if other != known:
                    weight *= (position - other) / (known - other)
            self._weights[self._newest - age] = weight
        np.dot(self._weights, self._history, out=self._state)
        if len(positions) > 1 and self._corrector.problem.model.electrolyte.model == "thd":
            self._damp_fading_flows(ratio)

    def _damp_fading_flows(self, ratio: float) -> None:
        """Extrapolate a falling flow geometrically, like c, so that v = f/c stays subsonic."""
        problem = self._corrector.problem
        history = self._history.reshape(-1, *problem.state.shape)
        for row in problem.model.flow_rows:
            last, before = history[self._newest, row, 0], history[self._newest - 1, row, 0]
            if abs(last) < 0.8 * abs(before) and last * before > 0:
                problem.state[row, :-1] = last * (last / before) ** ratio

    def _remember(self, position: float) -> None:
        self._newest = (self._newest + 1) % _LONGEST_MEMORY
        self._history[self._newest] = self._state
        self._positions.append(position)
        del self._positions[:-_LONGEST_MEMORY]


def settle(corrector: Corrector) -> bool:
    """Solve from the present state. A supersonic result is outside the model and does not count."""
    with np.errstate(all="ignore"):
        return corrector() and corrector.problem.peak_mach_squared() < SONIC_MACH_SQUARED


def _relax(corrector: Corrector) -> bool:
    """Let the plain Gummel map drift to a stable state, until the corrector can finish."""
    state, gummel = corrector.problem.state, Gummel(corrector.problem, corrector.effort)
    for _ in range(_RELAXATION_ROUNDS):
        with np.errstate(all="ignore"):
            if corrector.effort.exhausted or not all(
                gummel.sweep() for _ in range(_SWEEPS_A_ROUND)
            ):
                return False
        drifted = state.copy()
        if settle(corrector):
            return True
        state[:] = drifted
    return False


def failure(corrector: Corrector, progress: str) -> ConvergenceError:
    """Explain a failure from the last solution, which the problem must hold."""
    problem, effort = corrector.problem, corrector.effort
    mach_squared, hottest = problem.peak_mach_squared(), problem.peak_temperatures().max()
    if mach_squared > _NEARLY_SONIC:
        cause = (
            f"Ions there approach the speed of sound (m v²/kT = {mach_squared:.2f}), past which "
            "vTHD has no smooth steady state. Try model et, or a smaller voltage."
        )
    elif hottest > _VERY_HOT:
        cause = (
            f"The temperature there has run away to {hottest:.0f} K, and a steady state may not "
            "exist. Try a smaller voltage, or model et or pnp."
        )
    else:
        remedies = ["a smaller voltage", "another `mesh`, or none"]
        if problem.model.electrolyte.model == "thd":
            remedies.append("model et, since vTHD can have no steady state at a high field")
        if isinstance(corrector, Gummel):
            remedies.insert(0, "method newton")
        spent = "The iteration limit ran out" if effort.exhausted else "Smaller steps did not help"
        cause = f"{spent}. Try {'; '.join(remedies)}."
    return ConvergenceError(
        f"{corrector.name}'s method did not converge on {problem.elements} elements: {progress} "
        f"after {effort.iterations} iterations. {cause}"
    )


def _equilibrate(corrector: Corrector, rest: Forcing) -> None:
    """Solve the Poisson-Boltzmann equation, starting from local neutrality for any valences."""
    problem = corrector.problem
    valences, geometry = problem.model.electrolyte.valences, problem.channel.geometry
    problem.impose(rest)
    left, right = geometry.mouth_densities()
    inside = problem.cells.fixed_density
    psi = donnan_potential(valences, rest.concentrations[0], np.hstack([left, inside, right]))
    problem.state[:] = problem.model.encode(
        psi * rest.thermal_voltages[0],
        rest.concentrations[0][:, None] * np.exp(-np.outer(valences, psi)),
        problem.bath_temperature,
    )
    with np.errstate(all="ignore"):
        if not NonlinearPoisson(problem)():
            raise failure(corrector, "continuation found no equilibrium to start from")


def start(corrector: Corrector) -> Path:
    """Solve at 0 V, bringing in the baths and then the flow, and return the path in voltage."""
    problem = corrector.problem
    unbiased = problem.channel.forcing.at_voltage(0.0)
    still, rest = replace(unbiased, water_flow=0.0), unbiased.at_rest()
    _equilibrate(corrector, rest)
    if not still.is_at_rest():
        _bring_in(corrector, rest, still, "the difference between the baths")
    if unbiased.water_flow:
        _bring_in(corrector, still, unbiased, "the fluid velocity")
    return voltage_path(corrector)


def voltage_path(corrector: Corrector) -> Path:
    """The path in voltage from the solution at 0 V that the problem holds."""
    return Path(
        corrector,
        corrector.problem.impose_voltage,
        4 * THERMAL_VOLTAGE,
        lambda reached, target: f"continuation reached {reached:.4g} V of {target:.4g} V",
    )


def _bring_in(corrector: Corrector, origin: Forcing, goal: Forcing, what: str) -> None:
    Path(
        corrector,
        lambda share: corrector.problem.impose(origin.towards(goal, share)),
        1 / max(1, origin.distance(goal)),
        lambda share, _: f"continuation reached {share:.1%} of {what} (at 0 V)",
    ).advance(1.0)
