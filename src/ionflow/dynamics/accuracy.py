"""Repeat a trace with finer meshes and steps, until it is as accurate as was asked."""

from collections.abc import Callable

import numpy as np

from ionflow.case import limits
from ionflow.constants import Array
from ionflow.discretization.mesh import subdivide
from ionflow.dynamics.extrapolation import Extrapolation, TraceChange
from ionflow.dynamics.recording import Recorder, Recording
from ionflow.dynamics.schedule import Schedule
from ionflow.errors import ConvergenceError
from ionflow.formatting import with_prefix
from ionflow.solvers.continuation import Corrector
from ionflow.solvers.meshing import sharpened_at_edges, with_pairs_cut
from ionflow.solvers.problem import Problem
from ionflow.solvers.refinement import on_mesh
from ionflow.solvers.system import matrix_bytes

_SCOUTING_PASSES = 3
_SCOUTED_ELEMENTS = 1000
_SCOUTING_TOLERANCE = 0.05
_FIRST_STEP_TOLERANCE = 0.3  # of the trace's tolerance
_TIGHTENING = 5.0  # of the steps' tolerance, for each halving of the elements
_NEARLY_THERE = 2.5  # times the tolerance; half as many elements again will do
_FINEST_STEP_TOLERANCE = 1e-11
_MATRIX_BYTES = 2**26
# The temperature of an ion that has all but vanished hangs on ratios of concentrations like
# 1e-25 M, and may never converge. More passes than these are made only for the other results.
_PASSES_FOR_IONS = 3
PROGRESS_TOTAL = 1000


