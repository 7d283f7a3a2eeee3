"""Numbers that describe a whole current-voltage curve."""

from functools import cache

from scipy.optimize import brentq

from ionflow.case.schema import Case
from ionflow.case.voltages import read_voltages
from ionflow.constants import THERMAL_VOLTAGE
from ionflow.errors import CaseError, ConvergenceError
from ionflow.solvers.interface import SteadySolver
from ionflow.solvers.readout import species_currents
from ionflow.solving import driver_for, sweep

_FARTHEST_REVERSAL = 10.0  # V
_REVERSAL_WITHIN = {"1d": 1e-9, "axisymmetric": 1e-6}  # V; far inside what the mesh allows


def rectification_ratio(case: Case, voltage: float | str | None = None) -> float:
    """Return |I(V) / I(-V)|, at the size of the case's own voltage unless V is given."""
    (volts,) = [abs(case.voltage)] if voltage is None else read_voltages([voltage])
    if volts == 0:
        raise CaseError(f"{case.name}: there is no rectification ratio at 0 V; give a voltage")
    forward, backward = sweep(case, [volts, -volts])["current_A"]
    if backward == 0:
        raise CaseError(f"{case.name}: no current flows, so there is no rectification ratio")
    return float(abs(forward / backward))


def reversal_potential(case: Case) -> float:
    """Return the voltage, left bath minus right, at which no current flows."""
    return reversal_on(case, driver_for(case))


def reversal_on(case: Case, driver: SteadySolver) -> float:
    """The reversal potential, from a solver that is already set up."""
    if driver.unbiased_is_at_rest:
        return 0.0

    @cache
    def current(voltage: float) -> float:
        _, state = next(driver.solutions([voltage]))
        return sum(species_currents(case, state.species_flows).values())

    at_zero = current(0.0)
    if at_zero == 0:
        return 0.0
    near, far = 0.0, -THERMAL_VOLTAGE if at_zero > 0 else THERMAL_VOLTAGE
    while (current(far) > 0) == (at_zero > 0):
        if abs(far) > _FARTHEST_REVERSAL:
            raise ConvergenceError(
                f"{case.name}: the current keeps its sign from 0 to {far:.3g} V, so no reversal "
                "potential was found. Check that each bath has ions that can carry it back."
            )
        near, far = far, 2 * far
    return float(brentq(current, near, far, xtol=_REVERSAL_WITHIN[case.geometry]))
