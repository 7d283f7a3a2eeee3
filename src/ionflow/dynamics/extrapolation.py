"""What passes on different meshes say of a trace's limit, and of the error that is left."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from ionflow.constants import CHARGE, Array
from ionflow.dynamics.alignment import Pass, aligned
from ionflow.dynamics.recording import Recording
from ionflow.dynamics.schedule import Schedule

_CANCELLATION = 1e-3
_FLOWS_LEEWAY, _WATERS_LEEWAY = 10.0, 3.0  # times the tolerance
_IONS_LEEWAY = 10.0  # times the water's: their peaks are cusps, at a mouth or a step in the radius
_NEIGHBOURS = 11


@dataclass(frozen=True)
class TraceChange:
    """How much a trace changed with a finer mesh and finer steps, at each time."""

    current: Array  # relative
    worst: Array  # of the current and, over their leeways, the mouths' flows and water's heating
    ions: Array = field(default_factory=lambda: np.zeros((0, 0)))  # their heating, by time and ion

    @classmethod
    def between(cls, coarse: Recording, fine: Recording, schedule: Schedule) -> "TraceChange":
        valences = fine.problem.model.electrolyte.valences
        sizes = np.abs(fine.mouth_flows).max(axis=2)
        carried = CHARGE * sizes @ np.abs(valences)
        floor = np.maximum(fine.least_current, _CANCELLATION * carried)
        scale = np.maximum(schedule.yardstick(fine.current), floor) + 1e-300
        current = np.abs(fine.current - coarse.current) / scale
        # Where flows collapse by decades from one time to the next, an error is one of timing.
        of_ions = np.maximum(scale, maximum_filter1d(carried, 3))[:, None] / CHARGE
        of_neutrals = np.maximum(0.1 * sizes.max(axis=0), sizes + fine.least_flows)
        changes = np.abs(fine.mouth_flows - coarse.mouth_flows).max(axis=2)
        flows = (changes / np.where(valences, of_ions, of_neutrals)).max(axis=1)
        baths = schedule.drives()[0][:, 1:]
        rises = np.maximum(np.abs(fine.peaks - baths.max(axis=1, keepdims=True)), np.ptp(baths) + 1)
        heating = np.abs(fine.peaks - coarse.peaks) / rises / _WATERS_LEEWAY
        water, ions = heating[:, :1].max(axis=1, initial=0), heating[:, 1:] / _IONS_LEEWAY
        worst = np.max([current, flows / _FLOWS_LEEWAY, water], axis=0)
        # Two traces cross now and then, so each time takes the largest change near it.
        return cls(*(maximum_filter1d(each, _NEIGHBOURS, 0) for each in (current, worst, ions)))

    def times(self, factor: float) -> "TraceChange":
        return TraceChange(factor * self.current, factor * self.worst, factor * self.ions)

    def improved(self, extrapolated: "TraceChange") -> "TraceChange":
        """The error that remains after extrapolation, given how much two extrapolations differ.

        Where they differ far less than the passes do, the passes converge at second order and the
        extrapolations faster, so that under a third of their difference is left.
        """

        def least(plain: Array, better: Array) -> Array:
            return np.where(3 * better < plain, better / 3, np.minimum(plain, better))

        return TraceChange(
            least(self.current, extrapolated.current),
            least(self.worst, extrapolated.worst),
            least(self.ions, extrapolated.ions),
        )

    def is_within(self, tolerance: float, with_ions: bool) -> bool:
        return bool(max(self.worst.max(), with_ions * self.ions.max(initial=0)) <= tolerance)

    def converged_part(self, recording: Recording, tolerance: float) -> Recording:
        """With NaN for each peak of an ion's temperature that is still changing."""
        peaks = recording.peaks.copy()
        peaks[:, 1:][self.ions > tolerance] = np.nan
        return replace(recording, peaks=peaks)


class Extrapolation:
    """Richardson's, over passes whose errors fall as the square of their `fineness`.

    That is any number in proportion to their elements. Only the last three passes are kept.
    """

    def __init__(
        self, schedule: Schedule, tolerance: float, fineness: int, first: Recording
    ) -> None:
        self._schedule, self._tolerance, self._passes = schedule, tolerance, [(fineness, first)]

    def add(self, fineness: int, fine: Recording) -> tuple[Recording, TraceChange]:
        """Return the limit that a finer pass points to, and an estimate of its error."""
        passes = self._passes = [*self._passes[-2:], (fineness, fine)]
        # A pass that is only a little coarser would amplify noise, as a peak has between nodes.
        half = passes[-2] if 2 * passes[-2][0] <= fineness else passes[0]
        limit = replace(_limit(*passes[-2:]), peaks=_limit(half, passes[-1]).peaks)
        # Changes are scaled to what they would be if each pass had halved the elements.
        plain = TraceChange.between(half[1], fine, self._schedule)
        plain = plain.times(3 / ((fineness / half[0]) ** 2 - 1))
        if len(passes) < 3:
            return limit, plain
        change = plain.improved(self._between_limits(passes, limit))
        if not (missed := change.worst > self._tolerance).any():
            return limit, change
        passes = aligned(passes, self._schedule, missed)
        other = replace(_limit(*passes[-2:]), peaks=limit.peaks)
        of_other = self._between_limits(passes, other)
        # The passes' own change says nothing of a limit that was taken at other times.
        better = missed & (of_other.worst < plain.worst)
        of_other = plain.improved(of_other)
        better &= of_other.worst < change.worst
        limit.current[better] = other.current[better]
        limit.mouth_flows[better] = other.mouth_flows[better]
        change.current[better] = of_other.current[better]
        change.worst[better] = of_other.worst[better]
        return limit, change

    def _between_limits(self, passes: list[Pass], limit: Recording) -> TraceChange:
        oldest, middle, newest = (fineness for fineness, _ in passes)
        change = TraceChange.between(_limit(*passes[:2]), limit, self._schedule)
        return change.times((oldest + middle) / (newest - oldest))


def _limit(coarser: Pass, finer: Pass) -> Recording:
    coarse, fine, ratio = coarser[1], finer[1], finer[0] / coarser[0]

    def limit(name: str) -> Any:
        return getattr(fine, name) + (getattr(fine, name) - getattr(coarse, name)) / (ratio**2 - 1)

    names = ["current", "mouth_flows", "peaks", "steady_current"]
    return replace(fine, **{name: limit(name) for name in names})
