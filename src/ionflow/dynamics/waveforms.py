"""A stimulus as smooth pieces, between its jumps and corners."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ionflow.case.stimulus import Stimulus, Waveform
from ionflow.constants import Array

KEYS = ("voltage", "left_temperature", "right_temperature")  # the order of every array of drives
SAME_TIME = 1e-14  # relative; times that differ by less differ by round-off


@dataclass(frozen=True, eq=False)
class Piece:
    """The drives from `start` to `end`: a line plus a sine.

    Its methods take the time since `start`, which resolves a nanosecond even after an hour.
    """

    start: float
    end: float
    before: Array  # the drives just before `start`
    levels: Array
    slopes: Array
    amplitudes: Array
    pulsations: Array  # 2π times the frequencies

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def jumps(self) -> bool:
        return bool(np.abs(self.values(0.0) - self.before).max() > 1e-12)

    @property
    def is_held(self) -> bool:
        return not (self.slopes.any() or self.amplitudes.any())

    def values(self, elapsed: float | Array) -> Array:
        phases = self.pulsations * (self.start + elapsed)
        return self.levels + self.slopes * elapsed + self.amplitudes * np.sin(phases)

    def rates(self, elapsed: float | Array) -> Array:
        phases = self.pulsations * (self.start + elapsed)
        return self.slopes + self.amplitudes * self.pulsations * np.cos(phases)


def _knots(waveform: Waveform | None, start: float, duration: float) -> Array:
    """The times and values of the straight part of a waveform, to past its end."""
    knots = [(0.0, start)]
    if waveform is not None:
        if waveform.step is not None:
            knots.append((0.0, waveform.step))
        knots += waveform.points or []
        if waveform.triangle is not None and waveform.frequency:
            corners = range(int(2 * duration * waveform.frequency) + 2)
            quarter, swing = 0.25 / waveform.frequency, waveform.triangle
            knots += [((2 * n + 1) * quarter, start + (-1) ** n * swing) for n in corners]
    knots.append((2 * max(duration, knots[-1][0]), knots[-1][1]))
    return np.array(knots).T


def pieces(stimulus: Stimulus, starts: Array) -> list[Piece]:
    """Cut the stimulus wherever a drive jumps or turns a corner. `starts` are the case's values."""
    waveforms, duration = [stimulus.waveforms.get(key) for key in KEYS], stimulus.duration
    lines = [_knots(*pair, duration) for pair in zip(waveforms, starts, strict=True)]
    amplitudes = np.array([(waveform and waveform.sine) or 0.0 for waveform in waveforms])
    frequencies = np.array([(waveform and waveform.frequency) or 0.0 for waveform in waveforms])
    pulsations = np.where(amplitudes, 2 * np.pi * frequencies, 0.0)
    cuts = distinct(np.concatenate([times for times, _ in lines]))
    cuts = np.append(cuts[cuts < duration * (1 - SAME_TIME)], duration)

    found, before = [], starts
    for start, end in pairwise(cuts.tolist()):
        levels, slopes = np.array([_line(knots, start, end) for knots in lines]).T
        found.append(Piece(start, end, before, levels, slopes, amplitudes, pulsations))
        before = found[-1].values(end - start)
    return found


def _line(knots: Array, start: float, end: float) -> tuple[float, float]:
    """The value at `start`, and the slope, of the segment that spans `start` to `end`."""
    times, values = knots
    after = int(np.searchsorted(times, (start + end) / 2, side="right"))
    slope = (values[after] - values[after - 1]) / (times[after] - times[after - 1])
    return values[after - 1] + slope * (start - times[after - 1]), slope


def distinct(times: Array) -> Array:
    """Sorted, with one of each group of times that differ only by round-off."""
    ordered = np.unique(times)
    return ordered[np.diff(ordered, prepend=-np.inf) > SAME_TIME * ordered]


def largest_changes(stimulus: list[Piece]) -> Array:
    """The span of each drive over the whole stimulus."""
    ends = [p.values(share * p.length) for p in stimulus for share in (0, 0.23, 0.61, 1)]
    first = stimulus[0]
    swings = np.abs(first.amplitudes) * np.minimum(first.pulsations * stimulus[-1].end, 1)
    return np.asarray(np.maximum(np.ptp([first.before, *ends], axis=0), swings))
