"""The voltages of a sweep, and other lists of quantities that a function is given."""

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
    return read_quantities("voltages", voltages, units.VOLTAGE, limits.SWEEP_POINTS, "[0.05, 0.1]")


def read_quantities(
    name: str, values: Iterable[float | str], kind: units.Kind, most: int, example: str
) -> list[float]:
    """A function's argument: numbers in SI, texts with a unit, or Pint's quantities."""
    if hasattr(values, "columns") or isinstance(values, Mapping):
        raise CaseError(f"{name}: expected a list, not a table; give one of its columns")
    scalar = not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0
    if scalar or isinstance(values, str | bytes):
        raise CaseError(f"{name}: expected a list, for example {example}, not {values!r:.80}")
    numbers: list[float] = []
    for index, value in enumerate(values):
        if index == most:
            raise CaseError(f"{name}: the list is limited to {most} points; shorten it")
        try:
            if isinstance(value, str) or hasattr(value, "units"):
                numbers.append(kind.parse(value))
            elif isinstance(value, bool) or np.ndim(value):
                raise ValueError(f"expected one number, not {value!r:.80}")
            else:
                numbers.append(kind.checked(float(value), value))
        except (TypeError, ValueError) as error:
            raise CaseError(f"{name}[{index}]: {error}") from None
    return numbers
