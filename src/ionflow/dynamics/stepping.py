"""Backward differentiation formulas of orders 1 to 5, with adaptive step and order."""

from collections.abc import Iterator

import numpy as np

from ionflow.constants import Array
from ionflow.dynamics.history import History
from ionflow.dynamics.implicit import ImplicitStep
from ionflow.dynamics.step_control import SAFETY, Factors, StepControl
from ionflow.dynamics.waveforms import Piece
from ionflow.physics.models import POTENTIAL
from ionflow.physics.storage import MOMENTUM_RELAXATION
from ionflow.solvers.problem import Problem

# By order: steps that keep growing by these ratios leave the formula stable.
_GROWTH = (np.nan, 4.0, 2.2, 1.55, 1.26, 1.12)
_STEPS_A_CYCLE = 16
_INSTANT = 1e-4  # of the earliest time of interest: how long a jump takes
_LONGEST_INSTANT = 1e-2
_MOST_FAILURES = 25  # in a row
_TRIES_FOR_THE_CURRENT = 3
_LEAST_PAST = 0.05  # of the last content


class StalledError(Exception):
    """No step from the present time succeeds. The problem holds the last state that did."""


class Stepper:
    """Takes a problem through pieces of a stimulus, and keeps only its last few steps.

    `tolerance` bounds each step's relative error. `strength` is the size of the stimulus in units
    of kT/q, at most 1: a weak one is followed as accurately, relative to its own effect.
    `earliest` is the shortest time after a jump or a corner that has to be right.
    """

    def __init__(
        self, problem: Problem, tolerance: float, strength: float, earliest: float
    ) -> None:
        self.problem, self._earliest = problem, earliest
        self.implicit = ImplicitStep(problem, max(0.03 * tolerance * strength, 1e-12))
        self.observables = self.implicit.observables
        self.steps, self.order, self._step = 0, 1, earliest
        self._species = len(problem.model.electrolyte.ions)
        self.charging = self.observables.charging()
        entry = self._entry()
        self.history = History(**entry)
        self.history.push(0.0, **entry)
        self._control = StepControl(self.implicit, self.history, tolerance, strength)

    @property
    def elapsed(self) -> float:
        """The time since the start of the present piece."""
        return self.history.times[0]

    def _entry(self) -> dict[str, Array]:
        """The readings are the mean ionic current and the flows at the mouths."""
        state, observables = self.problem.state, self.observables
        return {
            "state": state,
            "contents": self.implicit.system.contents(),
            "readings": np.append(observables.ionic_current(state), observables.mouth_flows()),
        }

    def follow(
        self, piece: Piece, since: float = 0.0, until: float | None = None
    ) -> Iterator[None]:
        """Step through a piece, yielding after each step. The history then interpolates in it."""
        end = piece.length if until is None else until
        self.history.restart(since)
        if since == 0 and piece.jumps:
            self._jump(piece, self._instant(min(self._earliest, end)))
        fastest = float(piece.pulsations.max())
        longest = 2 * np.pi / fastest / _STEPS_A_CYCLE if fastest else np.inf
        self._begin(piece, end, longest)
        yield
        order, failures = 1, 0
        while (here := self.elapsed) < end:
            step = min(self._step, longest)
            time = end if here + 1.05 * step >= end else here + min(step, (end - here) / 2)
            step = time - here
            converged = self.attempt(piece, time, order)
            # A miss in the current that shorter steps do not mend is the last step's noise.
            by_current = failures < _TRIES_FOR_THE_CURRENT
            of_state, of_all = self._step_factors(piece, time, order) if converged else ({}, {})
            factors = of_all if by_current else of_state
            # Only the state may lower the order. The current shifts with each change of order,
            # which looks like a miss, and would trap the steps at the lowest orders.
            if factors.get(order, 0) >= SAFETY:
                self.accept(time, order)
                best = max(factors, key=lambda k: min(factors[k], _GROWTH[k]))
                if best > order or of_state[best] >= of_state[order]:
                    order = best
                self._step, failures = step * min(factors[order], _GROWTH[order]), 0
                yield
                continue
            failures += 1
            if failures > _MOST_FAILURES or step < 1e-13 * time:
                raise self._stalled(piece)
            missed_again = failures > 1 and of_state.get(order, 0) < SAFETY
            if not converged or missed_again or of_state.get(order - 1, 0) > of_state[order]:
                order = max(order - 1, 1)
            self._step = step * min(max(factors.get(order, 0), 0.25), SAFETY)

    def _step_factors(self, piece: Piece, time: float, order: int) -> tuple[Factors, Factors]:
        charging_current = float(self.charging @ piece.rates(time))
        return self._control.factors(self._new, time, order, charging_current)

    def _begin(self, piece: Piece, end: float, longest: float) -> None:
        """Two equal Euler steps, since it takes three points to estimate an error."""
        origin = self.elapsed
        step = min(self._step, longest, (end - origin) / 2)
        for _ in range(_MOST_FAILURES):
            factor, second = 0.0, end if step == (end - origin) / 2 else origin + 2 * step
            if origin + step > origin and self.attempt(piece, origin + step, 1):
                self.accept(origin + step, 1)
                if self.attempt(piece, second, 1):
                    _, factors = self._step_factors(piece, second, 1)
                    factor = factors[1]
                    # What is over long before the earliest time of interest is only damped.
                    if factor >= SAFETY or step <= self._instant(self._earliest):
                        self.accept(second, 1)
                        self.order, self._step = 2, step * min(max(factor, 1), _GROWTH[1])
                        return
                self.history.pop()
            step *= min(max(factor, 0.05), 0.5)
        raise self._stalled(piece)

    def _instant(self, earliest: float) -> float:
        """How long a jump takes. A sharper front of heat would make vTHD's ions supersonic."""
        if self.problem.model.electrolyte.model != "thd":
            return _INSTANT * earliest
        return float(np.clip(MOMENTUM_RELAXATION, _INSTANT * earliest, _LONGEST_INSTANT * earliest))

    def _jump(self, piece: Piece, instant: float) -> None:
        """Cross a jump in an Euler step so short that the cells keep their contents."""
        state, past = self.problem.state, self.history.get("contents")
        reached, share, solved = 0.0, 1.0, state.copy()
        change = piece.values(instant) - piece.before
        while reached < 1:
            target = min(reached + share, 1.0)
            state[:] = solved
            self._impose(piece.before + target * change)
            if self.implicit.solve(1 / instant, past, 25):
                reached, share, solved = target, 2 * share, state.copy()
            elif (share := share / 4) < 1e-4:
                state[:] = solved
                raise StalledError
        self.history.push(instant, **self._entry())
        self.history.restart(instant)
        self._step = instant

    def _impose(self, drives: Array) -> None:
        """Set the drives, and move the potential to its new ends as in a capacitor."""
        problem = self.problem
        self.implicit.impose(drives)
        left, right = (problem.boundary[POTENTIAL] - problem.state[POTENTIAL, [0, -1]]).tolist()
        problem.state[POTENTIAL, 0] += left
        problem.state[POTENTIAL, 1:] += left + (right - left) * self.observables.shares.cumsum()

    def attempt(self, piece: Piece, time: float, order: int) -> bool:
        """Solve for the state at `time`, without yet judging or keeping it."""
        history, rows = self.history, self.implicit.concentration_rows
        last, predicted = history.get("state"), history.polynomial("state", order, time)
        predicted[rows] = predicted[rows].clip(last[rows] - 2, last[rows] + 2)
        self.problem.state[:] = predicted
        self._impose(piece.values(time))
        rate, past = history.backward_difference("contents", order, time)
        self._keep_positive(past)
        if not self.implicit.solve(rate, past):
            return False
        self._new = self._entry()
        return True

    def _keep_positive(self, past: Array) -> None:
        """Where a scarce species vanishes within a step, no positive c would solve the formula.

        Its history is raised there, and with it its energy's, which keeps its temperature.
        """
        least, ions = _LEAST_PAST * self.history.get("contents"), slice(-self._species, None)
        if (vanishing := past[ions] < least[ions]).any():
            own_energies = [slice(1, 1 + self._species)] if len(past) > 2 * self._species else []
            for rows in [ions, *own_energies]:
                np.copyto(past[rows], least[rows], where=vanishing)

    def accept(self, time: float, order: int) -> None:
        self.history.push(time, **self._new)
        self.steps, self.order = self.steps + 1, order

    def least_flows(self) -> Array:
        """The flow of each species below which errors are absolute."""
        return self._control.least_flows()

    def least_current(self) -> float:
        """The same for the current of the last step, with what round-off lets that resolve."""
        times = self.history.times
        return self._control.least_current(times[0] - times[1] if len(times) > 1 else self._step)

    def _stalled(self, piece: Piece) -> StalledError:
        self.problem.state[:] = self.history.get("state")
        self.implicit.impose(piece.values(self.elapsed))
        return StalledError()
