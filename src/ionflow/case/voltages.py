"""The voltages of a sweep."""

from collections.abc import Iterable, Mapping

import numpy as np

from ionflow.case import limits, units
from ionflow.case.schema import Case
from ionflow.errors import CaseError


def spaced_voltages(first: float, last: float, points: int) -> list[float]:
    """Even steps, rounded so that a range across zero has an exact 0 in it."""
    return list((np.linspace(first, last, points).round(15) + 0.0).tolist())


def default_span(case: Case) -> float:
    """How far to either side of 0 V a curve goes when no range is given."""
    return abs(case.voltage) or 0.1


def default_voltages(case: Case) -> list[float]:
    return spaced_voltages(-default_span(case), default_span(case), limits.DEFAULT_SWEEP_POINTS)


def read_voltages(voltages: Iterable[float | str]) -> list[float]:
    if hasattr(voltages, "columns") or isinstance(voltages, Mapping):
        raise CaseError(
            'voltages: expected a list, not a table; give one column: table["voltage_V"]'
        )
    scalar = not isinstance(voltages, Iterable) or getattr(voltages, "ndim", 1) == 0
    if scalar or isinstance(voltages, str | bytes):
        raise CaseError(f"voltages: expected a list, for example [0.05, 0.1], not {voltages!r:.80}")
    volts: list[float] = []
    for index, voltage in enumerate(voltages):
        if index == limits.SWEEP_POINTS:
            raise CaseError(f"voltages: a sweep is limited to {limits.SWEEP_POINTS} points")
        try:
            if isinstance(voltage, str) or hasattr(voltage, "units"):
                volts.append(units.VOLTAGE.parse(voltage))
            elif isinstance(voltage, bool) or np.ndim(voltage):
                raise ValueError(f"expected one number of volts, not {voltage!r:.80}")
            else:
                volts.append(units.VOLTAGE.checked(float(voltage), voltage))
        except (TypeError, ValueError) as error:
            raise CaseError(f"voltages[{index}]: {error}") from None
    return volts
