"""Say what the data leave open: parameters that they cannot separate, or do not pin down."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ionflow.analysis.fitting.intervals import Linearization
from ionflow.analysis.fitting.parameters import Parameter
from ionflow.constants import Array

_LOOSE = math.log(3)  # an interval's width in coordinates: a factor of 3
_NOTICEABLE = math.log(1.25)
# How much wider a parameter's interval is than it would be with all the others known.
_SHARED, _LOCKED = 3.0, 10.0
_RELATED = 0.3  # correlation


def listed(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def parameter_cautions(
    parameters: Sequence[Parameter], linear: Linearization, ends: Array
) -> Iterator[str]:
    bounds = np.array([[p.coordinate(p.low), p.coordinate(p.high)] for p in parameters])
    widths = np.nan_to_num(ends[:, 1] - ends[:, 0])
    unlimited = (ends == bounds) & ~np.array([p.bounded for p in parameters])
    spanned = (ends == bounds).all(axis=1)
    loose = (widths > _LOOSE) | unlimited.any(axis=1) | spanned
    inflation = np.sqrt(np.diag(linear.inverse)) * np.linalg.norm(linear.slopes, axis=0)
    mixed = linear.tangled | (loose & (inflation > _SHARED))
    mixed |= (widths > _NOTICEABLE) & (inflation > _LOCKED)
    groups = _groups(mixed, linear.correlations)
    for group in groups:
        yield _inseparable([parameters[n].name for n in group], linear, group)
    for index, parameter in enumerate(parameters):
        if (side := _bound_reached(linear, index, bounds[index])) is not None:
            yield _at_bound(parameter, side)
        elif loose[index] and not any(index in group for group in groups):
            yield _undetermined(parameter, ends[index], unlimited[index], spanned[index])
    if not linear.spare:
        yield (
            "There are no more points than parameters, so nothing tells the noise, or tests the "
            "model, and there are no intervals. Measure more points."
        )


def _groups(mixed: Array, correlations: Array) -> list[list[int]]:
    groups: list[set[int]] = []
    for index in np.flatnonzero(mixed):
        group = set(np.flatnonzero(np.abs(correlations[index]) > _RELATED).tolist())
        joined = group.union(*(other for other in groups if other & group))
        groups = [other for other in groups if not other & group] + [joined]
    return [sorted(group) for group in groups if len(group) > 1]


def _inseparable(names: list[str], linear: Linearization, group: list[int]) -> str:
    how = "a change of one is made up for by the others"
    if len(group) == 2:
        correlation = linear.correlations[group[0], group[1]]
        how = f"a change of one is made up for by the other (correlation {correlation:+.3f})"
    if linear.tangled[group].any():
        how += ", so the values given are one choice among many that fit as well"
    return (
        f"The data cannot separate {listed(names)}: {how}. Fix one from another measurement, or "
        "add a curve at another salt concentration."
    )


def _bound_reached(linear: Linearization, index: int, bounds: Array) -> int | None:
    """The side at which the value has stopped, although the sum of squares falls beyond."""
    slope, here = linear.slopes[:, index], linear.best.coordinates[index]
    wanted = here + slope @ linear.residuals / max(slope @ slope, 1e-300)
    near = np.abs(bounds - here) < 0.01 * min(1, bounds[1] - bounds[0])
    beyond = np.array([wanted <= bounds[0], wanted >= bounds[1]])
    reached = near & (beyond | (np.abs(bounds - here) < 1e-6))
    return int(reached.argmax()) if reached.any() else None


def _at_bound(parameter: Parameter, side: int) -> str:
    bound = parameter.readable((parameter.low, parameter.high)[side])
    remedy = "Widen the bound, or check" if parameter.bounded[side] else "Check"
    return (
        f"{parameter.name} sits at its {('lower', 'upper')[side]} bound, {bound}: the data pull it "
        f"further, and the other values make up for that. {remedy} the case's other keys and the "
        "data's units."
    )


def _undetermined(parameter: Parameter, ends: Array, unlimited: Array, spanned: bool) -> str:
    low, high = (parameter.readable(parameter.value(end), 3) for end in ends)
    remedy = "Fix it from another measurement, or measure where it matters more."
    if spanned:
        return f"The data do not determine {parameter.name}: any value fits as well. {remedy}"
    span = f"from {low} to {high}"
    if unlimited.any():
        span = f"below {high}" if unlimited[0] else f"above {low}"
    return f"The data hardly determine {parameter.name}: any value {span} fits. {remedy}"