class Passes:
    """Runs one schedule again and again, from the steady state on each mesh."""

    def __init__(
        self, schedule: Schedule, frames: Array, progress: Callable[[int, int], None] | None
    ) -> None:
        self._schedule, self._frames, self._progress = schedule, frames, progress
        self._done, self._told = 0.0, -1
        self._settled: Problem | None = None

    def _run(
        self, steady: Corrector, tolerance: float, scouting: bool = False, every_step: bool = False
    ) -> Recording:
        """Nobody knows how many passes there will be, so each takes a share of what is left."""
        before, share = self._done, (1 - self._done) * (0.1 if scouting else 0.6)
        problem = Problem(steady.problem.channel, steady.problem.nodes)
        problem.impose(steady.problem.forcing)
        problem.state[:] = steady.problem.state
        recorder = Recorder(problem, self._schedule, self._frames, tolerance, self._settled)
        if every_step:
            recorder.keep_steps()
        with np.errstate(all="ignore"):
            recording = recorder.run(lambda part: self._tell(before + part * share), scouting)
        self._settled = recording.settled
        return recording

    def _tell(self, done: float) -> None:
        self._done = done
        if self._progress and (count := int(PROGRESS_TOTAL * done)) > self._told:
            self._told = count
            self._progress(count, PROGRESS_TOTAL)

    def _scouted(self, steady: Corrector) -> Corrector:
        """The steady state on a mesh that half resolves the layers, wherever they go."""
        steady = on_mesh(steady, sharpened_at_edges(steady.problem))
        for _ in range(_SCOUTING_PASSES):
            # Refinement does the other half of the cutting.
            parts = (self._run(steady, _SCOUTING_TOLERANCE, scouting=True).parts + 1) // 2
            if parts.max() > 1:
                steady = on_mesh(steady, subdivide(steady.problem.nodes, parts))
            resolved = parts.sum() < 1.2 * parts.size and parts.max() <= 2
            if resolved or parts.sum() > _SCOUTED_ELEMENTS:
                break
        return steady

    def refined(self, steady: Corrector, tolerance: float) -> tuple[Recording, Array]:
        """Resolve the layers wherever they go, then refine mesh and steps together.

        Returns the extrapolated trace, and the estimated relative error of its current by time.
        """
        steady = self._scouted(steady)
        scouted = steady.problem

        def run(parts: int) -> Recording:
            nonlocal steady
            steady = on_mesh(steady, with_pairs_cut(scouted, parts))
            of_steps = _FIRST_STEP_TOLERANCE * tolerance / _TIGHTENING ** np.log2(parts / 2)
            return self._run(steady, max(float(of_steps), _FINEST_STEP_TOLERANCE), every_step=True)

        parts, change, result = 2, None, None
        extrapolation = Extrapolation(self._schedule, tolerance, parts, run(parts))
        worsts, passes = [np.inf] * 5, 0
        # Four passes that gain nothing will not be rescued by a fifth.
        while _fits(steady.problem) and worsts[-1] <= worsts[-5]:
            passes, parts = passes + 1, _next_parts(parts, worsts[-1] / tolerance)
            try:
                best, change = extrapolation.add(parts, run(parts))
            except ConvergenceError:
                if result is None:
                    raise
                break  # this pass was only for the ions' temperatures, which stay empty
            worsts.append(change.worst.max())
            result = None
            if change.is_within(tolerance, with_ions=False):
                errors = np.maximum(change.current, 2 * best.tolerance)
                result = change.converged_part(best, tolerance), errors
                if change.is_within(tolerance, with_ions=passes < _PASSES_FOR_IONS):
                    break
        if result is None:
            raise self._unconverged(f"{steady.problem.elements} elements", change)
        self._tell(1.0)
        return result

    def on_fixed_mesh(self, steady: Corrector, tolerance: float) -> tuple[Recording, Array]:
        """Refine only the steps. One more pass, with halved elements, shows the mesh's error."""
        coarse, change = self._run(steady, _FIRST_STEP_TOLERANCE * tolerance, scouting=True), None
        passes = 0
        while change is None or not change.is_within(tolerance, passes < _PASSES_FOR_IONS):
            passes += 1
            if change and coarse.tolerance <= _FINEST_STEP_TOLERANCE:
                raise self._unconverged("its finest steps", change)
            fine = self._run(steady, _tighter(coarse))
            change, coarse = TraceChange.between(coarse, fine, self._schedule), fine
        try:
            halved = self._run(on_mesh(steady, subdivide(steady.problem.nodes, 2)), fine.tolerance)
            # The change is at least half the coarser mesh's error, even at first order.
            of_mesh = 2 * TraceChange.between(fine, halved, self._schedule).current
        except ConvergenceError:
            of_mesh = np.full(self._schedule.times.size, np.nan)
        self._tell(1.0)
        return change.converged_part(fine, tolerance), change.current + of_mesh

    def _unconverged(self, limit: str, change: TraceChange | None) -> ConvergenceError:
        reached, remedy = "no error estimate", "Fix the `mesh`, or try a smaller stimulus"
        if change:
            when = with_prefix(self._schedule.times[change.worst.argmax()], "s")
            reached = f"an estimated error of {change.worst.max():.1e} at {when}"
            if (enough := float(f"{1.5 * change.worst.max():.0e}")) <= limits.LARGEST_TOLERANCE:
                remedy = f"Try a `tolerance` of {enough:g}, or fix the `mesh`"
        end = with_prefix(self._schedule.times[-1], "s")
        return ConvergenceError(
            f"Time stepping reached the end, {end}, but refinement ended at {limit}, with "
            f"{reached}. {remedy}."
        )


def _next_parts(parts: int, miss: float) -> int:
    """It takes three passes to check an extrapolation, so the first three are close and cheap."""
    if parts < 4:
        return parts + 1
    return 2 * parts if miss > _NEARLY_THERE else (3 * parts + 1) // 2


def _tighter(last: Recording) -> float:
    return max(last.tolerance / _TIGHTENING, _FINEST_STEP_TOLERANCE)


def _fits(problem: Problem) -> bool:
    return matrix_bytes(problem.model, 2 * problem.elements) <= _MATRIX_BYTES
