"""The times at which a trace is read, and what its errors are measured against there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import maximum_filter1d

from ionflow.case.stimulus import Stimulus
from ionflow.constants import THERMAL_VOLTAGE, Array
from ionflow.dynamics.waveforms import SAME_TIME, Piece, distinct, largest_changes

_A_DECADE = 20
_MOST_DECADES = 14
_A_CYCLE, _A_CYCLE_OF_MANY = 200, 40  # multiples of four, so that the peaks are among them
_A_RAMP = 100
_ROWS = 40_000  # stimuli of many pieces or cycles are read more sparsely, to stay near this
_KELVINS_AS_STRONG = 10.0  # as a change of kT/q in the voltage
_WEAKEST = 1e-5
_SHARE_OF_PEAK = 0.1


def readings_a_cycle(cycles: float) -> int:
    return _A_CYCLE if cycles * _A_CYCLE <= _ROWS else _A_CYCLE_OF_MANY


def natural_times(stimulus: Stimulus, pieces: list[Piece], fastest: float) -> Array:
    """Even along ramps and cycles; logarithmic after a change, from the `fastest` time on."""
    share = max(_ROWS // (10 * len(pieces)), 2)
    times = [np.array([0.0, *(piece.end for piece in pieces)])]
    frequencies = [w.frequency for w in stimulus.waveforms.values() if w.frequency]
    for frequency in frequencies:
        cycles = stimulus.duration * frequency
        count = readings_a_cycle(cycles)
        times.append(np.arange(int(cycles * count) + 1) / (count * frequency))
    cycling = any(stimulus.duration * frequency >= 0.5 for frequency in frequencies)
    for piece in pieces:
        if not cycling:
            even = share // 4 if piece.is_held else share
            even = min(max(even, 2), _A_RAMP // 10 if piece.is_held else _A_RAMP)
            if not (piece.is_held and (piece.jumps or piece.start)):
                times.append(piece.start + np.linspace(0, piece.length, even + 1)[1:-1])
        if piece.jumps or (piece.is_held and piece.start):
            times.append(piece.start + _logarithmic(piece, fastest, max(share, 12)))
    return snapped(np.concatenate(times), pieces, unique=True)


def _logarithmic(piece: Piece, fastest: float, most: int) -> Array:
    first = min(fastest, 1e-3 * piece.length)
    first = max(first, piece.length / 10**_MOST_DECADES, 1e3 * SAME_TIME * piece.start)
    low, high = np.floor(np.log10(first) + 1e-9), np.log10(piece.length)
    density = int(np.clip(most // max(high - low, 1), 1, _A_DECADE))
    return np.asarray(10 ** (np.arange(low * density, high * density - 0.2) / density))


def snapped(times: Array, pieces: list[Piece], unique: bool = False) -> Array:
    """Move times that miss the end of a piece only by round-off onto it."""
    ends = np.array([piece.end for piece in pieces])
    nearest = ends[np.searchsorted(ends, times * (1 - 4 * SAME_TIME)).clip(max=ends.size - 1)]
    moved = np.minimum(
        np.where(np.abs(times - nearest) <= 4 * SAME_TIME * nearest, nearest, times), ends[-1]
    )
    return distinct(moved) if unique else moved


@dataclass(frozen=True, eq=False)
class Schedule:
    """A stimulus and its increasing `times`, from 0. A time on a jump comes just before it."""

    pieces: list[Piece]
    times: Array

    @cached_property
    def rows(self) -> list[slice]:
        """Which of the times belong to each piece. Time 0, the steady state, belongs to none."""
        stops = np.searchsorted(self.times, [piece.end for piece in self.pieces], side="right")
        return [
            slice(*pair) for pair in zip([1, *stops[:-1].tolist()], stops.tolist(), strict=True)
        ]

    @cached_property
    def earliest(self) -> float:
        """The shortest wait for a reading after the start or a jump."""
        waits = [
            self.times[rows.start] - piece.start
            for piece, rows in zip(self.pieces, self.rows, strict=True)
            if piece.jumps or not piece.start
        ]
        return max(float(min(waits)), 1e-18)

    @cached_property
    def strength(self) -> float:
        """The size of the stimulus, from nearly 0 to 1 for a change of kT/q or more."""
        changes = largest_changes(self.pieces)
        largest = max(changes[0] / THERMAL_VOLTAGE, changes[1:].max() / _KELVINS_AS_STRONG)
        return float(np.clip(largest, _WEAKEST, 1)) if largest else 1.0

    def drives(self) -> tuple[Array, Array]:
        """The voltage and the baths' temperatures at each time, and their rates of change."""
        values = np.tile(self.pieces[0].before, (self.times.size, 1))
        rates = np.zeros_like(values)
        for piece, rows in zip(self.pieces, self.rows, strict=True):
            elapsed = self.times[rows, None] - piece.start
            values[rows], rates[rows] = piece.values(elapsed), piece.rates(elapsed)
        return values, rates

    def yardstick(self, current: Array) -> Array:
        """What an error in the current is relative to: its size, but more where it passes zero.

        That is a tenth of the peak of a ramp or a cycle, and of the neighbouring readings where a
        relaxing current changes its sign.
        """
        sizes = np.abs(current)
        scale, periodic = sizes.copy(), [p.length for p in self.pieces if not p.is_held]
        moving = np.zeros(sizes.size, dtype=bool)
        for piece, rows in zip(self.pieces, self.rows, strict=True):
            moving[rows] = not piece.is_held
            if piece.is_held:
                span = _A_DECADE + 1
                both_ways = np.minimum(
                    maximum_filter1d(current[rows], span), maximum_filter1d(-current[rows], span)
                )
                near_zero = np.where(both_ways > 0, maximum_filter1d(sizes[rows], span), 0)
                scale[rows] = np.maximum(scale[rows], _SHARE_OF_PEAK * near_zero)
        if periodic:
            peaks = maximum_filter1d(np.where(moving, sizes, 0), 2 * _A_CYCLE + 1)
            scale = np.where(moving, np.maximum(scale, _SHARE_OF_PEAK * peaks), scale)
        return scale
