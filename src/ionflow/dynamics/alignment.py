"""Read passes at slightly shifted times, so that they show a sharp event at the same stage.

A mesh's error mostly makes a front arrive early or late. Near the corner that its arrival puts into
the current, a value at a fixed time is far from linear in h², and extrapolates badly. The value at
t·exp(-s h²) has the same limit for any s, and is nearly linear if s is the pass's lead.
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.ndimage import gaussian_filter1d

from ionflow.constants import Array
from ionflow.dynamics.history import HIGHEST_ORDER
from ionflow.dynamics.recording import Recording
from ionflow.dynamics.schedule import Schedule

_SPACING, _WINDOW = 0.004, 0.05  # in log t, of the samples and of the fit of a lead
_STEEP = 1.0  # d log I / d log t; where the current is flatter, a difference says little of a lead

Pass = tuple[int, Recording]  # with its fineness, which is in proportion to its elements


def aligned(passes: list[Pass], schedule: Schedule, wanted: Array) -> list[Pass]:
    """Align the currents and flows in each held piece that has a `wanted` row."""
    shifted = [
        (n, replace(each, current=each.current.copy(), mouth_flows=each.mouth_flows.copy()))
        for n, each in passes
    ]
    (coarsest, _), (last, _), (finest, fine) = passes[0], *passes[-2:]
    scale = np.maximum(schedule.yardstick(fine.current), fine.least_current) + 1e-300
    for index in fine.at_steps:
        span = schedule.rows[index]
        rows = np.arange(span.start, span.stop)
        records = [each.at_steps.get(index, np.empty(0)) for _, each in passes]
        if not wanted[rows].any() or min(map(len, records)) <= HIGHEST_ORDER:
            continue
        curves = [make_interp_spline(np.log(r[:, 0]), r[:, 1:], HIGHEST_ORDER) for r in records]
        first, end = max(curve.t[0] for curve in curves), curves[-1].t[-1]
        logs = np.log(schedule.times[rows] - schedule.pieces[index].start)
        rows, logs = rows[logs > first], logs[logs > first]
        if rows.size < 2:
            continue
        leads = _lead(curves[-2], curves[-1], logs, scale[rows]) / (last**-2 - finest**-2)
        # No pass may be read outside its steps.
        leads = leads.clip((logs - end) * coarsest**2, (logs - first) * coarsest**2)
        for (n, each), curve in zip(shifted, curves, strict=True):
            readings = curve(logs - leads / n**2)
            each.current[rows] = readings[:, 0]
            each.mouth_flows[rows] = readings[:, 1:].reshape(rows.size, -1, 2)
    return shifted


def _lead(coarse: BSpline, fine: BSpline, logs: Array, scale: Array) -> Array:
    """By how much the coarse current is ahead in log t: a least-squares fit around each time."""
    samples = np.linspace(logs[0], logs[-1], int(np.ptp(logs) / _SPACING) + 2)
    sizes = np.exp(np.interp(samples, logs, np.log(scale)))
    rough, better = coarse(samples)[:, 0], fine(samples)[:, 0]
    difference, slope = (rough - better) / sizes, np.gradient((rough + better) / 2, samples) / sizes
    shared, steepness = gaussian_filter1d([difference * slope, slope**2], _WINDOW / _SPACING)
    return np.asarray(np.interp(logs, samples, shared / (steepness + _STEEP**2)))
