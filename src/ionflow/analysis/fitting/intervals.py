"""Intervals and correlations of the fitted values.

An interval holds the values at which the sum of squares, with the other parameters refitted, has
risen by no more than Student's t allows. Where the fit is nearly linear that is the familiar
value ± t × standard error, which one solve at each end confirms.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ionflow.analysis.fitting.search import Search, Trial
from ionflow.constants import Array

CONFIDENCE = 0.95
# Coordinates can move by 1 along a direction that changes the currents by less than this share.
_UNSEEN = 1e-4
_TAKES_PART = 0.02
_LINEAR_ENOUGH = 0.1
_MOST_PROBES = 16
_MESH_ERROR = 1 / 3  # of the tolerance: refinement stops with that margin


@dataclass(frozen=True, eq=False)
class Linearization:
    """The fit near its result, in coordinates, with weighted residuals."""

    best: Trial
    slopes: Array
    residuals: Array
    seen: Array  # an orthonormal basis of the changes of current that the parameters can make
    inverse: Array  # the covariance over the noise's variance
    tangled: Array  # whether a parameter's every effect can be undone by others
    spare: int  # degrees of freedom
    allowance: float  # the rise of the sum of squares at an interval's end; NaN if none is spare
    limited_by_mesh: bool

    @classmethod
    def at(cls, search: Search, best: Trial) -> "Linearization":
        slopes, residuals = search.slopes(best.coordinates), search.residuals(best.coordinates)
        basis, sizes, directions = np.linalg.svd(slopes, full_matrices=False)
        unseen = sizes < _UNSEEN
        directions[unseen] *= np.abs(directions[unseen]) > _TAKES_PART
        inverse = directions.T / np.where(unseen, _UNSEEN / 100, sizes) ** 2 @ directions
        alone = np.linalg.norm(slopes, axis=0) < _UNSEEN
        tangled = directions[unseen].any(axis=0) & ~alone
        spare = residuals.size - int((~unseen).sum())
        of_noise = math.nan
        if spare:
            degrees = max(1, spare - search.noise_was_chosen)
            of_noise = stdtrit(degrees, (1 + CONFIDENCE) / 2) ** 2 * best.squares / spare
        of_mesh = (_MESH_ERROR * search.objective.case.target_error) ** 2
        limited = bool(of_noise < of_mesh)
        allowance = of_mesh if limited else of_noise
        seen = basis[:, ~unseen]
        return cls(best, slopes, residuals, seen, inverse, tangled, spare, allowance, limited)

    @property
    def correlations(self) -> Array:
        spreads = np.sqrt(np.diag(self.inverse))
        return (self.inverse / np.outer(spreads, spreads)).clip(-1, 1)


def find_intervals(search: Search, linear: Linearization) -> Array:
    """The low and high coordinate of each parameter. An end that reaches a bound is that bound."""
    objective = search.objective
    ends = np.array([objective.low, objective.high]).T
    for index in np.flatnonzero(~linear.tangled).tolist():
        for side in (0, 1):
            ends[index, side] = (
                interval_end(search, linear, index, side) if linear.spare else np.nan
            )
    return ends


def interval_end(search: Search, linear: Linearization, index: int, side: int) -> float:
    """Solve for the distance at which the root of the rise, which is near linear in it, is 1."""
    best, sign = linear.best.coordinates, (-1, 1)[side]
    bound = float((search.objective.low, search.objective.high)[side][index])
    room = abs(bound - best[index])
    width = math.sqrt(linear.allowance * linear.inverse[index, index])
    if room < 1e-3 * min(width, 1):
        return bound
    distance, others = min(width, room, 1.0), linear.inverse[index] / linear.inverse[index, index]
    if distance == width:
        rise = _projected_rise(search, linear, index, best + sign * width * others)
        if abs(rise - 1) < _LINEAR_ENOUGH:
            return float(best[index] + sign * width / rise) if width / rise < room else bound
        distance = min(width / min(max(rise, 0.7), 1.5), room)
    inside, outside, known = (0.0, 0.0), (math.inf, math.inf), best
    for probe in range(_MOST_PROBES):
        step = sign * (distance - inside[0])
        start = known + np.clip(step * others, -2 * abs(step), 2 * abs(step))
        trial = search.descend(start, held=[index], steps=12, precision=1e-2)
        rise = _root_of_rise(linear, trial.squares)
        if abs(rise - 1) < _LINEAR_ENOUGH / 4 and distance < room:
            return float(trial.coordinates[index])
        if rise > 1:
            outside = distance, rise
        elif distance == room:
            return bound
        else:
            others, known = (trial.coordinates - known) / step, trial.coordinates
            inside = distance, rise
        distance = min(_next_distance(inside, outside, probe), room)
    return float(best[index] + sign * outside[0]) if outside[0] < room else bound


def _root_of_rise(linear: Linearization, squares: float) -> float:
    return math.sqrt(max(squares - linear.best.squares, 0) / linear.allowance)


def _projected_rise(search: Search, linear: Linearization, index: int, coordinates: Array) -> float:
    """The rise that is left when the other parameters are refitted along their slopes."""
    objective = search.objective
    if np.any(coordinates < objective.low) or np.any(coordinates > objective.high):
        return math.inf
    residuals, others = search.residuals(coordinates), np.delete(linear.slopes, index, axis=1)
    if not np.isfinite(residuals).all():
        return math.inf
    if others.size:
        residuals = residuals - others @ np.linalg.lstsq(others, residuals, rcond=_UNSEEN)[0]
    return _root_of_rise(linear, float(residuals @ residuals))


def _next_distance(inside: tuple[float, float], outside: tuple[float, float], probe: int) -> float:
    (near, low), (far, high) = inside, outside
    if math.isinf(far):
        return near * min(
            3, max(1.05 / max(low, 0.1), 1 + probe / 4)
        )  # faster along a level valley
    share = 0.5 if high > 2 else (1 - low) / (high - low)
    return near + (far - near) * min(max(share, 0.1), 0.9)
