"""One pass through a stimulus on one mesh, keeping only what is asked for."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ionflow.constants import Array
from ionflow.dynamics.schedule import Schedule
from ionflow.dynamics.stepping import StalledError, Stepper
from ionflow.dynamics.waveforms import Piece
from ionflow.errors import ConvergenceError
from ionflow.formatting import with_prefix
from ionflow.solvers.continuation import settle, start
from ionflow.solvers.meshing import parts_needed
from ionflow.solvers.newton import CoupledNewton, IterationBudget
from ionflow.solvers.problem import Problem
from ionflow.solvers.refinement import on_mesh

_CHECKPOINTS = 48
_CHECKPOINT_BYTES = 2**26
_MAP_POSITIONS = 400
_MOST_PARTS = 16  # more than in a steady solve, since each look at the layers costs a whole pass
_STEPS_A_ROW = 50  # more are not kept, so that memory is bounded by the output
_TIMES_AT_ONCE = 64  # whose profiles of temperature are in memory
_STEPS_A_PIECE, _STEPS_A_CYCLE = 20_000, 5_000  # far more than any run that is getting anywhere
_NEARLY_SONIC = 0.5
_VERY_HOT = 3000.0


class Checkpoint(NamedTuple):
    """A state that a step ended in, from which any later time can be reached again."""

    piece: int
    elapsed: float
    drives: Array
    state: Array


@dataclass(eq=False)
class Recording:
    """Arrays with one row for each time of the schedule."""

    problem: Problem  # for its mesh and model
    tolerance: float  # of each step
    current: Array
    mouth_flows: Array  # by time, species and mouth
    peaks: Array  # by time and row of temperature
    steady_current: float  # at the last values of the drives; NaN if they move, or none is found
    least_current: Array
    least_flows: Array
    parts: Array  # into how many each element should be cut, for the layers that came and went
    map_nodes: Array
    salt: Array  # the ions' summed molarity, by frame and map node
    checkpoints: list[Checkpoint] = field(default_factory=list)
    extremes: dict[str, tuple[float, Checkpoint]] = field(default_factory=dict)
    steps: int = 0
    # By held piece, a row for each step: the time since its start, the current and the flows.
    at_steps: dict[int, Array] = field(default_factory=dict)
    settled: Problem | None = None  # the state of `steady_current`


class Recorder:
    """Follows a problem from its steady state. `frames` are the rows to map the salt at.

    `settled` is where an earlier pass tended. It spares a continuation if the trace ends far off.
    """

    def __init__(
        self,
        problem: Problem,
        schedule: Schedule,
        frames: Array,
        tolerance: float,
        settled: Problem | None = None,
    ) -> None:
        self._problem, self._schedule, self._frames = problem, schedule, frames
        self._stepper = Stepper(problem, tolerance, schedule.strength, schedule.earliest)
        count, pore = schedule.times.size, self._stepper.observables.pore
        self._readings = np.tile(self._stepper.history.get("readings"), (count, 1))
        self._peaks = np.tile(self._stepper.observables.peak_temperatures(), (count, 1))
        self._least = np.zeros((count, len(problem.model.electrolyte.ions)))
        self._least_current = np.zeros(count)
        self._nodes = np.unique(
            np.linspace(pore.start, pore.stop - 1, _MAP_POSITIONS).round().astype(int)
        )
        self._salt = np.tile(self._salt_in(problem.state), (frames.size, 1))
        self._tolerance, self._settled_before = tolerance, settled
        most = int(np.clip(_CHECKPOINT_BYTES // problem.state.nbytes, 2, _CHECKPOINTS))
        self._stride = -(-count // most)
        self._checkpoints = [Checkpoint(0, 0.0, schedule.pieces[0].before, problem.state.copy())]
        self._extremes: dict[str, tuple[float, Checkpoint]] = {}
        self._at_steps: dict[int, array[float]] = {}
        self._parts = np.ones(problem.elements, dtype=int)

    def keep_steps(self) -> None:
        """Also keep the readings of each step while the stimulus holds still."""
        self._at_steps = {i: array("d") for i, p in enumerate(self._schedule.pieces) if p.is_held}

    def _salt_in(self, state: Array) -> Array:
        is_ion = self._problem.model.electrolyte.valences != 0
        logs = state[self._stepper.implicit.concentration_rows, self._nodes]
        return np.asarray(np.exp(logs[is_ion] if is_ion.any() else logs).sum(axis=0))

    def run(self, progress: Callable[[float], None], scouting: bool = False) -> Recording:
        """`progress` is told the share of the times that have been passed."""
        schedule, stepper = self._schedule, self._stepper
        for index, (piece, rows) in enumerate(zip(schedule.pieces, schedule.rows, strict=True)):
            waits, done = schedule.times[rows] - piece.start, 0
            cycles = piece.length * piece.pulsations.max() / (2 * np.pi)
            most_steps = stepper.steps + _STEPS_A_PIECE + _STEPS_A_CYCLE * cycles
            try:
                for _ in stepper.follow(piece):
                    if stepper.steps > most_steps:
                        end = schedule.pieces[-1].end
                        raise failure(stepper, piece, end, "The limit on steps ran out")
                    if index in self._at_steps:
                        self._note_step(index, waits.size)
                    if (passed := int(waits.searchsorted(stepper.elapsed, "right"))) == done:
                        continue
                    self._read(slice(rows.start + done, rows.start + passed), piece)
                    self._keep(index, piece, rows.start + passed)
                    if scouting:
                        needed = parts_needed(self._problem, _MOST_PARTS)
                        np.maximum(self._parts, needed, out=self._parts)
                    done = passed
                    progress((rows.start + done) / schedule.times.size)
            except StalledError:
                raise failure(stepper, piece, schedule.pieces[-1].end) from None
        return self._recording()

    def _note_step(self, index: int, rows: int) -> None:
        noted, readings = self._at_steps[index], self._stepper.history.get("readings")
        noted.extend([self._stepper.elapsed, *readings.tolist()])
        if len(noted) > _STEPS_A_ROW * rows * (1 + readings.size):
            del self._at_steps[index]

    def _read(self, rows: slice, piece: Piece) -> None:
        """Interpolate within the last step."""
        stepper, times = self._stepper, self._schedule.times
        history, order = stepper.history, stepper.order
        self._readings[rows] = history.polynomial("readings", order, times[rows] - piece.start)
        if self._peaks.size:
            self._read_peaks(times[rows] - piece.start, self._peaks[rows])
        self._least[rows], self._least_current[rows] = (
            stepper.least_flows(),
            stepper.least_current(),
        )
        for frame in range(*self._frames.searchsorted([rows.start, rows.stop])):
            elapsed = float(times[self._frames[frame]]) - piece.start
            self._salt[frame] = self._salt_in(history.polynomial("state", order, elapsed))

    def _read_peaks(self, waits: Array, peaks: Array) -> None:
        """Interpolate the profiles, not their peak, which has a kink where it changes its place."""
        stepper, rows = self._stepper, self._stepper.implicit.temperature_rows
        recent = [stepper.history.get("state", age)[rows] for age in range(stepper.order + 1)]
        for first in range(0, waits.size, _TIMES_AT_ONCE):
            some = slice(first, first + _TIMES_AT_ONCE)
            weights = stepper.history.weights(stepper.order, waits[some])
            peaks[some] = stepper.observables.peak_temperatures(
                np.tensordot(weights, recent, axes=(0, 0))
            )

    def _keep(self, index: int, piece: Piece, rows_passed: int) -> None:
        """Keep a state now and then, and those in which the model is most likely to be strained."""
        stepper, state = self._stepper, self._problem.state
        drives = piece.values(stepper.elapsed)
        now = Checkpoint(index, stepper.elapsed, drives, state.copy())
        if rows_passed >= len(self._checkpoints) * self._stride:
            self._checkpoints.append(now)
        measures = {
            "highest voltage": drives[0],
            "lowest voltage": -drives[0],
            "most crowded": state[stepper.implicit.concentration_rows].max(),
            "hottest": state[1].max() if self._problem.model.temperature_rows else 0.0,
        }
        for name, value in measures.items():
            if name not in self._extremes or value >= self._extremes[name][0]:
                self._extremes[name] = (float(value), now)

    def _settled(self) -> Problem | None:
        """The steady state at the last values of the drives, if they hold and there is one."""
        if not self._schedule.pieces[-1].is_held:
            return None
        forcing, nodes = self._problem.forcing, self._problem.nodes
        problem = Problem(replace(self._problem.channel, forcing=forcing), nodes)
        problem.impose(forcing)
        problem.state[:] = self._problem.state
        corrector = CoupledNewton(problem, IterationBudget(CoupledNewton.iteration_limit))
        if settle(corrector):
            return problem
        try:
            if self._settled_before:
                return on_mesh(CoupledNewton(self._settled_before, corrector.effort), nodes).problem
            start(corrector).advance(forcing.voltage)
        except ConvergenceError:
            return None
        return problem

    def _recording(self) -> Recording:
        readings, species = self._readings, self._least.shape[1]
        width = 1 + readings.shape[1]
        settled, observables = self._settled(), self._stepper.observables
        self._least[0], self._least_current[0] = self._least[1], self._least_current[1]
        return Recording(
            problem=self._problem,
            tolerance=self._tolerance,
            current=readings[:, 0] + self._schedule.drives()[1] @ self._stepper.charging,
            mouth_flows=readings[:, 1:].reshape(-1, species, 2),
            peaks=self._peaks,
            steady_current=float(observables.ionic_current(settled.state)) if settled else np.nan,
            least_current=self._least_current,
            least_flows=self._least,
            parts=self._parts,
            map_nodes=self._problem.nodes[self._nodes],
            salt=self._salt,
            checkpoints=self._checkpoints,
            extremes=self._extremes,
            steps=self._stepper.steps,
            at_steps={i: np.asarray(each).reshape(-1, width) for i, each in self._at_steps.items()},
            settled=settled,
        )


def failure(
    stepper: Stepper, piece: Piece, duration: float, spent: str = "Shorter steps did not help"
) -> ConvergenceError:
    """Explain a run that cannot go on, from the last state that it reached."""
    problem = stepper.problem
    mach_squared, hottest = problem.peak_mach_squared(), problem.peak_temperatures().max()
    if mach_squared > _NEARLY_SONIC:
        cause = (
            f"Ions there approach the speed of sound (m v²/kT = {mach_squared:.2f}), past which "
            "vTHD does not hold. Try model et, or a smaller or slower change."
        )
    elif hottest > _VERY_HOT:
        cause = (
            f"The temperature there has run away to {hottest:.0f} K. Try a smaller voltage, or "
            "model et or pnp."
        )
    else:
        remedies = ["a smaller or slower change", "a larger `tolerance`", "another `mesh`, or none"]
        if problem.model.electrolyte.model == "thd":
            remedies.append("model et, since vTHD can have no solution at a high field")
        cause = f"{spent}. Try {'; '.join(remedies)}."
    reached = with_prefix(piece.start + stepper.elapsed, "s")
    return ConvergenceError(
        f"Time stepping reached {reached} of {with_prefix(duration, 's')}, at "
        f"{problem.voltage:.4g} V, after {stepper.steps} steps on {problem.elements} elements. "
        + cause
    )
